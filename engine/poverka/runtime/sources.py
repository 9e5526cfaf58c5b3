"""The sources of a budget, with their standard uncertainties."""

import contextlib
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Any, cast

from poverka.maths import statistics
from poverka.maths.decimals import CONTEXT, INFINITY, ZERO, Fault, Number
from poverka.plan import code as nodes
from poverka.record.quoting import recorder
from poverka.runtime.formulas import Compiler
from poverka.runtime.frames import Frame, Place, RunState
from poverka.runtime.gaps import Absent
from poverka.support.frozen import Fields
from poverka.text import Text
from poverka.units import parse_unit

_DIVISORS = {
    "rectangular": Decimal("1.732050807568877293527446341505872366943"),
    "triangular": Decimal("2.449489742783178098197284074705891391966"),
    "arcsine": Decimal("1.414213562373095048801688724209698078570"),
}


@dataclass(slots=True, eq=False, repr=False)
class Source(Fields):
    """One uncertain value of the model."""

    line: "Line"
    name: str
    place: Place
    item: int | None
    value: Decimal
    u: Decimal
    dof: Decimal
    sensitivity: Decimal = ZERO
    share: float = 0.0


_Numbers = Callable[[Frame], Decimal | list[Decimal]]
Model = Callable[[list[Number]], Number]
"""The model's value when each source is off by the given error."""


Result = dict[str, Any]
"""The parts of a budget that formulas read, and those that only the record takes."""


class Line:
    """One line of the budget, compiled."""

    def __init__(self, compiler: Compiler, line: nodes.Source) -> None:
        self.name, self.step, self.distribution = line.name, line.step, line.distribution
        self.symbol, self.hops = line.value.symbol, line.value.hops
        self.unit, self.own_divisor = parse_unit(line.unit), _DIVISORS.get(self.distribution, Decimal(1))
        self.size_of_unit = float(self.unit.factor)
        self.recorded, self.recorded_spread = recorder(self.unit), recorder(self.unit.difference)
        self.value, self.size = (cast(_Numbers, compiler.compile(code)) for code in (line.value, line.size))
        self.when = compiler.optional(line.when)
        self.dof, self.divisor = (compiler.typed(Decimal, c) if c else None for c in (line.dof, line.divisor))
        self.stated: tuple[Decimal, Decimal] | None = None
        """The standard uncertainty and the degrees of freedom, if the line has them as constants."""
        self.recorded_stated: tuple[float, float | None] | None = None
        if all(not code or isinstance(code, nodes.Const) for code in (line.size, line.dof, line.divisor)):
            with contextlib.suppress(Fault, ArithmeticError), localcontext(CONTEXT):
                u, dof = self._spread(Frame(RunState(bool, 0), []))
                if type(u) is Decimal:
                    self.stated, self.recorded_stated = (u, dof), self.in_record(u, dof)

    def in_record(self, u: Decimal, dof: Decimal) -> tuple[float, float | None]:
        return self.recorded_spread(u), float(dof) if dof.is_finite() else None

    def _spread(self, frame: Frame) -> tuple[Decimal | list[Decimal], Decimal]:
        """The standard uncertainty, or one for each item, and the degrees of freedom."""
        size, dof, divisor = self.size(frame), INFINITY, self.divisor(frame) if self.divisor else self.own_divisor
        if self.distribution == "type A" and isinstance(size, list):
            dof, divisor = Decimal(len(size) - 1), Decimal(len(size)).sqrt()
            size = statistics.stdev(size)
        dof = self.dof(frame) if self.dof else dof
        if divisor <= ZERO or dof <= ZERO or (min(size, default=ZERO) if isinstance(size, list) else size) < ZERO:
            raise Fault(
                Text(
                    f"the uncertainty of '{self.name}' is negative, or its k or degrees of freedom are not positive",
                    f"неопределённость «{self.name}» отрицательна либо её k или число степеней свободы не больше нуля",
                )
            )
        return [each / divisor for each in size] if isinstance(size, list) else size / divisor, dof

    def sources(self, frame: Frame) -> list[Source]:
        if self.when and not self.when(frame):
            return []
        try:
            value = self.value(frame)
        except Absent:
            return []
        u, dof = self.stated or self._spread(frame)
        place = (id(frame.outer(self.hops) if self.hops else frame), self.symbol)
        if not isinstance(value, list):
            assert not isinstance(u, list)
            return [Source(self, self.name, place, None, value, u, dof)]
        sizes = u if isinstance(u, list) else [u] * len(value)
        statistics.same_length(value, sizes)
        return [
            Source(self, f"{self.name}[{item + 1}]", place, item, each, sizes[item], dof)
            for item, each in enumerate(value)
        ]
