"""Rounding is a way of writing a value, so an uncertainty passes through it unchanged."""

import decimal
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from poverka.builtins.definition import Builtin, Call
from poverka.maths.decimals import ZERO, Fault, Number, places_for, settled, to_places, whole
from poverka.maths.dual import UNROUNDED, Dual
from poverka.plan.types import NUMBER, Type
from poverka.support import limits
from poverka.text import Text
from poverka.units import ONE


def _pure_number(call: Call) -> Type | None:
    kind = call.numeric(0)
    if kind and (kind != NUMBER or (kind.unit or ONE).factor != 1):
        message = Text("decimal places depend on the unit", "число знаков после запятой зависит от единицы")
        hint = Text("give the step with its unit: round_to(m, 0.01 g)", "укажите шаг с единицей: round_to(m, 0.01 г)")
        call.refuse(0, message, hint)
        return None
    call.fit(1, NUMBER, any_depth=True)
    return kind and replace(NUMBER, rounded=True)


def _in_unit(call: Call, second: Type | None = None) -> Type | None:
    if kind := call.numeric(0):
        call.fit(1, second or kind.difference, any_depth=True)
        call.fit(2, NUMBER, any_depth=True)
        call.supply((kind.shown_in or ONE).factor, (kind.shown_in or ONE).offset)
    return kind and replace(kind, rounded=True)


def _rounding(rule: Callable[..., Decimal], at: int = 2) -> Callable[..., Number]:
    def rounded(*arguments: Number) -> Number:
        number = arguments[at]
        if not isinstance(number, Decimal | Dual) or (isinstance(number, Dual) and UNROUNDED in number.slopes):
            return number
        result = rule(*map(settled, arguments))
        return Dual(result, number.slopes) if isinstance(number, Dual) else result

    return rounded


def _from_zero(rounded: Decimal, offset: Decimal) -> Decimal:
    """In kelvins. The places of 273.15 would hide those of the rounding, so that many zeros follow the last one."""
    return rounded * Decimal(1).quantize(offset) + offset if offset else rounded


def _to_step(name: str, mode: str, en: str, ru: str) -> Builtin:
    def to_step(factor: Decimal, offset: Decimal, number: Decimal, step: Decimal) -> Decimal:
        if step <= 0:
            raise Fault(Text("the step of rounding must be above zero", "шаг округления должен быть больше нуля"))
        return _from_zero(to_places((number - offset) / step, 0, mode) * step, offset)

    en, ru = f"Rounds to a multiple of the step, {en}", f"Округляет до кратного шагу, {ru}"
    builtin = Builtin(f"{name}(x, step)", _in_unit, _rounding(to_step), en, ru, "rounding")
    return builtin._replace(shape="nearest") if "HALF" in mode else builtin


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
    return _from_zero(to_places((number - offset) / factor, places) * factor, offset)


FUNCTIONS = (
    Builtin("round(x[, places])", _pure_number, _rounding(lambda x, places=ZERO: to_places(x, whole(places)), 0),
            "Rounds a pure number to decimal places", "Округляет число до знаков после запятой", "rounding",
            shape="nearest"),
    _to_step("round_to", decimal.ROUND_HALF_UP, "halves away from zero", "половину — от нуля"),
    _to_step("round_even", decimal.ROUND_HALF_EVEN, "halves to the even multiple", "половину — к чётному"),
    _to_step("round_up", decimal.ROUND_UP, "away from zero", "от нуля"),
    _to_step("round_down", decimal.ROUND_DOWN, "towards zero", "к нулю"),
    Builtin("round_digits(x, digits)", lambda call: _in_unit(call, NUMBER), _rounding(_to_digits),
            "Rounds to significant digits, in the unit of x", "Округляет до значащих цифр в единице x", "rounding",
            shape="nearest"),
    Builtin("round_to_uncertainty(x, U[, digits])", _in_unit, _rounding(_to_uncertainty),
            "Rounds to the last place of U when that has two (or the given) significant digits",
            "Округляет до последнего разряда округлённой U", "rounding", shape="nearest"),
)  # fmt: skip
