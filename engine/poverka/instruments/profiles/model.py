"""What a profile says, once it has been checked."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from poverka.instruments.levels import Level
from poverka.instruments.settings import Settings
from poverka.units import Unit

PLACEHOLDER = re.compile(r"\{(?P<name>[a-z_]+)(?::(?P<format>[^{}]*))?\}")
"""In a command, and in a reply's pattern, where `{8}` stays a count."""


@dataclass(frozen=True, slots=True)
class Query:
    command: str
    reply: str
    """A regular expression for the whole of the reply that is wanted."""


@dataclass(frozen=True, slots=True)
class Wire:
    settings: Settings
    modbus: str = ""
    """Its framing over TCP, `tcp` or `rtu`; empty for lines of text."""
    word_order: str = "big"
    checksum: str = ""
    prompt: str = ""
    ignore: str = ""
    """A regular expression for the lines that are no reply."""


@dataclass(frozen=True, slots=True)
class Function:
    """One quantity that the instrument gives or measures."""

    name: str
    unit: Unit
    set: tuple[str, ...] = ()
    check: Query | None = None
    scale: Decimal = Decimal(1)
    """How many of `unit` one step of the number on the wire is."""
    auto_range: str = ""
    read: Query | None = None
    encoding: str = "decimal"
    range: tuple[Level, Level] | None = None
    frequency: tuple[Level, Level] | None = None
    hazardous: Level | None = None

    def takes(self, placeholder: str) -> bool:
        commands = (*self.set, *([self.read.command] if self.read else []))
        return any(match["name"] == placeholder for command in commands for match in PLACEHOLDER.finditer(command))


@dataclass(frozen=True, slots=True)
class Output:
    """How a source is switched on and off, and how each is confirmed."""

    on: tuple[str, ...]
    is_on: Query | None
    settled: Query | None
    settling: float
    delay: float
    continuous: bool
    """It goes from level to level without leaving control, so the side from which a level is reached counts."""
    safe: tuple[str, ...]
    is_safe: Query
    safe_within: float


@dataclass(frozen=True, slots=True)
class Profile:
    name: str
    link: Wire
    start: tuple[str, ...]
    end: tuple[str, ...]
    unit_on_panel: bool
    identity: Query | None
    errors: Query | None
    """Its reply is that for no error."""
    queue: int
    output: Output | None
    sources: Mapping[str, Function]
    measures: Mapping[str, Function]
