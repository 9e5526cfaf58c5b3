"""Quantiles of the normal, t, χ² and F distributions."""

import functools
import itertools
import math
from decimal import Decimal

from poverka.maths.decimals import Fault, from_float, whole
from poverka.text import Text

_MOST_BY_SERIES = 200


def _probability(p: Decimal) -> float:
    if not 0 < float(p) < 1:
        raise Fault(
            Text(f"a probability must be between 0 and 1, not {p}", f"вероятность должна быть между 0 и 1, а не {p}")
        )
    return float(p)


def _freedom(dof: Decimal) -> float:
    if not float(dof) > 0:
        raise Fault(
            Text(
                f"degrees of freedom must be positive, not {dof}",
                f"число степеней свободы должно быть больше нуля, а не {dof}",
            )
        )
    return float(dof)


def normal_quantile(p: Decimal) -> Decimal:
    from statistics import NormalDist

    return from_float(NormalDist().inv_cdf(_probability(p)))


@functools.lru_cache(maxsize=4096)
def t_quantile(p: Decimal, dof: Decimal) -> Decimal:
    level, freedom = _probability(p), _freedom(dof)
    if math.isinf(freedom):
        return normal_quantile(p)
    # Importing SciPy takes longer than a whole run, so the everyday case is summed here.
    if freedom.is_integer() and freedom <= _MOST_BY_SERIES and 0.0001 <= level <= 0.9999:
        return from_float(math.copysign(_t_by_series(abs(2 * level - 1), int(freedom)), level - 0.5))
    from scipy import special

    return from_float(special.stdtrit(freedom, level))


def _t_by_series(coverage: float, dof: int) -> float:
    """Bisection on θ = atan(t/√ν) in the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    low, high = 0.0, math.pi / 2
    for _ in range(60):
        angle = (low + high) / 2
        cosine, odd = math.cos(angle), dof % 2
        term, total = cosine if odd else 1.0, 0.0
        for index in range(1 + odd, dof, 2):
            total += term
            term *= cosine * cosine * index / (index + 1)
        covered = (angle + math.sin(angle) * total) * 2 / math.pi if odd else math.sin(angle) * total
        low, high = (angle, high) if covered < coverage else (low, angle)
    return math.sqrt(dof) * math.tan(low)


def coverage_factor(p: Decimal, dof: Decimal) -> Decimal:
    _probability(p)
    return t_quantile((1 + p) / 2, dof)


def chi2_quantile(p: Decimal, dof: Decimal) -> Decimal:
    level, freedom = _probability(p), _freedom(dof)
    if 1 <= freedom <= _MOST_BY_SERIES and 0.001 <= level <= 0.999:
        return from_float(2 * _gamma_by_series(level, freedom / 2))
    from scipy import special

    return from_float(2 * special.gammaincinv(freedom / 2, level))


@functools.lru_cache(maxsize=4096)
def _gamma_by_series(level: float, shape: float) -> float:
    """Bisection in the series of the incomplete gamma function, Abramowitz and Stegun, 6.5.29."""
    low, high = 0.0, 2 * shape + 20
    while low < (middle := (low + high) / 2) < high:
        term = total = 1.0
        for index in itertools.count(1):
            term *= middle / (shape + index)
            total += term
            if term < total * 1e-17:
                break
        below = total * math.exp(shape * math.log(middle) - middle - math.lgamma(shape + 1))
        low, high = (middle, high) if below < level else (low, middle)
    return low


def f_quantile(p: Decimal, above: Decimal, below: Decimal) -> Decimal:
    from scipy import special

    level, first, second = _probability(p), _freedom(above), _freedom(below)
    if math.isinf(second):
        return Decimal(1) if math.isinf(first) else chi2_quantile(p, above) / above
    if math.isinf(first):
        return below / chi2_quantile(1 - p, below)
    return from_float(special.fdtri(first, second, level))


def grubbs_critical(count: Decimal, significance: Decimal) -> Decimal:
    """The two-sided critical value for the largest deviation among `count` results."""
    if whole(count) < 3:
        raise Fault(Text("Grubbs's test needs at least 3 results", "для критерия Граббса нужно не менее 3 результатов"))
    _probability(significance)
    t = t_quantile(1 - significance / (2 * count), count - 2)
    return (count - 1) / count.sqrt() * (t * t / (count - 2 + t * t)).sqrt()
