import re
from decimal import Decimal

import pint
import pytest

from poverka.units import UnitError, parse_unit
from poverka.units.symbols import SYMBOLS


@pytest.mark.parametrize(
    ("written", "in_si"),
    [
        ("г", "0.001"),
        ("мг", "0.000001"),
        ("кПа", "1000"),
        ("гПа", "100"),
        ("мм рт. ст.", "133.322387415"),
        ("мм.рт.ст", "133.322387415"),
        ("см³", "0.000001"),
        ("см3", "0.000001"),
        ("cм3", "0.000001"),
        ("г/см3", "1000"),
        ("kg/m**3", "1"),
        ("kg·m⁻³", "1"),
        ("мН/м", "0.001"),
        ("μT", "0.000001"),
        ("кгс/см2", "98066.5"),
        ("сут", "86400"),
        ("%", "0.01"),
    ],
)
def test_a_unit_has_its_exact_size(written, in_si):
    assert parse_unit(written).to_si(Decimal(1)) == Decimal(in_si)


@pytest.mark.parametrize("written", ["°C", "°С", "℃", "ºC", "° С", "oC", "degC"])
def test_degrees_celsius_in_each_spelling_are_a_temperature(written):
    unit = parse_unit(written)
    assert (unit.to_si(Decimal(20)), unit.difference.to_si(Decimal(20))) == (Decimal("293.15"), 20)


@pytest.mark.parametrize("written", ["Mg", "kpa", "C", "J/kg·K", "g^0", "g/", "m^10", "1,5", "g" * 100])
def test_a_slip_is_not_a_unit(written):
    with pytest.raises(UnitError):
        parse_unit(written)


def test_stock_pint_reads_the_records_spelling_of_every_unit():
    registry = pint.UnitRegistry()
    unlike = re.compile("var|ppb|rpm|dB|h:min:s")
    for written in (
        *(symbol.ru for symbol in SYMBOLS if not unlike.search(symbol.pint)),
        "Δ°C",
        "Дж/(кг·К)",
        "1/°C",
        "г/см³",
    ):
        unit = parse_unit(written)
        in_si = registry.Quantity(3.0, unit.pint).to_base_units().magnitude
        assert in_si == pytest.approx(float(unit.to_si(Decimal(3))), rel=1e-12), written
