"""Parsing each statement with the Lark grammar."""

import functools
import re

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput

from poverka.errors import Diagnostic
from poverka.shipped import GRAMMAR
from poverka.support import limits
from poverka.support.spelling import nearest
from poverka.syntax.layout import KEYWORDS, Chunk, cut
from poverka.syntax.mistakes import Mistake, explain, glued_keyword, past_limit, screen
from poverka.syntax.tree import Node, Source, Statement

_START_RULES = ["statement", "heading", "row", "item", "budget_line", "show_line", "example_line"]
_INSIDE = {"input": "item", "detail": "item", "checklist": "item", "budget": "budget_line", "example": "example_line"}
_INSIDE |= {"show": "show_line", "show_line": "show_line"}
_WORDS = frozenset(
    (
        "NAME",
        "ID",
        "ADDRESS",
        "REFERENCE",
        "STRING",
        "NUMBER",
        "SEXAGESIMAL",
        "RAISED",
        "RELATION",
        "UNIT",
        "BRACKETED_UNIT",
    )
)


def parse(source: Source, diagnostics: list[Diagnostic]) -> list[Statement]:
    """The file's statements. Each that does not parse adds a diagnostic, and is kept as `broken`."""
    statements, faults = _parse_file(source)
    diagnostics += faults
    return statements


# An editor checks a file after each keystroke, when its libraries and all but one of its statements are unchanged.
@functools.lru_cache(maxsize=32)
def _parse_file(source: Source) -> tuple[list[Statement], list[Diagnostic]]:
    faults: list[Diagnostic] = []
    return [_statement(source, chunk, "statement", faults) for chunk in cut(source, faults)], faults


def parse_header(source: Source) -> Statement:
    """Only the first statement, of a file that is known to be sound."""
    return _statement(source, cut(source, [])[0], "statement", [])


def _statement(source: Source, chunk: Chunk, rule: str, diagnostics: list[Diagnostic]) -> Statement:
    text = source.text[chunk.start : chunk.end]
    parsed = _parse_statement(text, rule)
    if isinstance(parsed, Mistake):
        start, end = chunk.start + parsed.start, chunk.start + parsed.end
        diagnostics.append(source.error(parsed.code, start, end, parsed.message, parsed.hint))
        statement = Statement(source, chunk.start, _guess(text, chunk.keyword, rule), broken=True)
    else:
        statement = Statement(source, chunk.start, parsed)
    for number, child in enumerate(chunk.children):
        if statement.kind in ("table", "rows"):
            inner = "row" if number else "heading"
        else:
            inner = _INSIDE.get(statement.kind, "statement")
        statement.children.append(_statement(source, child, inner, diagnostics))
    return statement


def _guess(text: str, keyword: str, rule: str) -> Node:
    if rule != "statement":
        return Node(rule, text, 0, len(text))
    keyword = keyword if keyword in KEYWORDS else nearest(keyword, KEYWORDS) or "let"
    kind = {"for": "each", "unit": "own_unit"}.get(keyword, keyword)
    if keyword in ("require", "condition", "advise", "need", "valid", "plausible", "certifiable"):
        kind = "check"
    name = re.match(r"\w+\s+(?:each\s+)?(\w+)", text) or re.match(r"(\w+)", text)
    children = (Node("NAME", name[1], name.start(1), name.end(1)),) if name else ()
    return Node(kind, text, 0, len(text), children)


@functools.cache
def lark_parser() -> Lark:
    return Lark(GRAMMAR.read_text(encoding="utf-8"), parser="lalr", start=_START_RULES, keep_all_tokens=True)


@functools.lru_cache(maxsize=20_000)
def _parse_statement(text: str, rule: str) -> Node | Mistake:
    try:
        screen(text)
        return _node(lark_parser().parse(text, start=rule), text, 0)
    except UnexpectedInput as error:
        return explain(error, text, rule, lark_parser())
    except Mistake as mistake:
        return mistake.with_traceback(None)


def _node(tree: Tree[Token], text: str, depth: int) -> Node:
    if depth > limits.FORMULA_DEPTH.most:
        raise past_limit(limits.FORMULA_DEPTH, 0, len(text))
    children = []
    start = end = -1
    for child in tree.children:
        if isinstance(child, Token):
            first, end = child.start_pos or 0, child.end_pos or 0
            if child.type in _WORDS:
                children.append(Node(child.type, str(child), first, end))
            elif child[-1].isalpha() and text[end : end + 1].isalnum():
                raise glued_keyword(text, first)
        else:
            children.append(_node(child, text, depth + 1))
            first, end = children[-1].start, children[-1].end
        start = first if start < 0 else start
    return Node(str(tree.data), text[start:end], start, end, tuple(children))
