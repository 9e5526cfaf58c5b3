"""Mettler Toledo MT-SICS, and the older Mettler lines that answer the same request."""

import re

from poverka.instruments.driver import DAMAGED_COMMAND, UNKNOWN_COMMAND, Driver, Line, Question, State, measured
from poverka.instruments.settings import Settings
from poverka.text import Text

_WEIGHT = re.compile(r"S(?P<status> [SDMN]|D?) ++(?P<number>-?[0-9.()]++) ++(?P<unit>[^\s\d]\S*+)")
_HARDWARE_FAULT = re.compile(r"S [SD] ++Error .*")
_OTHER_REPLY = re.compile(r"[A-Z][A-Z0-9]{0,4} [ABDILS+-](?: .*)?")
_STATUSES = {
    "S I": Line(State.BUSY),
    "SI": Line(State.BUSY),
    "S +": Line(State.OVERLOAD),
    "SI+": Line(State.OVERLOAD),
    "S -": Line(State.UNDERLOAD),
    "SI-": Line(State.UNDERLOAD),
    "S L": Line(State.ERROR),
    "ES": Line(State.ERROR, fault=UNKNOWN_COMMAND),
    "ET": Line(State.ERROR, fault=DAMAGED_COMMAND),
    "EL": Line(State.ERROR, fault=Text("it cannot carry out the command", "команда не может быть выполнена")),
}


def parse(raw: str) -> Line:
    line = raw.rstrip(" ")
    if line in _STATUSES:
        return _STATUSES[line]
    if _HARDWARE_FAULT.fullmatch(line):
        return Line(State.ERROR, fault=Text("a fault in the balance", "неисправность весов"))
    if match := _WEIGHT.fullmatch(line):
        stable = match["status"] in (" S", " M", "")
        return measured(State.STABLE if stable else State.UNSTABLE, match["number"], match["unit"])
    return Line(State.OTHER if _OTHER_REPLY.fullmatch(line) and line[:2] != "S " else State.UNKNOWN)


SETTINGS = Settings(baud=9600, framing="8N1", handshake="xonxoff")
DRIVER = Driver(
    parse,
    request=b"S",
    serial_number=Question(b"I4", re.compile(r'I4 A "(?P<answer>[^"]*)"|I4 [IL]|E[STL]')),
    model=Question(b"I2", re.compile(r'I2 A "(?P<answer>[^"]*?)(?: ++[0-9.]++ ++\w++)?"|I2 [IL]|E[STL]')),
)
