"""Format 1 of a journal: a line of JSON for the header, then one for each event or aside.

Each line ends with a CRC-32 that continues the one before it, so a line that is changed, lost or moved shows.
"""

import codecs
import datetime
import functools
import json
import math
import re
import zlib
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeVar

from poverka.errors import PoverkaError
from poverka.record.storage import plain_fields
from poverka.runtime.history import Event, Opening
from poverka.support.files import decode
from poverka.text import Text

if TYPE_CHECKING:
    from pydantic import TypeAdapter

_CHECKED = re.compile(r'(\{.*),"crc":"([0-9a-f]{8})"\}')
_FORMAT = re.compile(r'\s*\{"poverka_journal":([0-9]{1,9}),')
_Line = TypeVar("_Line")
NOT_A_JOURNAL = Text("this is not the journal of a run", "это не журнал поверки")


@dataclass(frozen=True, slots=True)
class Header:
    poverka_journal: Literal[1]
    engine: str
    created: str
    main: str
    as_printed: bool
    extras: dict[str, Any]
    opening: Opening
    sources: dict[str, str]


@dataclass(frozen=True, slots=True)
class Aside:
    """A line that is about the journal and its files, and changes nothing in the run."""

    aside: Literal["extras", "methodology", "destination", "record", "document", "number"]
    extras: dict[str, Any] | None = None
    path: str = ""
    """From the journal's folder, if the file is in it."""
    digest: str = ""
    address: str = ""
    number: int = 0


class Lines:
    """The bytes of a journal, with what the next line needs to follow them."""

    def __init__(self) -> None:
        self.content = bytearray()
        self._crc = 0

    def line_for(self, item: Header | Event | Aside) -> bytes:
        text = json.dumps(item, default=plain_fields, ensure_ascii=False, separators=(",", ":"))
        return self.sealed(text[:-1])

    def sealed(self, body: str) -> bytes:
        # A name that the system gave can hold a lone surrogate, which UTF-8 cannot.
        encoded = body.encode(errors="replace")
        return encoded + b',"crc":"%08x"}\n' % zlib.crc32(encoded, self._crc)

    def add(self, line: bytes) -> None:
        self.content += line
        self._crc = int(line[-11:-3], 16)


@dataclass(frozen=True, slots=True)
class Parsed:
    header: Header
    events: dict[int, Event]
    """By the number of the line."""
    asides: list[Aside]
    lines: Lines
    torn: bool
    """The last line was cut short, and is left out."""


def parse_journal(content: bytes) -> Parsed:
    text = _text(content)
    _require_format(text)
    written = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip(" \t\r\0\x1a")]
    lines, torn = Lines(), False
    for number, line in written:
        match = _CHECKED.fullmatch(line)
        sealed = lines.sealed(match[1]) if match else b""
        if sealed == line.encode(errors="replace") + b"\n":
            lines.add(sealed)
        elif number == written[0][0]:
            raise PoverkaError(_DAMAGED_HEADER)
        elif number == written[-1][0] and not _is_json(line):
            torn = True
        else:
            raise damaged(
                number, Text("it is changed, or follows a lost line", "она изменена или идёт после утраченной")
            )
    (_, first), *rest = written[: len(written) - torn]
    header = _validated(Header, first)
    if header is None:
        raise PoverkaError(_DAMAGED_HEADER)
    asides = {number: aside for number, line in rest if '"aside"' in line and (aside := _validated(Aside, line))}
    events = {number: _event(number, line) for number, line in rest if number not in asides}
    return Parsed(header, events, [*asides.values()], lines, torn)


def damaged(number: int, cause: Text) -> PoverkaError:
    words = Text(
        "line {number} is damaged ({cause}). To go on from the lines before it, "
        "copy the journal and delete this line and those after it from the copy",
        "строка {number} повреждена ({cause}). Чтобы продолжить с предыдущих строк, "
        "скопируйте журнал и удалите из копии эту строку и все следующие",
    )
    return PoverkaError(words.format(number=number, cause=cause))


def _text(content: bytes) -> str:
    """A write can stop inside a character, which must not make the whole file look like another encoding."""
    whole, _, rest = content.removeprefix(codecs.BOM_UTF8).rpartition(b"\n")
    try:
        if whole.startswith(b'{"') and not whole.partition(b"\n")[0].decode(errors="replace").count("\ufffd"):
            return (whole + b"\n" + rest).decode(errors="replace")
        return decode(content)
    except UnicodeError:
        return content.decode(errors="replace")


def _require_format(text: str) -> None:
    match = _FORMAT.match(text)
    if match is None:
        raise PoverkaError(_DAMAGED_HEADER if '"poverka_journal"' in text else NOT_A_JOURNAL)
    if match[1] != "1":
        raise PoverkaError(
            Text(
                f"the journal has format {match[1]}, which this release does not know; upgrade Poverka",
                f"журнал имеет формат {match[1]}, неизвестный этой версии; обновите Poverka",
            )
        )


def _is_json(line: str) -> bool:
    try:
        json.loads(line)
    except (ValueError, RecursionError):
        return False
    return True


def _event(number: int, line: str) -> Event:
    event = _validated(Event, line)
    if event and _is_moment(event.time) and all(0 <= each < math.inf for each in (event.seconds, event.waited or 0)):
        return event
    raise damaged(number, Text("it is not an event of a run", "это не событие поверки"))


def _is_moment(time: str) -> bool:
    try:
        moment = datetime.datetime.fromisoformat(time)
    except ValueError:
        return False
    return moment.tzinfo is not None and 1 < moment.year < 9999


def _validated(kind: type[_Line], line: str) -> _Line | None:
    try:
        item: _Line = _adapter(kind).validate_json(line, strict=True)  # type: ignore[arg-type]
    except ValueError:
        return None
    return item


_DAMAGED_HEADER = Text(
    "the first line, which holds the methodology, is damaged or changed; "
    "the answers can still be read in the lines below it, with a text editor",
    "первая строка, где хранится методика, повреждена или изменена; "
    "ответы можно прочитать в следующих строках, открыв журнал в текстовом редакторе",
)


@functools.cache
def _adapter(kind: type) -> "TypeAdapter[Any]":
    from pydantic import TypeAdapter

    return TypeAdapter(kind)
