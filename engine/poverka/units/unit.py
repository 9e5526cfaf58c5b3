"""Reading a unit as it is written, and converting numbers to and from it."""

import functools
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from poverka.errors import PoverkaError
from poverka.maths.decimals import UNBOUNDED
from poverka.support import limits
from poverka.support.spelling import TO_CYRILLIC, TO_LATIN, suggestion
from poverka.text import Text
from poverka.units.dimension import NONE, TEMPERATURE, Dimension, power, product
from poverka.units.symbols import SPELLINGS, Symbol, definition

_ICE_POINT = Decimal("273.15")
_LONGEST = 60
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
FROM_RAISED = str.maketrans(_RAISED, "0123456789-")
_TO_RAISED = str.maketrans("0123456789-", _RAISED)
_SAME_SIGNS = str.maketrans({"μ": "µ", "º": "°", "˚": "°", "\u2126": "Ω", "\u212a": "K", "−": "-", "∆": "Δ"})
_SPACED_SPELLINGS = (
    (re.compile(r"мм\.? ?рт\.? ?ст\.?|mm Hg"), "mmHg"),
    (re.compile(r"мм\.? ?вод\.? ?ст\.?"), "mmH₂O"),
    (re.compile(r"° (?=[CС])|^(?:[oо⁰]|(?:гр|град)\.? ?)(?=[CС]$)"), "°"),
    (re.compile(r"куб\.? ?([смд]?м)\b\.?"), r"\1³"),
    (re.compile(r" ?([*·⋅×/^]) ?"), r"\1"),
)
_ANGLES = frozenset(("rad", "mrad", "urad", "degree", "arcminute", "arcsecond"))
_RATIOS = frozenset(("%", "permille", "ppm"))
_DIFFERENCE = re.compile(r"Δ ?|delta[ _]")
_FACTOR = re.compile(r"(?P<symbol>mmH2O|[^\d^\-⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)(?P<power>\^?-?[1-9]|⁻?[¹²³⁴⁵⁶⁷⁸⁹])?", re.ASCII)


class UnitError(PoverkaError):
    """Text that is not a unit."""


@dataclass(frozen=True, slots=True)
class Unit:
    pint: str
    """A spelling that stock pint reads, and `parse_unit` too."""
    symbol: Text
    dimension: Dimension
    factor: Decimal
    offset: Decimal = Decimal(0)
    point: bool = False
    """A temperature, as opposed to a difference of temperatures."""

    def to_si(self, number: Decimal) -> Decimal:
        scaled = UNBOUNDED.multiply(number, self.factor)
        return UNBOUNDED.add(scaled, self.offset) if self.offset else scaled

    def from_si(self, number: Decimal) -> Decimal:
        return UNBOUNDED.divide(UNBOUNDED.subtract(number, self.offset) if self.offset else number, self.factor)

    @property
    def difference(self) -> "Unit":
        """The unit of a difference between two values in this unit."""
        if not self.point:
            return self
        pint = "delta_degC" if self.offset else self.pint
        return Unit(pint, self.symbol, self.dimension, self.factor)

    @property
    def key(self) -> str:
        """The spelling from which `parse_unit` gives exactly this unit."""
        lone_kelvin = self.pint in ("K", "mK") and not self.point
        return f"Δ{self.pint}" if lone_kelvin else self.pint


ONE = Unit("", Text("", ""), NONE, Decimal(1))


@functools.lru_cache(maxsize=2048)
def parse_unit(written: str) -> Unit:
    """`°C` and `K` alone are temperatures; after `Δ` or `delta`, or inside a compound, differences."""
    text = " ".join(written.translate(_SAME_SIGNS).replace("**", "^").split())
    if text in ("", "1"):
        return ONE
    if len(text) > _LONGEST:
        raise _unknown(text[:_LONGEST] + "…")
    for pattern, spelling in _SPACED_SPELLINGS:
        text = pattern.sub(spelling, text)
    if prefix := _DIFFERENCE.match(text):
        return _compose(_factors(text[prefix.end() :], written)).difference
    return _compose(_factors(text, written))


def is_same_kind(one: Unit, other: Unit) -> bool:
    """SI gives angles and ratios no dimension, yet a turn a second is not 6.28 Hz, nor is 30° 52 %."""
    if one.pint == other.pint:
        return True
    ours, theirs = (
        [(s.pint, n) for s, n in _factors(each.pint, each.pint)] if each.pint else [] for each in (one, other)
    )
    if sum(n for name, n in ours if name in _ANGLES) != sum(n for name, n in theirs if name in _ANGLES):
        return False
    names = {name for name, _ in (*ours, *theirs)}
    if names & _RATIOS:
        return not any(name.endswith("Hz") for name in names)
    # A fraction by mass is not one by volume.
    ours_of, theirs_of = (_compose([(SPELLINGS[name], n) for name, n in each if n > 0]) for each in (ours, theirs))
    return one.dimension != NONE or ours_of.dimension == theirs_of.dimension


def _factors(text: str, written: str) -> list[tuple[Symbol, int]]:
    above, *below = text.split("/")
    factors = [] if below and above in ("", "1") else [_factor(part, written) for part in _parts(above)]
    for divisor in below:
        bracketed = divisor.startswith("(") and divisor.endswith(")")
        parts = _parts(divisor[1:-1] if bracketed else divisor)
        if len(parts) > 1 and not bracketed:
            raise UnitError(
                Text(
                    f"the unit '{written}' is ambiguous; put what follows '/' in brackets",
                    f"единица «{written}» неоднозначна; заключите знаменатель в скобки",
                )
            )
        factors += [(symbol, -exponent) for symbol, exponent in (_factor(part, written) for part in parts)]
    return factors


