"""Telling a sheet's titles, lists and tables apart, line by line."""

import re
from dataclasses import replace

from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.sheets.cells import Cell, Line, Sheet, trimmed
from poverka.data.sheets.gathered import Gathered
from poverka.data.sheets.headings import Chain, likeliest, role_of, vocabulary_of
from poverka.data.sheets.lists import Layout, Lists, layout_of
from poverka.data.sheets.review import review
from poverka.data.sheets.row_numbers import Ledger
from poverka.data.sheets.table_headers import is_header
from poverka.data.sheets.tables import Table
from poverka.data.sheets.titles import NAME_AND_VALUE, TITLE, UNREAD, is_unread_answer, unit_in
from poverka.data.sheets.values import ERRORS, is_number, is_yes_no
from poverka.errors import Problem
from poverka.text import Text
from poverka.units import Unit


def read_sheets(sheets: list[Sheet], form: Form) -> Gathered:
    gathered, ledger, understood = Gathered(vocabulary_of(form)), Ledger(), False
    for sheet in sheets:
        known = len(gathered.problems)
        reader = _SheetReader(sheet, gathered, ledger)
        reader.read()
        understood |= reader.begun
        if sheet.name and not reader.begun and gathered.problems[known:]:
            cause = Text(
                "; nothing on this sheet is an input: to leave it out, start its name with #",
                "; на этом листе нет входов: чтобы пропустить его, начните его имя с #",
            )
            first = gathered.problems[known]
            gathered.problems[known:] = [replace(first, cause=first.cause + cause)]
    if not understood and not gathered.problems:
        cause = Text(
            "no cell names an input of this methodology; 'poverka template' writes a form for it",
            "ни одна ячейка не называет вход этой методики; бланк для неё создаёт «poverka template»",
        )
        gathered.problems.append(Problem("", cause))
    review(gathered, commas_part_cells=any(line.commas for sheet in sheets for line in sheet.lines))
    return gathered


