"""Writing a number for a reader. This rounding is for show: it never reaches a verdict."""

from decimal import Decimal
from typing import TypeGuard

from poverka.maths.decimals import places_for, to_places
from poverka.text import Language
from poverka.units import parse_unit
from poverka.units.sexagesimal import spelled
from poverka.units.symbols import SEXAGESIMAL

MOST_PLACES = 60


def is_number(value: object) -> TypeGuard[float]:
    return type(value) in (float, int)


def exact(number: float | Decimal) -> Decimal:
    return number if isinstance(number, Decimal) else Decimal(repr(number))


def sensible_places(number: Decimal, most_exact: int = 9) -> int:
    """All the digits of a reading; six significant ones of a result, or down to four places if it is large."""
    short = Decimal(f"{number:.14e}").normalize().as_tuple()
    if len(short.digits) <= most_exact:
        return max(0, -int(short.exponent))
    return max(0, places_for(number, 6), min(4, places_for(number, 9)) if abs(number) >= 100 else 0)


def shown_number(
    number: float | Decimal, *, places: int | None = None, digits: int | None = None, most_exact: int = 9
) -> str:
    """With a decimal point; `1.2e-07` for what is very small or very large."""
    value = exact(number)
    if not value.is_finite():
        return "∞" if value > 0 else "-∞"
    if abs(value.adjusted()) > MOST_PLACES and value and places is None:
        return f"{value:.{(digits or 3) - 1}e}"
    fixed = places is not None
    if places is None:
        places = places_for(value, digits) if digits else sensible_places(value, most_exact)
    rounded = to_places(value, min(places, 100))
    if not fixed and rounded and not -7 < rounded.adjusted() < 12:
        return f"{rounded if digits else rounded.normalize():e}"
    return f"{rounded:f}"


def localised(number: str, language: Language) -> str:
    return number.replace(".", ",") if language == "ru" else number


def unit_symbol(unit: str, language: Language) -> str:
    """What follows `without_unit`: nothing for 15°10′30″."""
    return "" if unit in SEXAGESIMAL else parse_unit(unit).symbol(language)


def plain_symbol(unit: str, language: Language) -> str:
    """For an axis or a column of plain numbers: ″ for an angle in °′″."""
    return parse_unit(unit).plain.symbol(language)


def without_unit(number: str, unit: str, language: Language) -> str:
    return localised(spelled(number, unit) if unit in SEXAGESIMAL else number, language)


def with_unit(number: str, unit: str, language: Language) -> str:
    return f"{without_unit(number, unit, language)} {unit_symbol(unit, language)}".rstrip()
