"""The columns of a `show` with their values in a run: what heads each, whose rows it has, and its cells."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import takewhile

from poverka.maths.decimals import places_for
from poverka.record.decision import OVERLOAD
from poverka.record.model import Check
from poverka.record.numbers import exact, is_number, unit_symbol
from poverka.record.outline import NUMERIC, InputStep, LetStep, RepeatStep, ShowColumn, Step, ValuedStep
from poverka.record.reading import path_of, row_numbers
from poverka.reports.document import Line, Span, Styled
from poverka.reports.formulas.notation import Math, printed
from poverka.reports.formulas.symbols import begins_with_letter, labelled, stated_symbol
from poverka.reports.presenter import CARRIED, Presenter
from poverka.support.frozen import Frozen
from poverka.text import Text

ASPECTS = {
    "value": Text("Value", "Значение"),
    "limit": Text("Limit", "Норма"),
    "margin": Text("Margin", "Запас"),
    "verdict": Text("Outcome", "Вывод"),
}
_PARTS = {
    "U": Text("Expanded uncertainty", "Расширенная неопределённость"),
    "u": Text("Standard uncertainty", "Стандартная неопределённость"),
    "k": Text("Coverage factor", "Коэффициент охвата"),
    "dof": Text("Degrees of freedom", "Число степеней свободы"),
}
_MOST_SPREAD = 12
_MOST_PADDED = 6


class Cell(Frozen):
    words: str
    unit: str = ""
    numeric: bool = False
    alarming: bool = False
    carried: bool = False

    def line(self, *, unit: bool) -> Line:
        words = f"{self.words} {self.unit}" if unit and self.unit else self.words
        words = (printed(words) if self.numeric else words) + CARRIED * self.carried
        return [Styled(words, "alarm") if self.alarming else words]


class Column(Frozen):
    source: ShowColumn
    label: str
    symbol: Math | None
    level: str
    """The path of the repeat whose rows it has; empty for single values."""
    cells: dict[str, Cell]
    """By the address of the row."""
    over: tuple[str, ...] = ()
    """The headings that span it, from the top."""
    under: str = ""
    """Which item of a list, or whose list, it is."""

    @cached_property
    def unit(self) -> str:
        """Empty also if its rows differ in their units, which then stand in the cells."""
        units = {cell.unit for cell in self.cells.values() if cell.numeric or cell.unit}
        return units.pop() if len(units) == 1 else ""

    def heading(self, *, label: bool = True, unit: bool = True) -> list[Span]:
        words: list[Span] = (
            [*labelled(self.label * label, self.symbol)] if self.symbol else [*filter(None, [self.label])]
        )
        return [*words, ", " * bool(words) + printed(self.unit)] if unit and self.unit else words


def columns_of(presenter: Presenter, sources: Sequence[ShowColumn], within: Sequence[str] = ("",)) -> list[Column]:
    """Those that have a value in the rows `within`."""
    leaves = list(_leaves(presenter, sources, ()))
    levels = {level_of(presenter, source.path) for source, _ in leaves}
    columns: list[Column] = []
    for source, over in leaves:
        made = _of_check(presenter, source) if source.aspect else _of_value(presenter, source, levels)
        for column in made:
            cells = _within(column.cells, within)
            columns += [replace(column, cells=cells, over=over)] if cells else []
    return _told_apart(presenter, columns)


def _within(cells: dict[str, Cell], rows: Sequence[str]) -> dict[str, Cell]:
    """The cells that are in these rows, around them, or in another repeat."""
    if not cells or not rows:
        return {}
    pairs = zip(path_of(next(iter(cells))).split("."), path_of(rows[0]).split("."), strict=False)
    depth = len(list(takewhile(lambda pair: pair[0] == pair[1], pairs)))
    kept = {tuple(row.split(".")[:depth]) for row in rows}
    return {row: cell for row, cell in cells.items() if tuple(row.split(".")[:depth]) in kept}


def _told_apart(presenter: Presenter, columns: list[Column]) -> list[Column]:
    """Where one value is shown from several groups, as found and as left, each group's label spans its own."""
    groups = [presenter.groups(column.source.path) for column in columns]
    alike: dict[object, set[str]] = {}
    for column, group in zip(columns, groups, strict=True):
        alike.setdefault((column.level, column.over, column.label, column.symbol), set()).add(group)
    doubled = {group for each in alike.values() if len(each - {""}) > 1 for group in each if group}
    return [replace(c, over=(g, *c.over)) if g in doubled else c for c, g in zip(columns, groups, strict=True)]


def _meet(row: str, other: str) -> bool:
    """Not so two different rows of one repeat."""
    pairs = zip(row.split("."), other.split("."), strict=False)
    return not any(a != b and path_of(a) == path_of(b) for a, b in pairs)


def _leaves(
    presenter: Presenter, sources: Sequence[ShowColumn], over: tuple[str, ...]
) -> Iterator[tuple[ShowColumn, tuple[str, ...]]]:
    for source in sources:
        if source.path:
            yield source, over
        elif source.label:
            yield from _leaves(presenter, source.columns, (*over, source.label(presenter.language)))


