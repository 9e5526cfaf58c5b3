import contextlib
import dataclasses
import errno
import json
import os
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import poverka
from poverka import DataError, Journal, PoverkaError
from poverka.journal.lines import Lines
from poverka.runtime.walk import Walk
from poverka.support import limits
from support import method_of

FORMAT_1 = Path(__file__).with_name("format-1.jsonl")
STEPS = """
procedure extra
  input x number
input t [°C] default 20 °C
checklist look
  - "Clean"
  - "Whole"
include extra as extra optional
repeat weights
  say "Dry it"
  wait 2 min
  input name text, optional
  input readings [g] list of 2 to 3
  condition close: span(readings) <= 5 g
  require mass: mean(readings) <= 10 g
"""
ANSWERS = ["21", "да", "да", "нет", True, "Гиря «А»\u2028", 1, 2, 3, False]


@pytest.fixture(scope="module")
def method():
    return method_of(STEPS)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


def state(run):
    try:
        record = dataclasses.replace(run.record(), created="")
    except DataError as error:
        record = str(error)
    return run.prompt, run.last_address, record


def reopened(path):
    with Journal.open(path) as journal:
        return journal


def written(method, path, answers=ANSWERS):
    with Journal.create(path, method.start()) as journal:
        for answer in answers:
            journal.run.answer(answer)
    return journal.run


def resealed(items):
    lines = Lines()
    for item in items:
        lines.add(lines.sealed(json.dumps(item, separators=(",", ":"))[:-1]))
    return bytes(lines.content)


def items_of(path):
    return [{k: v for k, v in json.loads(line).items() if k != "crc"} for line in path.read_bytes().splitlines()]


def test_a_journal_of_format_1_opens_and_goes_on(path):
    path.write_bytes(FORMAT_1.read_bytes())
    with Journal.open(path) as journal:
        run = journal.run
        assert (run.prompt.kind, run.prompt.position[0].number, run.prompt.began.year) == ("wait", 3, 2026)
        run.answer()
        for answer in ("5 g", "7 g"):
            run.answer(answer)
        run.skip()
        run.answer("no")
    record = reopened(path).run.record()
    # The means of (1, 2), (3, 4.5) and (5, 7), less the zero of 0.25 g that the previous record gave.
    assert (record.verdict, record.values["loads.m"].value) == ("pass", [1.25, 3.5, 5.75])
    assert [(each.old, each.new, each.reason) for each in record.corrections] == [
        ("9", None, "не та гиря"),
        ("20", "2", "опечатка"),
        ("8", None, "сквозняк"),
    ]
    assert ([wait.skipped for wait in record.waits], record.notes[0].text) == ([True, False, False], "Дверь открыта")
    assert {entry.source for entry in record.inputs} == {"data", "lab", "previous", "clock", "typed", "instrument"}
    assert journal.extras == {"bench": 2}


ADDRESSES = st.sampled_from(
    [
        "t",
        "look",
        "look[2]",
        "extra",
        "extra.x",
        "weights",
        "weights[1]",
        "weights[2]",
        "weights[1].name",
        "weights[1].readings",
        "weights[1].readings[1]",
        "weights[1].readings[3]",
        "weights[2].readings[2]",
        "date",
        "owner",
    ]
)
VALUES = st.sampled_from([1, 1, 1, 0, 3, 20, "x"])
ACTIONS = st.one_of(
    *[st.tuples(st.just("answer"), VALUES)] * 2,
    st.tuples(st.sampled_from(["skip", "back", "begin"])),
    st.tuples(st.sampled_from(["withdraw", "reopen", "note"]), ADDRESSES),
    st.tuples(st.just("correct"), ADDRESSES, VALUES),
)


@given(st.integers(0, len(ANSWERS)), st.lists(ACTIONS, max_size=25))
def test_whatever_was_done_the_journal_gives_the_same_prompt_and_record(method, tmp_path_factory, count, actions):
    path, run = tmp_path_factory.mktemp("any") / "j", method.start()
    for name, *arguments in [("answer", answer) for answer in ANSWERS[:count]] + actions:
        with contextlib.suppress(DataError):
            getattr(run, name)(*arguments)
    Journal.create(path, run).close()
    assert state(reopened(path).run) == state(run)


def test_each_answer_is_synced_before_it_takes_effect(method, path, monkeypatch):
    with Journal.create(path, method.start()) as journal:
        seen = []
        monkeypatch.setattr(
            os, "fsync", lambda _: seen.append((items_of(path)[-1]["entered"], journal.run.prompt.address))
        )
        journal.run.answer("21")
    assert seen == [("21", "t")]


