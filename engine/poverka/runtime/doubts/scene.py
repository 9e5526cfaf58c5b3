"""What the rules of doubt see of a walk, and how they try "what if this answer were another"."""

import datetime
from collections.abc import Iterator
from decimal import Decimal, localcontext
from typing import NamedTuple, Self

from poverka.maths.decimals import CONTEXT, INFINITY, Fault
from poverka.record.outline import InputStep
from poverka.record.quoting import quoted
from poverka.runtime.catalogue import Asked
from poverka.runtime.frames import Formula, Frame, Value
from poverka.runtime.gaps import Unmeasured
from poverka.runtime.walk import Walk
from poverka.text import Text

Stale = list[tuple[Frame, int]]
"""Symbols in frames."""


class Answer(NamedTuple):
    """One value that was given: of an input in a row, or of an item of its list."""

    input: Asked
    frame: Frame
    address: str
    value: Value
    item: int | None = None

    @property
    def step(self) -> InputStep:
        return self.input.step

    @property
    def number(self) -> Decimal:
        """On the scale that it is typed in."""
        assert type(self.value) is Decimal
        return self.value - self.input.unit.offset

    @property
    def words(self) -> Text:
        return quoted(self.value, self.input.unit.key)


def computed(formula: Formula, frame: Frame) -> Value:
    """With the run's own limits on numbers, which the arithmetic of the rules does not have."""
    with localcontext(CONTEXT):
        return formula(frame)


class Scene:
    """Inside `with`, formulas can be computed out of turn, and the walk goes on afterwards as it would have."""

    def __init__(self, walk: Walk, today: datetime.date) -> None:
        self.walk, self.program, self.frames, self.today = walk, walk.program, walk.frames_by_scope, today
        self.doubted: set[str] = set()
        self.traced = 0
        """How many failed checks have been traced to an answer."""

    def __enter__(self) -> Self:
        state = self.walk.state
        self._kept = dict(state.errata), state.work, state.room, state.draws
        state.out_of_turn, state.work = True, self.walk.allowance
        return self

    def __exit__(self, *error: object) -> None:
        state = self.walk.state
        (state.errata, state.work, state.room, state.draws), state.out_of_turn = self._kept, False
        state.invariants.clear()

    def answers(self, asked: Asked, frame: Frame) -> list[Answer]:
        """Those that the walk has taken. A default is not an answer, nor is a carried value."""
        address, given, reached = frame.prefix + asked.step.name, self.walk.answers, self.walk.reached
        if not asked.step.listed:
            there = address in reached and given.values.get(address, INFINITY) is not INFINITY
            if there and asked.step.carry and given.entries[address].source == "carried":
                return []
            return [Answer(asked, frame, address, given.values[address])] if there else []
        items = ((item, f"{address}[{item + 1}]") for item in range(given.counts.get(address, 0)))
        return [
            Answer(asked, frame, each, given.values[each], item)
            for item, each in items
            if each in reached and given.values.get(each, INFINITY) is not INFINITY
        ]

    def source(self, answer: Answer) -> str:
        return self.walk.answers.entries[answer.address].source

    def related(self, scope: int, frame: Frame) -> list[Frame]:
        """The frames of a scope that a formula in `frame` reads: its own, one around it, or the rows inside those."""
        scopes, own = self.program.plan.scopes, frame.around(scope)
        if own.scope == scope:
            return [own]
        if scopes[scope].parent < 0:
            return []
        slot = self.program.plan.symbols[scopes[scope].rows].slot
        return [row for outer in self.related(scopes[scope].parent, frame) for row in outer.rows(slot)]

    def behind(self, symbol: int, frame: Frame) -> Iterator[Answer]:
        """The answers that a value is computed from, those nearest to its formula first."""
        for needed in self.program.needs(symbol):
            if asked := self.program.asked.get(needed):
                for each in self.related(asked.scope, frame):
                    yield from self.answers(asked, each)

    def with_other(self, asked: Asked, at: Frame, value: Value, formula: Formula, stale: Stale) -> Value | None:
        """The formula's value if the input had another. `stale` must be computed again for it."""
        frames = {id(frame): frame for frame in (at, *(frame for frame, _ in stale))}.values()
        kept = [(frame, frame.slots, frame.gaps) for frame in frames]
        for frame in frames:
            frame.slots, frame.gaps = frame.slots.copy(), frame.gaps and frame.gaps.copy()
        for frame, symbol in stale:
            frame.slots[self.program.plan.symbols[symbol].slot] = None
            (frame.gaps or {}).pop(symbol, None)
        at.slots[asked.slot] = value
        invariants, at.run.invariants = at.run.invariants, {}
        try:
            return computed(formula, at)
        except (Fault, Unmeasured, ArithmeticError):
            return None
        finally:
            at.run.invariants = invariants
            for frame, slots, gaps in kept:
                frame.slots, frame.gaps = slots, gaps

    def between(self, asked: Asked, symbols: list[int], frame: Frame) -> Stale:
        """Of these values, as `frame` reads them, those that are computed from the input."""
        plan, needs = self.program.plan, self.program.needs
        derived = (each for each in symbols if self.program.is_computed(each) and asked.symbol in needs(each))
        return [(row, each) for each in derived for row in self.related(plan.symbols[each].scope, frame)]