def level_of(presenter: Presenter, path: str) -> str:
    """The innermost repeat around a value or a check."""
    while path := path.rpartition(".")[0]:
        if isinstance(presenter.reading.by_path.get(path), RepeatStep):
            break
    return path


def _line_of(row: str) -> str:
    """A row without the groups inside it."""
    return row[: row.rfind("]") + 1]


def rows_of(presenter: Presenter, path: str) -> list[str]:
    """The addresses of all the rows of a repeat or a group."""
    reading = presenter.reading
    if not path:
        return [""]
    outer = rows_of(presenter, path.rpartition(".")[0])
    return [inner for row in outer for inner in reading.rows(reading.by_path[path], row)]


def title_column(presenter: Presenter, repeat: Step) -> Column:
    """What tells the rows of a repeat apart: its `by`, or their numbers."""
    reading, rows = presenter.reading, rows_of(presenter, repeat.path)
    key = reading.row_key(repeat.path)
    is_lone = key and isinstance(repeat, RepeatStep) and not repeat.titles[1:]
    keyed = {row: _cell(presenter, key.path, row, None) for row in rows} if key and is_lone else {}
    cells = {row: keyed.get(row) or Cell(reading.row_name(row)) for row in rows}
    is_bare = isinstance(key, ValuedStep) and key.type == "number" and key.label
    label = reading.title(key if key and (is_bare or not repeat.label) else repeat)
    return Column(ShowColumn(repeat.path), label, None, repeat.path, cells)


def _of_check(presenter: Presenter, source: ShowColumn) -> list[Column]:
    owner, _, name = source.path.rpartition(".")
    reading, cells = presenter.reading, dict[str, Cell]()
    checks = [check for check in presenter.record.checks if check.id == name and path_of(check.row) == owner]
    for check in checks:
        if (cell := check_cell(presenter, check, source.aspect)).words:
            cells[_line_of(check.row)] = cell
    if not checks:
        return []
    label = reading.check_title(checks[0]) if source.aspect == "value" else ASPECTS[source.aspect](presenter.language)
    if source.aspect == "limit" and any(check.guard and not check.statement for check in checks):
        label = presenter.say("Acceptance limit", "Приёмочная граница")
    column = Column(source, label, None, level_of(presenter, source.path), cells)
    return [_as_asked(presenter, column)]


def check_cell(presenter: Presenter, check: Check, aspect: str) -> Cell:
    if aspect == "verdict":
        return Cell(presenter.outcome(check), alarming=not check.passed)
    words, unit = presenter.reading.check_words(check), unit_symbol(check.unit, presenter.language)
    text = {"value": words.value, "limit": words.limit, "margin": words.margin}[aspect]
    bare = re.sub(f" {re.escape(unit)}(?=;|$)", "", text) if unit else text
    return Cell(bare, unit, is_number(check.value), aspect == "value" and check.passed is False)


def _as_asked(presenter: Presenter, column: Column) -> Column:
    source, language = column.source, presenter.language
    if source.label:
        column = replace(column, label=source.label(language), symbol=None)
    return replace(column, symbol=stated_symbol(source.symbol(language))) if source.symbol else column


def _of_value(presenter: Presenter, source: ShowColumn, levels: set[str]) -> list[Column]:
    reading, language = presenter.reading, presenter.language
    owner, _, part = source.path.rpartition(".")
    step = reading.by_path.get(source.path) or reading.by_path[owner]
    if isinstance(step, RepeatStep):
        return [_as_asked(presenter, replace(title_column(presenter, step), source=source))]
    rows = rows_of(presenter, step.path.rpartition(".")[0])
    rows = [row for row in rows if reading.value(source.path, row) is not None or reading.is_overload(step, row)]
    if not rows:
        return []
    step = reading.maker(step.path, rows[0]) or step
    label, symbol = presenter.symbols.label(step.name, step.path), presenter.symbols.own(step.name, step.path)
    if step.label and not (isinstance(step, ValuedStep) and (step.symbol or _is_lettered(step))):
        symbol = None
    repeat = reading.by_path.get(owner)
    is_key = isinstance(repeat, RepeatStep) and repeat.titles == (step.name,) and repeat.label
    label = step.label(language) if step.label else label or ("" if symbol else reading.title(step))
    label = reading.title(repeat) if repeat and is_key and not step.label else label
    if step.path != source.path and part != "value":
        label = _PARTS[part](language) if step.kind == "budget" and part in _PARTS else label
        symbol = presenter.symbols(part)
    column = _as_asked(presenter, Column(source, label, symbol, level_of(presenter, step.path), {}))
    if all(isinstance(reading.value(source.path, row), list) for row in rows):
        return _of_lists(presenter, column, step, rows)
    cells = _padded({_line_of(row): cell for row in rows if (cell := _cell(presenter, source.path, row, source))}, step)
    repeat = reading.by_path.get(column.level)
    if isinstance(repeat, RepeatStep) and repeat.per in levels:
        lists: dict[str, dict[int, Cell]] = {}
        for row, cell in cells.items():
            lists.setdefault(_line_of(row.rpartition(".")[0]), {})[row_numbers(row)[-1] - 1] = cell
        if spread := _beside_rows(presenter, column, repeat.per, lists):
            return spread
    return [replace(column, cells=cells)]


