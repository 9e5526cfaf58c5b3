"""The checked plan: what the checker makes of a methodology, and all that a run needs.

It is plain data, in SI units, so it can be cached as JSON. A `Code` is `[operation, operand, …]`;
poverka/runtime/formulas.py says what each operation does.
"""

import json
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from poverka.record import outline
from poverka.record.model import Methodology
from poverka.record.storage import plain_fields
from poverka.text import Text

Code = list[Any]

# A frame is the list that holds one row's values, or one function call's. It starts with these slots.
PARENT, WALK, PREFIX, ROW_NUMBER, GAPS, FIRST_SLOT = range(6)


@dataclass(slots=True)
class Definition:
    step: int
    guard: Code | None
    """Whether its branch applies."""
    code: Code | None
    """None for an input, and for rows."""


@dataclass(slots=True)
class Symbol:
    """A named or hidden value. Branches that exclude each other may each define it."""

    name: str
    path: str
    scope: int
    slot: int
    definitions: list[Definition]
    unit: str | None = None
    """Its unit in the record (a key for `parse_unit`), or None if it is not recorded."""
    depth: int = 0
    """How many lists deep its value is."""
    rounded: bool = False
    parts: dict[str, str] = field(default_factory=dict)
    """For a budget or a fit: the recorded parts, with their units."""
    volatile: bool = False
    """It must be computed again when an erratum takes its other form."""


@dataclass(slots=True)
class Action:
    """What the run does for one step."""

    kind: str
    step: int
    symbol: int = -1
    code: Code | None = None
    least: Code | None = None
    most: Code | None = None
    scope: int = -1
    limits: list[int] = field(default_factory=list)
    """For an input: the symbols of the conditions on it whose limits are known before it is asked."""
    body: list["Action"] = field(default_factory=list)


@dataclass(slots=True)
class Scope:
    """The names of one level: the whole run, a row of a repeat, a group, or a function's call."""

    path: str
    parent: int
    size: int
    rows: int = -1
    """The symbol that holds its rows, in the parent scope; the slot after it holds those walked so far."""
    single: bool = False
    """It is a group: one row, with no number."""


@dataclass(slots=True)
class Function:
    name: str
    scope: int
    parameters: list[tuple[str, str]]
    """Each name and unit, for messages. Their values fill the first slots."""
    ranges: list[int]
    """The symbols of its `valid` checks."""
    code: Code
    clause: str = ""


@dataclass(slots=True)
class Table:
    title: Text
    headings: list[str]
    units: list[str]
    keys: list[Any]
    """What each column's heading matches, in the form of a cell."""
    key_units: list[str]
    cells: list[list[Any]]
    """None if empty; else `["is", value, …]`, `["range", lower, open, upper, open]` or
    `["erratum", id, corrected, printed]`."""
    written: list[list[str]]


@dataclass(slots=True)
class Plan:
    methodology: Methodology
    actions: list[Action]
    scopes: list[Scope]
    symbols: list[Symbol]
    functions: list[Function]
    tables: list[Table]
    hidden_steps: list[outline.Step]
    """The steps inside functions, which messages name."""


_STORED = {
    f"{kind.__module__}.{kind.__name__}": kind
    for kind in (
        *(Definition, Symbol, Action, Scope, Function, Table, Plan, Methodology, Text),
        *(outline.Option, outline.Bounds, *outline.STEP_CLASSES.values(), outline.Column, outline.Table),
        *(outline.Function, outline.Erratum, outline.Outline),
    )
}


def plan_json(plan: Plan) -> bytes:
    def tagged(item: Any) -> dict[str, Any]:
        if isinstance(item, Decimal):
            return {"$": str(item)}
        return {"$$": f"{type(item).__module__}.{type(item).__name__}", **plain_fields(item)}

    return json.dumps(plan, default=tagged, separators=(",", ":")).encode()


def parse_plan(content: bytes) -> Plan:
    """Builds only numbers and the classes above, so a cached plan holds nothing that executes."""

    def revived(fields: dict[str, Any]) -> Any:
        if "$" in fields:
            return Decimal(fields["$"])
        if "$$" not in fields:
            return fields
        kind = _STORED[fields.pop("$$")]
        if kind.__module__ == outline.__name__:
            fields = {name: _frozen(name, value) for name, value in fields.items()}
        return kind(**fields)

    plan: Plan = json.loads(content, object_hook=revived)
    return plan


def _frozen(name: str, value: Any) -> Any:
    if not isinstance(value, list) or name in ("formula", "at_least", "at_most"):
        return value
    return tuple(_frozen(name, item) for item in value)
