"""Numbers into commands, and out of replies. No input or output."""

import functools
import math
import operator
import re
import struct
from collections.abc import Callable, Mapping
from decimal import Context, Decimal

from poverka.instruments.driver import State, measured
from poverka.instruments.profiles.model import PLACEHOLDER

CHECKSUMS: dict[str, Callable[[bytes], int]] = {
    "sum8": lambda frame: sum(frame) % 256,
    "xor8": lambda frame: functools.reduce(operator.xor, frame, 0),
}
_PACKED = {
    f"{name}{order}": sign + code
    for name, code in (("float32", "f"), ("int16", "h"), ("uint16", "H"), ("int32", "i"), ("uint32", "I"))
    for order, sign in (("le", "<"), ("be", ">"))
}
ENCODINGS = ("decimal", *_PACKED)
_SENT = Context(prec=12)
"""More digits than any source sets, and few enough for its input buffer."""


def filled(template: str, values: Mapping[str, Decimal | int | str]) -> str:
    def written(match: re.Match[str]) -> str:
        value = values[match["name"]]
        if isinstance(value, Decimal) and not match["format"]:
            return f"{_SENT.normalize(value):f}" if value else "0"
        return value if isinstance(value, str) else format(value, match["format"] or "")

    return PLACEHOLDER.sub(written, template)


def fitting(pattern: str, reply: str, address: int) -> re.Match[str] | None:
    return _compiled(pattern, address).fullmatch(reply)


@functools.lru_cache(maxsize=256)
def _compiled(pattern: str, address: int) -> re.Pattern[str]:
    return re.compile(PLACEHOLDER.sub(lambda match: f"(?:{filled(match[0], {'address': address})})", pattern))


def sealed(frame: bytes, checksum: str) -> bytes:
    return frame + b"%02X" % CHECKSUMS[checksum](frame) if checksum else frame


def unsealed(line: str, checksum: str) -> str | None:
    """The line without its checksum; None if that is wrong."""
    if not checksum:
        return line
    is_sound = line.isascii() and sealed(line[:-2].encode(), checksum)[-2:] == line[-2:].upper().encode()
    return line[:-2] if is_sound else None


def number_in(match: re.Match[str], group: str, encoding: str = "decimal") -> Decimal | None:
    """None unless the group is one whole, finite number."""
    text = match[group] or ""
    if encoding != "decimal":
        try:
            (number,) = struct.unpack(_PACKED[encoding], bytes.fromhex(text))
        except (ValueError, struct.error):
            return None
        return shortest(number)
    digits = text.strip()
    start = match.start(group) + text.find(digits)
    before, after = match.string[:start], match.string[start + len(digits) :]
    if re.search(r"(?:[0-9.]|[-+] *)\Z", before) or re.match(r"[0-9]|\.[0-9]|[eE][-+]?[0-9]", after):
        # The pattern has caught only a part of the number, and may have lost a sign or a digit.
        return None
    return measured(State.STABLE, digits, "").value


def shortest(number: float) -> Decimal | None:
    """An integer, or the fewest digits that give this single-precision number back."""
    if isinstance(number, int):
        return Decimal(number)
    if not math.isfinite(number) or abs(number) > 3.4e38:
        return None
    tries = (f"{number:.{digits}g}" for digits in range(1, 10))
    fits = (text for text in tries if abs(float(text)) <= 3.4e38 and _single(float(text)) == number)
    return Decimal(next(fits, repr(number)))


def _single(number: float) -> float:
    single: float = struct.unpack("f", struct.pack("f", number))[0]
    return single
