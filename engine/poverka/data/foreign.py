"""NumPy's scalars and arrays and pint's quantities, as the plain values that a data file holds.

Neither library is imported: an application that has such a value has imported it already.
"""

import decimal
import functools
import numbers
import sys
from typing import Any

from poverka.data.quantities import Unreadable
from poverka.text import Text
from poverka.units import ONE, Unit
from poverka.units.dimension import TEMPERATURE
from poverka.units.symbols import SEXAGESIMAL, SYMBOLS
from poverka.units.unit import SHARES

_NOT_A_NUMBER = Text("the magnitude of a quantity must be one number", "значением величины должно быть одно число")
_NO_UNIT = Text("the quantity is dimensionless, but {unit} is needed", "величина безразмерна, а нужно: {unit}")
_NOT_A_DIFFERENCE = Text(
    "this is a temperature, but a difference is needed", "это температура, а нужна разность температур"
)


def listed(value: Any) -> object:
    """The items of an array, or of a quantity that holds one. Any other value is given back."""
    if hasattr(value, "magnitude"):
        return [*value] if getattr(value.magnitude, "ndim", 0) else value
    # As a Python float, the float32 nearest to 0.1 would be 0.10000000149.
    if str(getattr(value, "dtype", "")).startswith(("float16", "float32", "datetime64")):
        array = value.to_numpy() if hasattr(value, "to_numpy") else value
        return [*array] if array.ndim else value
    return value.tolist() if hasattr(value, "tolist") else value


def plain(value: Any, unit: Unit | None = None) -> object:
    """Any other value is given back. `unit` is that of the input, if it is numeric. Raises Unreadable."""
    numpy, pint = sys.modules.get("numpy"), sys.modules.get("pint")
    if pint and isinstance(value, pint.Quantity):
        return _written(value, unit)
    if numpy and isinstance(value, numpy.ndarray | numpy.generic):
        if value is numpy.ma.masked:
            return None
        value = value[()] if isinstance(value, numpy.ndarray) else value
        if isinstance(value, numpy.datetime64):
            return value.astype("datetime64[D]").item()
        if isinstance(value, numpy.timedelta64):
            return value.astype("timedelta64[us]").item()
        return bool(value) if isinstance(value, numpy.bool_) else value
    return value


def _written(quantity: Any, unit: Unit | None) -> str:
    """In its own unit if the engine has that, which keeps its digits; otherwise converted, less the noise of that."""
    number = plain(quantity.magnitude)
    if isinstance(number, bool) or not isinstance(number, numbers.Real | decimal.Decimal):
        raise Unreadable(_NOT_A_NUMBER)
    is_fraction = isinstance(number, numbers.Rational) and not isinstance(number, numbers.Integral)
    if not quantity.unit_items():
        if unit is None or unit is ONE:
            return f"{float(number):.15g}" if is_fraction else str(number)
        # A bare number would be taken in the input's unit, and pint's 0.5 is 50 %.
        if unit.pint not in SHARES:
            raise Unreadable(_NO_UNIT.format(unit=unit.symbol))
        return f"{float(number) / float(unit.factor):.15g} {unit.pint}"
    if not quantity._is_multiplicative and unit and unit.dimension == TEMPERATURE and not unit.point:
        raise Unreadable(_NOT_A_DIFFERENCE)
    if not is_fraction and (spelled := _spelled(quantity)):
        return f"{number!s} {spelled}"
    if not quantity._is_multiplicative:
        if not quantity.check("[temperature]"):
            # A level, such as dBW, is never converted: the input refuses it as a unit that it does not know.
            return f"{number} {quantity.units}"
        return f"{round(float(quantity.m_as('degC')), 11):.15g} degC"
    is_difference = any(name.startswith("delta_") for name, _ in quantity.unit_items())
    root = quantity.to_root_units()
    if not root.unit_items():
        return _written(root, unit)
    spelled = _spelled(root) or str(quantity.units)
    return f"{float(root.magnitude):.15g} {'delta_degC' if is_difference and spelled == 'K' else spelled}"


def _spelled(quantity: Any) -> str:
    """Empty if the engine lacks one of its units. Pint's own symbols are not used: they may mean another unit here."""
    symbols, factors = _symbols(quantity._REGISTRY), [*quantity.unit_items()]
    if any(name not in symbols or power != int(power) for name, power in factors):
        return ""
    return "*".join(symbols[name] + f"^{int(power)}" * (power != 1) for name, power in factors)


@functools.lru_cache(maxsize=4)
def _symbols(registry: Any) -> dict[str, str]:
    """By pint's full names."""
    spellings = (*(symbol.pint for symbol in SYMBOLS if symbol.pint not in SEXAGESIMAL), "delta_degC")
    return {registry.get_name(spelling): spelling for spelling in spellings if spelling in registry}
