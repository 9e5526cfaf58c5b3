"""Which row of a repeat each line of a table is in."""

import itertools
import re
from dataclasses import dataclass, field

from poverka.data.sheets.cells import Cell, Line
from poverka.data.sheets.gathered import Gathered
from poverka.data.sheets.headings import Chain
from poverka.record.outline import RepeatStep
from poverka.support.spelling import folded
from poverka.text import Text

Row = tuple[int | None, ...]
"""The numbers of a row and of those around it, link by link."""


@dataclass(slots=True)
class Level:
    """A repeat that the table has columns in."""

    chain: Chain
    number: int | None = None
    """The column of its rows' numbers."""
    own: list[int] = field(default_factory=list)
    """The columns of its single inputs."""
    by: int | None = None
    has_lists: bool = False
    has_rows: bool = False
    row: Row = ()
    above: tuple[str, ...] = ()
    """Its own cells on the line above."""

    @property
    def per(self) -> str:
        """The path of the repeat that it has one row for."""
        step = self.chain[-1].step
        return step.per if isinstance(step, RepeatStep) else ""

    def goes_on(self, own: tuple[str, ...]) -> bool:
        """A row takes several lines if its own cells are left empty below or, around inner rows, are repeated."""
        if not self.own:
            return self.has_rows or self.number is not None
        return not any(own) or (self.has_rows and self.number is None and own == self.above)


@dataclass(slots=True)
class Ledger:
    """What the tables of one file know of each other."""

    counts: dict[tuple[frozenset[str], Chain, Row], int] = field(default_factory=dict)
    """The last row so far. A table goes on from another with the same columns, and otherwise starts at row 1."""
    titled: dict[tuple[Chain, Row, str], list[tuple[frozenset[str], int]]] = field(default_factory=dict)
    """The rows by the values that title them, each with the columns of its table."""


def title_key(text: str) -> str:
    """The same for 860 and 860,0. Leading zeros count, as in a serial number."""
    number = re.fullmatch(r"(-?[0-9]+)[.,]([0-9]*?)0*", text)
    return f"{number[1]}.{number[2]}".rstrip(".") if number else folded(text)


def row_number(text: str) -> int | None:
    number = re.fullmatch(r"(?:\D{0,40}[ №#])?0*([1-9][0-9]{0,8})(?:[.,]0*)?", text)
    return int(number[1]) if number else None


@dataclass(slots=True)
class RowNumbers:
    signature: frozenset[str]
    """The addresses of the table's columns."""
    levels: dict[Chain, Level]
    """From the outermost."""
    ledger: Ledger
    gathered: Gathered
    items: int | None = None
    """The column that numbers the items of the lists."""

    def advance(self, line: Line) -> bool:
        """Find the rows that this line is in. False if it repeats a row's number where each line should be a row."""
        fresh = [self._advance(level, line) for level in self.levels.values()]
        return all(fresh[-1:])

    def item(self, line: Line, per: str) -> int | None:
        """Its number in a list, if the line tells. `per` is the repeat that the list has an item for each row of."""
        if written := line.cells.get(self.items or 0):
            return row_number(written.text)
        alike = (level.row[-1] for level in self.levels.values() if per and level.per == per and level.number)
        return self._current(per) or next(alike, None)

    def heed(self, counter: list[Cell], *, prescribed: bool) -> None:
        """Take a column headed № for the rows' numbers, if they are out of order or skip prescribed rows."""
        numbers = [row_number(cell.text) or 0 for cell in counter]
        steps = [(after - before, after) for before, after in itertools.pairwise(numbers)]
        if not all(numbers) or all(step == 1 for step, _ in steps):
            return
        if len(self.levels) > 1:
            is_inner = numbers[0] == 1 and all(1 in each for each in steps)
            if prescribed and not is_inner and any(step not in (0, 1) for step, _ in steps):
                cause = Text(
                    "the numbers in this column are out of order; head it with the name of the rows that it numbers",
                    "номера в этом столбце идут не по порядку; озаглавьте его названием строк, которые он нумерует",
                )
                self.gathered.refuse(counter[0], cause)
        elif len(set(numbers)) == len(numbers) and (prescribed or max(numbers) == len(numbers)):
            for level in self.levels.values():
                level.number = counter[0].column
            self.items = None if self.levels else counter[0].column

    def _current(self, path: str) -> int | None:
        """The row that the line in hand is in, if the table has this repeat."""
        levels = (level for level in self.levels.values() if level.row)
        return next((each.row[-1] for each in levels if (step := each.chain[-1].step) and step.path == path), None)

    def _advance(self, level: Level, line: Line) -> bool:
        outer = next(
            (self.levels[c].row for n in range(len(level.chain) - 1, 0, -1) if (c := level.chain[:n]) in self.levels),
            (),
        )
        key = (self.signature, level.chain, outer)
        last, inside = self.ledger.counts.get(key, 0), bool(level.row) and level.row[:-1] == outer
        own = tuple(line.cells[column].text if column in line.cells else "" for column in level.own)
        number = self._written_number(level, line)
        spans = level.has_rows or level.has_lists
        if number is None and inside and spans and level.goes_on(own):
            number = level.row[-1]
        number = number or self._titled_number(level, line, outer) or self._current(level.per) or last + 1
        repeated = inside and not spans and number == level.row[-1]
        level.row, level.above = (*outer, number), own
        self.ledger.counts[key] = max(last, number)
        if level.by in line.cells:
            rows = self.ledger.titled.setdefault((level.chain, outer, title_key(line.cells[level.by].text)), [])
            if (self.signature, number) not in rows[-1:]:
                rows.append((self.signature, number))
        return not repeated

    def _written_number(self, level: Level, line: Line) -> int | None:
        cell = line.cells.get(level.number or 0)
        if cell is None:
            return None
        if (number := row_number(cell.text)) is None:
            cause = Text(f"'{cell.text}' is not the number of a row", f"«{cell.text}» — не номер строки")
            self.gathered.refuse(cell, cause)
        elif level.has_rows or number not in (1, (level.row[-1] or 0) + 1 if level.row else 1):
            # The number matters: the line does not simply follow the one above.
            self.gathered.doubts.add_flaws(cell, "")
        return number

    def _titled_number(self, level: Level, line: Line, outer: Row) -> int | None:
        """The row to which another table has given this line's title."""
        cell = line.cells.get(level.by or 0)
        rows = self.ledger.titled.get((level.chain, outer, title_key(cell.text)), [])[:10] if cell else []
        numbers = {number for signature, number in rows if signature != self.signature}
        return numbers.pop() if len(numbers) == 1 else None
