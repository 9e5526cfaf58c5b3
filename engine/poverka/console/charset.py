"""Fitting text to a stream's encoding, such as the cp866 of a Russian Windows console."""

import functools
import unicodedata
from typing import TextIO

from poverka.support.patterns import deferred_pattern

_STAND_INS = {
    "§": "cl.", "±": "+/-", "≤": "<=", "≥": ">=", "≠": "!=", "−": "-", "–": "-", "—": "-", "…": "...",
    "«": '"', "»": '"', "“": '"', "”": '"', "’": "'", "′": "'", "″": '"', "×": "x", "·": "*", "→": "->",
    "µ": "u", "μ": "u", "Ω": "Ohm", "°": "deg", "‰": "o/oo", "∞": "inf", "√": "sqrt", "⁻": "-", "№": "No.",
    "─": "-", "━": "=", "│": "|", "•": "*",
}  # fmt: skip
_LATIN = "a b v g d e e zh z i j k l m n o p r s t u f kh ts ch sh shch ' y ' e yu ya"
_LATIN_FOR_RUSSIAN = dict(zip("абвгдеёжзийклмнопрстуфхцчшщъыьэюя", _LATIN.split(), strict=True))
_CONTROLS = deferred_pattern("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def fitted(text: str, stream: TextIO) -> str:
    """The text with a readable stand-in for each character that the stream cannot take, and no control codes."""
    if not text.isprintable():
        text = _CONTROLS.sub(lambda match: ascii(match[0])[1:-1], text)
    if text.isascii() or (encoding := getattr(stream, "encoding", None) or "utf-8").lower().startswith("utf"):
        return text
    return "".join(_character(character, encoding) for character in text)


@functools.lru_cache(maxsize=2048)
def _character(character: str, encoding: str) -> str:
    try:
        character.encode(encoding)
    except UnicodeError:
        if latin := _LATIN_FOR_RUSSIAN.get(character.lower()):
            return latin.capitalize() if character.isupper() else latin
        name = unicodedata.name(character, "")
        if character not in _STAND_INS and name.startswith("GREEK"):
            return name.split()[-1].capitalize() if character.isupper() else name.split()[-1].lower()
        return (
            _STAND_INS.get(character)
            or unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
            or "?"
        )
    return character


def tell(text: str, stream: TextIO) -> None:
    print(fitted(text, stream), file=stream)
