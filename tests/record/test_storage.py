import contextlib
import io
import json

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st

from poverka import PoverkaError, Record
from poverka.console.result import show_result
from poverka.console.screen import Screen
from poverka.exports import arshin_xml, dcc_xml
from poverka.record.storage import read_record, record_schema
from poverka.replay import replay
from sample_records import EXAMPLE_FILES, blocks_record, example_name, example_record
from support import ROOT

# Records as the first release wrote them. They are never made again: every later release must open them.
FIXTURES = {path.stem: path for path in sorted((ROOT / "tests" / "record" / "format-1").glob("*.json"))}
SCHEMA = json.loads((ROOT / "docs" / "record.schema.json").read_text("utf-8"))
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)


def tree_of(name):
    return json.loads(FIXTURES[name].read_text("utf-8"))


def refusal(text):
    with pytest.raises(PoverkaError) as caught:
        Record.from_json(text)
    assert caught.value.message.ru != caught.value.message.en
    return str(caught.value)


def test_the_published_schema_is_current():
    assert record_schema() == SCHEMA, "write record_schema() to docs/record.schema.json"
    jsonschema.Draft202012Validator.check_schema(SCHEMA)


def test_the_schema_refuses_another_verdict():
    assert not VALIDATOR.is_valid(tree_of("pass") | {"verdict": "fine"})


@pytest.mark.parametrize(
    ("name", "verdict"),
    [("pass", "pass"), ("fail-as-printed", "fail"), ("stopped", "incomplete"), ("monte-carlo", "pass")],
)
def test_a_record_of_format_1_opens_and_replays(name, verdict):
    record = read_record(FIXTURES[name])
    assert record.verdict == verdict
    assert replay(record) == []
    VALIDATOR.validate(tree_of(name))


def test_the_parts_of_a_record_of_format_1_are_read():
    record, stopped = read_record(FIXTURES["pass"]), read_record(FIXTURES["stopped"])
    assert record.values["blocks.deviation"].value == record.charts[0].values == [0.1, -0.3]
    assert (record.budgets[0].row, record.budgets[0].U) == ("blocks[1]", 0.1)
    assert [(use.id, use.form) for use in record.errata] == [("sign", "corrected")]
    assert [(each.old, each.new, each.reason) for each in stopped.corrections] == [("0.1", "0,2", "Описка")]
    assert [(wait.seconds, wait.waited) for wait in stopped.waits] == [(600, 30)]
    assert read_record(FIXTURES["monte-carlo"]).budgets[0].monte_carlo.trials == 10_000


@pytest.mark.parametrize("path", EXAMPLE_FILES, ids=example_name)
def test_a_shipped_methodology_s_record_reads_back_and_replays(path):
    record = example_record(path)
    stored = Record.from_json(record.to_json())
    assert stored == record
    assert replay(stored) == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_record_that_windows_saved_again_is_the_same(encoding, tmp_path):
    record, path = blocks_record(), tmp_path / "запись.json"
    path.write_bytes(json.dumps(json.loads(record.to_json()), ensure_ascii=False, indent=4).encode(encoding))
    assert read_record(path) == record


def test_keys_of_a_later_release_are_passed_over():
    tree = tree_of("pass")
    tree["signature"] = tree["checks"][0]["colour"] = "x"
    assert Record.from_json(json.dumps(tree)) == read_record(FIXTURES["pass"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "it is empty"),
        ('kind = "periodic"', "it is not JSON"),
        ('{"kind": "periodic"}', "no format and no verdict"),
        ("[{}]", "it is a list"),
        ('{"format": 1, "verd', "cut short"),
        ('{"format": 1,\n oops}', "line 2, column 2"),
        ('{"journal": 1}\n{"action": "answer"}\n', "as a journal has"),
        ('{"format": 2, "result": {}}', "format 2, which this release does not know; upgrade"),
        ('{"format": true, "verdict": "pass"}', "format: it must be the number 1"),
        ('{"format": 1, "verdict": "pass"}', "values: it is missing"),
        ('{"format": 1, "verdict": "fail", "verdict": "pass"}', "verdict: this key is there twice"),
        ('{"format": 1, "x": NaN}', "not a finite number"),
        ('{"format": 1, "x": 1e999}', "not a finite number"),
        pytest.param('{"format": ' + "9" * 5000 + "}", "not a finite number", id="long"),
        pytest.param("[" * 100_000, "not a record", id="deep"),
        ('{"format": 1, "verdict": "\\ud800"}', "damaged"),
    ],
)
def test_what_is_not_a_record_is_refused_with_the_cause(text, cause):
    assert cause in refusal(text)


def changed(tree, path, value):
    holder = tree
    for key in path[:-1]:
        holder = holder[key]
    if value is ...:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return json.dumps(tree)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (("checks", 1, "passed"), "no", "checks[2].passed: it is wrong"),
        (("checks", 0, "step"), 99999, "checks[1]: the outline has no step 99999"),
        (("checks", 0, "row"), "a[0]", "checks[1]: its row"),
        (("values", "worst", "unit"), "furlong", "values.worst: unknown unit"),
        (("values", "worst", "value"), {"a": 1}, "values.worst: this is not a value"),
        (("errata", 0, "id"), "other", "errata.other"),
        (("methodology", "outline", "steps", 0, "formula"), ["name"], "a formula is damaged"),
        (("methodology", "outline", "steps", 0, "bounds"), {"lower": "x"}, "not a number"),
        (("methodology", "outline", "steps", 0), {"id": 0, "kind": "let", "places": 10**9}, "so many digits"),
        (("methodology", "outline", "steps", 0, "name"), 5, "outline.steps[1].name: it is wrong"),
        (("methodology", "outline", "steps", 0, "kind"), "guess", "outline.steps[1].kind: it is wrong"),
        (("methodology", "outline", "steps", 0, "kind"), ..., "outline.steps[1].kind: it is missing"),
    ],
)
def test_a_damaged_record_is_refused_with_the_place(path, value, cause):
    assert cause in refusal(changed(tree_of("pass"), path, value))


def places(tree, path=()):
    items = tree.items() if isinstance(tree, dict) else enumerate(tree) if isinstance(tree, list) else ()
    # One standard detail is like another, and they are most of a small record.
    for key, item in items:
        if not (isinstance(item, dict) and item.get("standard") and item["name"] not in ("date", "year_made")):
            yield (*path, key)
            yield from places(item, (*path, key))


PLACES = [(name, path) for name in FIXTURES for path in places(tree_of(name))]
STRAY = st.sampled_from(
    [..., None, True, False, 0, -1, 3, 10**30, 1e308, -0.5, "", "x", "g", "a.b[2]", "blocks", "each", "2026-02-30"]
) | st.sampled_from([[], [[]], [None], ["x"], [1.5, [2]], {}, {"x": 1}, {"en": "", "ru": ""}])  # fmt: skip


@given(st.sampled_from(PLACES), STRAY)
def test_no_damage_crashes_what_reads_a_record(place, value):
    name, path = place
    try:
        record = Record.from_json(changed(tree_of(name), path, value))
    except PoverkaError:
        return
    assert all(fault.en and fault.ru for fault in replay(record))
    show_result(Screen(io.StringIO()), record, "ru", everything=True)
    with contextlib.suppress(PoverkaError):
        assert arshin_xml({"a": record}).content.startswith(b"<?xml")
    with contextlib.suppress(PoverkaError):
        assert dcc_xml(record, "en").content.startswith(b"<?xml")
