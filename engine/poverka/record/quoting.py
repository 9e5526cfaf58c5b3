"""A computed value as the record holds it, and as a message quotes it."""

import functools
from collections.abc import Callable
from decimal import Context, Decimal
from typing import Any

from poverka.maths.decimals import UNBOUNDED, settled
from poverka.record.numbers import shown_number, with_unit
from poverka.text import Text, as_text, joined
from poverka.units import Unit, parse_unit

Recorder = Callable[[object], Any]
"""Gives a part of a record's JSON."""
_MOST_QUOTED = 12
_SHORT = Context(prec=19)
"""More digits than a float holds, and few enough to convert quickly."""


def recorder(unit: Unit) -> Recorder:
    """What gives a float in the unit (None for infinity), a text or a yes/no; or lists of them."""
    return _recorder(unit.factor, unit.offset)


@functools.lru_cache(maxsize=256)
def _recorder(factor: Decimal, offset: Decimal) -> Recorder:
    subtract, divide, multiply = UNBOUNDED.subtract, _SHORT.divide, _SHORT.multiply
    shifted = bool(offset)
    scale, by = (multiply, divide(1, factor)) if factor.as_tuple().digits == (1,) else (divide, factor)

    def recorded(value: object) -> object:
        if type(value) is Decimal:
            if not (shifted or value):
                return 0.0
            number = float(scale(subtract(value, offset) if shifted else value, by))
            return number + 0.0 if number - number == 0 else None
        if type(value) is list:
            return list(map(recorded, value))
        return value if value is None or type(value) in (bool, str) else str(value)

    return recorded


def quoted(value: object, unit: str) -> Text:
    if isinstance(value, list):
        items = [quoted(item, unit) for item in value[:_MOST_QUOTED]]
        return "[" + joined("; ", [*items, "…"] if value[_MOST_QUOTED:] else items) + "]"
    if isinstance(value, bool):
        return Text("yes", "да") if value else Text("no", "нет")
    value = settled(value)
    if type(value) is not Decimal:
        return as_text(str(value))
    parsed = parse_unit(unit)
    number = shown_number(parsed.from_si(value), most_exact=12)
    return Text(with_unit(number, parsed.pint, "en"), with_unit(number, parsed.pint, "ru"))
