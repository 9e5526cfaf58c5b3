"""A document in no particular format. All its strings are text: a writer never reads one as markup."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

from poverka.reports.formulas import notation
from poverka.reports.formulas.notation import Math
from poverka.support.frozen import Frozen
from poverka.text import Language

TEXT_WIDTH = 170
"""Millimetres between the margins of an A4 page, which are 25 on the left and 15 on the right."""
TABLE_ROOM = 52.0
"""The same width in ems of a table's type."""
_CELL_PADDING = 1.0
_LONGEST_WORD = 20.0
_TYPE_SIZES = (9.0, 8.5, 8.0, 7.5)
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


class Styled(Frozen):
    text: str
    style: Literal["strong", "emphasis", "quiet", "alarm"]


Span = str | Styled | Math
Line = Sequence[Span]
"""Running text; `\\n` in a string breaks the line."""
ABOVE: Line = ("", "")
"""In a table, this very object is a cell that is merged with the one above it."""
LEFT: Line = ("", "", "")
"""And this one, with the one to its left."""


class Heading(Frozen):
    line: Line
    level: int
    """0 for the document's title, then 1 to 3."""


class Paragraph(Frozen):
    line: Line
    style: Literal["plain", "centred", "small", "caption", "item", "boxed"] = "plain"
    """A caption stays with what follows it."""


class Spanned(Frozen):
    """A cell with its place and its extent."""

    line: Line
    column: int
    across: int
    down: int


class Table(Frozen):
    head: Sequence[Line]
    rows: Sequence[Sequence[Line]]
    align: str
    """`l`, `c` or `r` for each column."""
    over: Sequence[Sequence[Line]] = ()
    """The lines of the heading above `head`."""

    @property
    def heading_lines(self) -> int:
        return len(self.over) + bool(self.head)

    @cached_property
    def spanned(self) -> list[list[Spanned]]:
        """Each line, from the top of the heading, without the cells that are merged into others."""
        grid = [*self.over, *([self.head] if self.head else []), *self.rows]

        def cell(y: int, x: int) -> Spanned:
            across = next((n for n in range(x + 1, len(grid[y])) if grid[y][n] is not LEFT), len(grid[y])) - x
            down = next((n for n in range(y + 1, len(grid)) if grid[n][x] is not ABOVE), len(grid)) - y
            return Spanned(grid[y][x], x, across, down)

        return [
            [cell(y, x) for x, line in enumerate(row) if line is not ABOVE and line is not LEFT]
            for y, row in enumerate(grid)
        ]

    @cached_property
    def _least(self) -> list[float]:
        """The ems that each column takes if its text wraps."""
        least = [column_width(cells or [[]]) for cells in self._columns()]
        for cell in (cell for line in self.spanned for cell in line if cell.across > 1):
            place = slice(cell.column, cell.column + cell.across)
            lack = max(column_width([cell.line]) - sum(least[place]), 0)
            least[place] = [width + lack / cell.across for width in least[place]]
        return least

    def _columns(self) -> list[list[Line]]:
        columns: list[list[Line]] = [[] for _ in self.align]
        for cell in (cell for line in self.spanned for cell in line if cell.across == 1):
            columns[cell.column].append(cell.line)
        return columns

    @property
    def size(self) -> float:
        """Of its type, in points: a wide table is set smaller."""
        return next((size for size in _TYPE_SIZES if sum(self._least) <= _room(size)), _TYPE_SIZES[-1])

    @property
    def fits(self) -> bool:
        return sum(self._least) <= _room(_TYPE_SIZES[-1])

    def shares(self) -> list[float]:
        """Each column's part of the width: room for its longest word, and the rest by how much text it has."""
        columns, least = self._columns(), self._least
        if not self.head and len(columns) == 2 and max(least) < TABLE_ROOM / 4:
            is_long = any(len(plain(cell)) > 40 for cell in columns[1])
            return [0.4, 0.6] if is_long else [0.72, 0.28]
        most = [max((_width(cell, "\n") for cell in cells), default=0) + _CELL_PADDING for cells in columns]
        wishes = [min(max(high - low, 0), TABLE_ROOM) for low, high in zip(least, most, strict=True)]
        spare = max(_room(self.size) - sum(least), 0)
        granted = min(spare / sum(wishes), 1) if sum(wishes) else 0
        even = (spare - granted * sum(wishes)) / len(columns)
        widths = [low + granted * wish + even for low, wish in zip(least, wishes, strict=True)]
        return [each / sum(widths) for each in widths]


