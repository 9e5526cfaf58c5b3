"""What `show` statements put in a document: a table for the columns of rows, and lines for single values."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from poverka.record.outline import DocumentKind, RepeatStep, ShowColumn, ShowStep
from poverka.record.reading import path_of
from poverka.reports.columns import ASPECTS, Column, columns_of, level_of, rows_of, title_column
from poverka.reports.document import ABOVE, LEFT, Block, Facts, Line, Paragraph, Span, Styled, Table
from poverka.reports.formulas.symbols import uncapitalised
from poverka.reports.presenter import Presenter

_MOST_TURNED = 6
_Heading = tuple[Span, ...]


def shows_for(presenter: Presenter, document: DocumentKind) -> list[ShowStep]:
    """Also those that the run did not go through."""
    steps = presenter.reading.steps.values()
    return [step for step in steps if isinstance(step, ShowStep) and document in step.documents]


def shown_blocks(presenter: Presenter, document: DocumentKind) -> list[Block]:
    """All that the methodology asks this document to show, in the order of its text."""
    return [block for step in shows_for(presenter, document) for block in show_blocks(presenter, step)]


def show_blocks(presenter: Presenter, step: ShowStep) -> list[Block]:
    """Under its label, and those of the groups that it stands in."""
    rows = presenter.reading.rows_at(step)
    if not rows:
        return []
    label = presenter.cited(step.label(presenter.language), step.clause) if step.label else ""
    title = ". ".join(filter(None, (presenter.groups(path_of(rows[0]) + "."), label)))
    return captioned(title, laid_out(presenter, step.columns, rows))


def captioned(title: str, blocks: list[Block]) -> list[Block]:
    return [Paragraph([Styled(title, "emphasis")], "caption"), *blocks] if title and blocks else blocks


def laid_out(presenter: Presenter, sources: Sequence[ShowColumn], within: Sequence[str] = ("",)) -> list[Block]:
    """Lines that are listed before any column of rows stand above the tables, and the others below."""
    columns = columns_of(presenter, sources, within)
    first = next((index for index, column in enumerate(columns) if column.level), len(columns))
    levels = list(dict.fromkeys(column.level for column in columns if column.level))
    blocks, left = _lines(presenter, columns[:first]), [column for column in columns if column.level]
    for level in (level for level in levels if not any(other.startswith(level + ".") for other in levels)):
        around = [column for column in columns if column.level and (level + ".").startswith(column.level + ".")]
        own = [column for column in around if column in left or _is_title(presenter, column)]
        blocks += _tables(presenter, level, own)
        left = [column for column in left if column not in own]
    return blocks + _lines(presenter, [column for column in columns[first:] if not column.level])


def _lines(presenter: Presenter, columns: list[Column]) -> list[Block]:
    """A check's limit and verdict go on the line of the value before them."""
    lines: list[tuple[Column, dict[str, Line]]] = []
    for column in columns:
        aspect = column.source.aspect or "value"
        if aspect == "value" or not lines or aspect in lines[-1][1] or column.source.label:
            named = column if aspect == "value" or column.source.label else _by_check(presenter, column)
            lines.append((named, {}))
        lines[-1][1][aspect] = column.cells[""].line(unit=True)
    aspects = [aspect for aspect in ASPECTS if any(aspect in cells for _, cells in lines)]
    rows: list[list[Line]] = []
    for over, alike in groupby(lines, key=lambda line: line[0].over):
        rows += [[[Styled(". ".join(over), "emphasis")], *[LEFT] * len(aspects)]] if over else []
        rows += [[line.heading(unit=False), *(cells.get(aspect, []) for aspect in aspects)] for line, cells in alike]
    if not aspects[1:]:
        return [Facts([(name, value) for name, value in rows], wide=True)] if rows else []
    head = [[presenter.say("Quantity", "Величина")], *([ASPECTS[aspect](presenter.language)] for aspect in aspects)]
    return [Table(head, rows, "l" + "c" * len(aspects))]


def _by_check(presenter: Presenter, column: Column) -> Column:
    name = column.source.path.rpartition(".")[2]
    check = next(check for check in presenter.record.checks if check.id == name)
    return replace(column, label=presenter.reading.check_title(check))


def _is_title(presenter: Presenter, column: Column) -> bool:
    repeat = presenter.reading.by_path.get(column.level)
    keys = [f"{column.level}.{name}" for name in repeat.titles] if isinstance(repeat, RepeatStep) else []
    return not column.source.aspect and column.source.path in (column.level, *keys)


def _around(row: str, level: str) -> str:
    return ".".join(row.split(".")[: level.count(".") + 1])


