"""A table: a header of inputs, and below it a line for each row of a repeat or item of a list."""

import re
from collections import Counter
from dataclasses import replace

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.row_titles import title_fields
from poverka.data.sheets.carried import CarriedCells
from poverka.data.sheets.cells import Cell, Line
from poverka.data.sheets.gathered import Gathered
from poverka.data.sheets.headings import Chain, Target, likeliest, role_of
from poverka.data.sheets.row_numbers import Ledger, Level, Row, RowNumbers, row_number, title_key
from poverka.data.sheets.strays import NO_HEADING, SHARED, is_marginal, look_beside, take_merged
from poverka.data.sheets.summaries import Summaries, set_apart, summary_word
from poverka.data.sheets.table_headers import columns_of, home_of
from poverka.data.sheets.values import DASHES, is_answer, is_number, is_saved_unit
from poverka.record.outline import RepeatStep
from poverka.text import Text

_NO_NAMES = ("total", "mean", "average", "итого", "всего", "среднее")


class Table:
    def __init__(self, header: Line, within: Chain, gathered: Gathered, ledger: Ledger) -> None:
        self.header, self.gathered, self.ledger = header, gathered, ledger
        self.counters: set[int] = set()
        """The columns that only count the lines."""
        self.columns: dict[int, Target] = {}
        self.unit_columns: dict[int, int] = {}
        self.ignored: set[int] = set()
        self.unknown: dict[int, tuple[Cell, list[Target]]] = {}
        self.titles: dict[int, Target] = {}
        """The columns that say which of the prescribed rows a line is."""
        self.naming: dict[int, Chain] = {}
        """The columns headed by another repeat, for each row of which this table has a row or an item."""
        self.levels: dict[Chain, Level] = {}
        self._carried = CarriedCells(self.gathered.doubts)
        self.items: Counter[tuple[Chain, Row]] = Counter()
        self.lines: list[Line] = []
        self._read_header(header, within)

    def _read_header(self, header: Line, within: Chain) -> None:
        vocabulary = self.gathered.vocabulary
        found = {column: columns_of(cell.text, vocabulary) for column, cell in header.cells.items()}
        within = home_of(list(found.values()), within)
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
                self.columns[column] = self.gathered.seen(targets[0], cell)
        self._number_twins()
        for column, target in self.columns.items():
            self._enrol(column, target)
        for chain, column in numbering.items():
            self.ignored.add(column)
            if chain in self.levels:
                self.levels[chain].number = column
            elif chain[-1].step and chain[-1].step.path in self._pers():
                self.naming[column] = chain
            else:
                self.counters.add(column)
        for column in self.ignored - self.naming.keys() - {level.number for level in self.levels.values()}:
            heading = header.cells[column].text
            named = vocabulary.titles.find(heading) if vocabulary.is_computed(heading) else []
            if own := [each for each in named if each.chain[:-1] in self.levels]:
                self.titles[column] = own[-1]
                self.counters.discard(column)

    def _pers(self) -> set[str]:
        return {*(level.per for level in self.levels.values()), *map(_per, self.columns.values())} - {""}

    def _join_repeats(self) -> None:
        """A column headed by another repeat has the numbers of its rows, or the values that title them."""
        for column, chain in self.naming.items():
            repeat, texts = chain[-1], [line.cells[column].text for line in self.lines if column in line.cells]
            assert isinstance(repeat, Form)
            by = repeat.entries.get(repeat.step.by) if isinstance(repeat.step, RepeatStep) else None
            known = {title for owner, _, title in self.ledger.titled if owner == chain}
            if by and (known >= set(map(title_key, texts)) or not all(map(row_number, texts))):
                self.columns[column] = Target((*chain, by), (None,) * (len(chain) + 1))
                self.ignored.remove(column)
                self._enrol(column, self.columns[column])
            else:
                self.levels[chain] = Level(chain, column)
        paths = {chain[-1].step.path for chain in self.levels if chain[-1].step}
        for target in self.columns.values():
            if _per(target) in paths and (level := self.levels.get(target.chain[:-1])):
                level.has_rows = True
        self.levels = dict(sorted(self.levels.items(), key=lambda item: (len(item[0]), bool(item[1].per))))

    def _number_twins(self) -> None:
        """Columns with one list's heading are its items."""
        counts, seen = Counter(target.address for target in self.columns.values()), Counter[str]()
        for column, target in self.columns.items():
            if counts[target.address] > 1 and target.listed and target.numbers[-1] is None:
                seen[target.address] += 1
                self.columns[column] = target.numbered(-1, seen[target.address])

    def _enrol(self, column: int, target: Target) -> None:
        chains = [target.chain[: link + 1] for link in target.open if isinstance(target.chain[link], Form)]
        levels = [self.levels.setdefault(chain, Level(chain)) for chain in chains]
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
        if self.lines or not units or not all(is_saved_unit(u) and not self.is_text(c) for c, u in units.items()):
            return False
        for column, unit in units.items():
            self.columns[column] = self.gathered.seen(replace(self.columns[column], unit=unit), line.cells[column])
        for column in self.titles.keys() & line.cells.keys():
            self.titles[column] = replace(self.titles[column], unit=line.cells[column].text.strip("[]()"))
        return True

    def follows(self, above: "Table") -> bool:
        """A header of labels may have one of keys right below it. Its units then still hold."""
        upper = {} if above.lines else above.columns
        same = [
            column for column, target in self.columns.items() if column in upper and upper[column].entry is target.entry
        ]
        for column in same:
            self.columns[column] = replace(self.columns[column], unit=self.columns[column].unit or upper[column].unit)
        return bool(same) and not any(column in self.columns for column in above.unknown)

    def close(self) -> None:
        """Read the lines. With none, a header that has strange words may be a misread line of values."""
        if not self.lines and self.unknown:
            self.gathered.refuse_heading(*next(iter(self.unknown.values())))
        self._join_repeats()
        numeric = {
            c for c, target in self.columns.items() if isinstance(target.entry, Field) and target.entry.is_numeric
        }
        numbers = self.counters | {level.number for level in self.levels.values() if level.number}
        summaries = Summaries(numeric, self.columns.keys() - numeric, numbers, self.gathered.doubts)
        hashed = all(line.first.text.startswith("#") for line in self.lines)
        lines = [line for line in summaries.readings(self.lines) if self._is_row(line, hashed=hashed)]
        signature = frozenset(target.address for target in self.columns.values())
        rows = RowNumbers(signature, self.levels, self.ledger, self.gathered)
        self._heed_counter(lines, rows)
        self.gathered.set_apart |= {(line.first.sheet, line.first.row) for line in set_apart(lines, numbers)}
        for line in lines:
            self._take(line, rows)

    def _is_row(self, line: Line, *, hashed: bool) -> bool:
        """A line with a word for its number is no reading, for all one can tell. `#4` may be a remark, or row 4."""
        first, word = line.first, summary_word(line.first.text)
        if self.is_text(first.column):
            is_odd = self.columns[first.column].type == "text" and first.text.rstrip(": ").lower() in _NO_NAMES
        else:
            is_named = first.column in self.counters and not any(map(str.isdigit, first.text))
            is_odd = is_named and not word and not re.fullmatch(r"[IVX]+\.?|\w[.)]?", first.text)
        if is_odd:
            cause = Text(
                "'{text}' does not look like a row of readings; if it is not one, put # before it",
                "«{text}» не похоже на строку измерений; если это не она, поставьте впереди #",
            )
        elif re.match("#[0-9]", first.text) and not hashed:
            cause = Text(
                "'{text}' may start a remark or a row; put a space after # to leave the line out, or take # away",
                "«{text}» может начинать и пометку, и строку; для пометки поставьте после # пробел, иначе уберите #",
            )
            if self.is_text(first.column):
                self.gathered.doubts.add(
                    Text("a line that starts with # is read", "строка с # в начале прочитана"), first
                )
                return True
        else:
            return not self.gathered.refuse_split_number(line, self.header)
        self.gathered.refuse(first, cause.format(text=first.text[:100]))
        return False

    def _heed_counter(self, lines: list[Line], rows: RowNumbers) -> None:
        """A column of numbers that does not simply count the lines says which row each is."""
        level = next(reversed(self.levels.values()), None)
        if len(self.counters) != 1 or (level and level.number):
            return
        (column,) = self.counters
        cells = [line.cells[column] for line in lines if column in line.cells]
        repeat = level.chain[-1] if level else None
        title = next(title_fields(repeat), None) if isinstance(repeat, Form) else None
        if level and title and not any(row_number(cell.text) for cell in cells):
            if all(is_number(cell.text) if title.is_numeric else len(cell.text) > 3 for cell in cells):
                self.titles[column] = Target((*level.chain, title), (None,) * (len(level.chain) + 1))
        elif len(cells) == len(lines):
            per = level.per if level else any(map(_per, self.columns.values()))
            rows.heed(cells, prescribed=bool(title or per))

    def _take(self, line: Line, rows: RowNumbers) -> None:
        self._refuse_strays(line)
        read = {*self.titles, *self.unit_columns.values()}
        look_beside(line, self.header, self.columns, self.ignored - read, self.gathered)
        filled = any(column in self.columns or column in self.titles for column in line.cells)
        if not filled and not any(level.number in line.cells for level in self.levels.values()):
            return
        names = (self.header.cells[column] for column in line.cells if column in self.columns)
        self.gathered.doubts.add_struck(names if line.first.column in self.columns else (line.first, *names))
        fresh, lists = rows.advance(line), set()
        for column, target in self.titles.items():
            if cell := line.cells.get(column):
                self.gathered.hold(self._in_row(target), cell)
        for column, target in self.columns.items():
            target, cell = self._in_row(target), line.at(column)
            if target.open and (key := (target.chain, target.numbers)) not in lists:
                lists.add(key)
                self.items[key] += 1
                if cell and ";" not in cell.text:
                    following = max(self.items[key], self.gathered.last(target) + 1)
                    target = target.numbered(-1, rows.item(line, _per(target)) or following)
            if column in line.merged and cell:
                is_innermost = len(target.chain) > max(map(len, self.levels), default=0) and any(target.numbers)
                alone = not any(is_number(each.text) for at, each in line.cells.items() if at in self.columns)
                if is_innermost and (target.listed or not self._spans()):
                    take_merged(cell, target, self.gathered, alone=alone)
            elif column in line.merged and line.merged[column].column in self.columns:
                self.gathered.doubts.add(SHARED, line.merged[column], target.address)
            target = self.gathered.with_unit(target, line.at(self.unit_columns.get(column)))
            if cell:
                self.gathered.put(target, cell, again=fresh)
            if isinstance(target.entry, Field) and target.entry.step.carry:
                self._carried.note(target, line.first, is_blank=not cell)

    def _spans(self) -> bool:
        return any(level.has_lists for level in self.levels.values())

    def _in_row(self, target: Target) -> Target:
        for link in target.open:
            if level := self.levels.get(target.chain[: link + 1]):
                target = target.numbered(link, level.row[-1] or 1)
        return target

    def _refuse_strays(self, line: Line) -> None:
        """Once for each column."""
        for column, cell in line.cells.items():
            if column in self.unknown:
                self.gathered.refuse_heading(*self.unknown.pop(column))
            elif column not in self.columns and column not in self.ignored and not self._is_margin(cell, line):
                self.gathered.refuse(cell, NO_HEADING)
            else:
                continue
            self.ignored.add(column)

    def _is_margin(self, cell: Cell, line: Line) -> bool:
        """Unless it answers the input in the empty cell on its left."""
        left = None if cell.column - 1 in line.cells else self.columns.get(cell.column - 1)
        has_strayed = left and isinstance(left.entry, Field) and is_answer(cell.text, left.entry)
        return is_marginal(cell, self.header) and not has_strayed


def _per(target: Target) -> str:
    return target.entry.step.per if isinstance(target.entry, Field) else ""
