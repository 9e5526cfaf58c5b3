"""Several instruments in one run, going on after a failure, and as found and as left. All data are synthetic."""

import json

import pytest

from poverka import DataError, Record
from poverka.record.instruments import instrument_records
from poverka.record.reading import Reading
from poverka.replay import replay
from support import analysis_of, method_of

BENCH = """
input t [°C] default 20 °C
condition room: t within 15 °C to 25 °C
operation look
  repeat meters of instruments, by serial "Meter"
    input sealed yes/no default true
    condition sealed: sealed
    input whole yes/no default true
    require whole: whole
operation accuracy
  input volume [L] default 100 L
  for each meters
    input reading [L]
    require error: reading - volume within ± 2 L
"""


def verdicts(*meters, **others):
    record = method_of(BENCH).run({"meters": [{"serial": f"N{n}", **m} for n, m in enumerate(meters)], **others})
    assert replay(Record.from_json(record.to_json())) == []
    return record.verdict, [each.verdict for each in record.instruments]


def test_each_instrument_has_its_own_verdict():
    assert verdicts({"reading": 101}, {"reading": 103}) == ("fail", ["pass", "fail"])
    assert verdicts({"reading": 101}, {}) == ("incomplete", ["pass", "incomplete"])
    assert verdicts({"sealed": False}, {"reading": 101}) == ("void", ["void", "pass"])
    assert verdicts({"reading": 101}, {"reading": 103}, t=30) == ("void", ["void", "void"])


def test_a_failed_instrument_leaves_the_bench_and_the_others_go_on():
    assert verdicts({"whole": False}, {"reading": 103}, {"reading": 99}) == ("fail", ["fail", "fail", "pass"])
    assert verdicts({"whole": False}, {}) == ("incomplete", ["fail", "incomplete"])


def test_without_serial_numbers_the_rows_make_one_instrument():
    record = method_of(BENCH).run({"meters": [{"whole": False}, {}]})
    assert (record.verdict, record.instruments, instrument_records(record)) == ("fail", [], [record])


def test_serial_numbers_are_all_there_and_differ():
    record = method_of(BENCH).run({"meters": [{"serial": "1", "reading": 100}, {"reading": 100}]})
    assert (record.verdict, record.missing[0].address) == ("incomplete", "meters[2].serial")
    with pytest.raises(DataError, match="another instrument has this serial number"):
        method_of(BENCH).run({"meters": [{"serial": "A1", "reading": 100}, {"serial": "a1", "reading": 100}]})


def test_the_record_of_one_instrument_has_nothing_of_the_others():
    meters = [{"serial": "1", "reading": 101}, {"serial": "2", "reading": 103, "owner": "Owner B"}]
    first, second = instrument_records(method_of(BENCH).run({"meters": meters, "owner": "Owner A"}))
    for record, expected in ((first, ("pass", "1", "Owner A", [101])), (second, ("fail", "2", "Owner B", [103]))):
        assert (
            record.verdict,
            *(record.values[key].value for key in ("serial", "owner", "meters.reading")),
        ) == expected
    assert [(check.row, check.passed) for check in second.checks if check.id == "error"] == [("meters[1]", False)]
    assert Reading(first, "en").reasons() == []


def test_a_run_can_go_on_after_a_failed_operation():
    steps = "operation a{}\n  require a: false\noperation b\n  input x [g]\n  require b: x > 0 g"
    assert [method_of(steps.format(trait)).run({}).verdict for trait in ("", ", go on")] == ["fail", "incomplete"]
    assert method_of(steps.format(", go on")).run({"x": 1}).verdict == "fail"


ADJUSTED = """
procedure measure
  input e [mg]
  require error: e within ± 5 mg
operation accuracy
  include measure as found "As found"
  if not found.passed
    input adjusted yes/no
    if adjusted
      include measure as left replacing found "As left"
operation after
  input x [g] default 1 g
  require x: x > 0 g
"""


@pytest.mark.parametrize(
    ("data", "verdict", "checks"),
    [
        ({"found": {"e": 1}}, "pass", [(True, False), (True, False)]),
        ({"found": {"e": 7}}, "incomplete", [(False, False)]),
        ({"found": {"e": 7}, "adjusted": False}, "fail", [(False, False)]),
        ({"found": {"e": 7}, "adjusted": True}, "incomplete", [(False, True), (None, False), (True, False)]),
        (
            {"found": {"e": 7}, "adjusted": True, "left": {"e": 1}},
            "pass",
            [(False, True), (True, False), (True, False)],
        ),
        ({"found": {"e": 7}, "adjusted": True, "left": {"e": 6}}, "fail", [(False, True), (False, False)]),
    ],
)
def test_as_found_and_as_left(data, verdict, checks):
    record = method_of(ADJUSTED).run(data)
    assert (record.verdict, [(check.passed, check.superseded) for check in record.checks]) == (verdict, checks)
    assert replay(record) == []


def test_only_the_same_steps_can_replace_a_pass():
    steps = ADJUSTED.replace("measure as left", "other as left") + "procedure other\n  require fine: true"
    assert [error.message.en for error in analysis_of(steps).errors] == ["this cannot replace 'found'"]


TWO_PASSES = """
    procedure measure
      repeat points for p in [1 V, 2 V]
        input offset [V] may carry
        input reading [V]
        require error: reading - offset - p within ± 0.01 V
    include measure as found
    if not found.passed
      include measure as left replacing found
"""
GOOD = {"points": [{"offset": 0, "reading": 1}, {"reading": 2}]}


def test_readings_as_left_that_are_not_judged_are_a_doubt():
    method = method_of(TWO_PASSES)
    assert method.run({"found": GOOD}).doubts == []
    record = method.run({"found": GOOD, "left": {"points": [{"offset": 0, "reading": 1.03}]}})
    assert [(doubt.address, doubt.rule) for doubt in record.doubts] == [("left.points[1].offset", "unused")]


def test_nothing_is_carried_between_points_that_are_out_of_order():
    rows = [{"p": 2, "reading": 2.05}, {"p": 1, "offset": 0.05, "reading": 1.05}]
    record = method_of(TWO_PASSES).run({"found": {"points": rows}})
    assert (record.verdict, [each.address for each in record.missing]) == ("incomplete", ["found.points[2].offset"])


def test_a_form_has_the_points_of_the_second_pass():
    form = json.loads(method_of(TWO_PASSES).form("json", "en"))
    assert [point["p"] for point in form["left"]["points"]] == ["1 V", "2 V"]


@pytest.mark.parametrize(("lines", "doubts"), [("1,0,1\n2,,2", []), ("2,,2\n1,0,1", ["r[2].offset"])])
def test_a_blank_in_a_sheet_whose_rows_are_out_of_order_is_a_doubt(tmp_path, lines, doubts):
    method = method_of("repeat r\n  input offset [V] may carry\n  input v [V]\n  require low: v - offset < 5 V")
    (tmp_path / "d.csv").write_text(f"r,r.offset,r.v\n{lines}\n", "utf-8")
    assert [doubt.address for doubt in method.run(tmp_path / "d.csv").doubts] == doubts
