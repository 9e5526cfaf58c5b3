"""The links that a profile's commands go over: a serial port or TCP, VISA, and Modbus."""

import contextlib
import importlib
import math
import time
from collections.abc import Callable
from typing import Protocol

from poverka.errors import PoverkaError
from poverka.instruments.framing import Framer
from poverka.instruments.link import Link
from poverka.instruments.port import LostConnection, Port, cannot_open, check_name
from poverka.instruments.profiles.model import Wire
from poverka.instruments.settings import Settings
from poverka.text import Text


class Channel(Protocol):
    """Any of its methods but `close` may raise LostConnection."""

    @property
    def unfinished(self) -> str: ...
    def send(self, command: bytes) -> None: ...
    def next_line(self, until: float) -> str | None: ...
    def arrived(self) -> list[str]: ...
    def close(self) -> None: ...


def opener(port: str, wire: Wire, settings: Settings) -> Callable[[], Channel]:
    """Checks the port's name now, and that its link is installed."""
    is_visa = "::" in port and "://" not in port
    if is_visa and not wire.modbus:
        _require_extra("pyvisa", "visa")
        return lambda: _Visa(port, settings)
    check_name(port)
    if wire.modbus:
        from poverka.instruments.modbus import Modbus

        _require_extra("pymodbus", "modbus")
        return lambda: Modbus(port, wire, settings)
    return lambda: Link(Port(port, settings, settings.timeout), settings)


def _require_extra(package: str, extra: str) -> None:
    try:
        importlib.import_module(package)
    except ImportError:
        cause = Text(f"this link needs {package}; install it: ", f"для этой связи нужен {package}; установите его: ")
        raise PoverkaError(cause + f'pip install "poverka[{extra}]"') from None


class _Visa:
    """It reads only when a reply is due, since on GPIB a read that nothing was asked for is an error."""

    unfinished = ""

    def __init__(self, resource: str, settings: Settings) -> None:
        import pyvisa

        self._terminator, self._timeout = settings.terminator, settings.timeout
        self._framer, self._lines = Framer(settings.terminator), list[str]()
        self._failures = (pyvisa.Error, OSError, ValueError)
        try:
            opened = pyvisa.ResourceManager().open_resource(resource, open_timeout=math.ceil(settings.timeout * 1000))
            if not isinstance(opened, pyvisa.resources.MessageBasedResource):
                raise ValueError(resource)
            opened.read_termination = settings.terminator[-1:].decode("latin-1")
            if isinstance(opened, pyvisa.resources.SerialInstrument):
                constants, (bits, parity, stop) = pyvisa.constants, tuple(settings.framing)
                opened.baud_rate, opened.data_bits = settings.baud, int(bits)
                opened.parity = constants.Parity("NOEMS".index(parity))
                opened.stop_bits = constants.StopBits(10 * int(stop))
                flow = {"none": 0, "xonxoff": 1, "rtscts": 2, "dsrdtr": 4}[settings.handshake]
                opened.flow_control = constants.ControlFlow(flow)
        except Exception as error:
            # pyvisa-py raises a bare Exception for a connection that fails.
            raise cannot_open(error) from error
        self._resource = opened

    def send(self, command: bytes) -> None:
        try:
            self._resource.timeout = self._timeout * 1000
            self._resource.write_raw(command + self._terminator)
        except self._failures as error:
            raise LostConnection from error

    def next_line(self, until: float) -> str | None:
        from pyvisa.constants import StatusCode

        while not self._lines and (left := until - time.monotonic()) > 0:
            try:
                self._resource.timeout = math.ceil(left * 1000)
                # On GPIB a message may end with no terminator.
                self._lines += self._framer.feed(self._resource.read_raw() + b"\n")
            except self._failures as error:
                if getattr(error, "error_code", None) != StatusCode.error_timeout:
                    raise LostConnection from error
                break
        return self._lines.pop(0) if self._lines else None

    def arrived(self) -> list[str]:
        lines, self._lines = self._lines, []
        return lines

    def close(self) -> None:
        with contextlib.suppress(*self._failures):
            self._resource.close()
