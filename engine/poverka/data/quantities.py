"""A number with its unit, as people type it. Pint never sees such text: it reads `1,5 g` as 15 g."""

import datetime
import re
from decimal import Decimal

from poverka.errors import PoverkaError
from poverka.maths.decimals import number_refusal
from poverka.support import limits
from poverka.support.patterns import deferred_pattern
from poverka.text import Text
from poverka.units import UnitError, parse_unit
from poverka.units.sexagesimal import seconds_in, spelled
from poverka.units.unit import FROM_RAISED

_PLAIN = deferred_pattern(
    r"(-?[0-9]{1,12})(?:[.,]([0-9]{1,12}))?(?: ((?!шт|год|г\.в|pcs)[^\W\d_eEеЕxх][^\s0-9]*|°[^\s0-9]+|%))?"
)
_SAME_SIGNS = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u200a\u202f\t", " ")
    | {"℃": "°C"}
    | dict.fromkeys("−–—‑‒", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
)
_QUANTITY = deferred_pattern(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,](?:[0-9.,]|[ '’_](?=[0-9]))*)"
    r"(?:[eEеЕ](?P<exponent>[-+]?[0-9]+)| ?[·×*xх] ?10(?:\^(?P<power>[-+]?[0-9]+)|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?"
    r" ?(?P<unit>.*)",
    re.DOTALL,
)
_GROUPED = deferred_pattern(r"(?:[0-9]*|[1-9][0-9]{0,2}(?: [0-9]{3})+)(?:\.(?:[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}))?")
_BOTH_SIGNS = deferred_pattern(r"\s*(?:±|\+/?[-−])\s*(?=[0-9.,])")
_POWER_OF_TEN = deferred_pattern(r"^([-+]?)(?=10(?:\^|⁻|[¹²³⁴⁵⁶⁷⁸⁹]))")
_COUNTED = deferred_pattern(r"шт\.?|штук[аи]?|pcs|года?|г\. ?в\.")
"""Words that follow a count or a year, and are no unit."""
_PART = deferred_pattern(r"([0-9]{1,9}(?:[.,][0-9]{1,9})?) ?([^0-9 ]+) ?")
_MARKS = {"'": "′", "’": "′", '"': "″", "''": "″", "”": "″"}
_LADDERS = ({"day": 86_400, "hour": 3600, "min": 60, "s": 1}, {"degree": 3600, "arcminute": 60, "arcsecond": 1})
_RECIPROCAL = deferred_pattern(r"(.*[0-9]) (1/\D.*)")


class Unreadable(PoverkaError):
    """An answer that cannot be taken. The caller adds its address."""


def read_quantity(text: str) -> tuple[Decimal, str]:
    """The number, and the unit as written (empty if there is none). A lone comma is always decimal.

    A `±` before the number is left out: `has_both_signs` tells of it.
    """
    if plain := _PLAIN.fullmatch(text):
        whole, fraction, unit = plain.groups()
        return Decimal(f"{whole}.{fraction}" if fraction else whole), unit or ""
    cleaned = " ".join(text.translate(_SAME_SIGNS).split())
    if signs := _BOTH_SIGNS.match(cleaned):
        cleaned = cleaned[signs.end() :]
    if ":" in cleaned and (clock := seconds_in(cleaned.removeprefix("-"))):
        return -clock[0] if cleaned[0] == "-" else clock[0], "s"
    if compound := _compound(cleaned):
        return compound
    cleaned = _POWER_OF_TEN.sub(r"\g<1>1·", cleaned)
    reciprocal = _RECIPROCAL.fullmatch(cleaned)
    match = _QUANTITY.fullmatch(reciprocal[1] if reciprocal else cleaned)
    if match is None or not re.search("[0-9]", match["digits"]) or (reciprocal and match["unit"]):
        if re.match(r"[-+]?(s?nan|inf|∞)", cleaned, re.IGNORECASE):
            raise Unreadable(Text(f"'{text}' is not a finite number", f"«{text}» — не конечное число"))
        raise Unreadable(Text(f"'{text}' is not a number", f"«{text}» — не число"))
    digits = re.sub("['’_]", " ", match["digits"]).replace(",", ".")
    if not _GROUPED.fullmatch(digits):
        raise Unreadable(
            Text(
                f"'{text}' is ambiguous: write one decimal sign, and spaces only between groups of three digits",
                f"запись «{text}» неоднозначна: нужен один десятичный знак, а пробелы — только между тройками цифр",
            )
        )
    exponent = (match["exponent"] or match["power"] or match["raised"] or "0").translate(FROM_RAISED)
    if len(exponent) > 6:
        raise Unreadable(limits.EXPONENT.refusal)
    number = Decimal(f"{match['sign']}{digits.replace(' ', '')}e{exponent}")
    if refusal := number_refusal(number):
        raise Unreadable(refusal)
    unit = reciprocal[2] if reciprocal else match["unit"]
    if re.fullmatch(r"(?::[0-9]{2})+", unit):
        cause = Text(
            "'{text}' may be hours and minutes, or minutes and seconds; write 6:30:00 or 6 h 30 min",
            "«{text}» можно понять как часы и минуты или как минуты и секунды; пишите 6:30:00 или 6 ч 30 мин",
        )
        raise Unreadable(cause.format(text=text))
    return number, "" if _COUNTED.fullmatch(unit) else _MARKS.get(unit, unit)


def clock_text(time: datetime.time | datetime.timedelta) -> str:
    if isinstance(time, datetime.time):
        time = datetime.timedelta(0, time.second, time.microsecond, minutes=time.minute, hours=time.hour)
    seconds = Decimal(time // datetime.timedelta(microseconds=1)).scaleb(-6).normalize()
    return spelled(f"{seconds:f}", "h:min:s")


def is_float(text: str) -> bool:
    """As a program writes a number that is too long for it: 1,23457E+11."""
    return bool(re.fullmatch(r"[1-9](?:[.,][0-9]+[eEЕ]\+?|[eEЕ]\+)[0-9]{2}", text))


def has_both_signs(text: str) -> bool:
    return bool(_BOTH_SIGNS.match(text))


def _compound(text: str) -> tuple[Decimal, str] | None:
    """`6 h 30 min` or `30°15′`, in its last unit. Each part is less than one of the unit before it."""
    parts = _PART.findall(unsigned := text.removeprefix("-").removeprefix("+")[:100])
    if len(parts) < 2 or _PART.sub("", unsigned):
        return None
    try:
        units = [parse_unit(_MARKS.get(unit, unit)).pint for _, unit in parts]
    except UnitError:
        return None
    ladder = next((each for each in _LADDERS if each.keys() >= set(units)), None)
    if ladder is None:
        return None
    numbers, sizes = [Decimal(digits.replace(",", ".")) for digits, _ in parts], [ladder[unit] for unit in units]
    total = numbers[0]
    for number, size, larger in zip(numbers[1:], sizes[1:], sizes, strict=False):
        if size >= larger or number * size >= larger or total != int(total):
            cause = Text(
                "'{text}' is not clear: the units must go from larger to smaller, with no overflow",
                "запись «{text}» неясна: единицы должны идти от крупной к мелкой, без переполнения",
            )
            raise Unreadable(cause.format(text=text))
        total = total * (larger // size) + number
    return -total if text[0] == "-" else total, units[-1]
