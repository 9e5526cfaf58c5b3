"""The outline of a methodology: what a reader needs of it, with nothing to execute.

A record embeds it, so that a report needs no other source. docs/records.md describes the format.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args

from poverka.support.frozen import Frozen
from poverka.text import Text

if TYPE_CHECKING:
    from pydantic import GetCoreSchemaHandler

Formula = list[Any]
"""A formula as written: `[operator, operand, …]`, such as `["/", ["name", "m", "fillings.m"], …]`."""

CheckKind = Literal["require", "condition", "advise", "need", "valid"]
CHECK_KINDS: tuple[CheckKind, ...] = get_args(CheckKind)
ValueType = Literal[
    "", "quantity", "temperature", "number", "integer",
    "yes/no", "checklist", "choice", "text", "date", "version",
]  # fmt: skip


@dataclass(frozen=True, slots=True)
class Option:
    """One option of a choice, one item of a checklist, or one allowed value of a quantity."""

    value: str
    label: Text | None = None


@dataclass(frozen=True, slots=True)
class Bounds:
    """A range. Its ends are decimal numbers in the unit of their step; an open end is left out of it."""

    lower: str | None = None
    upper: str | None = None
    lower_open: bool = False
    upper_open: bool = False


class _ByKind:
    """Has pydantic, which only the reading of a record imports, tell steps apart by their kind."""

    def __get_pydantic_core_schema__(self, source: object, handler: "GetCoreSchemaHandler") -> object:
        from pydantic import Discriminator

        return handler.generate_schema(Annotated[source, Discriminator("kind")]) | {"ref": "Step"}


Steps = tuple[Annotated["Step", _ByKind()], ...]


class BaseStep(Frozen):
    """What steps of all kinds have."""

    id: int
    kind: str
    name: str = ""
    path: str = ""
    """The key of its value in a record: its name, after those of the repeats and groups around it."""
    label: Text | None = None
    clause: str = ""
    formula_number: str = ""
    formula: Formula | None = None
    """The formula of a value or a check; the `when` of an operation or a branch; the default of an input."""
    steps: Steps = ()

    @property
    def title(self) -> Text:
        return self.label or Text(self.name, self.name)


class OperationStep(BaseStep):
    """An operation of the verification."""

    kind: Literal["operation"]


class BranchStep(BaseStep):
    """One arm of a branch. A plain `else` has no formula."""

    kind: Literal["if", "else"]


class RepeatStep(BaseStep):
    """Steps that are taken for each of several rows."""

    kind: Literal["repeat"]
    at_least: Formula | None = None
    at_most: Formula | None = None
    per: str = ""
    """The path of the repeat that it has one row for."""
    by: str = ""
    """The name whose value titles a row."""
    optional: bool = False


class EachStep(BaseStep):
    """Another pass over the rows of a repeat."""

    kind: Literal["each"]
    reverse: bool = False


class GroupStep(BaseStep):
    """Steps under a name of their own: included ones, or those of a means of verification."""

    kind: Literal["group", "means"]
    optional: bool = False


class ValuedStep(BaseStep):
    """A step that stands for a value."""

    type: ValueType = ""
    unit: str = ""
    listed: bool = False
    """Its value is a list."""


class InputStep(ValuedStep):
    """What the verifier, a data file or an instrument supplies."""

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


class LetStep(ValuedStep):
    """A computed value, or the result of a function."""

    kind: Literal["let", "return"]
    optional: bool = False
    places: int | None = None
    digits: int | None = None


class SettingsStep(ValuedStep):
    """A step that has several formulas."""

    settings: dict[str, Formula] | None = None
    """By the word that names each."""


class BudgetStep(SettingsStep):
    """An uncertainty budget. Its formula is the model, and its steps are the sources."""

    kind: Literal["budget"]


class SourceStep(SettingsStep):
    """A source of uncertainty. Its formula is the size."""

    kind: Literal["source"]


class ChartStep(SettingsStep):
    """A chart. Its settings are the series."""

    kind: Literal["chart"]


class WaitStep(ValuedStep):
    """A pause. Its formula is the time."""

    kind: Literal["wait"]


class WordsStep(BaseStep):
    """Words for the verifier, or for the protocol."""

    kind: Literal["say", "note"]


class CheckStep(BaseStep):
    """A check. Its formula says what must hold."""

    kind: CheckKind


Step = (
    OperationStep | BranchStep | RepeatStep | EachStep | GroupStep | InputStep | LetStep
    | BudgetStep | SourceStep | ChartStep | WaitStep | WordsStep | CheckStep
)  # fmt: skip
STEP_CLASSES: dict[str, type[Step]] = {
    kind: shape for shape in get_args(Step) for kind in get_args(shape.__annotations__["kind"])
}

# A program may read any field on any step, and finds its default. The engine may not: mypy does not see these.
for _field in (field for shape in get_args(Step) for field in fields(shape) if field.name not in ("id", "kind")):
    setattr(BaseStep, _field.name, _field.default)


@dataclass(frozen=True, slots=True)
class Column:
    heading: str
    unit: str = ""
    label: Text | None = None


@dataclass(frozen=True, slots=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    """The cells as written."""
    label: Text | None = None
    clause: str = ""


@dataclass(frozen=True, slots=True)
class Function:
    """A function or, if `parameters` is None, a constant. Its last step is the `return`."""

    name: str
    parameters: tuple[Column, ...] | None
    steps: Steps
    unit: str = ""
    label: Text | None = None
    clause: str = ""
    formula_number: str = ""


@dataclass(frozen=True, slots=True)
class Erratum:
    id: str
    reason: Text
    clause: str = ""
    formula_number: str = ""


@dataclass(frozen=True, slots=True)
class Outline:
    id: str
    title: Text
    steps: Steps
    document: Text | None = None
    instrument: Text | None = None
    interval_months: int | None = None
    tables: tuple[Table, ...] = ()
    functions: tuple[Function, ...] = ()
    errata: tuple[Erratum, ...] = ()


def every_step(steps: Iterable[Step]) -> Iterator[Step]:
    """The steps and all those inside them, in the order of the text."""
    for step in steps:
        yield step
        yield from every_step(step.steps)


def every_part(formula: Formula | None) -> Iterator[Formula]:
    """A formula and all those inside it."""
    if formula:
        yield formula
        for part in formula:
            if isinstance(part, list):
                yield from every_part(part)


def named_paths(formula: Formula | None) -> list[str]:
    """The keys in a record of the values that a formula names."""
    return [part[2] for part in every_part(formula) if part[0] == "name" and part[2]]
