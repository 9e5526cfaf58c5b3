"""Looking values up in a table. Outside its range, a table refuses."""

from decimal import Decimal
from functools import cached_property
from itertools import takewhile
from typing import cast

from poverka.builtins.interpolation import Point, on_segment
from poverka.builtins.operators import within
from poverka.maths.decimals import Fault, Number, settled
from poverka.plan.model import Cell, Range, Table, Values
from poverka.record.quoting import quoted
from poverka.runtime.frames import RunState
from poverka.runtime.gaps import Absent
from poverka.text import Text, joined


def _value(run: RunState, cell: Cell) -> Number:
    """Or whatever else a cell holds."""
    assert isinstance(cell, Values)
    return cast(Number, cell.printed if cell.printed is not None and run.prints(cell.erratum) else cell.values[0])


def _matches(cell: Cell, key: Number) -> bool:
    if isinstance(cell, Range):
        return within(key, cell.lower, cell.upper, cell.lower_open, cell.upper_open)
    return cell is not None and settled(key) in map(settled, cell.values)


def _is_row(run: RunState, row: list[Cell], keys: list[Decimal]) -> bool:
    """An erratum among its keys is used if the row would match in either form."""
    printed = [Values([c.printed]) if isinstance(c, Values) and c.printed is not None else c for c in row[: len(keys)]]
    cells = list(zip(row, printed, keys, strict=False))
    if not all(_matches(own, key) or _matches(other, key) for own, other, key in cells):
        return False
    for own, other, _ in cells:
        if own and own.erratum:
            run.note(own.erratum, other is not own)
    return all(_matches(other if own and run.prints(own.erratum) else own, key) for own, other, key in cells)


class Lookup:
    def __init__(self, table: Table) -> None:
        self.table = table
        self._first_row: dict[object, int] = {}
        """By the value of the first column, as far down as that column has no range and no erratum."""
        plain = takewhile(
            lambda row: row[0] is None or (isinstance(row[0], Values) and not row[0].erratum), table.cells
        )
        for number, row in enumerate(plain):
            for value in row[0].values if isinstance(row[0], Values) else ():
                if type(value) is not list:
                    self._first_row.setdefault(settled(value), number)

    @cached_property
    def _marked(self) -> set[int]:
        """The rows that have an erratum."""
        return {number for number, row in enumerate(self.table.cells) if any(cell and cell.erratum for cell in row)}

    def _refusal(self, english: str, russian: str, what: Text | str) -> Text:
        return Text("table {table} " + english, "в таблице {table} " + russian).format(
            table=self.table.title, what=what
        )

    def find(self, run: RunState, *keys: Number) -> int:
        wanted = list(map(settled, keys))
        if len(wanted) == 1 and type(wanted[0]) in (str, Decimal) and wanted[0] in self._first_row:
            return self._first_row[wanted[0]]
        for number, row in enumerate(self.table.cells):
            if _is_row(run, row, wanted) if number in self._marked else all(map(_matches, row, wanted)):
                return number
        named = zip(self.table.headings, wanted, self.table.units, strict=False)
        what = joined(", ", (f"{heading} = " + quoted(key, unit) for heading, key, unit in named))
        raise Fault(self._refusal("has no row for {what}", "нет строки для {what}", what))

    def cell(self, run: RunState, row: int, column: int) -> Number:
        cell = self.table.cells[row][column]
        if cell is None:
            what = f"{self.table.written[row][0]}, {self.table.headings[column]}"
            raise Absent(self._refusal("has no value for {what}", "нет значения для {what}", what))
        if isinstance(cell, Values) and cell.erratum:
            run.note(cell.erratum, cell.printed is not None)
        return _value(run, cell)

    def unit(self, row: int, column: int) -> str:
        cell = self.table.cells[row][column]
        return cell.unit if isinstance(cell, Values) and cell.unit else self.table.units[column]

    def end(self, row: int, column: int, which: str) -> Decimal:
        """The `lower` or `upper` end of a range. A single value is both its ends."""
        cell = self.table.cells[row][column]
        if isinstance(cell, Range) and (end := cell.lower if which == "lower" else cell.upper) is not None:
            return end
        if isinstance(cell, Values) and not cell.erratum:
            return (min if which == "lower" else max)(cast(list[Decimal], cell.values))
        what = self.table.written[row][column]
        raise Absent(self._refusal("has no such end for '{what}'", "нет такой границы у «{what}»", what))

    def pick(self, columns: list[int], run: RunState, row: int, key: Number) -> Number:
        wanted = settled(key)
        for column in columns:
            if _matches(self.table.keys[column], wanted):
                return self.cell(run, row, column)
        headings = ", ".join(self.table.headings[column] for column in columns)
        what = quoted(wanted, self.table.key_units[columns[0]]) + f" ({headings})"
        raise Fault(self._refusal("has no column for {what}", "нет столбца для {what}", what))

    def curve(self, source: int, target: int, extend: bool, run: RunState, x: Number) -> Number:
        """Interpolate one column against another, over the rows that have both."""
        rows = [n for n, row in enumerate(self.table.cells) if row[source] and row[target]]
        knots = [_value(run, self.table.cells[n][source]) for n in rows]

        def point(index: int) -> tuple[Number, Number]:
            return self.cell(run, rows[index], source), self.cell(run, rows[index], target)

        return self._along(x, knots, point, extend, self.table.units[source])

    def surface(self, extend: bool, run: RunState, down: Number, across: Number) -> Number:
        headings = [_value(run, cell) for cell in self.table.keys[1:]]
        knots = [self.cell(run, row, 0) for row in range(len(self.table.cells))]

        def in_row(row: int) -> tuple[Number, Number]:
            def point(index: int) -> tuple[Number, Number]:
                return headings[index], self.cell(run, row, index + 1)

            return knots[row], self._along(across, headings, point, extend, self.table.key_units[1])

        return self._along(down, knots, in_row, extend, self.table.units[0])

    def _along(self, x: Number, knots: list[Number], point: Point, extend: bool, unit: str) -> Number:
        try:
            return on_segment(x, knots, point, extend, unit)
        except Absent:
            raise
        except Fault as fault:
            raise Fault(Text("table ", "таблица ") + self.table.title + ": " + fault.cause + fault.calls) from None
