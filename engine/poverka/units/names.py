"""The SI unit of a dimension, and the name of its quantity."""

import functools

from poverka.text import Text
from poverka.units.dimension import LEVEL, Dimension
from poverka.units.unit import Unit, parse_unit

_BASE_SYMBOLS = ("kg", "m", "s", "K", "A", "mol", "cd", "dB")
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
    "dB": Text("a ratio in dB", "отношение в дБ"),
}


@functools.lru_cache(maxsize=512)
def coherent(dimension: Dimension) -> Unit | None:
    """The SI unit of a dimension, if its powers are small whole numbers."""
    for spelling in _NAMED:
        if parse_unit(spelling).dimension == dimension:
            return parse_unit(spelling)
    if any(exponent.denominator != 1 or not -9 <= exponent <= 9 for exponent in dimension):
        return None
    return parse_unit("*".join(f"{s}^{n}" for s, n in zip(_BASE_SYMBOLS, dimension, strict=True) if n))


def dimension_name(dimension: Dimension, point: bool = False) -> Text:
    if point:
        return Text("a level in dBm", "уровень в дБм") if dimension == LEVEL else Text("temperature", "температура")
    unit = coherent(dimension)
    if unit is None:
        powers = "·".join(f"{s}^({n})" for s, n in zip(_BASE_SYMBOLS, dimension, strict=True) if n)
        return Text(f"a quantity in {powers}", f"величина в {powers}")
    for spelling, name in _NAMED.items():
        if parse_unit(spelling) == unit:
            return name
    return Text("a quantity in {unit}", "величина в {unit}").format(unit=unit.symbol)
