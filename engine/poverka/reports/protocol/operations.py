"""The body of a calculation: each operation with its readings, calculation, results and checks."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from poverka.record.formula import lone_path
from poverka.record.outline import BudgetStep, CheckStep, InputStep, LetStep, Step, every_step
from poverka.reports.document import Block, Heading, Paragraph, Styled
from poverka.reports.presenter import Presenter
from poverka.reports.protocol.budgets import budgets_of, charts_of
from poverka.reports.protocol.calculation import calculation
from poverka.reports.protocol.checks import checks_of
from poverka.reports.protocol.readings import value_tables
from poverka.reports.requisites import REQUISITES, Fact, details


def operations(presenter: Presenter) -> list[Block]:
    say, entered = presenter.say, {each.step for each in presenter.record.executed}
    stated = {step.id for step in heading_steps(presenter)}
    blocks: list[Block] = []
    done: list[str] = []
    empty: list[str] = []
    skipped: list[str] = []
    flat = flattened(presenter.reading.outline.steps, None)
    for operation, steps in groupby((pair for pair in flat if pair[1].id not in stated), key=lambda pair: pair[0]):
        if operation is None:
            blocks += _content(presenter, [step for _, step in steps])
            continue
        title = presenter.cited(presenter.reading.title(operation), operation.clause)
        if operation.id not in entered:
            skipped.append(title)
        elif content := _content(presenter, [step for _, step in steps]):
            done.append(title)
            blocks += [Heading([f"{len(done)}. {title}"], 2), *content]
        else:
            empty.append(title)
    for lead, titles in (
        (say("Without entries: ", "Без записей: "), [title for title in empty if title not in done]),
        (say("Not performed: ", "Не выполнялись: "), [title for title in skipped if title not in done + empty]),
    ):
        if titles:
            blocks.append(Paragraph([Styled(lead, "emphasis"), "; ".join(dict.fromkeys(titles)) + "."]))
    title = say("Results", "Результаты поверки" if presenter.is_verification else "Результаты")
    return [Heading([title], 1), *blocks] if blocks else []


def flattened(steps: Sequence[Step], operation: Step | None) -> Iterator[tuple[Step | None, Step]]:
    """Each step but those of the means, with the outermost operation that it is in."""
    for step in steps:
        own = operation or (step if step.kind == "operation" else None)
        if step.kind != "means":
            yield own, step
            yield from flattened(step.steps, own)


def _content(presenter: Presenter, steps: list[Step]) -> list[Block]:
    reading = presenter.reading
    checks = [step for step in steps if isinstance(step, CheckStep) and step.id in reading.checks]
    # A yes/no answer that is checked as it stands is shown once, as its check.
    answers = {lone_path(step.expression) for step in checks}
    lets = [step for step in steps if isinstance(step, LetStep) and reading.rows_with(step)]
    inputs = (step for step in steps if isinstance(step, InputStep) and not step.standard)
    readings = [step for step in inputs if step.path not in answers and reading.rows_with(step)]
    computed: list[Block] = []
    ordered = (step for step in steps if isinstance(step, BudgetStep) or step in lets)
    for is_budget, alike in groupby(ordered, key=lambda step: step.kind == "budget"):
        computed += (budgets_of if is_budget else calculation)(presenter, list(alike))
    return [
        *value_tables(presenter, readings),
        *computed,
        *value_tables(presenter, [step for step in lets if _is_tabled(presenter, step, lets)]),
        *checks_of(presenter, checks),
        *charts_of(presenter, steps),
    ]


def _is_tabled(presenter: Presenter, step: LetStep, lets: list[LetStep]) -> bool:
    """A result with many values, of which the calculation shows one."""
    alike = [each for each in lets if each.path == step.path]
    many = step.listed or sum(len(presenter.reading.rows_with(each)) for each in alike) > 1
    return many and any(each.label for each in alike)


def heading_steps(presenter: Presenter) -> Iterator[Step]:
    """The single inputs and details before the first operation, which describe the instrument."""
    for step in presenter.reading.outline.steps:
        if any(inner.kind == "operation" for inner in every_step([step])):
            return
        if not isinstance(step, InputStep) or step.listed or step.standard:
            continue
        if step.kind == "detail" or step.type not in ("quantity", "temperature", "number", "checklist"):
            yield step


def stated_inputs(presenter: Presenter) -> list[Fact]:
    """Those of them that are the methodology's own, and so have no fixed place among the requisites."""
    kind = ("kind",) if presenter.particulars.kind else ()
    own = [step.path for step in heading_steps(presenter) if step.path not in (*kind, *REQUISITES)]
    return details(presenter, *own)


def means_steps(presenter: Presenter) -> list[Step]:
    """The checks of the means of verification."""
    means = (step for step in presenter.reading.steps.values() if step.kind == "means")
    return [step for step in every_step(means) if step.id in presenter.reading.checks]
