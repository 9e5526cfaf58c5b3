"""Prescribed points, a unit for each row, overloads, and what a run asks of a bench. All data are synthetic."""

from decimal import Decimal

import pytest

from poverka import DataError, Journal, Record
from poverka.record.reading import Reading
from poverka.replay import replay
from support import analysis_of, method_of

METER = """
table volts
  | applied [V] "Applied" | frequency [Hz] | limit [V] |
  | 100 mV                |                | 0.1 mV    |
  | 10                    |                | 0.002     |
  | 10                    | 50 kHz         | 0.05      |
table ohms
  | applied [Ω] | frequency [Hz] | limit [Ω] |
  | 100 MΩ      |                | 1 MΩ      |
procedure gain
  repeat points over table, by applied and frequency "Point"
    apply applied to source with frequency
    input reading like applied from meter, may overload "Reading at {=applied}" with range = applied
    let error like applied = reading - applied "Error"
    require error: error within ± limit
connect "Join the voltage terminals"
include gain as dcv with table = volts
connect "Join the resistance terminals"
include gain as ohm with table = ohms
"""
OHMS = {"points": [{"reading": 100.5}]}


def run(*rows):
    return method_of(METER).run({"dcv": {"points": list(rows)}, "ohm": OHMS})


def test_a_bare_number_is_in_the_unit_of_its_point():
    record = run({"reading": "100.02"}, {"reading": 10.001}, {"reading": "9990 mV"})
    assert (record.verdict, record.doubts) == ("pass", [])
    assert record.values["dcv.points.error"].value == [0.00002, 0.001, -0.01]
    assert record.values["ohm.points.error"].value == [500_000]
    assert [(check.value, check.upper, check.unit) for check in record.checks[:2]] == [
        (0.02, 0.1, "mV"),
        (0.001, 0.002, "V"),
    ]
    reading = Reading(record, "en")
    assert reading.shown("dcv.points.reading", "dcv.points[1]") == "100.02 mV"
    assert reading.row_name("dcv.points[3]") == "10 V, 50 kHz"
    assert replay(Record.from_json(record.to_json())) == []


def test_rows_are_matched_to_points_by_their_keys():
    record = run(
        {"applied": "10 V", "frequency": "50 kHz", "reading": 10.04},
        {"applied": "10 V", "reading": 10.001},
        {"applied": "0.1 V", "reading": 100.02},
    )
    assert (record.verdict, record.values["dcv.points.reading"].value) == ("pass", [0.10002, 10.001, 10.04])
    assert replay(record) == []


def test_a_point_that_is_left_out_is_missing_by_its_own_number():
    record = run({"applied": "10 V", "frequency": "50 kHz", "reading": 10.04}, {"applied": "100 mV", "reading": 100})
    assert (record.verdict, [each.address for each in record.missing]) == ("incomplete", ["dcv.points[2].reading"])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([{"applied": "1 V", "reading": 1}], "no prescribed point has 1 V"),
        ([{"applied": "100 mV", "reading": 100}] * 2, "given twice"),
        ([{"applied": "10 V", "reading": 10}], "several points have"),
        ([{"reading": 10}, {"applied": "100 mV", "reading": 100}], "does not say which point"),
        ([{"reading": 10}] * 4, "at most 3"),
    ],
)
def test_rows_that_fit_no_point_are_refused(rows, cause):
    with pytest.raises(DataError, match=cause):
        run(*rows)


@pytest.mark.parametrize("written", ["OL", "перегрузка", 9.9e37, "+9.90000000E+37"])
def test_an_overload_is_a_reading_that_fails(written):
    record = run({"reading": written}, {"reading": 10}, {"reading": 10})
    assert (record.verdict, record.checks[0].failed_items[0].en, replay(record)) == ("fail", "overload", [])


def test_an_overload_that_no_requirement_meets_cannot_pass():
    steps = 'input r [V] may overload\ninput s [V]\nlet shown = r "Shown"\nrequire s: s > 0 V'
    assert method_of(steps).run({"r": "OL", "s": 1}).verdict == "incomplete"
    with pytest.raises(DataError):
        method_of(steps).run({"r": 1, "s": "OL"})


