"""What a template can name. It is all text, lists and dicts, and none of it leads back to the program."""

from poverka.record.model import Check
from poverka.record.outline import DataStep, GroupStep, LetStep
from poverka.reports.presenter import Presenter


class Shown(str):
    """A value with its unit."""

    number = ""
    """The same without it."""


def variables(presenter: Presenter) -> dict[str, object]:
    particulars = presenter.particulars
    return {
        "language": presenter.language,
        "verdict": presenter.record.verdict,
        "instrument": particulars.instrument,
        "document": particulars.document,
        "valid_until": "" if particulars.refusal() else presenter.day(particulars.valid_until),
        "data": _values(presenter, _levels(presenter), "", ""),
        "checks": [_check(presenter, check) for check in presenter.record.checks],
    }


def _levels(presenter: Presenter) -> dict[str, list[DataStep | LetStep]]:
    levels: dict[str, list[DataStep | LetStep]] = {}
    for step in presenter.reading.steps.values():
        if isinstance(step, DataStep | LetStep):
            levels.setdefault(step.path.rpartition(".")[0], []).append(step)
    return levels


def _values(
    presenter: Presenter, levels: dict[str, list[DataStep | LetStep]], path: str, row: str
) -> dict[str, object]:
    reading, values = presenter.reading, dict[str, object]()
    for step in levels.get(path, ()):
        if step.kind == "repeat":
            values[step.name] = [_values(presenter, levels, step.path, inner) for inner in reading.rows(step, row)]
        elif isinstance(step, GroupStep):
            values[step.name] = _values(presenter, levels, step.path, f"{row}.{step.name}".lstrip("."))
        elif step.name not in values or row in reading.rows_at(step):
            values[step.name] = shown = Shown(presenter.value(step, row))
            shown.number = presenter.value(step, row, unit=False)
    return values


def _check(presenter: Presenter, check: Check) -> dict[str, object]:
    reading = presenter.reading
    words = reading.check_words(check)
    return {
        "id": check.id,
        "kind": check.kind,
        "clause": check.clause,
        "title": reading.check_title(check),
        "row": reading.row_title(check.row),
        "value": words.value,
        "limit": words.limit,
        "passed": check.passed,
    }
