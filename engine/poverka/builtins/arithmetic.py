"""Functions of one number."""

import decimal
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import cast

from poverka.builtins.definition import Builtin, Call, pure
from poverka.maths.circular import circular
from poverka.maths.decimals import Fault, Number, difference, exp, settled, to_places
from poverka.maths.roots import root
from poverka.plan.types import NUMBER, YES_NO, Quantity, with_dimension
from poverka.text import Text
from poverka.units.dimension import power


def _magnitude(call: Call) -> Quantity | None:
    return call.numeric(0, temperature=False)


def _root_type(call: Call) -> Quantity | None:
    kind = _magnitude(call)
    return kind and with_dimension(power(kind.dimension, Fraction(1, 2)))


def _root(number: Number) -> Number:
    if (settled(number) < 0) is True:
        raise Fault(Text("the square root of a negative number", "квадратный корень из отрицательного числа"))
    return number.sqrt()


def _positive(number: Number) -> Number:
    if (settled(number) <= 0) is True:
        raise Fault(Text("the logarithm of a number that is not positive", "логарифм неположительного числа"))
    return Decimal(1) if type(number) is Decimal and settled(number) == 1 else number


def _circular(name: str, en: str, ru: str, notation: Text | None = None) -> Builtin:
    def compute(number: Number) -> Number:
        return number.circular(name) if hasattr(number, "circular") else circular(name, cast(Decimal, number))

    return Builtin(f"{name}(x)", pure, compute, en, ru, notation=notation)


def _integer(mode: str) -> Callable[[Number], Decimal]:
    return lambda number: to_places(settled(number), 0, mode)


def _remainder_type(call: Call) -> Quantity | None:
    if kind := _magnitude(call):
        call.fit(1, kind, any_depth=True)
    return kind


def _remainder(number: Number, divisor: Number) -> Number:
    rest: Number = difference(number, divisor * _integer(decimal.ROUND_FLOOR)(number / divisor))
    return rest


_OF_ANGLE = ("Of an angle in radians (write 30 ° for degrees)", "От угла в радианах; градусы: 30 °")
_ANGLE = "An angle in radians", "Угол в радианах"

FUNCTIONS = (
    Builtin("sqrt(x)", _root_type, _root, "The square root of any quantity", "Квадратный корень", shape="root"),
    Builtin("abs(x)", _magnitude, abs, "The magnitude", "Модуль", shape="bars"),
    Builtin("sign(x)", lambda call: _magnitude(call) and NUMBER, lambda x: Decimal((settled(x) > 0) - (settled(x) < 0)),
            "−1, 0 or 1, by the sign", "−1, 0 или 1, по знаку"),
    Builtin("exp(x)", pure, exp, "The exponential of a pure number", "Экспонента безразмерного числа"),
    Builtin("ln(x)", pure, lambda x: _positive(x).ln(), "The natural logarithm", "Натуральный логарифм"),
    Builtin("log10(x)", pure, lambda x: _positive(x).log10(), "The decimal logarithm", "Десятичный логарифм",
            notation=Text("lg", "lg")),
    _circular("sin", *_OF_ANGLE),
    _circular("cos", *_OF_ANGLE),
    _circular("tan", *_OF_ANGLE, Text("tan", "tg")),
    _circular("asin", *_ANGLE, Text("arcsin", "arcsin")),
    _circular("acos", *_ANGLE, Text("arccos", "arccos")),
    _circular("atan", *_ANGLE, Text("arctan", "arctg")),
    Builtin("floor(x)", pure, _integer(decimal.ROUND_FLOOR), "The whole number at or below", "Целое, не большее числа",
            shape="floor"),
    Builtin("ceil(x)", pure, _integer(decimal.ROUND_CEILING), "The whole number at or above", "Целое, не меньшее числа",
            shape="ceil"),
    Builtin("trunc(x)", pure, _integer(decimal.ROUND_DOWN), "The whole part", "Целая часть"),
    Builtin("mod(x, y)", _remainder_type, _remainder, "The remainder of x over y, with the sign of y",
            "Остаток от деления; имеет знак делителя"),
    # The checker reads its argument as an equation, and the plan has a node for it.
    Builtin("solve(equation)", pure, root, "The root of an equation within an interval", "Корень уравнения в интервале",
            notation=Text("root", "корень")),
    # Its argument may have no value to compute with, so the plan has a node for it.
    Builtin("given(x)", lambda call: YES_NO, bool, "Whether the value is not absent", "Есть ли значение", "lists",
            shape="given"),
)  # fmt: skip
