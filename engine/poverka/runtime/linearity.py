"""Where the slopes at one point do not tell a model's uncertainty: at a tie, a stationary point or a jump.

Every budget is screened with plain numbers, one standard uncertainty away from its values. Only one that departs from
its tangent there is differentiated again, at the corners of that neighbourhood.
"""

import functools
from collections.abc import Iterator
from decimal import Decimal
from typing import Literal, NamedTuple

from poverka.maths.decimals import ZERO, Fault, Number, difference, settled
from poverka.maths.dual import UNROUNDED, Dual
from poverka.maths.least_squares import Matrix
from poverka.plan import code
from poverka.plan.model import Plan
from poverka.plan.node import every_node
from poverka.runtime.gaps import Absent, Unmeasured
from poverka.runtime.sources import Model, Source

Slopes = dict[int, Decimal]
Shift = list[Decimal]
"""For each source, in its standard uncertainties."""

_ONE = Decimal(1)
_HAIR = Decimal("1e-12")
"""A shift that parts a tie, and changes no slope that matters."""
_SAME = Decimal("1e-9")
_SCREENED = Decimal("0.36")
"""The share of the variance that a squared departure from the tangent may have."""
_UNDERSTATED = Decimal("1.44")
"""The variance is out by this factor where the uncertainty is out by a fifth."""
_OVERSTATED = 9
_MOST_CORNERS = 32
_RATIONAL = {
    "add",
    "subtract",
    "multiply",
    "divide",
    "negate",
    "bare",
    "dressed",
    "sum",
    "mean",
    "list",
    "item",
    "part",
}
_SMOOTH = {"raise", "sqrt", "exp", "ln", "log10", "sin", "cos", "tan", "atan", "rss", "stdev", "product", "count"}
_NO_VALUE = (Fault, ArithmeticError, Absent, Unmeasured)


class Departure(NamedTuple):
    """Why the law of propagation cannot be trusted."""

    cause: Literal["curvature", "jump", "steepness"]
    variances: list[Decimal]
    """Each source's part of the variance that the neighbourhood gives."""


class _Point(NamedTuple):
    value: Decimal
    slopes: Slopes
    terms: list[Decimal]
    """The slopes by each independent error, in its standard uncertainties."""

    @property
    def variance(self) -> Decimal:
        return _dot(self.terms, self.terms)


def probes_for(plan: Plan, budget: code.Budget) -> int:
    """On how many sides to screen a model: on one for the four operations, on all for one that may branch."""
    definitions = (each for symbol in budget.affected for each in plan.symbols[symbol].definitions)
    waiting: list[object] = [budget.model, *(d.default if d.step in budget.defaults else d.code for d in definitions)]
    called: set[int] = set()
    probes = 1
    while waiting:
        for node in every_node(waiting.pop()):
            if isinstance(node, code.Find | code.Pick | code.Curve | code.Surface | code.Root):
                return len(_uneven(1))
            if isinstance(node, code.Apply) and node.name not in _RATIONAL:
                if node.name not in _SMOOTH:
                    return len(_uneven(1))
                probes = 3
            if isinstance(node, code.Call) and node.function not in called:
                called.add(node.function)
                function = plan.functions[node.function]
                lets = (symbol for symbol in plan.symbols if symbol.scope == function.scope and symbol.name)
                waiting += [function.code, *(symbol.definitions for symbol in lets)]
    return probes


def _dot(first: list[Decimal], second: list[Decimal]) -> Decimal:
    return sum(map(Decimal.__mul__, first, second), ZERO)


@functools.lru_cache(maxsize=64)
def _uneven(count: int) -> tuple[Shift, ...]:
    """Shifts of about one, no two alike, so that neither a sum nor a difference of sources stays as it is."""
    sizes = [Decimal("0.7") + number * Decimal("0.370823") % Decimal("0.6") for number in range(1, count + 1)]
    shifts = [[-size if number & bit else size for number, size in enumerate(sizes)] for bit in (1, 0, 2)]
    return *shifts, *([-size for size in shift] for shift in shifts[:2])


def _corners(count: int) -> Iterator[Shift]:
    """The rows of a Hadamard matrix and their opposites: over them, a quadratic has its exact mean."""
    for row in range(min(1 << (count - 1).bit_length(), _MOST_CORNERS)):
        for sign in (0, 1):
            yield [-_ONE if ((row & number).bit_count() + sign) % 2 else _ONE for number in range(count)]


