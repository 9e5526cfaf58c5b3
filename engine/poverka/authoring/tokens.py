"""A statement as the tokens that it is written with, and the spaces that belong between them."""

import re
from collections.abc import Iterator

from poverka.support.frozen import Frozen
from poverka.syntax.tree import Node, Statement

# The tree keeps names, numbers and texts; keywords and signs are what stands between them.
_KEYWORD_OR_SIGN = re.compile(r"#[^\n]*|(yes/no|\+/-|\w+|\S)")
_SIGNED = ("negate", "negative", "plus")
_APPLIED = ("call", "index", "function")
_ANGLES = ("°", "′", "″")


class Token(Frozen):
    text: str
    start: int
    """In the file."""
    rule: str
    """The grammar rule that it is a part of."""
    kind: str = ""
    """Such as `NAME`; empty for a keyword or a sign."""

    @property
    def end(self) -> int:
        return self.start + len(self.text)

    def is_sign(self, *signs: str) -> bool:
        return not self.kind and self.text in signs


def tokens_of(statement: Statement) -> list[Token]:
    text, offset = statement.source.text, statement.offset

    def between(start: int, end: int, rule: str) -> Iterator[Token]:
        for match in _KEYWORD_OR_SIGN.finditer(text, offset + start, offset + end):
            if match[1]:
                yield Token(match[1], match.start(), rule)

    def inside(node: Node) -> Iterator[Token]:
        position = node.start
        for child in node.children:
            yield from between(position, child.start, node.kind)
            if child.kind.isupper():
                yield Token(child.text.rstrip(), offset + child.start, node.kind, child.kind)
            else:
                yield from inside(child)
            position = child.end
        yield from between(position, node.end, node.kind)

    return list(inside(statement.node))


def space_between(left: Token, right: Token) -> str:
    raises = right.is_sign("^", ".") or right.kind == "RAISED"
    if left.kind == "UNIT" and raises:
        return " "  # `2 m ^2` is the square of 2 m, and `2 m^2` is not.
    if raises or right.is_sign(",", ":", ")", "]") or left.is_sign("(", "[", ".", "^", "§"):
        return ""
    if left.is_sign("-", "−", "+") and left.rule in _SIGNED:
        return ""
    if right.is_sign("(", "[") and right.rule in _APPLIED:
        return ""
    return "" if left.kind == "NUMBER" and right.kind == "UNIT" and right.text in _ANGLES else " "
