"""A list of inputs down a sheet: each line has a name, and beside it a value or a value for each row."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from poverka.data.fields import Field
from poverka.data.sheets.cells import Cell, Line
from poverka.data.sheets.gathered import Gathered, is_same
from poverka.data.sheets.headings import Chain, Role, Target, likeliest, role_of
from poverka.data.sheets.strays import NO_HEADING, SHARED, is_marginal, take_merged
from poverka.data.sheets.summaries import summary_word
from poverka.data.sheets.values import is_answer, is_number, is_saved_unit
from poverka.text import Text

_NUMBERED = re.compile(r"(?:\D{0,40}[ №#])?([1-9][0-9]{0,5})")


@dataclass(slots=True)
class Layout:
    """What the header of a list says of its columns."""

    header: Line
    roles: dict[Role, int] = field(default_factory=dict)
    numbered: dict[int, int] = field(default_factory=dict)
    """For each column of values, the number of its row or item."""
    ignored: set[int] = field(default_factory=set)
    title: str = ""


def layout_of(line: Line) -> Layout | None:
    """None unless the line is such a header. The column of names may have any heading, such as a section's title."""
    layout, others = Layout(line), []
    for column, cell in line.cells.items():
        role = role_of(cell.text)
        if role in ("note", "number") or (layout.roles and summary_word(cell.text) in ("mean", "total")):
            layout.ignored.add(column)
        elif role and role not in layout.roles:
            layout.roles[role] = column
        else:
            others.append(cell)
    if not layout.roles:
        return None
    if "value" not in layout.roles:
        numbers = {cell.column: int(match[1]) for cell in others if (match := _NUMBERED.fullmatch(cell.text))}
        # A title may end in a number too; the run of columns from 1 is what counts.
        start = max((column for column, number in numbers.items() if number == 1), default=0)
        layout.numbered = {column: number for column, number in numbers.items() if column >= start > 0}
        if sorted(layout.numbered.values()) != sorted(set(layout.numbered.values())) or not layout.numbered:
            return None
        if len(layout.numbered) == 1 and "key" not in layout.roles:
            return None
        others = [cell for cell in others if cell.column not in layout.numbered]
    if others and "name" not in layout.roles and (len(layout.roles) > 1 or "key" in layout.roles):
        title = others.pop(0)
        layout.roles["name"], layout.title = title.column, title.text
    named = "name" in layout.roles or "key" in layout.roles
    return layout if named and len(others) < len(layout.roles) else None


