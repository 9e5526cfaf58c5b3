"""Second passes, several instruments, prescribed points and earlier records, taken together."""

import pytest

from poverka import DataError, PoverkaError, recompute, render
from poverka.record.instruments import instrument_records
from support import method_of

AGAIN = """
operation a "Accuracy"
  include measure as found
  if not found.passed
    include measure as left replacing found
"""
LOADS = "procedure measure\n  repeat p by n\n    input n [g]\n    input e [mg]\n    require e: e <= 5 mg" + AGAIN


def loads(*rows):
    return {"p": [{"n": n, "e": e} for n, e in rows]}


def told(record):
    return record.verdict, [(doubt.rule, doubt.address) for doubt in record.doubts]


@pytest.mark.parametrize(
    ("left", "expected"),
    [
        ([(2, 1), ("0.001 kg", 1)], ("pass", [])),
        ([(1, 1)], ("fail", [("repeated", "found.p[2]")])),
        ([(1, 1), (3, 1)], ("fail", [("repeated", "found.p[2]")])),
        ([(2, 1)], ("pass", [("repeated", "found.p[1]")])),
        ([(1, 1), (2, 6)], ("fail", [])),
    ],
)
def test_a_second_pass_clears_only_the_failures_that_it_judges_again(left, expected):
    assert told(method_of(LOADS).run({"found": loads((1, 1), (2, 7)), "left": loads(*left)})) == expected


def test_a_second_pass_without_its_reading_clears_nothing():
    method = method_of("procedure measure\n  input e [mg] optional\n  if given(e)\n    require e: e <= 5 mg" + AGAIN)
    assert told(method.run({"found": {"e": 7}})) == ("fail", [("repeated", "found")])
    assert told(method.run({"found": {"e": 7}, "left": {"e": 1}})) == ("pass", [])


@pytest.mark.parametrize(
    ("steps", "found", "left", "verdict"),
    [
        (
            "repeat p by n\n    input n [g]\n    input e [mg]\n  require e: p.e <= 5 mg",
            loads((1, 1), (2, 7)),
            loads((1, 1)),
            "fail",
        ),
        (
            "repeat p by n\n    input n [g]\n    input e [mg]\n  require e: p.e <= 5 mg",
            loads((1, 1), (2, 7)),
            loads((2, 1), (1, 1)),
            "pass",
        ),
        ("input e [mg] list\n  require e: e <= 5 mg", {"e": [1, 2, 7]}, {"e": [1]}, "fail"),
        ("input e [mg] list\n  require e: e <= 5 mg", {"e": [1, 2, 7]}, {"e": [1, 2, 3]}, "pass"),
        (
            "repeat p by n\n    input n [g]\n    input e [mg]\n    require e: e <= 5 mg",
            loads((2, 1), (2, 7)),
            loads((2, 1)),
            "fail",
        ),
        (
            "input dc yes/no\n  input e [mg]\n  if dc\n    require e: e <= 5 mg\n  else\n    require e: e <= 50 mg",
            {"dc": True, "e": 7},
            {"dc": False, "e": 7},
            "fail",
        ),
    ],
)
def test_a_failure_stands_unless_all_that_it_rests_on_is_measured_again(steps, found, left, verdict):
    record = method_of("procedure measure\n  " + steps + AGAIN).run({"found": found, "left": left})
    assert (record.verdict, any(doubt.rule == "repeated" for doubt in record.doubts)) == (verdict, verdict == "fail")


@pytest.mark.parametrize("replaced", ["found", "left"])
@pytest.mark.parametrize("second", [[(1, 1), (2, 7)], [(1, 1)]])
def test_the_last_of_three_passes_decides(replaced, second):
    method = method_of(LOADS + f"    include measure as last replacing {replaced}")
    data = {"found": loads((1, 1), (2, 7)), "left": loads(*second)}
    assert told(method.run(data | {"last": loads((1, 1), (2, 2))})) == ("pass", [])
    assert method.run(data | {"last": loads((1, 1))}).verdict == "fail"


