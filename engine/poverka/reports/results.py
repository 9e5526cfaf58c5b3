"""The results on a certificate: those that the methodology asks it to show, or else what the record has."""

from collections.abc import Iterator, Sequence

from poverka.maths.decimals import places_for
from poverka.record.formula import lone_path, parse
from poverka.record.model import Budget
from poverka.record.numbers import exact, localised, shown_number, with_unit
from poverka.record.outline import BudgetStep, DocumentKind, InputStep, ShowColumn
from poverka.record.uncertainty import coverage_of, measurand
from poverka.reports.document import Block, Facts, Line, Paragraph, Styled, Table
from poverka.reports.formulas.notation import printed
from poverka.reports.presenter import Presenter
from poverka.reports.requisites import REQUISITES, details
from poverka.reports.shows import shown_blocks, shows_for

_MOST_CHECKS = 24


def certified_results(presenter: Presenter) -> list[Block]:
    if shows_for(presenter, "certificate"):
        return shown_blocks(presenter, "certificate")
    reading = presenter.reading
    measured = [
        check
        for check in presenter.record.checks
        if check.kind == "require" and isinstance(check.value, float | int) and not check.superseded
    ]
    checks = (
        judged_table(presenter)
        if measured and len(measured) <= _MOST_CHECKS and reading.record.verdict == "pass"
        else []
    )
    return [*_subject(presenter), *_budgets_table(presenter, presenter.record.budgets), *checks]


def calibrated_results(presenter: Presenter) -> list[Block]:
    """Whatever the methodology shows, no result is left without its U."""
    kind: DocumentKind = "calibration" if shows_for(presenter, "calibration") else "certificate"
    shown = set(_paths([column for step in shows_for(presenter, kind) for column in step.columns]))
    left = [budget for budget in presenter.record.budgets if not shown & _keys_of_U(presenter, budget)]
    blocks = shown_blocks(presenter, kind) if shown else _subject(presenter)
    return [*blocks, *_budgets_table(presenter, left), _coverage(presenter)]


def judged_table(presenter: Presenter) -> list[Block]:
    """Each requirement that has a number, with its limit."""
    reading, say = presenter.reading, presenter.say
    rows = []
    for check in presenter.record.checks:
        if check.kind == "require" and isinstance(check.value, float | int) and not check.superseded:
            words = reading.check_words(check)
            title = _titled(reading.row_title(check.row), reading.check_title(check))
            rows.append([[title], [printed(words.value)], [printed(words.limit)]])
    return [Table([[say("Quantity", "Величина")], [say("Value", "Значение")], [say("Limit", "Норма")]], rows, "lcc")]


def _subject(presenter: Presenter) -> list[Block]:
    """What is chosen before the first operation says what the instrument is: its type, its class."""
    steps = presenter.reading.outline.steps
    first = next((index for index, step in enumerate(steps) if step.kind == "operation"), len(steps))
    chosen = (step for step in steps[:first] if isinstance(step, InputStep) and not step.standard)
    telling = (s for s in chosen if s.options or s.kind == "detail" or s.path == "nominal")
    keys = [s.path for s in telling if s.label and s.formula is None]
    facts = details(presenter, *(key for key in keys if key not in (*REQUISITES, "kind")))
    return [Facts(facts)] if facts else []


def _paths(columns: Sequence[ShowColumn]) -> Iterator[str]:
    for column in columns:
        yield column.path
        yield from _paths(column.columns)


def _keys_of_U(presenter: Presenter, budget: Budget) -> set[str]:
    """The budget's own part, the value that it was given, and those that only name that part."""
    step = presenter.reading.steps[budget.step]
    stated = step.settings.get("U") if isinstance(step, BudgetStep) and step.settings else None
    own = f"{step.path}.U"
    named = (
        each.path
        for each in presenter.reading.steps.values()
        if each.kind == "let" and lone_path(each.expression) == own
    )
    return {own, *named, *([lone_path(parse(stated))] if stated and budget.computed_U is None else [])} - {""}


def _titled(row: str, title: str) -> str:
    return f"{row}. {title}" if row else title


def _budgets_table(presenter: Presenter, budgets: list[Budget]) -> list[Block]:
    say = presenter.say
    head: list[Line] = [
        [say("Quantity", "Величина")],
        [say("Value", "Значение")],
        [say("Expanded uncertainty ", "Расширенная неопределённость "), Styled("U", "emphasis")],
        [Styled("k", "emphasis")],
    ]
    return [Table(head, [budget_line(presenter, budget) for budget in budgets], "lccc")] if budgets else []


def budget_line(presenter: Presenter, budget: Budget) -> list[Line]:
    """U has two digits, and the value ends at the same place (JCGM 100, 7.2.6)."""
    reading, language = presenter.reading, presenter.language
    places = places_for(exact(float(f"{budget.U:.1e}")), 2) if budget.U else None
    value, U = (with_unit(shown_number(n, places=places), budget.unit, language) for n in (budget.value, budget.U))
    part = next((part for part in presenter.particulars.parts if part.row == budget.row), None)
    row = f"{part.noun} {part.name}" if part else reading.row_title(budget.row)
    return [
        [_titled(row, measurand(reading, budget)(language))],
        [printed(value)],
        [printed(U)],
        [_factor(presenter, budget.k)],
    ]


def _factor(presenter: Presenter, k: float) -> str:
    return localised(f"{round(k, 2):g}", presenter.language)


def _coverage(presenter: Presenter) -> Paragraph:
    say, budgets = presenter.say, presenter.record.budgets
    factors = sorted({round(budget.k, 2) for budget in budgets})
    levels = sorted({100 * coverage_of(budget) for budget in budgets})
    k = " … ".join(dict.fromkeys(_factor(presenter, each) for each in (factors[0], factors[-1])))
    ends = dict.fromkeys(f"{each:.0f}" if each < 99 else f"{each:.4g}" for each in (levels[0], levels[-1]))
    level = with_unit(" … ".join(ends), "%", presenter.language)
    words = say(
        f"The expanded uncertainty U is the standard uncertainty times the coverage factor k = {k}, "
        f"for a coverage probability of about {level}.",
        f"Расширенная неопределённость U — произведение стандартной неопределённости на коэффициент охвата k = {k}; "
        f"вероятность охвата — около {level}.",
    )
    floor = say(
        " Where the calculation gives less, U is the least that the laboratory may state.",
        " Там, где расчёт даёт меньшее значение, указана наименьшая неопределённость, заявленная лабораторией.",
    )
    return Paragraph([words, floor * any(budget.computed_U is not None for budget in budgets)])
