"""Applying a function to the values of formulas. Calls are most of a run's time, so a known value takes none."""

from collections.abc import Callable
from typing import NamedTuple

from poverka.runtime.frames import Formula, Frame, Value

SPARE = -1
"""The last slot of a frame, which stays empty."""


class Operand(NamedTuple):
    formula: Callable[[Frame], object]
    slot: int = SPARE
    """Where the frame keeps its value, once that is known."""
    constant: object = None


def applied(function: Callable[..., Value], operands: list[Operand]) -> Formula:
    match operands:
        case [(only, i, _)]:
            return lambda frame: function(only(frame) if (a := frame.slots[i]) is None else a)
        case [(left, i, _), (_, _, b)] if b is not None:
            return lambda frame: function(left(frame) if (a := frame.slots[i]) is None else a, b)
        case [(_, _, a), (right, j, _)] if a is not None:
            return lambda frame: function(a, right(frame) if (b := frame.slots[j]) is None else b)
        case [(left, i, _), (right, j, _)]:
            return lambda frame: function(
                left(frame) if (a := frame.slots[i]) is None else a,
                right(frame) if (b := frame.slots[j]) is None else b,
            )
        case [(one, i, _), (_, _, b), (_, _, c)] if b is not None and c is not None:
            return lambda frame: function(one(frame) if (a := frame.slots[i]) is None else a, b, c)
        case [(one, _, _), (two, _, _), (three, _, _)]:
            return lambda frame: function(one(frame), two(frame), three(frame))
    formulas = [each.formula for each in operands]
    return lambda frame: function(*[formula(frame) for formula in formulas])


def applied_in_run(function: Callable[..., Value], operands: list[Operand]) -> Formula:
    """The function takes the run before its operands."""
    match operands:
        case [(only, i, _)]:
            return lambda frame: function(frame.run, only(frame) if (a := frame.slots[i]) is None else a)
        case [(left, _, _), (right, _, _)]:
            return lambda frame: function(frame.run, left(frame), right(frame))
    formulas = [each.formula for each in operands]
    return lambda frame: function(frame.run, *[formula(frame) for formula in formulas])


def in_parent(operand: Operand) -> Formula:
    formula, slot, _ = operand

    def outer(frame: Frame) -> Value:
        parent = frame.parent or frame
        value = parent.slots[slot]
        return formula(parent) if value is None else value  # type: ignore[return-value]

    return outer