def _tables(presenter: Presenter, level: str, columns: list[Column]) -> list[Block]:
    """The first of these that fits: with labels; turned, if the rows are few; with symbols; in parts."""
    rows = _rows(presenter, level, columns)
    columns = _titled(presenter, level, columns, rows)
    if (table := _table(columns, rows, labels=True)).fits:
        return [table]
    if len(rows) <= _MOST_TURNED and (turned := _turned(columns, rows)).fits:
        return [turned]
    titles = [column for column in columns if _is_title(presenter, column)]
    others = [column for column in columns if column not in titles]
    parts = [columns]
    for count in range(2, len(others) + 1):
        if all(_table(part, rows, labels=False).fits for part in parts):
            break
        size = -(-len(others) // count)
        parts = [[*titles, *others[start : start + size]] for start in range(0, len(others), size)]
    blocks: list[Block] = []
    for part in parts:
        own = _rows(presenter, max((column.level for column in part if column not in titles), key=len), part)
        kept = [column for column in part if any(_around(row, column.level) in column.cells for row in own)]
        table = _table(kept, own, labels=True)
        blocks += [table] if table.fits else [_table(kept, own, labels=False), *_legend(kept)]
    return blocks


def _rows(presenter: Presenter, level: str, columns: list[Column]) -> list[str]:
    """The innermost rows in which something is shown; an outer row stands for itself if it has none of them."""
    telling = [column for column in columns if not _is_title(presenter, column)] or columns
    outer = level_of(presenter, level)
    inner: dict[str, list[str]] = {}
    for row in rows_of(presenter, level):
        if any(row in column.cells for column in telling):
            inner.setdefault(_around(row, outer) if outer else "", []).append(row)
    rows = []
    for row in rows_of(presenter, outer):
        is_told = outer and any(_around(row, column.level) in column.cells for column in telling)
        rows += inner.get(row) or [row] * bool(is_told)
    return rows


def _titled(presenter: Presenter, level: str, columns: list[Column], rows: list[str]) -> list[Column]:
    """With a column that names the rows of each repeat, unless one is listed, or the rows are first and only."""
    columns = list(columns)
    while level:
        repeat, named = presenter.reading.by_path[level], {_around(row, level) for row in rows}
        is_needed = presenter.reading.row_key(level) or any(path_of(r) == level and r[-3:] != "[1]" for r in named)
        if is_needed and not _is_named(presenter, level, columns):
            inside = (n for n, column in enumerate(columns) if (column.level + ".").startswith(level + "."))
            place = next(inside, 0) if level_of(presenter, level) else 0
            while place and set(columns[place].over[:1]) & set(columns[place - 1].over[:1]):
                place -= 1
            columns.insert(place, title_column(presenter, repeat))
        level = level_of(presenter, level)
    return columns


def _is_named(presenter: Presenter, level: str, columns: list[Column]) -> bool:
    """Whether the columns have the repeat's title, or all the keys that it has values for."""
    repeat, listed = presenter.reading.by_path[level], {each.source.path for each in columns if not each.source.aspect}
    keys = {f"{level}.{name}" for name in repeat.titles} if isinstance(repeat, RepeatStep) else set()
    return level in listed or bool(keys & listed and keys & presenter.record.values.keys() <= listed)


def _cell(column: Column, row: str) -> Line:
    cell = column.cells.get(_around(row, column.level))
    return cell.line(unit=not column.unit) if cell else ["—"]


def _table(columns: list[Column], rows: list[str], *, labels: bool) -> Table:
    stacks = [
        [
            *((words,) for words in column.over),
            tuple(column.heading(label=labels)),
            *[(column.under,)] * bool(column.under),
        ]
        for column in columns
    ]
    *over, head = _headings(stacks)
    lines = [
        [ABOVE if n and _around(rows[n - 1], c.level) == _around(row, c.level) else _cell(c, row) for c in columns]
        for n, row in enumerate(rows)
    ]
    align = "".join("l" if max(len(cell.words) for cell in c.cells.values()) > 30 else "c" for c in columns)
    return Table(head, lines, align, over)


def _headings(stacks: list[list[_Heading]]) -> list[list[Line]]:
    """A heading spans the neighbours that share it, and the last of a column reaches down to its cells."""
    lines: list[list[Line]] = []
    for depth in range(max(map(len, stacks))):
        lines.append([])
        for before, stack in zip([[], *stacks], stacks, strict=False):
            is_shared = depth < min(len(before), len(stack)) - 1 and before[: depth + 1] == stack[: depth + 1]
            lines[-1].append(ABOVE if depth >= len(stack) else LEFT if is_shared else stack[depth])
    return lines


def _turned(columns: list[Column], rows: list[str]) -> Table:
    """A line for each column. The items of a list share their name."""
    lines: list[list[Line]] = []
    naming = 1 + any(column.under for column in columns)
    for over, alike in groupby(columns, key=lambda column: column.over):
        lines += [[[Styled(". ".join(over), "emphasis")], *[LEFT] * (naming - 1 + len(rows))]] if over else []
        for _, items in groupby(alike, key=lambda column: column.source):
            for number, column in enumerate(items):
                name = ABOVE if number else ["\u2003" * bool(over), *column.heading()]
                places = [_around(row, column.level) for row in rows]
                cells = (LEFT if n and places[n - 1] == places[n] else _cell(column, r) for n, r in enumerate(rows))
                lines.append([name, *[[column.under] if column.under else LEFT] * (naming - 1), *cells])
    is_headed = not columns[0].over
    return Table(lines[0] * is_headed, lines[is_headed:], "l" + "c" * (naming - 1 + len(rows)))


def _legend(columns: list[Column]) -> list[Block]:
    spans: list[Span] = []
    # A label that begins in lower case goes on from the heading above it.
    labels = (": ".join((*c.over[-1:] * c.label[:1].islower(), c.label)) for c in columns)
    for symbol, label in dict.fromkeys(zip((column.symbol for column in columns), labels, strict=True)):
        spans += [symbol, f"\u00a0— {uncapitalised(label)}", "; "] if symbol and label else []
    return [Paragraph([*spans[:-1], "."], "small")] if spans else []
