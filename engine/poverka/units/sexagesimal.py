"""Angles as `15°10′30″` and times as `1:00:03`. Their numbers are seconds, of arc or of time."""

import re
from decimal import Decimal

from poverka.maths.decimals import UNBOUNDED
from poverka.support.patterns import deferred_pattern

_SECONDS = r"([0-5]?[0-9](?:[.,][0-9]{1,20})?)"
_ANGLE = deferred_pattern(rf"([0-9]{{1,9}})°([0-5]?[0-9])[′'](?:{_SECONDS}(?:″|''))?")
_TIME = deferred_pattern(rf"([0-9]{{1,9}}):([0-5][0-9]):(?=[0-9]{{2}}){_SECONDS}")


def seconds_in(text: str) -> tuple[Decimal, str] | None:
    """The number, and the unit that shows it so again."""
    for pattern, unit in ((_ANGLE, "angular_second"), (_TIME, "h:min:s")):
        if match := pattern.fullmatch(text):
            whole = (int(match[1]) * 60 + int(match[2])) * 60
            return UNBOUNDED.add(whole, Decimal((match[3] or "0").replace(",", "."))), unit
    return None


def spelled(digits: str, unit: str) -> str:
    """With the places that the seconds have in `digits`."""
    if not re.fullmatch(r"-?[0-9.]+(e[-+]?[0-9]+)?", digits):
        return digits
    whole, point, fraction = f"{abs(Decimal(digits)):f}".partition(".")
    minutes, seconds = divmod(int(whole), 60)
    sign, (first, minutes) = "-" * digits.startswith("-"), divmod(minutes, 60)
    last = f"{seconds:02}{point}{fraction}"
    return f"{sign}{first}°{minutes:02}′{last}″" if unit != "h:min:s" else f"{sign}{first}:{minutes:02}:{last}"
