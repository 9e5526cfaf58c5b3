"""The checked plan: what the checker makes of a methodology, and all that a run needs.

It is plain data, in SI units, so it can be cached.
"""

from decimal import Decimal

from poverka.plan.code import Budget, Check, Code, Constant
from poverka.plan.node import Node
from poverka.record import outline
from poverka.record.model import Methodology
from poverka.text import Text

ANY_ERRATUM = -1


class Definition(Node):
    step: int
    guard: Code | None
    """Whether its branch applies."""
    code: Code | Check | Budget | None
    """None for an input, and for rows."""
    default: Code | None = None


class Symbol(Node):
    """A named or hidden value. Branches that exclude each other may each define it."""

    name: str
    path: str
    scope: int
    slot: int
    definitions: list[Definition]
    unit: str | None
    """Its unit in the record (a key for `parse_unit`), or None if it is not recorded."""
    depth: int
    """How many lists deep its value is."""
    rounded: bool
    parts: dict[str, str]
    """For a budget or a fit: the recorded parts, with their units."""
    volatile: int
    """The errata in whose other form it must be computed again: a bit for each, in the order of the outline."""
    needs: list[int]
    """The symbols that its formulas name, in their order."""
    like: int
    """The symbol whose unit it is shown in, or -1."""


class Setting(Node):
    name: str
    code: Code
    unit: str
    symbol: int
    """The symbol that its formula only names, or -1."""


class Action(Node):
    """What the run does for one step."""

    kind: str
    """That of the step; or `early`, which tries a condition before its turn."""
    step: int
    symbol: int
    body: list["Action"]
    limits: list[int]
    """For an input: the symbols of the conditions on it whose limits are known before it is asked."""
    code: Code | None = None
    least: Code | None = None
    most: Code | None = None
    scope: int = -1
    settings: list[Setting] | None = None
    volatile: int = 0
    """The errata that can change it or a step inside it."""
    skips: bool = False
    """A pass over instruments leaves out those whose verification has ended."""


class Scope(Node):
    """The names of one level: the whole run, a row of a repeat, a group, or a function's call."""

    path: str
    parent: int
    size: int
    """The number of its slots, with a last one that stays empty."""
    rows: int = -1
    """The symbol that holds its rows, in the parent scope; the slot after it holds those walked so far."""
    single: bool = False
    """It is a group: one row, with no number."""


class Function(Node):
    name: str
    scope: int
    parameters: list[tuple[str, str]]
    """Each name and unit, for messages. Their values fill the first slots."""
    ranges: list[int]
    """The symbols of its `valid` checks."""
    code: Code
    clause: str = ""


class Values(Node):
    """A cell with one value, or with alternatives."""

    values: list[Constant]
    erratum: str = ""
    printed: Constant = None
    unit: str = ""
    """That which it is written in, if that is not its column's."""


class Range(Node):
    lower: Decimal | None = None
    upper: Decimal | None = None
    lower_open: bool = False
    upper_open: bool = False
    erratum: str = ""


Cell = Values | Range | None


class Table(Node):
    title: Text
    headings: list[str]
    units: list[str]
    keys: list[Cell]
    """What each column's heading matches, in the form of a cell."""
    key_units: list[str]
    cells: list[list[Cell]]
    written: list[list[str]]


class Gate(Node):
    """An input, a repeat or a group that is used only if one of `ways` holds, in a row of its scope."""

    symbol: int
    scopes: list[int]
    ways: list[Code]
    needs: list[int]
    """The symbols in them that depend on a default."""


class Remark(Node):
    """What the checker has warned of in a step's formula: a run that computes it has a doubt."""

    symbol: int
    step: int
    message: Text


class Expectation(Node):
    """An input whose value is computed, by its default or by an `include`. An answer would be held to these."""

    symbol: int
    step: int
    bounds: outline.Bounds | None
    options: tuple[outline.Option, ...]
    is_whole: bool
    lengths: tuple[Decimal | None, Decimal | None]


class Plan(Node):
    methodology: Methodology
    actions: list[Action]
    scopes: list[Scope]
    symbols: list[Symbol]
    functions: list[Function]
    tables: list[Table]
    gates: list[Gate]
    hidden_steps: list[outline.Step]
    """The steps inside functions, which messages name."""
    remarks: list[Remark]
    expectations: list[Expectation]
    row_errata: int
    """Those that can change the number of rows of a repeat, or its points."""
