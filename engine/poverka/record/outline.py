"""The outline of a methodology: what a reader needs of it, with nothing to execute.

A record embeds it, so that a report needs no other source. docs/records.md describes the format.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import fields
from functools import cached_property
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from poverka.record.formula import Expression, Truth, parse
from poverka.support.frozen import Frozen
from poverka.text import Text

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler

Formula = list[Any]
"""A formula as written: `[operator, operand, …]`, such as `["/", ["name", "m", "fillings.m"], …]`."""

CheckKind = Literal["require", "condition", "advise", "need", "valid", "plausible", "certifiable"]
CHECK_KINDS: tuple[CheckKind, ...] = get_args(CheckKind)
QUOTED = re.compile(r"\{=([\w.]+)\}")
INSTRUMENT_DETAILS = (
    *("serial", "inventory_number", "modification", "manufacturer", "year_made", "owner", "owner_address"),
    *("protocol_number", "certificate_number", "fund_record", "sticker_number"),
)
"""The standard details that each of several instruments in a run has for itself."""
ValueType = Literal[
    "", "quantity", "temperature", "number", "integer",
    "yes/no", "checklist", "choice", "text", "date", "version",
]  # fmt: skip
DocumentKind = Literal["protocol", "certificate", "calibration"]
Aspect = Literal["", "value", "limit", "margin", "verdict"]
NUMERIC: tuple[ValueType, ...] = ("quantity", "temperature", "number", "integer")


class Option(Frozen):
    """One option of a choice, one item of a checklist, or one allowed value of a quantity."""

    value: str
    label: Text | None = None


class Bounds(Frozen):
    """A range. Its ends are decimal numbers in the unit of their step; an open end is left out of it."""

    lower: str | None = None
    upper: str | None = None
    lower_open: bool = False
    upper_open: bool = False


class _ByKind:
    """Has pydantic, which only the reading of a record imports, tell steps apart by their kind."""

    def __get_pydantic_core_schema__(self, source: object, handler: "GetCoreSchemaHandler") -> object:
        from pydantic import Discriminator

        return {**handler.generate_schema(Annotated[source, Discriminator("kind")]), "ref": "Step"}


Steps = tuple[Annotated["Step", _ByKind()], ...]


class BaseStep(Frozen):
    id: int
    kind: str
    name: str = ""
    path: str = ""
    """The key of its value in a record: its name, after those of the repeats and groups around it."""
    label: Text | None = None
    clause: str = ""
    formula_number: str = ""
    formula: Formula | None = None
    """That of a value or a check; the `when` of an operation or a branch; the default of an input; the model of
    a budget; the size of a source; the time of a wait."""
    steps: Steps = ()
    phrase: Text | None = None
    """Its label with each value that it quotes as `{=path}`."""

    @property
    def title(self) -> Text:
        return self.label or Text(self.name, self.name)

    @cached_property
    def expression(self) -> Expression | None:
        return None if self.formula is None else parse(self.formula)

    @property
    def expressions(self) -> list[Expression]:
        """All of its formulas: also its counts and settings."""
        counts: tuple[Formula | None, ...] = ()
        counts += (self.at_least, self.at_most) if isinstance(self, InputStep | RepeatStep) else ()
        counts += (self.guard,) if isinstance(self, CheckStep) else ()
        settings = self.settings if isinstance(self, SettingsStep) else None
        return [parse(each) for each in (self.formula, *counts, *(settings or {}).values()) if each is not None]


class OperationStep(BaseStep):
    kind: Literal["operation"]
    go_on: bool = False
    """A requirement that fails in it does not end the run."""


class BranchStep(BaseStep):
    kind: Literal["if", "else"]


class RepeatStep(BaseStep):
    kind: Literal["repeat"]
    at_least: Formula | None = None
    at_most: Formula | None = None
    per: str = ""
    """The path of the repeat that it has one row for."""
    by: str = ""
    """The name whose value titles a row."""
    optional: bool = False
    keys: tuple[str, ...] = ()
    """The names that together title a row, if there are several or the rows are prescribed points."""
    instruments: bool = False
    """A row with a serial number is an instrument of its own."""
    set_of: str = ""
    """The input whose values, listed in one line, make all the rows."""
    decade: tuple[str, ...] = ()
    """The values from 1 to below 10 that a range in that line runs through, in each decade."""

    @property
    def titles(self) -> tuple[str, ...]:
        return self.keys or (self.by,) * bool(self.by)


class EachStep(BaseStep):
    """Another pass over the rows of a repeat."""

    kind: Literal["each"]
    reverse: bool = False


class GroupStep(BaseStep):
    """Steps under a name of their own: included ones, or those of a means of verification."""

    kind: Literal["group", "means"]
    optional: bool = False
    roles: tuple[str, ...] = ()
    """Those whose readings rest on a means, besides the role of its own name."""
    replacing: str = ""
    """The name of the group whose requirements it judges again."""


class ValuedStep(BaseStep):
    type: ValueType = ""
    unit: str = ""
    listed: bool = False
    """Its value is a list."""
    like: str = ""
    """The path of the value whose unit it takes in each row; its own, if that comes from a table."""
    symbol: Text | None = None
    """As documents print it; `_` starts a subscript."""


class SettingsStep(ValuedStep):
    settings: dict[str, Formula] | None = None
    """Its other formulas, by the word that names each: for a chart, the series."""


class InputStep(SettingsStep):
    kind: Literal["input", "detail"]
    at_least: Formula | None = None
    at_most: Formula | None = None
    per: str = ""
    """The path of the repeat that it has one item for."""
    by: str = ""
    """With `previous`, the name whose value matches rows."""
    options: tuple[Option, ...] = ()
    bounds: Bounds | None = None
    optional: bool = False
    standard: bool = False
    """A detail that every methodology takes without declaring it."""
    role: str = ""
    previous: str = ""
    """The value of an earlier record that can supply this input."""
    usual: Bounds | None = None
    """An answer outside it is in doubt."""
    prescribed: bool = False
    """It is a key of a prescribed point: the methodology gives it, and data may state it to name their row."""
    overload: bool = False
    carry: bool = False
    """A row may keep the value of the row before it."""
    may_be_usual: bool = False
    """It is a number that a lab file may give among its usual answers."""


class LetStep(ValuedStep):
    kind: Literal["let", "return"]
    optional: bool = False
    places: int | None = None
    digits: int | None = None


class BudgetStep(SettingsStep):
    kind: Literal["budget"]


class SourceStep(SettingsStep):
    kind: Literal["source"]


class ChartStep(SettingsStep):
    kind: Literal["chart"]
    x_unit: str = ""


class ApplyStep(SettingsStep):
    kind: Literal["apply"]
    role: str = ""


class WaitStep(ValuedStep):
    kind: Literal["wait"]


class WordsStep(BaseStep):
    kind: Literal["say", "note", "connect"]


class ShowColumn(Frozen):
    """A value, a side of a check, or a heading over other columns."""

    path: str = ""
    """The key of a value or of a repeat; with `aspect`, the id of a check after the path of its rows."""
    aspect: Aspect = ""
    label: Text | None = None
    symbol: Text | None = None
    places: int | None = None
    digits: int | None = None
    columns: tuple["ShowColumn", ...] = ()


class ShowStep(BaseStep):
    """What some documents show. It is not run."""

    kind: Literal["show"]
    documents: tuple[DocumentKind, ...] = ()
    columns: tuple[ShowColumn, ...] = ()


class CheckStep(BaseStep):
    kind: CheckKind
    guard: Formula | None = None
    """The width of the guard band."""
    conditional: bool = False
    """The band does not narrow the limits, but makes a result near them a conditional pass or fail."""


Step = (
    OperationStep | BranchStep | RepeatStep | EachStep | GroupStep | InputStep | LetStep
    | BudgetStep | SourceStep | ChartStep | ApplyStep | WaitStep | WordsStep | ShowStep | CheckStep
)  # fmt: skip
DataStep = InputStep | RepeatStep | GroupStep
"""It has a place in a data file."""
ShownStep = InputStep | LetStep
"""Its value is shown in tables."""
STEP_CLASSES: dict[str, type[Step]] = {
    kind: shape for shape in get_args(Step) for kind in get_args(shape.__annotations__["kind"])
}

# A program may read any field on any step, and finds its default. The engine may not: mypy does not see these.
for _field in (field for shape in get_args(Step) for field in fields(shape) if field.name not in ("id", "kind")):
    setattr(BaseStep, _field.name, _field.default)


class Column(Frozen):
    heading: str
    unit: str = ""
    label: Text | None = None
    symbol: Text | None = None


class Table(Frozen):
    name: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    """The cells as written."""
    label: Text | None = None
    clause: str = ""


class Function(Frozen):
    """A function or, if `parameters` is None, a constant. Its last step is the `return`."""

    name: str
    parameters: tuple[Column, ...] | None
    steps: Steps
    unit: str = ""
    label: Text | None = None
    clause: str = ""
    formula_number: str = ""
    symbol: Text | None = None


class Erratum(Frozen):
    id: str
    reason: Text
    clause: str = ""
    formula_number: str = ""


class Outline(Frozen):
    id: str
    title: Text
    steps: Steps
    document: Text | None = None
    instrument: Text | None = None
    interval_months: int | None = None
    tables: tuple[Table, ...] = ()
    functions: tuple[Function, ...] = ()
    errata: tuple[Erratum, ...] = ()
    units: tuple[str, ...] = ()
    """Those that it defines, as `{ft|фут=0.3048 m}`."""


def is_standard(step: Step) -> bool:
    return isinstance(step, InputStep) and step.standard


def every_step(steps: Iterable[Step]) -> Iterator[Step]:
    """The steps and all those inside them, in the order of the text."""
    waiting = [*steps][::-1]
    while waiting:
        yield (step := waiting.pop())
        if step.steps:
            waiting += step.steps[::-1]


def forbids_certificate(step: Step) -> bool:
    """It is `certifiable …: false`, which no run can meet."""
    return step.kind == "certifiable" and step.expression == Truth(False)
