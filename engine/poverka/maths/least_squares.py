"""Weighted and generalised least squares, in the same decimal arithmetic as the verdict."""

from decimal import Decimal
from typing import Any, TypeGuard, cast

from poverka.maths.decimals import ZERO, Fault, settled
from poverka.support import limits
from poverka.text import Text

Vector = list[Decimal]
"""Dual numbers compute here as decimals do."""
Matrix = list[Vector]

Fit = dict[str, Any]
"""Its parts by name: numbers, vectors and matrices."""

_NEGLIGIBLE = Decimal("1e-24")
"""A pivot that has shrunk by this factor is rounding error, not information."""


def _dot(left: Vector, right: Vector) -> Decimal:
    return sum((a * b for a, b in zip(left, right, strict=False)), ZERO)


def _require_shape(matrix: Matrix, rows: int, columns: int) -> None:
    if not matrix or not columns or len(matrix) != rows or any(len(row) != columns for row in matrix):
        lengths = ", ".join(str(len(row)) for row in matrix[:20])
        raise Fault(
            Text(
                f"a matrix of {rows} × {columns} is needed, but the lengths of its rows are [{lengths}]",
                f"нужна матрица {rows} × {columns}, а длины её строк: [{lengths}]",
            )
        )
    if columns > limits.UNKNOWNS.most:
        raise Fault(limits.UNKNOWNS.refusal)


def cholesky(matrix: Matrix, *, allow_singular: bool = False) -> Matrix | None:
    """The lower triangular factor, or None if the matrix is not positive definite (or semi-definite)."""
    lower: Matrix = []
    for i, row in enumerate(matrix):
        built: Vector = []
        for j in range(i):
            rest = row[j] - _dot(built, lower[j])
            if not settled(lower[j][j]) and settled(abs(rest)) > _NEGLIGIBLE:
                return None
            built.append(rest / lower[j][j] if settled(lower[j][j]) else ZERO)
        pivot, noise = row[i] - _dot(built, built), abs(settled(row[i])) * _NEGLIGIBLE
        if settled(pivot) <= noise and (not allow_singular or settled(pivot) < -noise):
            return None
        lower.append([*built, pivot.sqrt() if settled(pivot) > noise else ZERO])
    return lower


def _forward(lower: Matrix, vector: Vector) -> Vector:
    solved: Vector = []
    for row, item in zip(lower, vector, strict=True):
        solved.append((item - _dot(row, solved)) / row[-1])
    return solved


def _is_matrix(weighting: Vector | Matrix) -> TypeGuard[Matrix]:
    return bool(weighting) and isinstance(weighting[0], list)


def _whitened(vectors: Matrix, weighting: Vector | Matrix | None) -> Matrix:
    """The vectors on a scale where the observations are independent and of unit variance."""
    count = len(vectors[0])
    if weighting is None:
        return vectors
    if _is_matrix(weighting):
        _require_shape(weighting, count, count)
        symmetric = all(settled(weighting[i][j]) == settled(weighting[j][i]) for i in range(count) for j in range(i))
        lower = cholesky(weighting) if symmetric else None
        if lower is None:
            raise Fault(
                Text(
                    "the covariance matrix is not symmetric and positive definite",
                    "ковариационная матрица не является симметричной положительно определённой",
                )
            )
        return [_forward(lower, vector) for vector in vectors]
    weighting = cast(Vector, weighting)
    if len(weighting) != count or any(settled(u) <= 0 for u in weighting):
        raise Fault(
            Text(
                f"each of the {count} observations needs an uncertainty above zero",
                f"каждому из наблюдений ({count}) нужна неопределённость больше нуля",
            )
        )
    return [[item / u for item, u in zip(vector, weighting, strict=True)] for vector in vectors]


def rank(design: Matrix) -> Decimal:
    if not design:
        return ZERO
    _require_shape(design, len(design), len(design[0]))
    basis: Matrix = []
    for column in zip(*design, strict=True):
        rest = [settled(item) for item in column]
        size = _dot(rest, rest)
        for unit in basis:
            along = _dot(rest, unit)
            rest = [item - along * part for item, part in zip(rest, unit, strict=True)]
        left = _dot(rest, rest)
        if left > size * _NEGLIGIBLE:
            length = left.sqrt()
            basis.append([item / length for item in rest])
    return Decimal(len(basis))


def least_squares(design: Matrix, observed: Vector, weighting: Vector | Matrix | None = None) -> Fit:
    """With a weighting the covariance is not rescaled; without one it comes from the residuals."""
    unknowns = len(design[0]) if design else 0
    _require_shape(design, len(observed), unknowns)
    *columns, scaled = _whitened([*map(list, zip(*design, strict=True)), observed], weighting)
    lower = cholesky([[_dot(a, b) for b in columns] for a in columns])
    if lower is None:
        found = rank(design)
        raise Fault(
            Text(
                f"the design is singular: {len(observed)} equations of rank {found} for {unknowns} unknowns",
                f"план вырожден: уравнений {len(observed)}, ранг {found}, неизвестных {unknowns}",
            )
        )
    inverse = [_forward(lower, [Decimal(i == j) for j in range(unknowns)]) for i in range(unknowns)]
    covariance = [[_dot(a, b) for b in inverse] for a in inverse]
    projected = [_dot(column, scaled) for column in columns]
    values = [_dot(row, projected) for row in covariance]
    misfit = [y - _dot(list(row), values) for y, row in zip(scaled, zip(*columns, strict=True), strict=True)]
    chi2, dof = _dot(misfit, misfit), Decimal(len(observed) - unknowns)
    unscaled = covariance
    if weighting is None:
        if not dof:
            raise Fault(
                Text(
                    "without uncertainties, a fit needs more observations than unknowns",
                    "без неопределённостей наблюдений должно быть больше, чем неизвестных",
                )
            )
        covariance, chi2 = [[item * chi2 / dof for item in row] for row in covariance], dof
    return {
        "values": values,
        "u": [settled(row[i]).sqrt() for i, row in enumerate(covariance)],
        "covariance": covariance,
        "unscaled": unscaled,
        "residuals": [y - _dot(row, values) for y, row in zip(observed, design, strict=True)],
        "chi2": chi2,
        "dof": dof,
    }


def weighted_mean(observed: Vector, weighting: Vector | Matrix) -> Fit:
    ones = [Decimal(1)] * len(observed)
    fit = least_squares([[one] for one in ones], observed, weighting)
    if isinstance(weighting[0], list):
        units = [[Decimal(i == j) for j in range(len(ones))] for i in range(len(ones))]
        common, *each = _whitened([ones, *units], weighting)
        inverse_sums = [_dot(common, one) for one in each]
    else:
        inverse_sums = [1 / (u * u) for u in weighting if not isinstance(u, list)]
    weights = [item * fit["covariance"][0][0] for item in inverse_sums]
    return fit | {"value": fit["values"][0], "u": fit["u"][0], "weights": weights}


def line_fit(x: Vector, y: Vector, weighting: Vector | Matrix | None = None) -> Fit:
    fit = least_squares([[Decimal(1), item] for item in x], y, weighting)
    (aa, ab), (_, bb) = fit["unscaled"]
    estimates = dict(zip(("intercept", "slope", "u_intercept", "u_slope"), fit["values"] + fit["u"], strict=True))
    return fit | estimates | {"correlation": ab / (aa * bb).sqrt()}