def test_a_prompt_shows_its_point_and_what_the_bench_must_do():
    run = method_of(METER).start()
    prompt = run.prompt
    assert (prompt.label.en, prompt.unit, prompt.position[-1].title.en) == ("Reading at 100 mV", "mV", "100 mV")
    assert [said.en for said in prompt.instructions] == ["Join the voltage terminals", "Apply 100 mV"]
    assert [(s.role, s.level, s.unit, s.frequency) for s in prompt.applied] == [("source", 100, "mV", None)]
    assert (prompt.meter.role, prompt.meter.range) == ("meter", 100)
    assert [(s.level, s.frequency) for s in run.settings_ahead()] == [
        (100, None),
        (10, None),
        (10, 50_000),
        (100, None),
    ]
    for reading in (100, 10, 10):
        run.answer(reading)
    assert run.prompt.connection.address != prompt.connection.address
    run.answer(100)
    run.withdraw("dcv.points[2].reading")
    assert (run.prompt.connection, run.prompt.applied[0].level) == (prompt.connection, Decimal(10))


def test_shuffled_rows_keep_their_points_across_a_restart(tmp_path):
    data = {"dcv": {"points": [{"applied": "10 V", "frequency": "50 kHz", "reading": 10.04}]}}
    with Journal.create(tmp_path / "j", method_of("input t [°C] for protocol\n" + METER).start(data)) as journal:
        journal.run.answer(20)
        journal.run.answer(100.02)
    with Journal.open(tmp_path / "j") as journal:
        journal.run.answer(10.001)
        assert journal.run.record().values["dcv.points.reading"].value == [0.10002, 10.001, 10.04]


MODELS = """
table small
  | load [kg] | limit [g] |
  | 1         | 1         |
table large
  | kind   | load [kg] | limit [g] |
  | "any"  | 10        | 5         |
  | "fine" | 20        | 9         |
input model one of S, L, none
repeat points over if model == "S" then small else (large where large.kind == "any" and model == "L"), by load
  input reading like load
  require error: reading - load within ± limit
"""


@pytest.mark.parametrize(("model", "reading", "limit"), [("S", 1.001, 0.001), ("L", 10.005, 0.005)])
def test_a_model_chooses_its_table(model, reading, limit):
    record = method_of(MODELS).run({"model": model, "points": [{"reading": reading}]})
    assert (record.verdict, record.checks[0].upper, record.checks[0].unit) in (
        ("pass", limit, "kg"),
        ("pass", limit * 1000, "g"),
    )


def test_no_points_is_no_pass():
    with pytest.raises(DataError, match="no point is prescribed"):
        method_of(MODELS).run({"model": "none"})
    assert method_of(MODELS).run({}).verdict == "incomplete"


def test_points_from_a_range_take_the_unit_that_it_was_given_in():
    steps = """
    input top [MPa]
    repeat points for p in top * [0 %, 50 %, 100 %] "Point"
      input reading like p
      require error: reading - p within ± 1 % * top
    """
    record = method_of(steps).run({"top": "16 bar", "points": [{"reading": r} for r in (0, 8.1, 16.2)]})
    assert [(check.passed, check.value, check.unit) for check in record.checks] == [
        (True, 0, "bar"),
        (True, 0.1, "bar"),
        (False, 0.2, "bar"),
    ]
    rows = [{"p": 16, "reading": 16.1}, {"p": "8", "reading": 8}, {"p": "0 MPa", "reading": 0}]
    named = method_of(steps).run({"top": "16 bar", "points": rows})
    assert [check.value for check in named.checks] == [0, 0, 0.1]


@pytest.mark.parametrize(
    "steps",
    [
        "input x [g] list\nrepeat points over x\n  input r [g]",
        "input x text\ninput r like x",
        "input x [g]\ninput r like x above 0 g",
        'say "Set {=x}"\ninput x [g]',
        'say "Set {=nothing}"',
        "input r [V] with range = 1 V",
        "apply 1 V to source with range = 1 A",
        "apply 1 V to source with colour = 1",
        "repeat points for p in [1, 2], at least 3 times\n  input r [g]",
    ],
)
def test_what_cannot_be_meant_is_refused(steps):
    assert len(analysis_of(steps).errors) == 1
