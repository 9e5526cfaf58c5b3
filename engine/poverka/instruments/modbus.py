"""Modbus through pymodbus. A profile writes its requests in words, and gets each reply as a number in text."""

import logging
import re
import struct
from decimal import Decimal, InvalidOperation
from urllib.parse import urlsplit

from poverka.errors import PoverkaError
from poverka.instruments.port import LostConnection
from poverka.instruments.profiles.model import Wire
from poverka.instruments.profiles.replies import shortest
from poverka.instruments.reading import InstrumentError
from poverka.instruments.settings import Settings
from poverka.text import Text

_TYPES = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}
_COMMAND = re.compile(
    r"(?P<verb>read|write) (?P<table>holding|input|coil|discrete) (?P<at>0x[0-9A-Fa-f]{1,4}|0|[1-9][0-9]{0,4})"
    rf"(?: (?P<type>{'|'.join(_TYPES)}))?(?: (?P<value>[-+]?[0-9][0-9.E+-]*))?"
)
_EXAMPLES = {
    "read": "read holding 0x10 float32; read input 3 int16; read coil 0; read discrete 0",
    "write": "write holding 0x10 float32 {level}; write coil 0 1",
}


def check_command(command: str, verb: str) -> re.Match[str]:
    match = _COMMAND.fullmatch(command)
    if (
        match is None
        or match["verb"] != verb
        or int(match["at"], 0) > 0xFFFF
        or bool(match["type"]) != (match["table"] in ("holding", "input"))
        or bool(match["value"]) != (verb == "write")
        or (verb == "write" and match["table"] in ("input", "discrete"))
        or (match["table"] == "coil" and match["value"] not in (None, "0", "1"))
    ):
        cause = Text("a Modbus request is needed here, such as: ", "здесь нужен запрос Modbus, например: ")
        raise PoverkaError(cause + _EXAMPLES[verb])
    return match


class Modbus:
    unfinished = ""

    def __init__(self, port: str, wire: Wire, settings: Settings) -> None:
        from pymodbus import FramerType
        from pymodbus.client import ModbusSerialClient, ModbusTcpClient

        # Its failures are told in the product's words.
        logging.getLogger("pymodbus").setLevel(logging.CRITICAL)
        logging.getLogger("pymodbus.logging").setLevel(logging.CRITICAL)
        self._device, self._swapped = settings.address, wire.word_order == "little"
        self._replies: list[str] = []
        self._client: ModbusSerialClient | ModbusTcpClient
        if "://" in port:
            url, framer = urlsplit(port), FramerType.RTU if wire.modbus == "rtu" else FramerType.SOCKET
            host, number = url.hostname or "", url.port or 0
            self._client = ModbusTcpClient(host, port=number, framer=framer, timeout=settings.timeout, retries=0)
        else:
            bits, parity, stop = int(settings.framing[0]), settings.framing[1], int(settings.framing[2])
            self._client = ModbusSerialClient(
                port, baudrate=settings.baud, bytesize=bits, parity=parity, stopbits=stop,
                timeout=settings.timeout, retries=0,
            )  # fmt: skip
        if not self._client.connect():
            cause = Text(
                "cannot open the port; check its name, and that the instrument is on",
                "не удалось открыть порт; проверьте его имя и включён ли прибор",
            )
            raise InstrumentError(cause)

    def send(self, command: bytes) -> None:
        from pymodbus.exceptions import ModbusException, ModbusIOException

        text = command.decode("latin-1")
        try:
            self._request(check_command(text, "write" if text.startswith("write") else "read"))
        except ModbusIOException:
            raise InstrumentError(Text(f"no answer to '{text}'", f"нет ответа на «{text}»")) from None
        except (ModbusException, OSError) as error:
            raise LostConnection from error
        except (struct.error, OverflowError, ValueError, InvalidOperation):
            cause = Text(f"'{text}': the number does not fit its registers", f"«{text}»: число не подходит регистрам")
            raise InstrumentError(cause) from None

    def _request(self, command: re.Match[str]) -> None:
        client, at, device, table = self._client, int(command["at"], 0), self._device, command["table"]
        form = _TYPES.get(command["type"], ">H")
        count, order = struct.calcsize(form) // 2, -1 if self._swapped else 1
        if command["verb"] == "read":
            read = {
                "holding": client.read_holding_registers,
                "input": client.read_input_registers,
                "coil": client.read_coils,
                "discrete": client.read_discrete_inputs,
            }[table]
            response = read(at, count=count, device_id=device)
        elif table == "coil":
            response = client.write_coil(at, command["value"] == "1", device_id=device)
        else:
            number = Decimal(command["value"])
            if form != ">f" and number != int(number):
                raise ValueError(number)
            words = struct.unpack(f">{count}H", struct.pack(form, float(number) if form == ">f" else int(number)))
            response = client.write_registers(at, list(words[::order]), device_id=device)
        if response.isError():
            cause = Text("the instrument refuses '{text}' with code {code}", "прибор отклонил «{text}» с кодом {code}")
            raise InstrumentError(cause.format(text=command[0], code=response.exception_code))
        if command["verb"] == "read" and command["type"]:
            value = shortest(struct.unpack(form, struct.pack(f">{count}H", *response.registers[::order]))[0])
            self._replies.append("NaN" if value is None else f"{value:f}")
        elif command["verb"] == "read":
            self._replies += [str(int(bit)) for bit in response.bits[:1]]

    def next_line(self, until: float) -> str | None:
        return self._replies.pop(0) if self._replies else None

    def arrived(self) -> list[str]:
        replies, self._replies = self._replies, []
        return replies

    def close(self) -> None:
        self._client.close()  # type: ignore[no-untyped-call]