def test_a_last_line_torn_at_any_byte_is_dropped_and_the_run_goes_on(method, path):
    written(method, path, ANSWERS[:6])
    whole = path.read_bytes()
    start = whole.rindex(b"\n", 0, -1) + 1
    for content in [whole[:end] for end in range(start + 1, len(whole) - 1, 3)] + [
        whole[: start + 9] + bytes(99) + b"\n"
    ]:
        path.write_bytes(content)
        with Journal.open(path) as journal:
            assert (journal.torn, journal.run.prompt.address) == (True, "weights[1].name")
            journal.run.answer("Б")
        assert items_of(path)[-1]["entered"] == "Б"


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.rstrip().encode(),
        lambda text: text.encode() + bytes(512),
        lambda text: text.replace("\n", "\r\n\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
    ],
)
def test_a_journal_saved_again_by_an_editor_loses_nothing(method, path, saved):
    before = written(method, path, ANSWERS[:6])
    path.write_bytes(saved(path.read_text("utf-8")))
    with Journal.open(path) as journal:
        assert (journal.torn, state(journal.run)) == (False, state(before))
        journal.run.answer(1)
    assert reopened(path).run.prompt.address == "weights[1].readings[2]"


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda lines: [lines[0], lines[1].replace(b'"21"', b'"22"'), *lines[2:]], "line 2 is damaged"),
        (lambda lines: [*lines[:-1], lines[-1].replace(b"false", b"true")], "line 11 is damaged"),
        (lambda lines: lines[:3] + lines[4:], "line 4 is damaged"),
        (lambda lines: [lines[0].replace(b"10 g", b"99 g"), *lines[1:]], "the first line"),
        (lambda lines: [lines[0][:500]], "the first line"),
        (lambda lines: [lines[0].replace(b'journal":1', b'journal":2')], "format 2"),
        (lambda lines: [b'{"format": 1}'], "not the journal"),
        (lambda lines: [], "not the journal"),
    ],
)
def test_a_changed_journal_is_refused_and_left_as_it_is(method, path, change, cause):
    written(method, path)
    content = b"".join(change(path.read_bytes().splitlines(keepends=True)))
    path.write_bytes(content)
    with pytest.raises(PoverkaError, match=f"run.journal: .*{cause}"):
        Journal.open(path)
    assert (path.read_bytes(), [*path.parent.iterdir()]) == (content, [path])


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of a file")
def test_a_disk_that_fills_in_the_middle_of_a_line_refuses_the_answer_until_there_is_room(method, path):
    import resource

    with Journal.create(path, method.start()) as journal:
        before, limit = path.read_bytes(), resource.getrlimit(resource.RLIMIT_FSIZE)
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 20, limit[1]))
        try:
            with pytest.raises(PoverkaError, match=r"run\.journal"):
                journal.run.answer("21")
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, limit)
        assert (journal.run.prompt.address, path.read_bytes()) == ("t", before)
        journal.run.answer("22")
    assert reopened(path).run.inputs[-1].entered == "22"


