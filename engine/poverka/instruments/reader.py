"""Getting a stable, fresh and complete line out of an instrument.

No protocol numbers its answers, so freshness rests on order. Before each request the reader empties the
buffers and asks for the serial number: whatever follows that reply was sent after the reading was called
for. Where there is no such reply, it counts the requests that are still unanswered and passes over as many
answers.
"""

import contextlib
import math
import time
from collections import deque

from poverka.errors import PoverkaError
from poverka.instruments import refusals
from poverka.instruments.driver import UNKNOWN_COMMAND, Driver, Line, Question, State
from poverka.instruments.link import Link
from poverka.instruments.port import LostConnection, Port
from poverka.instruments.reading import TIMEOUT, InstrumentError, Reading
from poverka.instruments.settings import Settings
from poverka.text import Text
from poverka.units import parse_unit

_REPLY = 0.7
"""Seconds for an instrument to say who it is, while it is not known whether it can."""
_KNOWN_REPLY = 2.0
"""Seconds of silence after which an instrument that told its number is thought to have been replaced."""
_IGNORED = 1.0
"""Seconds of silence after which a driver's other request is tried."""
_AFTER_NOISE = (0.5, 1.0, 2.0)
"""Seconds to wait for an answer after each reply that is not understood, before asking again or giving up."""
_PAUSE = 0.25
"""Seconds of silence between an answer that cannot be taken and the next request."""
_STREAM_GAP = 1.0
"""Seconds of silence after which a stream is thought to have stopped."""
_FORGOTTEN = 120.0
"""Seconds after which an unanswered request is thought to be lost."""


