"""Budgets at ties, stationary points, jumps and points with no derivative. Each u is derived beside its case."""

import math

import pytest

from support import method_of


def run_of(model, settings="", **sources):
    """Each source is (value, u)."""
    inputs = "".join(f"input {name} number\n" for name in sources)
    lines = "".join(f"  - {name}: normal {u}\n" for name, (_, u) in sources.items())
    record = method_of(f"{inputs}budget B of {model}\n{lines}{settings}").run({n: v for n, (v, _) in sources.items()})
    return record.budgets[0].u, [doubt.rule for doubt in record.doubts]


@pytest.mark.parametrize(
    ("models", "u"),
    [
        (["max(a, b)", "max(b, a)", "min(a, b)", "min(b, a)", "last(sorted([a, b]))", "last(sorted([b, a]))"], 0.4),
        (["span(a, b)", "span(b, a)", "abs(a - b)", "abs(b - a)", "max(a, b) - a", "max(b, a) - a"], 0.5),
        (["abs(a - 5) - a", "abs(5 - a) - a", "abs(a - 5) + a"], 0.6),
        (["max(5, a)", "max(a, 5)", "median(5, a, 9)", "median(a, 5, 9)"], 0.3),
        (["stdev(a, b)", "stdev(b, a)"], 0.5 / math.sqrt(2)),
        (["rss(a - 5, b - 5)", "sqrt((b - 5)^2 + (a - 5)^2)", "((a - 5)^2 + (b - 5)^2)^0.5"], 0.4),
    ],
)
def test_a_tie_has_the_uncertainty_of_its_worse_side_in_any_order(models, u):
    for model in models:
        assert run_of(f"{model} + 0 * b", a=(5, 0.3), b=(5, 0.4)) == (pytest.approx(u, rel=1e-6), []), model


def test_the_span_of_equal_readings_keeps_the_uncertainty_of_a_difference():
    record = method_of("""
        input readings [mm] list
        budget B of span(readings)
          - readings: rectangular 0.5 mm
        require uncertainty: B.U <= 0.1 mm
    """).run({"readings": [5, 5, 5]})
    assert (record.verdict, record.budgets[0].u) == ("fail", pytest.approx(0.5 * math.sqrt(2 / 3)))


@pytest.mark.parametrize(
    ("model", "a", "u"),
    [
        ("a^2 + 0 * b", 0, math.sqrt(2) * 0.01**2),  # The variance of χ² with one degree of freedom is 2.
        ("a^2 + 0 * b", 0.001, math.sqrt(4 * 0.001**2 * 0.01**2 + 2 * 0.01**4)),
        ("cos(a) + 0 * b", 0, 0.01**2 / math.sqrt(2)),
        ("a * b", 0, 0.01 * 0.02),
        ("a * (1 - a) + 0 * b", 0.5, math.sqrt(2) * 0.01**2),
        ("(a - b)^2", 0, math.sqrt(2) * (0.01**2 + 0.02**2)),
    ],
)
def test_a_stationary_point_has_its_second_order_uncertainty_and_a_doubt(model, a, u):
    assert run_of(model, a=(a, 0.01), b=(0, 0.02)) == (pytest.approx(u, rel=1e-3), ["formula"])


def test_correlation_counts_at_a_stationary_point():
    found = run_of("a * b", "  correlation a, b = 0.5", a=(0, 1), b=(0, 1))
    assert found == (pytest.approx(math.sqrt(1 + 0.5**2)), ["formula"])


@pytest.mark.parametrize(
    ("model", "a", "least"),
    [
        ("if a >= 10 then 2 else 1", 10, 0.5),
        ("if a > 10 then a + 1 else a", 10, 0.5),
        ("if a < 10 then 0 else 1", 9.999, 0.5),
        ("floor(a)", 10, 0.5),
        ("sqrt(a)", 0, 0.03),
        ("acos(a)", 1, 0.04),
    ],
)
def test_a_jump_or_an_endless_slope_has_a_doubt_and_keeps_an_uncertainty(model, a, least):
    u, doubts = run_of(model, a=(a, 0.01))
    assert (least <= u <= 2 * least, doubts) == (True, ["formula"])


@pytest.mark.parametrize(
    ("model", "b", "u"),
    [
        ("a * b", (0, 0), 0),
        ("a / 3 * 3 - a + b", (0, 0), 0),
        ("if a > 11 then 2 * a else a + b", (0, 0), 0.01),
        ("if a > 10 then a else 10 + (a - 10) + b", (0, 0), 0.01),
        ("round_to(a + b, 0.01)", (0.005, 0), 0.01),
        ("floor(a + b)", (0.5, 0), 0),
        ("a + b^2", (0, 0.001), 0.01),
        ("interpolate(a, [0, 10], [0, 20]) + b", (0, 0), 0.02),
    ],
)
def test_a_sound_budget_has_no_doubt(model, b, u):
    assert run_of(model, a=(10, 0.01), b=b) == (pytest.approx(u), [])


@pytest.mark.parametrize(("part", "doubts"), [("high", []), ("U", ["formula"])])
def test_trials_leave_the_linear_result_and_only_a_requirement_on_it_is_doubted(part, doubts):
    settings = f"  monte carlo 10000 trials\nrequire small: B.{part} <= 100"
    assert run_of("a^2", settings, a=(0, 1)) == (0, doubts)
