"""The types of values."""

from dataclasses import dataclass, field

from poverka.text import Text
from poverka.units import NONE, ONE, TEMPERATURE, Dimension, Unit, coherent, dimension_name


@dataclass(frozen=True, slots=True)
class Quantity:
    dimension: Dimension
    point: bool = False
    """A temperature, as opposed to a difference of temperatures."""
    unit: Unit | None = field(default=None, compare=False)
    """The unit to show it in, if the text suggests one."""
    rounded: bool = field(default=False, compare=False)

    @property
    def difference(self) -> "Quantity":
        return Quantity(self.dimension, False, self.unit and self.unit.difference)

    @property
    def shown_in(self) -> Unit | None:
        return self.unit or coherent(self.dimension)


@dataclass(frozen=True, slots=True)
class Words:
    """A text; for a choice, one of `options`."""

    options: tuple[str, ...] | None = field(default=None, compare=False)


@dataclass(frozen=True, slots=True)
class Plain:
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


@dataclass(frozen=True, slots=True)
class Parts:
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
        return Quantity(first.dimension, first.point, first.unit or second.unit, first.rounded and second.rounded)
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
