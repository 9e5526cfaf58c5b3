from datetime import date

import pytest

from poverka import DataError, PoverkaError
from poverka.data.details import with_details
from poverka.record.particulars import Particulars, last_valid_day
from sample_records import COMPARATOR, READINGS, TOO_LONG, blocks_record
from support import method_of


def particulars(language="en", **changes):
    return Particulars(blocks_record(**changes), language)


@pytest.mark.parametrize(
    ("day", "months", "last"),
    [
        ("2026-03-10", 12, "2027-03-09"),
        ("2026-01-01", 12, "2026-12-31"),
        ("2026-12-31", 12, "2027-12-30"),
        ("2023-03-01", 12, "2024-02-29"),
        ("2024-02-29", 12, "2025-02-28"),
        ("2024-02-29", 48, "2028-02-28"),
        ("2026-08-28", 6, "2027-02-27"),
        ("2026-08-31", 6, "2027-02-28"),
        ("2026-03-31", 1, "2026-04-30"),
        ("2026-11-15", 1, "2026-12-14"),
    ],
)
def test_the_last_valid_day(day, months, last):
    assert last_valid_day(date.fromisoformat(day), months) == date.fromisoformat(last)


def test_an_interval_past_the_calendar_is_an_error():
    with pytest.raises(PoverkaError, match="9999"):
        last_valid_day(date(9999, 6, 1), 12)


def test_only_a_fit_instrument_with_an_interval_is_valid_until_a_day():
    assert particulars().valid_until == date(2027, 3, 9)
    assert particulars(interval_months=24).valid_until == date(2028, 3, 9)
    assert particulars(primary_only=True).valid_until is None
    assert particulars(blocks=TOO_LONG).valid_until is None
    assert particulars(date=None, comparator=None).valid_until is None


def test_the_conditions_are_the_range_of_the_readings_or_as_stated():
    ambient = particulars("ru").ambient
    assert {name: each.words for name, each in ambient.items()} == {
        "temperature": "20,10 … 20,45 °C",
        "humidity": "45 %",
        "pressure": "100,1 кПа",
    }
    assert particulars(ambient_temperature="293.45 K").ambient["temperature"].high == pytest.approx(20.45)
    stated = method_of("input seen yes/no, for protocol").run({"seen": True, "ambient_temperature": "293.45 K"})
    assert Particulars(stated, "en").ambient["temperature"].high == pytest.approx(20.3)


def test_only_the_means_that_were_described_are_listed():
    (means,) = particulars("ru").means
    assert (means.title, means.serial, means.due) == ("Компаратор", "0042", date(2026, 12, 31))
    assert means.characteristics == (("Цена деления", "0,01 мкм"),)
    assert particulars(comparator=None).means == []


def test_the_reasons_of_unfitness():
    assert particulars().reasons == []
    assert particulars(blocks=TOO_LONG).reasons == ["Deviation (§7.2, Block 20 mm): 0.7 µm, limit ± 0.5 µm"]


def test_conventions_stand_in_for_details():
    method = method_of("input model one of A1, A2, for protocol\ninput kind one of big, small, for protocol")
    known = Particulars(method.run({"model": "A2", "kind": "big", "inventory_number": "9"}), "en")
    assert (known.modification, known.kind) == ("A2", None)
    asked = ("modification", "serial", "verification_kind", "interval_months", "reduced_scope", "instrument_name")
    assert known.lacking(*asked) == ["verification_kind", "interval_months", "instrument_name"]
    assert Particulars(with_details(known.record, {"verification_kind": "Первичная"}), "en").kind == "primary"


def test_a_reduced_scope_is_the_rows_that_were_judged_or_must_be_described():
    partless = method_of("input scope_reduced yes/no, for protocol").run({"scope_reduced": True})
    assert Particulars(partless, "en").lacking("reduced_scope") == ["reduced_scope"]
    assert particulars(scope_reduced=True).reduced_scope == "Block: 10 mm; 20 mm"
    assert particulars(reduced_scope="Two blocks").reduced
    assert not particulars().reduced


def test_every_missing_detail_is_named_at_once():
    with pytest.raises(PoverkaError) as caught:
        particulars(owner=None, verifier=None).require("owner", "serial", "verifier")
    assert caught.value.message.ru.split("\n")[1:] == ["  owner (Владелец)", "  verifier (Поверитель)"]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"blocks": READINGS["blocks"][:1]}, "INCOMPLETE"),
        ({"comparator": COMPARATOR | {"d": "1 µm"}}, "VOID"),
        ({"as_printed": True}, "--as-printed"),
    ],
)
def test_some_runs_get_no_official_document(changes, cause):
    with pytest.raises(PoverkaError, match=cause):
        particulars(**changes).require()


def test_a_date_given_later_is_held_against_the_means():
    record = blocks_record()
    assert Particulars(with_details(record, {"date": "31.12.2026"}), "en").refusal() is None
    assert "overdue: comparator" in Particulars(with_details(record, {"date": "01.01.2027"}), "en").refusal().en


def test_details_given_later_are_read_as_data_are_and_leave_the_record_alone():
    record = blocks_record()
    given = {"serial": " 0008 ", "mark_on_instrument": "да", "year_made": "2021", "owner": "", "comparator.type": "К-1"}
    known = Particulars(with_details(record, given), "en")
    assert [known.text(key) for key in given] == ["0008", "yes", "2021", "", "К-1"]
    assert record.values["serial"].value == "007"


def test_every_detail_that_cannot_be_given_later_is_named():
    given = {"ownr": "A", "date": "1/2/26", "kind": "primary", "comparator.due": "2030-01-01", "comparator.type": "A"}
    with pytest.raises(DataError) as caught:
        with_details(blocks_record(comparator=None), given)
    causes = ["did you mean 'owner'", "not a clear date", "depends on", "depends on", "no description of comparator"]
    assert [cause in each.cause.en for cause, each in zip(causes, caught.value.problems, strict=True)] == [True] * 5


def test_a_detail_that_a_formula_or_a_row_has_cannot_be_given_later():
    method = method_of("repeat rows\n  detail tag text\nadvise age: (year_made otherwise 0) >= 2000")
    with pytest.raises(DataError, match=r"(?s)year_made: the run depends.*rows.tag: this detail has many"):
        with_details(method.run({"rows": [{"tag": "a"}]}), {"year_made": "2001", "rows.tag": "b"})