def _parts(text: str) -> list[str]:
    return re.split(r"[*·⋅× ]", text)


def _factor(text: str, written: str) -> tuple[Symbol, int]:
    match = _FACTOR.fullmatch(text)
    if match is None:
        raise _unknown(written)
    name = match["symbol"].removeprefix("delta_")
    # Russians often end a symbol with a point, as any other abbreviation.
    symbol = SPELLINGS.get(name) or (None if name.isascii() else SPELLINGS.get(name.removesuffix(".")))
    mixed = name.startswith("°") or (re.search("[A-Za-z]", name) and re.search("[А-я]", name))
    if symbol is None and mixed:
        symbol = SPELLINGS.get(name.translate(TO_CYRILLIC)) or SPELLINGS.get(name.translate(TO_LATIN))
    if symbol is None:
        raise _unknown(written, suggestion("°C" if name in ("C", "С") else name, SPELLINGS))
    return symbol, int((match["power"] or "1").translate(FROM_RAISED).lstrip("^"))


def _unknown(written: str, hint: Text | None = None) -> UnitError:
    message = Text(f"unknown unit '{written}'", f"неизвестная единица «{written}»")
    return UnitError(message + "; " + hint if hint else message)


def _compose(factors: list[tuple[Symbol, int]]) -> Unit:
    size, dimension = Fraction(1), NONE
    for symbol, exponent in factors:
        symbol_size, symbol_dimension = definition(symbol)
        size *= symbol_size**exponent
        dimension = product(dimension, power(symbol_dimension, exponent))
    factor = UNBOUNDED.normalize(UNBOUNDED.divide(size.numerator, size.denominator))
    if abs(factor.adjusted()) > limits.EXPONENT.most:
        raise UnitError(limits.EXPONENT.refusal)
    pint = _spelled([(s.pint, n) for s, n in factors], "*", raised=False)
    symbol_text = Text(_spelled([(s.en, n) for s, n in factors], "·"), _spelled([(s.ru, n) for s, n in factors], "·"))
    if dimension == TEMPERATURE and len(factors) == 1:
        return Unit(pint, symbol_text, dimension, factor, _ICE_POINT if pint == "degC" else Decimal(0), True)
    return Unit(pint.replace("degC", "delta_degC"), symbol_text, dimension, factor)


def _spelled(factors: list[tuple[str, int]], times: str, *, raised: bool = True) -> str:
    def one(name: str, exponent: int) -> str:
        if exponent == 1:
            return name
        return name + (str(exponent).translate(_TO_RAISED) if raised else f"^{exponent}")

    above = times.join(one(name, n) for name, n in factors if n > 0) or "1"
    below = [one(name, -n) for name, n in factors if n < 0]
    if not below:
        return above
    return f"{above}/{below[0]}" if len(below) == 1 else f"{above}/({times.join(below)})"


_BASE_SYMBOLS = ("kg", "m", "s", "K", "A", "mol", "cd")
_NAMED = {
    "": Text("a pure number", "безразмерное число"),
    "kg": Text("mass", "масса"),
    "m": Text("length", "длина"),
    "s": Text("time", "время"),
    "ΔK": Text("temperature difference", "разность температур"),
    "m²": Text("area", "площадь"),
    "m³": Text("volume", "объём"),
    "kg/m³": Text("density", "плотность"),
    "Pa": Text("pressure", "давление"),
    "N": Text("force", "сила"),
    "N/m": Text("surface tension", "поверхностное натяжение"),
    "m/s": Text("speed", "скорость"),
    "m/s²": Text("acceleration", "ускорение"),
    "J": Text("energy", "энергия"),
    "W": Text("power", "мощность"),
    "A": Text("current", "сила тока"),
    "V": Text("voltage", "напряжение"),
    "Ω": Text("resistance", "сопротивление"),
    "T": Text("magnetic flux density", "магнитная индукция"),
    "Hz": Text("frequency", "частота"),
}


@functools.lru_cache(maxsize=512)
def coherent(dimension: Dimension) -> Unit | None:
    """The SI unit of a dimension, if its powers are small whole numbers."""
    for spelling in _NAMED:
        if parse_unit(spelling).dimension == dimension:
            return parse_unit(spelling)
    if any(exponent.denominator != 1 or not -9 <= exponent <= 9 for exponent in dimension):
        return None
    return _compose([(SPELLINGS[s], int(n)) for s, n in zip(_BASE_SYMBOLS, dimension, strict=True) if n])


def dimension_name(dimension: Dimension, point: bool = False) -> Text:
    if point:
        return Text("temperature", "температура")
    unit = coherent(dimension)
    if unit is None:
        powers = "·".join(f"{s}^({n})" for s, n in zip(_BASE_SYMBOLS, dimension, strict=True) if n)
        return Text(f"a quantity in {powers}", f"величина в {powers}")
    for spelling, name in _NAMED.items():
        if parse_unit(spelling) == unit:
            return name
    return Text("a quantity in {unit}", "величина в {unit}").format(unit=unit.symbol)