class Reader:
    """An Instrument on a port. It connects when it is read, and again after a failure."""

    def __init__(self, port: str, driver: Driver, settings: Settings) -> None:
        self._port = port
        self._driver = driver
        self._settings = settings
        self._link: Link | None = None
        self._requests = deque(filter(None, (driver.request, driver.other_request)))
        """The one that was last tried comes first."""
        self._unanswered: deque[float] = deque()
        self._serial_number = ""
        self._model = ""
        self._last: tuple[State, str] | None = None

    def read(self, timeout: float = TIMEOUT) -> Reading:
        if not 0 < timeout < math.inf:
            raise PoverkaError(
                Text(
                    "the timeout must be a positive number of seconds",
                    "время ожидания должно быть положительным числом секунд",
                )
            )
        try:
            return self._read(timeout)
        except LostConnection as error:
            self.close()
            raise InstrumentError(f"{self._port}: " + refusals.LOST_CONNECTION) from error.__cause__
        except InstrumentError as error:
            raise InstrumentError(f"{self._port}: " + error.message) from error.__cause__

    def close(self) -> None:
        link, self._link = self._link, None
        if link:
            link.close()

    def _read(self, timeout: float) -> Reading:
        deadline = time.monotonic() + timeout
        just_joined = self._link is None
        if self._link is None:
            self._link = Link(Port(self._port, self._settings, timeout), self._settings)
        link = self._link
        self._last = None
        for raw in link.old_lines(deadline):
            self._hear(raw)
        identity = ""
        if self._driver.serial_number:
            identity = self._identify(link, self._driver.serial_number, deadline, min(_REPLY, timeout / 6))
        # A line that was begun before now is old, and the first line of a stream may lack its beginning.
        first_in_stream = just_joined and not self._driver.request and not self._last
        doubtful = not identity and (bool(link.unfinished) or first_in_stream)
        try:
            found = self._stable_line(link, deadline, doubtful)
        finally:
            if self._unanswered and self._driver.cancel:
                with contextlib.suppress(LostConnection):
                    link.send(self._driver.cancel)
        if found:
            return self._reading(*found, identity or self._settings.identity)
        if self._last is None and link.unfinished:
            self._last = (State.UNKNOWN, link.unfinished)
        elif self._last is None and identity:
            self._last = (State.UNSTABLE, "")
        if link.last_heard < deadline - timeout:
            # A pulled network cable shows only as silence, and the old connection may never recover.
            self.close()
        raise InstrumentError(refusals.timed_out(timeout, self._last))

    def _hear(self, raw: str) -> Line:
        line = self._driver.parse(raw)
        if line.state.is_answer and self._unanswered:
            self._unanswered.popleft()
        if line.state.is_answer or self._last is None or not self._last[0].is_answer:
            self._last = (line.state, raw)
        return line

    def _identify(self, link: Link, question: Question, deadline: float, patience: float) -> str:
        """Asked before every reading, since a cable can be moved to another instrument unnoticed."""

        def ask(question: Question, seconds: float) -> str | None:
            return self._ask(link, question, min(deadline, time.monotonic() + seconds))

        asked = time.monotonic()
        serial_number = ask(question, min(_KNOWN_REPLY, (deadline - asked) / 2) if self._serial_number else patience)
        if serial_number is None and self._serial_number and self._last and link.last_heard > asked:
            # Lines are still coming, and only the reply shows that they are not a backlog.
            serial_number = ask(question, math.inf)
        if serial_number == "":
            # The first command is refused if noise got into the instrument's buffer before it.
            serial_number = ask(question, patience)
        if not serial_number:
            self._serial_number = ""
            return ""
        self._unanswered.clear()
        if serial_number != self._serial_number:
            model = ask(self._driver.model, patience) if self._driver.model else None
            self._serial_number, self._model = serial_number, model or ""
        return f"{self._model}, {serial_number}" if self._model else serial_number

    def _ask(self, link: Link, question: Question, until: float) -> str | None:
        """The answer; an empty string for a refusal; None for silence."""
        cut = bool(link.unfinished)
        link.send(question.command)
        if cut and (raw := link.next_line(until)) is not None:
            self._hear(raw)
            if question.reply.search(raw):
                # The reply has run into the remains of an old line.
                link.send(question.command)
        while (raw := link.next_line(until)) is not None:
            match = question.reply.fullmatch(raw.strip())
            if match and not match["answer"]:
                return ""
            if match and match["answer"].isprintable() and not self._driver.parse(raw).state.is_answer:
                return " ".join(match["answer"].split())
            self._hear(raw)
        return None

    def _stable_line(self, link: Link, deadline: float, doubtful: bool) -> tuple[Line, str] | None:
        """Ask until a stable value comes. If `doubtful`, the next line began too early to count."""
        while self._unanswered and time.monotonic() - self._unanswered[0] > _FORGOTTEN:
            self._unanswered.popleft()
        late_answers = len(self._unanswered)
        toggles = self._driver.request_toggles_stream
        streaming = toggles and self._last is not None and self._last[0].is_answer
        pause = _STREAM_GAP if streaming else _PAUSE
        ask_at = link.last_heard + pause if streaming else 0.0
        waiting, requests = False, self._requests
        switch_at, refused, noise = math.inf, set[bytes](), list[str]()
        while (now := time.monotonic()) < deadline:
            if now >= switch_at:
                requests.rotate()
                ask_at, waiting = now, False
            if requests and now >= ask_at:
                if len(noise) == len(_AFTER_NOISE):
                    raise InstrumentError(refusals.not_understood(noise[-1]))
                if not waiting:
                    self._unanswered.append(now)
                link.send(requests[0])
                switch_at = now + _IGNORED if len(requests) > 1 and not ask_at else math.inf
                # Silence may mean that this very request has stopped a stream; another one restarts it.
                ask_at, waiting = now + _STREAM_GAP if toggles else math.inf, True
            raw = link.next_line(min(ask_at, switch_at, deadline) if requests else deadline)
            if raw is None:
                continue
            line = self._hear(raw)
            cut, doubtful = doubtful, False
            if line.state.is_answer or (cut and line.state is State.UNKNOWN):
                ask_at, switch_at, waiting, noise = time.monotonic() + pause, math.inf, False, []
            elif line.state is State.UNKNOWN and waiting:
                ask_at, switch_at, waiting = time.monotonic() + _AFTER_NOISE[len(noise)], math.inf, False
                noise.append(raw)
            if cut or not line.state.is_answer:
                continue
            if late_answers:
                late_answers -= 1
            elif line.state is State.STABLE:
                return line, raw
            elif line.fault == UNKNOWN_COMMAND and requests and len(refused | {requests[0]}) < len(requests):
                refused.add(requests[0])
                requests.rotate()
            elif line.state not in (State.UNSTABLE, State.BUSY):
                raise InstrumentError(refusals.reported(line, raw))
        return None

    def _reading(self, line: Line, raw: str, identity: str) -> Reading:
        assert line.value is not None
        unit, expected = self._driver.unit(line.unit), self._settings.unit
        if unit is None or (expected and parse_unit(unit) != parse_unit(expected)):
            raise InstrumentError(refusals.unexpected_unit(line.unit, expected, raw))
        return Reading(line.value, unit, raw, identity)
