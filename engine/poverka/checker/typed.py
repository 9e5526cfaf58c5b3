"""A formula with its type."""

from dataclasses import dataclass
from decimal import Decimal

from poverka.plan.code import Code, Const, Constant, Limits
from poverka.plan.types import UNKNOWN, ListOf, Type, innermost
from poverka.support.frozen import Fields
from poverka.syntax.tree import Node
from poverka.units import Unit


@dataclass(slots=True, eq=False, repr=False)
class Typed(Fields):
    type: Type
    code: Code
    node: Node
    literal: tuple[Decimal, Unit] | None = None
    """A number as it was written, which its context may read as a temperature or as a difference."""
    items: "list[Typed] | None" = None
    """The items of a list that is written out."""
    comparisons: list[Limits | Code] | None = None
    """For a yes/no, the comparisons that must all hold: from them a check takes its value and limits."""

    @property
    def constant(self) -> Constant:
        return self.code.value if isinstance(self.code, Const) else None

    @property
    def unknown(self) -> bool:
        return self.type is UNKNOWN or (type(self.type) is ListOf and innermost(self.type) is UNKNOWN)


def failed(node: Node) -> Typed:
    return Typed(UNKNOWN, Const(None), node)
