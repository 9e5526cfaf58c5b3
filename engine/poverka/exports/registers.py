"""The forms of the numbers in the registers of FGIS Arshin."""

import re

# The form of a standard's number tells its register. The last is of an instrument that is used as a standard.
STANDARDS = {
    "npe": r"(?i)гэт ?\d+-\d{2,4}",
    "uve": r"\d\.\d\.[A-ZА-Я]{3}\.\d{4}\.\d{4}",
    "mieta": r"\d{1,6}\.\d{2}\.\w{1,4}\.\d{1,10}",
}
TYPES = r"\d{1,6}-\d{2}|(?i:ГСО) ?\d+-\d{2,4}"
_NUMBER_SIGN = re.compile(r"^(?:рег\.?\s*)?(?:№|No\.?|N(?=[\s\d])|#)\s*", re.IGNORECASE)


def bare(number: str) -> str:
    """Without the `№` that people write before it."""
    return _NUMBER_SIGN.sub("", number.strip())


def register_of(standard: str) -> str:
    if standard.lower().startswith("гэт"):
        return "npe"
    return next((tag for tag, form in STANDARDS.items() if re.fullmatch(form, standard)), "mieta")
