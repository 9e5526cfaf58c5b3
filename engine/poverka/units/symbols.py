"""The unit symbols that the engine reads. Their factors and dimensions come from pint."""

import functools
import json
from fractions import Fraction
from typing import Any, NamedTuple

from poverka.support import cache
from poverka.units.dimension import BASES, Dimension


class Symbol(NamedTuple):
    pint: str
    en: str
    ru: str
    others: tuple[str, ...] = ()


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
    ("J", "J", "Дж", "mkM"),
    ("W", "W", "Вт", "umkM"),
    ("Wh", "Wh", "Втч", "kM"),
    ("A", "A", "А", "pnumk"),
    ("V", "V", "В", "numk"),
    ("ohm", "Ω", "Ом", "umkMG"),
    ("S", "S", "См", "um"),
    ("F", "F", "Ф", "pnu"),
    ("H", "H", "Гн", "um"),
    ("T", "T", "Тл", "num"),
    ("Wb", "Wb", "Вб", "m"),
    ("Hz", "Hz", "Гц", "kMG"),
    ("mol", "mol", "моль", "umk"),
    ("St", "St", "Ст", "c"),
    ("rad", "rad", "рад", "um"),
)

_PLAIN = (
    Symbol("t", "t", "т"),
    Symbol("carat", "ct", "кар"),
    Symbol("min", "min", "мин", ("минута", "минуты", "минут")),
    Symbol("hour", "h", "ч", ("hours", "hr", "час", "часа", "часов")),
    Symbol("day", "d", "сут", ("days", "суток", "сутки", "дн", "дня", "дней", "день")),
    Symbol("degC", "°C", "°C", ("℃", "град.C")),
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
    Symbol("ppm", "ppm", "ppm"),
    Symbol("degree", "°", "°", ("deg", "град", "градус", "градуса", "градусов")),
    Symbol("arcminute", "′", "′", ("arcmin",)),
    Symbol("arcsecond", "″", "″", ("arcsec",)),
)


_WORDS = {
    "ohm": ("Ohm",),
    "s": ("сек", "секунда", "секунды", "секунд"),
    "g": ("гр", "грамм", "грамма", "граммов"),
}


def _prefixed() -> list[Symbol]:
    symbols = []
    for pint, en, ru, prefixes in _PREFIXED:
        symbols.append(Symbol(pint, en, ru, _WORDS.get(pint, ())))
        for prefix in prefixes:
            shown = "µ" if prefix == "u" else prefix
            symbols.append(Symbol(prefix + pint, shown + en, _PREFIXES[prefix] + ru, (prefix + en, shown + pint)))
    return symbols


SYMBOLS = (*_prefixed(), *_PLAIN)
SPELLINGS = {name: s for s in SYMBOLS for name in (s.pint, s.en, s.ru, *s.others)}


def definition(symbol: Symbol) -> tuple[Fraction, Dimension]:
    """The symbol's size in SI units, and its dimension."""
    factor, dimension = _definitions()[symbol.pint]
    return Fraction(factor), tuple(dimension)


@functools.cache
def _definitions() -> dict[str, tuple[str, list[int]]]:
    content = cache.fetch("units")
    if content is None:
        content = json.dumps(_ask_pint()).encode()
        cache.store(content, "units")
    definitions: dict[str, tuple[str, list[int]]] = json.loads(content)
    return definitions


def _ask_pint() -> dict[str, tuple[str, list[int]]]:
    import pint

    registry: Any = pint.UnitRegistry(non_int_type=Fraction)
    definitions = {}
    for symbol in SYMBOLS:
        size = registry.Quantity(Fraction(1), symbol.pint.replace("degC", "delta_degC")).to_base_units()
        powers = [int(size.dimensionality.get(base, 0)) for base in BASES]
        definitions[symbol.pint] = (str(Fraction(size.magnitude)), powers)
    return definitions
