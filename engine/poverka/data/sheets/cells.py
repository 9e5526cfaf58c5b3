"""A sheet as its filled cells, whichever kind of file it came from."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from poverka.text import Text

_GUARDED = re.compile(r"'(?=[-=+@#'.,0-9])")
_QUOTED = re.compile(r'="([^"]*)"')
_INVISIBLE = " \t\n\u00a0\u2007\u2009\u202f\u200b\u200e\u200f\u2060\ufeff"
_RAISED = str.maketrans("0123456789-−–+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")

Position = tuple[int, int]
"""A row and a column, from 1."""
Flaw = Literal[
    "hidden sheet", "hidden row", "hidden column", "covered", "invisible",
    "struck", "corrected", "unseen source", "empty source", "manual",
]  # fmt: skip
"""A way in which a cell's value is not what a person who looks at the sheet would take it for."""
HIDDEN: frozenset[Flaw] = frozenset(("hidden sheet", "hidden row", "hidden column", "covered", "invisible"))


@dataclass(frozen=True, slots=True)
class Cell:
    sheet: str
    """Empty in a CSV file."""
    row: int
    column: int
    text: str
    kind: Literal["text", "number", "date", "time", "error", "formula", "stale"] = "text"
    """`formula` is one whose result the file does not hold; `stale`, one for which it holds a wrong result."""
    format: str = ""
    """A number's format, which may hold its unit or its leading zeros."""
    formula: str = ""
    flaws: tuple[Flaw, ...] = ()

    @property
    def name(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def is_hidden(self) -> bool:
        return not HIDDEN.isdisjoint(self.flaws)

    @property
    def place(self) -> Text:
        if not self.sheet:
            return Text(f"cell {self.name}", f"ячейка {self.name}")
        place = Text(f"sheet '{self.sheet}', cell {self.name}", f"лист «{self.sheet}», ячейка {self.name}")
        return place + Text(" (hidden)", " (скрыта)") if self.is_hidden else place


@dataclass(slots=True)
class Line:
    """One row of a sheet. ("Row" is kept for a row of a repeat.)"""

    cells: dict[int, Cell]
    """By column, from the left. There is at least one."""
    merged: dict[int, Cell] = field(default_factory=dict)
    """By column, the cells that are merged into this line from above or from the left."""
    commas: int = 0
    """How many part its cells, in a file that is delimited by them."""

    @property
    def first(self) -> Cell:
        return next(iter(self.cells.values()))

    def at(self, column: int | None) -> Cell | None:
        """The cell in a column, or the one that is merged down into it."""
        cell = self.cells.get(column or 0) or self.merged.get(column or 0)
        return cell if cell and cell.column == column else None


@dataclass(slots=True)
class Sheet:
    name: str
    lines: list[Line]


class Span(NamedTuple):
    """A stretch of a cell's text in one font."""

    text: str
    struck: bool = False
    shift: str = ""
    """`superscript` or `subscript`."""


def standing_text(spans: Sequence[Span]) -> tuple[str, tuple[Flaw, ...]]:
    """Less what is struck out, unless all is. Raised digits stay raised: 10³ is not 103."""
    standing = [span for span in spans if not span.struck]
    flaws: tuple[Flaw, ...] = ("corrected",) if any(span.struck and span.text.strip() for span in spans) else ()
    if flaws and not any(span.text.strip() for span in standing):
        standing, flaws = list(spans), ("struck",)
    text = ""
    for span in standing:
        if span.shift == "superscript" and text:
            text += "°" if span.text in ("o", "о", "O", "О") else span.text.translate(_RAISED)
        else:
            text += span.text.translate(_LOWERED) if span.shift == "subscript" and text[-1:].isdigit() else span.text
    return trimmed(text), flaws


def position_of(name: str) -> Position:
    """Of a cell's name, such as `B12`. Raises ValueError."""
    letters = name.rstrip("0123456789")
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no cell is called {name[:20]}")
    column = 0
    for letter in letters:
        column = column * 26 + ord(letter) - ord("A") + 1
    return int(name[len(letters) :]), column


def column_letters(column: int) -> str:
    letters = ""
    while column:
        column, rest = divmod(column - 1, 26)
        letters = chr(ord("A") + rest) + letters
    return letters


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE).strip()


def guarded(text: str, *, always: bool) -> str:
    """With the apostrophe that keeps a spreadsheet from taking text for a formula or a number."""
    would_change = unguarded(text) != text or (always and _GUARDED.match("'" + text))
    return "'" + text if would_change else text


def unguarded(text: str) -> str:
    if quoted := _QUOTED.fullmatch(text):
        return quoted[1]
    return text[1:] if _GUARDED.match(text) else text
