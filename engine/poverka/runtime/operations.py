"""What each operator and built-in function computes. All numbers are in SI units."""

import datetime
import decimal
import functools
import math
import operator
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from poverka.data.versions import Version
from poverka.maths import least_squares, quantiles, statistics
from poverka.maths.decimals import (
    ZERO,
    Fault,
    Number,
    exp,
    from_float,
    places_for,
    raised,
    settled,
    to_places,
    whole,
)
from poverka.maths.dual import Dual
from poverka.maths.statistics import at_least, same_length
from poverka.plan.model import ROW_NUMBER
from poverka.runtime.tables import interpolated
from poverka.support import limits
from poverka.support.spelling import folded
from poverka.text import Text


def within(value: Any, lower: Any, upper: Any, lower_open: bool, upper_open: bool) -> Any:
    value, holds = settled(value), True
    if lower is not None:
        holds = value > settled(lower) if lower_open else value >= settled(lower)
    if upper is not None:
        holds = holds & (value < settled(upper) if upper_open else value <= settled(upper))
    return holds


def _equal(left: Any, right: Any) -> Any:
    return left == right or (type(left) is not str and within(left, right, right, False, False))


def _root(number: Number) -> Number:
    if (settled(number) < 0) is True:
        raise Fault(Text("the square root of a negative number", "квадратный корень из отрицательного числа"))
    return number.sqrt()


def _logarithm(name: str) -> Callable[[Number], Number]:
    def logarithm(number: Number) -> Number:
        if (settled(number) <= 0) is True:
            raise Fault(Text("the logarithm of a number that is not positive", "логарифм неположительного числа"))
        return getattr(number, name)()

    return logarithm


def _circular(name: str) -> Callable[[Number], Number]:
    def circular(number: Number) -> Number:
        try:
            return from_float(getattr(math, name)(number)) if type(number) is Decimal else number.circular(name)
        except ValueError:
            raise Fault(Text(f"{name} is not defined there", f"{name} здесь не определён")) from None

    return circular


def _rounding(rule: Callable[..., Decimal], at: int = 0) -> Callable[..., Number]:
    """Rounding is a way of writing a value, so an uncertainty passes through it unchanged."""

    def rounded(*arguments: Number) -> Number:
        number = arguments[at]
        if type(number) is not Decimal and type(number) is not Dual:
            return number
        result = rule(*map(settled, arguments))
        return Dual(result, number.slopes) if type(number) is Dual else result

    return rounded


def _to_step(mode: str) -> Callable[..., Number]:
    def to_step(factor: Decimal, offset: Decimal, number: Decimal, step: Decimal) -> Decimal:
        if step <= 0:
            raise Fault(Text("the step of rounding must be above zero", "шаг округления должен быть больше нуля"))
        return _shifted(to_places((number - offset) / step, 0, mode) * step, offset)

    return _rounding(to_step, 2)


def _shifted(number: Decimal, offset: Decimal) -> Decimal:
    return number + offset if offset else number


def _to_digits(factor: Decimal, offset: Decimal, number: Decimal, digits: Decimal) -> Decimal:
    return _to_uncertainty(factor, offset, number, number - offset, digits)


def _to_uncertainty(
    factor: Decimal, offset: Decimal, number: Decimal, uncertainty: Decimal, digits: Decimal = Decimal(2)
) -> Decimal:
    if not 1 <= whole(digits) <= limits.DIGITS.most:
        raise Fault(limits.DIGITS.refusal if digits > 0 else Text("no digits to round to", "нет цифр для округления"))
    if not uncertainty:
        return number
    places = places_for(uncertainty / factor, whole(digits))
    return _shifted(to_places((number - offset) / factor, places) * factor, offset)


def _item(items: list[Any], number: Number) -> Any:
    index = whole(number)
    if not 1 <= index <= len(items):
        raise Fault(
            Text(
                f"there is no item {index} in a list of {len(items)}",
                f"нет элемента {index} в списке из {len(items)}",
            )
        )
    return items[index - 1]


def _only(items: list[Any]) -> Any:
    if len(items) != 1:
        count = len(items)
        raise Fault(Text(f"one item is needed, and there are {count}", f"нужен один элемент, а их {count}"))
    return items[0]


def _position(item: Any, items: list[Any]) -> Decimal:
    try:
        return Decimal([settled(each) for each in items].index(settled(item)) + 1)
    except ValueError:
        raise Fault(Text(f"'{item}' is not in the list", f"«{item}» нет в списке")) from None


