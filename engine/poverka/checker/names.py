"""What a methodology declares, and where each name is visible."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from poverka.checker.table_types import Table
from poverka.plan.code import Budget, Check, Code, Read
from poverka.plan.model import Setting
from poverka.plan.types import UNKNOWN, AnyRow, Type
from poverka.syntax.tree import Node, Source, Statement
from poverka.text import Text

STATIC_KINDS = ("use", "constant", "table", "function", "erratum", "procedure")


@dataclass(eq=False, slots=True)
class Module:
    """One file, with the names that do not depend on a run."""

    name: str
    source: Source
    statements: list[Statement]
    statics: dict[str, Statement] = field(default_factory=dict)
    """Its tables, functions, constants and procedures."""
    errata: dict[str, Statement] = field(default_factory=dict)
    used: "dict[str, Module | None]" = field(default_factory=dict)
    """The files that it uses, by alias; None for one that could not be loaded."""
    included: "dict[str, Module | None]" = field(default_factory=dict)
    main: bool = False

    def qualified(self, name: str) -> str:
        return name if self.main else f"{self.name}.{name}"


@dataclass(eq=False, slots=True)
class Scope:
    """The names of the whole run, of a repeat's row, of a group, or of a function."""

    id: int
    path: str
    parent: "Scope | None"
    symbols: "dict[str, Symbol]" = field(default_factory=dict)
    checks: "dict[str, list[Declaration]]" = field(default_factory=dict)
    size: int = 0
    passes: "list[Declaration]" = field(default_factory=list)
    """The `repeat` or group that makes its rows, then each `for each` over them."""
    in_function: bool = False

    def outwards(self) -> Iterator["Scope"]:
        scope: Scope | None = self
        while scope:
            yield scope
            scope = scope.parent

    def find(self, name: str) -> "Symbol | None":
        return self.symbols.get(name) or (self.parent.find(name) if self.parent else None)

    def hops_to(self, outer: "Scope") -> int:
        return 0 if self is outer or self.parent is None else 1 + self.parent.hops_to(outer)

    def take_slots(self, count: int = 1) -> int:
        self.size += count
        return self.size - count

    def path_of(self, name: str) -> str:
        return f"{self.path}.{name}" if self.path else name


@dataclass(frozen=True)
class Row(AnyRow):
    scope: Scope
    through: tuple[Scope, ...] = field(compare=False)
    """The repeats, innermost first, that must be finished before its values can be read."""

    @property
    def name(self) -> Text:
        return Text(f"a row of {self.scope.path}", f"строка {self.scope.path}")

    def common(self, other: Type) -> Type:
        return other if isinstance(other, Row) and len(other.through) > len(self.through) else self


@dataclass(eq=False, slots=True)
class Symbol:
    id: int
    name: str
    scope: Scope
    slot: int
    declarations: "list[Declaration]" = field(default_factory=list)
    used: bool = False
    _reads: dict[Scope, Read] = field(default_factory=dict)

    def read_from(self, scope: Scope) -> Read:
        if scope not in self._reads:
            self._reads[scope] = Read(self.id, scope.hops_to(self.scope))
        return self._reads[scope]

    @property
    def path(self) -> str:
        return self.scope.path_of(self.name)


@dataclass(frozen=True, slots=True)
class Place:
    """Where a statement stands: in which file, among which names, and under which `if` or `when`."""

    module: Module
    scope: Scope
    branch: "Declaration | None" = None

    def branches(self) -> Iterator["Declaration"]:
        branch = self.branch
        while branch:
            yield branch
            branch = branch.place.branch


@dataclass(eq=False, slots=True)
class Use:
    """A formula's mention of a value."""

    declaration: "Declaration"
    node: Node | None
    ready: int


@dataclass(eq=False, slots=True)
class Declaration:
    """One step in its place. A statement that is included twice is declared twice."""

    id: int
    kind: str
    statement: Statement
    place: Place
    position: int
    """Its turn in the run."""
    end: int = 0
    """For a block, the turn at which it ends."""
    symbol: Symbol | None = None
    body: "list[Declaration]" = field(default_factory=list)
    inner: Scope | None = None
    earlier_arms: "tuple[Declaration, ...]" = ()
    binding: tuple[Statement, Node, Place] | None = None
    """For an input that an `include` supplies: the formula, with its statement and place."""

    points: "Declaration | None" = None
    """For a repeat over prescribed points, and each name that they give: the hidden value that lists them."""
    lists_points: bool = False

    # What checking it finds out.
    checked: bool = False
    type: Type = UNKNOWN
    code: Code | Check | Budget | None = None
    least: Code | None = None
    most: Code | None = None
    uses: list[Use] = field(default_factory=list)
    ready: int = 0
    """The turn after which its value can be known."""
    waits_for: "Declaration | None" = None
    volatile: int = 0
    """The bits of the errata that can change its value."""
    like: Symbol | None = None
    tables: list[Table] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    outline: dict[str, Any] = field(default_factory=dict)

    @property
    def condition(self) -> Node | None:
        """The formula of an `if`, or the `when` of an operation."""
        node = self.statement.node
        return node.inner("when") if self.kind == "operation" else self.statement.formula


def errata_of(declarations: Iterable[Declaration]) -> int:
    bits = 0
    for each in declarations:
        bits |= each.volatile
    return bits
