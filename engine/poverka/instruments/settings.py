"""The settings of the built-in drivers, checked and put into the form that the drivers use."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from poverka.errors import PoverkaError
from poverka.support.spelling import suggestion
from poverka.text import Text
from poverka.units import parse_unit


@dataclass(frozen=True, slots=True)
class Settings:
    baud: int = 9600
    framing: str = "8N1"
    handshake: str = "none"
    terminator: bytes = b"\r\n"
    unit: str = ""
    identity: str = ""
    query: bytes = b""
    identity_query: bytes = b""
    pattern: re.Pattern[str] | None = None


def _one_of(pattern: str, written: str) -> str:
    if not re.fullmatch(pattern, written):
        raise ValueError(written)
    return written


def _command(written: str) -> bytes:
    r"""ASCII text in which `\r`, `\n`, `\t`, `\\` and `\xNN` stand for bytes."""
    escaped = _one_of(r"(?:[^\\]|\\[rnt\\]|\\x[0-9A-Fa-f]{2})*+", written)
    return escaped.encode("ascii").decode("unicode_escape").encode("latin-1")


def _terminator(written: str) -> bytes:
    named = {"CR": b"\r", "LF": b"\n", "CRLF": b"\r\n"}.get(written.upper())
    return named or _command(_one_of(r"(?s).{1,16}", written))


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
TEXT_ONLY = {
    "query": Setting(
        _command,
        Text(
            r"the command that asks for a value, in ASCII with \xNN for other bytes",
            r"команда запроса значения: знаки ASCII, прочие байты в виде \xNN",
        ),
    ),
    "identity_query": Setting(
        _command,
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
            if type(value) not in (str, int):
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
    listed = ", ".join(known)
    hint = suggestion(name, known) or Text(f"the settings are {listed}", f"есть настройки {listed}")
    return PoverkaError(Text(f"unknown setting '{name}'; ", f"неизвестная настройка «{name}»; ") + hint)
