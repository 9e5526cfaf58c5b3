"""Making a doubt, with the key by which it is confirmed."""

import re
import zlib
from decimal import Decimal

from poverka.record.model import Doubt
from poverka.text import Text


def doubt(address: str, rule: str, message: Text, *values: object, carried: bool = False) -> Doubt:
    """The key changes with the `values`, and not with their unit or the wording, so a confirmation lapses with them."""
    written = (f"{value + 0:.15e}" if type(value) is Decimal and value else str(value or 0) for value in values)
    code = zlib.crc32("\0".join((address, rule, *written)).encode(errors="replace"))
    return Doubt(address, rule, message, f"d{code:08x}", carried)


def is_key(text: str) -> bool:
    return bool(re.fullmatch("d[0-9a-f]{8}", text))
