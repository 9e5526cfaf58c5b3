"""A formula in the form that a run computed: its errata resolved, and its short functions written out."""

from collections.abc import Callable

from poverka.record import Record
from poverka.record.outline import Formula, Function, every_part

_LARGEST = 110
"""The parts that a function may have, with its own values and its arguments in place, to be written out."""


def mapped(formula: Formula, change: Callable[[Formula], Formula]) -> Formula:
    return [change(part) if isinstance(part, list) else part for part in formula]


def as_used(formula: Formula, record: Record) -> Formula:
    """With the form of each erratum that the run used."""
    if formula[0] == "erratum":
        printed = any(use.id == formula[1] and use.form == "printed" for use in record.errata)
        return as_used(formula[-1] if printed else formula[2], record)
    return mapped(formula, lambda part: as_used(part, record))


def written_out(function: Function, arguments: list[Formula]) -> Formula | None:
    """A function as one formula of its arguments; None if it is long, or has values that are numbered formulas."""
    lets = {step.name: step for step in function.steps if step.kind == "let"}
    parts = [part for step in function.steps if step.kind != "valid" for part in every_part(step.formula)]
    if any(step.formula_number for step in lets.values()) or any(part[0] == "for" for part in parts):
        return None
    given = {each.heading: argument for each, argument in zip(function.parameters or (), arguments, strict=False)}
    room = _LARGEST

    def bound(part: Formula) -> Formula:
        nonlocal room
        room -= 1
        if room < 0:
            return part
        if part[0] == "name" and part[1] in lets:
            return bound(lets[part[1]].formula or part)
        return given.get(part[1], part) if part[0] == "name" else mapped(part, bound)

    whole = bound(function.steps[-1].formula or [])
    return whole if room >= 0 else None


def size(formula: Formula) -> int:
    return sum(1 for _ in every_part(formula))
