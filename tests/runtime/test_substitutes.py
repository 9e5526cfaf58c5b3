"""Values that stand in for answers: defaults, the inputs that an `include` supplies, and `otherwise`."""

import math

import pytest

from poverka.record.reading import Reading
from support import analysis_of, method_of

BUDGET = "\nbudget B of y\n  - x: normal 1\n  monte carlo 20_000 trials\n"


@pytest.mark.parametrize(
    ("steps", "data", "u"),
    [
        ("input c number default 2 * x\nlet y = x + c", {}, 3),
        ("input c number default 2 * x\nlet y = x + c", {"c": 2}, 1),
        ("let twice = 2 * x\ninput c number default twice\ninput d number default c + x\nlet y = d", {}, 3),
        ("input c number list default [x, 3 * x]\nlet y = sum(c)", {}, 4),
        ("input c number list default [x, 3 * x]\nlet y = x + sum(c)", {"c": [1, 3]}, 1),
        ("repeat r\n  input c number default 2 * x\nlet y = sum(r.c)", {"r": [{}, {}, {"c": 2}]}, 4),
        (
            "repeat r for p in [x, 2 * x]\n  input z number\nlet y = sum(r.p + r.z)",
            {"r": [{"z": 0}, {"p": 2, "z": 0}]},
            3,
        ),
    ],
)
def test_uncertainty_passes_through_a_default_that_is_taken(steps, data, u):
    (budget,) = method_of("input x number\n" + steps + BUDGET).run({"x": 1} | data).budgets
    assert (budget.u, budget.monte_carlo.u) == (u, pytest.approx(u, rel=0.03))


def test_a_default_has_its_own_error_besides():
    steps = "input x number\ninput c number default x\nlet y = x + c\nbudget B of y\n  - x: normal 1\n  - c: normal 1"
    assert method_of(steps).run({"x": 1}).budgets[0].u == pytest.approx(math.hypot(2, 1))


def test_a_default_may_take_the_result_of_a_budget_with_the_same_source():
    steps = "input x number\nbudget A of x\n  - x: normal 1\ninput c number default A.u\nlet y = x + c" + BUDGET
    assert method_of(steps).run({"x": 1}).budgets[1].u == 1


@pytest.mark.parametrize(
    ("steps", "sound", "unsound", "address"),
    [
        ("input c [g] above 0 g, default (x as g) - 10 g", 12, 8, "c"),
        ("input c [°C] within 15 °C to 25 °C, default x as °C", 25, 26, "c"),
        ("input c integer default x / 2", 4, 5, "c"),
        ("input c one of 1, 2, default x", 2, 3, "c"),
        ("input c number list of 2, default sequence(x)", 2, 3, "c"),
        ("procedure p\n  input c number above 0\ninclude p as g with c = x", 1, 0, "g.c"),
    ],
)
def test_a_computed_input_that_no_answer_could_be_is_in_doubt(steps, sound, unsound, address):
    method = method_of("input x number\n" + steps)
    found = [[(doubt.rule, doubt.address) for doubt in method.run({"x": x}).doubts] for x in (sound, unsound)]
    assert found == [[], [("computed", address)]]


def test_a_constant_default_may_stand_for_none():
    assert method_of("input tare [g] above 0 g, default 0 g").run({}).doubts == []


@pytest.mark.parametrize(
    ("formula", "column", "doubted"),
    [
        ("p.c otherwise p.x", [4, None], ["p[2].c"]),
        ("max(r.c for r in p) otherwise 0", [None, 4], ["p[1].c"]),
        ("p.c otherwise p.x", [None, None], []),
        ("p.c otherwise p.x", [1, 2], []),
        ("[r.c otherwise r.x for r in p]", [1, None], []),
    ],
)
def test_readings_that_go_with_a_replaced_column_are_in_doubt(formula, column, doubted):
    method = method_of(f"repeat p\n  input x number\n  input c number optional\nrequire r: ({formula}) <= 3")
    record = method.run({"p": [{"x": 1, "c": c} for c in column]})
    assert (record.verdict, [doubt.address for doubt in record.doubts]) == ("pass", doubted)


@pytest.mark.parametrize("formula", ["b otherwise 10", "if given(b) then b else 10"])
def test_a_parameter_is_never_absent(formula):
    (warning,) = analysis_of(f'function f(b)\n  return {formula}\nlet y = f(1) "Y"').diagnostics
    assert (warning.code, warning.message.en) == ("never-applies", "a parameter is never absent")


def test_an_overload_that_no_requirement_judges_is_not_told_as_left_out():
    record = method_of("input r [V] may overload\nif r > 5 V\n  require never: false").run({"r": "OL"})
    assert record.verdict == "incomplete"
    assert Reading(record, "en").reasons() == ["missing: r: an overload, which no requirement judges"]


def test_a_lone_backslash_is_named():
    (error,) = analysis_of('note "C:\\\\data\\temp" # a \\ here is nothing').diagnostics
    assert (error.message.en, error.marks[0].column) == ("a lone backslash in a text", 15)