def _is_lettered(step: ValuedStep) -> bool:
    """A number whose name begins with one letter, as `V_20` does, and so reads as a symbol."""
    return (step.type in NUMERIC or step.kind == "budget") and begins_with_letter(step.name)


def _of_lists(presenter: Presenter, column: Column, step: Step, rows: list[str]) -> list[Column]:
    """A list goes beside the rows that it has an item for; any other has a column for each item, if they are few."""
    path, lists = column.source.path, dict[str, dict[int, Cell]]()
    for row in rows:
        items = (_cell(presenter, path, row, column.source, n) for n in range(len(presenter.reading.value(path, row))))
        lists[_line_of(row)] = {number: cell for number, cell in enumerate(items) if cell}
    per = step.per if isinstance(step, InputStep) and step.per else presenter.itemised_by(step, path)
    if per and (spread := _beside_rows(presenter, column, per, lists)):
        return spread
    count = max(len(presenter.reading.value(path, row)) for row in rows)
    if column.level and 1 < count <= _MOST_SPREAD:
        return [
            replace(column, under=str(n + 1), cells={row: items[n] for row, items in lists.items() if n in items})
            for n in range(count)
        ]
    cells = {row: list(items.values()) for row, items in lists.items() if items}
    joined = {row: replace(each[0], words="; ".join(cell.words for cell in each)) for row, each in cells.items()}
    return [replace(column, cells=joined)]


def _beside_rows(presenter: Presenter, column: Column, per: str, lists: dict[str, dict[int, Cell]]) -> list[Column]:
    """As columns of the repeat `per`: one for each list."""
    rows, columns = rows_of(presenter, per), dict[str, dict[str, Cell]]()
    for holder, items in lists.items():
        own = [row for row in rows if _meet(row, holder)]
        if max(items, default=0) >= len(own):
            return []
        is_around = own[0].startswith(holder + ".") or len(lists) == 1
        name = "" if is_around else presenter.reading.row_title(holder, short=True)
        while name in columns and not is_around:
            name = f"{name} ({row_numbers(holder)[-1]})"
        columns.setdefault(name, {}).update({own[number]: cell for number, cell in items.items()})
    return [replace(column, level=per, under=name, cells=cells) for name, cells in columns.items()]


def _cell(presenter: Presenter, path: str, row: str, source: ShowColumn | None, item: int | None = None) -> Cell | None:
    reading = presenter.reading
    step = reading.maker(path, row) or _rounding_of_part(presenter, path, row)
    if reading.value(path, row) is None:
        return Cell(OVERLOAD(presenter.language), alarming=True) if reading.is_overload(step, row) else None
    value, text, unit = reading.with_own_unit(path, row, item)
    if value is None:
        return None
    if source and (source.places is not None or source.digits):
        step = LetStep(0, "let", path=path, places=source.places, digits=source.digits)
    numeric = is_number(value) or (isinstance(value, list) and all(map(is_number, value)))
    if check := presenter.failed_by_a_hair.get((path, row)):
        return check_cell(presenter, check, "value")
    is_carried = f"{row}.{path.rpartition('.')[2]}" in presenter.carried
    return Cell(reading.words(value, text, step), unit_symbol(unit, presenter.language), numeric, carried=is_carried)


def _rounding_of_part(presenter: Presenter, path: str, row: str) -> Step | None:
    """An uncertainty has two digits, and its value ends at the same place."""
    owner, _, part = path.rpartition(".")
    expanded = presenter.reading.value(f"{owner}.U", row)
    if part in ("U", "u"):
        return LetStep(0, "let", path=path, digits=2)
    if part == "value" and is_number(expanded) and expanded:
        return LetStep(0, "let", path=path, places=places_for(exact(expanded), 2))
    is_whole = is_number(value := presenter.reading.value(path, row)) and value % 1 == 0
    return LetStep(0, "let", path=path, places=2 * (not is_whole)) if part in ("k", "dof") else None


def _padded(cells: dict[str, Cell], step: Step) -> dict[str, Cell]:
    """Exact results, such as differences of readings, end at one place: 0.10 stands beside 0.25."""
    numbers = [re.fullmatch(r"-?\d+(?:([.,])(\d+))?", cell.words) for cell in cells.values()]
    found = [number for number in numbers if number and number[1]]
    is_free = isinstance(step, LetStep) and step.places is step.digits is None and step.type != "number"
    if not is_free or not found or None in numbers or len({cell.unit for cell in cells.values()}) > 1:
        return cells
    point, places = found[0][1], max(len(number[2]) for number in found)
    if places > _MOST_PADDED or any(len(number[0].lstrip("-0.,")) > _MOST_PADDED for number in found):
        return cells
    parts = {row: cell.words.partition(point) for row, cell in cells.items()}
    return {row: replace(cells[row], words=p[0] + point + p[2].ljust(places, "0")) for row, p in parts.items()}
