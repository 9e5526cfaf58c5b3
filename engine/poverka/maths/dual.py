"""Dual numbers: a decimal value with its exact partial derivatives."""

import math
from decimal import Decimal

from poverka.maths.decimals import ZERO, exp, from_float, raised, settled

_ONE = Decimal(1)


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
                return Dual(self.value + other.value, slopes)
            return self._joined(self.value + other.value, _ONE, other, _ONE)
        return Dual(self.value + other, self.slopes)

    __radd__ = __add__

    def __sub__(self, other: "Dual | Decimal") -> "Dual":
        if isinstance(other, Dual):
            return self._joined(self.value - other.value, _ONE, other, -_ONE)
        return Dual(self.value - other, self.slopes)

    def __rsub__(self, other: Decimal) -> "Dual":
        return self._chained(other - self.value, -_ONE)

    def __neg__(self) -> "Dual":
        return self._chained(-self.value, -_ONE)

    def __abs__(self) -> "Dual":
        return -self if self.value < 0 else self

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
        return self._chained(raised(self.value, other), other * raised(self.value, other - 1) if other else ZERO)

    def __rpow__(self, other: Decimal) -> "Dual":
        value = raised(other, self.value)
        return self._chained(value, value * other.ln())

    def sqrt(self) -> "Dual":
        root = self.value.sqrt()
        return self._chained(root, 1 / (2 * root))

    def exp(self) -> "Dual":
        value = exp(self.value)
        return self._chained(value, value)

    def ln(self) -> "Dual":
        return self._chained(self.value.ln(), 1 / self.value)

    def log10(self) -> "Dual":
        return self.ln() / Decimal(10).ln()

    def circular(self, name: str) -> "Dual":
        x = float(self.value)
        slope = {
            "sin": lambda: math.cos(x),
            "cos": lambda: -math.sin(x),
            "tan": lambda: 1 / math.cos(x) ** 2,
            "asin": lambda: 1 / math.sqrt(1 - x * x),
            "acos": lambda: -1 / math.sqrt(1 - x * x),
            "atan": lambda: 1 / (1 + x * x),
        }[name]()
        return self._chained(from_float(getattr(math, name)(x)), from_float(slope))

    def settled(self) -> Decimal:
        return settled(self.value)
