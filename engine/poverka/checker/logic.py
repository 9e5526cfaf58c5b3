"""Logic over choices, as decision diagrams: each node asks one variable, and the order of asking is fixed."""

from collections.abc import Callable, Hashable, Iterable

Rank = tuple[int | str, ...]
Case = dict[Hashable, Hashable]
Options = Callable[[Hashable], tuple[Hashable, ...] | None]
"""All the values that a variable can take, if they are known."""

_MOST_STEPS = 2000
_DEEPEST = 100


class _TooHard(Exception):
    pass


class Logic:
    """`cases` says what follows for the values that are mentioned, and `other` for any other."""

    __slots__ = ("_conjunctions", "_opposite", "cases", "other", "rank", "variable")

    def __init__(self, rank: Rank, variable: Hashable, cases: "dict[Hashable, Logic]", other: "Logic | None") -> None:
        self.rank, self.variable, self.cases, self.other = rank, variable, cases, other or self
        self._opposite: Logic | None = None
        self._conjunctions: dict[Logic, Logic] = {}

    def __invert__(self) -> "Logic":
        if self._opposite is None:
            cases = {value: ~then for value, then in self.cases.items()}
            self._opposite = Logic(self.rank, self.variable, cases, ~self.other)
            self._opposite._opposite = self
        return self._opposite

    def __and__(self, other: "Logic") -> "Logic":
        """What is too hard to work out becomes an unknown, of which nothing is concluded."""
        try:
            return self._conjunction(other, [_MOST_STEPS], 0)
        except _TooHard:
            return self._conjunctions.setdefault(other, unknown((2, id(self), id(other))))

    def __or__(self, other: "Logic") -> "Logic":
        return ~(~self & ~other)

    def _conjunction(self, other: "Logic", steps: list[int], depth: int) -> "Logic":
        if self is NEVER or other is ALWAYS or other is self:
            return self
        if other is NEVER or self is ALWAYS:
            return other
        if known := self._conjunctions.get(other):
            return known
        steps[0] -= 1
        if steps[0] < 0 or depth > _DEEPEST:
            raise _TooHard
        first = self if self.rank <= other.rank else other
        (cases, rest), (other_cases, other_rest) = self._split(first.rank), other._split(first.rank)
        neither, differing = rest._conjunction(other_rest, steps, depth + 1), {}
        for value in cases | other_cases:
            both = cases.get(value, rest)._conjunction(other_cases.get(value, other_rest), steps, depth + 1)
            if both is not neither:
                differing[value] = both
        result = self._conjunctions[other] = (
            Logic(first.rank, first.variable, differing, neither) if differing else neither
        )
        return result

    def _split(self, rank: Rank) -> "tuple[dict[Hashable, Logic], Logic]":
        return (self.cases, self.other) if self.rank == rank else ({}, self)

    def case(self, options: Options, *, certain: bool) -> Case | None:
        """Values with which this holds. If `certain`, of choices alone, whatever the other variables are."""
        return self._case(options, certain, {NEVER}, 0)

    def _case(self, options: Options, certain: bool, tried: "set[Logic]", depth: int) -> Case | None:
        if self is ALWAYS or depth > _DEEPEST:
            return None if certain and depth > _DEEPEST else {}
        if self in tried:
            return None
        tried.add(self)
        for value in options(self.variable) or (() if certain else (*self.cases, None)):
            then = self.cases.get(value, self.other)
            if then not in tried and (case := then._case(options, certain, tried, depth + 1)) is not None:
                return {self.variable: value, **case}
        return None


ALWAYS, NEVER = Logic((), None, {}, None), Logic((), None, {}, None)
ALWAYS._opposite, NEVER._opposite = NEVER, ALWAYS


def one_of(rank: Rank, variable: Hashable, values: Iterable[Hashable]) -> Logic:
    """One rank is one variable; the lowest is asked first."""
    cases = dict.fromkeys(values, ALWAYS)
    return Logic(rank, variable, cases, NEVER) if cases else NEVER


def unknown(rank: Rank) -> Logic:
    return one_of(rank, rank, [True])
