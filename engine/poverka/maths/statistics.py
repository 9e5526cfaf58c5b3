"""Statistics of a list. They work on decimals, dual numbers and trials alike."""

import functools
import operator
from collections.abc import Sized
from decimal import Decimal
from typing import cast

from poverka.maths.decimals import ZERO, Alike, Fault, Item, Number, added, difference, settled
from poverka.maths.dual import Dual
from poverka.text import Text


def at_least(count: int, items: list[Item]) -> list[Item]:
    if len(items) < count:
        raise Fault(
            Text(
                f"the list needs at least {count} items, and has {len(items)}",
                f"в списке должно быть не менее {count} элементов, а их {len(items)}",
            )
        )
    return items


def flat(value: object) -> list[object]:
    """The items of lists of any depth, absent ones included; a single value is a list of one."""
    return [leaf for item in value for leaf in flat(item)] if type(value) is list else [value]


def chosen(condition: object, first: Number, second: Number) -> Number:
    """One of two numbers; over Monte Carlo trials, the condition is an array."""
    if condition is True or condition is False:
        return first if condition else second
    from poverka.maths.samples import selected

    return selected(condition, first, second)


def total(items: list[Number]) -> Number:
    return functools.reduce(added, items, ZERO)


def mean(items: list[Number]) -> Number:
    return total(at_least(1, items)) / Decimal(len(items))


def _among(item: Number, items: list[Number]) -> Number:
    """The item that was picked by its rank; in a budget, marked if another ties with it."""
    if Dual not in map(type, items) or [settled(each) for each in items].count(settled(item)) < 2:
        return item
    return (item if isinstance(item, Dual) else Dual(cast(Decimal, item), {})).kinked()


def _are_decimals(items: list[Number]) -> bool:
    return {*map(type, items)} == {Decimal}


def least(items: list[Number]) -> Number:
    if _are_decimals(items):
        return min(items, key=settled)
    return _among(functools.reduce(lambda a, b: chosen(settled(b) < settled(a), b, a), at_least(1, items)), items)


def greatest(items: list[Number]) -> Number:
    if _are_decimals(items):
        return max(items, key=settled)
    return _among(functools.reduce(lambda a, b: chosen(settled(b) > settled(a), b, a), at_least(1, items)), items)


def span(items: list[Number]) -> Number:
    return greatest(items) - least(items)


def median(items: list[Number]) -> Number:
    middle = sorted(at_least(1, items), key=settled)[(len(items) - 1) // 2 : len(items) // 2 + 1]
    return mean([_among(item, items) for item in middle])


def in_order(items: list[Number]) -> list[Number]:
    ordered = sorted(items, key=settled)
    return [_among(item, ordered[max(at - 1, 0) : at + 2]) for at, item in enumerate(ordered)]


def product(items: list[Number]) -> Number:
    return functools.reduce(operator.mul, items, Decimal(1))


def root_sum_square(items: list[Number]) -> Number:
    return total([item * item for item in items]).sqrt()


def _deviations(items: list[Number]) -> list[Number]:
    centre = mean(at_least(2, items))
    return [difference(item, centre) for item in items]


def stdev(items: list[Alike]) -> Alike:
    return cast(Alike, (total([d * d for d in _deviations([*items])]) / Decimal(len(items) - 1)).sqrt())


def correlation(first: list[Number], second: list[Number]) -> Number:
    x, y = _deviations(first), _deviations(second)
    same_length(x, y)
    return total([a * b for a, b in zip(x, y, strict=True)]) / (root_sum_square(x) * root_sum_square(y))


def grubbs(items: list[Number]) -> Number:
    """The largest deviation from the mean, in standard deviations; zero if all are equal."""
    if not settled(span(at_least(3, items))):
        return ZERO
    return greatest([abs(d) for d in _deviations(items)]) / stdev(items)


def same_length(*lists: Sized) -> None:
    if any(len(items) != len(lists[0]) for items in lists):
        lengths = ", ".join(str(len(items)) for items in lists)
        raise Fault(Text(f"the lists differ in length: {lengths}", f"списки разной длины: {lengths}"))
