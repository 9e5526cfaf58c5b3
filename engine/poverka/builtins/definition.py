"""What defines a built-in function, and what its dimension rule can ask of the checker."""

from collections.abc import Callable
from typing import Literal, NamedTuple, Protocol

from poverka.plan.code import Constant
from poverka.plan.types import NUMBER, ListOf, Quantity, Type, depth, nested
from poverka.text import Text


class Call(Protocol):
    """A call that is being checked. A fault that one of these reports makes the whole call faulty."""

    @property
    def types(self) -> list[Type]: ...

    def fit(self, index: int, wanted: Type, *, any_depth: bool = False) -> None:
        """Require a type of an argument, if it is given."""

    def numeric(self, index: int, *, temperature: bool = True) -> Quantity | None:
        """Require numbers, in lists of any depth; their type."""

    def alike(self) -> Type:
        """Require one type of all the arguments; that type."""

    def refuse(self, index: int, message: Text, hint: Text) -> None: ...

    def supply(self, *constants: Constant) -> None:
        """The computation takes these before the arguments."""


class Builtin(NamedTuple):
    usage: str
    """`[…]` marks an argument that may be left out, and `…` any more."""
    rule: Callable[[Call], Type | None]
    """Checks the arguments, and gives the type of one result."""
    compute: Callable[..., object]
    """On numbers in SI units."""
    en: str
    ru: str
    takes: Literal["items", "rounding", "values", "lists", "first"] = "items"
    """Lists item by item (`items`, `rounding`); the innermost lists, or several `values`; `lists` whole; or only
    its `first` argument item by item."""
    notation: Text | None = None
    """Its name in a printed formula."""
    shape: Literal["call", "root", "bars", "floor", "ceil", "given", "curve", "mean", "sum", "rss", "nearest"] = "call"
    makes_list: bool = False
    """Its result's items count towards the limit on work."""
    effort: Callable[..., int] | None = None
    """Of its arguments: what it adds to the work besides. By default one of `values` adds its list's length."""

    @property
    def name(self) -> str:
        return self.usage.partition("(")[0]

    @property
    def description(self) -> Text:
        return Text(self.en, self.ru)

    def takes_count(self, count: int) -> bool:
        least = self.usage.partition("[")[0].replace(", …", "").count(",") + 1
        return least <= count <= (1000 if "…" in self.usage else self.usage.count(",") + 1)


def pure(call: Call) -> Type:
    """The rule of a function of pure numbers."""
    for index in range(len(call.types)):
        call.fit(index, NUMBER, any_depth=True)
    return NUMBER


def listed(call: Call, index: int, levels: int = 1) -> Type:
    """Require a list at least so deep; the type of its items."""
    kind = call.types[index]
    call.fit(index, nested(kind, levels - depth(kind)))
    return kind.item if isinstance(kind, ListOf) else kind


def numbers(call: Call, index: int, *, temperature: bool = True) -> Quantity | None:
    """Require one list of numbers; their type."""
    if kind := call.numeric(index, temperature=temperature):
        call.fit(index, ListOf(kind))
    return kind
