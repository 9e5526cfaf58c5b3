"""Commands out and whole lines in, with a way to leave behind all that was sent earlier."""

import time
from collections import deque
from collections.abc import Iterator

from poverka.instruments.framing import Framer, decoded
from poverka.instruments.port import Port
from poverka.instruments.settings import Settings

_POLL = 0.005
_QUIET = 0.1
"""Seconds of silence after which no adapter is thought to hold any more old bytes."""
_STREAM = 0.5
"""Seconds after which bytes that still keep coming are a live stream, not a backlog."""


class Link:
    def __init__(self, port: Port, settings: Settings) -> None:
        self._port = port
        self._terminator = settings.terminator
        self._quiet = max(_QUIET, 50 / settings.baud)
        self._framer = Framer(settings.terminator)
        self._lines: deque[str] = deque()
        self.last_heard = 0.0

    @property
    def unfinished(self) -> str:
        """The beginning of a line whose end has not come."""
        return decoded(self._framer.unfinished)

    def send(self, command: bytes) -> None:
        self._port.send(command + self._terminator)

    def next_line(self, until: float) -> str | None:
        """The next whole line, or None if there is none by the monotonic time `until`."""
        while not self._lines and time.monotonic() < until:
            self._receive()
        return self._lines.popleft() if self._lines else None

    def old_lines(self, deadline: float) -> Iterator[str]:
        """Take out all that is on its way: up to a silence or, in a stream, until the buffers run dry."""
        start = time.monotonic()
        while (now := time.monotonic()) < deadline:
            dry = not self._receive()
            while self._lines:
                yield self._lines.popleft()
            if dry and (now - max(start, self.last_heard) >= self._quiet or now - start >= _STREAM):
                return

    def arrived(self) -> list[str]:
        """Take out the lines that are here already, without waiting."""
        self._feed()
        lines, self._lines = [*self._lines], deque()
        return lines

    def close(self) -> None:
        self._port.close()

    def _receive(self) -> bool:
        if not (received := self._feed()):
            self._port.wait(_POLL)
        return received

    def _feed(self) -> bool:
        if received := self._port.receive():
            self.last_heard = time.monotonic()
            self._lines.extend(self._framer.feed(received))
        return bool(received)
