"""A list of inputs down a sheet: each line has a name, and beside it a value or a value for each row."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from poverka.data.fields import Field
from poverka.data.sheets.cells import Cell, Line
from poverka.data.sheets.gathered import Gathered
from poverka.data.sheets.headings import Role, Target, likeliest, role_of
from poverka.data.sheets.tables import NO_HEADING, Chain, is_marginal
from poverka.data.sheets.values import is_number, is_saved_unit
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
        if role in ("note", "number"):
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
        known = {*roles.values(), *layout.numbered, *layout.ignored}
        values = [cell for column, cell in cells.items() if column in layout.numbered or column == roles.get("value")]
        strays = [c for column, c in cells.items() if column not in known and not is_marginal(c, layout.header)]
        # A value one cell too far to the right lands among the hints.
        beyond = cells.get(max((*layout.numbered, roles.get("value", 0))) + 1)
        if beyond and beyond.column in layout.ignored and is_number(beyond.text):
            strays.insert(0, beyond)
        names = [cells[roles[role]] for role in ("key", "name") if roles.get(role) in cells]
        if not (values or strays) or self.gathered.refuse_split_number(line, layout.header):
            return
        if not names:
            self.gathered.refuse((values + strays)[0], Text("this value has no name", "у этого значения нет названия"))
        elif target := self._named(names, within):
            if unit := cells.get(roles.get("unit", 0)):
                target = replace(target, unit=unit.text)
            if strays and (layout.numbered or not target.open or strays[0].column < roles["value"]):
                self.gathered.refuse(strays[0], NO_HEADING, target.address)
            elif layout.numbered and target.open:
                for cell in values:
                    self._put(target.numbered(target.open[0], layout.numbered[cell.column]), cell)
            else:
                self._spread(target, values + strays)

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
            return replace(targets[0], unit=next(units, ""))
        if targets or not any(vocabulary.is_computed(cell.text) for cell in names):
            self.gathered.refuse_heading(names[0], targets)
        return None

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
        else:
            self.gathered.put(target, cell)

    def finish(self) -> None:
        for values in self._across.values():
            ranks = _ranks(cell.column for _, cell in values)
            for target, cell in values:
                self._put(target.numbered(target.open[0], ranks[cell.column]), cell)
        self._across.clear()


def _takes_a_value(target: Target) -> bool:
    return isinstance(target.entry, Field) or target.entry.is_means


def _ranks(columns: Iterable[int]) -> dict[int, int]:
    return {column: rank for rank, column in enumerate(sorted(set(columns)), 1)}
