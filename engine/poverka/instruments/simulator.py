"""A balance that exists only on the loopback interface, for trying a live run without hardware."""

import contextlib
import math
import re
import select
import socket
import threading
import time
from collections import deque
from collections.abc import Iterable, Iterator
from decimal import Decimal

from poverka.errors import PoverkaError
from poverka.instruments.framing import Framer
from poverka.instruments.simulated_protocols import SPEECH, Speech
from poverka.text import Text

LOADS = ("100.0000",)
SETTLING = 1.0
_LOAD = re.compile(r"-?(?=.{1,9}$)[0-9]+(?:[.,][0-9]+)?")
_TICK = 0.01
_STREAM_PERIOD = 0.1
_STREAM_HOLD = 3.0
"""Seconds for which a streaming balance shows each settled load, as it cannot tell when it is read."""


@contextlib.contextmanager
def simulated_balance(
    protocol: str = "mt-sics",
    loads: Iterable[Decimal | str] = LOADS,
    *,
    settling: float = SETTLING,
    streaming: bool = False,
    port: int = 0,
) -> Iterator[str]:
    """Serve a balance on 127.0.0.1 and give its `socket://` URL.

    A load is a number of grams, "overload" or "underload". Each is replaced by the next once it has been
    read, and the last one stays. With port 0 the system picks a free port.
    """
    if protocol not in SPEECH:
        listed = ", ".join(SPEECH)
        raise PoverkaError(
            Text(
                f"the protocol '{protocol}' cannot be simulated; these can: {listed}",
                f"протокол «{protocol}» не имитируется; доступны {listed}",
            )
        )
    if not 0 <= settling < math.inf:
        raise PoverkaError(
            Text(
                "the settling time must be zero or a positive number of seconds",
                "время стабилизации должно быть неотрицательным числом секунд",
            )
        )
    checked = [_load(load) for load in loads]
    if not checked:
        raise PoverkaError(Text("at least one load is needed", "нужна хотя бы одна нагрузка"))
    balance = _Balance(SPEECH[protocol], checked, settling, streaming)
    stop = threading.Event()
    with listen(port) as server:
        thread = threading.Thread(target=_serve, args=(server, balance, stop), daemon=True)
        thread.start()
        try:
            yield f"socket://127.0.0.1:{server.getsockname()[1]}"
        finally:
            stop.set()
            thread.join()


def _load(load: Decimal | str) -> Decimal | str:
    written = f"{load:f}" if isinstance(load, Decimal) else str(load)
    if written in ("overload", "underload"):
        return written
    if not _LOAD.fullmatch(written):
        raise PoverkaError(
            Text(
                f"the load '{written}' is not a number of grams of up to 9 characters, 'overload' or 'underload'",
                f"нагрузка «{written}»: нужно число граммов не длиннее 9 знаков, «overload» или «underload»",
            )
        )
    return Decimal(written.replace(",", "."))


def listen(port: int) -> socket.socket:
    refusal = Text(
        f"cannot listen on TCP port {port}; choose a free one from 1024 to 65535",
        f"не удалось занять TCP-порт {port}; выберите свободный от 1024 до 65535",
    )
    if not 0 <= port < 65536:
        raise PoverkaError(refusal)
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError:
        raise PoverkaError(refusal) from None


class _Balance:
    """The pan and the commands. A load starts to settle when it is first looked at."""

    def __init__(self, speech: Speech, loads: list[Decimal | str], settling: float, streaming: bool) -> None:
        self._speech = speech
        self._loads = deque(loads)
        self._settling = settling
        self._always_streams = streaming
        self._asked_to_stream = False
        self._settles_at: float | None = None
        self._next_in_stream = 0.0
        self._waiting = ""

    def disconnect(self) -> None:
        self._waiting, self._asked_to_stream = "", False

    def answer(self, command: str, now: float) -> Iterator[str]:
        speech = self._speech
        if command in speech.replies:
            yield speech.replies[command]
        if command in speech.cancel:
            self.disconnect()
        if command in speech.when_stable:
            self._waiting = command
        elif command in speech.at_once:
            yield self._weigh(command, now)
        elif command in speech.start_stream:
            self._asked_to_stream = True
        elif speech.unknown_command and command not in (*speech.replies, *speech.cancel):
            yield speech.unknown_command

    def due(self, now: float) -> Iterator[str]:
        if self._waiting and self._settled_for(now) >= 0:
            command, self._waiting = self._waiting, ""
            yield self._weigh(command, now)
        if (self._always_streams or self._asked_to_stream) and now >= self._next_in_stream:
            self._next_in_stream = now + _STREAM_PERIOD
            if self._settled_for(now) >= _STREAM_HOLD:
                self._next_load()
            yield self._line("", now)

    def _weigh(self, command: str, now: float) -> str:
        line = self._line(command, now)
        if self._settled_for(now) >= 0 and not self._always_streams:
            self._next_load()
        return line

    def _line(self, command: str, now: float) -> str:
        load = self._loads[0]
        if isinstance(load, str):
            return self._speech.out_of_range[load]
        left = -self._settled_for(now)
        if left <= 0:
            return self._speech.weight(load, True, command)
        shown = (load * Decimal(1 - min(1, left / self._settling) / 100)).quantize(load)
        return self._speech.weight(shown, False, command)

    def _settled_for(self, now: float) -> float:
        if self._settles_at is None:
            self._settles_at = now + self._settling
        return now - self._settles_at

    def _next_load(self) -> None:
        if len(self._loads) > 1:
            self._loads.popleft()
            self._settles_at = None


def _serve(server: socket.socket, balance: _Balance, stop: threading.Event) -> None:
    """One client at a time, as on a real balance."""
    while not stop.is_set():
        if select.select([server], [], [], _TICK)[0]:
            with contextlib.suppress(OSError), server.accept()[0] as client:
                _talk(client, balance, stop)
            balance.disconnect()


def _talk(client: socket.socket, balance: _Balance, stop: threading.Event) -> None:
    client.setblocking(False)
    client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    framer = Framer(b"\r\n")
    while not stop.is_set():
        lines: list[str] = []
        if select.select([client], [], [], _TICK)[0]:
            if not (received := client.recv(4096)):
                return
            for command in framer.feed(received):
                lines += balance.answer(command, time.monotonic())
        lines += balance.due(time.monotonic())
        # Output that nobody reads is lost, as it is on a wire.
        with contextlib.suppress(BlockingIOError):
            client.sendall("".join(f"{line}\r\n" for line in lines).encode("ascii"))
