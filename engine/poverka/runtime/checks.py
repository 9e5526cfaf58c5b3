"""Evaluating a check: whether it holds, with the value and the limits that decide."""

from decimal import Decimal
from typing import Any, NamedTuple

from poverka.maths.decimals import DECIDING, UNBOUNDED, Fault
from poverka.maths.statistics import flat
from poverka.plan.model import Code
from poverka.record.model import Check
from poverka.record.outline import Option, Step
from poverka.runtime.formulas import Compiler, Formula, Frame, item_by_item, outer
from poverka.runtime.operations import within
from poverka.runtime.quoting import Recorder, quoted, recorder
from poverka.text import Text
from poverka.units import Unit, parse_unit


class Outcome(NamedTuple):
    passed: bool
    value: Any = None
    lower: Any = None
    upper: Any = None
    scale: "Scale | None" = None
    item: int | None = None
    failed_items: tuple[Option, ...] = ()

    def margin(self) -> Decimal | None:
        _, value, lower, upper, _, _, _ = self
        if type(value) is not Decimal or not value.is_finite():
            return None
        value = _settled(value)
        if lower is None:
            return _subtract(_settled(upper), value)
        margin = _subtract(value, _settled(lower))
        return margin if upper is None else min(margin, _subtract(_settled(upper), value))

    def told(self) -> Text | None:
        """The value beside its limits, for a message."""
        if self.scale is None:
            return None
        key = self.scale.unit.key
        parts = Text("{value}, where the limit is", "{value}, а предел:").format(value=quoted(self.value, key))
        if self.lower is not None:
            parts += (" > " if self.scale.lower_open else " ≥ ") + quoted(self.lower, key)
        if self.upper is not None:
            parts += (" < " if self.scale.upper_open else " ≤ ") + quoted(self.upper, key)
        return parts


class Scale(NamedTuple):
    """What all the outcomes of one comparison share."""

    unit: Unit
    lower_open: bool
    upper_open: bool
    recorded: Recorder
    recorded_margin: Recorder
    recorded_lower: Any
    recorded_upper: Any
    """A limit that is one constant is converted once."""


_HOLDS, _FAILS = Outcome(True), Outcome(False)
_settled, _subtract = DECIDING.plus, UNBOUNDED.subtract


def in_record(outcome: Outcome | None, step: Step, row: str) -> Check:
    """The outcome is None if the check's inputs are missing."""
    kind: Any = step.kind
    if outcome is None:
        return Check(step.name, step.clause, None, kind, step.id, row)
    passed, value, lower, upper, scale, item, failed = outcome
    if scale is None:
        labels = tuple(option.label or Text(option.value, option.value) for option in failed) if failed else ()
        return Check(step.name, step.clause, passed, kind, step.id, row, item=item, failed_items=labels)
    unit, lower_open, upper_open, recorded, recorded_margin, least, most = scale
    return Check(
        step.name, step.clause, passed, kind, step.id, row,
        recorded(value), None if lower is None else least or recorded(lower),
        None if upper is None else most or recorded(upper),
        recorded_margin(outcome.margin()), unit.pint, lower_open, upper_open, item,
    )  # fmt: skip


def compile_check(compiler: Compiler, parts: list[Code]) -> Formula:
    """All the parts must hold. The outcome is that of the first to fail, or else of the first with a value."""
    compiled: list[Formula] = [_PARTS[part[0]](compiler, *part[1:]) for part in parts]
    if len(compiled) == 1:
        return compiled[0]

    def check(frame: Frame) -> Outcome:
        shown = _HOLDS
        for part in compiled:
            outcome: Outcome = part(frame)
            if not outcome.passed:
                return outcome
            shown = outcome if shown.value is None else shown
        return shown

    return check


def limit_formulas(compiler: Compiler, part: Code) -> tuple[Formula | None, Formula | None]:
    return compiler.optional(part[2]), compiler.optional(part[3])


def _levels(value: Any) -> int:
    return 1 + max(map(_levels, value), default=0) if type(value) is list else 0


def _worst(outcomes: list[Outcome]) -> Outcome:
    if not outcomes:
        raise Fault(Text("there is nothing to check: the list is empty", "нечего проверять: список пуст"))
    number, worst = min(enumerate(outcomes, 1), key=lambda pair: (pair[1].passed, pair[1].margin() or 0))
    return worst._replace(item=number)


def _limits(
    compiler: Compiler,
    code: Code,
    low: Code | None,
    high: Code | None,
    low_open: bool,
    high_open: bool,
    key: str,
) -> Formula:
    subject, lower, upper = compiler.compile(code), compiler.optional(low), compiler.optional(high)
    unit, closed = parse_unit(key), not (low_open or high_open)
    stated = (end[1] if end and end[0] == "const" else None for end in (low, high))
    constants = (None if type(end) is list else recorder(unit)(end) for end in stated)
    scale = Scale(unit, low_open, high_open, recorder(unit), recorder(unit.difference), *constants)

    def one(value: Any, least: Any, most: Any) -> Outcome:
        # Dropping guard digits keeps the order, so what is inside closed limits with them is inside without.
        inside = closed and (least is None or least <= value) and (most is None or value <= most)
        holds = inside or within(value, least, most, low_open, high_open)
        return Outcome(holds, value, least, most, scale)

    def limits(frame: Frame) -> Outcome:
        value, least, most = subject(frame), lower and lower(frame), upper and upper(frame)
        if type(value) is list or type(least) is list or type(most) is list:
            values = [value, least, most]
            return _worst(flat(item_by_item(one, values, [_levels(each) for each in values], frame)))
        return one(value, least, most)

    return limits


def _holds(compiler: Compiler, code: Code) -> Formula:
    formula = compiler.compile(code)

    def holds(frame: Frame) -> Outcome:
        value = formula(frame)
        if type(value) is list:
            return _worst([_HOLDS if item else _FAILS for item in flat(value)])
        return _HOLDS if value else _FAILS

    return holds


def _answer(compiler: Compiler, symbol: int, hops: int) -> Formula:
    """A bare yes/no. A checklist keeps its failed items in the slot after its own."""
    holds, slot = _holds(compiler, ["value", symbol, hops]), compiler.program.plan.symbols[symbol].slot

    def answer(frame: Frame) -> Outcome:
        outcome: Outcome = holds(frame)
        items = None if outcome.passed else outer(frame, hops)[slot + 1]
        return outcome._replace(failed_items=items) if items else outcome

    return answer


_PARTS: dict[str, Any] = {"limits": _limits, "holds": _holds, "answer": _answer}
