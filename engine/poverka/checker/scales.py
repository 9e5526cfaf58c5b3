"""Percentages and angles are pure numbers, so their dimension cannot tell 80 from 80 %. Their writing can."""

from decimal import Decimal
from typing import NamedTuple

from poverka.checker.typed import Typed
from poverka.maths.decimals import PI, settled
from poverka.plan.code import Const
from poverka.plan.types import NUMBER, ListOf, Quantity, Type, Writing, innermost, is_scaled
from poverka.text import Text
from poverka.units import NONE, ONE, Unit
from poverka.units.unit import SHARES, angles_in

_PLAIN = Writing()


class Mixing(NamedTuple):
    """A number that is probably off by the size of a unit."""

    message: Text
    hint: Text


def written_as(kind: Type, writing: Writing | None) -> Type:
    if isinstance(kind, ListOf):
        return ListOf(written_as(kind.item, writing))
    if isinstance(kind, Quantity) and kind.writing != writing:
        return Quantity(kind.dimension, kind.point, kind.unit, kind.rounded, writing)
    return kind


def _writing(kind: Type) -> Writing:
    item = innermost(kind)
    if not isinstance(item, Quantity):
        return _PLAIN
    return item.writing or (Writing(unit=item.unit) if is_scaled(item.unit) else _PLAIN)


def scale_of(kind: Type) -> Unit | None:
    """The unit that a pure number is thought of in, if that is not 1."""
    item = innermost(kind)
    if type(item) is not Quantity or item.dimension != NONE or item.point:
        return None
    writing = _writing(item)
    return writing.unit if writing.alone else None


def _named(unit: Unit, message: Text, hint: Text, **more: object) -> Mixing:
    return Mixing(*(text.format(unit=unit.symbol, **more) for text in (message, hint)))


def given_for(value: Typed, wanted: Type, *, is_constant: bool = False) -> Mixing | None:
    """What is amiss where the value meets one of the wanted type, or is taken as one."""
    unit = scale_of(wanted)
    if unit is None or innermost(value.type) != NUMBER or value.constant == 0:
        return None
    writing = _writing(value.type)
    # An input that is a pure number may be a ratio, and is rightly held against 0.5 %.
    if writing.bare == "written" or (writing.bare == "asked" and not is_constant):
        return _bare(value, unit)
    if settled(abs(writing.factor) * unit.factor) == 1 and not writing.unit and not isinstance(value.code, Const):
        message = Text(
            "this is turned into {unit} twice: by its factor, and by the unit",
            "перевод в {unit} выполнен дважды: множителем и единицей",
        )
        hint = Text(
            "leave out the factor {factor}: the unit {unit} does that",
            "уберите множитель {factor}: его даёт сама единица {unit}",
        )
        return _named(unit, message, hint, factor=_size(unit))
    return None


def _size(unit: Unit) -> str:
    half_turn = settled(PI / unit.factor)
    whole = unit.pint not in SHARES and half_turn == half_turn.to_integral_value()
    return f"{half_turn.normalize():f} / pi" if whole else f"{settled(1 / unit.factor).normalize():f}"


def _bare(value: Typed, unit: Unit) -> Mixing:
    message = Text(
        "a bare number meets a value in {unit}, where 1 counts as {one} {unit}",
        "число без единицы рядом с величиной в {unit}: 1 здесь означает {one} {unit}",
    )
    one, text = f"{(1 / unit.factor).quantize(Decimal('0.1')).normalize():f}", value.node.text
    if value.literal:
        spelling = f"{text} {unit.symbol.en}"
    else:
        spelling = f"({text if value.node.kind in ('name', 'field', 'brackets') else f'({text})'} as {unit.symbol.en})"
    hint = Text("give it its unit: {spelling}", "укажите единицу: {spelling}")
    return _named(unit, message, hint, one=Text(one, one.replace(".", ",")), spelling=spelling)


def leading(values: list[Typed]) -> Typed | None:
    """The percentage or angle that the others are held against.

    With a coefficient and among ratios, as in `rss(u_p / p, 2e-4, 0.01 * u_h)`, it is one more ratio.
    """
    if not any(scale_of(value.type) for value in values):
        return None
    writings = [_writing(value.type) for value in values]
    has_ratio = any(not writing.bare and not writing.unit for writing in writings)
    plain = (value for value, each in zip(values, writings, strict=True) if not has_ratio or abs(each.factor) == 1)
    return next((value for value in plain if scale_of(value.type)), None)


def between(first: Typed, second: Typed) -> tuple[Typed, Mixing] | None:
    """The one of two values that is amiss beside the other."""
    for value, other in ((second, first), (first, second)):
        if mixing := given_for(value, other.type, is_constant=isinstance(other.code, Const)):
            return value, mixing
    return None


def in_sum(first: Typed, second: Typed) -> tuple[tuple[Typed, Mixing] | None, Writing | None]:
    """What is amiss in a sum or a difference, and how its result is written."""
    a, b = _writing(first.type), _writing(second.type)
    for whole, share in ((first, b), (second, a)):
        if whole.constant == 1 and share.unit and share.unit.pint in SHARES:
            return None, _PLAIN  # As in x * (1 + 0.5 %).
    return between(first, second), a.common(b) if a.unit == b.unit or a.bare or b.bare else None


