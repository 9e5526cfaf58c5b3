"""Decimal arithmetic, in which a value on its limit is on it.

Sums and products of readings are exact. A quotient or a root is not, so the engine carries 40 digits and
lets the first 28 decide: `1 / 3 * 3 <= 1` and `1 / 3 * 3 >= 1` both hold.
"""

import decimal
import functools
import math
from decimal import Decimal
from typing import Any, Protocol, TypeVar, cast, overload

from poverka.support import limits
from poverka.text import Text

CONTEXT = decimal.Context(
    prec=40,
    rounding=decimal.ROUND_HALF_EVEN,
    Emax=limits.EXPONENT.most,
    Emin=-9999,
    traps=[decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow],
)
UNBOUNDED = decimal.Context(prec=40)
"""For changes of unit, which must not overflow."""
_DECIDING_DIGITS = 28
DECIDING = decimal.Context(prec=_DECIDING_DIGITS, rounding=decimal.ROUND_HALF_EVEN)
_WIDE = decimal.Context(prec=1000)

ZERO = Decimal(0)
INFINITY = Decimal("Infinity")
PI = Decimal("3.141592653589793238462643383279502884197")

Item = TypeVar("Item")
Operand = Any
"""A Decimal defers to the other operand, which its own annotations do not say."""


class Number(Protocol):
    """A Decimal, or something that computes like one: a Dual or Samples."""

    def __add__(self, other: Operand, /) -> "Number": ...
    def __sub__(self, other: Operand, /) -> "Number": ...
    def __mul__(self, other: Operand, /) -> "Number": ...
    def __truediv__(self, other: Operand, /) -> "Number": ...
    def __pow__(self, other: Operand, /) -> "Number": ...
    def __abs__(self) -> "Number": ...
    def sqrt(self) -> "Number": ...
    def exp(self) -> "Number": ...
    def ln(self) -> "Number": ...
    def log10(self) -> "Number": ...


Alike = TypeVar("Alike", bound=Number)


class Fault(Exception):
    """A calculation that has no result. The run adds the clause and the values."""

    def __init__(self, cause: Text) -> None:
        super().__init__(cause)
        self.cause = cause
        self.calls = Text("", "")
        """The functions that it arose in, with their arguments."""
        self.origin: tuple[int, object] | None = None
        """The step and the frame in which it arose."""


def arithmetic_fault(error: ArithmeticError) -> Fault:
    conditions = error.args[0] if error.args and isinstance(error.args[0], list) else []
    if isinstance(error, ZeroDivisionError) or decimal.DivisionUndefined in conditions:
        return Fault(Text("division by zero", "деление на ноль"))
    if isinstance(error, decimal.Overflow | OverflowError):
        return Fault(limits.EXPONENT.refusal)
    return Fault(Text("the result is undefined", "результат не определён"))


@overload
def settled(number: Number) -> Decimal: ...
@overload
def settled(number: Item) -> Item: ...
def settled(number: object) -> object:
    """What a comparison sees: a number without its guard digits; anything else as it is."""
    if type(number) is Decimal:
        return DECIDING.plus(number)
    return number.settled() if hasattr(number, "settled") else number


def difference(first: Operand, second: Operand) -> Operand:
    """Numbers that compare as equal differ by zero, so `a - b <= 0` says what `a <= b` says."""
    result = first - second
    cancelled = type(result) is Decimal and result.adjusted() + _DECIDING_DIGITS <= first.adjusted()
    return ZERO if cancelled and first and result.is_finite() else result


def added(first: Operand, second: Operand) -> Operand:
    """As in a difference, terms that cancel in all but their guard digits leave zero."""
    result = first + second
    cancelled = type(result) is Decimal and result.adjusted() + _DECIDING_DIGITS <= first.adjusted()
    return ZERO if cancelled and first and result.is_finite() else result


def number_refusal(number: Decimal) -> Text | None:
    """Why a written number cannot be taken, if it cannot."""
    if not number.is_finite():
        return Text("not a finite number", "это не конечное число")
    if abs(number.adjusted()) > limits.EXPONENT.most:
        return limits.EXPONENT.refusal
    return limits.DIGITS.refusal if len(number.as_tuple().digits) > limits.DIGITS.most else None


def whole(number: object) -> int:
    plain = settled(number)
    if type(plain) is not Decimal or not plain.is_finite() or plain != plain.to_integral_value():
        raise Fault(Text(f"a whole number is needed, not {plain}", f"нужно целое число, а не {plain}"))
    return int(plain)


def to_places(number: Decimal, places: int, rounding: str = decimal.ROUND_HALF_UP) -> Decimal:
    """Round, half away from zero unless told otherwise, and keep trailing zeros."""
    if abs(places) > limits.EXPONENT.most:
        raise Fault(limits.EXPONENT.refusal)
    if not number.is_finite():
        return number
    rounded = DECIDING.plus(number).quantize(Decimal((0, (1,), -places)), rounding, _WIDE)
    return rounded if rounded else rounded.copy_abs()


def places_for(number: Decimal, digits: int) -> int:
    """The decimal place of a number's last significant digit, once it is rounded to `digits` of them."""
    if not number or not number.is_finite():
        return 0
    return digits - 1 - to_places(_WIDE.scaleb(number, -number.adjusted()), digits - 1).adjusted() - number.adjusted()


def places_of(number: Decimal) -> int:
    """The decimal places that a finite number is written with."""
    return -int(number.as_tuple().exponent)


def shifted(number: Decimal, offset: Decimal) -> Decimal:
    return number + offset if offset else number


def raised(base: Alike, exponent: Number) -> Alike:
    if type(exponent) is Decimal:
        if abs(exponent) > limits.POWER.most:
            raise Fault(limits.POWER.refusal)
        if type(base) is Decimal and not base and exponent <= 0:
            if exponent:
                raise ZeroDivisionError
            return cast(Alike, Decimal(1))
    return cast(Alike, base**exponent)


def exp(number: Alike) -> Alike:
    """Decimal's own is rounded correctly, which takes ten times as long; here only the guard digits may differ."""
    power: Number = number
    if type(power) is not Decimal or not -200 < power < 200:
        return cast(Alike, power.exp())
    steps = int(power * 64)
    rest, result = power - Decimal(steps) / 64, ZERO
    for coefficient in _EXP_SERIES:
        result = result * rest + coefficient
    return cast(Alike, result * _exp_of_steps(steps))


_EXP_SERIES = [UNBOUNDED.divide(1, math.factorial(n)) for n in range(15, -1, -1)]


@functools.lru_cache(maxsize=4096)
def _exp_of_steps(steps: int) -> Decimal:
    return UNBOUNDED.exp(UNBOUNDED.divide(steps, 64))


def from_float(number: float) -> Decimal:
    if number != number or number in (float("inf"), float("-inf")):
        raise Fault(Text("the result is not finite", "результат не является конечным числом"))
    return Decimal(repr(float(number)))
