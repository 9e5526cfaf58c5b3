"""What the verifier can do at a prompt, through the whole command."""

import errno
import json
import os
from pathlib import Path

import pytest

from poverka import PoverkaError
from poverka.cli import main
from poverka.guided.commands import COMMANDS, read_command
from poverka.instruments import simulated_balance
from support import EXAMPLES

START = ("1", "A-1", "20")
END = ("0", "")


def corrections(result):
    return [(each.address, each.old, each.new, each.reason) for each in result.record.corrections]


def test_a_prompt_shows_its_operation_clause_instruction_range_and_row(typing):
    cards = typing("run bench", *START, "1").cards
    assert cards[2].splitlines()[:4] == ["§2  t", "Weighing", "Temperature", "  allowed: 19 … 21 °C"]
    assert cards[4].splitlines()[:5] == [
        "§2.2  loads[2].m",
        "Weighing · Load 2",
        "» Place it",
        "Mass",
        "  range: > 0 g",
    ]


def test_a_typo_is_asked_again_with_the_reason(typing):
    result = typing("run bench", *START, "1,2,3", "5 cm", "-1", "", "1500 mg", "2", *END)
    for card, cause in zip(result.cards[4:], ("ambiguous", "length", "not possible", "is needed"), strict=False):
        assert cause in card
    assert (result.code, result.record.values["loads.m"].value) == (0, [1.5, 2])


def test_a_failed_condition_can_be_corrected_and_the_failing_value_stays(typing):
    result = typing("run bench", "1", "A-1", "29", "", "1", "200", "1", "20", "1", "2", *END)
    assert "VOID Room (§2.1): 29 °C, limit 19 … 21 °C" in result.shown
    assert "not possible" in result.cards[7]
    assert (result.code, corrections(result)) == (0, [("t", "29", "20", "typing mistake")])


def test_a_failed_condition_that_stands_voids_the_run(typing):
    result = typing("run bench", "1", "A-1", "29", "4")
    assert (result.code, result.record.verdict) == (3, "void")


def test_a_failed_requirement_shows_at_once_and_the_other_rows_are_still_judged(typing):
    result = typing("run bench", *START, "11", "2", "0", "4")
    assert result.shown.index("FAIL Mass (§2.3): 11 g, limit ≤ 10 g") < result.shown.index("Load 2")
    assert result.code == 1


def test_going_back_keeps_the_old_value_with_the_reason(typing):
    result = typing("run bench", *START, "9", "/back", "", "/back", "wrong pan", "1", "2", "0", "/b", *END)
    assert corrections(result) == [("loads[1].m", "9", None, "wrong pan")]


@pytest.mark.parametrize("asking", [("/correct 4",), ("/c", "4"), ("/correct loads[1].m",)])
def test_a_correction_recomputes_what_depends_on_it(typing, asking):
    result = typing("run bench", *START, "1", "2", "0", *asking, "11", "2", "4")
    assert (result.code, corrections(result)) == (1, [("loads[1].m", "1", "11", "measured again")])


def test_a_row_is_repeated_and_a_finished_repeat_is_added_to(typing):
    result = typing("run bench", *START, "1", "2", "0", "/repeat 4", "2", "draught", "3", "/more", "1", "1", "4", *END)
    assert result.record.values["loads.m"].value == [3, 2, 4]
    assert corrections(result) == [("loads[1].m", "1", None, "draught")]


def test_notes_and_details_reach_the_record_as_typed(typing):
    script = ("1", "//7", "/note [b]door[/b]", "/details owner", ".net", "20", "1", "2", "/list", "/help", *END)
    result = typing("run bench", *script)
    values = result.record.values
    assert (values["serial"].value, values["owner"].value, result.record.notes[0].text) == ("/7", ".net", "[b]door[/b]")
    assert "[b]door[/b]" in result.shown


@pytest.mark.parametrize(
    "command", ["/back", "/correct", "/correct 99", "/repeat", "/repeat x[1]", "/more", "/skip", "/x"]
)
def test_a_command_with_nothing_to_act_on_says_so(typing, command):
    first, second = typing("run bench", command).cards
    assert len(second.splitlines()) == len(first.splitlines()) + 1


@pytest.mark.parametrize("typed", ["/back", "/B", "/назад", ".назад", ".н", ".ифсл", "/yfpfl"])
def test_a_command_is_read_in_either_language_and_layout(typed):
    assert read_command(typed + " why") == ("back", "why")


def test_answers_are_not_taken_for_commands_nor_one_command_for_another():
    assert [read_command(typed) for typed in (".5", "-.5 g", "1/s", "//back")] == [None] * 4
    assert [read_command(f"/{command.word.ru}")[0] for command in COMMANDS.values()] == list(COMMANDS)
    with pytest.raises(PoverkaError, match="/help, /repeat, /skip"):
        read_command("/п")


