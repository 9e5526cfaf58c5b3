"""Quantities in the Digital System of Units (D-SI 2.2.1), as a Digital Calibration Certificate holds them."""

import functools
import re
from collections.abc import Sequence
from decimal import Decimal

from poverka.errors import PoverkaError
from poverka.exports.markup import Element, branch, leaf
from poverka.record.model import Budget
from poverka.record.numbers import exact
from poverka.record.uncertainty import coverage_of
from poverka.text import Text
from poverka.units import coherent, parse_unit

_PREFIXES = {
    "": "", "p": r"\pico", "n": r"\nano", "u": r"\micro", "m": r"\milli", "c": r"\centi", "d": r"\deci",
    "h": r"\hecto", "k": r"\kilo", "M": r"\mega", "G": r"\giga",
}  # fmt: skip
_PREFIXED = {
    "g": "gram", "m": "metre", "s": "second", "l": "litre", "K": "kelvin", "Pa": "pascal", "N": "newton",
    "J": "joule", "W": "watt", "A": "ampere", "V": "volt", "ohm": "ohm", "S": "siemens", "F": "farad", "H": "henry",
    "T": "tesla", "Wb": "weber", "Hz": "hertz", "mol": "mole", "rad": "radian", "Sv": "sievert", "Gy": "gray",
    "Bq": "becquerel",
}  # fmt: skip
# By pint's spelling: the units of the SI, and those accepted for use with it.
_NAMES = {
    prefix + symbol: f"{prefix_name}\\{name}"
    for prefix, prefix_name in _PREFIXES.items()
    for symbol, name in _PREFIXED.items()
} | {
    "kg": r"\kilogram", "t": r"\tonne", "min": r"\minute", "hour": r"\hour", "day": r"\day",
    "degC": r"\degreecelsius", "delta_degC": r"\kelvin", "cd": r"\candela", "lx": r"\lux",
    "%": r"\percent", "ppm": r"\ppm", "degree": r"\degree", "arcminute": r"\arcminute", "arcsecond": r"\arcsecond",
    "dB": r"\decibel",
}  # fmt: skip


@functools.cache
def dsi_unit(spelling: str) -> tuple[str, Decimal]:
    """The unit's name in D-SI, and the factor for its numbers: a unit outside the SI becomes the coherent one."""
    unit = parse_unit(spelling).plain
    above, _, below = unit.pint.partition("/")
    factors = [
        (symbol, sign * int(power or 1))
        for part, sign in ((above.removeprefix("1"), 1), (below, -1))
        for symbol, power in re.findall(r"([^*^()]+)(?:\^(\d+))?", part)
    ]
    if all(symbol in _NAMES for symbol, _ in factors):
        name = "".join(_NAMES[symbol] + (f"\\tothe{{{power}}}" if power != 1 else "") for symbol, power in factors)
        return name or r"\one", Decimal(1)
    in_si = coherent(unit.dimension)
    if in_si is None or unit.point:
        raise PoverkaError(Text(f"the unit {spelling} has no form in D-SI", f"единицу {spelling} не записать в D-SI"))
    return dsi_unit(in_si.pint)[0], unit.factor


def real(value: float | str, unit: str, *, places: int | None = None, budget: Budget | None = None) -> Element:
    """A value that is a text has the digits that the methodology rounded it to."""
    name, factor = dsi_unit(unit)
    return branch(
        "si:real",
        leaf("si:value", value if isinstance(value, str) and factor == 1 else _number(float(value), factor)),
        leaf("si:unit", name),
        leaf("si:significantDigit", -places if places is not None and factor == 1 else None),
        branch("si:measurementUncertaintyUnivariate", _uncertainty(budget, factor)) if budget else None,
    )


def reals(values: Sequence[float | None], unit: str) -> Element:
    name, factor = dsi_unit(unit)
    numbers = ("NaN" if value is None else _number(value, factor) for value in values)
    return branch("si:realListXMLList", leaf("si:valueXMLList", " ".join(numbers)), leaf("si:unitXMLList", name))


def _number(value: float, factor: Decimal = Decimal(1)) -> str:
    return repr(float(exact(value) * factor)).removesuffix(".0")


def _uncertainty(budget: Budget, factor: Decimal) -> Element:
    if budget.k < 1:  # D-SI has no such coverage factor.
        return branch("si:standardMU", leaf("si:valueStandardMU", _number(budget.u, factor)))
    return branch(
        "si:expandedMU",
        leaf("si:valueExpandedMU", _number(budget.U, factor)),
        leaf("si:coverageFactor", f"{exact(budget.k).normalize():f}"),
        leaf("si:coverageProbability", f"{exact(coverage_of(budget)):f}"),
    )