class _SheetReader:
    def __init__(self, sheet: Sheet, gathered: Gathered, ledger: Ledger) -> None:
        self.gathered, self.ledger, self.vocabulary = gathered, ledger, gathered.vocabulary
        self.lines = [line for line in sheet.lines if not self._is_comment(line) and not gathered.confirm(line)]
        self.lists = Lists(gathered)
        self.block: Table | Layout | None = None
        self.begun = False
        """Something on the sheet has been recognised, so its title is over."""
        self.within = self.outermost = self._section(sheet.name)
        self.unanswered = False
        """The line above has only the name of an input."""
        self.announced: tuple[Cell, Unit] | None = None
        """A title that ends in a unit, until the list or table below it begins."""
        gathered.announced = None

    def _is_comment(self, line: Line) -> bool:
        """A `#` before a number is a serial number or a name, if more cells follow."""
        text = line.first.text
        return (
            text.startswith("#")
            and text != "#"
            and not ERRORS.fullmatch(text)
            and not (text[1].isdigit() and len(line.cells) > 1)
        )

    def _section(self, title: str) -> Chain:
        """The repeat or group that a title names."""
        found = likeliest([each for each in self.vocabulary.find(title) if isinstance(each.entry, Form)], (), title)
        return found[0].chain if len(found) == 1 else ()

    def read(self) -> None:
        for line, following in zip(self.lines, [*self.lines[1:], None], strict=False):
            above = self.block
            if self._opens_block(line, following):
                self.begun = True
                if isinstance(above, Table) and not (isinstance(self.block, Table) and self.block.follows(above)):
                    above.close()
                self.gathered.announced, self.announced = self.announced or self.gathered.announced, None
            elif isinstance(self.block, Table) and not self._ends_table(self.block, line, following):
                if not self.block.take_units(line):
                    self.block.lines.append(line)
            elif isinstance(self.block, Layout) and self._is_listed(self.block, line):
                self.lists.take_headed(line, self.block, self.within)
            else:
                self._loose(line)
                continue
            self.unanswered = False
        self.lists.finish()
        if isinstance(self.block, Table):
            self.block.close()

    def _is_listed(self, layout: Layout, line: Line) -> bool:
        """A lone cell is a title, unless there is a value in its line."""
        return len(line.cells) > 1 or any(map(line.at, (*layout.numbered, layout.roles.get("value"))))

    def _opens_block(self, line: Line, following: Line | None) -> bool:
        if self._is_entry(line) or self._is_pair(line, following):
            return False
        layout = layout_of(line)
        table = is_header(line, self.vocabulary) or self._heads_column(line, following)
        # `name` and `value` may be inputs themselves.
        if layout and not (table and "key" not in layout.roles and self._all_in_rows(line, layout)):
            self.lists.finish()
            self.block, self.within = layout, self._section(layout.title) or self.outermost
        elif table:
            self.block = Table(line, self.within, self.gathered, self.ledger)
            self.within = self.outermost
        return bool(layout or table)

    def _all_in_rows(self, line: Line, layout: Layout) -> bool:
        columns = [column for role, column in layout.roles.items() if role != "unit"]
        return all(any(each.open for each in self.vocabulary.find(line.cells[column].text)) for column in columns)

    def _is_entry(self, line: Line) -> bool:
        """A line of the list or table in hand, whatever its values look like."""
        if isinstance(self.block, Table):
            texts = [cell.text for cell in line.cells.values()]
            names_columns = any(role_of(text) in ("key", "name") for text in texts)
            return is_number(texts[0]) or (any(map(is_number, texts)) and not names_columns)
        if not isinstance(self.block, Layout):
            return False
        names = [line.cells.get(self.block.roles.get(role, 0)) for role in ("key", "name")]
        key, label = ({each.entry for each in self.vocabulary.find(cell.text)} if cell else set() for cell in names)
        # A label that was reworded leaves it to the key.
        is_whole_key = names[0] and any(names[0].text.partition("[")[0] == each.step.path for each in key if each.step)
        return bool(key & label or (is_whole_key and names[1] and not self.vocabulary.is_heading(names[1].text)))

    def _is_pair(self, line: Line, following: Line | None) -> bool:
        """In `Verifier;A` the value may be spelt like an input; but no values follow, as they would a header."""
        if len(line.cells) != 2 or role_of(line.first.text) or layout_of(line):
            return False
        names = likeliest(self.vocabulary.find(line.first.text), self.within, line.first.text)
        is_words = len(names) == 1 and not names[0].open and names[0].type in ("text", "choice")
        return is_words and (following is None or self.vocabulary.is_heading(following.first.text))

    def _heads_column(self, line: Line, following: Line | None) -> bool:
        """A table of one column: a list, or the only input of a repeat."""
        below = following.cells.get(line.first.column) if following and len(line.cells) == 1 else None
        targets = self.vocabulary.find(line.first.text) if below else []
        many = any(isinstance(each.entry, Field) and each.open for each in targets)
        return bool(below and many and not self.vocabulary.is_heading(below.text))

    def _ends_table(self, table: Table, line: Line, following: Line | None) -> bool:
        """A title, or a named value such as the verifier's, may follow a table."""
        first = line.first
        if first.kind != "text" or is_number(first.text) or not re.search(r"[^\W\d_]{3}|^[^\W\d]", first.text):
            return False
        named = self.vocabulary.find(first.text)
        pair = NAME_AND_VALUE.fullmatch(first.text) if len(line.cells) == 1 else None
        if table.is_text(first.column):
            header_next = following and (is_header(following, self.vocabulary) or layout_of(following))
            is_title = len(line.cells) == 1 and len(table.columns) > 1 and bool(header_next)
            single = any(not each.open and each.entry is not table.columns[first.column].entry for each in named)
            return is_title or (single and len(line.cells) == 2 and len(table.columns) > 2)
        if any(isinstance(each.entry, Field) for each in named) or (pair and self.vocabulary.find(pair[1])):
            return True
        if len(line.cells) > 1 or (first.column in table.ignored and re.search(r"\d$", first.text)):
            return False
        is_phrase = len(first.text.split()) > 1 and (len(table.columns) > 1 or pair or TITLE.match(first.text))
        return bool(named or is_phrase) or first.column in table.ignored

    def _loose(self, line: Line) -> None:
        """A title, or a name with its values and no header. A table goes on below a title."""
        name, *values = line.cells.values()
        if len(values) > 1 and name.text.rstrip(".").isdigit() and self.vocabulary.find(values[0].text):
            name, *values = values
        pair = NAME_AND_VALUE.fullmatch(name.text)
        if not values and pair and not self.vocabulary.find(name.text) and self._is_meant(pair[1], pair[2]):
            name, values = replace(name, text=trimmed(pair[1])), [replace(name, text=trimmed(pair[2]) or "-")]
        follows_name, self.unanswered = self.unanswered, False
        if not values and (is_number(name.text) or (is_yes_no(name.text) and name.text[0].isalpha())) and self.begun:
            self.gathered.refuse(name, Text("this value has no name", "у этого значения нет названия"))
        elif not values:
            named = any(isinstance(each.entry, Field) for each in self.vocabulary.find(name.text))
            self.begun |= named
            self.unanswered = named and self._asks_for_words(name.text)
            if not self.vocabulary.find(name.text):
                self._title([name], follows_name=follows_name)
            self.within = self.within if named else self._section(name.text) or self.outermost
        elif self.vocabulary.find(name.text):
            self.begun = True
            self.lists.take_bare(name, values, self.within)
        elif self.begun or any(is_number(cell.text) for cell in line.cells.values()) or self.vocabulary.hint(name.text):
            self.lists.take_bare(name, values, self.within)
        else:
            self._title([name, *values], follows_name=False)

    def _asks_for_words(self, name: str) -> bool:
        """In a list with a header, or among other names, an input may simply be left blank."""
        is_words = any(each.type in ("text", "choice", "date") for each in self.vocabulary.find(name))
        return is_words and not isinstance(self.block, Layout)

    def _title(self, cells: list[Cell], *, follows_name: bool) -> None:
        is_value = follows_name and len(cells[0].text.split()) <= 3 and not self.vocabulary.is_computed(cells[0].text)
        if is_value or is_number(cells[0].text) or is_unread_answer(cells, self.vocabulary):
            for cell in cells:
                self.gathered.doubts.add(UNREAD, cell)
        elif unit := unit_in(cells[0].text):
            self.announced = cells[0], unit
            if not isinstance(self.block, Table):
                self.gathered.announced = self.announced

    def _is_meant(self, name: str, value: str) -> bool:
        """`Serial number: 0131` in one cell is an answer, and so is a near miss with a number; the rest are titles."""
        if any(isinstance(each.entry, Field) for each in self.vocabulary.find(name)):
            return True
        return is_number(trimmed(value)) and bool(self.vocabulary.hint(name))
