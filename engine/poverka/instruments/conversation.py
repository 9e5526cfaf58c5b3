"""Commands and replies over one channel, each written down.

No reply says which command it answers. So once a reply has failed to come, or the wait for it was cut short, the
conversation is out of step, and no reply counts until `catch_up` has put that right.
"""

import contextlib
import time
from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal

from poverka.instruments import refusals
from poverka.instruments.channels import Channel, opener
from poverka.instruments.port import LostConnection
from poverka.instruments.profiles.model import Query, Wire
from poverka.instruments.profiles.replies import filled, fitting, sealed, unsealed
from poverka.instruments.reading import InstrumentError
from poverka.instruments.settings import Settings, as_command
from poverka.text import Text

Values = Mapping[str, Decimal | str]
_QUIET = 0.3
"""Seconds of silence after which an instrument that cannot say who it is has no old reply left to send."""


class Conversation:
    def __init__(self, port: str, wire: Wire, settings: Settings) -> None:
        self._wire, self._settings = wire, settings
        self._open = opener(port, wire, settings)
        self._channel: Channel | None = None
        self._echoes: list[str] = []
        self.in_step = True
        self.heard = ""
        """The last reply, as it came."""
        self.witness: Callable[[str, str], None] = lambda sent, received: None
        """Is given each command with its reply."""

    def tell(self, commands: tuple[str, ...], values: Values | None = None) -> None:
        for command in commands:
            with self._connected() as channel:
                self.witness(self._send(channel, command, values), "")

    def ask(self, command: str, values: Values | None = None, seconds: float | None = None) -> str:
        """The reply, without its prompt and checksum."""
        seconds = seconds or self._settings.timeout
        with self._connected() as channel:
            for line in channel.arrived():
                self.witness("", line)
            begun = bool(self._bare(channel.unfinished))
            was_in_step, self.in_step, self.heard = self.in_step, False, ""
            sent = self._send(channel, command, values)
            try:
                replies = self._lines(channel, time.monotonic() + seconds)
                if begun and (old := next(replies, "")):
                    self.witness("", old)
                self.heard = next(replies, "")
            finally:
                self.witness(sent, self.heard)
        if not self.heard:
            raise InstrumentError(refusals.unanswered(sent, seconds))
        reply = unsealed(self.heard, self._wire.checksum)
        if reply is None:
            cause = Text("the reply's checksum is wrong", "неверная контрольная сумма ответа")
            raise InstrumentError(cause + refusals.quoted(self.heard))
        self.in_step = was_in_step
        return reply

    def catch_up(self, identity: Query | None) -> None:
        """Pass over all up to the reply to the question of identity, which is like no other; or up to a silence."""
        with self._connected() as channel:
            until = time.monotonic() + self._settings.timeout
            if identity is None:
                while (line := channel.next_line(min(until, time.monotonic() + _QUIET))) is not None:
                    self.witness("", line)
                self.in_step = True
                return
            sent = self._send(channel, identity.command, None)
            for line in self._lines(channel, until):
                if fitting(identity.reply, unsealed(line, self._wire.checksum) or "", self._settings.address):
                    self.witness(sent, line)
                    self.in_step = True
                    return
                self.witness("", line)
            self.witness(sent, "")
        raise InstrumentError(refusals.unanswered(sent, self._settings.timeout))

    def hang_up(self) -> None:
        """The next command opens the port again."""
        channel, self._channel = self._channel, None
        if channel:
            channel.close()

    @contextlib.contextmanager
    def _connected(self) -> Iterator[Channel]:
        self._channel = self._channel or self._open()
        try:
            yield self._channel
        except LostConnection as error:
            self.in_step = False
            self.hang_up()
            raise InstrumentError(refusals.LOST_CONNECTION) from error.__cause__

    def _send(self, channel: Channel, command: str, values: Values | None) -> str:
        written = filled(command, {**(values or {}), "address": self._settings.address})
        frame = sealed(as_command(written), self._wire.checksum)
        sent = frame.decode("latin-1")
        self._echoes = [*self._echoes[-31:], sent.strip()]
        try:
            channel.send(frame)
        except InstrumentError:
            self.witness(sent, "")
            raise
        return sent

    def _lines(self, channel: Channel, until: float) -> Iterator[str]:
        ignore, address = self._wire.ignore, self._settings.address
        while (raw := channel.next_line(until)) is not None:
            line = self._bare(raw)
            if line and line not in self._echoes and not (ignore and fitting(ignore, line, address)):
                yield line
            elif line:
                self.witness("", line)

    def _bare(self, line: str) -> str:
        line, prompt = line.strip(), self._wire.prompt.strip()
        while prompt and line.startswith(prompt):
            line = line.removeprefix(prompt).lstrip()
        return line
