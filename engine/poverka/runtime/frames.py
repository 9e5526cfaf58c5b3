"""The values of a run, and the frames that hold them."""

import datetime
from collections.abc import Callable

from poverka.maths.decimals import Fault, Number
from poverka.support import limits
from poverka.support.versions import Version

Place = tuple[int, int]
"""The id of a frame, and a symbol in it."""
Errors = dict[Place, list[tuple[int | None, Number]]]
"""What a budget adds to each of its sources, or to an item of one."""


class RunState:
    """What a formula can ask of the run that it is computed in."""

    def __init__(self, prints: Callable[[str], bool], work: int) -> None:
        self.prints = prints
        """Whether an erratum takes its printed form."""
        self.errata: dict[str, bool] = {}
        """Those that were used, and whether they have a printed form."""
        self.disturbance: tuple[Errors, dict[Place, Value]] | None = None
        """While a budget computes its model: the errors, and the values computed with them."""
        self.work = work
        self.room, self.draws = limits.VALUES.most, limits.DRAWS.most
        self.invariants: dict[Formula, tuple[list[object], Value]] = {}
        """The last value of each part of a formula that rows share, and what it was computed for."""
        self.has_passed: Callable[[Frame], bool] = bool
        """Whether no requirement has failed in a row or a group."""
        self.takes_default: Callable[[str], bool] = bool
        """Whether the input at an address has its value from its formula."""
        self.replaced: dict[str, str] = {}
        """The absent inputs for which `otherwise` has replaced a whole column, each with the prefix of that formula."""
        self.out_of_turn = False
        """What is not measured yet may still be, so its lack is not kept."""

    def note(self, erratum: str, has_printed_form: bool) -> None:
        self.errata[erratum] = has_printed_form or self.errata.get(erratum, False)

    def forgo_printed_forms(self) -> None:
        """After the walk. A record that lists no printed form must not owe its certificate or its doubts to one."""
        if not any(self.errata.values()):
            self.prints = lambda erratum: False

    def spend(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise Fault(limits.WORK.refusal)

    def hold(self, value: "Value") -> None:
        """Count the items of a list that a frame is to keep."""
        if type(value) is list:
            self.take_room(len(value))
            for inner in value if value and type(value[0]) is list else ():
                self.hold(inner)

    def take_room(self, values: int) -> None:
        self.room -= values
        if self.room < 0:
            raise Fault(limits.VALUES.refusal)


class Frame:
    """The values of the whole run, of one row, or of one call of a function."""

    __slots__ = ("gaps", "number", "parent", "prefix", "run", "scope", "slots")

    def __init__(
        self,
        run: RunState,
        slots: "list[Value | None]",
        parent: "Frame | None" = None,
        prefix: str = "",
        number: int = 0,
    ) -> None:
        self.run, self.slots, self.parent, self.number = run, slots, parent, number
        self.scope = -1
        self.prefix = prefix
        """What its addresses start with: `weights[3].`"""
        self.gaps: dict[int, Exception | int] | None = None
        """By symbol, why it has no value. A number is the step of an optional input that was left out."""

    def keep_gap(self, symbol: int, gap: Exception | int) -> None:
        if self.gaps is None:
            self.gaps = {}
        self.gaps[symbol] = gap

    def outer(self, hops: int) -> "Frame":
        return self.parent.outer(hops - 1) if hops and self.parent else self

    def around(self, scope: int) -> "Frame":
        """Itself, or the frame of that scope which it is in."""
        return self if self.scope == scope or not self.parent else self.parent.around(scope)

    def rows(self, slot: int) -> "list[Frame]":
        """Those of a repeat or a group that have been walked so far."""
        return self.slots[slot + 1] or []  # type: ignore[return-value]

    @property
    def row(self) -> str:
        return self.prefix[:-1]


Value = Number | str | datetime.date | Version | Frame | int | list["Value"] | dict[str, "Value"] | tuple[object, ...]
"""A Frame is a row of a repeat, and an int a yes/no or a row of a table. A dict is a result with parts. A tuple is
what the run keeps beside a value: the outcome of a check, or the failed items of a checklist."""
Formula = Callable[[Frame], Value]
