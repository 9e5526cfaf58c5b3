"""Dual numbers: a decimal value with its exact partial derivatives."""

from decimal import Decimal

from poverka.maths.circular import circular
from poverka.maths.decimals import ZERO, added, difference, exp, raised, settled

_ONE = Decimal(1)
KINK = -1
"""Among the slopes, it marks what came through a tie or a point with no derivative: they are those of one side."""
UNROUNDED = -2
"""Among the slopes, it marks a number that a rounding leaves as it is."""


class Dual:
    __slots__ = ("slopes", "value")

    def __init__(self, value: Decimal, slopes: dict[int, Decimal]) -> None:
        self.value = value
        self.slopes = slopes

    def _chained(self, value: Decimal, slope: Decimal) -> "Dual":
        return Dual(value, {source: slope * own for source, own in self.slopes.items()})

    def _joined(self, value: Decimal, slope: Decimal, other: "Dual", other_slope: Decimal) -> "Dual":
        result = Dual(value, self.slopes.copy()) if slope is _ONE else self._chained(value, slope)
        slopes = result.slopes
        for source, own in other.slopes.items():
            slopes[source] = slopes.get(source, ZERO) + other_slope * own
        return result

    def __add__(self, other: "Dual | Decimal") -> "Dual":
        if isinstance(other, Dual):
            slopes = self.slopes | other.slopes
            if len(slopes) == len(self.slopes) + len(other.slopes):
                return Dual(added(self.value, other.value), slopes)
            return self._joined(added(self.value, other.value), _ONE, other, _ONE)
        return Dual(added(self.value, other), self.slopes)

    __radd__ = __add__

    def __sub__(self, other: "Dual | Decimal") -> "Dual":
        if isinstance(other, Dual):
            return self._joined(difference(self.value, other.value), _ONE, other, -_ONE)
        return Dual(difference(self.value, other), self.slopes)

    def __rsub__(self, other: Decimal) -> "Dual":
        return self._chained(difference(other, self.value), -_ONE)

    def __neg__(self) -> "Dual":
        return self._chained(-self.value, -_ONE)

    def __abs__(self) -> "Dual":
        return -self if self.value < 0 else self if self.value else self.kinked()

    def kinked(self) -> "Dual":
        return Dual(self.value, self.slopes | {KINK: ZERO})

    def __mul__(self, other: "Dual | Decimal") -> "Dual":
        if isinstance(other, Dual):
            return self._joined(self.value * other.value, other.value, other, self.value)
        return self._chained(self.value * other, other)

    __rmul__ = __mul__

    def __truediv__(self, other: "Dual | Decimal") -> "Dual":
        if isinstance(other, Dual):
            ratio = self.value / other.value
            return self._joined(ratio, 1 / other.value, other, -ratio / other.value)
        return self._chained(self.value / other, _ONE / other)

    def __rtruediv__(self, other: Decimal) -> "Dual":
        ratio = other / self.value
        return self._chained(ratio, -ratio / self.value)

    def __pow__(self, other: "Dual | Decimal") -> "Dual":
        if isinstance(other, Dual):
            return (other * self.ln()).exp()
        if not self.value and 0 < other < 1:
            return self._chained(ZERO, ZERO).kinked()
        return self._chained(raised(self.value, other), other * raised(self.value, other - 1) if other else ZERO)

    def __rpow__(self, other: Decimal) -> "Dual":
        value = raised(other, self.value)
        return self._chained(value, value * other.ln())

    def sqrt(self) -> "Dual":
        root = self.value.sqrt()
        return self._chained(root, 1 / (2 * root)) if root else self._chained(root, ZERO).kinked()

    def exp(self) -> "Dual":
        value = exp(self.value)
        return self._chained(value, value)

    def ln(self) -> "Dual":
        return self._chained(self.value.ln(), 1 / self.value)

    def log10(self) -> "Dual":
        return self.ln() / Decimal(10).ln()

    def circular(self, name: str) -> "Dual":
        x, value = self.value, circular(name, self.value)
        if name in ("asin", "acos") and abs(settled(x)) == 1:
            return self._chained(value, ZERO).kinked()
        slope = {
            "sin": lambda: circular("cos", x),
            "cos": lambda: -circular("sin", x),
            "tan": lambda: 1 + value * value,
            "asin": lambda: 1 / (1 - x * x).sqrt(),
            "acos": lambda: -1 / (1 - x * x).sqrt(),
            "atan": lambda: 1 / (1 + x * x),
        }[name]()
        return self._chained(value, slope)

    def settled(self) -> Decimal:
        return settled(self.value)
