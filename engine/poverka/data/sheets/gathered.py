"""The answers and the faults that are gathered from a file's sheets."""

import re
from dataclasses import dataclass, replace
from typing import Any

from poverka.data.answers import CONFIRMED, Placed
from poverka.data.fields import Field
from poverka.data.form import Form
from poverka.data.quantities import Unreadable, read_quantity
from poverka.data.row_titles import Title
from poverka.data.sheets.cells import Cell, Line, trimmed, unguarded
from poverka.data.sheets.doubts import Doubts
from poverka.data.sheets.headings import Target, Vocabulary
from poverka.data.sheets.values import DASHES, answer_in, is_answer, is_number, is_saved_unit, is_unit
from poverka.errors import DataError, Problem
from poverka.record.outline import RepeatStep
from poverka.support import limits
from poverka.text import Text
from poverka.units import Unit, parse_unit

_MOST_PROBLEMS, _MOST_HINTS = 1000, 30
_CONFIRMATION = re.compile(
    r"(?:confirmed|подтверждено)[. ] ?(\w*[0-9]\w*|d[a-f]{8})(?: ?[=:](.*))?", re.IGNORECASE | re.DOTALL
)


@dataclass(frozen=True, slots=True)
class Taken:
    """An answer, as a data file would have it, and the cell that it came from."""

    field: Field
    address: str
    text: str
    cell: Cell


class _Numbered(dict[int, Any]):
    """Rows or items by their numbers, which may have gaps."""

    last = 0


