"""Guard bands by ILAC-G8:09/2019, 4.2, and expanded uncertainties that are stated, floored or taken from trials."""

import pytest

from poverka.cli import main
from poverka.record.decision import tolerance_limits
from poverka.record.reading import Reading
from support import analysis_of, method_of

RULE = "input e [mg]\ninput U [mg] default 1 mg\nrequire error guard U{}: e within ± 5 mg\n"


@pytest.mark.parametrize(("e", "verdict"), [(4, "pass"), (-4, "pass"), (4.001, "fail"), (-4.001, "fail")])
def test_a_guard_band_narrows_the_limits(e, verdict):
    record = method_of(RULE.format("")).run({"e": e})
    (check,) = record.checks
    assert (record.verdict, check.lower, check.upper, check.guard, check.statement) == (verdict, -4, 4, 1, None)
    assert tolerance_limits(check) == (-5, 5)


@pytest.mark.parametrize("formula", ["e within ± 5 mg", "abs(e) <= 5 mg"])
def test_a_band_that_nothing_could_pass_voids_the_run(formula):
    record = method_of(f"input e [mg]\nrequire error guard 6 mg: {formula}").run({"e": 0})
    assert (record.verdict, record.checks[0].kind) == ("void", "condition")


@pytest.mark.parametrize(
    ("e", "verdict", "statement"),
    [
        (4, "pass", "pass"),
        (4.1, "pass", "conditional pass"),
        (-5, "pass", "conditional pass"),
        (5.1, "fail", "conditional fail"),
        (-6, "fail", "conditional fail"),
        (6.1, "fail", "fail"),
    ],
)
def test_the_four_way_statement(e, verdict, statement):
    record = method_of(RULE.format(", conditional")).run({"e": e})
    assert (record.verdict, record.checks[0].statement, record.checks[0].upper) == (verdict, statement, 5)


def test_of_a_list_the_worst_statement_is_kept():
    steps = "input e [mg] list\nrequire error guard [0.1 mg, 3 mg], conditional: e within ± 5 mg"
    (check,) = method_of(steps).run({"e": [4.5, 2.5]}).checks
    assert (check.item, check.statement) == (2, "conditional pass")


def test_a_conditional_pass_is_never_shown_as_a_plain_one(tmp_path, capsys):
    (tmp_path / "m.method").write_text("methodology m\n" + RULE.format(", conditional"), "utf-8")
    (tmp_path / "d.toml").write_text("e = 4.5", "utf-8")
    assert main(["run", str(tmp_path / "m.method"), str(tmp_path / "d.toml"), "--lang", "en"]) == 0
    shown = capsys.readouterr().out
    assert ("PASS (CONDITIONAL)" in shown, "COND. OK" in shown, "4.2.3" in shown) == (True, True, True)
    assert main(["run", str(tmp_path / "m.method"), *[str(tmp_path / "d.toml")] * 2, "--lang", "en"]) == 0
    assert "CONDITIONAL PASS" in capsys.readouterr().out


@pytest.mark.parametrize(
    "check", ["condition c guard 1 mg: e < 5 mg", "require c guard 1 mg: e == 5 mg", "require c guard 1 s: e < 5 mg"]
)
def test_a_guard_band_that_means_nothing_is_refused(check):
    assert len(analysis_of(f"input e [mg]\n{check}").errors) == 1


def budget_of(lines):
    return method_of("input m [g]\nbudget B of m\n  " + "\n  ".join(lines)).run({"m": 10}).budgets[0]


def test_a_stated_uncertainty_belongs_to_its_result():
    budget = budget_of(["k = 2.5", "U = 5 mg", "coverage 95 %"])
    assert (budget.value, budget.U, budget.k, budget.u, budget.probability) == (10, 0.005, 2.5, 0.002, 0.95)


@pytest.mark.parametrize(("least", "U", "computed"), [("1 mg", 0.002, None), ("3 mg", 0.003, 0.002)])
def test_a_floor(least, U, computed):
    budget = budget_of(["- m: normal 1 mg", f"U at least {least}"])
    assert (budget.U, budget.computed_U) == (U, computed)


def test_the_coverage_factor_of_a_rectangular_source_from_trials():
    """EA-4/02, S9.14: k = 0.95 √3."""
    budget = budget_of(["- m: rectangular 1 mg", "monte carlo 200_000 trials", "k from monte carlo"])
    assert (budget.k, budget.probability) == (pytest.approx(1.645, abs=0.005), 0.95)


def test_a_band_that_leaves_no_room_is_told_in_words():
    record = method_of(RULE.format("")).run({"e": 0, "U": 6})
    assert Reading(record, "en").reasons() == [
        "error: 0 mg, limit undefined: a guard band of 6 mg takes up the whole tolerance"
    ]


def test_a_far_miss_is_not_blamed_on_a_band_that_a_slip_would_make_the_whole_tolerance():
    (doubt,) = method_of(RULE.format("").replace(": e ", ": e - 100 mg ")).run({"e": 137, "U": 0.5}).doubts
    assert doubt.address == "e"
