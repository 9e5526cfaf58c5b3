"""The one layout of a methodology's text. docs/formatting.md states it."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise

from poverka.authoring.tokens import Token, space_between, tokens_of
from poverka.errors import Diagnostic, MethodError, PoverkaError
from poverka.syntax.layout import STRINGS_AND_COMMENTS
from poverka.syntax.parser import parse
from poverka.syntax.tree import Node, Source, Statement
from poverka.text import Text

_STEP = "  "
_SET_APART = frozenset(("methodology", "library", "table", "function", "procedure", "operation", "means", "example"))
_WIDEST_COLUMN = 120


def formatted(text: str, file: str = "") -> str:
    """Raises MethodError for a text with syntax errors, and PoverkaError rather than change what it means."""
    source = Source(file, text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n"))
    faults: list[Diagnostic] = []
    statements = parse(source, faults)
    if faults:
        raise MethodError(sorted(faults, key=lambda fault: fault.marks[0].line))
    result = Source(file, _Page(source, statements).text())
    if result.text != source.text:
        again = parse(result, faults)
        if faults or _meaning(result, again) != _meaning(source, statements):
            cause = Text(
                "laying it out would change its meaning, so it is left as it is",
                "оформление изменило бы смысл текста, поэтому он оставлен как есть",
            )
            raise PoverkaError((f"{file}: " if file else "") + cause)
    return result.text


def _meaning(source: Source, statements: list[Statement]) -> object:
    """All but positions and spaces: the tree, every token and every comment."""

    def shape(node: Node) -> object:
        return node.kind, [shape(child) for child in node.children]

    def whole(statement: Statement) -> object:
        words = [token.text for token in tokens_of(statement)]
        return shape(statement.node), words, [whole(child) for child in statement.children]

    comments = [found.rstrip() for found in STRINGS_AND_COMMENTS.findall(source.text) if found[0] == "#"]
    return [whole(statement) for statement in statements], comments


class _Page:
    def __init__(self, source: Source, statements: list[Statement]) -> None:
        self.source = source
        self.lines: list[str] = []
        self.position = 0
        self.open: list[Statement] = []
        """The last statement that was written, after those around it."""
        self._block(statements, 0)
        self._between(len(source.text), None, 0)

    def text(self) -> str:
        return "".join(line + "\n" for line in self.lines)

    def _block(self, statements: Sequence[Statement], depth: int) -> None:
        tokens = [tokens_of(statement) for statement in statements]
        rows = _aligned({number: _cells(each) for number, each in enumerate(tokens) if self._is_row(each)})
        for number, statement in enumerate(statements):
            self._between(tokens[number][0].start, statement, depth)
            if number in rows:
                self.lines.append(_STEP * depth + rows[number])
            else:
                self._statement(statement, tokens[number], depth)
            self.position = tokens[number][-1].end
            self.open[depth:] = [statement]
            self._block(statement.children, depth + 1)

    def _is_row(self, tokens: list[Token]) -> bool:
        return tokens[0].is_sign("|") and "\n" not in self.source.text[tokens[0].start : tokens[-1].end]

    def _gap(self, start: int, end: int) -> list[str]:
        """The whole lines between two tokens. A comment that ends the first token's line is written there."""
        lines = self.source.text[start:end].split("\n")
        if self.lines and (comment := lines.pop(0).strip()):
            self.lines[-1] += "  " + comment
        return lines[:-1] if lines and not lines[-1].strip() else lines

    def _between(self, end: int, following: Statement | None, depth: int) -> None:
        """The comments and blank lines before a statement, or before the end of the file."""
        lines = self._gap(self.position, end)
        opens_block = depth == len(self.open)
        neighbours = [*self.open[:1], following] if following and depth == 0 else []
        wants_blank = any(each.kind in _SET_APART for each in neighbours) and all(map(str.strip, lines))
        blank, first = False, True
        for line in [*lines, *([None] if following else [])]:
            if line is not None and not line.strip():
                blank = True
                continue
            level = depth if line is None else self._comment_depth(line, following, depth)
            if wants_blank and level == 0:
                blank, wants_blank = True, False
            if blank and not (first and opens_block):
                self.lines.append("")
            if line is not None:
                self.lines.append(_STEP * level + line.strip())
            blank = first = False

    def _comment_depth(self, line: str, following: Statement | None, depth: int) -> int:
        """That of the next statement, unless the comment is indented as the last line of a block that ends."""
        indent = _indent(line)
        if following and indent <= self._indent_of(following):
            return depth
        return max([depth, *(level for level, each in enumerate(self.open) if self._indent_of(each) <= indent)])

    def _indent_of(self, statement: Statement) -> int:
        return _indent(statement.mark(statement.node).source)

    def _statement(self, statement: Statement, tokens: list[Token], depth: int) -> None:
        """A continuation line is one step in from its statement or, in brackets, from the line that opens them."""
        # The rest of a condition must not look like the first step of its block.
        extra = statement.kind in ("if", "else_if")
        level = depth
        brackets: list[int] = []
        self.lines.append(_STEP * depth + tokens[0].text)
        for left, right in pairwise(tokens):
            if left.is_sign("(", "["):
                brackets.append(level)
            outer = brackets[-1] if brackets else depth
            inner = outer + 1 + (extra and outer == depth)
            closes = right.is_sign(")", "]")
            if closes:
                brackets.pop()
            if "\n" in self.source.text[left.end : right.start]:
                comments = self._gap(left.end, right.start)
                self.lines += [_STEP * inner + line.strip() for line in comments if line.strip()]
                level = outer if closes else inner
                self.lines.append(_STEP * level + right.text)
            elif statement.kind in ("input", "detail") and self.lines[-1].lstrip() == "-":
                self.lines[-1] += right.text  # With a space, the line would be an option.
            else:
                self.lines[-1] += space_between(left, right) + right.text


def _indent(line: str) -> int:
    return len(line[: len(line) - len(line.lstrip())].expandtabs(4))


def _cells(tokens: list[Token]) -> list[str]:
    def texts() -> Iterator[str]:
        cell = ""
        for left, right in pairwise(tokens):
            if right.is_sign("|"):
                yield cell
                cell = ""
            else:
                cell += (space_between(left, right) if cell else "") + right.text

    return list(texts())


def _aligned(rows: dict[int, list[str]]) -> dict[int, str]:
    widths: dict[int, int] = {}
    for cells in rows.values():
        for column, cell in enumerate(cells):
            width = _width(cell)
            widths[column] = max(widths.get(column, 0), width if width <= _WIDEST_COLUMN else 0)
    return {
        number: "|" + "".join(f" {cell}{' ' * (widths[column] - _width(cell))} |" for column, cell in enumerate(cells))
        for number, cells in rows.items()
    }


def _width(text: str) -> int:
    """In an editor's columns: an accent takes none, and an ideograph two."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in ("W", "F")) for c in text)
