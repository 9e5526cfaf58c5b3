"""A formula in the form that a run computed: its errata resolved, and its short functions written out."""

from collections.abc import Sequence

from poverka.record import Record
from poverka.record.formula import Corrected, Equation, Expression, For, Name, parts
from poverka.record.outline import Function

_LARGEST = 110
"""The parts that a function may have, with its own values and its arguments in place, to be written out."""


def as_used(formula: Expression, record: Record) -> Expression:
    """With the form of each erratum that the run used."""
    if isinstance(formula, Corrected):
        printed = any(use.id == formula.erratum and use.form == "printed" for use in record.errata)
        return as_used(formula.printed if printed and formula.printed else formula.corrected, record)
    return formula.mapped(lambda part: as_used(part, record))


def written_out(function: Function, arguments: Sequence[Expression]) -> Expression | None:
    """A function as one formula of its arguments; None if it is long, or has values that are numbered formulas."""
    lets = {step.name: step for step in function.steps if step.kind == "let"}
    inside = parts(*(step.expression for step in function.steps if step.kind != "valid"))
    if any(step.formula_number for step in lets.values()) or any(isinstance(part, For | Equation) for part in inside):
        return None
    given = {each.heading: argument for each, argument in zip(function.parameters or (), arguments, strict=False)}
    room = _LARGEST

    def bound(part: Expression) -> Expression:
        nonlocal room
        room -= 1
        if room < 0:
            return part
        if not isinstance(part, Name):
            return part.mapped(bound)
        return bound(lets[part.name].expression or part) if part.name in lets else given.get(part.name, part)

    whole = (result := function.steps[-1].expression) and bound(result)
    return whole if room >= 0 else None


def size(formula: Expression) -> int:
    return sum(1 for _ in parts(formula))