def test_a_failed_sync_does_not_leave_the_answer_behind(method, path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    with Journal.create(path, method.start()) as journal:
        monkeypatch.setattr(os, "fsync", full)
        with pytest.raises(PoverkaError, match="No space"):
            journal.run.answer("21")
    assert reopened(path).run.prompt.address == "t"


def test_a_journal_has_one_writer(method, path):
    with Journal.create(path, method.start()) as journal:
        with pytest.raises(PoverkaError, match="another run"):
            Journal.open(path)
        with pytest.raises(PoverkaError, match="has a journal"):
            Journal.create(path.with_name("other"), journal.run)
        with path.open("ab") as file:
            file.write(b"\n")
        with pytest.raises(PoverkaError, match="another program"):
            journal.run.answer(20)
    with pytest.raises(PoverkaError, match="closed"):
        journal.run.answer(20)
    with pytest.raises(PoverkaError, match="exists"):
        Journal.create(path, method.start())


@pytest.mark.skipif(sys.platform == "win32", reason="Windows does not delete a file that is open")
def test_a_journal_deleted_during_the_run_is_written_again(method, path):
    with Journal.create(path, method.start()) as journal:
        journal.run.answer("21")
        path.unlink()
        journal.run.answer("yes")
    assert state(reopened(path).run) == state(journal.run)


def test_a_journal_never_grows_past_what_can_be_opened(method, path, monkeypatch):
    with Journal.create(path, method.start()) as journal:
        monkeypatch.setattr(limits, "RECORD_BYTES", dataclasses.replace(limits.RECORD_BYTES, most=path.stat().st_size))
        with pytest.raises(PoverkaError, match="past the limit"):
            journal.run.answer("21")
    assert reopened(path).run.prompt.address == "t"
    path.write_bytes(path.read_bytes() + b"\n")
    with pytest.raises(PoverkaError, match="past the limit"):
        Journal.open(path)


def test_a_run_goes_on_with_the_texts_and_inputs_that_it_began_with(path):
    file, library, lab = (path.with_name(name) for name in ("m.method", "own.method", "lab.toml"))
    file.write_text(
        "methodology m\nuse own\nerratum e 'E'\ninput a number\ninput k number, previous k\n"
        "require r: a * k <= (own.most erratum e printed own.most + 1)\n".replace("'", '"'),
        "utf-8",
    )
    library.write_text("library own\nconstant most = 10\n", "utf-8")
    lab.write_text('[lab]\nname = "Lab A"\n', "utf-8")
    method = poverka.load(file)
    Journal.create(path, method.start(as_printed=True, lab=lab, previous=method.run({"a": 1, "k": 2}))).close()
    library.write_text("library own\nconstant most = 1\n", "utf-8")
    file.unlink()
    lab.unlink()
    with Journal.open(path) as journal:
        journal.run.answer(5.5)
        assert (journal.run.record().verdict, journal.run.record().values["lab_name"].value) == ("pass", "Lab A")
        journal.run.correct("k", 3, "found anew")
    assert state(reopened(path).run) == state(journal.run)
    assert journal.run.record().corrections[0].old == "2.0"


def test_a_standard_of_the_lab_file_is_there_after_an_answer_that_completes_it(path):
    steps = """
    repeat rows
      input m [g]
      means balance
        input d [g]
        input most [g]
        condition fine: d <= 1 g
      require r: m <= (balance.most otherwise 0 g)
    """
    lab = path.with_name("lab.toml")
    lab.write_text('[standards.b]\nserves = "balance"\nd = "0.5 g"\ndue = 2999-01-01\n', "utf-8")
    with Journal.create(path, method_of(steps).start({"serial": "1"}, lab=lab)) as journal:
        run = journal.run
        run.reopen("rows")
        run.answer(5)
        run.withdraw("rows[1]", "again")
        for answer in (6, 100, False):
            run.answer(answer)
        run.correct("rows[1].balance.d", "0.1 g")
        run.correct("serial", "2")
    record = reopened(path).run.record()
    assert (record.verdict, record.values, record.corrections) == (
        "pass",
        run.record().values,
        run.record().corrections,
    )
    assert [each.old for each in record.corrections] == ["5", "0.5 g", "1"]


def test_opening_walks_the_methodology_twice_however_many_corrections_there_are(method, path, monkeypatch):
    run = method.start()
    for _ in range(100):
        run.answer(21)
        run.correct("t", 22)
        run.back()
    Journal.create(path, run).close()
    walks, questions = [], Walk.questions
    monkeypatch.setattr(Walk, "questions", lambda walk: walks.append(walk) or questions(walk))
    journal = reopened(path)
    assert (len(walks), len(journal.run.record().corrections)) == (2, 200)


# ---- Fuzzing: the only outcomes are a run and the product's own error.

ANYTHING = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=8)
    | st.sampled_from(
        ["answer", "skip", "more", "begin", "wait", "correct", "withdraw", "back", "reopen", "note", "previous",
         "clock", "date", "serial", "zero", "loads", "loads[1]", "loads[9]", "loads[999999999].readings[1]",
         "loads[1].readings", "loads[1].readings[7]", "loads[1].wait-1", "wait-²", "0001-01-01T00:00:00+23:00",
         "2026-03-02"]
    ),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["loads", "zero", ""]), inner),
    max_leaves=3,
)  # fmt: skip


def use(path, content):
    path.write_bytes(content)
    with contextlib.suppress(PoverkaError), Journal.open(path) as journal:
        state(journal.run)
        journal.run.answer(1)
        poverka.Record.from_json(journal.run.record().to_json())


@given(st.integers(0), st.integers(0, 40), st.binary(max_size=20))
def test_any_damage_to_the_bytes(tmp_path_factory, at, lost, added):
    content = FORMAT_1.read_bytes()
    at = len(content) - at % len(content)
    use(tmp_path_factory.getbasetemp() / "bytes", content[:at] + added + content[at + lost :])


@given(st.data())
def test_any_content_under_a_right_checksum(tmp_path_factory, data):
    items = items_of(FORMAT_1)
    opening = items[0]["opening"]
    places = [*items, opening, opening["rows"], opening["offers"], *opening["inputs"]]
    for _ in range(data.draw(st.integers(1, 3))):
        place = places[data.draw(st.integers(0, len(places) - 1))]
        place[data.draw(st.sampled_from([*place, "address", "waited"]))] = data.draw(ANYTHING)
    lost = data.draw(st.sets(st.integers(1, len(items)), max_size=2))
    use(tmp_path_factory.getbasetemp() / "fields", resealed(item for n, item in enumerate(items) if n not in lost))
