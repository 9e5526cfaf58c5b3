"""The root of an equation within an interval. The uncertainty of its other terms passes to the root."""

from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise
from typing import cast

from poverka.maths.decimals import Fault, Number, settled, to_places
from poverka.maths.dual import Dual
from poverka.maths.statistics import chosen
from poverka.text import Text

Gap = Callable[[Number], Number]
"""The left side of the equation less its right."""

_PARTS = 8
"""The interval is searched for changes of sign in so many parts."""
_FINE, _STEP, _JUMP = Decimal("1e-34"), Decimal("1e-13"), Decimal("1e-6")
_MOST_STEPS, _HALVINGS_OF_TRIALS = 300, 44


def root(gap: Gap, lower: Number, upper: Number) -> Number:
    low, high = settled(lower), settled(upper)
    if type(low) is not Decimal or type(high) is not Decimal:
        return _of_trials(gap, low, high)
    if not (low.is_finite() and high.is_finite() and low < high):
        raise Fault(Text("the interval is empty or infinite", "интервал пуст или бесконечен"))
    first = gap(low)
    if type(settled(first)) is not Decimal:
        return _of_trials(gap, low, high)

    def plain(x: Decimal) -> Decimal:
        return settled(gap(x))

    points = [(low, settled(first)), *((x, plain(x)) for x in _inner(low, high)), (high, plain(high))]
    brackets = [(a, a) for a in points if not a[1]] + [(a, b) for a, b in pairwise(points) if a[1] * b[1] < 0]
    if not brackets:
        raise Fault(Text("the equation has no root in the interval", "у уравнения нет корня в интервале"))
    if brackets[1:]:
        raise Fault(Text("the equation has several roots in the interval", "у уравнения несколько корней в интервале"))
    size = max(abs(low), abs(high))
    x = _narrowed(plain, *brackets[0][0], *brackets[0][1], size * _FINE)
    x = tidy if not plain(tidy := to_places(x, 24 - size.adjusted()).normalize()) else x
    left = gap(x)
    if abs(settled(left)) > _JUMP * max(abs(y) for _, y in points):
        raise Fault(Text("the equation jumps over its root", "в месте корня уравнение имеет разрыв"))
    if not isinstance(left, Dual):
        return x
    # The implicit function theorem: the root moves as the gap does, over the gap's slope. That is taken on the flatter
    # side, since the other may hold the tiny step where two pieces of a curve are joined.
    beside = {max(low, x - (high - low) * _STEP), min(high, x + (high - low) * _STEP)} - {x}
    slope = min(((settled(left) - plain(near)) / (near - x) for near in beside), key=lambda each: (not each, abs(each)))
    return (left - left.value) / slope + x


def _inner(low: Decimal, high: Decimal) -> list[Decimal]:
    return [low + (high - low) * part / _PARTS for part in range(1, _PARTS)]


def _narrowed(
    gap: Callable[[Decimal], Decimal], a: Decimal, at_a: Decimal, b: Decimal, at_b: Decimal, fine: Decimal
) -> Decimal:
    """The Anderson–Björck method. Where it gains little, a step halves the bracket."""
    width = abs(b - a)
    for step in range(1, _MOST_STEPS):
        if not at_b or abs(b - a) <= fine:
            break
        x = b - at_b * (b - a) / (at_b - at_a)
        if step % 6 == 0:
            x, width = (a + b) / 2 if abs(b - a) > width / 64 else x, abs(b - a)
        at_x = gap(x)
        if at_x * at_b < 0:
            a, at_a = b, at_b
        else:
            at_a *= scale if (scale := 1 - at_x / at_b) > 0 else Decimal("0.5")
        b, at_b = x, at_x
    return b


def _of_trials(gap: Gap, low: Number, high: Number) -> Number:
    """Bisection of all the Monte Carlo trials at once. One with no root in the interval has no value."""
    at_low = gap(low)
    brackets = cast(Decimal, at_low * gap(high)) <= 0
    for _ in range(_HALVINGS_OF_TRIALS):
        middle = (low + high) / 2
        below = cast(Decimal, at_low * gap(middle)) <= 0
        low, high = chosen(below, low, middle), chosen(below, middle, high)
    return chosen(brackets, (low + high) / 2, Decimal("NaN"))
