"""A table: a header of inputs, and below it a line for each row of a repeat or item of a list."""

import re
from collections import Counter
from dataclasses import dataclass, field, replace

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.sheets.cells import Cell, Line
from poverka.data.sheets.gathered import Gathered
from poverka.data.sheets.headings import Target, Vocabulary, likeliest, role_of
from poverka.data.sheets.values import DASHES, is_number, is_saved_unit, is_unit, is_yes_no
from poverka.record.outline import RepeatStep
from poverka.support.spelling import folded
from poverka.text import Text

NO_HEADING = Text("this value has no heading above it", "над этим значением нет заголовка")
_SUMMARY = re.compile(
    r"(?:total|sum|mean|average|avg|min|max|minimum|maximum|range|sd|stdev|standard deviation|"
    r"итого?|всего|сумма|средн\w+|ср|мин|макс|минимум|максимум|размах|ско)\b[^0-9]*",
    re.IGNORECASE,
)

Chain = tuple[Field | Form, ...]
Row = tuple[int | None, ...]
"""The numbers of a row and of those around it, link by link."""


def _columns_of(text: str, vocabulary: Vocabulary) -> list[Target]:
    """A group is no column, and a repeat is the column of its rows' numbers."""
    found = vocabulary.find(text)
    return [
        t for t in found if isinstance(t.entry, Field) or t.entry.is_means or (t.entry.repeated and not t.numbers[-1])
    ]


def is_header(line: Line, vocabulary: Vocabulary) -> bool:
    """Most of its cells name inputs, and none is a number."""
    texts = [cell.text for cell in line.cells.values()]
    if len(texts) < 2 or any(cell.kind != "text" for cell in line.cells.values()) or any(map(is_number, texts)):
        return False
    named = [found for text in texts if (found := _columns_of(text, vocabulary))]
    many = any(target.open for found in named for target in found)
    helpers = sum(role_of(text) in ("number", "note", "unit") or vocabulary.is_computed(text) for text in texts)
    if len(named) == 1:
        return many and helpers >= len(texts) - 1 and not any(map(is_unit, texts[1:]))
    inputs = sum(isinstance(found[0].entry, Field) for found in named)
    if named[1:] and _is_label_and_key(named[0], named[1]) and texts[0] != texts[1]:
        return False
    return len(named) > 1 and (many or inputs > 1) and 2 * (len(named) + helpers) >= len(texts)


def _is_label_and_key(one: list[Target], other: list[Target]) -> bool:
    return bool({target.address for target in one} & {target.address for target in other}) and not (
        one[1:] and other[1:]
    )


def is_marginal(cell: Cell, header: Line) -> bool:
    """Words to the right of a list or a table are somebody's note."""
    return cell.column > max(header.cells) and not is_number(cell.text) and not is_yes_no(cell.text)


@dataclass(slots=True)
class _Level:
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


@dataclass(slots=True)
class Ledger:
    """What the tables of one file know of each other."""

    counts: dict[tuple[frozenset[str], Chain, Row], int] = field(default_factory=dict)
    """The last row so far. A table goes on from another with the same columns, and otherwise starts at row 1."""
    titled: dict[tuple[Chain, Row, str], list[tuple[frozenset[str], int]]] = field(default_factory=dict)
    """The rows by the values that title them, each with the columns of its table."""


