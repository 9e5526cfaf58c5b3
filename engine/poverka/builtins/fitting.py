"""Least squares, and polynomial curves."""

from poverka.builtins.definition import Builtin, Call, numbers
from poverka.maths import least_squares, polynomials
from poverka.maths.decimals import whole
from poverka.plan.types import NUMBER, ListOf, Parts, Quantity, Type, depth, innermost, nested, with_dimension
from poverka.support import limits
from poverka.text import Text
from poverka.units.dimension import power, quotient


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


def _polynomial_fit(call: Call) -> Type | None:
    x, y = numbers(call, 0), numbers(call, 1)
    call.fit(2, NUMBER)
    if x is None or y is None:
        return None
    # Of any other x, each coefficient would have a dimension of its own.
    alike = {"coefficients": ListOf(y), "u": ListOf(y)} if x == NUMBER and not y.point else {}
    return _fit(call, 3, y, **alike, fitted=ListOf(y), s=y.difference, lowest=x, highest=x)


def _on_curve(call: Call) -> Quantity | None:
    parts = dict(curve.parts) if isinstance(curve := call.types[1], Parts) else {}
    x, y = parts.get("lowest"), innermost(parts.get("fitted", NUMBER))
    if not isinstance(x, Quantity) or not isinstance(y, Quantity):
        hint = Text("make one with ", "её даёт ") + "polynomial_fit(x, y, degree)"
        call.refuse(1, Text("this is not a fitted curve", "это не кривая"), hint)
        return None
    call.fit(0, x, any_depth=True)
    call.fit(2, x.difference)
    return y


def _polynomial(call: Call) -> Type | None:
    call.fit(0, NUMBER, any_depth=True)
    return numbers(call, 1, temperature=False)


def _solving(unknowns: int, observations: int, weighting: object) -> int:
    """A step of a matrix's arithmetic takes about a tenth of the time of a step of a formula."""
    correlated = type(weighting) is list and bool(weighting) and type(weighting[0]) is list
    return observations + observations * (unknowns**2 + (observations**2 // 3 if correlated else 0)) // 10


def _of_design(design: list[list[object]], y: object = None, weighting: object = None) -> int:
    unknowns = len(design[0]) if design else 0
    # Too many of them are refused by their own limit, before any work is done.
    return _solving(unknowns, len(design), weighting) if unknowns <= limits.UNKNOWNS.most else 0


FITS = (
    Builtin("least_squares(design, y[, u])", _least_squares, least_squares.least_squares,
            "Least squares: .values, .u, .covariance. The design has a list of pure numbers for each observation",
            "Метод наименьших квадратов: .values, .u, .covariance", "lists", effort=_of_design),
    Builtin("weighted_mean(y, u)", _weighted_mean, least_squares.weighted_mean,
            "The weighted mean: .value, .u, .weights", "Средневзвешенное: .value, .u, .weights", "lists",
            effort=lambda y, u: _solving(3, len(y), u)),
    Builtin("line_fit(x, y[, u])", _line_fit, least_squares.line_fit,
            "A fitted straight line: .intercept, .slope, .u_intercept, .u_slope, .correlation",
            "Прямая по наименьшим квадратам: .intercept, .slope", "lists",
            effort=lambda x, y, u=None: _solving(3, len(x), u)),
    Builtin("polynomial_fit(x, y, degree[, u])", _polynomial_fit, polynomials.polynomial_fit,
            "A fitted curve: .fitted, the residuals' standard deviation .s, and .lowest and .highest of x. "
            "For an x of pure numbers, also .coefficients, the constant first, and their .u",
            "Многочлен по наименьшим квадратам: .fitted, .s, .coefficients", "lists",
            Text("polynomial_fit", "многочлен\u00a0МНК"),
            effort=lambda x, y, degree, u=None: _solving(min(abs(whole(degree)), 20) + 3, len(x), u)),
    Builtin("value_at(x, curve[, reach])", _on_curve, polynomials.value_at,
            "A curve's value; an error further than reach, by default 0, outside its points",
            "Значение кривой; дальше reach от её точек — ошибка", "first", Text("value_at", "значение")),
    Builtin("u_at(x, curve)", lambda call: (y := _on_curve(call)) and y.difference, polynomials.u_at,
            "The standard uncertainty that the fit leaves in that value",
            "Стандартная неопределённость значения кривой", "first", Text("u", "u")),
    Builtin("polynomial(x, coefficients)", _polynomial, polynomials.polynomial,
            "A polynomial of a pure number, the constant first", "Многочлен; первый коэффициент — свободный член",
            "first", Text("polynomial", "многочлен"), effort=lambda x, coefficients: len(coefficients)),
    Builtin("rank(design)", _design, least_squares.rank, "A number: how many unknowns the design can tell apart",
            "Сколько неизвестных различает план", "lists", effort=_of_design),
)  # fmt: skip
