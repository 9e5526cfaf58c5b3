"""A checked formula, as a tree. poverka/runtime/formulas.py gives each node its meaning."""

from decimal import Decimal

from poverka.plan.node import Node

Constant = Decimal | str | bool | int | list["Constant"] | None
Levels = list[int]
"""For each operand, through how many of its outer lists the node goes item by item."""


class Const(Node):
    value: Constant

    def __init__(self, value: Constant) -> None:  # The commonest nodes have their own, which is thrice as quick.
        self.value = value


class Read(Node):
    """A symbol's value, `hops` scopes outwards."""

    symbol: int
    hops: int


class Local(Node):
    """The name of a `for`."""

    slot: int


class RowNumber(Node):
    hops: int


class Outer(Node):
    """A formula of the scope around this one."""

    code: "Code"


class Field(Node):
    symbol: int
    levels: int
    rows: "Code"


class Apply(Node):
    """An operator or a built-in function."""

    name: str
    levels: Levels
    operands: "list[Code]"

    def __init__(self, name: str, levels: Levels, operands: "list[Code]") -> None:
        self.name, self.levels, self.operands = name, levels, operands


class Call(Node):
    function: int
    levels: Levels
    arguments: "list[Code]"


class And(Node):
    parts: "list[Code]"


class Or(Node):
    first: "Code"
    second: "Code"


class If(Node):
    condition: "Code"
    then: "Code"
    otherwise: "Code | None" = None


class Given(Node):
    code: "Code"


class Otherwise(Node):
    code: "Code"
    fallback: "Code"


class Corrected(Node):
    erratum: str
    code: "Code"
    printed: "Code | None" = None


class For(Node):
    slot: int
    source: "Code"
    condition: "Code | None"
    body: "Code"


class Root(Node):
    """The value of the slot, from `lower` to `upper`, at which `gap` is zero."""

    slot: int
    gap: "Code"
    lower: "Code"
    upper: "Code"


class Rows(Node):
    table: int


class Find(Node):
    table: int
    levels: Levels
    keys: "list[Code]"


class Column(Node):
    """The cells of rows in one column, or the `lower` or `upper` ends of their ranges."""

    table: int
    column: int
    levels: int
    rows: "Code"
    end: str = ""


class Pick(Node):
    """The cell under the one of these columns that the key heads."""

    table: int
    columns: list[int]
    levels: Levels
    rows: "Code"
    key: "Code"


class Curve(Node):
    table: int
    source: int
    target: int
    extend: bool
    levels: int
    x: "Code"


class Surface(Node):
    table: int
    extend: bool
    levels: Levels
    down: "Code"
    across: "Code"


class AtPoint(Node):
    """A cell of a prescribed point, which is a table and a row of it; or the unit that the cell is written in."""

    point: "Code"
    tables: list[int]
    columns: list[int]
    unit: bool = False


class Passed(Node):
    """Whether no requirement has failed in a row or a group."""

    levels: int
    rows: "Code"


class Series(Node):
    """What a chart draws."""

    codes: "dict[str, Code]"


Code = (
    Const | Read | Local | RowNumber | Outer | Field | Apply | Call | And | Or | If | Given | Otherwise | Corrected
    | For | Root | Rows | Find | Column | Pick | Curve | Surface | AtPoint | Passed | Series
)  # fmt: skip


class Limits(Node):
    """A comparison, from which a check takes its value and limits."""

    subject: Code
    lower: Code | None
    upper: Code | None
    lower_open: bool
    upper_open: bool
    unit: str
    guard: Code | None = None
    conditional: bool = False


class Check(Node):
    """All the parts must hold."""

    parts: list[Limits | Code]


class Source(Node):
    step: int
    name: str
    value: Read
    unit: str
    distribution: str
    size: Code
    when: Code | None
    dof: Code | None
    divisor: Code | None


class Budget(Node):
    model: Code
    unit: str
    sources: list[Source]
    correlations: list[tuple[str, str, Code]]
    settings: dict[str, Code]
    """By the kind of their lines, and `seed`."""
    affected: list[int]
    """The symbols that depend on a source."""
    defaults: list[int]
    """The steps of the inputs among them whose defaults do."""
    digits: int = 2
