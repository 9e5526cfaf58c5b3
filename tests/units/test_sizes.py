"""The engine's table of sizes is pint's. POVERKA_UPDATE_SNAPSHOTS=1 writes it anew."""

import json
import os
from fractions import Fraction
from pathlib import Path

import pint

from poverka.units import symbols
from poverka.units.dimension import BASES
from poverka.units.symbols import SEXAGESIMAL, SYMBOLS

ASKED_AS = {
    **SEXAGESIMAL, "degC": "delta_degC", "degF": "delta_degF", "rpm": "1/min", "ppb": "ppm/1000",
    "var": "VA", "kvar": "kVA", "Mvar": "MVA", "varh": "VA*h", "kvarh": "kVA*h", "Mvarh": "MVA*h",
}  # fmt: skip
"""What to ask pint for, where it lacks the symbol or means another thing by it."""


def test_each_size_and_dimension_is_that_of_pint():
    registry, path, sizes = pint.UnitRegistry(non_int_type=Fraction), Path(symbols.__file__).with_name("sizes.json"), {}
    for name in (symbol.pint for symbol in SYMBOLS if not symbol.pint.startswith("dB")):
        size = (Fraction(1) * registry(ASKED_AS.get(name, name))).to_base_units()
        sizes[name] = [str(Fraction(size.magnitude)), [int(size.dimensionality.get(base, 0)) for base in BASES]]
    if os.environ.get("POVERKA_UPDATE_SNAPSHOTS"):
        lines = (f"{json.dumps(name)}: {json.dumps(size)}" for name, size in sizes.items())
        path.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
    assert json.loads(path.read_text("utf-8")) == sizes
