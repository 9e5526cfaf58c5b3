"""A quantity that a source gives or may give, comparable whatever its unit."""

from dataclasses import dataclass
from decimal import Decimal

from poverka.data.quantities import read_quantity
from poverka.errors import PoverkaError
from poverka.maths.decimals import settled
from poverka.record.quoting import quoted
from poverka.text import Text
from poverka.units import Unit, parse_unit


@dataclass(frozen=True, slots=True)
class Level:
    number: Decimal
    unit: Unit

    @property
    def si(self) -> Decimal:
        si: Decimal = settled(self.unit.to_si(self.number))
        return si

    @property
    def words(self) -> Text:
        return quoted(self.si, self.unit.key)

    def in_unit(self, unit: Unit) -> Decimal:
        number: Decimal = settled(unit.from_si(self.unit.to_si(self.number)))
        return number

    def is_like(self, unit: Unit) -> bool:
        return self.unit.dimension == unit.dimension


def read_level(written: str) -> Level:
    number, unit = read_quantity(written.strip())
    if not unit:
        raise PoverkaError(Text(f"'{written}' needs its unit", f"у «{written}» нет единицы"))
    return Level(number, parse_unit(unit))
