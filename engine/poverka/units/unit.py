"""Reading a unit as it is written, and converting numbers to and from it."""

import functools
import re
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from poverka.errors import PoverkaError
from poverka.maths.decimals import UNBOUNDED
from poverka.support import limits
from poverka.support.patterns import deferred_pattern
from poverka.support.spelling import TO_CYRILLIC, TO_LATIN
from poverka.text import Text
from poverka.units.dimension import LEVEL, NONE, TEMPERATURE, Dimension
from poverka.units.hints import unit_hint
from poverka.units.symbols import SEXAGESIMAL, SPELLINGS, Symbol, size_of

_ZEROS = {"degC": Decimal("273.15"), "degF": UNBOUNDED.divide(Decimal("2298.35"), 9)}
"""In kelvins."""
_LONGEST = 60
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
FROM_RAISED = str.maketrans(_RAISED, "0123456789-")
_TO_RAISED = str.maketrans("0123456789-", _RAISED)
_SAME_SIGNS = str.maketrans({"μ": "µ", "º": "°", "˚": "°", "\u2126": "Ω", "\u212a": "K", "−": "-", "∆": "Δ"})
_SPACED_SPELLINGS = (
    (deferred_pattern(r"мм\.? ?рт\.? ?ст\.?|mm Hg"), "mmHg"),
    (deferred_pattern(r"мм\.? ?вод\.? ?ст\.?"), "mmH₂O"),
    (deferred_pattern(r"° (?=[CСF])|^(?:[oо⁰]|(?:гр|град)\.? ?)(?=[CС]$)"), "°"),
    (deferred_pattern(r"\b([кМ]?)В[·⋅*]А\b"), r"\1ВА"),
    (deferred_pattern(r"об\.? ?/ ?мин\.?"), "rpm"),
    (deferred_pattern(r"млн\.? ?(?:⁻¹|\^?-1)"), "ppm"),
    (deferred_pattern(r"млрд\.? ?(?:⁻¹|\^?-1)"), "ppb"),
    (deferred_pattern(r"куб\.? ?([смд]?м)\b\.?"), r"\1³"),
    (deferred_pattern(r" ?([*·⋅×/^]) ?"), r"\1"),
)
_ANGLES = frozenset(("rad", "mrad", "urad", "degree", "arcminute", "arcsecond", "angular_second"))
SHARES = frozenset(("%", "permille", "ppm", "ppb"))
_KINDS = (("Wh?", "VA", "varh?"), ("Sv", "Gy"), ("Bq", "Hz|rpm"))
"""Each group has one dimension, and the symbols of quantities that are not to be taken for each other."""
_OWN = deferred_pattern(
    r"\{([^{}|=]{1,30})\|([^{}|=]{1,30})=([0-9]{1,40}(?:\.[0-9]{1,40})?(?:E[-+][0-9]{1,2})?) ?([^{}]*)\}"
)
_DIFFERENCE = deferred_pattern(r"Δ ?|delta[ _]")
_FACTOR = deferred_pattern(r"(?P<symbol>mmH2O|[^\d^\-⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+)(?P<power>\^?-?[1-9]|⁻?[¹²³⁴⁵⁶⁷⁸⁹])?", re.ASCII)


class UnitError(PoverkaError):
    """Text that is not a unit."""


@dataclass(frozen=True, slots=True)
class Unit:
    pint: str
    """A spelling that `parse_unit` reads, and stock pint too if it has such a unit."""
    symbol: Text
    dimension: Dimension
    factor: Decimal
    offset: Decimal = Decimal(0)
    point: bool = False
    """A temperature or a level in dBm, as opposed to a difference of two."""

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
        if self.dimension == LEVEL:
            return parse_unit("dB")
        return Unit("delta_" * bool(self.offset) + self.pint, self.symbol, self.dimension, self.factor)

    def meaning(self, *, point: bool) -> "Unit":
        """°C and K are written for a temperature and for a difference alike. Any other unit has one meaning."""
        if self.dimension != TEMPERATURE:
            return self
        return parse_unit(self.pint) if point else self.difference

    @property
    def is_sexagesimal(self) -> bool:
        return self.pint in SEXAGESIMAL

    @property
    def plain(self) -> "Unit":
        """The unit to write beside one of its numbers."""
        return parse_unit(SEXAGESIMAL[self.pint]) if self.is_sexagesimal else self

    @property
    def key(self) -> str:
        """The spelling from which `parse_unit` gives exactly this unit."""
        lone_kelvin = self.pint in ("K", "mK") and not self.point
        return f"Δ{self.pint}" if lone_kelvin else self.pint


ONE = Unit("", Text("", ""), NONE, Decimal(1))


Factors = list[tuple[Symbol, int]]


@functools.lru_cache(maxsize=2048)
def parse_unit(written: str, own: tuple[str, ...] = ()) -> Unit:
    """`°C` and `K` alone are temperatures; after `Δ` or `delta`, or inside a compound, differences.

    `own` has the spellings, from `own_unit`, of the units that a methodology defines.
    """
    if prefix := _DIFFERENCE.match(text := written.translate(_SAME_SIGNS).strip()):
        return _compose(_factors(text[prefix.end() :], written, own)).difference
    factors = _factors(text, written, own)
    return _compose(factors) if factors else ONE


def own_unit(en: str, ru: str, number: Decimal, unit: Unit) -> str:
    """A spelling that holds the definition, `{ft|фут=0.3048 m}`, so that a record needs nothing else to be read."""
    return f"{{{en}|{ru}={f'{number} {unit.pint}'.rstrip()}}}"


