"""Runs with nobody at the bench, against the simulated instruments."""

import shlex
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from pathlib import Path

import pypdf
import pytest

import poverka
from poverka.cli import main
from poverka.instruments.simulated_bench import CALIBRATOR, MULTIMETER
from poverka.replay import replay
from support import EXAMPLES, example_data

KEYSIGHT = ["keysight-34401a", str(EXAMPLES / "keysight-34401a" / "bench.toml")]


def alone(options, method=("volts.method",)):
    code = main(["run", *method, "--unattended", "--journal", "run.journal", *shlex.split(options)])
    return code, saved()


def saved():
    path = Path("run.record.json")
    return poverka.Record.from_json(path.read_text("utf-8")) if path.exists() else None


def readings(record):
    return {entry.address: entry.entered for entry in record.inputs if entry.source == "instrument"}


def notes(record):
    return "\n".join(note.text for note in record.notes)


def write(steps):
    Path("m.method").write_text("methodology m\n" + steps, "utf-8")
    return ("m.method",)


def test_the_automatic_run_gives_the_record_of_the_same_readings_from_a_file(rig):
    rig.multimeter.error = Decimal("20e-6")
    code, automatic = alone(rig.options + " --allow-hazardous", KEYSIGHT)
    data = example_data("keysight-34401a", "bench") | {"date": automatic.values["date"].value}
    for group, unit in (("dcv", "V"), ("ohm", "Ω"), ("dci", "A")):
        points = example_data("keysight-34401a", "passing")[group]["points"]
        sizes = (
            float(each.split()[0]) * {"m": 1e-3, "k": 1e3, "M": 1e6}.get(each.split()[1][0], 1)
            for each in (p["applied"] for p in points)
        )
        data[group] = {
            "points": [p | {"reading": f"{size * 1.00002:.8E} {unit}"} for p, size in zip(points, sizes, strict=True)]
        }
    from_file = poverka.load("keysight-34401a").run(data)
    assert (code, automatic.verdict, len(readings(automatic))) == (0, "pass", 17)
    assert automatic.values == from_file.values
    assert automatic.checks == from_file.checks
    assert (automatic.doubts, replay(automatic)) == ([], [])
    assert not rig.calibrator.is_on


def test_the_record_keeps_the_whole_dialogue_and_what_was_passed_over(rig):
    _, record = alone(rig.options + " --allow-hazardous")
    for role, name in (("calibrator", CALIBRATOR), ("meter", MULTIMETER)):
        said = [each.sent for each in record.dialogue if each.role == role]
        assert said[: len(rig.told(name))] == rig.told(name) and len(said) - len(rig.told(name)) <= 1
    assert ("READ?", "+1.00000000E+02", "dcv.points[2].reading") in [
        (e.sent, e.received, e.address) for e in record.dialogue
    ]
    assert [line.partition(": ")[2] for line in notes(record).split("\n") if "Passed over" in line] == [
        "Join HI and LO",
        "Add the sense leads",
    ]
    assert "Hazardous levels were allowed" in notes(record)


def test_the_meter_is_on_its_range_before_the_level_reaches_it(rig):
    _, record = alone(rig.options + " --allow-hazardous")
    said = [each.sent for each in record.dialogue]
    later = said[said.index("OUT 100 V, 0 HZ") :]
    assert later.index("CONF:VOLT:DC 100,MIN") < later.index("OPER") < later.index("READ?")


def test_a_failed_check_ends_the_run_with_the_source_safe(rig):
    rig.multimeter.error = Decimal("0.01")
    code, record = alone(rig.options + " --allow-hazardous")
    assert (code, record.verdict, rig.calibrator.is_on) == (1, "fail", False)


def test_without_the_flag_a_hazardous_point_is_left_and_can_be_resumed(rig, capsys):
    code, record = alone(rig.options)
    assert (code, list(readings(record))) == (4, ["dcv.points[1].reading", "ohm.points[1].reading"])
    assert "OUT 100 V, 0 HZ" not in rig.told()
    assert "--allow-hazardous" in capsys.readouterr().err
    rig.heard.clear()
    rig.calibrator.is_on = True
    assert main(["resume", "run.journal", "--unattended", "--allow-hazardous"]) == 0
    assert rig.told()[:2] == ["STBY", "OPER?"]
    assert len(readings(saved())) == 3


