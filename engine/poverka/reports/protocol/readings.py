"""Readings and results in tables that fit the page."""

from collections.abc import Sequence
from dataclasses import replace

from poverka.record.outline import ShownStep, Step, ValuedStep
from poverka.record.reading import path_of, row_numbers
from poverka.reports.document import TABLE_ROOM, Block, Line, Paragraph, Span, Styled, Table, column_width
from poverka.reports.formulas.notation import printed
from poverka.reports.formulas.symbols import uncapitalised
from poverka.reports.presenter import CARRIED, Presenter
from poverka.support.frozen import Frozen

_FEW_ROWS = 5
_LABELLED_COLUMNS = 7


class _Column(Frozen):
    step: ShownStep
    cells: list[str]
    numeric: bool
    of: str = ""
    """The row whose list it is, if its cells are that list's items."""


def value_tables(presenter: Presenter, steps: Sequence[ShownStep]) -> list[Block]:
    """The values of these steps, level by level: outside any rows, in rows, in rows of rows."""
    levels: dict[str, dict[str, list[ShownStep]]] = {}
    for step in steps:
        levels.setdefault(step.path.rpartition(".")[0], {}).setdefault(step.path, []).append(step)
    return [block for level in levels.values() for block in _level(presenter, list(level.values()))]


def _level(presenter: Presenter, values: list[list[ShownStep]]) -> list[Block]:
    """Each of `values` is the steps that define one name, in different branches."""
    reading = presenter.reading
    makers = [{row: step for step in steps for row in _rows_read(presenter, step)} for steps in values]
    rows = sorted({row for made in makers for row in made}, key=row_numbers)
    columns: list[_Column] = []
    lists: dict[str, list[_Column]] = {}
    for steps, made in zip(values, makers, strict=True):
        step = next((each for each in steps if each.label), steps[0])
        numeric = all(presenter.is_numeric(step, row) for row in made)
        if step.listed and (repeat := presenter.itemised_by(step, step.path)):
            lists.setdefault(repeat, []).extend(
                _Column(step, _items(presenter, maker, row), numeric, row) for row, maker in made.items()
            )
        else:
            cells = [_cell(presenter, made[row], row) if row in made else "—" for row in rows]
            columns.append(_Column(step, cells, numeric))
    blocks = _rows_tables(presenter, rows, columns) if columns else []
    for repeat, itemised in lists.items():
        items = reading.rows(reading.by_path[repeat])
        blocks += _across(presenter, *row_titles(presenter, items), itemised, len(rows) > 1)
    return blocks


def _rows_read(presenter: Presenter, step: Step) -> list[str]:
    """Those in which it has a value, or is an overload."""
    reading = presenter.reading
    return [r for r in reading.rows_at(step) if reading.value(step.path, r) is not None or reading.is_overload(step, r)]


def _cell(presenter: Presenter, step: Step, row: str) -> str:
    return presenter.value(step, row, unit=False) + CARRIED * (f"{row}.{step.name}" in presenter.carried)


def _items(presenter: Presenter, step: Step, row: str) -> list[str]:
    values, texts = (presenter.reading.value(step.path, row, text=text) for text in (False, True))
    words = (presenter.reading.words(value, texts and texts[index], step) for index, value in enumerate(values))
    return list(map(printed, words) if presenter.is_numeric(step, row) else words)


def row_titles(presenter: Presenter, rows: Sequence[str]) -> tuple[list[Line], list[list[str]]]:
    """The headings of the columns that name rows, one for each repeat around them; and each row's names."""
    reading, parts = presenter.reading, rows[0].split(".")
    depths = [depth for depth, part in enumerate(parts, 1) if "[" in part]
    headings: list[Line] = []
    for depth in depths:
        repeat = reading.by_path[path_of(".".join(parts[:depth]))]
        by = reading.row_key(repeat.path)
        label = by.label if isinstance(by, ValuedStep) and by.type == "number" else None
        headings.append([label(presenter.language) if label else reading.title(repeat)])
    return headings, [[reading.row_name(".".join(row.split(".")[:depth])) for depth in depths] for row in rows]