class Table:
    def __init__(self, header: Line, within: Chain, gathered: Gathered, ledger: Ledger) -> None:
        self.header, self.gathered, self.ledger = header, gathered, ledger
        self.counters: set[int] = set()
        """The columns that only count the lines."""
        self.columns: dict[int, Target] = {}
        self.unit_columns: dict[int, int] = {}
        self.ignored: set[int] = set()
        self.unknown: dict[int, tuple[Cell, list[Target]]] = {}
        self.levels: dict[Chain, _Level] = {}
        self.items: Counter[tuple[Chain, Row]] = Counter()
        self.has_lines = False
        self._read_header(header, within)
        self.signature = frozenset(target.address for target in self.columns.values())

    def _read_header(self, header: Line, within: Chain) -> None:
        vocabulary = self.gathered.vocabulary
        found = {column: _columns_of(cell.text, vocabulary) for column, cell in header.cells.items()}
        within = _home(list(found.values()), within)
        numbering: dict[Chain, int] = {}
        for column, cell in header.cells.items():
            targets, role = likeliest(found[column], within, cell.text), role_of(cell.text)
            foreign = not targets or (bool(within) and targets[0].chain[0] is not within[0])
            if role == "unit" and foreign and self.columns:
                self.unit_columns[max(self.columns)] = column
                self.ignored.add(column)
            elif (role in ("number", "note") and foreign) or (not targets and vocabulary.is_computed(cell.text)):
                self.ignored.add(column)
                self.counters |= {column} if role == "number" else set()
            elif len(targets) != 1:
                self.unknown[column] = cell, targets
            elif isinstance(targets[0].entry, Form) and targets[0].entry.repeated:
                numbering[targets[0].chain] = column
            else:
                self.columns[column] = targets[0]
        self._number_twins()
        for column, target in self.columns.items():
            self._enrol(column, target)
        for chain, column in numbering.items():
            self.ignored.add(column)
            if chain in self.levels:
                self.levels[chain].number = column
        self.levels = dict(sorted(self.levels.items(), key=lambda item: len(item[0])))

    def _number_twins(self) -> None:
        """Columns with one list's heading are its items."""
        counts, seen = Counter(target.address for target in self.columns.values()), Counter[str]()
        for column, target in self.columns.items():
            if counts[target.address] > 1 and target.listed and target.numbers[-1] is None:
                seen[target.address] += 1
                self.columns[column] = target.numbered(-1, seen[target.address])

    def _enrol(self, column: int, target: Target) -> None:
        chains = [target.chain[: link + 1] for link in target.open if isinstance(target.chain[link], Form)]
        levels = [self.levels.setdefault(chain, _Level(chain)) for chain in chains]
        for level in levels[:-1]:
            level.has_rows = True
        if levels and target.listed and target.numbers[-1] is None:
            levels[-1].has_lists = True
        elif levels:
            levels[-1].own.append(column)
            repeat = levels[-1].chain[-1].step
            if isinstance(repeat, RepeatStep) and target.step.path == f"{repeat.path}.{repeat.by}":
                levels[-1].by = column

    def is_text(self, column: int) -> bool:
        return column in self.columns and self.columns[column].type in ("text", "choice")

    def take_units(self, line: Line) -> bool:
        """A line of units may stand right below the header."""
        cells = {column: cell.text.strip("[]()") for column, cell in line.cells.items() if column in self.columns}
        units = {column: text for column, text in cells.items() if text not in DASHES}
        if self.has_lines or not units or not all(is_saved_unit(u) and not self.is_text(c) for c, u in units.items()):
            return False
        for column, unit in units.items():
            self.columns[column] = replace(self.columns[column], unit=unit)
        return True

    def follows(self, above: "Table") -> bool:
        """A header of labels may have one of keys right below it. Its units then still hold."""
        upper = {} if above.has_lines else above.columns
        same = [
            column for column, target in self.columns.items() if column in upper and upper[column].entry is target.entry
        ]
        for column in same:
            self.columns[column] = replace(self.columns[column], unit=self.columns[column].unit or upper[column].unit)
        return bool(same) and not any(column in self.columns for column in above.unknown)

    def close(self) -> None:
        """With no line below it, a header that has strange words may be a misread line of values."""
        if not self.has_lines and self.unknown:
            self.gathered.refuse_heading(*next(iter(self.unknown.values())))

    def take(self, line: Line) -> None:
        self.has_lines = True
        if self._is_summary(line) or self.gathered.refuse_split_number(line, self.header):
            return
        self._refuse_strays(line)
        filled = any(column in self.columns for column in line.cells)
        if not filled and not any(level.number in line.cells for level in self.levels.values()):
            return
        fresh = [self._advance(level, line) for level in self.levels.values()]
        lists = set()
        for column, target in self.columns.items():
            for link in target.open:
                if level := self.levels.get(target.chain[: link + 1]):
                    target = target.numbered(link, level.row[-1] or 1)
            cell = line.cells.get(column) or line.merged.get(column)
            if target.open and (key := (target.chain, target.numbers)) not in lists:
                lists.add(key)
                self.items[key] += 1
                if cell and ";" not in cell.text:
                    target = target.numbered(-1, max(self.items[key], self.gathered.last(target) + 1))
            if cell:
                unit = line.cells.get(self.unit_columns.get(column, 0))
                self.gathered.put(replace(target, unit=unit.text) if unit else target, cell, again=all(fresh[-1:]))

    def _is_summary(self, line: Line) -> bool:
        """A line of means or totals is no reading. Nor, for all one can tell, is any other with a word for a number."""
        first = line.first
        is_word = _SUMMARY.fullmatch(first.text) is not None
        if self.is_text(first.column):
            if is_word and first.text.rstrip(": ").lower() in ("total", "mean", "average", "итого", "всего", "среднее"):
                return self.columns[first.column].type == "text" and self._refuse_summary(first)
            return False
        if not is_word and first.column in self.counters and not any(map(str.isdigit, first.text)):
            return not re.fullmatch(r"[IVX]+\.?|\w[.)]?", first.text) and self._refuse_summary(first)
        return is_word

    def _refuse_summary(self, cell: Cell) -> bool:
        cause = Text(
            "'{text}' does not look like a row of readings; if it is not one, put # before it",
            "«{text}» не похоже на строку измерений; если это не она, поставьте впереди #",
        )
        self.gathered.refuse(cell, cause.format(text=cell.text[:100]))
        return True

    def _refuse_strays(self, line: Line) -> None:
        """Once for each column."""
        for column, cell in line.cells.items():
            if column in self.unknown:
                self.gathered.refuse_heading(*self.unknown.pop(column))
            elif column not in self.columns and column not in self.ignored and not is_marginal(cell, self.header):
                self.gathered.refuse(cell, NO_HEADING)
            else:
                continue
            self.ignored.add(column)

    def _advance(self, level: _Level, line: Line) -> bool:
        """Find the row that this line is in. False if it repeats a row's number where each line should be a row."""
        outer = next(
            (self.levels[c].row for n in range(len(level.chain) - 1, 0, -1) if (c := level.chain[:n]) in self.levels),
            (),
        )
        key = (self.signature, level.chain, outer)
        last, inside = self.ledger.counts.get(key, 0), bool(level.row) and level.row[:-1] == outer
        own = tuple(line.cells[column].text if column in line.cells else "" for column in level.own)
        number = self._written_number(level, line)
        spans = level.has_rows or level.has_lists
        if number is None and inside and spans and self._goes_on(level, own):
            number = level.row[-1]
        number = number or self._titled_number(level, line, outer) or last + 1
        repeated = inside and not spans and number == level.row[-1]
        level.row, level.above = (*outer, number), own
        self.ledger.counts[key] = max(last, number)
        if level.by in line.cells:
            rows = self.ledger.titled.setdefault((level.chain, outer, folded(line.cells[level.by].text)), [])
            if (self.signature, number) not in rows[-1:]:
                rows.append((self.signature, number))
        return not repeated

    def _goes_on(self, level: _Level, own: tuple[str, ...]) -> bool:
        """A row takes several lines if its own cells are left empty below or, around inner rows, are repeated."""
        if not level.own:
            return level.has_rows or level.number is not None
        return not any(own) or (level.has_rows and level.number is None and own == level.above)

    def _written_number(self, level: _Level, line: Line) -> int | None:
        cell = line.cells.get(level.number or 0)
        if cell is None:
            return None
        if number := re.fullmatch(r"(?:\D{0,40}[ №#])?0*([1-9][0-9]{0,8})(?:[.,]0*)?", cell.text):
            return int(number[1])
        self.gathered.refuse(
            cell, Text(f"'{cell.text}' is not the number of a row", f"«{cell.text}» — не номер строки")
        )
        return None

    def _titled_number(self, level: _Level, line: Line, outer: Row) -> int | None:
        """The row to which another table has given this line's title."""
        cell = line.cells.get(level.by or 0)
        rows = self.ledger.titled.get((level.chain, outer, folded(cell.text)), [])[:10] if cell else []
        numbers = {number for signature, number in rows if signature != self.signature}
        return numbers.pop() if len(numbers) == 1 else None


def _home(found: list[list[Target]], within: Chain) -> Chain:
    """The repeat or group that accounts for most of the headings."""
    homes = dict.fromkeys([(), within, *(target.chain[:-1] for targets in found for target in targets)])

    def merit(home: Chain) -> tuple[int, int, bool, bool, int]:
        owners = [
            {t.chain if isinstance(t.entry, Form) and t.entry.repeated else t.chain[:-1] for t in ts} for ts in found
        ]
        reached = sum(any(owner == home[: len(owner)] for owner in each) for each in owners)
        inside = sum(home in each for each in owners)
        in_rows = any(isinstance(link, Form) and link.repeated for link in home)
        return reached, inside, home == within and bool(home), in_rows, -len(home)

    return max(homes, key=merit)
