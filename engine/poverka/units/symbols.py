"""The unit symbols that the engine reads. Their factors and dimensions come from pint."""

import functools
import json
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from poverka.units.dimension import LEVEL, NONE, Dimension, power, product


class Symbol(NamedTuple):
    pint: str
    en: str
    ru: str
    others: tuple[str, ...] = ()
    multiple: tuple[Fraction, tuple[tuple["Symbol", int], ...]] | None = None
    """Of a methodology's own unit: a number, and the built-in unit that it multiplies."""


_PREFIXES = {
    "p": "п",
    "n": "н",
    "u": "мк",
    "m": "м",
    "c": "с",
    "d": "д",
    "h": "г",
    "k": "к",
    "M": "М",
    "G": "Г",
}

# Only the prefixes that labs use: with all of them, a slip of the Shift key would turn mg into Mg.
_PREFIXED = (
    ("g", "g", "г", "numk"),
    ("m", "m", "м", "pnumcdk"),
    ("s", "s", "с", "pnum"),
    ("l", "L", "л", "um"),
    ("K", "K", "К", "m"),
    ("Pa", "Pa", "Па", "mhkMG"),
    ("bar", "bar", "бар", "m"),
    ("N", "N", "Н", "umkM"),
    ("J", "J", "Дж", "mkMG"),
    ("cal", "cal", "кал", "kMG"),
    ("W", "W", "Вт", "umkM"),
    ("Wh", "Wh", "Втч", "kM"),
    ("VA", "VA", "В·А", "kM"),
    ("var", "var", "вар", "kM"),
    ("varh", "varh", "варч", "kM"),
    ("A", "A", "А", "pnumk"),
    ("V", "V", "В", "numk"),
    ("ohm", "Ω", "Ом", "umkMG"),
    ("S", "S", "См", "um"),
    ("F", "F", "Ф", "pnum"),
    ("H", "H", "Гн", "um"),
    ("T", "T", "Тл", "num"),
    ("Wb", "Wb", "Вб", "m"),
    ("Hz", "Hz", "Гц", "mkMG"),
    ("Sv", "Sv", "Зв", "num"),
    ("Gy", "Gy", "Гр", "numck"),
    ("Bq", "Bq", "Бк", "kMG"),
    ("mol", "mol", "моль", "umk"),
    ("St", "St", "Ст", "c"),
    ("rad", "rad", "рад", "um"),
)

_PLAIN = (
    Symbol("t", "t", "т"),
    Symbol("carat", "ct", "кар"),
    Symbol("inch", "inch", "дюйм", ("in", "inches", "дюйма", "дюймов")),
    Symbol("rpm", "rpm", "об/мин"),
    Symbol("dB", "dB", "дБ"),
    Symbol("dBm", "dBm", "дБм"),
    Symbol("min", "min", "мин", ("минута", "минуты", "минут")),
    Symbol("hour", "h", "ч", ("hours", "hr", "час", "часа", "часов")),
    Symbol("day", "d", "сут", ("days", "суток", "сутки", "дн", "дня", "дней", "день")),
    Symbol("degC", "°C", "°C", ("℃", "град.C")),
    Symbol("degF", "°F", "°F", ("℉",)),
    Symbol("mmHg", "mmHg", "мм рт. ст."),
    Symbol("mmH2O", "mmH₂O", "мм вод. ст."),
    Symbol("torr", "Torr", "Торр"),
    Symbol("atm", "atm", "атм"),
    Symbol("psi", "psi", "psi"),
    Symbol("kgf", "kgf", "кгс"),
    Symbol("cP", "cP", "сП"),
    Symbol("cd", "cd", "кд"),
    Symbol("lx", "lx", "лк"),
    Symbol("%", "%", "%", ("percent",)),
    Symbol("permille", "‰", "‰"),
    Symbol("ppm", "ppm", "млн⁻¹"),
    Symbol("ppb", "ppb", "млрд⁻¹"),
    Symbol("degree", "°", "°", ("deg", "град", "градус", "градуса", "градусов")),
    Symbol("arcminute", "′", "′", ("arcmin",)),
    Symbol("arcsecond", "″", "″", ("arcsec",)),
    # pint would read °′″ as degrees, so a record has its rare name for the second of arc.
    Symbol("angular_second", "°′″", "°′″"),
    Symbol("h:min:s", "h:min:s", "ч:мин:с"),
)
SEXAGESIMAL = {"angular_second": "arcsecond", "h:min:s": "s"}
"""Ways of writing an angle and a time, and the unit that their numbers are in."""
_PINT_NAMES = {"cal": "cal_it"}
"""Heat meters count the International Table calorie, 4.1868 J."""

_WORDS = {
    "VA": ("ВА",),
    "ohm": ("Ohm",),
    "s": ("сек", "секунда", "секунды", "секунд"),
    "g": ("гр", "грамм", "грамма", "граммов"),
}


def _prefixed() -> list[Symbol]:
    symbols = []
    for pint, en, ru, prefixes in _PREFIXED:
        pint = _PINT_NAMES.get(pint, pint)
        symbols.append(Symbol(pint, en, ru, _WORDS.get(pint, ())))
        for prefix in prefixes:
            shown = "µ" if prefix == "u" else prefix
            others = (prefix + en, shown + pint, _PREFIXES[prefix] + ru.replace("·", ""))
            symbols.append(Symbol(prefix + pint, shown + en, _PREFIXES[prefix] + ru, others))
    return symbols


SYMBOLS = (*_prefixed(), *_PLAIN)
SPELLINGS = {name: s for s in SYMBOLS for name in (s.pint, s.en, s.ru, *s.others)}


def definition(symbol: Symbol) -> tuple[Fraction, Dimension]:
    """The symbol's size in SI units, and its dimension."""
    if symbol.multiple:
        size, dimension = size_of(symbol.multiple[1])
        return symbol.multiple[0] * size, dimension
    if symbol.pint in ("dB", "dBm"):
        return Fraction(1), LEVEL
    factor, powers = _definitions()[symbol.pint]
    return Fraction(factor), tuple(powers)


def size_of(factors: Iterable[tuple[Symbol, int]]) -> tuple[Fraction, Dimension]:
    size, dimension = Fraction(1), NONE
    for symbol, exponent in factors:
        symbol_size, symbol_dimension = definition(symbol)
        size *= symbol_size**exponent
        dimension = product(dimension, power(symbol_dimension, exponent))
    return size, dimension


@functools.cache
def _definitions() -> dict[str, tuple[str, list[int]]]:
    """Pint's, as `tests/units/test_sizes.py` writes them down: starting its registry takes longer than a run."""
    definitions: dict[str, tuple[str, list[int]]] = json.loads(Path(__file__).with_name("sizes.json").read_bytes())
    return definitions