def test_an_instrument_that_lacks_readings_takes_no_doubt_from_another():
    method = method_of("""
        procedure measure
          input e [mg]
          require e: e <= 5 mg
        repeat m of instruments
          include measure as found
          if not found.passed
            include measure as left replacing found
    """)
    record = method.run({"m": [{"serial": "F", "found": {"e": 1}, "left": {"e": 7}}, {"serial": "B"}]})
    assert (told(record), record.unused) == (("incomplete", [("unused", "m[1].left.e")]), ["m[1].left.e"])


def test_an_overload_as_found_is_named_in_the_protocol():
    method = method_of("procedure measure\n  input e [mg] may overload\n  require e: e <= 5 mg" + AGAIN)
    assert b"overload" in render(method.run({"found": {"e": "OL"}, "left": {"e": 1}}), "protocol", "html", "en")


@pytest.mark.parametrize("formula", ["only([w for w in refs.w where w.n == 1 g]).d", "sum(w.d for w in refs.w)"])
def test_a_typed_value_is_held_against_a_table_of_a_means_however_it_is_looked_up(formula):
    method = method_of(f"means refs\n  repeat w\n    input n [g]\n    input d [mg]\ninput d [mg] default {formula}")
    data = {"date": "2026-03-02", "refs": {"due": "2027-01-01", "w": [{"n": 1, "d": 1}]}}
    assert [told(method.run(data | {"d": d}))[1] for d in (1, 4)] == [[], [("means", "d")]]


DRIFT = "repeat m of instruments\n  input c [g] previous x\n  input x [g]\n  require r: x - c within ± 1 g"


def test_each_instrument_takes_only_its_own_earlier_values():
    method = method_of(DRIFT)
    earlier = method.run({"m": [{"serial": "A", "c": 1, "x": 1}, {"serial": "B", "c": 5, "x": 5}]})
    record = method.run({"m": [{"serial": serial, "x": 5} for serial in ("b", "А", "Z")]}, previous=earlier)
    assert record.values["m.c"].value == [5, 1, None]
    assert [each.verdict for each in record.instruments] == ["pass", "fail", "incomplete"]
    assert method.run({"serial": "B", "m": [{"x": 5}]}, previous=earlier).values["m.c"].value == [5]
    with pytest.raises(DataError, match="serial number A, B"):
        method.run({"m": [{"serial": "Z", "x": 5}]}, previous=earlier)


def test_the_record_of_one_instrument_serves_no_other():
    method = method_of(DRIFT)
    earlier = method.run({"serial": "A", "m": [{"c": 1, "x": 1}]})
    record = method.run({"m": [{"serial": serial, "x": 1} for serial in "ZA"]}, previous=earlier)
    assert record.values["m.c"].value == [None, 1]
    unnumbered = method.run({"inventory_number": "A", "m": [{"c": 1, "x": 1}]})
    assert method.run({"inventory_number": "A", "m": [{"x": 1}]}, previous=unnumbered).verdict == "pass"
    for other in ({"inventory_number": "Z"}, {"serial": "Z"}):
        with pytest.raises(DataError, match="inventory number A"):
            method.run(other | {"m": [{"x": 1}]}, previous=unnumbered)


def test_prescribed_points_take_earlier_values_by_their_own_keys():
    method = method_of("repeat p for a in [1 V, 10 V]\n  input c [V] previous x by a\n  input x [V]")
    earlier = method.run({"p": [{"c": 0, "x": 3}, {"c": 0, "x": 4}]})
    assert method.run({"p": [{"x": 0}, {"x": 0}]}, previous=earlier).values["p.c"].value == [3, 4]


@pytest.mark.parametrize("is_corrected", [False, True])
def test_a_bare_answer_keeps_the_unit_that_its_prompt_has_shown(is_corrected):
    run = method_of("""
        input top [V]
        repeat p for load in top * [1]
          input error like load
          require r: error <= 10 mV
    """).start()
    run.answer("1 V")
    assert run.prompt.unit == "V"
    run.answer("0" if is_corrected else "0,020")
    if is_corrected:
        run.correct("p[1].error", "0,020")
    run.correct("top", "1000 mV")
    assert (run.record().verdict, run.record().values["p.error"].value) == ("fail", [0.02])