@pytest.mark.parametrize(
    ("lab", "option", "cause"),
    [
        ('ceiling = "50 V"', "", "dcv.points[2]: 100 V is above the lab's ceiling, 50 V"),
        ('ceiling = ["1 A", "0.05 kV"]', ",ceiling=1000V", "above the lab's ceiling"),
        ('ceiling = "1000 V"', ",ceiling=99V", "above the lab's ceiling, 99 V"),
        ('ceiling = "1 MPa"', "", "gives nothing like the ceiling"),
        ('ceiling = "50"', "", "the setting 'ceiling' cannot be"),
    ],
)
def test_no_command_is_sent_if_any_point_is_above_the_ceiling(rig, capsys, lab, option, cause):
    Path("lab.toml").write_text(f"[instruments.calibrator]\n{lab}\n", "utf-8")
    assert alone(f"{rig.source}{option} {rig.meter} --allow-hazardous --lab lab.toml") == (2, None)
    assert cause in capsys.readouterr().err
    assert rig.heard == [] and not Path("run.journal").exists()


def test_the_ceiling_holds_on_resume_with_another_port(rig, capsys):
    method = write("input top [V]\napply top to calibrator\ninput r [V] from meter\nrequire ok: r > 0 V\n")
    Path("lab.toml").write_text('[instruments.calibrator]\nceiling = "5 V"\n', "utf-8")
    assert alone(f"{rig.options} --lab lab.toml", method)[0] == 4
    with poverka.Journal.open(Path("run.journal")) as journal:
        journal.run.answer("10 V")
    Path("lab.toml").write_text(
        f'[instruments.calibrator]\nprofile = "{CALIBRATOR}"\nport = "{rig.urls[CALIBRATOR]}"', "utf-8"
    )
    for options in (rig.options, "--lab lab.toml"):
        assert main(["resume", "run.journal", "--unattended", *options.split()]) == 4
        assert "above the lab's ceiling" in capsys.readouterr().err
    assert rig.given == []


@pytest.mark.parametrize(
    ("steps", "cause"),
    [
        ("apply 1100 V to calibrator\ninput r [V] from meter", "outside the range of Fluke 5522A"),
        ("apply 1 V to calibrator with frequency = 1 MHz\ninput r [V] from meter", "outside the range"),
        ("apply 1 kPa to calibrator\ninput r [V] from meter", "no function"),
        ("apply 1 V to calibrator\ninput r [kPa] from meter", "r: Keysight 34401A: it has no function"),
    ],
)
def test_no_command_is_sent_for_what_an_instrument_cannot_do(rig, capsys, steps, cause):
    assert alone(rig.options + " --allow-hazardous", write(steps)) == (2, None)
    assert cause in capsys.readouterr().err
    assert rig.heard == []


def test_an_instrument_s_error_stops_the_point_and_is_recorded(rig):
    rig.fault = lambda name, command: rig.calibrator.trip() if command == "READ?" and rig.calibrator.level else None
    code, record = alone(rig.options + " --allow-hazardous")
    assert (code, list(readings(record))) == (4, ["dcv.points[1].reading"])
    assert "The point was stopped" in notes(record) and "1503" in notes(record)


def test_a_source_that_will_not_switch_off_is_the_last_word(rig, capsys):
    rig.fault = lambda name, command: "" if command == "STBY" else None
    code, record = alone(rig.options + " --allow-hazardous")
    assert code == 2 and "MAY STILL BE ON" in "".join(capsys.readouterr().err.splitlines()[-2:])
    assert "MAY STILL BE ON" in notes(record)
    assert "Add the sense leads" not in notes(record) and "ohm.points[1].reading" not in readings(record)


def test_a_person_s_answer_is_left_and_the_readings_are_taken(rig):
    steps = "input t [°C]\ninput remark text, optional\napply 1 V to calibrator\ninput r [V] from meter"
    code, record = alone(rig.options, write(steps))
    assert (code, list(readings(record)), [each.address for each in record.missing]) == (4, ["r"], ["t"])


def test_nothing_is_read_under_a_source_that_only_a_person_can_set(rig):
    code, record = alone(rig.meter)
    assert (code, readings(record), rig.heard) == (4, {}, [])


def test_a_reading_after_an_instruction_that_nobody_followed_is_a_doubt(rig):
    _, record = alone(rig.meter, write('say "Short the input"\ninput r [V] from meter\nrequire ok: r < 1 V'))
    assert ["Short the input" in doubt.message.en for doubt in record.doubts] == [True]


def test_a_wait_is_made_at_its_own_level(rig):
    steps = (
        "apply 5 V to calibrator\nwait 0.05 s\napply 2 V to calibrator\napply 1 V to calibrator\ninput r [V] from meter"
    )
    _, record = alone(rig.options, write(steps))
    assert rig.given == [5, 2, 1]
    assert [(wait.skipped, wait.waited >= 0.05) for wait in record.waits] == [(False, True)]


