"""The correlation of two results, through the sources that their budgets share (JCGM 100, F.1.2.3)."""

from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from decimal import Decimal
from typing import Protocol, cast

from poverka.maths.decimals import ZERO, Fault, settled
from poverka.text import Text


class _Source(Protocol):
    name: str
    place: Hashable
    item: int | None
    u: Decimal
    sensitivity: Decimal


def correlation_of_results(first: Mapping[str, object], second: Mapping[str, object]) -> Decimal:
    ours, theirs = _by_value(first), _by_value(second)
    stated: dict[frozenset[Hashable], Decimal] = {}
    for result, sources in ((first, ours), (second, theirs)):
        keys = list(sources)
        for a, b, r in cast("list[tuple[int, int, Decimal]]", result["correlations"]):
            stated[frozenset((keys[a], keys[b]))] = r
    for key in ours.keys() & theirs.keys():
        if settled(ours[key].u) != settled(theirs[key].u):
            raise Fault(_UNLIKE.format(name=ours[key].name))

    def covariance(left: dict[Hashable, _Source], right: dict[Hashable, _Source]) -> Decimal:
        pairs = [(key, key, Decimal(1)) for key in left]
        pairs += [pair for (a, b), r in stated.items() for pair in ((a, b, r), (b, a, r))]
        terms = ((left[a], right[b], r) for a, b, r in pairs if a in left and b in right)
        return sum((r * a.sensitivity * a.u * b.sensitivity * b.u for a, b, r in terms), ZERO)

    spreads = [covariance(each, each).sqrt() for each in (ours, theirs)]
    for result, spread in zip((first, second), spreads, strict=True):
        if not spread or abs(cast(Decimal, result["u"]) / spread - 1) > Decimal("1e-20"):
            raise Fault(_NOT_LINEAR)
    return covariance(ours, theirs) / (spreads[0] * spreads[1])


def _by_value(result: Mapping[str, object]) -> dict[Hashable, _Source]:
    """A value may have several lines in a budget; those of two budgets are paired in their order."""
    lines: Counter[Hashable] = Counter()
    found: dict[Hashable, _Source] = {}
    for source in cast("Sequence[_Source]", result["sources"]):
        lines[value := (source.place, source.item)] += 1
        found[value, lines[value]] = source
    return found


_UNLIKE = Text("the budgets give '{name}' different uncertainties", "в бюджетах у «{name}» разные неопределённости")
_NOT_LINEAR = Text(
    "each u must be above zero, and follow linearly from the sources and the same correlations in both budgets",
    "каждая u должна быть больше нуля и линейно следовать из источников при одинаковых корреляциях в обоих бюджетах",
)
