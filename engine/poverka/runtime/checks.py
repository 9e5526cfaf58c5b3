"""Evaluating a check: whether it holds, with the value and the limits that decide."""

import functools
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, cast

from poverka.builtins.operators import within
from poverka.maths.decimals import DECIDING, INFINITY, UNBOUNDED, ZERO, Fault
from poverka.maths.statistics import flat
from poverka.plan import code as nodes
from poverka.plan.code import Code, Limits
from poverka.record.model import Check, Statement
from poverka.record.outline import CheckStep, Option
from poverka.record.quoting import Recorder, quoted, recorder
from poverka.runtime.formulas import Compiler, item_by_item
from poverka.runtime.frames import Formula, Frame
from poverka.text import Text, joined
from poverka.units import Unit, parse_unit


class Outcome(NamedTuple):
    passed: bool
    value: Decimal | None = None
    """Like its limits, it may also be a date, a version, or what is only equal or not."""
    lower: Decimal | None = None
    upper: Decimal | None = None
    scale: "Scale | None" = None
    item: int | None = None
    failed_items: tuple[Option, ...] = ()
    band: "Band | None" = None

    def margin(self) -> Decimal | None:
        value, lower, upper = self[1:4]
        if type(value) is not Decimal or not value.is_finite():
            return None
        value = _settled(value)
        if lower is None:
            return None if upper is None else _subtract(_settled(upper), value)
        margin = _subtract(value, _settled(lower))
        return margin if upper is None else min(margin, _subtract(_settled(upper), value))

    def told(self) -> Text | None:
        """The value beside its limits, for a message."""
        if self.scale is None:
            return None
        key = self.scale.unit.key
        parts = Text("{value}, where the limit is", "{value}, а предел:").format(value=quoted(self.value, key))
        if type(self.lower) is type(self.upper) is Decimal and not (self.scale.lower_open or self.scale.upper_open):
            return parts + " " + joined(" … ", dict.fromkeys(quoted(end, key) for end in (self.lower, self.upper)))
        if self.lower is not None:
            parts += (" > " if self.scale.lower_open else " ≥ ") + quoted(self.lower, key)
        if self.upper is not None:
            parts += (" < " if self.scale.upper_open else " ≤ ") + quoted(self.upper, key)
        return parts


class Band(NamedTuple):
    """What a guard band has made of a comparison."""

    width: Decimal
    statement: Statement | None = None
    decides: bool = True
    """If not, the band leaves no value that could pass."""


class Scale(NamedTuple):
    """What all the outcomes of one comparison share."""

    unit: Unit
    lower_open: bool
    upper_open: bool
    recorded: Recorder
    recorded_margin: Recorder
    recorded_lower: float | None
    recorded_upper: float | None
    """A limit that is one constant is converted once."""


def in_unit(outcome: Outcome, unit: Unit) -> Outcome:
    if outcome.scale is None:
        return outcome
    unit = parse_unit(unit.pint) if outcome.scale.unit.point else unit.difference
    scale = Scale(unit, *outcome.scale[1:3], recorder(unit), recorder(unit.difference), None, None)
    return outcome._replace(scale=scale)


Judge = Callable[[Frame], Outcome]
_outcome = functools.partial(tuple.__new__, Outcome)
"""From all its parts, in half the time that its own constructor takes."""
_SINGLE = (Decimal, type(None))
_HOLDS, _FAILS = Outcome(True), Outcome(False)
_settled, _subtract = DECIDING.plus, UNBOUNDED.subtract


def in_record(outcome: Outcome | None, step: CheckStep, row: str) -> Check:
    """The outcome is None if the check's inputs are missing."""
    kind = step.kind
    if outcome is None:
        return Check(step.name, step.clause, None, kind, step.id, row)
    passed, value, lower, upper, scale, item, failed, band = outcome
    if scale is None:
        labels = tuple(option.label or Text(option.value, option.value) for option in failed) if failed else ()
        return Check(step.name, step.clause, passed, kind, step.id, row, item=item, failed_items=labels)
    unit, lower_open, upper_open, recorded, recorded_margin, least, most = scale
    check = Check(
        step.name, step.clause, passed, kind, step.id, row,
        recorded(value), None if lower is None else least or recorded(lower),
        None if upper is None else most or recorded(upper),
        recorded_margin(outcome.margin()), unit.pint, lower_open, upper_open, item,
    )  # fmt: skip
    if band:
        check.guard, check.statement = recorded_margin(band.width), band.statement
        check.kind = kind if band.decides else "condition"
    return check


def compile_check(compiler: Compiler, code: nodes.Check) -> Judge:
    """All the parts must hold. The outcome is that of the first to fail, or else of the first with a value."""
    if isinstance(only := code.parts[0], nodes.Read) and not code.parts[1:]:
        return _answer(compiler, only)
    compiled = [_limits(compiler, part) if isinstance(part, Limits) else _holds(compiler, part) for part in code.parts]
    if len(compiled) == 1:
        return compiled[0]

    def check(frame: Frame) -> Outcome:
        shown = _HOLDS
        for part in compiled:
            outcome = part(frame)
            if not outcome.passed:
                return outcome
            shown = outcome if shown.value is None else shown
        return shown

    return check


