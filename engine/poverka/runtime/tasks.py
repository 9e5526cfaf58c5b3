"""What a walk does for one step."""

from collections.abc import Callable, Container
from dataclasses import dataclass, field
from functools import cached_property
from typing import Generic, TypeVar, cast

from poverka.plan.code import Limits
from poverka.plan.model import Plan, Setting
from poverka.record.outline import Step
from poverka.runtime.checks import Judge
from poverka.runtime.frames import Formula

Shape = TypeVar("Shape", bound=Step, covariant=True)


@dataclass(eq=False, repr=False)
class Task(Generic[Shape]):
    """An action with its formulas compiled."""

    kind: str
    step: Shape
    symbol: int
    slot: int
    get: Formula
    guard: Formula | None
    formula: Formula | None
    least: Formula | None
    most: Formula | None
    scope: int
    limits: "list[tuple[Formula | None, Formula | None, Formula | None, Limits]]"
    """For an input: the guard, the two limits and the code of each condition on it."""
    volatile: int
    make_body: "Callable[[], list[Task[Step]]] | None"
    details: dict[str, int] = field(default_factory=dict)
    """The slot of each standard detail."""
    settings: list[tuple[Setting, Formula]] = field(default_factory=list)
    skips: bool = False
    is_plain: bool = False
    """It is an input whose answer is its value as it stands."""
    like: int = -1
    """For a check: the symbol in whose unit it is shown."""
    lookups: list[tuple[Formula, str]] = field(default_factory=list)
    """For an input: the row and the name of each value of a means that its default reads."""

    def __post_init__(self) -> None:
        self.judge = cast(Judge, self.get)
        """For a check, `get` under its own type."""

    @cached_property
    def body(self) -> "list[Task[Step]]":
        """One run enters few of the blocks of a long methodology."""
        return self.make_body() if self.make_body else []

    def with_body(self, make_body: "Callable[[], list[Task[Step]]]") -> "Task[Shape]":
        """As `replace` would give it, in a tenth of the time."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), make_body=make_body)
        vars(other).pop("body", None)
        return other


def pruned(tasks: list[Task[Step]], kept: Callable[[Task[Step]], bool]) -> list[Task[Step]]:
    def inside(task: Task[Step]) -> Task[Step]:
        return task.with_body(lambda: pruned(task.body, kept)) if task.make_body else task

    return [inside(task) for task in tasks if kept(task)]


class Volatile:
    """What can change when some errata take their other form."""

    def __init__(self, plan: Plan, tasks: list[Task[Step]], errata: Container[str]) -> None:
        bits = sum(1 << number for number, each in enumerate(plan.methodology.outline.errata) if each.id in errata)
        self.symbols = {number for number, symbol in enumerate(plan.symbols) if symbol.volatile & bits}
        self.moves_rows = bool(plan.row_errata & bits)
        """There may be other rows, for which nothing can be lent."""
        self.tasks = tasks if self.moves_rows else pruned(tasks, lambda task: bool(task.volatile & bits))
        self.slots: list[list[int]] = [[] for _ in plan.scopes]
        for symbol in map(plan.symbols.__getitem__, self.symbols):
            self.slots[symbol.scope] += [symbol.slot, symbol.slot + 1][: 2 if symbol.name else 1]
