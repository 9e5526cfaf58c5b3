"""The trigonometric functions, to all the digits that the engine carries."""

import functools
from collections.abc import Callable
from decimal import Decimal

from poverka.maths.decimals import DECIDING, ZERO, Fault, settled
from poverka.text import Text


def circular(name: str, x: Decimal) -> Decimal:
    """`sin`, `cos`, `tan`, `asin`, `acos` or `atan`. Only the guard digits of 180 ° differ from π: its sine is zero."""
    inverse = name.startswith("a")
    if name in ("asin", "acos") and abs(settled(x)) >= 1:
        x, defined = settled(x), abs(settled(x)) == 1
    else:
        defined = name == "atan" or (x.is_finite() and (name != "tan" or bool(circular("cos", x))))
    if not defined:
        raise Fault(Text(f"{name} is not defined there", f"{name} здесь не определён"))
    result = +Decimal(_library()(name, str(x).replace("Infinity", "inf")))
    return result if inverse or result.adjusted() > min(x.adjusted(), 6) - DECIDING.prec else ZERO


@functools.cache
def _library() -> Callable[[str, str], str]:
    import mpmath

    context = mpmath.MPContext()
    context.dps = 60
    return lambda name, number: str(getattr(context, name)(context.mpf(number)))
