"""Radwag balances: answers to commands, continuous output and the PRINT key."""

import re

from poverka.instruments.driver import CANNOT_SETTLE, UNKNOWN_COMMAND, Driver, Line, Question, State, measured
from poverka.instruments.settings import Settings

_ANSWER = re.compile(
    r"SU?I?(?: *+(?P<marker>[?^v]))? ++(?P<sign>-?) *+(?P<number>[0-9.\[\]]++) ++(?P<unit>[^\s\d]\S*+) *+"
)
# A printed line has no name to begin with, so only its width shows that it is whole.
_PRINTED = re.compile(r"(?P<marker>[ ?^v]) (?P<sign>[ -])(?P<number>[ 0-9.]{9}|[ 0-9.\[\]]{11}) (?P<unit>[^\s\d]..)")
_SHORT_REPLY = re.compile(r"(?P<command>[A-Z][A-Z0-9]{0,3}) (?P<code>[ADIE^v]|OK)(?: .*)?")
_MARKERS = {"^": State.OVERLOAD, "v": State.UNDERLOAD}
_CODES = {
    "I": Line(State.BUSY),
    "E": Line(State.ERROR, fault=CANNOT_SETTLE),
    "^": Line(State.OVERLOAD),
    "v": Line(State.UNDERLOAD),
}


def parse(raw: str) -> Line:
    if match := _ANSWER.fullmatch(raw) or _PRINTED.fullmatch(raw):
        if match["marker"] in _MARKERS:
            return Line(_MARKERS[match["marker"]])
        state = State.UNSTABLE if match["marker"] == "?" else State.STABLE
        return measured(state, match["sign"].strip() + match["number"].strip(), match["unit"].strip())
    if match := _SHORT_REPLY.fullmatch(raw):
        about_the_load = match["command"] in ("S", "SI", "SU", "SUI") and match["code"] in _CODES
        return _CODES[match["code"]] if about_the_load else Line(State.OTHER)
    return Line(State.ERROR, fault=UNKNOWN_COMMAND) if raw.rstrip(" ") == "ES" else Line(State.UNKNOWN)


SETTINGS = Settings(baud=9600, framing="8N1")
DRIVER = Driver(
    parse, request=b"S", serial_number=Question(b"NB", re.compile(r'NB (?:A )?"(?P<answer>[^"]*)"|NB I|ES'))
)
