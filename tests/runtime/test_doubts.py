"""Doubts: what raises one, what does not, and how one is confirmed. All data are synthetic."""

import datetime
import json

import pytest

from poverka import DataError, Journal, Record
from poverka.cli import main
from poverka.replay import replay
from support import method_of

TODAY = datetime.date.today()
FILLINGS = """
input p [hPa] optional, usually 840 hPa to 1067 hPa "Pressure"
input empty [g] above 0 g default 200 g
repeat fillings "Filling"
  input m [g] above 0 g "Mass"
  input t [°C] default 20 °C
require mass "Mass of water": mean(fillings.m) - empty within 100 g ± 0.5 g
let shown optional = p "Shown"
let warmth = mean(fillings.t) "Warmth"
"""


def raised(steps, data):
    return [(doubt.rule, doubt.address) for doubt in method_of(steps).run(data).doubts]


def fillings(*masses, **others):
    return {"fillings": [{"m": m, "t": 20.1} for m in masses], **others}


SOUND = ("300.124", "300.131", "300.118")


@pytest.mark.parametrize(("p", "doubted"), [(760, True), (840, False), ("760 mmHg", False), (1068, True)])
def test_an_answer_outside_its_usual_range(p, doubted):
    record = method_of(FILLINGS).run(fillings(*SOUND, p=p))
    assert (record.verdict, [doubt.address for doubt in record.doubts]) == ("pass", ["p"] * doubted)


def test_usually_and_plausible_stay_free_as_names():
    steps = """
    input plausible one of rarely, usually
    input usually [g] default 1 g
    input doubt yes/no default true
    require both: doubt and
      plausible is in ["usually"] and usually > 0 g
    """
    assert method_of(steps).run({"plausible": "usually"}).verdict == "pass"


PLAUSIBLE = """
table classes
  | nominal [g] | limit [mg] |
  | 100         | 5          |
input nominal [g]
input typed [mg] optional
repeat rows
  input x [mg]
plausible agrees §4 "The typed limit is the table's": typed <= classes[nominal].limit
plausible small "Readings are small": rows.x within ± 50 mg
"""


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        ({"typed": 5}, []),
        ({}, []),
        ({"typed": 6}, [("agrees", "typed")]),
        ({"typed": 5, "nominal": 7}, [("agrees", "typed")]),
        ({"rows": [{"x": 1}, {"x": 60}]}, [("small", "rows[2].x")]),
    ],
)
def test_a_plausible_check_doubts_and_never_asks_or_stops(data, expected):
    record = method_of(PLAUSIBLE).run({"nominal": 100, "rows": [{"x": 1}], **data})
    assert (record.verdict, record.checks, record.missing) == ("pass", [], [])
    assert [(doubt.rule, doubt.address) for doubt in record.doubts] == expected


@pytest.mark.parametrize(
    ("masses", "address"),
    [
        (("300.124", "30.0131", "300.118"), "fillings[2].m"),
        (("300124", "300.131", "300.118"), "fillings[1].m"),
        (("300.124", "3001.31"), "fillings[2].m"),
        (("300.124", "300.131", "0.3"), "fillings[3].m"),
    ],
)
def test_a_reading_far_from_its_peers_is_told_once(masses, address):
    assert raised(FILLINGS, fillings(*masses)) == [("peers", address)]


def test_an_item_far_from_the_others_of_its_list():
    steps = 'input r [°C] list\nlet m = mean(r) "Mean"'
    assert raised(steps, {"r": [20.1, 20.2, 201, 20.1]}) == [("peers", "r[3]")]


@pytest.mark.parametrize(
    ("steps", "data"),
    [
        ('input r [mg] list\nlet m = mean(r) "Mean"', {"r": [0.2, 0.21, 0.02, -0.3]}),
        ('input r [°C] list\nlet m = mean(r) "Mean"', {"r": [0.11, 0.12, 0.01]}),
        ('input w [g] list\nlet load = sum(w) "Load"', {"w": ["200.0001", "200.0002", "2.00003"]}),
        (
            'repeat points\n  input set [V]\n  input read [V]\n  let e = read - set "Error"',
            {"points": [{"set": s, "read": r} for s, r in ((1, "1.0002"), (1, "1.0001"), (10, "10.003"))]},
        ),
        (
            'repeat points\n  let set = [1 V, 1 V, 10 V][row]\n  input read [V]\n  let e = read - set "Error"',
            {"points": [{"read": r} for r in ("1.0002", "1.0001", "10.003")]},
        ),
    ],
)
def test_readings_that_are_meant_to_differ_raise_none(steps, data):
    assert raised(steps, data) == []


