"""How a reading beyond an instrument's range is written."""

import re

from poverka.support.patterns import deferred_pattern

_OVERLOAD = deferred_pattern(r"[-+]?(?:o\.?l\.?|overload|ovld|перегрузка|зашкал|9[.,]90*e\+?0?37(?: .+)?)", re.I)


def is_overload(entered: object) -> bool:
    """In words, or as the number that SCPI has for it."""
    return isinstance(entered, str) and bool(_OVERLOAD.fullmatch(entered.strip()))
