"""A serial port or a TCP connection, through pyserial, with failures told in the product's words."""

import contextlib
import errno
import queue
import re
import select
import socket
import sys
import threading
import time
from pathlib import Path
from typing import TYPE_CHECKING

from poverka.errors import PoverkaError
from poverka.instruments.reading import InstrumentError
from poverka.instruments.settings import Settings
from poverka.text import Text

if TYPE_CHECKING:
    from serial import Serial

if sys.platform == "win32":
    _FAILURES: tuple[type[Exception], ...] = (OSError, ValueError)
else:
    import termios

    _FAILURES = (OSError, ValueError, termios.error)

_SOCKET = re.compile(r"socket://(?:[\w.-]+|\[[0-9A-Fa-f:.]+\]):(?P<number>[0-9]{1,5})/?")
_LONGEST_WRITE = 1.0
_LAST_COMMAND = 0.1


def check_name(name: str) -> None:
    """pyserial knows other URLs too, some of which write files or search devices; they are refused."""
    match = _SOCKET.fullmatch(name)
    is_device = bool(name) and "://" not in name and name.isprintable()
    if not is_device and not (match and 0 < int(match["number"]) < 65536):
        raise PoverkaError(
            Text(
                f"'{name}' is not a port; write COM3, /dev/ttyUSB0 or socket://HOST:PORT",
                f"«{name}» — не порт; укажите COM3, /dev/ttyUSB0 или socket://УЗЕЛ:ПОРТ",
            )
        )


class Port:
    def __init__(self, name: str, settings: Settings, timeout: float) -> None:
        # pyserial has a fixed wait for a TCP connection, so it connects in a thread that can be left.
        outcomes: queue.SimpleQueue[Serial | Exception] = queue.SimpleQueue()

        def connect() -> None:
            try:
                outcomes.put(_opened(name, settings, min(timeout, _LONGEST_WRITE)))
            except Exception as error:
                outcomes.put(error)

        threading.Thread(target=connect, daemon=True).start()
        try:
            outcome = outcomes.get(timeout=min(timeout, threading.TIMEOUT_MAX))
        except queue.Empty:
            outcome = TimeoutError()
        if isinstance(outcome, Exception):
            raise cannot_open(outcome) from outcome
        self._serial = outcome

    def wait(self, seconds: float) -> None:
        """Until something arrives. Windows cannot wait on a serial port, so there it is a short sleep."""
        try:
            select.select([self._serial.fileno()], [], [], seconds)
        except _FAILURES:
            time.sleep(seconds)

    def receive(self) -> bytes:
        """What has arrived, without waiting."""
        try:
            return self._serial.read(4096)
        except _FAILURES as error:
            raise LostConnection from error

    def send(self, command: bytes) -> None:
        try:
            self._serial.write(command)
        except _FAILURES as error:
            raise LostConnection from error

    def close(self) -> None:
        # The system would hold `close` for as long as flow control holds a command back.
        with contextlib.suppress(*_FAILURES):
            if getattr(self._serial, "out_waiting", 0):
                time.sleep(_LAST_COMMAND)
                self._serial.reset_output_buffer()
        with contextlib.suppress(*_FAILURES):
            self._serial.close()


class LostConnection(Exception):
    """The port was open, and no longer works."""


def _opened(name: str, settings: Settings, write_timeout: float) -> "Serial":
    import serial

    port = serial.serial_for_url(
        name,
        baudrate=settings.baud,
        bytesize=int(settings.framing[0]),
        parity=settings.framing[1],
        stopbits=int(settings.framing[2]),
        xonxoff=settings.handshake == "xonxoff",
        rtscts=settings.handshake == "rtscts",
        dsrdtr=settings.handshake == "dsrdtr",
        timeout=0,
        write_timeout=write_timeout,
        exclusive=True,
        do_not_open=True,
    )
    if settings.rts is not None:
        port.rts = settings.rts
    if settings.dtr is not None:
        port.dtr = settings.dtr
    try:
        port.open()
    except _FAILURES:
        if not Path(name).resolve().is_relative_to("/dev/pts"):
            raise
        # A virtual port, such as socat makes, has no framing of its own, and Linux may refuse to set one.
        port.bytesize, port.parity = 8, "N"
        port.open()
    if _SOCKET.fullmatch(name):
        # Otherwise a command that follows one with no reply is held back for 40 ms or more.
        with contextlib.suppress(OSError), socket.fromfd(port.fileno(), socket.AF_INET, socket.SOCK_STREAM) as twin:
            twin.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return port


def cannot_open(error: Exception) -> InstrumentError:
    return InstrumentError(Text("cannot open the port: ", "не удалось открыть порт: ") + _reason(error))


def _reason(error: Exception) -> Text:
    origin = error.__context__ if isinstance(error.__context__, OSError) else error
    # On Windows, pyserial passes the system's error on only as a part of its message.
    if isinstance(origin, FileNotFoundError) or "FileNotFoundError" in str(error):
        return Text(
            "there is no such port; check its name and the cable", "такого порта нет; проверьте его имя и кабель"
        )
    if isinstance(origin, PermissionError | BlockingIOError) or (
        getattr(origin, "errno", None) == errno.EBUSY or "PermissionError" in str(error)
    ):
        return Text("access is denied, or another program holds it", "нет доступа, или порт занят другой программой")
    if isinstance(origin, ConnectionRefusedError | TimeoutError):
        return Text(
            "nothing accepts the connection; check the address and that the instrument is on",
            "соединение не устанавливается; проверьте адрес и включён ли прибор",
        )
    reason = getattr(origin, "strerror", None) or error
    return Text(f"the system says: {reason}", f"сообщение системы: {reason}")
