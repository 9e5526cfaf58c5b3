"""Units: their Latin and Russian spellings, their dimensions and their exact factors to SI."""

from poverka.units.dimension import LEVEL, NONE, TEMPERATURE, TIME, Dimension
from poverka.units.names import coherent, dimension_name
from poverka.units.unit import ONE, Unit, UnitError, is_same_kind, parse_unit

__all__ = [
    "LEVEL",
    "NONE",
    "ONE",
    "TEMPERATURE",
    "TIME",
    "Dimension",
    "Unit",
    "UnitError",
    "coherent",
    "dimension_name",
    "is_same_kind",
    "parse_unit",
]