class Lists:
    """Reads the named lines of one sheet."""

    def __init__(self, gathered: Gathered) -> None:
        self.gathered = gathered
        self._across: dict[str, list[tuple[Target, Cell]]] = {}
        """Values with no header, by their repeat: a row's number is its column's rank among all of theirs."""

    def take_headed(self, line: Line, layout: Layout, within: Chain) -> None:
        cells, roles = line.cells, layout.roles
        columns = [*layout.numbered] or [roles["value"]]
        known = {*roles.values(), *layout.numbered, *layout.ignored}
        values = [cells[column] for column in columns if column in cells]
        strays = [c for column, c in cells.items() if column not in known and not is_marginal(c, layout.header)]
        names = [cells[roles[role]] for role in ("key", "name") if roles.get(role) in cells]
        if self.gathered.refuse_split_number(line, layout.header):
            return
        if not (values or strays):
            self._look_beside(line, layout, names, within)
        elif not names:
            self.gathered.refuse((values + strays)[0], Text("this value has no name", "у этого значения нет названия"))
        elif target := self._named(names, within):
            target = self.gathered.with_unit(target, line.at(roles.get("unit")))
            # A value one cell too far to the right lands among the hints.
            beyond = cells.get(max(columns) + 1)
            heading = layout.header.cells.get(max(columns) + 1)
            is_aside = (
                heading and heading.column in (*layout.ignored, roles.get("name")) and not summary_word(heading.text)
            )
            if beyond and is_aside and _has_strayed(beyond, target, values):
                strays.insert(0, beyond)
            if strays and (layout.numbered or not target.open or strays[0].column < roles["value"]):
                self.gathered.refuse(strays[0], NO_HEADING, target.address)
            elif layout.numbered and target.open:
                for column, number in layout.numbered.items():
                    item = target.numbered(target.open[0], number)
                    if cell := cells.get(column) or take_merged(line.merged.get(column), item, self.gathered):
                        self._put(item, cell)
            else:
                self._spread(target, values + strays)

    def _look_beside(self, line: Line, layout: Layout, names: list[Cell], within: Chain) -> None:
        """The value's own cell is empty, so the input would take its default or be missed."""
        found = (likeliest(self.gathered.vocabulary.find(name.text), within, name.text) for name in names)
        target = next((targets[0] for targets in found if targets), None)
        if target is None:
            return
        self.gathered.with_unit(target, line.cells.get(layout.roles.get("unit", 0)))
        for column, cell in line.cells.items():
            is_other = column not in (layout.roles.get("unit"), layout.roles.get("name")) and cell is not line.first
            is_remark = column in layout.header.cells and layout.header.cells[column].text.startswith("#")
            if is_other and not is_remark and _has_strayed(cell, target, []):
                self.gathered.refuse(cell, NO_HEADING, target.address)
            elif is_other and not is_remark and _is_like_text(cell, target, self.gathered):
                cause = Text("a text beside an empty cell is not read", "текст рядом с пустой ячейкой не прочитан")
                self.gathered.doubts.add(cause, cell, target.address)
        for column in (*layout.numbered, layout.roles.get("value", 0)):
            if (merged := line.merged.get(column)) and merged.column == column:
                self.gathered.doubts.add(SHARED, merged, target.address)

    def take_bare(self, name: Cell, cells: list[Cell], within: Chain) -> None:
        """With no header: the name, then the values, with a unit before or after them."""
        cells = cells[: next((at for at, cell in enumerate(cells) if cell.text.startswith("# ")), None)]
        if not cells or not (target := self._named([name], within)):
            return
        if any(
            key.entry is target.entry and key.step.path == cells[0].text
            for key in self.gathered.vocabulary.find(cells[0].text)
        ):
            cells.pop(0)
        if cells and isinstance(target.entry, Field) and target.entry.is_numeric:
            for end in (0, -1):
                if is_saved_unit(cells[end].text):
                    target = replace(target, unit=cells.pop(end).text)
                    break
        self._spread(target, cells)

    def _named(self, names: list[Cell], within: Chain) -> Target | None:
        """The key decides; a label beside it may still give the unit."""
        vocabulary = self.gathered.vocabulary
        found = [[t for t in vocabulary.find(cell.text) if _takes_a_value(t)] for cell in names]
        agreed = [key for key in found[0] if any(key.entry is label.entry for label in found[-1])]
        if found[0] and found[-1] and not agreed:
            cause = Text("this key is not that of '{label}'", "этот ключ не относится к «{label}»")
            self.gathered.refuse(names[0], cause.format(label=names[-1].text), found[0][0].address)
            return None
        # A lab's own symbol in the place of a key leaves it to the label.
        targets = likeliest(agreed or found[0] or found[-1], within, names[0].text)
        if len(targets) == 1:
            units = (t.unit for t in (*targets, *found[-1]) if t.unit and t.entry is targets[0].entry)
            self.gathered.doubts.add_struck(names)
            if not any(found[at] and not name.flaws for at, name in zip((0, -1), (names[0], names[-1]), strict=True)):
                self.gathered.doubts.add_flaws(names[0], targets[0].address)
            return replace(targets[0], unit=next(units, ""))
        if targets or not any(vocabulary.is_computed(cell.text) for cell in names):
            self.gathered.refuse_heading(names[0], targets)
            return None
        titles = likeliest(
            [t for cell in names[::-1] for t in vocabulary.titles.find(cell.text)], within, names[0].text
        )
        return titles[0] if len({title.entry for title in titles}) == 1 else None

    def _spread(self, target: Target, cells: list[Cell]) -> None:
        if target.open and not isinstance(target.chain[target.open[0]], Field):
            repeat = Target(target.chain[: target.open[0] + 1], target.numbers[: target.open[0] + 1])
            self._across.setdefault(repeat.address, []).extend((target, cell) for cell in cells)
        else:
            for cell in cells:
                self._put(target, cell)

    def _put(self, target: Target, cell: Cell) -> None:
        if any(not isinstance(target.chain[link], Field) for link in target.open):
            example = target.numbered(target.open[0], 1).address
            cause = Text(f"say which row this is in, as in {example}", f"укажите номер строки, например {example}")
            self.gathered.refuse(cell, cause, target.address)
        elif target.is_title:
            self.gathered.hold(target, cell)
        else:
            self.gathered.put(target, cell)

    def finish(self) -> None:
        for values in self._across.values():
            ranks = _ranks(cell.column for _, cell in values)
            for target, cell in values:
                self._put(target.numbered(target.open[0], ranks[cell.column]), cell)
        self._across.clear()


def _has_strayed(cell: Cell, target: Target, values: list[Cell]) -> bool:
    """The hint for a choice of one option is that option."""
    entry = target.entry
    if not isinstance(entry, Field) or len(entry.step.options) == 1:
        return False
    if not entry.is_numeric and any(is_same(entry, cell.text, each.text) for each in values):
        return False
    return is_answer(cell.text, entry) or (is_number(cell.text) and (not values or entry.is_numeric))


def _is_like_text(cell: Cell, target: Target, gathered: Gathered) -> bool:
    """A serial number, or a standard's key. A form's own hints for these are lists, or words with no digit."""
    is_text = (target.type == "text" and target.step.path != "verifier") or not isinstance(target.entry, Field)
    is_code = re.fullmatch(r"[^|:;]*[0-9][^|:;]*", cell.text) and len(cell.text.split()) <= 3
    return bool(is_text and is_code and not gathered.vocabulary.find(cell.text))


def _takes_a_value(target: Target) -> bool:
    return isinstance(target.entry, Field) or target.entry.is_means


def _ranks(columns: Iterable[int]) -> dict[int, int]:
    return {column: rank for rank, column in enumerate(sorted(set(columns)), 1)}
