"""A calibrator or a controller: what it may give, giving it, and its safe state."""

import contextlib
import re
import time
from collections.abc import Iterator
from decimal import Decimal

from poverka.errors import PoverkaError
from poverka.instruments import refusals
from poverka.instruments.device import Device, Request
from poverka.instruments.levels import Level
from poverka.instruments.profiles.model import Output
from poverka.instruments.profiles.replies import number_in
from poverka.instruments.reading import InstrumentError
from poverka.text import Text
from poverka.units import parse_unit

_HAZARDOUS_VOLTS = 33
_POLL = 0.25
_ATTEMPTS = 3
_READ_BACK = Decimal("1e-6")
"""The part of a level by which the source's own figure for it may differ, through rounding."""
_NEAR = Decimal("0.01")
"""The part of the run's greatest level within which a settled output must be. It tells one point from another."""
_OFF = Text("the source's output is off", "выход источника выключен")
_UNSETTLED = Text("the source's output is not settled", "значение на выходе источника не установилось")
_OTHER_LEVEL = Text("the source is not set to what was asked", "источник установлен не на заданное значение")


class Source:
    def __init__(self, device: Device) -> None:
        if device.profile.output is None:
            cause = Text(
                "{name} only measures, and cannot be a source", "{name} только измеряет и не служит источником"
            )
            raise PoverkaError(cause.format(name=device.profile.name))
        for ceiling in device.settings.ceiling:
            if not any(ceiling.is_like(function.unit) for function in device.sources.values()):
                cause = Text("{name} gives nothing like the ceiling {level}", "{name} не задаёт величин вида {level}")
                raise PoverkaError(cause.format(name=device.profile.name, level=ceiling.words))
        self.device = device
        self.output: Output = device.profile.output
        self.giving: Request | None = None
        """What it was last found to give."""
        self.is_safe = False
        """The safe state was confirmed, and no command has left it since."""
        self._greatest: dict[str, Decimal] = {}

    def request(self, level: Level, name: str, frequency: Decimal | None, span: Level | None) -> Request:
        """Raises PoverkaError for what the source cannot give, or the lab does not allow."""
        device = self.device
        function = device.function(device.sources, name, level.unit, alternating=bool(frequency))
        assert function.range
        hertz = Level(frequency or Decimal(0), parse_unit("Hz"))
        if frequency and not function.frequency:
            cause = Text("{name} has no frequency", "у функции {name} нет частоты")
            raise PoverkaError(cause.format(name=function.name))
        for asked, ends in ((level, function.range), (hertz, function.frequency)):
            if ends and not ends[0].si <= asked.si <= ends[1].si:
                cause = Text(
                    "{asked} is outside the range of {name}, {low} to {high}",
                    "{asked} — вне диапазона {name}: от {low} до {high}",
                )
                raise PoverkaError(
                    cause.format(asked=asked.words, name=device.profile.name, low=ends[0].words, high=ends[1].words)
                )
        for ceiling in device.settings.ceiling:
            if ceiling.is_like(level.unit) and abs(level.si) > abs(ceiling.si):
                cause = Text("{asked} is above the lab's ceiling, {most}", "{asked} — выше предела лаборатории, {most}")
                raise PoverkaError(cause.format(asked=level.words, most=ceiling.words))
        span = device.measurement(function, frequency, span if function.takes("range") else None).range
        size = abs(level.in_unit(function.unit))
        self._greatest[function.name] = max(size, self._greatest.get(function.name, size))
        return Request(function, level, frequency, span)

    def set(self, request: Request) -> None:
        device = self.device
        with device.working():
            self.giving, self.is_safe = None, False
            device.talk.tell(request.function.set, request.values)
            device.require_no_error()
            # A level that was damaged on its way is found before it is switched on.
            self._require_level(request)

    def switch_on(self, request: Request) -> None:
        """And wait until it has settled."""
        device, output = self.device, self.output
        with device.working():
            device.talk.tell(output.on)
            for last in _polls(output.settling):
                if self._is_settled(request, max(output.settling, device.settings.timeout) if not last else None):
                    break
                heard = device.talk.heard
                device.require_no_error()
                if last:
                    waited = Text(" after {seconds} s", " за {seconds} с")
                    cause = _UNSETTLED + waited.format(seconds=refusals.in_words(output.settling))
                    raise InstrumentError(cause + refusals.quoted(heard))
            for _ in _polls(output.delay):
                pass
        self.giving = request

    def verify(self) -> None:
        """Raises InstrumentError unless it is on, at its level, settled and free of errors."""
        device, request, is_on = self.device, self.giving, self.output.is_on
        assert request
        with device.working():
            cause = None
            if not self._is_settled(request, None):
                cause = _UNSETTLED
            elif is_on and not device.test(is_on):
                cause = _OFF
            heard = device.talk.heard
            # The instrument's own word says more than its state.
            device.require_no_error()
            if cause:
                raise InstrumentError(cause + refusals.quoted(heard))
            self._require_level(request)

    def _is_settled(self, request: Request, seconds: float | None) -> bool:
        if self.output.settled is None:
            return True
        match = self.device.test(self.output.settled, seconds=seconds)
        function = request.function
        band = _NEAR * (self._greatest[function.name] or _top(request)) / function.scale
        return bool(match and _agrees(match, "actual", request.values["level"], band))

    def _require_level(self, request: Request) -> None:
        if check := request.function.check:
            match, values = self.device.expect(check, _OTHER_LEVEL), request.values
            if not all(_agrees(match, name, values[name], None) for name in ("level", "frequency")):
                raise InstrumentError(_OTHER_LEVEL + refusals.quoted(self.device.talk.heard))

    def switch_off(self) -> None:
        """Only the commands, so that no source waits for another's confirmation."""
        with contextlib.suppress(InstrumentError):
            self.device.talk.tell(self.output.safe)

    def make_safe(self) -> None:
        """Raises InstrumentError if the safe state cannot be confirmed. The commands go first, whatever the state."""
        self.giving, self.is_safe = None, False
        for attempt in range(1, _ATTEMPTS + 1):
            try:
                self._confirm_safe()
            except InstrumentError as error:
                if attempt == _ATTEMPTS:
                    raise InstrumentError(f"{self.device.port}: " + error.message) from error.__cause__
                self.device.talk.in_step = False
                if attempt == _ATTEMPTS - 1:
                    self.device.talk.hang_up()
            else:
                self.is_safe = True
                return

    def _confirm_safe(self) -> None:
        device, output = self.device, self.output
        device.talk.tell(output.safe)
        if not device.talk.in_step:
            device.talk.catch_up(device.profile.identity)
        if not any(device.test(output.is_safe) for _ in _polls(output.safe_within)):
            cause = Text("the source does not report its safe state", "источник не сообщает о безопасном состоянии")
            raise InstrumentError(cause + refusals.quoted(device.talk.heard))


