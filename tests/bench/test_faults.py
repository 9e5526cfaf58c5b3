"""A fault at every exchange in turn: the source ends safe, and no reading made while it was off is kept."""

import contextlib
import dataclasses
import itertools
import signal
from pathlib import Path

import pytest

import poverka
from poverka.bench.bench import Bench
from poverka.bench.sources import Unsafe
from poverka.bench.unattended import Unattended
from poverka.instruments import Binding
from poverka.instruments.conversation import Conversation
from poverka.instruments.simulated_bench import CALIBRATOR, CONTROLLER, MULTIMETER
from rig import Rig

PRESSURES = """methodology pressures
repeat points for mark in [200 kPa, 400 kPa]
  apply mark to controller
  input reading [kPa] from gauge
  require error: reading - mark within ± 1 kPa
"""
MARK = "7"
"""The last digit of a reading that passes, although the source was not giving its level."""


def drop(rig):
    raise ConnectionError


def standby(rig):
    rig.calibrator.is_on = rig.controller.is_on = False


def other_level(rig):
    rig.calibrator.level += 1
    rig.controller.level += 100


def errors(rig):
    for instrument in (rig.calibrator, rig.multimeter, rig.controller):
        instrument.errors.append('-222,"Data out of range"')


FAULTS = {
    "lost command": lambda rig: "",
    "noise": lambda rig: "\x15?#",
    "lost connection": drop,
    "trip": lambda rig: rig.calibrator.trip(),
    "standby": standby,
    "other level": other_level,
    "error": errors,
    "ctrl-c": lambda rig: None,
}


def conduct(method, rig, patience=0.04):
    def binding(name, **settings):
        return Binding(name, rig.urls[name], {"timeout": patience, **settings})

    if method.id == "volts":
        roles = {"calibrator": binding(CALIBRATOR)}, {"meter": binding(MULTIMETER)}
    else:
        roles = {"controller": binding(CONTROLLER, unit="kPa")}, {"gauge": binding(CONTROLLER, unit="kPa")}
    run = method.start()
    bench = Bench(run, *roles, "en", allow_hazardous=True)
    for source in bench.sources.all:
        source.output = dataclasses.replace(source.output, settling=patience, safe_within=0)
    try:
        with contextlib.suppress(KeyboardInterrupt), bench.guarded():
            Unattended(bench, lambda *_: None, lambda _: None).conduct()
    except Unsafe:
        # Only a stall of this machine could bring this about, with such a short timeout.
        assert "MAY STILL BE ON" in run.record().notes[-1].text
    except poverka.PoverkaError:
        pass
    return run.record()


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("name", ["volts", "pressures"])
def test_a_fault_at_every_exchange(rig, monkeypatch, name, fault):
    Path("pressures.method").write_text(PRESSURES, "utf-8")
    method = poverka.load(f"{name}.method")
    rig.fault, send, verdicts = None, Conversation._send, set()
    exchanges = len(conduct(method, rig, patience=30).dialogue)
    assert exchanges > 25
    for at in range(exchanges):
        with Rig().wired() as trial:
            heard, sent, asked = itertools.count(), itertools.count(), [0.0]

            def inject(_, command, at=at, trial=trial, heard=heard, asked=asked):
                reply = FAULTS[fault](trial) if next(heard) == at else None
                source = trial.calibrator if name == "volts" else trial.controller
                if command.startswith(("OUT ", ":SOUR:PRES ")):
                    asked[0] = float(command.split()[1])
                is_reading = command.startswith(("READ?", "MEAS", ":SENS:PRES?"))
                if reply is None and is_reading and not (source.is_on and source.level == asked[0]):
                    return ":SENS:PRES " * (name != "volts") + f"{asked[0]:+.8E}".replace("0E", MARK + "E")
                return reply

            def interrupted(*arguments, at=at, sent=sent):
                if fault == "ctrl-c" and next(sent) == at:
                    signal.raise_signal(signal.SIGINT)
                return send(*arguments)

            trial.fault = inject
            monkeypatch.setattr(Conversation, "_send", interrupted)
            record = conduct(method, trial)
        assert not trial.calibrator.is_on and not trial.controller.is_on and not trial.controller.pressure, at
        assert [entry.raw for entry in record.inputs if MARK + "E" in entry.raw] == [], at
        verdicts.add(record.verdict)
    assert "fail" not in verdicts
    assert "incomplete" in verdicts or (name, fault) == ("pressures", "trip")