def _levels(value: object) -> int:
    return 1 + max(map(_levels, value), default=0) if type(value) is list else 0


def _rank(outcome: Outcome) -> tuple[object, ...]:
    band = outcome.band or Band(ZERO)
    return outcome.passed, band.decides, band.statement in ("pass", "conditional fail"), outcome.margin() or 0


def _worst(outcomes: list[Outcome]) -> Outcome:
    if not outcomes:
        raise Fault(Text("there is nothing to check: the list is empty", "нечего проверять: список пуст"))
    number, worst = min(enumerate(outcomes, 1), key=lambda pair: _rank(pair[1]))
    return worst._replace(item=number)


def _limits(compiler: Compiler, part: Limits) -> Judge:
    subject, low_open, high_open = compiler.typed(Decimal, part.subject), part.lower_open, part.upper_open
    lower, upper = (compiler.typed(Decimal, end) if end else None for end in (part.lower, part.upper))
    unit, closed = parse_unit(part.unit), not (low_open or high_open)
    stated = [end.value if isinstance(end, nodes.Const) else None for end in (part.lower, part.upper)]
    constants = (None if type(end) is list else recorder(unit)(end) for end in stated)
    lowest, highest = (end if type(end) is Decimal else None for end in stated)
    scale = Scale(unit, low_open, high_open, recorder(unit), recorder(unit.difference), *constants)

    def one(value: Decimal, least: Decimal | None, most: Decimal | None) -> Outcome:
        # Dropping guard digits keeps the order, so what is inside closed limits with them is inside without.
        inside = closed and (least is None or least <= value) and (most is None or value <= most)
        holds = inside or within(value, least, most, low_open, high_open)
        return _outcome((holds, value, least, most, scale, None, (), None))

    if part.guard:
        return _guarded(part, scale, [subject, lower, upper, compiler.compile(part.guard)])

    def limits(frame: Frame) -> Outcome:
        value = subject(frame)
        least = lower(frame) if lowest is None and lower else lowest
        most = upper(frame) if highest is None and upper else highest
        if type(value) is Decimal and type(least) in _SINGLE and type(most) in _SINGLE:
            return one(value, least, most)
        values = [value, least, most]
        found = item_by_item(one, values, [*map(_levels, values)], frame.run)
        return _worst(cast("list[Outcome]", flat(found))) if type(found) is list else cast(Outcome, found)

    return limits


def _guarded(part: Limits, scale: Scale, formulas: list[Formula | None]) -> Judge:
    """ILAC-G8, 4.2.2 and 4.2.3."""
    opens, scale = (part.lower_open, part.upper_open), scale._replace(recorded_lower=None, recorded_upper=None)
    lowest = ZERO if isinstance(part.subject, nodes.Apply) and part.subject.name == "abs" else -INFINITY

    def one(value: Decimal, least: Decimal | None, most: Decimal | None, width: Decimal) -> Outcome:
        def narrowed(by: Decimal) -> tuple[Decimal | None, Decimal | None]:
            return None if least is None else least + by, None if most is None else most - by

        low, high = narrowed(width)
        accepted = within(value, low, high, *opens)
        if not part.conditional:
            decides = high is None or _settled(lowest if low is None else low) <= _settled(high)
            return Outcome(accepted, value, low, high, scale, band=Band(width, None, decides))
        if width < 0:
            raise Fault(Text("the guard band is negative", "защитная полоса отрицательна"))
        holds, near = within(value, least, most, *opens), within(value, *narrowed(-width), *opens)
        said: Statement = (
            "pass" if accepted else "conditional pass" if holds else "conditional fail" if near else "fail"
        )
        return Outcome(holds, value, least, most, scale, band=Band(width, said))

    def guarded(frame: Frame) -> Outcome:
        values = [formula(frame) if formula else None for formula in formulas]
        outcomes = item_by_item(one, values, [*map(_levels, values)], frame.run)
        return _worst(cast(list[Outcome], flat(outcomes))) if type(outcomes) is list else cast(Outcome, outcomes)

    return guarded


def _holds(compiler: Compiler, code: Code) -> Judge:
    formula = compiler.compile(code)

    def holds(frame: Frame) -> Outcome:
        value = formula(frame)
        if type(value) is list:
            return _worst([_HOLDS if item else _FAILS for item in flat(value)])
        return _HOLDS if value else _FAILS

    return holds


def _answer(compiler: Compiler, read: nodes.Read) -> Judge:
    """A bare yes/no. A checklist keeps its failed items in the slot after its own."""
    holds, slot = _holds(compiler, read), compiler.plan.symbols[read.symbol].slot

    def answer(frame: Frame) -> Outcome:
        outcome = holds(frame)
        items = None if outcome.passed else frame.outer(read.hops).slots[slot + 1]
        return outcome._replace(failed_items=cast(tuple[Option, ...], items)) if items else outcome

    return answer