@pytest.mark.parametrize(("told", "doubts"), [("1972905", 0), ("01972905", 0), ("1972906", 1)])
def test_another_serial_number_is_a_doubt_but_a_34401a_has_none(rig, told, doubts):
    rig.fault = lambda name, command: f"FLUKE,5522A,{told},1.1" if (name, command) == (CALIBRATOR, "*IDN?") else None
    Path("lab.toml").write_text(
        '[instruments.calibrator]\nserial = "1972905"\n[instruments.meter]\nserial = "MY1"\n', "utf-8"
    )
    _, record = alone(rig.options + " --allow-hazardous --lab lab.toml")
    assert [told in doubt.message.en for doubt in record.doubts] == [True] * doubts


def test_swapped_cables_are_found_before_anything_is_switched_on(rig, capsys):
    swapped = f"--instrument calibrator={CALIBRATOR}:{rig.urls[MULTIMETER]},timeout=0.05"
    assert alone(f"{swapped} --allow-hazardous")[0] == 2
    assert "MAY STILL BE ON" in capsys.readouterr().err and rig.given == []


def test_one_command_goes_from_the_first_point_to_the_protocol(rig):
    assert (
        main(["run", "keysight-34401a", "--simulate", "--unattended", "--allow-hazardous", "--protocol", "p.pdf"]) == 0
    )
    assert "TRIAL RUN" in pypdf.PdfReader("p.pdf").pages[0].extract_text()
    assert rig.heard == []


@pytest.mark.skipif(sys.platform == "win32", reason="these signals cannot be sent there")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGHUP"])
def test_a_signal_leaves_the_source_safe_even_if_it_comes_twice(rig, name):
    number, on = getattr(signal, name), threading.Event()

    def hang(_, command):
        if command == "READ?" and rig.calibrator.level:
            on.set()
            return ""
        if command == "STBY" and on.is_set():
            process.send_signal(number)
        return None

    rig.fault = hang
    call = [sys.executable, "-m", "poverka", "run", "volts.method", "--unattended", "--allow-hazardous"]
    process = subprocess.Popen([*call, *rig.options.split()], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE)
    assert on.wait(60) and rig.calibrator.is_on
    process.send_signal(number)
    assert b"poverka resume" in process.communicate(timeout=60)[1]
    assert (process.returncode, rig.calibrator.is_on, rig.told()[-2:]) == (128 + number, False, ["STBY", "OPER?"])


def test_one_meter_s_readings_do_not_pass_for_several_instruments_unremarked(rig):
    Path("d.toml").write_text('meters = [{ serial = "A" }, { serial = "B" }]', "utf-8")
    steps = """repeat meters of instruments, by serial
  input serial text
  connect "Join meter {=serial}"
  apply 1 V to calibrator
  input r [V] from meter
  require close: r within 1 V ± 1 mV
"""
    _, record = alone(rig.options, (*write(steps), "d.toml"))
    assert [(doubt.address, "Join meter B" in doubt.message.en) for doubt in record.doubts] == [("meters[2].r", True)]


def test_a_source_that_ignores_standby_is_not_given_the_next_level(rig):
    rig.fault = lambda name, command: "" if command == "STBY" else None
    assert alone(rig.options + " --allow-hazardous")[0] == 2
    assert rig.given == [0]


def test_a_ceiling_under_a_misspelt_role_is_refused(rig, capsys):
    Path("lab.toml").write_text('[instruments.Calibrator]\nceiling = "30 V"\n', "utf-8")
    assert alone(rig.options + " --allow-hazardous --lab lab.toml") == (2, None)
    assert "instruments.Calibrator" in capsys.readouterr().err and rig.heard == []


@pytest.mark.parametrize("withdrawn", [False, True])
def test_readings_are_taken_again_if_a_correction_changes_their_levels(rig, withdrawn):
    Path("d.toml").write_text("top = 2", "utf-8")
    steps = """input top [V]
repeat points for p in top * [0, 0.5, 1]
  apply p to calibrator
  input r [V] from meter
  require close: r within p ± 0.1 V
"""
    assert alone(rig.options, (*write(steps), "d.toml"))[0] == 0
    with poverka.Journal.open(Path("run.journal")) as journal:
        journal.run.correct("top", "2000 mV", "unit")
        assert journal.run.prompt is None
        if withdrawn:
            journal.run.withdraw("top", "slip")
            journal.run.answer("2.08")
        else:
            journal.run.correct("top", "2.08", "slip")
        assert [each.address for each in journal.run.record().missing] == ["points[2].r", "points[3].r"]
    assert main(["resume", "run.journal", "--unattended"]) == 0
    assert saved().values["points.r"].value == [0, 1.04, 2.08]
