"""Running a methodology's examples, and finding the checks that they leave untried."""

from pathlib import Path

from poverka.authoring.examples import Example, example_files, read_examples
from poverka.authoring.expectations import REFUSAL_LINES, fault
from poverka.data.form import form_of
from poverka.errors import PoverkaError
from poverka.loading.plans import analyse_file
from poverka.method import Method, load
from poverka.record import Record
from poverka.record.formula import Expression, Name
from poverka.record.outline import Step, every_step, forbids_certificate
from poverka.review import refusals
from poverka.support.frozen import Frozen
from poverka.text import Text


class Trial(Frozen):
    example: str
    faults: list[Text]


class Untried(Frozen):
    step: Step
    held: bool
    failed: bool


def try_examples(path: Path) -> tuple[list[Trial], list[Untried]]:
    """Only an example that agrees counts as having seen a check hold or fail."""
    method = load(path)
    form = form_of(method.outline)
    steps = {step.id: step for step in every_step(method.outline.steps)}
    seen: set[tuple[object, bool | None]] = set()
    trials, plausible = [], [step for step in steps.values() if step.kind == "plausible"]
    for example in (example for file in example_files(path) for example in read_examples(file, form)):
        record, faults = _try(method, example)
        trials.append(Trial(example.name, faults))
        if record and not faults:
            seen |= {(_identity(steps[check.step]), check.passed) for check in record.checks}
            doubted = {doubt.rule for doubt in record.doubts}
            seen |= {(_identity(step), step.name not in doubted) for step in plausible}
            if any(line.kind in REFUSAL_LINES for line in example.expectations):
                refused = refusals(record)
                seen |= {(_identity(s), s.name not in refused) for s in steps.values() if s.kind == "certifiable"}
    own = (steps[number] for number in _own_checks(path) if number in steps)
    checks = {_identity(step): step for step in own}
    outcomes = (
        Untried(step, (key, True) in seen or forbids_certificate(step), (key, False) in seen)
        for key, step in checks.items()
    )
    return trials, [outcome for outcome in outcomes if not (outcome.held and outcome.failed)]


def _own_checks(path: Path) -> list[int]:
    """The steps that examples must try. Those included from another methodology are tried by its examples."""
    return [
        step.id
        for step in analyse_file(path).session.declarations
        if step.kind in ("require", "condition", "advise", "need", "plausible", "certifiable")
        and (step.place.module.main or step.place.module.statements[0].kind == "library")
    ]


def _identity(step: Step) -> object:
    """A check that is included in several places counts once."""
    return step.kind, step.name, step.clause, step.label, step.expression and _pathless(step.expression)


def _pathless(formula: Expression) -> Expression:
    return Name(formula.name) if isinstance(formula, Name) else formula.mapped(_pathless)


def _try(method: Method, example: Example) -> tuple[Record | None, list[Text]]:
    try:
        record = method.run(example.data, as_printed=example.as_printed)
    except PoverkaError as error:
        # Without a record, every unmet line would repeat the same message.
        return None, _faults(error, example)[:1]
    return record, _faults(record, example)


def _faults(outcome: Record | PoverkaError, example: Example) -> list[Text]:
    found = ((line, fault(outcome, line.node)) for line in example.expectations)
    return [f"{line.source.file}:{line.mark(line.node).line}: " + words for line, words in found if words]
