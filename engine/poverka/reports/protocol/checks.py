"""Each check beside its limit; and for a requirement in rows, a chart of the values against their limits."""

from collections.abc import Sequence
from dataclasses import replace

from poverka.record.formula import Comparison, lone_path
from poverka.record.model import Check
from poverka.record.numbers import plain_symbol
from poverka.record.outline import InputStep, Step
from poverka.record.reading import nearest
from poverka.reports.charts import Point, points_chart
from poverka.reports.columns import check_cell
from poverka.reports.document import Block, Line, Paragraph, Styled, Table
from poverka.reports.formulas.expansion import as_used
from poverka.reports.formulas.notation import width
from poverka.reports.presenter import Presenter
from poverka.reports.protocol.readings import row_titles
from poverka.text import Text

_WIDEST_RULE = 19
_MOST_FAILED = 3
_LEAST_CHARTED = 3
_WIDEST_RATIO = 4


def checks_of(presenter: Presenter, steps: Sequence[Step], *, brief: bool = False) -> list[Block]:
    """If `brief`, without formulas and charts, and with only the telling rows of each."""
    lines: list[list[Line]] = []
    in_rows: list[Block] = []
    for step in steps:
        checks = presenter.reading.checks[step.id]
        if step.kind == "require" and checks[1:] and not brief and any(check.value is not None for check in checks):
            in_rows += _in_rows(presenter, step, checks)
        else:
            lines += _lines(presenter, step, checks, brief)
    if not lines:
        return in_rows
    head: list[Line] = [[presenter.say("Check", "Проверка")], *_head(presenter)]
    if not any(any(line[2]) for line in lines):
        return [Table(head[::3], [line[::3] for line in lines], "lc"), *in_rows]
    return [Table(head, lines, "lccc"), *in_rows]


def _head(presenter: Presenter) -> list[Line]:
    say = presenter.say
    return [[say("Value", "Значение")], [say("Limit", "Норма")], [say("Outcome", "Вывод")]]


def _outcome(presenter: Presenter, check: Check) -> Line:
    return check_cell(presenter, check, "verdict").line(unit=False)


def _cells(presenter: Presenter, check: Check) -> list[Line]:
    return [check_cell(presenter, check, aspect).line(unit=True) for aspect in ("value", "limit", "verdict")]


def _summary(presenter: Presenter, checks: list[Check]) -> list[tuple[Check, str]]:
    """Of one check's rows, those to show, each with words for its place: of many alike, only the worst."""
    say, shown = presenter.say, []
    for passed in (False, None, True):
        alike = [check for check in checks if check.passed is passed]
        if not alike[1:] or (passed is False and (len(alike) <= _MOST_FAILED or alike[0].kind == "require")):
            worst = say("the worst value", "худшее значение")
            for check in alike:
                place = (presenter.reading.row_title(check.row), worst * bool(check.item and check.margin is not None))
                shown.append((check, ", ".join(filter(None, place))))
        elif alike[0].margin is None:
            shown.append((alike[0], say(f"rows: {len(alike)}", f"строк: {len(alike)}")))
        else:
            words = say(f"the worst of {len(alike)}", f"худшее из {len(alike)}")
            shown.append((nearest(alike), words if passed else presenter.reading.worst_of(len(alike))))
    return shown


def _lines(presenter: Presenter, step: Step, checks: list[Check], brief: bool) -> list[list[Line]]:
    reading = presenter.reading
    title = presenter.cited(reading.check_title(checks[0]), step.clause)
    lines: list[list[Line]] = []
    for check, where in _summary(presenter, checks):
        name: Line = [title, Styled(where and f" — {where}", "quiet"), *([] if brief else _rule(presenter, step))]
        lines += [[name, *_cells(presenter, check)], *_checklist(presenter, step, check)]
    return lines


def _rule(presenter: Presenter, step: Step) -> Line:
    """A requirement's own formula, if it is a short comparison."""
    if step.kind != "require" or not isinstance(step.expression, Comparison):
        return []
    rule = presenter.typeset(as_used(step.expression, presenter.record))
    return [": ", rule] if width(rule) <= _WIDEST_RULE else []


def _checklist(presenter: Presenter, step: Step, check: Check) -> list[list[Line]]:
    """The items, unless the list was failed as a whole, which says nothing of each."""
    named = presenter.reading.by_path.get(lone_path(step.expression))
    if not isinstance(named, InputStep) or named.type != "checklist" or not (check.passed or check.failed_items):
        return []
    lines: list[list[Line]] = []
    for item in named.options:
        label = item.label or Text(item.value, item.value)
        held = label not in check.failed_items
        lines.append(
            [["\u2003– " + label(presenter.language)], [], [], _outcome(presenter, replace(check, passed=held))]
        )
    return lines


def _in_rows(presenter: Presenter, step: Step, checks: list[Check]) -> list[Block]:
    title = presenter.cited(presenter.reading.check_title(checks[0]), step.clause)
    headings, names = row_titles(presenter, [check.row for check in checks])
    lines = [[*([name] for name in row), *_cells(presenter, check)] for row, check in zip(names, checks, strict=True)]
    head = [*headings, *_head(presenter)]
    return [
        Paragraph([Styled(title, "emphasis"), *_rule(presenter, step)], "caption"),
        Table(head, lines, "c" * len(head)),
        *_chart(presenter, title, [(", ".join(row), check) for row, check in zip(names, checks, strict=True)]),
    ]


def _chart(presenter: Presenter, title: str, checks: list[tuple[str, Check]]) -> list[Block]:
    points = [
        Point(name, check.value, None, None, _number(check.lower), _number(check.upper), not check.passed)
        for name, check in checks
        if isinstance(check.value, float | int) and check.margin is not None
    ]
    if len(points) < _LEAST_CHARTED:
        return []
    unit = plain_symbol(checks[0][1].unit, presenter.language)
    ends = [abs(end) for point in points for end in (point.lower, point.upper) if end is not None]
    two_sided = all(
        point.lower is not None and point.upper is not None and point.lower < point.upper for point in points
    )
    # Limits that differ widely, as those of 1 mg and of 1 kg do, are drawn as one.
    if (two_sided or min(ends) > 0) and max(ends) > _WIDEST_RATIO * min(ends) and len(set(ends)) > 2:
        points, unit = [_relative(point) for point in points], presenter.say("% of the limit", "% от предела")
    axis = ", ".join(filter(None, (presenter.reading.check_title(checks[0][1]), unit)))
    return [points_chart(points, axis, title, presenter.language)]


def _number(end: float | str | None) -> float | None:
    return end if isinstance(end, float | int) else None


def _relative(point: Point) -> Point:
    ends = [end for end in (point.lower, point.upper) if end is not None]
    centre = sum(ends) / 2 if ends[1:] and ends[0] != ends[1] else 0
    scale = 100 / abs(ends[-1] - centre)
    lower, upper = (None if end is None else (end - centre) * scale for end in (point.lower, point.upper))
    return Point(point.name, (point.value - centre) * scale, None, None, lower, upper, point.failed)
