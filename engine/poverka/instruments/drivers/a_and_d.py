"""A&D balances, in the standard and the CSV format."""

import re

from poverka.instruments.driver import (
    CANNOT_SETTLE,
    DAMAGED_COMMAND,
    UNKNOWN_COMMAND,
    Driver,
    Line,
    Question,
    State,
    measured,
)
from poverka.instruments.settings import Settings

_ACKNOWLEDGE = "\x06"
# In CSV, an ID, a data number, a date and a time may come before the header.
_HEADER = r"(?:[^,;]*+[,;]){0,5}?"
_WEIGHT = re.compile(
    _HEADER + r"(?P<header>ST|US|QT)[,;](?:(?:HI|OK|LO|--)[,;])?"
    r"(?P<number>[-+][0-9.,]{7,9}[0-9])[,;]?(?P<unit>[^0-9.,;]{2}[^\s0-9.,;])"
)
_OUT_OF_RANGE = re.compile(_HEADER + r"OL[,;](?:(?:HI|OK|LO|--)[,;])?(?P<sign>[-+]).*")
_ERROR = re.compile(r"EC, ?(?P<code>E[0-9]{1,2})")
_FAULTS = {"E00": DAMAGED_COMMAND, "E01": UNKNOWN_COMMAND, "E11": CANNOT_SETTLE}


def parse(raw: str) -> Line:
    line = raw.lstrip(_ACKNOWLEDGE)
    if not line:
        return Line(State.OTHER)
    if match := _OUT_OF_RANGE.fullmatch(line):
        return Line(State.OVERLOAD if match["sign"] == "+" else State.UNDERLOAD)
    if match := _ERROR.fullmatch(line):
        code = match["code"]
        return Line(State.BUSY) if code == "E02" else Line(State.ERROR, fault=_FAULTS.get(code))
    if match := _WEIGHT.fullmatch(line):
        state = State.UNSTABLE if match["header"] == "US" else State.STABLE
        return measured(state, match["number"], match["unit"].strip())
    return Line(State.UNKNOWN)


SETTINGS = Settings(baud=2400, framing="7E1")
DRIVER = Driver(
    parse,
    request=b"S",
    other_request=b"Q",
    serial_number=Question(b"?SN", re.compile(r"\x06*+(?:SN,(?P<answer>.*)|EC, ?E0[0-9])")),
    model=Question(b"?TN", re.compile(r"\x06*+(?:TN,(?P<answer>.*)|EC, ?E0[0-9])")),
    cancel=b"C",
)