def _where(items: list[Any], mask: list[bool]) -> list[Any]:
    same_length(items, mask)
    return [item for item, kept in zip(items, mask, strict=True) if kept]


def _transpose(rows: list[list[Any]]) -> list[list[Any]]:
    same_length(*rows)
    return [list(column) for column in zip(*rows, strict=True)]


def _sequence(count: Number) -> list[Decimal]:
    if whole(count) > limits.ROWS.most:
        raise Fault(limits.ROWS.refusal)
    return [Decimal(number + 1) for number in range(whole(count))]


def _integer(mode: str) -> Callable[[Number], Decimal]:
    return lambda number: to_places(settled(number), 0, mode)


def _of_values(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *numbers: function(*map(settled, numbers))


OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": operator.add,
    "subtract": operator.sub,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
    "raise": raised,
    "bare": lambda number, factor, offset: (number - offset if offset else number) / factor,
    "dressed": lambda number, factor, offset: _shifted(number * factor, offset),
    "elapsed": lambda later, earlier: Decimal((later - earlier).days * 86400),
    "version": Version,
    "date": datetime.date.fromisoformat,
    "within": within,
    "about": lambda value, centre, tolerance: within(value, centre - tolerance, centre + tolerance, False, False),
    "equal": _equal,
    "member": lambda item, items: settled(item) in map(settled, items),
    "and": operator.and_,
    "or": operator.or_,
    "not": lambda holds: holds ^ True,
    "list": lambda *items: list(items),
    "item": _item,
    "part": operator.getitem,
    "row_number": lambda frame: Decimal(frame[ROW_NUMBER]),
    "where": _where,
    "sqrt": _root,
    "abs": abs,
    "sign": lambda number: Decimal((settled(number) > 0) - (settled(number) < 0)),
    "exp": exp,
    **{name: _logarithm(name) for name in ("ln", "log10")},
    **{name: _circular(name) for name in ("sin", "cos", "tan", "asin", "acos", "atan")},
    "floor": _integer(decimal.ROUND_FLOOR),
    "ceil": _integer(decimal.ROUND_CEILING),
    "trunc": _integer(decimal.ROUND_DOWN),
    "round": _rounding(lambda number, places=ZERO: to_places(number, whole(places))),
    "round_to": _to_step(decimal.ROUND_HALF_UP),
    "round_even": _to_step(decimal.ROUND_HALF_EVEN),
    "round_up": _to_step(decimal.ROUND_UP),
    "round_down": _to_step(decimal.ROUND_DOWN),
    "round_digits": _rounding(_to_digits, 2),
    "round_to_uncertainty": _rounding(_to_uncertainty, 2),
    "sum": statistics.total,
    "mean": statistics.mean,
    "median": statistics.median,
    "min": statistics.least,
    "max": statistics.greatest,
    "span": statistics.span,
    "stdev": statistics.stdev,
    "rss": statistics.root_sum_square,
    "product": statistics.product,
    "grubbs": statistics.grubbs,
    "correlation": statistics.correlation,
    "all": all,
    "any": any,
    "count": lambda items: Decimal(len(items)),
    "first": lambda items: at_least(1, items)[0],
    "last": lambda items: at_least(1, items)[-1],
    "only": _only,
    "sorted": lambda items: sorted(items, key=settled),
    "reversed": lambda items: items[::-1],
    "unique": lambda items: list({settled(item): item for item in items}.values()),
    "all_different": lambda items: len(set(map(settled, items))) == len(items),
    "flatten": lambda lists: [item for items in lists for item in items],
    "transpose": _transpose,
    "join": lambda *lists: [item for items in lists for item in items],
    "position": _position,
    "sequence": _sequence,
    "folded": lambda text: "".join(filter(str.isalnum, folded(text))),
    "interpolate": functools.partial(interpolated, extend=False),
    "extrapolate": functools.partial(interpolated, extend=True),
    "normal_quantile": _of_values(quantiles.normal_quantile),
    "t_quantile": _of_values(quantiles.t_quantile),
    "chi2_quantile": _of_values(quantiles.chi2_quantile),
    "f_quantile": _of_values(quantiles.f_quantile),
    "coverage_factor": _of_values(quantiles.coverage_factor),
    "grubbs_critical": _of_values(quantiles.grubbs_critical),
    "least_squares": least_squares.least_squares,
    "weighted_mean": least_squares.weighted_mean,
    "line_fit": least_squares.line_fit,
    "rank": least_squares.rank,
}