def in_product(first: Typed, second: Typed, *, divides: bool) -> tuple[Mixing | None, Writing]:
    """What is amiss in a product or a quotient, and how its result is written."""
    a, b = _writing(first.type), _writing(second.type)
    if a == b == _PLAIN and type(first.code) is not Const and type(second.code) is not Const:
        return None, _PLAIN
    factors = [_factor(first, a), _factor(second, b)]
    factor = factors[0] / factors[1] if divides else factors[0] * factors[1]
    units = [a.unit, None if divides else b.unit] if not (a.unit and b.unit) else [None, None]
    # A share of something, 0.5 % * x, is no longer a percentage; but error * x / 100 is still a slip.
    carrier, other = (first, second) if units[0] else (second, first)
    plain = _is_factor(other, _writing(other.type)) or bool(_writing(other.type).bare)
    unit = (units[0] or units[1]) if plain or not isinstance(carrier.code, Const) else None
    if unit:
        size = settled(abs(factor) / unit.factor), settled(abs(factor) * unit.factor)
        is_share = unit.pint in SHARES
        # In 1e-2 * u_humidity, the factor is a coefficient.
        if (size[0] == 1 and (divides or not is_share)) or (size[1] == 1 and is_share):
            return _converted(unit), _PLAIN
        if size[1] == 1:
            return None, Writing("written")
        return None, Writing(unit=unit, alone=plain and _writing(carrier.type).alone, factor=factor)
    fixed = [isinstance(value.code, Const) for value in (first, second)]
    keeps = bool(a.bare and b.bare) and (fixed[1] and not fixed[0] if divides else any(fixed))
    # One that has been divided by 100 is a share as it should be.
    converted = abs(factor) <= Decimal("0.01") and factor.normalize().as_tuple().digits == (1,)
    return None, Writing(min(a.bare, b.bare) if keeps and not converted else "", factor=factor)


def _is_factor(value: Typed, writing: Writing) -> bool:
    number = value.constant
    return isinstance(number, Decimal) and number.is_finite() and value.type == NUMBER and not writing.unit


def _factor(value: Typed, writing: Writing) -> Decimal:
    number = value.constant
    return number if isinstance(number, Decimal) and number and _is_factor(value, writing) else writing.factor


def _converted(unit: Unit) -> Mixing:
    message = Text(
        "a value in {unit} is multiplied or divided by {factor}, which its unit has done already",
        "величина в {unit} умножена или разделена на {factor}, хотя это уже учтено в её единице",
    )
    hint = Text(
        "leave out the factor; for the bare number of {unit}, write (x in {spelling})",
        "уберите множитель; числовое значение в {unit} даёт (x in {spelling})",
    )
    return _named(unit, message, hint, factor=_size(unit), spelling=unit.symbol.en)


def in_conversion(value: Typed, unit: Unit, *, to_bare: bool) -> tuple[Mixing | None, Writing | None]:
    """What is amiss in `in` or `as`, and how its result is written."""
    given = innermost(value.type)
    both = (given.unit if isinstance(given, Quantity) else None) or unit, unit
    if any("rpm" in each.pint for each in both) and angles_in(both[0]) != angles_in(unit):
        message = Text("rpm counts turns, not radians", "об/мин — это обороты, а не радианы")
        return Mixing(message, Text("a turn is 360°: write 'n * 360°'", "оборот равен 360°: пишите «n * 360°»")), None
    if to_bare:
        return None, Writing("written") if is_scaled(unit) else None
    if is_scaled(unit) and (own := scale_of(value.type)):
        message = Text("this has the unit {unit} already", "у этой величины уже есть единица {unit}")
        hint = Text("leave out 'as': it is for a bare number", "уберите «as»: оно служит для числа без единицы")
        return _named(own, message, hint), None
    return None, None


def made_whole(value: Typed, function: str) -> Mixing | None:
    """What is amiss in `floor`, `ceil`, `trunc` or `round`."""
    if (unit := scale_of(value.type)) is None:
        return None
    message = Text(
        "{function} takes the pure number, not the number of {unit}",
        "{function} действует на само безразмерное число, а не на его значение в {unit}",
    )
    inner = value.node.text if value.node.kind in ("name", "field", "call", "brackets") else f"({value.node.text})"
    spelling = f"{function}({inner} in {unit.symbol.en}) as {unit.symbol.en}"
    return _named(unit, message, Text("write {spelling}", "пишите {spelling}"), function=function, spelling=spelling)


def as_key(key: Typed, column: Type, *, is_cell: bool = False) -> Mixing | None:
    """What is amiss where a value is looked up, or stands, among bare numbers."""
    unit = scale_of(key.type)
    if unit is None or _writing(column).bare != "written" or (isinstance(key.code, Const) and not is_cell):
        return None
    message = Text("a value in {unit} is among bare numbers", "величина в {unit} оказалась среди чисел без единицы")
    hint = Text("give those numbers their unit: [{spelling}]", "укажите единицу этих чисел: [{spelling}]")
    return _named(unit, message, hint, spelling=unit.symbol.en)


def of_input(kind: Type) -> Type:
    """An input's type, as formulas see it: options that are written out stay so."""
    is_bare = isinstance(item := innermost(kind), Quantity) and item.unit is ONE and item.writing is None
    return written_as(kind, Writing("asked")) if is_bare else kind