class Facts(Frozen):
    """Labels and their values. An empty value is a line to fill in."""

    facts: Sequence[tuple[str | Line, Line]]
    wide: bool = False
    """The labels are long, and the values short."""

    @property
    def share(self) -> float:
        """The labels' part of the width."""
        is_short = all(len(plain(value)) < 26 for _, value in self.facts)
        return 0.7 if self.wide and is_short else 0.44

    @property
    def lines(self) -> list[tuple[Line, Line]]:
        return [([label] if isinstance(label, str) else label, value) for label, value in self.facts]


class Equation(Frozen):
    formula: Math
    number: str = ""


class Picture(Frozen):
    content: bytes
    format: Literal["svg", "png", "jpeg"]
    width: float
    """In millimetres."""
    description: str


class Signatures(Frozen):
    signers: Sequence[tuple[str, str]]
    """Each one's position and name."""
    captions: tuple[str, str]
    """The words under the line for the signature, and under the name."""


class Group(Frozen):
    blocks: Sequence["Block"]
    style: Literal["indented", "unbroken"]


class PageBreak(Frozen):
    pass


Block = Heading | Paragraph | Table | Facts | Equation | Picture | Signatures | Group | PageBreak


class Document(Frozen):
    title: str
    language: Language
    footer: str
    blocks: Sequence[Block]
    marks: Sequence[str] = ()
    """Lines that stand at the top of every page, such as why it is a draft."""

    @property
    def page_words(self) -> tuple[str, str]:
        """Before the number of a page, and before the number of pages."""
        return ("Стр. ", " из ") if self.language == "ru" else ("Page ", " of ")


def _room(size: float) -> float:
    return TABLE_ROOM * _TYPE_SIZES[0] / size


def printable(text: str) -> str:
    """Without the codes that XML cannot hold, or that would reorder the words around them."""
    return _UNPRINTABLE.sub("\ufffd", text.replace("\r\n", "\n").replace("\t", " "))


def plain(line: Line) -> str:
    return "".join(s if isinstance(s, str) else s.text if isinstance(s, Styled) else notation.linear(s) for s in line)


def is_short(blocks: Sequence[Block], most_lines: int = 10) -> bool:
    """Whether they take so little of a page that they are better kept on one."""
    lines = [block.line for block in blocks if isinstance(block, Paragraph)]
    rows = [row for block in blocks if isinstance(block, Table) for row in block.rows]
    lines += [value for block in blocks if isinstance(block, Facts) for _, value in block.facts]
    texts = [plain(line) for line in (*lines, *(cell for row in rows for cell in row))]
    return len(lines) + len(rows) <= most_lines and sum(len(text) + 40 * text.count("\n") for text in texts) < 1500


def column_width(cells: Sequence[Line]) -> float:
    """The ems that a column takes if its text wraps."""
    return min(max(2, *(_width(cell, "[ \n]") for cell in cells)), _LONGEST_WORD) + _CELL_PADDING


def _width(line: Line, breaks: str) -> float:
    widths = [0.0]
    for span in line:
        if not isinstance(span, str | Styled):
            widths[-1] += notation.width(span)
            continue
        first, *rest = (notation.width(notation.word(part)) for part in re.split(breaks, plain([span])))
        widths[-1] += first
        widths += rest
    return max(widths)