def test_a_doubt_about_readings_that_are_no_longer_reached_is_the_same_on_replay():
    method = method_of("""
table t
  | applied [V] |
  | 10 mV       |
procedure measure
  repeat p over t
    input reading like applied
    require r: reading <= 10.5 mV""" + AGAIN)  # fmt: skip
    run = method.start({"found": {"p": [{"reading": 11}]}, "left": {"p": [{"reading": 10}]}})
    run.correct("found.p[1].reading", 10)
    assert told(run.record()) == ("pass", [("unused", "left.p[1].reading")])
    assert recompute(run.record()) == []


def test_points_out_of_order_are_refused_where_other_data_go_by_their_places():
    method = method_of("repeat p for load in [1 g, 2 g]\n  input most [g]\ninput x [g] per p\nrequire r: x <= p.most")
    rows = [{"load": 1, "most": 1}, {"load": 2, "most": 5}]
    assert method.run({"p": rows, "x": [1, 4]}).verdict == "pass"
    with pytest.raises(DataError, match="x: these go by their places among p"):
        method.run({"p": rows[::-1], "x": [1, 4]})


def test_a_point_with_an_empty_key_is_told_from_one_that_has_it():
    method = method_of("""
        table t
          | applied [V] | frequency [Hz] |
          | 10          |                |
          | 10          | 1000           |
        repeat p over t, by applied and frequency
          input x number
    """)
    rows = [{"applied": 10, "frequency": 1000, "x": 2}, {"applied": 10, "x": 1}]
    assert [method.run({"p": each}).values["p.x"].value for each in (rows, rows[::-1])] == [[1, 2], [1, 2]]


def test_a_form_keeps_an_overload(tmp_path):
    method = method_of("input r [V] may overload\nrequire low: r <= 1 V")
    for suffix in ("csv", "xlsx"):
        (path := tmp_path / f"form.{suffix}").write_bytes(method.form(suffix, data={"r": "OL"}))
        assert method.run(path).verdict == "fail"


METERS = """
operation a "Inspection"
  repeat m of instruments
    input x [g]
    require leak: x <= 1 g
operation b "Accuracy"
  require rig "The rig is tight": true
  for each m
    input t [°C]
    input y [g] usually below 2 g
    condition warm: t <= 25 °C
    certifiable whole "It is whole": y != 0.5 g
"""
OWN, SHARED = METERS + "    require close: y <= 3 g", METERS + "for each m\n  require close: y - mean(m.y) <= 3 g"


def meters(method, **changes):
    rows = [{"serial": serial, "x": 0, "t": 20, "y": 0} | changes.get(serial, {}) for serial in "AB"]
    details = {"date": "2026-03-02", "instrument_name": "Meter", "interval_months": 12, "verification_kind": "periodic"}
    return method_of(method).run({"m": rows, "confirmed": changes.get("confirmed", {})} | details)


def test_a_failed_instrument_is_still_measured_if_the_others_are_held_against_it():
    assert [each.verdict for each in meters(SHARED, A={"x": 2}).instruments] == ["fail", "pass"]


@pytest.mark.parametrize("change", [{"t": 60}, {"y": 2.5}])
def test_readings_that_are_void_or_in_doubt_put_in_doubt_the_others_that_are_computed_from_them(change):
    def shared(method, **more):
        return [doubt.address for doubt in meters(method, A=change, **more).doubts if doubt.rule == "shared"]

    assert (shared(OWN), shared(SHARED)) == ([], ["m[2]"])
    assert shared(SHARED, confirmed={meters(SHARED, A=change).doubts[0].key: "It is so"}) == []


def test_a_refusal_in_one_row_keeps_no_other_instrument_from_its_certificate():
    record = meters(OWN, A={"y": 0.5})
    assert b"Meter" in render(record, "certificate", "html", "en", serial="B", warn=bool)
    with pytest.raises(PoverkaError, match="It is whole"):
        render(record, "certificate", "html", "en", serial="A")


