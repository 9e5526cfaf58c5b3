"""Uncertainty budgets, and the charts that a methodology asks for."""

from collections.abc import Sequence

from poverka.record.formula import Name
from poverka.record.model import Budget, Chart, Contribution
from poverka.record.numbers import localised, plain_symbol, shown_number, with_unit
from poverka.record.outline import Step
from poverka.record.wording import DISTRIBUTIONS, budget_words
from poverka.reports.charts import Point, curve_chart, points_chart, shares_chart
from poverka.reports.document import Block, Line, Paragraph, Span, Styled, Table
from poverka.reports.formulas.notation import Atom, Math, Row, printed, word
from poverka.reports.formulas.symbols import is_quotation, symbol
from poverka.reports.presenter import Presenter
from poverka.reports.protocol.readings import row_titles

_MOST_IN_FULL = 3
_MOST_BARS = 12


def budgets_of(presenter: Presenter, steps: Sequence[Step]) -> list[Block]:
    """Of many rows, one has its budget in full, and each its result."""
    blocks: list[Block] = []
    for step in steps:
        budgets = {budget.row: budget for budget in presenter.record.budgets if budget.step == step.id}
        many = len(budgets) > _MOST_IN_FULL
        for row in [presenter.example(list(budgets))] if many else budgets:
            blocks += _budget(presenter, step, budgets[row])
        if many:
            headings, names = row_titles(presenter, list(budgets))
            results = (printed(budget_words(budget, presenter.language)[0]) for budget in budgets.values())
            lines = [[*([name] for name in row), [result]] for row, result in zip(names, results, strict=True)]
            blocks.append(Table([*headings, [presenter.reading.title(step)]], lines, "c" * len(headings) + "l"))
    return blocks


def _title(presenter: Presenter, step: Step, row: str) -> str:
    title = presenter.cited(presenter.reading.title(step), step.clause)
    return ": ".join(filter(None, (title, presenter.reading.row_title(row))))


def _budget(presenter: Presenter, step: Step, budget: Budget) -> list[Block]:
    say, language = presenter.say, presenter.language
    unit = plain_symbol(budget.unit, language)
    head: list[Line] = [
        [say("Source", "Источник")],
        [say("Value", "Значение")],
        [say("Standard uncertainty ", "Стандартная неопределённость "), symbol("u")],
        [say("Law", "Закон")],
        [symbol("nu")],
        [say("Sensitivity ", "Коэфф. влияния "), symbol("c")],
        [say("Contribution", "Вклад") + f", {unit}" * bool(unit)],
        [say("Share, %", "Доля, %")],
    ]
    title = _title(presenter, step, budget.row)
    result, *trials = budget_words(budget, language)
    parts = sorted((part for part in budget.contributions if part.u), key=lambda part: -abs(part.share))
    shares = [(_bar_name(presenter, part), part.share) for part in parts[:_MOST_BARS]]
    if parts[_MOST_BARS:]:
        shares.append((word(say("the rest", "остальные")), sum(part.share for part in parts[_MOST_BARS:])))
    model: list[Span] = [presenter.typeset(step.expression), " = "] if isinstance(step.expression, Name) else []
    return [
        Paragraph([Styled(title, "emphasis")], "caption"),
        Table(head, [contribution_line(presenter, part) for part in budget.contributions], "lrrccrrr"),
        Paragraph([*model, result.replace("-", "−")]),
        *(Paragraph([words]) for words in trials),
        *([shares_chart(shares, title, language)] if shares[1:] else []),
    ]


def _bar_name(presenter: Presenter, part: Contribution) -> Math:
    label = presenter.reading.steps[part.step].label
    words = label(presenter.language) if label else ""
    sign = _source(presenter, part)
    return Row((word(words + "\u00a0"), sign)) if 0 < len(words) <= 45 and not is_quotation(sign) else sign


def _source(presenter: Presenter, part: Contribution) -> Math:
    name, _, item = part.name.partition("[")
    return presenter.symbols(name, presenter.reading.steps[part.step].path, [Atom(item[:-1], "number")] * bool(item))


def contribution_line(presenter: Presenter, part: Contribution) -> list[Line]:
    reading, language = presenter.reading, presenter.language
    source = reading.steps[part.step]
    named = reading.by_path.get(source.path)
    label, sign = source.label or (named and named.label), _source(presenter, part)

    def number(digits: str, unit: str = "") -> Line:
        return [printed(with_unit(digits, unit, language))]

    return [
        [f"{label(language)} " if label else "", "" if label and is_quotation(sign) else sign],
        number(reading.number(part.value, None, named), part.unit),
        number(shown_number(part.u, digits=2), part.unit),
        [DISTRIBUTIONS[part.distribution](language)],
        ["∞" if part.dof is None else localised(shown_number(part.dof, places=int(part.dof % 1 > 0)), language)],
        number(shown_number(part.sensitivity, digits=3)),
        number(shown_number(part.contribution, digits=2)),
        number(shown_number(100 * part.share, places=1)),
    ]


def charts_of(presenter: Presenter, steps: Sequence[Step]) -> list[Block]:
    blocks: list[Block] = []
    for step in steps:
        for chart in presenter.record.charts:
            if chart.step == step.id and (points := _points(chart)):
                title = _title(presenter, step, chart.row)
                language = presenter.language
                unit = plain_symbol(chart.unit, language)
                if chart.x is None:
                    picture = points_chart(points, unit, title, language)
                else:
                    picture = curve_chart(points, unit, plain_symbol(chart.x_unit, language), title, language)
                blocks += [Paragraph([Styled(title, "emphasis")], "caption"), picture]
    return blocks


def _points(chart: Chart) -> list[Point]:
    points = []
    for index, value in enumerate(chart.values):
        series = (chart.bars, chart.centre, chart.lower, chart.upper)
        bar, centre, lower, upper = (each[index] if each and each[index:] else None for each in series)
        name = chart.names[index] if chart.names and chart.names[index:] else "" if chart.x else str(index + 1)
        outside = (lower is not None and value < lower) or (upper is not None and value > upper)
        points.append(
            Point(
                name, value, bar, centre, lower, upper, outside, chart.x[index] if chart.x and chart.x[index:] else 0.0
            )
        )
    return points