def is_hazardous(request: Request) -> bool:
    """A profile can name other levels, but cannot raise that of voltage."""
    level, named = request.level, request.function.hazardous
    assert level
    is_high_voltage = level.is_like(parse_unit("V")) and abs(level.si) >= _HAZARDOUS_VOLTS
    return is_high_voltage or bool(named and abs(level.si) >= abs(named.si))


def _top(request: Request) -> Decimal:
    """For a run whose only level is zero."""
    function = request.function
    return max(abs(end.in_unit(function.unit)) for end in function.range or ()) * _NEAR


def _agrees(match: re.Match[str], group: str, wanted: Decimal | str, band: Decimal | None) -> bool:
    """With no band, to the digits that the reply has, and never worse than one point could be taken for another."""
    if group not in match.re.groupindex:
        return True
    number, wanted = number_in(match, group), Decimal(wanted)
    if number is None:
        return False
    if band is None:
        last_digit = Decimal(1).scaleb(int(number.as_tuple().exponent))
        band = max(abs(wanted) * _READ_BACK, min(last_digit / 2, abs(wanted) * _NEAR))
    return abs(number - wanted) <= band


def _polls(seconds: float) -> Iterator[bool]:
    """At once, then at short intervals, which let a signal through on Windows too. True for the last."""
    until = time.monotonic() + seconds
    while (left := until - time.monotonic()) > 0:
        yield False
        time.sleep(min(_POLL, left))
    yield True