def test_rows_pasted_whole():
    assert raised(FILLINGS, fillings(*["300.124"] * 3)) == [("pasted", "fillings[2]"), ("pasted", "fillings[3]")]


def test_constants_of_the_work_do_not_make_rows_copies():
    steps = "repeat w" + "".join(f"\n  input {name} number for protocol" for name in ("a", "b", "rho", "air"))
    rows = [{"a": a, "b": b, "rho": 7951.23, "air": 1.198765} for a, b in ((0.37, 0.08), (0.37, 0.08), (0.19, 0.06))]
    assert raised(steps, {"w": rows}) == []


def test_coarse_readings_may_repeat():
    steps = 'repeat cycles\n  input A [g]\n  input B [g]\n  let d = B - A "Difference"'
    assert raised(steps, {"cycles": [{"A": "1000.01", "B": "999.98"}] * 3}) == []
    assert raised(FILLINGS, fillings(*["300.1"] * 3)) == []


@pytest.mark.parametrize(
    ("data", "address"),
    [
        (fillings(*SOUND, empty="20.01"), "empty"),
        (fillings("300.124", "330.131", "300.118", empty="200.01"), "fillings[2].m"),
    ],
)
def test_a_result_many_times_beyond_its_limit_names_the_likeliest_answer(data, address):
    record = method_of(FILLINGS).run(data)
    assert (record.verdict, [(doubt.rule, doubt.address) for doubt in record.doubts]) == ("fail", [("miss", address)])
    assert record.values["fillings.m"].value == [float(row["m"]) for row in data["fillings"]]


def test_an_ordinary_failure_is_not_in_doubt():
    record = method_of(FILLINGS).run(fillings(*SOUND, empty=199))
    assert (record.verdict, record.doubts) == ("fail", [])


DATES = """
input expires date optional
condition fresh: (expires otherwise date) >= date
repeat series
  input day date for protocol
"""


def days(*numbers):
    return [{"day": TODAY + datetime.timedelta(number)} for number in numbers]


@pytest.mark.parametrize(
    ("data", "addresses"),
    [
        ({"expires": TODAY + datetime.timedelta(900)}, []),
        ({"expires": TODAY + datetime.timedelta(365 * 36)}, ["expires"]),
        ({"date": TODAY + datetime.timedelta(30)}, ["date"]),
        ({"year_made": TODAY.year + 1}, ["year_made"]),
        ({"series": days(-12, -5)}, ["series[2].day"]),
        ({"series": days(-12, -14)}, ["series[2].day"]),
        ({"series": days(-377, -11)}, ["series[1].day"]),
    ],
)
def test_dates_in_the_future_or_out_of_order(data, addresses):
    sound = {"date": TODAY - datetime.timedelta(10), "series": days(-12, -11)}
    assert raised(DATES, sound | data) == [("date", address) for address in addresses]


IN_BRANCH = """
input cleaning one of none, solvent default "none"
if cleaning == "solvent"
  input drying [h]
  condition dry: drying >= 1 h
"""
IN_LATER_BRANCH = """
input cleaning one of none, solvent default "none"
input hot yes/no default true
if cleaning == "none"
  note "Nothing to wait for"
else if hot
  input drying [h]
  condition dry: drying >= 1 h
"""
IN_FORMULA = """
input washed yes/no default false
input drying [h] optional
condition dry: (if washed then drying else 1 h) >= 1 h
"""


@pytest.mark.parametrize(
    ("steps", "stated"),
    [(IN_BRANCH, {"cleaning": "none"}), (IN_LATER_BRANCH, {"cleaning": "none"}), (IN_FORMULA, {"washed": False})],
)
def test_an_answer_unused_only_because_of_a_default(steps, stated):
    assert raised(steps, {"drying": "10 min"}) == [("unused", "drying")]
    assert raised(steps, {"drying": "10 min", **stated}) == raised(steps, {}) == []


