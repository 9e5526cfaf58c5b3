"""A blank that repeats the row before is not clear where the lines are not in the order of their numbers."""

from poverka.data.sheets.cells import Cell
from poverka.data.sheets.doubts import Doubts
from poverka.data.sheets.headings import Target
from poverka.text import Text

_NOT_ABOVE = Text(
    "the rows are out of order, so a blank takes the value of the row numbered before it, not of the line above",
    "строки идут не по порядку, поэтому в пустую ячейку перенесено значение строки с предыдущим номером, а не верхней",
)


class CarriedCells:
    def __init__(self, doubts: Doubts) -> None:
        self._doubts, self._is_shuffled = doubts, False
        self._last: dict[str, list[int]] = {}
        self._blanks: list[tuple[Cell, str]] = []

    def note(self, target: Target, line: Cell, *, is_blank: bool) -> None:
        numbers, path = [number or 0 for number in target.numbers], target.step.path
        self._is_shuffled |= numbers < self._last.get(path, numbers)
        self._last[path] = numbers
        self._blanks += [(line, target.address)] * is_blank
        while self._is_shuffled and self._blanks:
            self._doubts.add(_NOT_ABOVE, *self._blanks.pop(0))