def _rows_tables(presenter: Presenter, rows: list[str], columns: list[_Column]) -> list[Block]:
    reading = presenter.reading
    level = reading.by_path.get(path_of(rows[0]))
    key = reading.row_key(path_of(rows[0]))
    others = [column for column in columns if not key or column.step.name != key.name]
    if not others and rows[0].count("[") == 1:
        return [_single(presenter, [replace(columns[0], cells=["; ".join(columns[0].cells)])], rows)]
    columns = others or columns
    if len(rows) == 1:
        caption = [Paragraph([Styled(reading.row_title(rows[0]), "emphasis")], "caption")] if rows[0] else []
        return [*caption, _single(presenter, columns, rows)]
    blocks: list[Block] = []
    if level and level.kind != "repeat":
        blocks.append(Paragraph([Styled(reading.title(level), "emphasis")], "caption"))
    same = [column for column in columns if len(set(column.cells)) == 1 and column.step.kind != "let"]
    if len(rows) > _FEW_ROWS and len(columns) > _LABELLED_COLUMNS and 0 < len(same) < len(columns):
        words = presenter.say("The same in every row of the next table", "Одинаково во всех строках следующей таблицы")
        blocks += [Paragraph([Styled(words, "emphasis")], "caption"), _single(presenter, same, rows)]
        columns = [column for column in columns if column not in same]
    headings, names = row_titles(presenter, rows)
    if len(rows) <= _FEW_ROWS and len(columns) > len(rows) + 1:
        head = [[presenter.say("Quantity", "Величина")], *([reading.row_title(row)] for row in rows)]
        lines: list[list[Line]] = [[presenter.name(c.step, unit=True), *([cell] for cell in c.cells)] for c in columns]
        if sum(map(column_width, zip(head, *lines, strict=True))) <= TABLE_ROOM - 6:
            return [*blocks, Table(head, lines, "l" + "c" * len(rows))]
    return blocks + _across(presenter, headings, names, columns, False)


def _single(presenter: Presenter, columns: list[_Column], rows: list[str]) -> Table:
    """A line for each column, which has one value in these rows. It says so if nobody entered that value."""
    defaults = {entry.address for entry in presenter.record.inputs if entry.source == "default"}
    lines: list[list[Line]] = []
    for column in columns:
        unentered = all(f"{row}.{column.step.name}".lstrip(".") in defaults for row in rows)
        mark = Styled(presenter.say(" (by default)", " (по умолчанию)") * unentered, "quiet")
        lines.append([[*presenter.name(column.step, unit=True), mark], [column.cells[0]]])
    return Table([], lines, "lc")


def _across(
    presenter: Presenter, headings: list[Line], names: list[list[str]], columns: list[_Column], of_rows: bool
) -> list[Block]:
    """A line for each row, in as many tables as the width needs. Many columns are headed by symbols alone."""

    def heading(column: _Column, label: bool) -> Line:
        name = presenter.name(column.step, unit=True, label=label or not column.numeric)
        return [*name, "\n" + presenter.reading.row_title(column.of)] if of_rows else name

    def widths(label: bool) -> list[float]:
        return [column_width([heading(c, label), *([cell] for cell in c.cells)]) for c in columns]

    titles = [column_width([words, *([row[index]] for row in names)]) for index, words in enumerate(headings)]
    room = TABLE_ROOM - sum(titles)
    labelled = len(columns) <= _LABELLED_COLUMNS and sum(widths(True)) <= room
    blocks: list[Block] = []
    for part in _parts(columns, widths(labelled), room):
        lines = [
            [*([name] for name in _unrepeated(names, index)), *([column.cells[index]] for column in part)]
            for index in range(len(names))
        ]
        align = "c" * len(headings) + "".join("c" if max(map(len, c.cells)) < 24 else "l" for c in part)
        blocks.append(Table([*headings, *(heading(column, labelled) for column in part)], lines, align))
        blocks += [] if labelled else _legend(presenter, [column.step for column in part if column.numeric])
    return blocks


def _unrepeated(names: list[list[str]], index: int) -> list[str]:
    """An outer row is named only on its first line."""
    before, own = names[index - 1] if index else [], names[index]
    return [name * (own[: depth + 1] != before[: depth + 1] or depth == len(own) - 1) for depth, name in enumerate(own)]


def _parts(columns: list[_Column], widths: list[float], room: float) -> list[list[_Column]]:
    """The fewest tables that hold the columns, about equally wide."""
    fair = sum(widths) / -(-sum(widths) // max(room, 1))
    parts: list[list[_Column]] = [[]]
    filled = 0.0
    for column, width in zip(columns, widths, strict=True):
        if parts[-1] and (filled + width > room or filled >= fair):
            parts.append([])
            filled = 0
        parts[-1].append(column)
        filled += width
    return parts


def _legend(presenter: Presenter, steps: list[ShownStep]) -> list[Block]:
    spans: list[Span] = []
    for step in {step.path: step for step in steps if step.label}.values():
        title = uncapitalised(step.title(presenter.language))
        spans += [*presenter.name(step, label=False), f"\u00a0— {title}", "; "]
    return [Paragraph([*spans[:-1], "."], "small")] if spans else []
