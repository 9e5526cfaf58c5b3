"""What a protocol shows of a methodology that has no `show` for it: readings, labelled results and requirements."""

from poverka.record.formula import lone_path
from poverka.record.outline import BudgetStep, CheckStep, InputStep, LetStep, ShowColumn, Step
from poverka.record.reading import path_of, subject_path
from poverka.reports.columns import level_of
from poverka.reports.presenter import Presenter

_IN_CONDITIONS = ("air_thermometer", "hygrometer", "barometer")


def default_columns(presenter: Presenter, parts: list[list[Step]]) -> list[list[ShowColumn]]:
    """For the steps of each part of a run. Columns of rows wait for the part that judges them, or for their last."""
    found = [_columns(presenter, steps) for steps in parts]

    def table(column: ShowColumn) -> tuple[str, str] | None:
        path = column.path or column.columns[0].path
        return (path.partition(".")[0], presenter.groups(path)) if level_of(presenter, path) else None

    waiting: list[ShowColumn] = []
    for number, own in enumerate(found):
        later = {table(column) for columns in found[number + 1 :] for column in columns}
        judged = {table(column) for column in own if column.aspect or column.columns}
        due = {table(column) for column in own} - (later - judged - {None})
        columns = [*waiting, *own]
        found[number] = [column for column in columns if table(column) in due]
        waiting = [column for column in columns if table(column) not in due]
    return found


def _columns(presenter: Presenter, steps: list[Step]) -> list[ShowColumn]:
    reading = presenter.reading
    required = [s for s in steps if isinstance(s, CheckStep) and s.kind == "require" and s.id in reading.checks]
    answers = {lone_path(step.expression) for step in steps if isinstance(step, CheckStep)}
    subjects = {subject_path(step) for step in required}
    paths: list[str] = []
    for step in (step for step in steps if step.path not in answers and reading.rows_at(step)):
        if isinstance(step, BudgetStep):
            paths += [f"{step.path}.{part}" for part in ("value", "U", "k") if part != "value" or _is_new(step, paths)]
        elif isinstance(step, LetStep) and (step.label or step.path in subjects) and reading.rows_with(step):
            paths.append(step.path)
        elif isinstance(step, InputStep) and not step.standard and step.role not in _IN_CONDITIONS:
            paths += [step.path] * _is_entered(presenter, step)
    columns = [ShowColumn(path) for path in dict.fromkeys(paths)]
    levels = [path_of(reading.checks[step.id][0].row) for step in required]
    for step, level in zip(required, levels, strict=True):
        if all(check.value is None for check in reading.checks[step.id]) and not level:
            continue
        path, subject = f"{level}.{step.name}".lstrip("."), ShowColumn(subject_path(step))
        is_beside = subject in columns and subject.path.rpartition(".")[0] == level and not _is_list(presenter, subject)
        sides = [
            subject if is_beside else ShowColumn(path, "value"),
            ShowColumn(path, "limit"),
            ShowColumn(path, "verdict"),
        ]
        columns = [column for column in columns if column not in sides]
        is_one_of_several = level and levels.count(level) > 1 and step.label
        columns += [ShowColumn(label=step.label, columns=tuple(sides))] if is_one_of_several else sides
    return columns


def _is_new(budget: BudgetStep, paths: list[str]) -> bool:
    return lone_path(budget.expression) not in paths


def _is_list(presenter: Presenter, column: ShowColumn) -> bool:
    step = presenter.reading.by_path.get(column.path)
    return isinstance(step, InputStep | LetStep) and step.listed


def _is_entered(presenter: Presenter, step: InputStep) -> bool:
    sources = (entry.source for entry in presenter.record.inputs if path_of(entry.address) == step.path)
    return any(source != "default" for source in sources)
