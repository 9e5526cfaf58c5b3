"""Statistics of a list. They work on decimals, dual numbers and trials alike."""

import functools
import operator
from collections.abc import Sized
from decimal import Decimal
from typing import cast

from poverka.maths.decimals import ZERO, Alike, Fault, Item, Number, settled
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
    return sum(items, ZERO)


def mean(items: list[Number]) -> Number:
    return sum(at_least(1, items), ZERO) / Decimal(len(items))


def least(items: list[Number]) -> Number:
    return functools.reduce(lambda a, b: chosen(settled(b) < settled(a), b, a), at_least(1, items))


def greatest(items: list[Number]) -> Number:
    return functools.reduce(lambda a, b: chosen(settled(b) > settled(a), b, a), at_least(1, items))


def span(items: list[Number]) -> Number:
    return greatest(items) - least(items)


def median(items: list[Number]) -> Number:
    ordered = sorted(at_least(1, items), key=settled)
    return mean(ordered[(len(items) - 1) // 2 : len(items) // 2 + 1])


def product(items: list[Number]) -> Number:
    return functools.reduce(operator.mul, items, Decimal(1))


def root_sum_square(items: list[Number]) -> Number:
    return total([item * item for item in items]).sqrt()


def _deviations(items: list[Number]) -> list[Number]:
    centre = mean(at_least(2, items))
    return [item - centre for item in items]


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
