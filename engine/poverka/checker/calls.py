"""Checking a call of a built-in function, by the rule in its definition."""

from decimal import Decimal

from poverka.builtins import BUILTINS
from poverka.builtins.definition import listed
from poverka.checker import lookups, scales
from poverka.checker.arithmetic import applied, constant, numeric
from poverka.checker.equations import check_equation
from poverka.checker.table_types import TableRow
from poverka.checker.typed import Typed, failed
from poverka.checker.visibility import Site
from poverka.plan import code
from poverka.plan.types import YES_NO, ListOf, Quantity, Type, common, depth, innermost
from poverka.syntax.tree import Node
from poverka.text import Text


class _Call:
    def __init__(self, site: Site, values: list[Typed]) -> None:
        self.site, self.values = site, values
        self.supplied: tuple[code.Constant, ...] = ()

    @property
    def types(self) -> list[Type]:
        return [value.type for value in self.values]

    def fit(self, index: int, wanted: Type, *, any_depth: bool = False) -> None:
        if index < len(self.values):
            self.values[index] = self.site.expect(self.values[index], wanted, any_depth=any_depth)

    def numeric(self, index: int, *, temperature: bool = True) -> Quantity | None:
        return numeric(self.site, self.values[index], temperature=temperature)

    def alike(self) -> Type:
        self.values = self.site.alike(self.values)
        kind = self.types[0]
        for other in self.types[1:]:
            kind = common(kind, other)
        return kind

    def refuse(self, index: int, message: Text, hint: Text) -> None:
        self.site.error("dimension", self.values[index].node, message, hint)

    def supply(self, *constants: code.Constant) -> None:
        self.supplied = constants


def call_builtin(site: Site, name: str, arguments: list[Node], node: Node) -> Typed:
    builtin = BUILTINS[name]
    if not builtin.takes_count(len(arguments)):
        message = Text(f"wrong number of arguments for '{name}'", f"неверное число аргументов у «{name}»")
        return site.error("arguments", node, message, Text("it is written ", "пишется так: ") + builtin.usage)
    if name == "solve":
        return check_equation(site, arguments[0], node)
    if name == "given":
        with site.allowing_absence():
            value = site.formula(arguments[0])
        site.warn_of_parameter(value)
        return failed(node) if value.unknown else Typed(YES_NO, code.Given(value.code), node)
    values = [site.formula(argument) for argument in arguments]
    if builtin.takes == "values" and values[1:] and not any(value.unknown for value in values):
        values = [_gathered(site, values, node)]
    if any(value.unknown for value in values):
        return failed(node)
    first, is_curve = values[0], name in ("interpolate", "extrapolate")
    if is_curve and isinstance(first.code, code.Rows) and isinstance(row := innermost(first.type), TableRow):
        return lookups.interpolate_two_ways(site, name == "extrapolate", row.table, values[1:], node)
    call = _Call(site, values)
    if builtin.takes == "values":
        listed(call, 0)
    result = builtin.rule(call)
    if result is None or any(value.unknown for value in call.values):
        return failed(node)
    if name in ("floor", "ceil", "trunc", "round"):
        site.mixed(node, scales.made_whole(first, name))
    elif is_curve or name == "position":
        site.mixed(first.node, scales.as_key(first, call.types[1]))
    depths = [depth(kind) for kind in call.types]
    whole = {"values": [depths[0] - 1], "lists": [0] * len(depths), "first": depths[:1] + [0] * len(depths[1:])}
    levels = [0] * len(call.supplied) + whole.get(builtin.takes, depths)
    typed = applied(name, result, node, [*(constant(each, node) for each in call.supplied), *call.values], levels)
    if is_curve:
        typed.code = lookups.curve(name == "extrapolate", *call.values) or typed.code
    elif name == "sqrt" and isinstance(first.constant, Decimal) and first.constant >= 0:
        typed.code = code.Const(first.constant.sqrt())
    return typed


def _gathered(site: Site, values: list[Typed], node: Node) -> Typed:
    """Several arguments as one list, item by item."""
    values = site.alike(values, any_depth=True)
    if any(value.unknown for value in values):
        return failed(node)
    return applied("list", ListOf(common(innermost(values[0].type), innermost(values[-1].type))), node, values)