def built_in_factors(unit: Unit) -> list[tuple[str, int]]:
    """An own unit of a new kind, such as a pulse, stays as it is."""
    found = []
    for symbol, exponent in _factors(unit.pint, unit.pint):
        inner = symbol.multiple[1] if symbol.multiple else ()
        found += [(each.pint, n * exponent) for each, n in inner or ((symbol, 1),)]
    return found


def is_same_kind(one: Unit, other: Unit) -> bool:
    """SI gives angles and ratios no dimension, yet a turn a second is not 6.28 Hz, nor is 30° 52 %, nor 1 var 1 W."""
    if one.pint == other.pint:
        return True
    ours, theirs = built_in_factors(one), built_in_factors(other)
    if angles_in(one) != angles_in(other) or {f for f in ours if "{" in f[0]} != {f for f in theirs if "{" in f[0]}:
        return False
    for kinds in _KINDS:
        a, b = ({k for k in kinds for name, _ in each if re.fullmatch(f".?({k})", name)} for each in (ours, theirs))
        if a and b and a != b:
            return False
    names = {name for name, _ in (*ours, *theirs)}
    if names & SHARES:
        return not any(name.endswith("Hz") for name in names)
    # A fraction by mass is not one by volume.
    above = ([(SPELLINGS[name], n) for name, n in each if n > 0 and "{" not in name] for each in (ours, theirs))
    return one.dimension != NONE or len({size_of(each)[1] for each in above}) == 1


def angles_in(unit: Unit) -> int:
    return sum(exponent for name, exponent in built_in_factors(unit) if name in _ANGLES)


def _own_symbol(match: re.Match[str]) -> Symbol:
    if not Decimal(match[3]):
        raise _unknown(match[0])
    return Symbol(match[0], match[1], match[2], (), (Fraction(match[3]), tuple(_factors(match[4], match[0]))))


def _factors(text: str, written: str, own: tuple[str, ...] = ()) -> Factors:
    known = SPELLINGS
    if own or "{" in text:
        defined = [_own_symbol(match) for each in (*own, text) for match in _OWN.finditer(each)]
        known = known | {name: symbol for symbol in defined for name in (symbol.en, symbol.ru)}
        text = _OWN.sub(r"\1", text)
    text = " ".join(text.replace("**", "^").split())
    if text in ("", "1"):
        return []
    if len(text) > _LONGEST:
        raise _unknown(text[:_LONGEST] + "…")
    # Each of these has a space, a Russian letter, or something before a C that stands for the degree sign.
    is_plain = " " not in text and not text.startswith(("o", "⁰")) and not any("А" <= sign <= "я" for sign in text)
    for pattern, spelling in () if is_plain else _SPACED_SPELLINGS:
        text = pattern.sub(spelling, text)
    above, *below = text.split("/")
    factors = [] if below and above in ("", "1") else [_factor(part, written, known) for part in _parts(above)]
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
        factors += [(symbol, -exponent) for symbol, exponent in (_factor(part, written, known) for part in parts)]
    for symbol, exponent in factors:
        if symbol.pint in ("dBm", *SEXAGESIMAL) and (exponent != 1 or factors[1:]):
            message = Text("{unit} cannot be a part of another unit", "{unit} не может входить в другую единицу")
            raise UnitError(message.format(unit=Text(symbol.en, symbol.ru)))
    return factors


def _parts(text: str) -> list[str]:
    return re.split(r"[*·⋅× ]", text)


def _factor(text: str, written: str, known: dict[str, Symbol]) -> tuple[Symbol, int]:
    match = _FACTOR.fullmatch(text)
    if match is None:
        raise _unknown(written)
    name = match["symbol"].removeprefix("delta_")
    # Russians often end a symbol with a point, as any other abbreviation.
    symbol = known.get(name) or (None if name.isascii() else known.get(name.removesuffix(".")))
    mixed = name.startswith("°") or (re.search("[A-Za-z]", name) and re.search("[А-я]", name))
    if symbol is None and mixed:
        symbol = known.get(name.translate(TO_CYRILLIC)) or known.get(name.translate(TO_LATIN))
    if symbol is None:
        raise _unknown(written, unit_hint(name))
    return symbol, int((match["power"] or "1").translate(FROM_RAISED).lstrip("^"))


def _unknown(written: str, hint: Text | None = None) -> UnitError:
    message = Text(f"unknown unit '{written}'", f"неизвестная единица «{written}»")
    return UnitError(message + "; " + hint if hint else message)


def _compose(factors: Factors) -> Unit:
    size, dimension = size_of(factors)
    factor = UNBOUNDED.normalize(UNBOUNDED.divide(size.numerator, size.denominator))
    if abs(factor.adjusted()) > limits.EXPONENT.most:
        raise UnitError(limits.EXPONENT.refusal)
    point = len(factors) == 1 and (factors[0][0].pint == "dBm" or dimension == TEMPERATURE)
    point = point and not factors[0][0].multiple
    names = [("delta_" * (s.pint in _ZEROS and not point) + s.pint, n) for s, n in factors]
    pint = _spelled(names, "*", raised=False)
    symbol_text = Text(_spelled([(s.en, n) for s, n in factors], "·"), _spelled([(s.ru, n) for s, n in factors], "·"))
    return Unit(pint, symbol_text, dimension, factor, _ZEROS.get(pint, Decimal(0)), point)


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
