"""What each operator computes. All numbers are in SI units."""

import datetime
import operator
from collections.abc import Callable
from decimal import Decimal

from poverka.maths.decimals import Fault, Number, added, difference, raised, settled, shifted, whole
from poverka.maths.statistics import same_length
from poverka.support.versions import Version
from poverka.text import Text


def within(number: Number, lower: Number | None, upper: Number | None, lower_open: bool, upper_open: bool) -> bool:
    """Also of dates and versions. Over Monte Carlo trials it gives an array."""
    value, holds = settled(number), True
    if lower is not None:
        holds = value > settled(lower) if lower_open else value >= settled(lower)
    if upper is not None:
        holds = holds & (value < settled(upper) if upper_open else value <= settled(upper))
    return holds


def _equal(left: Number, right: Number) -> bool:
    return left == right or (not isinstance(left, str) and within(left, right, right, False, False))


def _item(items: list[object], number: Number) -> object:
    index = whole(number)
    if not 1 <= index <= len(items):
        raise Fault(
            Text(
                f"there is no item {index} in a list of {len(items)}", f"нет элемента {index} в списке из {len(items)}"
            )
        )
    return items[index - 1]


def _where(items: list[object], mask: list[bool]) -> list[object]:
    same_length(items, mask)
    return [item for item, kept in zip(items, mask, strict=True) if kept]


ARITHMETIC: dict[str, Callable[..., Decimal]] = {
    "add": added,
    "subtract": difference,
    "multiply": operator.mul,
    "divide": operator.truediv,
    "negate": operator.neg,
    "raise": raised,
}
"""The checker computes these on constants."""
OPERATORS: dict[str, Callable[..., object]] = {
    **ARITHMETIC,
    "bare": lambda number, factor, offset: (difference(number, offset) if offset else number) / factor,
    "dressed": lambda number, factor, offset: shifted(number * factor, offset),
    "elapsed": lambda later, earlier: Decimal((later - earlier).days * 86400),
    "version": Version,
    "date": datetime.date.fromisoformat,
    "within": within,
    "about": lambda value, centre, tolerance: within(value, centre - tolerance, centre + tolerance, False, False),
    "equal": _equal,
    "member": lambda item, items: settled(item) in map(settled, items),
    "and": operator.and_,
    "or": operator.or_,
    "not": lambda holds: holds ^ True,
    "list": lambda *items: list(items),
    "item": _item,
    "part": operator.getitem,
    "row_number": lambda frame: Decimal(frame.number),
    "where": _where,
}
