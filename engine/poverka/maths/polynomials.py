"""Polynomials: their values, and their fit to points."""

import math
from collections.abc import Sequence
from decimal import Decimal

from poverka.maths import statistics
from poverka.maths.decimals import ZERO, Fault, Number, added, settled, whole
from poverka.maths.least_squares import Fit, Matrix, Vector, least_squares
from poverka.text import Text

_HIGHEST_DEGREE = 20


def polynomial(x: Number, coefficients: Sequence[Number]) -> Number:
    """The constant comes first."""
    result: Number = ZERO
    for coefficient in reversed(coefficients):
        result = added(result * x, coefficient)
    return result


def _powers(x: Decimal, count: int) -> Vector:
    powers = [Decimal(1)]
    while len(powers) < count:
        powers.append(powers[-1] * x)
    return powers


def _quadratic_form(matrix: Matrix, vector: Vector) -> Decimal:
    terms = (a * item * b for a, row in zip(vector, matrix, strict=True) for item, b in zip(row, vector, strict=True))
    return max(settled(sum(terms, ZERO)), ZERO)


def polynomial_fit(x: Vector, y: Vector, degree: Number, weighting: Vector | Matrix | None = None) -> Fit:
    """It is fitted about the middle of `x`, where its powers are furthest from dependent."""
    count = whole(degree) + 1
    if not 0 < count <= _HIGHEST_DEGREE + 1:
        raise Fault(Text(f"the degree must be 0 to {_HIGHEST_DEGREE}", f"степень должна быть 0…{_HIGHEST_DEGREE}"))
    statistics.same_length(statistics.at_least(1, x), y)
    lowest, highest = min(map(settled, x)), max(map(settled, x))
    middle = (lowest + highest) / 2
    fit = least_squares([_powers(each - middle, count) for each in x], y, weighting)
    shifts = _powers(-middle, count)
    to_zero = [[math.comb(j, i) * shifts[j - i] if j >= i else ZERO for j in range(count)] for i in range(count)]
    squares = sum((settled(each) ** 2 for each in fit["residuals"]), ZERO)
    return fit | {
        "coefficients": [sum((a * b for a, b in zip(row, fit["values"], strict=True)), ZERO) for row in to_zero],
        "u": [_quadratic_form(fit["covariance"], row).sqrt() for row in to_zero],
        "fitted": [each - residual for each, residual in zip(y, fit["residuals"], strict=True)],
        "s": (squares / fit["dof"]).sqrt() if fit["dof"] else ZERO,
        "lowest": lowest,
        "highest": highest,
        "middle": middle,
    }


def value_at(x: Number, curve: Fit, reach: Number = ZERO) -> Number:
    at = settled(x)
    if type(at) is Decimal and not settled(curve["lowest"] - reach) <= at <= settled(curve["highest"] + reach):
        raise Fault(
            Text(
                "the point is outside those that the curve was fitted to; a third argument lets it reach further",
                "точка лежит вне тех, по которым построена кривая; допустимый выход задаёт третий аргумент",
            )
        )
    return polynomial(x - curve["middle"], curve["values"])


def u_at(x: Number, curve: Fit) -> Decimal:
    return _quadratic_form(curve["covariance"], _powers(settled(x) - curve["middle"], len(curve["values"]))).sqrt()