class Neighbourhood:
    """A model around the values of its sources."""

    def __init__(
        self, model: Model, value: Decimal, sources: list[Source], mixing: tuple[list[int], Matrix], probes: int
    ) -> None:
        self.model, self.value, self.sources, self.probes = model, value, sources, probes
        self.mixing = [(number, list(zip(mixing[0], row, strict=False))) for number, row in zip(*mixing, strict=True)]

    def _errors(self, shift: Shift) -> list[Decimal]:
        errors = [source.u * size for source, size in zip(self.sources, shift, strict=True)]
        for number, row in self.mixing:
            errors[number] = self.sources[number].u * sum((part * shift[other] for other, part in row), ZERO)
        return errors

    def _terms(self, slopes: Slopes) -> list[Decimal]:
        own = [slopes.get(number, ZERO) * source.u for number, source in enumerate(self.sources)]
        terms = own.copy()
        for number, _ in self.mixing:
            terms[number] = ZERO
        for number, row in self.mixing:
            for other, part in row:
                terms[other] += part * own[number]
        return terms

    def _at(self, shift: Shift) -> _Point | None:
        """None where the model has no value."""
        errors: list[Number] = [Dual(e, {n: _ONE, UNROUNDED: ZERO}) for n, e in enumerate(self._errors(shift))]
        try:
            result = self.model(errors)
        except _NO_VALUE:
            return None
        value, slopes = (result.value, result.slopes) if type(result) is Dual else (settled(result), {})
        return _Point(value, slopes, self._terms(slopes))

    def steepest_side(self, slopes: Slopes) -> Slopes | None:
        """At a tie, the slopes of the side with the greatest uncertainty; None if they have no bound."""
        count, uneven = len(self.sources), _uneven(len(self.sources))
        widest = sorted(range(count), key=lambda number: -self.sources[number].u)[:_MOST_CORNERS]
        axes = ([Decimal(sign * (n == axis)) for n in range(count)] for axis in widest for sign in (1, -1))
        shifts = [*uneven, *([a + b / 10**4 for a, b in zip(axis, uneven[0], strict=True)] for axis in axes)]
        sides = [(side, shift) for shift in shifts if (side := self._at([size * _HAIR for size in shift]))]
        if not sides:
            return None
        steepest, shift = max(sides, key=lambda pair: pair[0].variance)
        further = self._at([size * _HAIR * 1000 for size in shift])
        if further and steepest.variance > 2 * further.variance:
            return None
        own = self._terms(slopes)
        # What only the shift has given, as the slope of x² beside zero, is nothing.
        if further and further.variance > 2 * steepest.variance:
            return {}
        return slopes if abs(_dot(own, own) - steepest.variance) <= _SAME * steepest.variance else steepest.slopes

    def is_flat(self, variance: Decimal) -> bool:
        """Whether the model keeps to its tangent."""
        slopes = [source.sensitivity for source in self.sources]
        for shift in _uneven(len(slopes))[: self.probes]:
            errors = self._errors(shift)
            try:
                rest = settled(difference(self.model([*errors]), self.value + _dot(slopes, errors)))
            except _NO_VALUE:
                return False
            if rest * rest > _SCREENED * variance:
                return False
        return True

    def departure(self, variance: Decimal) -> Departure | None:
        """For a quadratic, the variance is that of JCGM 100, the note to 5.1.2."""
        centre = self._at([ZERO] * len(self.sources))
        corners = [(point, shift) for shift in _corners(len(self.sources)) if (point := self._at(shift))]
        if centre is None or not corners:
            return None
        linear = self._terms({number: source.sensitivity for number, source in enumerate(self.sources)})
        around = [sum(p.terms[n] ** 2 for p, _ in corners) / Decimal(len(corners)) for n in range(len(linear))]
        parts = [(term * term + other) / 2 for term, other in zip(linear, around, strict=True)]
        jump = max(_jump(centre, point, shift, variance) for point, shift in corners)
        if jump:
            weights = parts if any(parts) else [Decimal(bool(source.u)) for source in self.sources]
            total = max(sum(parts, ZERO), variance) + jump * jump / 2
            return Departure("jump", [total * weight / sum(weights) for weight in weights])
        moved = any(difference(point.value, centre.value) for point, _ in corners)
        if moved and sum(parts) > _UNDERSTATED * variance:
            return Departure("curvature", parts)
        return Departure("steepness", []) if _OVERSTATED * sum(around) < variance else None


def _jump(centre: _Point, corner: _Point, shift: Shift, variance: Decimal) -> Decimal:
    """The change on the way to a corner that the slopes at neither end account for, if it matters."""
    change, ends = difference(corner.value, centre.value), (centre, corner)
    low, high = sorted(_dot(point.terms, shift) for point in ends)
    excess, u = max(low - change, change - high, ZERO), max(variance, corner.variance).sqrt()
    beyond_reach = abs(change) > max(sum(map(abs, point.terms)) for point in ends)
    return excess if excess > (u / 2 if beyond_reach else 2 * u) else ZERO
