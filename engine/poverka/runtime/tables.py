"""Looking values up in a table. Outside its range, a table refuses."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise, takewhile
from typing import Any, Protocol

from poverka.maths.decimals import Fault, Number, settled
from poverka.maths.statistics import at_least, chosen, same_length
from poverka.plan import model as plan
from poverka.runtime.gaps import Absent
from poverka.runtime.quoting import quoted
from poverka.text import Text, joined


class Errata(Protocol):
    def prints(self, erratum: str) -> bool:
        """Whether this run takes the printed form."""

    def note(self, erratum: str, has_printed_form: bool) -> None:
        """The result depends on the erratum."""


def _value(errata: Errata, cell: list[Any]) -> Any:
    if cell[0] != "erratum":
        return cell[1]
    return cell[3] if cell[3] is not None and errata.prints(cell[1]) else cell[2]


def _matches(cell: list[Any] | None, key: Any) -> bool:
    if cell is None:
        return False
    if cell[0] != "range":
        return key in (cell[1:] if cell[0] == "is" else cell[2:3])
    _, lower, lower_open, upper, upper_open = cell
    if lower is not None and (key <= lower if lower_open else key < lower):
        return False
    return upper is None or bool(key < upper if upper_open else key <= upper)


def _deciding(cell: list[Any] | None) -> list[Any] | None:
    return cell and [settled(part) for part in cell]


class Lookup:
    def __init__(self, table: plan.Table) -> None:
        self.table = table
        self.keys = [[_deciding(cell) for cell in row] for row in table.cells]
        self.headings = [_deciding(cell) for cell in table.keys]
        self._first_row: dict[Any, int] = {}
        """By the value of the first column, as far down as that column has no range."""
        for number, row in enumerate(takewhile(lambda row: not row[0] or row[0][0] == "is", self.keys)):
            for value in (row[0] or ())[1:]:
                if type(value) is not list:
                    self._first_row.setdefault(value, number)

    def _refusal(self, english: str, russian: str, what: Text | str) -> Text:
        return Text("table {table} " + english, "в таблице {table} " + russian).format(
            table=self.table.title, what=what
        )

    def find(self, *keys: Any) -> int:
        wanted = list(map(settled, keys))
        if len(wanted) == 1 and type(wanted[0]) in (str, Decimal) and wanted[0] in self._first_row:
            return self._first_row[wanted[0]]
        for number, row in enumerate(self.keys):
            if all(map(_matches, row, wanted)):
                return number
        named = zip(self.table.headings, wanted, self.table.units, strict=False)
        what = joined(", ", (f"{heading} = " + quoted(key, unit) for heading, key, unit in named))
        raise Fault(self._refusal("has no row for {what}", "нет строки для {what}", what))

    def cell(self, errata: Errata, row: int, column: int) -> Any:
        cell = self.table.cells[row][column]
        if cell is None:
            what = f"{self.table.written[row][0]}, {self.table.headings[column]}"
            raise Absent(self._refusal("has no value for {what}", "нет значения для {what}", what))
        if cell[0] == "erratum":
            errata.note(cell[1], cell[3] is not None)
        return _value(errata, cell)

    def end(self, row: int, column: int, which: str) -> Any:
        """The `lower` or `upper` end of a range. A single value is both its ends."""
        cell = self.table.cells[row][column] or []
        if cell[:1] == ["range"] and (end := cell[1 if which == "lower" else 3]) is not None:
            return end
        if cell[:1] == ["is"]:
            return (min if which == "lower" else max)(cell[1:])
        what = self.table.written[row][column]
        raise Absent(self._refusal("has no such end for '{what}'", "нет такой границы у «{what}»", what))

    def pick(self, errata: Errata, columns: list[int], row: int, key: Any) -> Any:
        wanted = settled(key)
        for column in columns:
            if _matches(self.headings[column], wanted):
                return self.cell(errata, row, column)
        headings = ", ".join(self.table.headings[column] for column in columns)
        what = quoted(wanted, self.table.key_units[columns[0]]) + f" ({headings})"
        raise Fault(self._refusal("has no column for {what}", "нет столбца для {what}", what))

    def curve(self, errata: Errata, source: int, target: int, extend: bool, x: Number) -> Number:
        """Interpolate one column against another, over the rows that have both."""
        rows = [n for n, row in enumerate(self.table.cells) if row[source] and row[target]]
        knots = [_value(errata, self.table.cells[n][source]) for n in rows]

        def point(index: int) -> tuple[Number, Number]:
            return self.cell(errata, rows[index], source), self.cell(errata, rows[index], target)

        return self._along(x, knots, point, extend, self.table.units[source])

    def surface(self, errata: Errata, extend: bool, down: Number, across: Number) -> Number:
        headings = [cell[1] for cell in self.table.keys[1:]]
        knots = [self.cell(errata, row, 0) for row in range(len(self.keys))]

        def in_row(row: int) -> tuple[Number, Number]:
            def point(index: int) -> tuple[Number, Number]:
                return headings[index], self.cell(errata, row, index + 1)

            return knots[row], self._along(across, headings, point, extend, self.table.key_units[1])

        return self._along(down, knots, in_row, extend, self.table.units[0])

    def _along(self, x: Number, knots: list[Number], point: "Point", extend: bool, unit: str) -> Number:
        try:
            return _on_segment(x, knots, point, extend, unit)
        except Absent:
            raise
        except Fault as fault:
            raise Fault(Text("table ", "таблица ") + self.table.title + ": " + fault.cause) from None


Point = Callable[[int], tuple[Number, Number]]


def interpolated(x: Number, xs: list[Number], ys: list[Number], unit: str, *, extend: bool) -> Number:
    same_length(xs, ys)
    return _on_segment(x, xs, lambda index: (xs[index], ys[index]), extend, unit)


def _on_segment(x: Number, knots: list[Number], point: Point, extend: bool, unit: str) -> Number:
    """`point` is asked only for the knots that the result depends on."""
    ends = [settled(knot) for knot in at_least(2, knots)]
    order: Sequence[int] = range(len(ends))
    if ends[0] > ends[-1]:
        order, ends = order[::-1], ends[::-1]
    if any(a >= b for a, b in pairwise(ends)):
        raise Fault(Text("the values to interpolate along are not in order", "значения аргумента не упорядочены"))
    key = settled(x)
    outside = (key < ends[0]) | (key > ends[-1])
    if not extend and (outside if type(key) is Decimal else outside.any()):
        what = quoted(key, unit) if type(key) is Decimal else Text("a Monte Carlo trial", "испытание Монте-Карло")
        message = Text("{x} is outside the range from {a} to {b}", "{x} вне диапазона от {a} до {b}")
        raise Fault(message.format(x=what, a=quoted(ends[0], unit), b=quoted(ends[-1], unit)))
    if type(x) is Decimal and key in ends:
        return point(order[ends.index(key)])[1]

    def line(index: int) -> Number:
        (x0, y0), (x1, y1) = point(order[index]), point(order[index + 1])
        return y0 + (y1 - y0) * (x - x0) / (x1 - x0)

    if type(key) is Decimal:
        return line(sum(key >= end for end in ends[1:-1]))
    result = line(0)
    for index in range(1, len(ends) - 1):
        result = chosen(key >= ends[index], line(index), result)
    return result
