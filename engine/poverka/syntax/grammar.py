"""The Lark parser, and one statement parsed with it."""

import functools
import marshal
from typing import Any

import lark
from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput
from lark.grammar import Rule
from lark.lexer import TerminalDef

from poverka.shipped import GRAMMAR
from poverka.support import cache, limits
from poverka.syntax.mistakes import Mistake, explain, glued_keyword, past_limit, screen
from poverka.syntax.tree import Node

_START_RULES = ["statement", "heading", "row", "item", "budget_line", "show_line", "example_line"]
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


@functools.cache
def lark_parser() -> Lark:
    """Building its tables takes longer than a whole run. Lark's own cache would unpickle whatever it finds."""
    if cached := cache.fetch("grammar", lark.__version__):
        parser: Lark = Lark._load_from_dict(*marshal.loads(cached))  # type: ignore[no-untyped-call]
        return parser
    parser = Lark(GRAMMAR.read_text(encoding="utf-8"), parser="lalr", start=_START_RULES, keep_all_tokens=True)
    cache.store(marshal.dumps(_plain(parser.memo_serialize([TerminalDef, Rule]))), "grammar", lark.__version__)
    return parser


def _plain(part: object) -> Any:
    """Lark names rules by tokens, which are a kind of `str`."""
    if isinstance(part, dict):
        return {_plain(key): _plain(value) for key, value in part.items()}
    if isinstance(part, list):
        return [*map(_plain, part)]
    return tuple(map(_plain, part)) if isinstance(part, tuple) else str(part) if isinstance(part, str) else part


@functools.lru_cache(maxsize=20_000)
def parse_statement(text: str, rule: str) -> Node | Mistake:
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
