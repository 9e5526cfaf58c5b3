"""Quantiles of distributions, and least squares."""

from collections.abc import Callable
from decimal import Decimal

from poverka.builtins.definition import Builtin, Call, numbers, pure
from poverka.maths import least_squares, quantiles
from poverka.maths.decimals import settled
from poverka.plan.types import NUMBER, ListOf, Parts, Quantity, Type, depth, nested, with_dimension
from poverka.text import Text
from poverka.units.dimension import power, quotient


def _quantile(usage: str, function: Callable[..., Decimal], en: str, ru: str, notation: Text | None = None) -> Builtin:
    return Builtin(usage, pure, lambda *values: function(*map(settled, values)), en, ru, notation=notation)


DISTRIBUTIONS = (
    _quantile("normal_quantile(p)", quantiles.normal_quantile, "A quantile of the normal distribution",
              "Квантиль нормального распределения"),
    _quantile("t_quantile(p, dof)", quantiles.t_quantile, "A quantile of Student's distribution",
              "Квантиль распределения Стьюдента"),
    _quantile("chi2_quantile(p, dof)", quantiles.chi2_quantile, "A quantile of the χ² distribution",
              "Квантиль распределения χ²"),
    _quantile("f_quantile(p, dof1, dof2)", quantiles.f_quantile, "A quantile of the F distribution",
              "Квантиль распределения Фишера"),
    _quantile("coverage_factor(p, dof)", quantiles.coverage_factor,
              "Student's two-sided coefficient: 4.303 for 95 % and 2", "Двусторонний коэффициент Стьюдента",
              Text("coverage_factor", "коэф.\u00a0Стьюдента")),
    _quantile("grubbs_critical(n, q)", quantiles.grubbs_critical,
              "The two-sided critical value of grubbs for n results at significance q",
              "Двустороннее критическое значение Граббса"),
)  # fmt: skip


def _covariance(kind: Quantity) -> Type:
    return nested(with_dimension(power(kind.dimension, 2)), 2)


def _fit(call: Call, at: int, y: Quantity, **parts: Type) -> Parts:
    """The argument `at` is standard uncertainties as a list, or a covariance matrix as a list of lists."""
    call.fit(at, _covariance(y) if call.types[at:] and depth(call.types[at]) == 2 else ListOf(y.difference))
    return Parts((*parts.items(), ("residuals", ListOf(y.difference)), ("chi2", NUMBER), ("dof", NUMBER)))


def _design(call: Call) -> Type:
    call.fit(0, nested(NUMBER, 2))
    return NUMBER


def _least_squares(call: Call) -> Type | None:
    _design(call)
    y = numbers(call, 1, temperature=False)
    return y and _fit(call, 2, y, values=ListOf(y), u=ListOf(y), covariance=_covariance(y))


def _weighted_mean(call: Call) -> Type | None:
    y = numbers(call, 0)
    return y and _fit(call, 1, y, value=y, u=y.difference, weights=ListOf(NUMBER))


def _line_fit(call: Call) -> Type | None:
    x, y = numbers(call, 0, temperature=False), numbers(call, 1)
    if x is None or y is None:
        return None
    slope = with_dimension(quotient(y.dimension, x.dimension), y.difference)
    return _fit(call, 2, y, intercept=y, slope=slope, u_intercept=y.difference, u_slope=slope, correlation=NUMBER)


FITS = (
    Builtin("least_squares(design, y[, u])", _least_squares, least_squares.least_squares,
            "Least squares: .values, .u, .covariance. The design has a list of pure numbers for each observation",
            "Метод наименьших квадратов: .values, .u, .covariance", "lists"),
    Builtin("weighted_mean(y, u)", _weighted_mean, least_squares.weighted_mean,
            "The weighted mean: .value, .u, .weights", "Средневзвешенное: .value, .u, .weights", "lists"),
    Builtin("line_fit(x, y[, u])", _line_fit, least_squares.line_fit,
            "A fitted straight line: .intercept, .slope, .u_intercept, .u_slope, .correlation",
            "Прямая по наименьшим квадратам: .intercept, .slope", "lists"),
    Builtin("rank(design)", _design, least_squares.rank, "A number: how many unknowns the design can tell apart",
            "Сколько неизвестных различает план", "lists"),
)  # fmt: skip
