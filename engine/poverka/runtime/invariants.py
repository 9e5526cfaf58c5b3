"""Computing once the part of a formula that goes through a list, and is the same for every row or item."""

import operator
from collections.abc import Sequence

from poverka.builtins import BUILTINS
from poverka.plan import code as nodes
from poverka.plan.node import every_node
from poverka.runtime.frames import Formula, Frame, Value

_OF_LISTS = frozenset(("where", *(name for name, each in BUILTINS.items() if each.takes in ("values", "lists"))))
_COSTLY = (nodes.For, nodes.Root, nodes.Call)
_NOWHERE = 1000
"""The hops to a formula that reads no value of the run."""


def kept_once(formula: Formula, code: nodes.Code, loops: Sequence[int]) -> Formula:
    """`loops` has the slots of the `for`s around the code, the innermost last."""
    if type(code) is nodes.Apply:
        if code.name not in _OF_LISTS and not any(code.levels):
            return formula
    elif not (type(code) in _COSTLY or (type(code) is nodes.Field and code.levels)):
        return formula
    hops, free = _NOWHERE, set()
    for node in every_node(code):
        match node:
            case nodes.Read(_, reach) | nodes.RowNumber(reach):
                hops = min(hops, reach)
            case nodes.Local(slot) if slot in loops:
                free.add(slot)
            case nodes.Passed():
                return formula
        if loops[-1] in free if loops else not hops:
            return formula
    return _once(formula, hops, sorted(free))


def _once(formula: Formula, hops: int, slots: list[int]) -> Formula:
    def once(frame: Frame) -> Value:
        run = frame.run
        basis: list[object] = [
            hops < _NOWHERE and frame.outer(hops),
            run.disturbance,
            *(frame.slots[slot] for slot in slots),
        ]
        known = run.invariants.get(once)
        if not known or any(map(operator.is_not, known[0], basis)):
            known = run.invariants[once] = basis, formula(frame)
        return known[1]

    return once
