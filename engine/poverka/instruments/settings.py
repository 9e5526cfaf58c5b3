"""The settings of the built-in drivers, checked and put into the form that the drivers use."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from poverka.errors import PoverkaError
from poverka.instruments.levels import Level, read_level
from poverka.support.spelling import suggestion
from poverka.text import Text
from poverka.units import parse_unit


@dataclass(frozen=True, slots=True)
class Settings:
    baud: int = 9600
    framing: str = "8N1"
    handshake: str = "none"
    rts: bool | None = None
    dtr: bool | None = None
    terminator: bytes = b"\r\n"
    unit: str = ""
    identity: str = ""
    query: bytes = b""
    identity_query: bytes = b""
    pattern: re.Pattern[str] | None = None
    serial: str = ""
    timeout: float = 5.0
    address: int = 1
    function: str = ""
    ceiling: tuple[Level, ...] = ()


def _one_of(pattern: str, written: str) -> str:
    if not re.fullmatch(pattern, written):
        raise ValueError(written)
    return written


def as_command(written: str) -> bytes:
    r"""ASCII text in which `\r`, `\n`, `\t`, `\\` and `\xNN` stand for bytes."""
    escaped = _one_of(r"(?:[^\\]|\\[rnt\\]|\\x[0-9A-Fa-f]{2})*+", written)
    return escaped.encode("ascii").decode("unicode_escape").encode("latin-1")


def _terminator(written: str) -> bytes:
    named = {"CR": b"\r", "LF": b"\n", "CRLF": b"\r\n"}.get(written.upper())
    return named or as_command(_one_of(r"(?s).{1,16}", written))


def _line_state(written: str) -> bool:
    return _one_of("on|off|true|false|1|0", written.lower()) in ("on", "true", "1")


def _seconds(written: str) -> float:
    seconds = float(_one_of(r"[0-9]{1,4}(?:[.,][0-9]{1,3})?", written).replace(",", "."))
    if not seconds:
        raise ValueError(written)
    return seconds


def _address(written: str) -> int:
    return int(_one_of("[0-9]{1,5}|0x[0-9a-f]{1,4}", written.lower()), 16 if "x" in written.lower() else 10)


def _ceiling(written: str) -> tuple[Level, ...]:
    try:
        return tuple(map(read_level, written.split(";")))
    except PoverkaError:
        raise ValueError(written) from None


def _unit(written: str) -> str:
    parse_unit(written)
    return written.strip()


def _pattern(written: str) -> re.Pattern[str]:
    try:
        pattern = re.compile(written)
    except (re.error, OverflowError, RecursionError):
        raise ValueError(written) from None
    if "value" not in pattern.groupindex:
        raise ValueError(written)
    return pattern


class Setting(NamedTuple):
    convert: Callable[[str], object]
    meaning: Text


COMMON = {
    "baud": Setting(
        lambda written: int(_one_of("[1-9][0-9]{1,6}", written)),
        Text("speed in baud, such as 9600", "скорость в бодах, например 9600"),
    ),
    "framing": Setting(
        lambda written: _one_of("[78][NEOMS][12]", written.upper()),
        Text(
            "data bits, parity and stop bits, such as 8N1 or 7E1",
            "биты данных, чётность и стоповые биты, например 8N1 или 7E1",
        ),
    ),
    "handshake": Setting(
        lambda written: _one_of("none|xonxoff|rtscts|dsrdtr", written.lower()),
        Text("flow control: none, xonxoff, rtscts or dsrdtr", "управление потоком: none, xonxoff, rtscts или dsrdtr"),
    ),
    "rts": Setting(_line_state, Text("the state of the RTS line: on or off", "состояние линии RTS: on или off")),
    "dtr": Setting(_line_state, Text("the state of the DTR line: on or off", "состояние линии DTR: on или off")),
    "terminator": Setting(
        _terminator,
        Text(
            r"the end of a line: CRLF, CR, LF or bytes such as \x03",
            r"конец строки: CRLF, CR, LF или байты, например \x03",
        ),
    ),
    "unit": Setting(_unit, Text("the unit that readings must be in", "единица, в которой должны быть показания")),
    "identity": Setting(
        str,
        Text(
            "model and serial number, for an instrument that does not tell them",
            "модель и заводской номер, если прибор их не сообщает",
        ),
    ),
}
IN_A_RUN = {
    "serial": Setting(
        str, Text("the serial number that the instrument must tell", "заводской номер, который должен сообщить прибор")
    ),
}
PROFILE_ONLY = {
    "timeout": Setting(_seconds, Text("the seconds that a reply may take", "время ожидания ответа в секундах")),
    "address": Setting(_address, Text("the instrument's address on its bus, such as 1", "адрес прибора, например 1")),
    "function": Setting(
        str,
        Text(
            "what to measure, if the methodology does not say, such as temperature",
            "что измерять, если это не задано методикой, например temperature",
        ),
    ),
    "ceiling": Setting(
        _ceiling,
        Text(
            "the most that a source may give, with units, such as 100 V; 1 A",
            "наибольшее допустимое значение на выходе, с единицами, например 100 V; 1 A",
        ),
    ),
}
TEXT_ONLY = {
    "query": Setting(
        as_command,
        Text(
            r"the command that asks for a value, in ASCII with \xNN for other bytes",
            r"команда запроса значения: знаки ASCII, прочие байты в виде \xNN",
        ),
    ),
    "identity_query": Setting(
        as_command,
        Text(
            "the command that asks for the model and serial number, such as *IDN?",
            "команда запроса модели и заводского номера, например *IDN?",
        ),
    ),
    "pattern": Setting(
        _pattern,
        Text(
            "a regular expression with the group (?P<value>...) and, if needed, (?P<unit>...)",
            "регулярное выражение с группой (?P<value>...) и, если нужно, (?P<unit>...)",
        ),
    ),
}


def configured(defaults: Settings, given: Mapping[str, object], known: Mapping[str, Setting]) -> Settings:
    changes: dict[str, Any] = {}
    for name, value in given.items():
        if name not in known:
            raise _unknown(name, known)
        try:
            if name == "ceiling" and isinstance(value, list):
                value = ";".join(map(str, value))
            if type(value) not in (str, int, float) and not (name in ("rts", "dtr") and type(value) is bool):
                raise ValueError(value)
            changes[name] = known[name].convert(str(value))
        except ValueError:
            cause = Text(
                f"the setting '{name}' cannot be '{value}'; it is ",
                f"настройка «{name}» не может иметь значение «{value}»; это ",
            )
            raise PoverkaError(cause + known[name].meaning) from None
    return replace(defaults, **changes)


def _unknown(name: str, known: Collection[str]) -> PoverkaError:
    if name in TEXT_ONLY:
        return PoverkaError(
            Text(
                f"only the protocol 'text' has the setting '{name}'",
                f"настройка «{name}» есть только у протокола «text»",
            )
        )
    if name in PROFILE_ONLY:
        return PoverkaError(
            Text(f"only a profile has the setting '{name}'", f"настройка «{name}» есть только у профиля прибора")
        )
    listed = ", ".join(known)
    hint = suggestion(name, known) or Text(f"the settings are {listed}", f"есть настройки {listed}")
    return PoverkaError(Text(f"unknown setting '{name}'; ", f"неизвестная настройка «{name}»; ") + hint)
