"""From a file to its statements. Those that were parsed before come from the cache."""

import functools
import marshal
import re
from pathlib import PurePath

from poverka.errors import Diagnostic
from poverka.support import cache, limits
from poverka.support.spelling import nearest
from poverka.syntax.automaton import parsed
from poverka.syntax.layout import KEYWORDS, Chunk, cut
from poverka.syntax.mistakes import Mistake, glued_keyword, past_limit, screen
from poverka.syntax.tree import Node, Source, Statement

_INSIDE = {"input": "item", "detail": "item", "checklist": "item", "budget": "budget_line", "example": "example_line"}
_INSIDE |= {"show": "show_line", "show_line": "show_line"}
_Packed = tuple[str, int, int, "tuple[_Packed, ...]"]
_Key = tuple[str, str]
"""A statement's text, and its start rule."""


def parse(source: Source, diagnostics: list[Diagnostic]) -> list[Statement]:
    """The file's statements. Each that does not parse adds a diagnostic, and is kept as `broken`."""
    statements, faults = source.parsed = source.parsed or _parse_file(source)
    diagnostics += faults
    return statements


def _parse_file(source: Source) -> tuple[list[Statement], list[Diagnostic]]:
    name = PurePath(source.file).name
    cached = cache.fetch("statements", name) if source.is_saved else None
    reader = _Reader(source, marshal.loads(cached) if cached else {})
    statements = [reader.statement(chunk, "statement") for chunk in cut(source, reader.faults)]
    if source.is_saved and not reader.nodes.keys() <= reader.known.keys():
        packed = {key: reader.known.get(key) or _packed(node) for key, node in reader.nodes.items()}
        cache.store(marshal.dumps(packed), "statements", name)
    return statements, reader.faults


def parse_header(source: Source) -> Statement:
    """Only the first statement, of a file that is known to be sound."""
    return _Reader(source, {}).statement(cut(source, [])[0], "statement")


class _Reader:
    def __init__(self, source: Source, known: dict[_Key, _Packed]) -> None:
        self._source, self.known = source, known
        self.nodes: dict[_Key, Node] = {}
        self.faults: list[Diagnostic] = []

    def statement(self, chunk: Chunk, rule: str) -> Statement:
        source, text = self._source, self._source.text[chunk.start : chunk.end]
        if packed := self.known.get((text, rule)):
            node: Node | None = _unpacked(packed, text)
        else:
            node = self._parsed(chunk, text, rule)
        if node:
            self.nodes[text, rule] = node
        statement = Statement(source, chunk.start, node or _guess(text, chunk.keyword, rule), broken=not node)
        for number, child in enumerate(chunk.children):
            if statement.kind in ("table", "rows"):
                inner = "row" if number else "heading"
            else:
                inner = _INSIDE.get(statement.kind, "statement")
            statement.children.append(self.statement(child, inner))
        return statement

    def _parsed(self, chunk: Chunk, text: str, rule: str) -> Node | None:
        found = _parse_statement(text, rule)
        if isinstance(found, Node):
            return found
        start, end = chunk.start + found.start, chunk.start + found.end
        self.faults.append(self._source.error(found.code, start, end, found.message, found.hint))
        return None


# An editor checks a file after each keystroke, when all but one of its statements are unchanged.
@functools.lru_cache(maxsize=20_000)
def _parse_statement(text: str, rule: str) -> Node | Mistake:
    try:
        screen(text)
    except Mistake as mistake:
        return mistake.with_traceback(None)
    found = parsed(text, rule)
    if found is None:
        from poverka.syntax.explanations import explain

        return explain(text, rule)
    if found.glued is not None:
        return glued_keyword(text, found.glued)
    return past_limit(limits.FORMULA_DEPTH, 0, len(text)) if _is_too_deep(found.node) else found.node


def _is_too_deep(node: Node) -> bool:
    level = [node]
    for _ in range(limits.FORMULA_DEPTH.most + 1):
        if not (level := [child for each in level for child in each.children if child.children]):
            return False
    return True


def _packed(node: Node) -> _Packed:
    return node.kind, node.start, node.end, tuple(map(_packed, node.children))


def _unpacked(packed: _Packed, text: str) -> Node:
    kind, start, end, children = packed
    return Node(
        kind, text[start:end], start, end, tuple([_unpacked(each, text) for each in children]) if children else ()
    )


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