def test_an_operation_that_an_instrument_was_left_out_of_does_not_conform():
    record = meters(OWN, A={"x": 2})
    pages = [render(record, "protocol", "html", "en", serial=serial, warn=bool).decode() for serial in "AB"]
    assert ["not performed for this instrument" in page for page in pages] == [True, False]


def test_a_number_that_belongs_to_one_instrument_is_not_shared():
    method, rows = method_of(DRIFT), [{"serial": serial, "c": 0, "x": 0} for serial in "AB"]
    assert told(method.run({"m": rows, "certificate_number": "C-1"}))[1] == [("twice", "certificate_number")]
    assert len(method.run({"m": [row | {"fund_record": "7"} for row in rows]}).doubts) == 2
    assert (
        method.run({"m": [row | {"fund_record": row["serial"]} for row in rows], "protocol_number": "1"}).doubts == []
    )


def test_a_later_detail_is_not_passed_over_for_an_instruments_own():
    method, rows = method_of(DRIFT), [{"serial": serial, "c": 0, "x": 0, "owner": "Old"} for serial in "AB"]
    common = {"owner": "Third", "owner_address": "Third street"}
    page = render(method.run({"m": rows[:1]}), "protocol", "html", "en", details={"owner": "New"})
    assert (b"New" in page, b"Old" in page) == (True, False)
    with pytest.raises(PoverkaError, match="--serial"):
        render(method.run({"m": rows}), "protocol", "html", "en", details={"owner": "New"})
    assert ["owner_address" in own.values for own in instrument_records(method.run({"m": rows} | common))] == [
        False
    ] * 2


def test_a_date_that_is_changed_late_is_held_against_the_others():
    method, data = method_of(DRIFT), {"serial": "A", "m": [{"c": 1, "x": 1}]}
    run = method.start(data | {"date": "2026-03-02"}, previous=method.run(data | {"date": "2025-03-02"}))
    assert run.doubts == []
    run.correct("date", "2025-01-01")
    assert (told(run.record()), recompute(run.record())) == (("pass", [("date", "date")]), [])
    pages = [
        render(method.run(data), "protocol", "html", "en", details={"date": d}) for d in ("2026-03-02", "2199-01-01")
    ]
    assert [b"is in the future" in page for page in pages] == [False, True]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_form_with_a_means_in_each_instruments_row_reads_back(tmp_path, suffix):
    method = method_of(
        "repeat m of instruments\n  means ref\n    input error [g]\n  input x [g]\n  require r: x <= 1 g"
    )
    rows = [{"serial": serial, "x": x, "ref": {"error": 1, "due": "2027-01-01"}} for serial, x in (("A", 1), ("B", 2))]
    (path := tmp_path / f"form.{suffix}").write_bytes(method.form(suffix, data={"m": rows, "date": "2026-03-02"}))
    assert [(each.serial, each.verdict) for each in method.run(path).instruments] == [("A", "pass"), ("B", "fail")]


def test_an_operation_before_the_failure_was_performed_although_it_had_nothing_to_require():
    method = method_of("""
        repeat m of instruments
          input x [g]
        operation a "Material"
          require rig: true
          for each m
            if x > 100 g
              require heavy: x <= 200 g
        operation b "Accuracy"
          for each m
            require close: x <= 1 g
    """)
    assert b"not performed for this" not in render(method.run({"m": [{"x": 2}]}), "protocol", "html", "en")


def test_a_second_pass_keeps_the_doubts_of_another_whose_name_begins_alike():
    passes = "".join(
        f"include measure as {name}\ninclude measure as {name}_left replacing {name}\n" for name in ("dc2", "dc")
    )
    method, whole = method_of(LOADS.removesuffix(AGAIN) + "\n" + passes), loads((1, 1), (2, 1))
    record = method.run({"dc2": whole, "dc2_left": loads((1, 1)), "dc": whole, "dc_left": whole})
    assert told(record) == ("pass", [("repeated", "dc2.p[2]")])