def test_options_that_are_numbers_are_not_numbered(typing):
    Path("m.method").write_text('methodology m\ninput c one of "2", "1"\nrequire r: c == "1"\n', "utf-8")
    assert typing("run m", "1", "").record.values["c"].value == "1"


def test_a_default_is_offered_by_its_label(typing):
    steps = 'methodology m\ninput c choice, default "a"\n  - a "Alpha"\n  - b "Beta"\nrequire r: c == "a"\n'
    Path("m.method").write_text(steps, "utf-8")
    result = typing("run m", "", "")
    assert ("Enter takes Alpha" in result.cards[0], result.code) == (True, 0)


def test_zero_stands_for_today(typing):
    Path("m.method").write_text("methodology m\ninput day date\nrequire r: day <= date\n", "utf-8")
    values = typing("run m", "0", "").record.values
    assert values["day"].value == values["date"].value


def test_impossible_data_are_corrected_or_give_no_verdict(typing):
    Path("m.method").write_text("methodology m\ninput a number\nrequire r: 1 / a > 0\n", "utf-8")
    stopped = typing("run m --journal j", "0", "4")
    assert (stopped.code, stopped.record, "division by zero" in stopped.cards[1]) == (2, None, True)
    assert typing("resume j", "1", "2", "1", "").code == 0


def test_too_few_rows_for_a_need_can_be_added(typing):
    Path("m.method").write_text("methodology m\ninput x number list\nneed n: count(x) > 1\nrequire r: x > 0\n", "utf-8")
    assert typing("run m", "5", "", "1", "1", "6", "", "").record.values["x"].value == [5, 6]


def test_a_wait_runs_on_after_a_stop_and_a_skip_is_recorded_with_its_reason(typing):
    Path("m.method").write_text('methodology m\nsay "Dry"\nwait 2 h\ninput x number\nrequire r: x > 0\n', "utf-8")
    assert "no value is taken" in typing("run m --journal j", "5", "", "", "/stop").cards[1]
    result = typing("resume j", "/skip it is dry", "1", "")
    assert " left" in result.cards[0]
    (wait,), (note,) = result.record.waits, result.record.notes
    assert (wait.seconds, wait.skipped, wait.waited > 0, note.text) == (7200, True, True, "it is dry")


# ---- Files and flags


def test_a_data_file_leaves_only_what_is_missing_to_ask(typing):
    Path("d.toml").write_text('kind = "primary"\nserial = "1"\n[[loads]]\nm = 1\n', "utf-8")
    result = typing("run bench --json d.toml", "20", "2", *END)
    assert [card.splitlines()[0].split()[-1] for card in result.cards[:3]] == ["t", "loads[2].m", "loads"]
    assert json.loads(result.out)["values"]["loads.m"]["value"] == [1, 2]


@pytest.mark.parametrize(("command", "code"), [("run bench --no-prompt", 4), ("run mp-51-223-2025 d.toml", 0)])
def test_with_whole_data_or_the_flag_nothing_is_asked_and_no_file_is_made(typing, folder, command, code):
    Path("d.toml").write_bytes((EXAMPLES / "mp-51-223-2025" / "passing.toml").read_bytes())
    result = typing(command)
    assert (result.code, result.cards, sorted(p.name for p in folder.iterdir())) == (
        code,
        [],
        ["bench.method", "d.toml"],
    )


def test_a_journal_is_kept_only_once_it_has_an_answer(typing, folder):
    assert (typing("run bench", "/stop").code, [p.name for p in folder.iterdir()]) == (4, ["bench.method"])
    result = typing("run bench", "1", "/stop")
    (journal,) = folder.glob("bench-*.journal")
    assert (result.code, result.record, f"poverka resume {journal.name}" in result.err) == (4, None, True)


def test_a_stop_gives_no_verdict_even_if_only_optional_inputs_are_left(typing, capsys):
    steps = "methodology m\ninput a number\ninput b number, optional\nrequire r: a + (b otherwise 0) < 5\n"
    Path("m.method").write_text(steps, "utf-8")
    result = typing("run m --journal j --json", "1", "/stop")
    assert (result.code, result.out, main(["resume", "j", "--json"]), capsys.readouterr().out) == (4, "", 4, "")


