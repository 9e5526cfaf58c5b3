"""A program written against the first release. Lines are added here, and never changed."""

import dataclasses
import inspect
import json
import pickle
from decimal import Decimal

import pytest

import poverka
from poverka.instruments import InstrumentError, Reading
from poverka.shipped import GRAMMAR

TEXT = """\
methodology scale "Scales" / "Весы"
operation weighing §5 "Weighing"
  input t [°C] above -50 °C "Air"
  condition air §3: t within 20 °C ± 5 °C
  say "Load the pan"
  wait 10 s
  repeat loads at most 2 times "Load"
    input m [g] from balance "Reading"
    let error [mg] = m - 100 g
    require error §5.1: error within ± 5 mg
"""
SIGNATURES = {
    "load": "method",
    "Method.run": "data as_printed previous lab",
    "Method.start": "data as_printed previous lab",
    "Record.to_json": "",
    "Record.from_json": "text",
    "Run.answer": "value source raw instrument",
    "Run.take": "reading",
    "Run.begin": "",
    "Run.skip": "waited",
    "Run.correct": "address value reason",
    "Run.withdraw": "address reason",
    "Run.back": "reason",
    "Run.reopen": "address",
    "Run.note": "text",
    "Run.prompt_at": "address",
    "Run.position": "row",
    "Run.record": "",
    "Journal.create": "path run extras",
    "Journal.open": "path",
    "Journal.close": "",
}
STEP_FIELDS = """id kind name path label clause formula_number formula type unit listed at_least at_most per by reverse
options bounds optional standard role previous places digits settings steps title"""
PROMPT_FIELDS = """kind address label type unit options optional default possible allowed role seconds began operation
clause instructions position"""


@pytest.fixture
def method(tmp_path):
    (tmp_path / "scale.method").write_text(TEXT, "utf-8")
    return poverka.load(tmp_path / "scale.method")


@pytest.mark.parametrize("name", SIGNATURES)
def test_a_function_keeps_its_arguments_and_needs_no_new_one(name):
    function = poverka
    for part in name.split("."):
        function = getattr(function, part)
    parameters = [each for each in inspect.signature(function).parameters.values() if each.name != "self"]
    released = SIGNATURES[name].split()
    assert [each.name for each in parameters[: len(released)]] == released
    assert [each.name for each in parameters[len(released) :] if each.default is each.empty] == []


def test_the_errors_keep_their_kinship():
    assert issubclass(poverka.EvaluationError, poverka.DataError)
    assert all(issubclass(e, poverka.PoverkaError) for e in (poverka.DataError, poverka.MethodError, InstrumentError))
    assert GRAMMAR.is_file()


def test_a_step_of_any_kind_has_every_field_and_its_formula_is_a_list(method):
    operation = method.outline.steps[-1]
    for step in (operation, *operation.steps, *operation.steps[-1].steps):
        assert [name for name in STEP_FIELDS.split() if not hasattr(step, name)] == []
    error = operation.steps[-1].steps[1]
    assert error.formula == ["-", ["name", "m", "loads.m"], ["number", "100", "g"]]
    assert (operation.unit, operation.options, operation.optional, operation.bounds) == ("", (), False, None)


def test_data_are_judged_into_a_record(method):
    record = pickle.loads(pickle.dumps(method)).run({"t": 21, "loads": [{"m": "100,006"}]})
    check = record.checks[-1]
    assert (record.verdict, record.values["loads.error"].value, record.values["loads.error"].unit) == (
        "fail",
        [6],
        "mg",
    )
    assert (check.id, check.clause, check.passed, check.upper, check.margin) == ("error", "5.1", False, 5, -1)
    assert poverka.Record.from_json(record.to_json()) == record
    assert dataclasses.asdict(record)["verdict"] == json.loads(record.to_json())["verdict"]
    with pytest.raises(poverka.DataError) as refused:
        method.run({"t": "warm"})
    assert [(problem.address, bool(problem.cause("ru"))) for problem in refused.value.problems] == [("t", True)]


def test_a_run_is_led_step_by_step_across_a_restart(method, tmp_path):
    with poverka.Journal.create(tmp_path / "j.jsonl", method.start(), {"bench": 1}) as journal:
        prompt = journal.run.prompt
        assert [field.name for field in dataclasses.fields(prompt)][:17] == PROMPT_FIELDS.split()
        assert (prompt.kind, prompt.unit) == ("input", "degC")
        assert (float(prompt.possible.lower), float(prompt.allowed[0].upper)) == (-50, 25)
        journal.run.answer("21")
    with poverka.Journal.open(tmp_path / "j.jsonl") as journal:
        run = journal.run
        assert (journal.extras, run.prompt.kind, run.prompt.seconds) == ({"bench": 1}, "wait", 10)
        run.answer()
        run.take(Reading(Decimal("100.009"), "g", raw="S S 100.009 g", identity="Balance 1"))
        assert [check.passed for check in run.new_checks] == [False]
        run.correct("loads[1].m", "100.001", "read again")
        run.answer(False)
        assert (run.prompt, run.record().verdict, run.record().corrections[0].reason) == (None, "pass", "read again")
