"""The parts of an instrument that a run judged one by one: the weights of a set, the cells of a pycnometer."""

from poverka.record.outline import RepeatStep
from poverka.record.reading import Reading, path_of
from poverka.support.frozen import Frozen


class Part(Frozen):
    row: str
    noun: str
    """`Weight`"""
    name: str
    """`200 g`, `2 g*` or `No. 5 (500 g)`"""
    fit: bool
    is_object: bool
    """It is a thing of its own, and not a point of measurement."""


def parts_of(reading: Reading) -> list[Part]:
    """The rows of the repeats `of instruments`, and those that tell what a reduced scope was."""
    record, parts = reading.record, []
    judged = [check for check in record.checks if check.kind == "require" and check.passed is not None]
    with_results = {_outermost(each.row) for each in judged} | {_outermost(each.row) for each in record.budgets}
    unfit = {_outermost(check.row) for check in reading.failed("require")}
    for step in reading.by_path.values():
        if not isinstance(step, RepeatStep) or "." in step.path:
            continue
        if step.instruments or (step.by and "scope_reduced" in reading.by_path):
            rows = (row for row in reading.rows(step) if row in with_results)
            noun = step.title(reading.language)
            parts += [Part(row, noun, _name(reading, row), row not in unfit, step.instruments) for row in rows]
    return parts


def listed(parts: list[Part]) -> str:
    """`Weight: 1 kg; 200 g`"""
    nouns = dict.fromkeys(part.noun for part in parts)
    return ". ".join(f"{noun}: " + "; ".join(part.name for part in parts if part.noun == noun) for noun in nouns)


def _outermost(row: str) -> str:
    return row.partition(".")[0]


def _name(reading: Reading, row: str) -> str:
    """A bare number tells a reader nothing, so a value named `nominal` is added to it."""
    key = reading.row_key(path_of(row))
    name, nominal = reading.row_name(row), reading.shown(f"{path_of(row)}.nominal", row)
    if not nominal or any(map(str.isalpha, name)):
        return name
    return f"{name} ({nominal})" if key and reading.shown(key.path, row) else nominal
