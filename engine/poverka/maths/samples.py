"""Monte Carlo (JCGM 101): arrays of trials that compute like one number, and their coverage interval."""

from collections.abc import Callable
from typing import SupportsFloat, cast

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def plain(number: object) -> Array | float:
    return number.array if isinstance(number, Samples) else float(cast(SupportsFloat, number))


def _arithmetic(operation: np.ufunc, *, mirrored: bool = False) -> Callable[["Samples", object], "Samples"]:
    if mirrored:
        return lambda self, other: Samples(operation(plain(other), self.array))
    return lambda self, other: Samples(operation(self.array, plain(other)))


def _comparison(operation: np.ufunc) -> Callable[["Samples", object], object]:
    return lambda self, other: operation(self.array, plain(other))


def _function(operation: np.ufunc) -> Callable[["Samples"], "Samples"]:
    return lambda self: Samples(operation(self.array))


class Samples:
    __slots__ = ("array",)

    def __init__(self, array: Array) -> None:
        self.array = array

    __add__ = __radd__ = _arithmetic(np.add)
    __mul__ = __rmul__ = _arithmetic(np.multiply)
    __sub__, __rsub__ = _arithmetic(np.subtract), _arithmetic(np.subtract, mirrored=True)
    __truediv__, __rtruediv__ = _arithmetic(np.divide), _arithmetic(np.divide, mirrored=True)
    __pow__, __rpow__ = _arithmetic(np.power), _arithmetic(np.power, mirrored=True)
    __lt__, __le__ = _comparison(np.less), _comparison(np.less_equal)
    __gt__, __ge__ = _comparison(np.greater), _comparison(np.greater_equal)
    __neg__, __abs__ = _function(np.negative), _function(np.abs)
    sqrt, exp, ln, log10 = _function(np.sqrt), _function(np.exp), _function(np.log), _function(np.log10)

    def circular(self, name: str) -> "Samples":
        return Samples(getattr(np, "arc" + name[1:] if name.startswith("a") else name)(self.array))

    def __bool__(self) -> bool:
        raise TypeError("trials have no single truth")


def selected(mask: object, chosen: object, other: object) -> Samples:
    """`if` over trials."""
    return Samples(np.where(np.asarray(mask), plain(chosen), plain(other)))


def draw(generator: np.random.Generator, distribution: str, u: float, dof: float, count: int) -> Array:
    """Errors of mean zero. A normal source with finite degrees of freedom is a scaled t (6.4.9)."""
    errors: Array
    if distribution == "rectangular":
        return generator.uniform(-u * 3**0.5, u * 3**0.5, count)
    if distribution == "triangular":
        errors = generator.triangular(-(6**0.5), 0, 6**0.5, count)
    elif distribution == "arcsine":
        errors = 2**0.5 * np.sin(generator.uniform(0, 2 * np.pi, count))
    else:
        errors = generator.standard_normal(count) if dof == np.inf else generator.standard_t(dof, count)
    errors *= u
    return errors


def shortest_interval(results: Array, probability: float) -> tuple[float, float]:
    """JCGM 101, 7.7.2. Only the two tails can hold its ends, so only they are sorted. Reorders `results`."""
    count = len(results)
    inside = int(probability * count + 0.5)
    outside = count - inside
    if 2 * outside < count:
        results.partition(outside)
        results[outside:].partition(inside - outside)
        lows, highs = np.sort(results[:outside]), np.sort(results[inside:])
    else:
        results.sort()
        lows, highs = results[:outside], results[inside:]
    best = int(np.argmin(highs - lows))
    return float(lows[best]), float(highs[best])
