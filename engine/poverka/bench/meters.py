"""The instruments that give a run's readings."""

import contextlib
from typing import Protocol

from poverka import Prompt
from poverka.instruments import Binding, Instrument, Reading, open_instrument
from poverka.instruments.device import Device, Request
from poverka.instruments.levels import Level
from poverka.units import parse_unit


class Meter(Protocol):
    port: str

    def prepare(self, prompt: Prompt) -> None: ...
    def read(self, prompt: Prompt) -> Reading: ...
    def close(self) -> None: ...


class DrivenMeter:
    """Read through a driver, as it stands: only the verifier can set it."""

    def __init__(self, binding: Binding) -> None:
        self._binding, self.port = binding, binding.port
        self._stack = contextlib.ExitStack()
        self._instrument: Instrument | None = None

    def prepare(self, prompt: Prompt) -> None:
        """A driver sets nothing."""

    def read(self, prompt: Prompt) -> Reading:
        self._instrument = self._instrument or self._stack.enter_context(open_instrument(self._binding))
        return self._instrument.read()

    def close(self) -> None:
        self._instrument = None
        self._stack.close()


class ProfiledMeter:
    def __init__(self, device: Device, function: str, *, is_source: bool) -> None:
        """`function` is taken where the methodology names none."""
        self.device, self.port, self._function, self._is_source = device, device.port, function, is_source

    def request(self, prompt: Prompt) -> Request:
        """Raises PoverkaError if the profile cannot measure what is asked."""
        device, setting, unit = self.device, prompt.meter, parse_unit(prompt.unit)
        frequency = next((each.frequency for each in (setting, *prompt.applied) if each and each.frequency), None)
        own = device.measures.get(self._function)
        name = (setting and setting.function) or (own.name if own and own.unit.dimension == unit.dimension else "")
        function = device.function(device.measures, name, unit, alternating=bool(frequency))
        span = Level(setting.range, parse_unit(setting.unit)) if setting and setting.range is not None else None
        return device.measurement(function, frequency, span)

    def prepare(self, prompt: Prompt) -> None:
        self.device.prepare(self.request(prompt))

    def read(self, prompt: Prompt) -> Reading:
        return self.device.measure(self.request(prompt))

    def close(self) -> None:
        if not self._is_source:
            self.device.close()
