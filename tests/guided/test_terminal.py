"""Whole runs on a pseudo-terminal."""

import json
import re
import signal

import pytest

import poverka
from poverka.instruments import simulated_balance
from poverka.record.outline import every_step
from support import EXAMPLES, example_data
from verifier import Verifier

LINES = ["2", "A-1", "20,5", "1", "2", "1", "3", "0"]


@pytest.mark.parametrize("name", ["mp-51-223-2025", "mp-rt-923-2019", "r111-verification"])
def test_a_whole_run_gives_the_values_of_its_data_file(console, folder, name):
    method, data = poverka.load(name), example_data(name, "passing")
    running = console("run", name, "--json", redirect="> out.json")
    verifier = Verifier(method, data)
    while (line := verifier.reply(running.card())) is not None:
        running.type(line)
    assert "Verdict: PASS" in running.text
    running.type("")
    assert running.end() == 0

    guided, from_file = (
        json.loads((folder / "out.json").read_text("utf-8")),
        method.run(EXAMPLES / name / "passing.toml"),
    )
    unasked = [step.path for step in every_step(method.outline.steps) if step.standard or step.kind == "means"]

    def measured(values):
        return {key: value for key, value in values.items() if key.partition(".")[0] not in unasked}

    assert measured(guided["values"]) == measured(json.loads(from_file.to_json())["values"])
    assert {entry["source"] for entry in guided["inputs"]} <= {"typed", "default", "clock"}
    assert json.loads(next(folder.glob("*.record.json")).read_text("utf-8")) == guided


def test_a_kill_after_each_answer_loses_nothing(console, folder):
    running = console("run", "bench", "--journal", "j")
    card = running.card()
    for line in LINES:
        card = running.answer(line)
        running.process.kill(signal.SIGKILL)
        running.process.wait()
        running = console("resume", "j")
        assert running.card() == card
    running.type("")
    assert running.end() == 0
    record = json.loads((folder / "j.record.json").read_text("utf-8"))
    assert [entry["entered"] for entry in record["inputs"][1:]] == ["periodic", "A-1", "20,5", "1", "2", "3"]


def test_a_second_process_is_refused_and_ctrl_c_says_how_to_go_on(console):
    first = console("run", "bench", "--journal", "my run", "--lang", "ru")
    first.card()
    assert "норма: 19 … 21 °C" in first.answer("1", "7")
    second = console("resume", "my run")
    assert (second.end(), second.text) == (2, "my run: another run has this journal open")
    first.process.send("\x03")
    assert (first.end(), first.text.splitlines()[-1]) == (130, '  poverka resume "my run"')


def test_a_pasted_column_stops_at_its_first_typo_and_a_function_key_goes_back(console):
    running = console("run", "bench")
    running.card()
    running.process.send("\x1b[200~1\r\nA\r\n20\r\n1\r\n2x\r\n3\r\n\x1b[201~")
    running.until(lambda: "unknown unit" in running.text)
    assert "loads[2].m" in running.card()
    running.process.send("\x1bOQ")
    assert "Load 1 · Mass = 1 g" in running.card()
    assert "loads[1].m" in running.answer("1")


def test_a_second_enter_during_a_reading_does_not_take_the_next_one(console):
    with simulated_balance("sbi", ["1.500", "2.500"], settling=0.2) as url:
        running = console("run", "bench", "--instrument", f"balance=sbi:{url}")
        running.card()
        running.answer("1", "A", "20")
        running.process.send("\r\r")
        assert "loads[2].m" in running.card()
        running.answer("7")
    assert re.search(r"1\.500 g  instrument\n.*\n.*\n.*\.\.\. 7 g\n", running.text)


def test_ctrl_c_cancels_only_the_reading_and_a_lost_balance_leaves_typing(console):
    with simulated_balance("mt-sics", ["1.5"], settling=600) as url:
        running = console("run", "bench", "--instrument", f"balance=mt-sics:{url}")
        running.card()
        running.answer("1", "A", "20")
        running.type("")
        running.until(lambda: "stable reading" in running.text)
        running.process.send("\x03")
        assert "cancelled" in running.card()
    assert url in running.answer("")
    assert "loads[2].m" in running.answer("1.5")


def test_a_countdown_ends_by_itself(console, folder):
    steps = 'methodology m\nsay "Dry it"\nwait 0.5 s "Drying"\ninput x number\nrequire r: x > 0\n'
    (folder / "m.method").write_text(steps, "utf-8")
    running = console("run", "m", "--record", "r.json")
    assert "» Dry it" in running.card()
    running.type("")
    running.until(lambda: "─ x\n" in running.text)
    running.card()
    running.answer("1")
    running.type("")
    assert running.end() == 0
    (wait,) = json.loads((folder / "r.json").read_text("utf-8"))["waits"]
    assert (wait["skipped"], wait["waited"] >= 0.5) == (False, True)