class Gathered:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.problems: list[Problem] = []
        self.doubts = Doubts()
        self.taken: list[Taken] = []
        self.titles: list[Title] = []
        self.set_apart: set[tuple[str, int]] = set()
        """The sheet and the row of each line of a table that stands apart from its readings."""
        self.announced: tuple[Cell, Unit] | None = None
        """A title above the lines in hand that ends in a unit."""
        self._tree: dict[str, Any] = {}
        self._rows = 0

    def refuse(self, cell: Cell, cause: Text, address: str = "") -> None:
        self.problems.append(Problem(address, cause, cell.place))
        if len(self.problems) >= _MOST_PROBLEMS:
            stop = Text("the rest of the file is not read", "дальше файл не прочитан")
            raise DataError([*self.problems, Problem("", stop)])

    def refuse_heading(self, cell: Cell, candidates: list[Target]) -> None:
        words = " ".join(cell.text[:100].split())
        if candidates:
            cause = Text(f"'{words}' is ambiguous; write one of: ", f"«{words}» неоднозначно; напишите одно из: ")
            self.refuse(cell, cause + ", ".join(target.address for target in candidates))
            return
        hint = (len(self.problems) < _MOST_HINTS and self.vocabulary.hint(words)) or Text(
            "if it is only a remark, put # before it", "если это лишь пометка, поставьте перед ней #"
        )
        self.refuse(cell, Text(f"no input is called '{words}'; ", f"нет входа с названием «{words}»; ") + hint)

    def refuse_split_number(self, line: Line, header: Line) -> bool:
        """Where commas part the cells, `120,5` without quotes makes two cells, and one more than the header has."""
        for column, cell in line.cells.items() if line.commas > header.commas else ():
            after = line.cells.get(column + 1)
            if after and after.text[0].isdigit() and re.fullmatch(r"[-+−]?[0-9 ]+", cell.text):
                cause = Text(
                    "this row has more cells than its header; between commas, a decimal comma needs quotes",
                    "в строке больше ячеек, чем в шапке; если их разделяют запятые, число с запятой берите в кавычки",
                )
                self.refuse(cell, cause)
                return True
        return False

    def confirm(self, line: Line) -> bool:
        """Take a line such as `confirmed.d3f2a9c1b;reason`, which may stand anywhere. False for any other."""
        first, *others = line.cells.values()
        match = _CONFIRMATION.fullmatch(first.text)
        if match is None or self.vocabulary.find(first.text):
            return False
        if any(cell.flaws for cell in line.cells.values()):
            self.refuse(first, Text("a confirmation must be in plain sight", "подтверждение должно быть на виду"))
        reason = ", ".join(filter(None, (trimmed(match[2] or ""), *(unguarded(cell.text) for cell in others))))
        self._tree.setdefault(CONFIRMED[-1], {})[match[1]] = Placed(re.sub('^"(.*)"$', r"\1", reason), first.place)
        return True

    def with_unit(self, target: Target, cell: Cell | None) -> Target:
        """`cell` is in a column of units. A value that has strayed into it is refused."""
        if cell is None or cell.text in (*DASHES, "1"):
            return target
        entry, is_kind = target.entry, cell.text.lower() in ("text", "текст")
        is_meant = is_answer(cell.text, entry) if isinstance(entry, Field) and target.type != "text" else not is_kind
        if not is_saved_unit(cell.text) and (is_meant or is_number(cell.text)):
            cause = Text("'{text}' stands in the column of units", "«{text}» стоит в столбце единиц")
            self.refuse(cell, cause.format(text=cell.text[:100]), target.address)
            return target
        return self.seen(replace(target, unit=cell.text), cell)

    def seen(self, target: Target, cell: Cell) -> Target:
        """The cell gives the target's unit, which matters if it is not the input's own."""
        own = target.entry.unit.difference if isinstance(target.entry, Field) else None
        if cell.flaws and is_unit(target.unit) and parse_unit(target.unit).difference != own:
            self.doubts.add_flaws(cell, "")
        return target

    def hold(self, target: Target, cell: Cell) -> None:
        """Keep what the sheet says of a row that the methodology prescribes."""
        row, field = Target(target.chain[:-1], target.numbers[:-1]), target.entry
        assert isinstance(field, Field)
        try:
            text = answer_in(cell, field, target.unit)
        except Unreadable as error:
            self.refuse(cell, error.message, target.address)
            return
        if text is not None and text not in DASHES:
            is_name = isinstance(row.step, RepeatStep) and row.step.by == field.step.name
            self.titles.append(Title(field, row.address, text, cell.place, is_name))

    def put(self, target: Target, cell: Cell, *, again: bool = False) -> None:
        """Only a list may still lack its number: the cell then adds its items, parted by semicolons.

        With `again`, the cell may repeat what is there already.
        """
        entry, rows = target.entry, target.chain[0].step
        # A form repeats an instrument's serial number beside its readings.
        again |= bool(rows and rows.kind == "repeat" and rows.instruments and target.step.path == f"{rows.path}.serial")
        if isinstance(entry, Field) and target.open:
            parts = filter(None, map(trimmed, cell.text.split(";")))
            for part in parts:
                self.put(target.numbered(-1, self.last(target) + 1), replace(cell, text=part))
            return
        try:
            text = answer_in(cell, entry, target.unit) if isinstance(entry, Field) else unguarded(cell.text)
        except Unreadable as error:
            self.refuse(cell, error.message, target.address)
            text = None
        slot = self._slot(target, cell)
        if text is None and slot:
            return
        there = slot[0].get(slot[1]) if slot else None
        if slot and there is None:
            slot[0][slot[1]] = Placed(text, cell.place)
            self._note(target, text or "", cell)
        elif not isinstance(there, Placed):
            cause = Text("it is given both as a whole and part by part", "задано и целиком, и по частям")
            self.refuse(cell, cause, target.address)
        elif not again or not is_same(entry, str(there.value), text or ""):
            cause = Text("it is given already ({place})", "значение уже задано ({place})")
            self.refuse(cell, cause.format(place=there.place), target.address)

    def _note(self, target: Target, text: str, cell: Cell) -> None:
        entry, address = target.entry, target.address
        self.doubts.add_flaws(cell, address)
        if not isinstance(entry, Field):
            return
        self.taken.append(Taken(entry, address, text, cell))
        if self.announced and entry.is_numeric and is_number(text) and not read_quantity(text)[1]:
            title, unit = self.announced
            differs = entry.step.like or unit.difference != entry.unit.difference
            if unit.dimension == entry.unit.dimension and differs and entry.unit.pint:
                own = Text("the unit of their row", "единице своей строки") if entry.step.like else entry.unit.symbol
                cause = Text(
                    "bare numbers are taken in {unit}, though a title names another unit; put it in the heading",
                    "числа без единицы приняты в {unit}, хотя в заглавии названа другая; укажите её в шапке столбца",
                )
                self.doubts.add(cause.format(unit=own), title, address)

    def last(self, target: Target) -> int:
        """The highest number so far in the target's list."""
        node: Any = self._tree
        for key in _keys(target):
            node = node.get(key) if isinstance(node, dict) else None
        return node.last if isinstance(node, _Numbered) else 0

    def _slot(self, target: Target, cell: Cell) -> tuple[dict[Any, Any], str | int] | None:
        node: Any = self._tree
        keys = _keys(target)
        for at, key in enumerate(keys):
            if not isinstance(node, dict):
                return None
            if isinstance(node, _Numbered) and isinstance(key, int) and key > node.last:
                self._rows += key - node.last
                node.last = key
                if self._rows > limits.ROWS.most:
                    raise DataError([Problem(target.address, limits.ROWS.refusal, cell.place)])
            if at + 1 < len(keys):
                node = node.get(key) or node.setdefault(key, _Numbered() if isinstance(keys[at + 1], int) else {})
        return node, keys[-1]

    def tree(self) -> dict[str, Any]:
        tree: dict[str, Any] = _listed(self._tree)
        return tree


def is_same(entry: Field | Form, one: str, other: str) -> bool:
    try:
        return one == other or (isinstance(entry, Field) and bool(entry.read(one) == entry.read(other)))
    except Unreadable:
        return False


def _keys(target: Target) -> list[str | int]:
    keys: list[str | int] = []
    for link, number in zip(target.chain, target.numbers, strict=True):
        assert link.step
        keys.append(link.step.name)
        if number:
            keys.append(number if isinstance(link, Form) or link.step.listed else str(number))
    return keys


def _listed(node: Any) -> Any:
    if isinstance(node, _Numbered):
        return [_listed(node.get(number)) for number in range(1, node.last + 1)]
    return {key: _listed(inner) for key, inner in node.items()} if isinstance(node, dict) else node
