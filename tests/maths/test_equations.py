from decimal import Decimal

import pytest

from poverka import PoverkaError
from support import analysis_of, method_of, values_of


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("solve(x^2 == 2 for x within 0 to 2)", 2**0.5),
        ("solve(cos(x) == x for x within 0 to 1)", 0.7390851332151607),
        ("solve(x^3 == 0 for x within -1 to 2)", 0),
        ("solve(exp(x) == 1e-9 for x within -50 to 50)", -20.72326583694641),
        ("solve(x == 2 for x within 2 to 3)", 2),
        ("solve(x * x == 9 m^2 for x within 0 to 1 km) in m", 3),
        ("solve(solve(y^2 == x for y within 0 to 10) == 3 for x within 1 to 50)", 9),
        ("sum(solve(x^2 == n for x within 0 to 9) for n in [4, 9, 16])", 9),
        ("mod(370 °, 360 °) in °", 10),
        ("mod(-1, 3)", 2),
        ("mod(0.3, 0.1)", 0),
        ("polynomial(2, [1, 0, 3 %])", 1.12),
        ("sum(steps(0 %, 100 %, 25 %))", 250),
        ("steps(30 °C, 10 °C, -10 K)[2] in °C", 20),
        ("normal_cdf(-6) * 1e10", 9.865876450377),
    ],
)
def test_a_value(formula, expected):
    assert values_of(f"let v = {formula}")["v"] == pytest.approx(expected, rel=1e-12, abs=1e-11)


def test_a_root_on_its_limit_is_on_it():
    method = method_of("""
        input R [Ω]
        let t [°C] = solve(100 Ω * polynomial(x in °C, [1, 3.9083e-3, -5.775e-7]) == R for x within -5 °C to 850 °C)
        require t: t within 0 °C to 100 °C
    """)
    verdicts = [method.run({"R": Decimal(R)}).verdict for R in ("100", "138.5055", "138.5055001", "99.9999999")]
    assert verdicts == ["pass", "pass", "fail", "fail"]


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("solve(x^2 == a for x within 2 to 3)", "no root"),
        ("solve(x^3 - x == a / 100 for x within -2 to 2)", "several roots"),
        ("solve(floor(x) == a + 0.5 for x within 0.1 to 5)", "jumps"),
        ("solve(1 / (x - 0.3) == a - 2 for x within -1 to 1.1)", "jumps|division"),
        ("solve(x == a for x within 3 to 1)", "empty"),
        ("sum(steps(0, a, 0.3))", "do not reach"),
        ("mod(1, a - 2)", "division by zero"),
        ("value_at(a * 2, polynomial_fit([1, 2, 3], [1, 2, 4], 1))", "outside"),
        ("conformance_probability(1, a - 2, 0, 3)", "above zero"),
        ("conformance_probability(1, 1, a, 0)", "lower limit"),
    ],
)
def test_what_has_no_value_is_an_error(formula, cause):
    with pytest.raises(PoverkaError, match=cause):
        method_of(f"input a number\nrequire v: {formula} < 100").run({"a": 2})


@pytest.mark.parametrize(
    ("formula", "code"),
    [
        ("solve(x^2 for x within 0 to 2)", "arguments"),
        ("solve(2)", "arguments"),
        ("solve(1 == 2 for x within 0 to 2)", "arguments"),
        ("sum(x == 2 for x within 0 to 2)", "arguments"),
        ("solve(x == 2 g for x within 1 m to 2 m)", "dimension"),
        ("solve(x == [1, 2] for x within 0 to 2)", "type"),
        ("value_at(1 g, polynomial_fit([1 m, 2 m, 3 m], [1, 2, 4], 1))", "dimension"),
        ("value_at(1, 2)", "dimension"),
        ("polynomial_fit([1 m, 2 m, 3 m], [1, 2, 4], 1).coefficients", "unknown-name"),
        ("conformance_probability(1 g, 1 m, 0 g, 3 g)", "dimension"),
    ],
)
def test_check_finds(formula, code):
    assert [error.code for error in analysis_of(f"let v = {formula}").errors] == [code]


def test_uncertainty_passes_to_a_root():
    values = values_of(
        """
        input area [m^2]
        budget side of solve(x * x == area for x within 1 m to 9 m)
          - area: normal 0.06 m^2
          monte carlo 20000 trials
        """,
        {"area": 9},
    )
    assert values["side.u"] == pytest.approx(0.06 / (2 * 3), rel=1e-9)
    assert values["side.mc_u"] == pytest.approx(0.01, rel=0.02)


def test_a_curve_has_units():
    """JCGM 100, H.3: the correction of a thermometer at 30 °C is -0.1494 °C, with u = 0.0041 °C."""
    values = values_of(
        """
        input t [°C] list
        input b [ΔK] list
        let curve = polynomial_fit(t, b, 1)
        let at_30 [ΔK] = value_at(30 °C, curve, 5 K)
        let u [ΔK] = u_at(30 °C, curve)
        """,
        {
            "t": [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.010, 26.511],
            "b": [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.160],
        },
    )
    assert [round(values[name], 4) for name in ("at_30", "u", "curve.s")] == [-0.1494, 0.0041, 0.0035]


_TWO_RESULTS = """
    let a = 1
    let b = 2
    let c = 3
    budget first of a + b
      - a: normal 3
      - b: normal 4
    budget second of c - a
      - a: normal {}
      - c: normal 4
    require r: correlation(first, second) == -9 / 25
"""


def test_two_results_are_correlated_by_a_common_source():
    assert method_of(_TWO_RESULTS.format(3)).run({}).verdict == "pass"
    with pytest.raises(PoverkaError, match="different uncertainties"):
        method_of(_TWO_RESULTS.format(2)).run({})
