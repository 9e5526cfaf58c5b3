"""An instrument that sends a number as text: thermometers, barometers, hygrometers."""

import re
from decimal import Decimal
from functools import partial

from poverka.instruments.driver import Driver, Line, Question, State, measured
from poverka.instruments.settings import Settings
from poverka.text import Text
from poverka.units import UnitError, parse_unit

_NUMBER = r"(?:[-+] *+)?(?:[0-9]++(?:\.[0-9]*+|,[0-9]++(?!\.))?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?"
_LABELLED = re.compile(
    r"^(?:(?!(?i:err))[^\W\d]\w*+ *+[:=] *+)?"
    rf"(?P<value>{_NUMBER}|\*[*.]*+) *+(?P<unit>(?:[^\W\d]|[%°'℃])[^:=]*+)?$"
)
_SCPI_NO_VALUE = Decimal("9.9E+37")
_NO_VALUE = Line(
    State.ERROR,
    fault=Text("it has no value; check the sensor and the range", "значения нет; проверьте датчик и диапазон"),
)
_SPELLINGS = {"C": "°C", "'C": "°C", "O": "Ω", "%RH": "%"}


def parse(raw: str, settings: Settings) -> Line:
    line = raw.lstrip("> \t").rstrip()
    if line.encode(errors="replace") in (b"", settings.query, settings.identity_query):
        return Line(State.OTHER)
    match = (settings.pattern or _LABELLED).search(line)
    if match is None or not match["value"]:
        return Line(State.UNKNOWN)
    number = match["value"].strip()
    if number.startswith("*"):
        return _NO_VALUE
    start = line.index(number, match.start("value"))
    if (start, start + len(number)) not in (whole.span() for whole in re.finditer(_NUMBER, line)):
        # The pattern has caught only a part of the number, and may have lost a sign or a digit.
        return Line(State.UNKNOWN)
    parsed = measured(State.STABLE, number.replace(" ", ""), (match.groupdict().get("unit") or "").strip())
    return _NO_VALUE if parsed.value and parsed.value.copy_abs() >= _SCPI_NO_VALUE else parsed


def sent_unit(sent: str, expected: str) -> str | None:
    if not sent or sent == expected:
        return expected
    if sent == "F":  # Fahrenheit on a thermometer, though the engine would read it as farad.
        return None
    spelling = _SPELLINGS.get(sent, sent)
    try:
        parse_unit(spelling)
    except UnitError:
        return None
    return spelling


def driver(settings: Settings) -> Driver:
    asked = settings.identity_query
    echo = re.escape(asked.decode("latin-1"))
    return Driver(
        partial(parse, settings=settings),
        request=settings.query,
        serial_number=Question(asked, re.compile(f"[> ]*+(?!{echo}$)(?P<answer>.+)")) if asked else None,
        unit=partial(sent_unit, expected=settings.unit),
    )
