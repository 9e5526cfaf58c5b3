"""What a built-in driver supplies: its commands, and the meaning of each line that comes back."""

import enum
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from poverka.maths.decimals import number_refusal
from poverka.text import Text


class State(enum.Enum):
    STABLE = enum.auto()
    UNSTABLE = enum.auto()
    BUSY = enum.auto()
    OVERLOAD = enum.auto()
    UNDERLOAD = enum.auto()
    ERROR = enum.auto()
    OTHER = enum.auto()
    """A line of the protocol that says nothing about the load."""
    UNKNOWN = enum.auto()
    """Not a line of the protocol."""

    @property
    def is_answer(self) -> bool:
        return self not in (State.OTHER, State.UNKNOWN)


@dataclass(frozen=True, slots=True)
class Line:
    state: State
    value: Decimal | None = None
    unit: str = ""
    """As the instrument spells it."""
    fault: Text | None = None
    """What an error code means, if that is known."""


UNKNOWN_COMMAND = Text("it does not know the command", "команда ему неизвестна")
DAMAGED_COMMAND = Text(
    "the command arrived damaged; check the speed and the parity",
    "команда пришла искажённой; проверьте скорость и чётность",
)
CANNOT_SETTLE = Text("the reading does not settle", "показание не стабилизируется")

_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,3})?")
_MARKED_DIGITS = re.compile(r"\[([0-9.,]+)\]$|\(([0-9.,]+)\)$")


def measured(state: State, number: str, unit: str) -> Line:
    """A line with a value. The number may have a decimal comma, and its last digits in brackets."""
    plain = _MARKED_DIGITS.sub(r"\1\2", number).replace(",", ".")
    if not _NUMBER.fullmatch(plain) or number_refusal(value := Decimal(plain)):
        return Line(State.UNKNOWN)
    return Line(state, value if value else value.copy_abs(), unit)


def mass_unit(sent: str) -> str | None:
    """Only symbols that mean the same on every balance: `t` is a tonne on one and a tola on another."""
    if sent in ("ug", "µg", "μg"):
        return "µg"
    return sent if sent in ("mg", "g", "kg", "ct") else None


@dataclass(frozen=True, slots=True)
class Question:
    """A command that asks the instrument about itself."""

    command: bytes
    reply: re.Pattern[str]
    """Matches the whole reply. The group `answer` takes no part in a refusal."""


@dataclass(frozen=True, slots=True)
class Driver:
    parse: Callable[[str], Line]
    request: bytes
    """Asks for a stable value. Empty for an instrument that only sends unasked."""
    other_request: bytes = b""
    """For the models that refuse or ignore `request`."""
    serial_number: Question | None = None
    model: Question | None = None
    cancel: bytes = b""
    """Withdraws a request that has had no answer."""
    request_toggles_stream: bool = False
    unit: Callable[[str], str | None] = mass_unit
    """The engine's spelling of a unit that the instrument sent, if it can be taken."""