def test_without_a_terminal_resume_judges_what_there_is(typing, capsys):
    typing("run bench --journal j", *START, "1")
    with Path("j").open("ab") as journal:
        journal.write(b'{"action":"ans')
    assert main(["resume", "j", "--json"]) == 4
    out, err = capsys.readouterr()
    assert (json.loads(out)["values"]["loads.m"]["value"], "cut short" in err) == ([1], True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--journal bench.method", "exists"),
        ("--journal no/j", "no such file or folder"),
        ("--journal j --record j", "is an input of the command"),
        ("--record no/r.json", "existing folder"),
        ("--instrument scales=sbi:COM3", "its roles are: balance, thermometer"),
        ("--instrument balance=sbi:COM3,baud=fast", "baud"),
        ("--simulate", "needs a data file"),
        ("--simulate --no-prompt", "guided run"),
    ],
)
def test_a_bad_call_is_refused_before_the_first_prompt(typing, folder, flags, cause):
    result = typing(f"run bench {flags}")
    assert (result.code, result.cards, cause in result.err, [p.name for p in folder.iterdir()]) == (
        2,
        [],
        True,
        ["bench.method"],
    )


def test_a_record_that_cannot_be_written_leaves_the_journal_to_try_again(typing):
    result = typing("run bench --journal j --record r", *START, "1", "2", "0", Path("r").mkdir, "")
    assert (result.code, "poverka resume j --record" in result.err) == (2, True)
    assert typing("resume j", "").record.verdict == "pass"


# ---- Instruments


def test_a_reading_can_be_tried_again_or_typed_and_the_bench_is_remembered(typing):
    with simulated_balance("mt-sics", ["overload", "1.2500", "2.5000"], settling=0) as url:
        Path("lab.toml").write_text(f'[instruments.balance]\nprotocol = "mt-sics"\nport = "{url}"\n', "utf-8")
        assert "Enter tries again" in typing("run bench --lab lab.toml --journal j", *START, "", "").cards[4]
        Path("lab.toml").unlink()
        record = typing("resume j", "", "1", "3", *END).record
    assert [(entry.entered, entry.source, entry.raw.split()) for entry in record.inputs[-3:]] == [
        ("1.2500 g", "instrument", ["S", "S", "1.2500", "g"]),
        ("2.5000 g", "instrument", ["S", "S", "2.5000", "g"]),
        ("3", "typed", []),
    ]
    assert "SIMULATOR" in record.inputs[-2].instrument


def test_a_balance_on_the_thermometers_port_is_refused_and_two_roles_share_a_port(typing):
    with simulated_balance("mt-sics", ["20.0", "5.0"], settling=0) as url:
        flags = f"--instrument thermometer=mt-sics:{url} --instrument balance=mt-sics:{url}"
        result = typing(f"run bench {flags}", "1", "A", "", "20", "", "2", *END)
    assert "is mass, but temperature" in result.cards[3]
    assert result.record.values["loads.m"].value == [5, 2]


def test_a_reading_that_a_full_disk_refused_is_saved_without_weighing_again(typing, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    fill, free = (lambda sync=sync: monkeypatch.setattr(os, "fsync", sync) for sync in (full, os.fsync))
    with simulated_balance("and", ["1.25", "9.99"], settling=0) as url:
        result = typing(f"run bench --instrument balance=and:{url}", *START, fill, "", free, "", "2", *END)
    assert "NOT SAVED" in result.cards[4]
    assert (result.record.inputs[-2].entered, result.record.inputs[-2].source) == ("1.25 g", "instrument")


def test_the_trial_run_needs_only_enter_and_skip(typing, monkeypatch):
    monkeypatch.setattr("poverka.bench.rehearsal._SETTLING", 0)
    result = typing("run mp-51-223-2025 --simulate", "", *["/skip", ""] * 3, "")
    read = [entry.entered for entry in result.record.inputs if entry.source == "instrument"]
    assert (result.code, read) == (0, ["203.418 g", "303.362 g", "303.371 g", "303.355 g"])
    assert "simulated" in result.record.notes[0].text


DOUBTFUL = """methodology air
input p [hPa] usually 840 to 1067 "Pressure"
input m [g] "Mass"
require r: m > 0 g and p > 0 hPa
"""


@pytest.mark.parametrize(
    ("keys", "pressure", "standing", "confirmed"),
    [
        (("1", "1013", "1"), 1013, 0, []),
        (("2", "High up"), 760, 0, ["High up"]),
        (("2", "", "5", "3"), 760, 1, []),
    ],
)
def test_a_doubt_is_put_before_the_next_prompt(typing, folder, keys, pressure, standing, confirmed):
    (folder / "air.method").write_text(DOUBTFUL, "utf-8")
    result = typing("run air", "760", *keys, "5", "")
    assert ("usually: 840 … 1067 hPa" in result.cards[0], "Correct or confirm?" in result.cards[1]) == (True, True)
    record = result.record
    assert (result.code, record.values["p"].value, record.values["m"].value) == (0, pressure, 5)
    assert (len(record.doubts), [each.reason for each in record.confirmations]) == (standing, confirmed)
