"""Bare numbers beside percentages and angles: a warning in `check`, and a doubt in a run."""

import pytest

from support import analysis_of, method_of

INPUTS = """
input h [%] for protocol
input c [ppm] for protocol
input a [°] for protocol
input x [V] for protocol
input y [V] for protocol
input n number for protocol
input class one of 0.5, 1.5 for protocol
"""
DATA = {"h": 50, "c": 5, "a": 30, "x": 101, "y": 100, "n": 2, "class": 0.5}
TABLE = "table t\n  | key{} | v |\n  | 0 to 60 | 1 |\n  | above 60 | 2 |\n"


def found(steps):
    warnings = [d for d in analysis_of(INPUTS + steps).diagnostics if d.code == "bare-number"]
    doubts = [doubt for doubt in method_of(INPUTS + steps).run(DATA).doubts if doubt.rule == "formula"]
    return " ".join(warning.hint.en for warning in warnings), len(doubts)


@pytest.mark.parametrize(
    ("steps", "hint"),
    [
        ("require r: h <= 80", "80 %"),
        ("require r: 80 >= h", "80 %"),
        ("require r: h <= 1", "1 %"),
        ("require r: h within 0 to 80", "80 %"),
        ("require r: h within 50 % ± 5", "5 %"),
        ("require r: h within ± class", "(class as %)"),
        ("require r: abs(h) <= class / 3", "((class / 3) as %)"),
        ("require r: 2 * abs(h) <= n", "(n as %)"),
        ("require r: max(0, h) <= 80", "80 %"),
        ("require r: mean([h, h]) == 50", "50 %"),
        ("require r: h is in [50, 60]", "as %"),
        ("require r: c <= 10", "10 ppm"),
        ("require r: a <= 45", "45 °"),
        ("require r: (h in %) <= 80 %", "as %"),
        ("require r: (x - y) / y * 100 <= 2 %", "leave out the factor 100"),
        ("let limit = 80\nrequire r: h <= limit", "(limit as %)"),
        ("constant limit = 80\nrequire r: h <= limit", "(limit as %)"),
        ("require r: 0.01 * h <= 0.8", "0.8 %"),
        ("let limit = if x > y then 80 else 0\nrequire r: h <= limit", "(limit as %)"),
        ("let r = 100 - h", "100 %"),
        ("let r = a + 1", "1 °"),
        ("let r = min(h, 80)", "80 %"),
        ("let r = if x > y then h else 5", "5 %"),
        ("let r [%] = 5", "5 %"),
        ("let r [%] = 100 * (x - y) / y", "leave out the factor 100"),
        ("let r [ppm] = (x - y) / y * 1e6", "leave out the factor 1000000"),
        ("let r [°] = atan(x / y) * 180 / pi", "leave out the factor 180 / pi"),
        ("let r = h * 100", "(x in %)"),
        ("let r = x * h / 100", "(x in %)"),
        ("let r = h / 100 * x", "(x in %)"),
        ("let r = sin(a * pi / 180)", "(x in °)"),
        ("let r = h as %", "leave out 'as'"),
        ("let r = floor(h)", "floor(h in %) as %"),
        ("let r = ceil(a)", "ceil(a in °) as °"),
        ("let r = round(2 * h)", "round((2 * h) in %) as %"),
        ("let r = round_to(h, 0.1)", "0.1 %"),
        ("input r [%] default 50", "50 %"),
        ("budget B of h\n  - h: rectangular 2", "2 %"),
        ("function f(q [%])\n  return q\nlet r = f(50)", "50 %"),
        ("function f(q [%])\n  return q <= 80\nlet r = f(h)", "80 %"),
        ("function f(q)\n  return q <= 80\nlet r = f(h)", "80 %"),
        (TABLE.format("") + "let r = t[h].v", "[%]"),
        (TABLE.format(" [%]") + "require r: h <= t[h].v", "(t[h].v as %)"),
        ("table t\n  | v |\n  | 1 % |\n  | 2 |\nlet r = sum(t.v)", "2 %"),
        ("table t\n  | v |\n  | 2 |\n  | 1 % |\nlet r = sum(t.v)", "[%]"),
        ("let r = interpolate(h, [0, 100], [1 V, 2 V])", "[%]"),
        ("if h > 80\n  let r = x", "80 %"),
    ],
)
def test_a_slip_is_warned_of_and_doubted(steps, hint):
    hints, doubts = found(steps)
    assert hint in hints
    assert doubts == 1


@pytest.mark.parametrize(
    "steps",
    [
        "require r: x / y - 1 <= 2 %",
        "require r: x - y within ± 2 % * y",
        "require r: (h in %) <= 80",
        "require r: h > 0 and h within 0 to 80 %",
        "let zero = 0\nrequire r: h > zero",
        "require r: h within ± (100 * class as %)",
        "require r: c <= class / 100 and c <= 0.01 * class and c <= class * 1 % and c <= 1 / 3",
        "require r: n >= 90 %",
        "require r: (x - y) / y * 100 <= class * 4",
        "require r: a <= pi / 2 and sin(a) <= 0.5 and a * 180 / pi <= 45",
        "require r: h / 100 % <= 0.8 and h * x / y <= 0.8",
        "let r = x * (1 + h) * (1 - 0.5 %) + 1 % * x / 100",
        "let r = 1e-2 * h + 0.3 * (1 - h)",
        "let r [%] = (n - 1) / n",
        "let r [%] = floor(h in %) as %",
        "let u = 2e-4\nlet r = rss(u, x / y, 1e-2 * h)",
        "let r [%] = 0",
        "let r [ppm] = h",
        "input r [%] within 0 to 100, default 50 %",
        TABLE.format(" [%]") + "let r = t[h].v",
        "budget B of h\n  - h: rectangular 2 %\n  coverage 95 %\nlet r = t_quantile(95 %, 3)",
    ],
)
def test_a_sound_idiom_is_neither(steps):
    assert found(steps) == ("", 0)


@pytest.mark.parametrize("steps", ["if x < y\n  require r: h <= 80", "input d [%] default 50"])
def test_a_formula_that_is_not_computed_raises_no_doubt(steps):
    assert not method_of(INPUTS + steps).run(DATA | ({"d": 5} if "default" in steps else {})).doubts
