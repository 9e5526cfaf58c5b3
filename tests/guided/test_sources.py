"""Guided runs on the simulated bench."""

from decimal import Decimal
from pathlib import Path

import poverka
from poverka.instruments.simulated_bench import MULTIMETER
from support import EXAMPLES, example_data

GAUGE = "run mi-2124-90 bench.toml --journal g.journal"


def is_off(rig):
    def check():
        assert not rig.calibrator.is_on and not rig.controller.is_on

    return check


def test_a_run_goes_by_itself_and_stops_for_wiring_and_a_hazardous_level(rig, typing):
    off = is_off(rig)
    done = typing(f"run volts.method {rig.options}", off, "", off, "", off, "1", off, "", off, "")
    assert (done.code, rig.given) == (0, [0, 100])
    assert "Join HI and LO" in done.cards[0] and "Add the sense leads" in done.cards[3]
    assert "HAZARDOUS" in done.cards[1] and "not on yet" in done.cards[2]
    assert "2/3" in done.shown and "100.000000 V" in done.shown
    assert [note.text for note in done.record.notes] == ["A hazardous level was confirmed: 100 V"]


def test_with_no_instrument_the_same_file_instructs_the_verifier(rig, typing):
    done = typing("run volts.method", "0", "100", "100", "")
    assert done.code == 0 and "Apply 100 V" in done.cards[1] and "range 100 V" in done.cards[1]


def test_a_typed_reading_is_refused_if_the_source_has_dropped_out(rig, typing):
    script = ("", "0", "", rig.calibrator.trip, "100", "", "100.01", "", "100", "")
    done = typing(f"run volts.method {rig.source} --allow-hazardous", *script)
    assert "Set the instrument: range 100 V" in done.cards[2] and "source is on" not in done.cards[2]
    assert "The source is on: 100 V" in done.cards[3] and "1503" in done.cards[4]
    assert done.record.values["dcv.points.reading"].value == [0, 100.01]


def test_after_a_meter_s_error_the_source_is_off_and_the_reading_can_be_typed(rig, typing):
    rig.fault = lambda name, command: "?" if (name, command) == (MULTIMETER, "READ?") else None
    done = typing(f"run volts.method {rig.options}", "", is_off(rig), "0", "", "0.0001", "/stop")
    assert "not one that the profile describes" in done.cards[1] and "HAZARDOUS" in done.cards[-1]
    assert (done.code, rig.calibrator.is_on) == (4, False)


def test_no_wiring_is_asked_for_until_the_source_is_safe(rig, typing):
    def stick():
        rig.fault = lambda name, command: "" if command == "STBY" else None

    def by_hand():
        rig.fault, rig.calibrator.is_on = None, False

    done = typing(f"run volts.method {rig.options} --allow-hazardous", stick, "", "", by_hand, "1", "", "", "")
    assert all("MAY STILL BE ON" in card and "sense leads" not in card for card in done.cards[1:3])
    assert "sense leads" in done.cards[4] and any("switched off by hand" in note.text for note in done.record.notes)


def test_a_failed_point_is_measured_again_only_after_a_word(rig, typing):
    rig.multimeter.error, off = Decimal("0.0011"), is_off(rig)
    done = typing(f"run volts.method {rig.options} --allow-hazardous", "", "", off, "/back", "1", off, "/stop")
    assert "not met" in done.cards[2] and "Enter switches the source on" in done.cards[4]


def test_a_doubt_stops_the_run_with_the_source_off(rig, typing):
    rig.multimeter.error = Decimal("0.1")
    done = typing(f"run volts.method {rig.options} --allow-hazardous", "", is_off(rig), "/stop")
    assert "Doubt" in done.cards[1] and rig.given == [0, 100]


def test_a_role_can_be_taken_back_on_resume(rig, typing):
    typing(f"run volts.method {rig.options} --journal v.journal", "", "/stop")
    rig.heard.clear()
    done = typing("resume v.journal --instrument calibrator=manual --instrument meter=manual", "100", "100", "")
    assert (done.code, rig.heard) == (0, [])


class Eye:
    """Reads a gauge whose errors are those of the shipped example, at the pressure that is really there."""

    def __init__(self, rig, stop_at=""):
        self.rig, self.stop_at, self.held = rig, stop_at, []
        self.points = {Decimal(str(p["mark"])) * 1000: p for p in example_data("mi-2124-90", "passing")["points"]}

    def reply(self, card):
        address, pressure = card.partition("\n")[0].split()[-1:], self.rig.controller.pressure
        if "Finish," in card:
            return None
        if "The source will give" in card:
            return "1"
        if "/skip" in card and "Hold" in card:
            self.held.append(pressure)
            return "/skip"
        if address == [self.stop_at]:
            return "/stop"
        if address and address[0].endswith((".up", ".down")):
            return str(self.points[pressure][address[0].rpartition(".")[2]])
        if "take the gauge off" in card:
            assert self.rig.controller.is_vented
        if "Correct or confirm?" in card or "The reason" in card or "yes, all of it" in card or "1 yes" in card:
            return "1"
        return {"zero_before[1]": "0", "zero_after[1]": "0.005"}.get(address[0] if address else "", "")


def gauge_data():
    Path("bench.toml").write_bytes((EXAMPLES / "mi-2124-90" / "bench.toml").read_bytes())


def test_a_pressure_gauge_is_read_by_eye_on_a_simulated_pace(rig, typing):
    gauge_data()
    done = typing(f"{GAUGE} {rig.pace}", eye := Eye(rig), "")
    from_file = poverka.load("mi-2124-90").run(EXAMPLES / "mi-2124-90" / "passing.toml")
    assert (done.code, done.record.checks) == (0, from_file.checks)
    assert rig.given == [1600, 0, 400, 800, 1200, 1600, 1200, 800, 400, 0]
    assert eye.held == [1600, 1600] and rig.controller.is_vented
    # Once at the start, once for each change of the wiring and of the operation, and never within a stroke.
    strokes = rig.told("druck-pace")
    strokes = strokes[strokes.index(":SOUR:PRES 400") : len(strokes) - strokes[::-1].index(":SOUR:PRES 400")]
    assert ":OUTP:STAT OFF" not in strokes


def test_a_resumed_return_stroke_comes_from_above(rig, typing):
    gauge_data()
    assert typing(f"{GAUGE} {rig.pace}", Eye(rig, stop_at="points[3].down")).code == 4
    assert rig.controller.is_vented
    rig.given.clear()
    assert typing("resume g.journal", Eye(rig), "").code == 0
    assert rig.given == [1200, 800, 400, 0]


def test_a_hold_is_made_again_if_the_pressure_was_let_go_before_its_reading(rig, typing):
    gauge_data()
    typing(f"{GAUGE} {rig.pace}", Eye(rig, stop_at="points[5].down"))
    assert typing("resume g.journal", eye := Eye(rig), "").code == 0
    assert eye.held == [1600]
