"""Probabilities of conformity, and the risks of a decision rule, for normal distributions (JCGM 106)."""

import functools
import math
from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise

from poverka.maths.decimals import Fault, Number, from_float, settled
from poverka.text import Text

_REACHES = [sign * reach for reach in (0, 1, 2, 4, 6, 9, 13, 20, 38) for sign in (-1, 1)]
"""In standard deviations: between these a normal curve is smooth enough for one rule of quadrature."""


def _below(z: float) -> float:
    return math.erfc(-z / math.sqrt(2)) / 2


def _density(z: float) -> float:
    return math.exp(-z * z / 2) / math.sqrt(2 * math.pi)


def _between(low: float, high: float) -> float:
    """From the nearer tail, so that a small probability keeps its digits."""
    return _below(-low) - _below(-high) if low > 0 else _below(high) - _below(low)


def normal_cdf(z: Number) -> Number:
    at = settled(z)
    value = from_float(_below(float(at)))
    return value if type(z) is Decimal else (z - at) * from_float(_density(float(at))) + value


def _require(lower: Decimal, upper: Decimal, *spreads: Decimal) -> None:
    if lower > upper:
        raise Fault(Text("the lower limit is above the upper", "нижний предел больше верхнего"))
    if not all(spread > 0 and spread.is_finite() for spread in spreads):
        raise Fault(Text("a standard deviation must be above zero", "СКО должно быть больше нуля"))


def conformance_probability(y: Decimal, u: Decimal, lower: Decimal, upper: Decimal) -> Decimal:
    _require(lower, upper, u)
    return from_float(_between(float((lower - y) / u), float((upper - y) / u)))


def global_risk(
    mean: Decimal, sd: Decimal, u: Decimal, lower: Decimal, upper: Decimal, guard: Decimal, *, consumer: bool
) -> Decimal:
    """Clause 9.5: that an item is outside the limits and accepted, or within them and rejected."""
    _require(lower, upper, sd, u)
    low, high, first, last = (float((end - mean) / sd) for end in (lower, upper, lower + guard, upper - guard))
    spread, last = float(u / sd), max(first, last)
    knots = [*_REACHES, *(end + reach * spread for end in (first, last) for reach in _REACHES)]

    def accepted(z: float) -> float:
        return _density(z) * _between((first - z) / spread, (last - z) / spread)

    def rejected(z: float) -> float:
        return _density(z) * (_below((first - z) / spread) + _below((z - last) / spread))

    if consumer:
        return from_float(_integral(accepted, -math.inf, low, knots) + _integral(accepted, high, math.inf, knots))
    return from_float(_integral(rejected, low, high, knots))


def _integral(function: Callable[[float], float], low: float, high: float, knots: list[float]) -> float:
    low, high = max(low, min(_REACHES)), min(high, max(_REACHES))
    ends = sorted({low, high, *(knot for knot in knots if low < knot < high)}) if low < high else []
    return math.fsum(
        weight * (b - a) / 2 * function((a + b + x * (b - a)) / 2) for a, b in pairwise(ends) for x, weight in _rule()
    )


@functools.cache
def _rule() -> list[tuple[float, float]]:
    from numpy.polynomial.legendre import leggauss

    return [(float(x), float(weight)) for x, weight in zip(*leggauss(20), strict=True)]