def test_a_confirmation_is_of_one_value_and_lapses_with_it():
    method = method_of(FILLINGS)
    confirmed = {method.run(fillings(*SOUND, p=760)).doubts[0].key: "The lab is at 2400 m"}
    record = method.run(fillings(*SOUND, p="76 kPa", confirmed=confirmed))
    assert (record.doubts, [(each.doubt.address, each.reason) for each in record.confirmations]) == (
        [],
        [("p", "The lab is at 2400 m")],
    )
    assert replay(Record.from_json(record.to_json())) == []
    changed = method.run(fillings(*SOUND, p=76, confirmed=confirmed))
    assert ([doubt.address for doubt in changed.doubts], changed.confirmations[0].doubt) == (["p"], None)


@pytest.mark.parametrize("confirmed", [True, {"d0123abcd": ""}, {"d0123abcd": True}, {"p": "It is right"}])
def test_a_confirmation_needs_a_key_and_a_reason(confirmed):
    with pytest.raises(DataError, match="a reason in words"):
        method_of(FILLINGS).run(fillings(*SOUND, confirmed=confirmed))


@pytest.mark.parametrize("data", [fillings(*SOUND, p=760), fillings(*["300.124"] * 3)])
def test_a_doubt_that_is_cut_from_a_record_shows_in_its_replay(data):
    tree = json.loads(method_of(FILLINGS).run(data).to_json())
    assert tree["doubts"]
    assert "lacks this one" in replay(Record.from_json(json.dumps(tree | {"doubts": []})))[0].en


def test_a_run_raises_a_doubt_at_its_answer_and_keeps_the_confirmation(tmp_path):
    steps = "input a [g]\ninput b [g]\ninput c [g]\nrequire r: a + b + c > 0 g\nplausible near: b within a ± 1 g"
    with Journal.create(tmp_path / "j", method_of(steps).start()) as journal:
        run = journal.run
        run.answer(1)
        assert run.doubts == []
        run.answer(10)
        assert ([doubt.address for doubt in run.doubts], run.prompt.address) == (["b"], "c")
        with pytest.raises(DataError, match="needs its reason"):
            run.confirm(run.doubts[0], " ")
        run.confirm(run.doubts[0], "Read twice")
    with Journal.open(tmp_path / "j") as journal:
        run = journal.run
        run.answer(1)
        assert (run.doubts, run.record().verdict, run.record().confirmations[0].reason) == ([], "pass", "Read twice")
        run.correct("b", 11)
        assert [doubt.address for doubt in run.record().doubts] == ["b"]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples = "example good\n  set fillings[1].m = 300.1 g\n  set empty = 200 g\n  expect no doubts\n"
    examples += "example low like good\n  set p = 760 hPa\n  expect doubt p\n"
    examples += "example off like good\n  set empty = 199 g\n  expect fail\n"
    (tmp_path / "m.method").write_text("methodology m\n" + FILLINGS + examples, "utf-8")
    for name, p in (("low", 760), ("sound", 1000)):
        (tmp_path / f"{name}.json").write_text(json.dumps(fillings(*SOUND, p=p)), "utf-8")


def test_a_doubt_stands_beside_the_verdict_and_leaves_the_exit_code(folder, capsys):
    assert main(["run", "m.method", "low.json", "--lang", "en"]) == 0
    assert "Pressure: 760 hPa is unusual" in capsys.readouterr().out.partition("PASS")[2]
    assert main(["run", "m.method", "low.json", "sound.json", "--lang", "en"]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert [("DOUBTS: 1" in line) for line in lines if ".json" in line] == [True, False]
    assert "in doubt: 1" in lines[-1]


def test_slips_that_turn_a_verdict_unremarked_are_listed(folder, capsys):
    assert main(["test", "m.method", "--slips", "--lang", "en"]) == 0
    listed = [line.split("(")[0].strip() for line in capsys.readouterr().out.splitlines() if "→" in line]
    assert listed == ["pass: empty left out"]
