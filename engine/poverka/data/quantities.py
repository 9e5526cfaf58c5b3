"""A number with its unit, as people type it. Pint never sees such text: it reads `1,5 g` as 15 g."""

import re
from decimal import Decimal

from poverka.errors import PoverkaError
from poverka.maths.decimals import number_refusal
from poverka.support import limits
from poverka.text import Text
from poverka.units.unit import FROM_RAISED

_PLAIN = re.compile(r"(-?[0-9]{1,12})(?:[.,]([0-9]{1,12}))?(?: ([^\W\d_eEеЕxх]\S*|°\S+|%))?")
_SAME_SIGNS = str.maketrans(
    dict.fromkeys("\u00a0\u2007\u2009\u200a\u202f\t", " ")
    | {"℃": "°C"}
    | dict.fromkeys("−–—‑‒", "-")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff", "")
)
_QUANTITY = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[0-9.,](?:[0-9.,]|[ '’_](?=[0-9]))*)"
    r"(?:[eEеЕ](?P<exponent>[-+]?[0-9]+)| ?[·×*xх] ?10(?:\^(?P<power>[-+]?[0-9]+)|(?P<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)))?"
    r" ?(?P<unit>.*)",
    re.DOTALL,
)
_GROUPED = re.compile(r"(?:[0-9]*|[1-9][0-9]{0,2}(?: [0-9]{3})+)(?:\.(?:[0-9]*|(?:[0-9]{3} )+[0-9]{1,4}))?")
_RECIPROCAL = re.compile(r"(.*[0-9]) (1/\D.*)")


class Unreadable(PoverkaError):
    """An answer that cannot be taken. The caller adds its address."""


def read_quantity(text: str) -> tuple[Decimal, str]:
    """The number, and the unit as written (empty if there is none). A lone comma is always decimal."""
    if plain := _PLAIN.fullmatch(text):
        whole, fraction, unit = plain.groups()
        return Decimal(f"{whole}.{fraction}" if fraction else whole), unit or ""
    cleaned = " ".join(text.translate(_SAME_SIGNS).split())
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
    return number, reciprocal[2] if reciprocal else match["unit"]
