"""Linear interpolation, in lists and in tables."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from itertools import pairwise

from poverka.maths.decimals import Fault, Number, settled
from poverka.maths.statistics import at_least, chosen, same_length
from poverka.record.quoting import quoted
from poverka.text import Text

Point = Callable[[int], tuple[Number, Number]]


def interpolated(unit: str, x: Number, xs: list[Number], ys: list[Number], *, extend: bool) -> Number:
    same_length(xs, ys)
    return on_segment(x, xs, lambda index: (xs[index], ys[index]), extend, unit)


def on_segment(x: Number, knots: list[Number], point: Point, extend: bool, unit: str) -> Number:
    """`point` is asked only for the knots that the result depends on."""
    ends = [settled(knot) for knot in at_least(2, knots)]
    order: Sequence[int] = range(len(ends))
    if ends[0] > ends[-1]:
        order, ends = order[::-1], ends[::-1]
    if any(a >= b for a, b in pairwise(ends)):
        raise Fault(Text("the values to interpolate along are not in order", "значения аргумента не упорядочены"))
    key = settled(x)
    outside = (key < ends[0]) | (key > ends[-1])
    if not extend and (outside.any() if hasattr(outside, "any") else outside):
        what = quoted(key, unit) if type(key) is Decimal else Text("a Monte Carlo trial", "испытание Монте-Карло")
        message = Text("{x} is outside the range from {a} to {b}", "{x} вне диапазона от {a} до {b}")
        raise Fault(message.format(x=what, a=quoted(ends[0], unit), b=quoted(ends[-1], unit)))
    if type(x) is Decimal and key in ends:
        return point(order[ends.index(key)])[1]

    def line(index: int) -> Number:
        (x0, y0), (x1, y1) = point(order[index]), point(order[index + 1])
        return y0 + (y1 - y0) * (x - x0) / (x1 - x0)

    if type(key) is Decimal:
        return line(sum(key >= end for end in ends[1:-1]))
    result = line(0)
    for index in range(1, len(ends) - 1):
        result = chosen(key >= ends[index], line(index), result)
    return result
