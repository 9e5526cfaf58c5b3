"""pint's quantities and NumPy's values as inputs."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pint
import pytest

from poverka import DataError
from support import method_of, values_of

UNITS = pint.UnitRegistry()
Q = UNITS.Quantity


@pytest.mark.parametrize(
    ("unit", "given", "expected"),
    [
        ("g", Q(1.5, "kg"), 1500),
        ("g", pint.Quantity(Decimal("4.990"), "g"), 4.99),
        ("g", Q(np.float32(0.1), "g"), 0.1),
        ("g", Q(Fraction(1, 4), "kg"), 250),
        ("g", Q(1, "lb"), 453.59237),
        ("g", Q(2, "Mg"), 2e6),
        ("mm", Q(1, "inch"), 25.4),
        ("kg/m³", Q(0.9982, "g/cm**3"), 998.2),
        ("Pa", Q(1, "mmH2O"), 9.80665),
        ("1/K", Q(2, "1/delta_degC"), 2),
        ("°C", Q(20.5, "degC"), 20.5),
        ("°C", Q(293.15, "K"), 20),
        ("°C", Q(68, "degF"), 20),
        ("ΔK", Q(0.5, "delta_degC"), 0.5),
        ("ΔK", Q(0.9, "delta_degF"), 0.5),
        ("%", Q(45, "percent"), 45),
        ("%", Q(0.45), 45),
        ("min", Q(0.5, "hour"), 30),
        ("°", Q(30, "arcminute"), 0.5),
        ("J", Q(1, "kcal"), 4184),
        ("dBm", Q(-10, "dBm"), -10),
        ("ppb", Q(2e-9), 2),
    ],
)
def test_a_quantity_is_converted_from_data_an_answer_and_a_correction(unit, given, expected):
    method = method_of(f"input x [{unit}]")
    answered, corrected = method.start(), method.start()
    answered.answer(given)
    corrected.correct("x", given)
    for record in (method.run({"x": given}), answered.record(), corrected.record()):
        assert record.values["x"].value == pytest.approx(expected, rel=1e-14)


def test_a_converted_value_on_its_limit_is_on_it():
    method = method_of('input t [°C]\nrequire r "r": t <= 20 °C\ninput l [mm]\nrequire s "s": l >= 76.2 mm')
    assert method.run({"t": Q(68, "degF"), "l": Q(3, "inch")}).verdict == "pass"


@pytest.mark.parametrize(
    ("unit", "given", "cause"),
    [
        ("g", Q(1, "m"), "length"),
        ("g", Q(5), "dimensionless"),
        ("g", Q(float("nan"), "g"), "finite"),
        ("g", Q(1j, "g"), "one number"),
        ("g", Q(np.array([1.0, 2.0]), "g"), "one number"),
        ("°C", Q(20, "delta_degC"), "difference"),
        ("°C", Q(36, "delta_degF"), "difference"),
        ("ΔK", Q(68, "degF"), "difference"),
        ("dBm", Q(-10, "dBW"), "unknown unit"),
        ("Hz", Q(60, "rad/s"), "different kinds"),
    ],
)
def test_a_quantity_that_does_not_fit_is_refused(unit, given, cause):
    with pytest.raises(DataError, match=f"x: .*{cause}"):
        method_of(f"input x [{unit}]").run({"x": given})


@pytest.mark.parametrize(
    "given",
    [Q(np.array([100, 300]), "mg"), [Q(0.1, "g"), Q(300, "mg")], np.array([0.1, 0.3], "float32"), np.array([0.1, 0.3])],
)
def test_an_array_is_a_list(given):
    assert values_of("input x [g] list", {"x": given})["x"] == [0.1, 0.3]


def test_one_quantity_is_a_list_of_one():
    assert values_of("input x [g] list", {"x": Q(100.0, "mg")})["x"] == [0.1]


@pytest.mark.parametrize(
    ("given", "verdict"), [(np.True_, "pass"), (np.float64(1) > 2, "fail"), (np.array(False), "fail")]
)
def test_a_numpy_boolean_is_yes_or_no(given, verdict):
    method = method_of('input clean yes/no\nrequire r "r": clean')
    run = method.start()
    run.answer(given)
    assert (method.run({"clean": given}).verdict, run.record().verdict) == (verdict, verdict)
    assert run.inputs[-1].entered is (verdict == "pass")


def test_an_array_answers_a_checklist_and_a_datetime_a_date():
    method = method_of('input look checklist\n  - a "A"\n  - b "B"\nrequire r "r": look')
    record = method.run({"look": np.array([True, False]), "date": np.datetime64("2026-03-02T10:00")})
    assert (record.verdict, record.values["date"].value) == ("fail", "2026-03-02")


@pytest.mark.parametrize("steps", ["input clean yes/no", 'input clean checklist\n  - a "A"'])
def test_no_value_is_not_a_yes_to_an_inspection(steps):
    run = method_of(steps + '\nrequire r "r": clean').start()
    for nothing in ((), (None,), ("",)):
        with pytest.raises(DataError, match="an answer is needed"):
            run.answer(*nothing)
    assert ([each.address for each in run.inputs], run.record().verdict) == (["date"], "incomplete")
