"""The types of values."""

from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal, NamedTuple

from poverka.support.frozen import Frozen
from poverka.text import Text
from poverka.units import NONE, ONE, TEMPERATURE, Dimension, Unit, coherent, dimension_name


class Writing(NamedTuple):
    """How a number has come about, as far as that tells a slip with a percentage or an angle."""

    bare: Literal["", "asked", "written", "zero"] = ""
    """It is a number with no unit, from an input or from the text; not a ratio. Of two, the least holds."""
    unit: Unit | None = None
    """That of a percentage or an angle among its factors."""
    alone: bool = True
    """Its other factors are bare numbers."""
    factor: Decimal = Decimal(1)
    """The product of those that are constant."""

    def common(self, other: "Writing") -> "Writing":
        if self == other:
            return self
        return Writing(min(self.bare, other.bare), self.unit or other.unit, self.alone and other.alone)


@dataclass(frozen=True, slots=True)
class Quantity:
    dimension: Dimension
    point: bool = False
    """A temperature, as opposed to a difference of temperatures."""
    unit: Unit | None = field(default=None, compare=False)
    """The unit to show it in, if the text suggests one."""
    rounded: bool = field(default=False, compare=False)
    writing: Writing | None = field(default=None, compare=False)

    @property
    def difference(self) -> "Quantity":
        return Quantity(self.dimension, False, self.unit and self.unit.difference, writing=self.writing)

    @property
    def shown_in(self) -> Unit | None:
        return self.unit or coherent(self.dimension)


@dataclass(frozen=True, slots=True)
class Words:
    """A text; for a choice, one of `options`."""

    options: tuple[str, ...] | None = field(default=None, compare=False)


class Plain(Frozen):
    name: Text


@dataclass(frozen=True, slots=True)
class ListOf:
    item: "Type"


class AnyRow:
    """A row of a repeat or of a table: what it holds is known only to the checker."""

    @property
    def name(self) -> Text:
        raise NotImplementedError

    def common(self, other: "Type") -> "Type":
        return self


class Parts(Frozen):
    """The result of a budget or a fit, read as `result.part`."""

    parts: tuple[tuple[str, "Type"], ...]


Type = Quantity | Words | Plain | ListOf | AnyRow | Parts

NUMBER = Quantity(NONE, unit=ONE)
YES_NO = Plain(Text("yes/no", "да/нет"))
DATE = Plain(Text("a date", "дата"))
VERSION = Plain(Text("a version", "номер версии"))
UNKNOWN = Plain(Text("unknown", "неизвестно"))
"""The type of what has already been reported as wrong. It fits everywhere, so one fault gives one message."""


def quantity(unit: Unit) -> Quantity:
    return Quantity(unit.dimension, unit.point, unit)


def with_dimension(dimension: Dimension, *operands: Quantity) -> Quantity:
    """A computed quantity, shown in the unit of an operand of the same dimension."""
    if dimension == NONE:
        return NUMBER
    return Quantity(dimension, unit=next((q.unit for q in operands if q.dimension == dimension), None))


def is_scaled(unit: Unit | None) -> bool:
    """Whether it is a unit of pure numbers other than 1, such as % or °."""
    return unit is not None and unit.dimension == NONE and unit.factor != 1


def depth(kind: Type) -> int:
    return 1 + depth(kind.item) if isinstance(kind, ListOf) else 0


def innermost(kind: Type) -> Type:
    while type(kind) is ListOf:
        kind = kind.item
    return kind


def nested(kind: Type, levels: int) -> Type:
    return ListOf(nested(kind, levels - 1)) if levels > 0 else kind


def common(first: Type, second: Type) -> Type:
    """The type of a value that is one or the other of two equal types."""
    if first is second:
        return first
    if isinstance(first, ListOf) and isinstance(second, ListOf):
        return ListOf(common(first.item, second.item))
    if isinstance(first, Words) and isinstance(second, Words):
        both = first.options and second.options and (*first.options, *second.options)
        return Words(tuple(dict.fromkeys(both)) if both else None)
    if isinstance(first, Quantity) and isinstance(second, Quantity):
        same_zero = (first.unit or ONE).offset == (second.unit or ONE).offset
        rounded, writing = first.rounded and second.rounded and same_zero, None
        if first.writing or second.writing:
            a, b = (q.writing or Writing(unit=q.unit if is_scaled(q.unit) else None) for q in (first, second))
            writing = a.common(b)
        return Quantity(first.dimension, first.point, first.unit or second.unit, rounded, writing)
    return first.common(second) if isinstance(first, AnyRow) else first


def describe(kind: Type) -> Text:
    if isinstance(kind, Quantity):
        return dimension_name(kind.dimension, kind.point)
    if isinstance(kind, ListOf):
        return Text("a list of ", "список: ") + describe(kind.item)
    if isinstance(kind, Words):
        return Text("text", "текст")
    if isinstance(kind, Parts):
        names = ", ".join(name for name, _ in kind.parts)
        return Text(f"a result with parts ({names})", f"результат из частей ({names})")
    return kind.name


def is_temperature(kind: Type) -> bool:
    """A temperature or a difference of temperatures."""
    item = innermost(kind)
    return isinstance(item, Quantity) and item.dimension == TEMPERATURE
