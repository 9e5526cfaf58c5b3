"""Telling a table's readings from its lines of means, totals and extremes."""

import re
import statistics
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from decimal import Decimal

from poverka.data.quantities import Unreadable, read_quantity
from poverka.data.sheets.cells import Cell, Line
from poverka.data.sheets.doubts import Doubts
from poverka.text import Text

_WORDS = re.compile(
    r"(?:(?P<deviation>sd|stdev|standard deviation|ско|средне\w* ?квадратическ\w+)|"
    r"(?P<total>total|sum|итого?|всего|сумма)|(?P<mean>mean|average|avg|средн\w+|ср)|(?P<range>range|размах)|"
    r"(?P<min>min|minimum|мин|минимум)|(?P<max>max|maximum|макс|максимум))\b(?:[^0-9]|(?<=из |по |of )[0-9]+)*",
    re.IGNORECASE,
)
STATISTICS: dict[str, Callable[[list[Decimal]], Decimal]] = {
    "mean": lambda values: sum(values, Decimal(0)) / len(values),
    "total": lambda values: sum(values, Decimal(0)),
    "min": min,
    "max": max,
    "range": lambda values: max(values) - min(values),
    "deviation": lambda values: statistics.stdev(values) if values[1:] else Decimal(0),
}
_LONGEST_GROUP, _MOST_WHOLE = 30, 20
_LEFT_OUT = Text(
    "a line is left out for its name, though its values do not follow from the readings",
    "строка пропущена из-за названия, хотя её значения не следуют из измерений",
)
_TAKEN = Text(
    "a line with this name is taken as a reading, since it is not the extreme of the others",
    "строка с таким названием принята за измерение, так как она не равна крайним значениям остальных",
)


def summary_word(text: str) -> str | None:
    """A key of STATISTICS."""
    match = _WORDS.fullmatch(text)
    return match.lastgroup if match else None


def numbers_of(texts: Iterable[str]) -> list[Decimal]:
    """None at all, unless each is a number and no two have different units."""
    try:
        quantities = [read_quantity(text) for text in texts]
    except Unreadable:
        return []
    return [number for number, _ in quantities] if len({unit for _, unit in quantities} - {""}) < 2 else []


def last_digit(number: Decimal) -> Decimal:
    """A spreadsheet's own result is good to a dozen digits."""
    return Decimal(1).scaleb(max(int(number.as_tuple().exponent), number.adjusted() - 11))


def agrees(written: Decimal, computed: Decimal, slack: Decimal) -> bool:
    return abs(written - computed) <= slack


def set_apart(lines: Sequence[Line], numbers: Collection[int]) -> Iterator[Line]:
    """Those with no plain number among numbered ones, and a last one that alone has a gap above it."""
    numbered = [any(cell.text.rstrip(".").isdigit() for at in numbers if (cell := line.at(at))) for line in lines]
    yield from (line for line, has_number in zip(lines, numbered, strict=True) if numbered[0] and not has_number)
    rows = [line.first.row for line in lines]
    if len(rows) > 2 and not numbered[-1] and rows[-2] - rows[0] == len(rows) - 2 and rows[-1] - rows[-2] > 1:
        yield lines[-1]


class Summaries:
    def __init__(
        self, numeric: Collection[int], texts: Collection[int], numbers: Collection[int], doubts: Doubts
    ) -> None:
        """The columns of numeric inputs, of all other inputs, and of the rows' numbers."""
        self.numeric, self.texts, self.numbers, self.doubts = numeric, texts, numbers, doubts

    def readings(self, lines: Sequence[Line]) -> Iterator[Line]:
        labels = {at: label for at, line in enumerate(lines) if (label := self._label(line))}
        plain = [line for at, line in enumerate(lines) if at not in labels]
        whole = [plain] if len(labels) <= _MOST_WHOLE else []
        extremes = [at for at, (_, word) in labels.items() if word in ("min", "max")]
        # Loads from Min to Max, with the others between them.
        are_points = extremes[:1] == [0] and extremes[-1] >= len(extremes)
        above: list[Line] = []
        for at, line in enumerate(lines):
            if at not in labels:
                above = [] if at - 1 in labels else above
                above.append(line)
                yield line
                continue
            cell, word = labels[at]
            groups = [above, *(above[-size:] for size in range(2, min(len(above), _LONGEST_GROUP))), *whole]
            follows = any(self._follows(line, word, group) for group in groups)
            if at in extremes and (are_points or not follows):
                if not are_points and not self._lies_beyond(line, word, groups[-1]):
                    self.doubts.add(_TAKEN, cell)
                yield line
            elif not follows and cell is not line.first:
                yield line
            elif not follows:
                for each in (cell, *self._values(line)):
                    self.doubts.add(_LEFT_OUT, each)

    def _label(self, line: Line) -> tuple[Cell, str] | None:
        """It starts the line; or, in a line with no number, it may stand among the notes."""
        if line.first.column not in self.texts and (word := summary_word(line.first.text)):
            return line.first, word
        if not any(column in line.cells for column in self.numbers):
            for column, cell in line.cells.items():
                is_note = column not in self.numeric and column not in self.texts
                if is_note and (word := summary_word(cell.text)) and word in ("mean", "total"):
                    return cell, word
        return None

    def _values(self, line: Line) -> list[Cell]:
        return [cell for column, cell in line.cells.items() if column in self.numeric and numbers_of([cell.text])]

    def _column(self, cell: Cell, group: Sequence[Line]) -> list[Decimal]:
        """The cell's number, after those of the group in its column."""
        cells = (each for line in group if (each := line.at(cell.column)) and any(map(str.isdigit, each.text)))
        return numbers_of(each.text for each in (*cells, cell))

    def _follows(self, line: Line, word: str, group: Sequence[Line]) -> bool:
        columns = (self._column(cell, group) for cell in self._values(line))
        return all(
            len(column) > 1
            and agrees(column[-1], STATISTICS[word](column[:-1]), last_digit(column[-1]) * (word not in ("min", "max")))
            for column in columns
        )

    def _lies_beyond(self, line: Line, word: str, group: Sequence[Line]) -> bool:
        columns = filter(None, (self._column(cell, group) for cell in self._values(line)))
        return any(last not in others and last == STATISTICS[word]([*others, last]) for *others, last in columns)
