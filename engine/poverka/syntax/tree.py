"""The syntax tree: a file is statements nested by indentation, and a statement is a tree of nodes."""

import bisect
import itertools
import re
from dataclasses import dataclass
from functools import cached_property

from poverka.errors import Diagnostic, Mark
from poverka.text import Text


@dataclass(slots=True, eq=False)
class Node:
    """A grammar rule or, if `kind` is in capitals, a word. Offsets count from the statement's start."""

    kind: str
    text: str
    start: int
    end: int
    children: tuple["Node", ...] = ()

    def first(self, *kinds: str) -> "Node | None":
        for child in self.children:
            if child.kind in kinds:
                return child
        return None

    def every(self, *kinds: str) -> list["Node"]:
        return [child for child in self.children if child.kind in kinds]

    def word(self, kind: str = "NAME") -> str:
        for child in self.children:
            if child.kind == kind:
                return child.text
        return ""

    def inner(self, kind: str) -> "Node | None":
        """What the first child of that kind wraps: the `x` of `default x`."""
        for child in self.children:
            if child.kind == kind:
                return child.children[0]
        return None

    @property
    def string(self) -> str:
        """The content of a quoted string."""
        content = self.text[1:-1]
        return re.sub(r"\\(.)", r"\1", content) if "\\" in content else content


class Source:
    """A file's name and text."""

    def __init__(self, file: str, text: str, *, is_saved: bool = True) -> None:
        """`is_saved` is false for the text in an editor, which is not worth keeping in the cache."""
        self.file, self.is_saved = file, is_saved
        self.text = text
        self.parsed: tuple[list[Statement], list[Diagnostic]] | None = None

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def line_starts(self) -> list[int]:
        return [*itertools.accumulate((len(line) + 1 for line in self.lines[:-1]), initial=0)]

    def mark(self, start: int, end: int, note: Text | None = None) -> Mark:
        index = bisect.bisect_right(self.line_starts, start) - 1
        column = start - self.line_starts[index]
        length = min(end - start, len(self.lines[index]) - column)
        return Mark(index + 1, column + 1, max(length, 1), self.lines[index], note)

    def error(self, code: str, start: int, end: int, message: Text, hint: Text) -> Diagnostic:
        return Diagnostic(code, self.file, (self.mark(start, end),), message, hint)


class Statement:
    def __init__(self, source: Source, offset: int, node: Node, *, broken: bool = False) -> None:
        self.source, self.offset, self.node = source, offset, node
        self.children: list[Statement] = []
        self.broken = broken
        """It did not parse: `node` has only a guess at its kind and name, so that no other errors follow."""
        self.kind, self.name = node.kind, node.word()

    @property
    def head(self) -> Node:
        """The part to underline when the statement as a whole is meant."""
        return self.node.first("NAME", "ID") or self.node

    @cached_property
    def label(self) -> Text | None:
        return label_of(self.node)

    @property
    def clause(self) -> str:
        reference = self.node.inner("clause")
        return reference.text if reference else ""

    @property
    def formula_number(self) -> str:
        reference = self.node.inner("formula_number")
        return reference.text if reference else ""

    @property
    def formula(self) -> Node | None:
        """The statement's own formula: the one after `=`, `:`, `of`, `if`, `wait` or `return`."""
        for child in self.node.children:
            if child.kind in FORMULA_KINDS:
                return child
        return None

    def mark(self, node: Node, note: Text | None = None) -> Mark:
        return self.source.mark(self.offset + node.start, self.offset + node.end, note)


FORMULA_KINDS = {
    *("corrected", "where", "choose", "or", "and", "not", "compare", "within", "about", "member"),
    *("not_member", "otherwise", "bare", "dressed", "add", "subtract", "multiply", "divide", "negate"),
    *("plus", "raise", "field", "index", "call", "number", "text", "true", "false", "name", "brackets", "list"),
}


def label_of(node: Node) -> Text | None:
    return _text(node.first("label"))


def symbol_of(node: Node) -> Text | None:
    return _text(node.first("symbol"))


def _text(strings: Node | None) -> Text | None:
    """A text in one language serves for both."""
    return Text(strings.children[0].string, strings.children[-1].string) if strings else None


def unbracketed(node: Node) -> Node:
    while node.kind == "brackets":
        node = node.children[0]
    return node
