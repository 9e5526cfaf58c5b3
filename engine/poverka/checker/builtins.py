"""The built-in functions: what each takes and gives. poverka/runtime/operations.py computes them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

from poverka.checker import lookups
from poverka.checker.arithmetic import applied, constant, numeric, with_dimension
from poverka.checker.types import (
    DATE,
    NUMBER,
    VERSION,
    YES_NO,
    ListOf,
    Parts,
    Quantity,
    TableRow,
    Type,
    Typed,
    Words,
    common,
    depth,
    failed,
    innermost,
    nested,
)
from poverka.checker.visibility import Site
from poverka.syntax.tree import Node
from poverka.text import Text
from poverka.units import ONE
from poverka.units.dimension import power, quotient


@dataclass(frozen=True, slots=True)
class Call:
    site: Site
    name: str
    values: list[Typed]
    node: Node

    def gives(self, result: Type | None, levels: list[int] | None = None) -> Typed:
        if result is None or any(value.unknown for value in self.values):
            return failed(self.node)
        return applied(self.name, result, self.node, self.values, levels)

    def whole(self, result: Type | None) -> Typed:
        """The function takes its lists whole, not item by item."""
        return self.gives(result, [0] * len(self.values))

    def fit(self, index: int, wanted: Type, *, any_depth: bool = False) -> None:
        if index < len(self.values):
            self.values[index] = self.site.expect(self.values[index], wanted, any_depth=any_depth)

    def fit_list(self, index: int, levels: int = 1) -> Type:
        """Require a list at least so deep; the type of its items."""
        kind = self.values[index].type
        self.fit(index, nested(kind, levels - depth(kind)))
        return kind.item if isinstance(kind, ListOf) else kind

    def numbers(self, index: int, *, temperature: bool = True) -> Quantity | None:
        """Require one list of numbers; their type."""
        kind = numeric(self.site, self.values[index], temperature=temperature)
        if kind:
            self.fit(index, ListOf(kind))
        return kind


@dataclass(frozen=True, slots=True)
class Builtin:
    usage: str
    least: int
    most: int
    rule: Callable[[Call], Typed]


def call_builtin(site: Site, name: str, arguments: list[Node], node: Node) -> Typed:
    builtin = BUILTINS[name]
    if not builtin.least <= len(arguments) <= builtin.most:
        message = Text(f"wrong number of arguments for '{name}'", f"неверное число аргументов у «{name}»")
        return site.error("arguments", node, message, Text("it is written ", "пишется так: ") + builtin.usage)
    if name == "given":
        with site.allowing_absence():
            value = site.formula(arguments[0])
        return failed(node) if value.unknown else Typed(YES_NO, ["given", value.code], node)
    values = [site.formula(argument) for argument in arguments]
    return failed(node) if any(value.unknown for value in values) else builtin.rule(Call(site, name, values, node))


def _pure(call: Call) -> Typed:
    for index in range(len(call.values)):
        call.fit(index, NUMBER, any_depth=True)
    return call.gives(NUMBER)


def _root(call: Call) -> Typed:
    kind, number = numeric(call.site, call.values[0]), call.values[0].constant
    root = call.gives(kind and with_dimension(power(kind.dimension, Fraction(1, 2))))
    return replace(root, code=["const", number.sqrt()]) if isinstance(number, Decimal) and number >= 0 else root


def _magnitude(call: Call) -> Typed:
    kind = numeric(call.site, call.values[0])
    return call.gives(kind and (NUMBER if call.name == "sign" else kind))


def _round(call: Call) -> Typed:
    kind = numeric(call.site, call.values[0], temperature=True)
    if kind and (kind != NUMBER or (kind.unit or ONE).factor != 1):
        message = Text("decimal places depend on the unit", "число знаков после запятой зависит от единицы")
        hint = Text("give the step with its unit: round_to(m, 0.01 g)", "укажите шаг с единицей: round_to(m, 0.01 г)")
        return call.site.error("dimension", call.values[0].node, message, hint)
    call.fit(1, NUMBER, any_depth=True)
    return call.gives(kind and replace(NUMBER, rounded=True))


def _round_in_unit(call: Call) -> Typed:
    kind = numeric(call.site, call.values[0], temperature=True)
    if kind is None:
        return failed(call.node)
    call.fit(1, NUMBER if call.name == "round_digits" else kind.difference, any_depth=True)
    call.fit(2, NUMBER, any_depth=True)
    unit = kind.shown_in or ONE
    call.values[:0] = [constant(unit.factor, call.node), constant(unit.offset, call.node)]
    return call.gives(replace(kind, rounded=True))


def _aggregate(call: Call) -> Typed:
    """Of the innermost lists of one argument, or item by item across several arguments."""
    if len(call.values) > 1:
        values = call.site.alike(call.values, any_depth=True)
        if any(value.unknown for value in values):
            return failed(call.node)
        item = common(innermost(values[0].type), innermost(values[-1].type))
        call.values[:] = [applied("list", ListOf(item), call.node, values)]
    call.fit_list(0)
    result: Type | None
    if call.name in ("all", "any", "product"):
        result = NUMBER if call.name == "product" else YES_NO
        call.fit(0, result, any_depth=True)
    elif call.name in ("min", "max") and innermost(call.values[0].type) in (DATE, VERSION):
        result = innermost(call.values[0].type)
    else:
        kind = numeric(call.site, call.values[0], temperature=call.name not in ("sum", "rss"))
        result = kind and (kind.difference if call.name in ("stdev", "span") else replace(kind, rounded=False))
    return call.gives(NUMBER if result and call.name == "grubbs" else result, [depth(call.values[0].type) - 1])


def _of_list(call: Call) -> Typed:
    item = call.fit_list(0, 2 if call.name in ("flatten", "transpose") else 1)
    if call.name in ("sorted", "unique", "all_different") and not _is_plain(call, item):
        return failed(call.node)
    if call.name in ("count", "all_different"):
        return call.whole(NUMBER if call.name == "count" else YES_NO)
    return call.whole(item if call.name in ("first", "last", "only", "flatten") else ListOf(item))


def _is_plain(call: Call, item: Type) -> bool:
    return item in (DATE, VERSION, YES_NO, Words()) or call.numbers(0) is not None


def _join(call: Call) -> Typed:
    call.fit_list(0)
    call.values[:] = call.site.alike(call.values)
    kind = call.values[0].type
    for value in call.values[1:]:
        kind = common(kind, value.type)
    return call.whole(kind)


def _folded(call: Call) -> Typed:
    call.fit(0, Words(), any_depth=True)
    return call.gives(Words())


def _position(call: Call) -> Typed:
    call.values.reverse()
    item = call.fit_list(0)
    plain = _is_plain(call, item)
    call.values.reverse()
    call.fit(0, item, any_depth=True)
    return call.gives(NUMBER if plain else None, [depth(call.values[0].type), 0])


def _sequence(call: Call) -> Typed:
    call.fit(0, NUMBER)
    return call.whole(ListOf(NUMBER))


def _interpolate(call: Call) -> Typed:
    first = innermost(call.values[0].type)
    if isinstance(first, TableRow) and call.values[0].code[0] == "rows":
        return lookups.interpolate_two_ways(call.site, call.name, first.table, call.values[1:], call.node)
    along, result = call.numbers(1), call.numbers(2)
    if along is None:
        return failed(call.node)
    call.fit(0, along, any_depth=True)
    levels = depth(call.values[0].type)
    source, target = (lookups.whole_column(value.code) for value in call.values[1:])
    call.values.append(constant((along.shown_in or ONE).key, call.node))
    typed = call.gives(result, [levels, 0, 0, 0])
    if source and target and source[0] == target[0] and not typed.unknown:
        extend = call.name == "extrapolate"
        typed.code = ["curve", *source, target[1], extend, levels, call.values[0].code]
    return typed


def _weighting(call: Call, index: int, kind: Quantity) -> None:
    """Standard uncertainties as a list, or a covariance matrix as a list of lists."""
    if index < len(call.values) and depth(call.values[index].type) == 2:
        call.fit(index, nested(_squared(kind), 2))
    else:
        call.fit(index, ListOf(kind.difference))


def _squared(kind: Quantity) -> Quantity:
    return with_dimension(power(kind.dimension, 2))


def _fit_result(observed: Quantity, **parts: Type) -> Parts:
    return Parts((*parts.items(), ("residuals", ListOf(observed.difference)), ("chi2", NUMBER), ("dof", NUMBER)))


def _least_squares(call: Call) -> Typed:
    call.fit(0, nested(NUMBER, 2))
    y = call.numbers(1, temperature=False)
    if y is None:
        return failed(call.node)
    _weighting(call, 2, y)
    return call.whole(_fit_result(y, values=ListOf(y), u=ListOf(y), covariance=nested(_squared(y), 2)))


def _weighted_mean(call: Call) -> Typed:
    y = call.numbers(0)
    if y is None:
        return failed(call.node)
    _weighting(call, 1, y)
    return call.whole(_fit_result(y, value=y, u=y.difference, weights=ListOf(NUMBER)))


def _line_fit(call: Call) -> Typed:
    x, y = call.numbers(0, temperature=False), call.numbers(1)
    if x is None or y is None:
        return failed(call.node)
    _weighting(call, 2, y)
    slope = with_dimension(quotient(y.dimension, x.dimension), y.difference)
    spreads = {"u_intercept": y.difference, "u_slope": slope, "correlation": NUMBER}
    return call.whole(_fit_result(y, intercept=y, slope=slope, **spreads))


def _correlation(call: Call) -> Typed:
    return call.whole(NUMBER if all([call.numbers(0), call.numbers(1)]) else None)


def _rank(call: Call) -> Typed:
    call.fit(0, nested(NUMBER, 2))
    return call.whole(NUMBER)


def _table(*entries: tuple[str, Callable[[Call], Typed]]) -> dict[str, Builtin]:
    """In a usage, `[…]` marks an argument that may be left out, and `…` any more."""
    builtins = {}
    for usages, rule in entries:
        for usage in usages.split("; "):
            name, _, rest = usage.partition("(")
            least = rest.partition("[")[0].replace(", …", "").count(",") + 1
            builtins[name] = Builtin(usage, least, 1000 if "…" in rest else rest.count(",") + 1, rule)
    return builtins


BUILTINS = _table(
    ("given(x)", _pure),
    ("sqrt(x)", _root),
    ("abs(x); sign(x)", _magnitude),
    ("exp(x); ln(x); log10(x); sin(x); cos(x); tan(x); asin(x); acos(x); atan(x)", _pure),
    ("floor(x); ceil(x); trunc(x)", _pure),
    ("round(x[, places])", _round),
    ("round_to(x, step); round_up(x, step); round_down(x, step); round_even(x, step)", _round_in_unit),
    ("round_digits(x, digits); round_to_uncertainty(x, U[, digits])", _round_in_unit),
    ("sum(list, …); mean(list, …); median(list, …); min(list, …); max(list, …); span(list, …)", _aggregate),
    ("stdev(list, …); rss(list, …); product(list, …); all(list); any(list); grubbs(list)", _aggregate),
    ("count(list); first(list); last(list); only(list); sorted(list); reversed(list)", _of_list),
    ("unique(list); all_different(list); flatten(lists); transpose(lists)", _of_list),
    ("join(list, list, …)", _join),
    ("position(item, list)", _position),
    ("sequence(n)", _sequence),
    ("folded(text)", _folded),
    ("interpolate(x, xs, ys); extrapolate(x, xs, ys)", _interpolate),
    ("normal_quantile(p); t_quantile(p, dof); chi2_quantile(p, dof); f_quantile(p, dof1, dof2)", _pure),
    ("coverage_factor(p, dof); grubbs_critical(n, q)", _pure),
    ("least_squares(design, y[, u])", _least_squares),
    ("weighted_mean(y, u)", _weighted_mean),
    ("line_fit(x, y[, u])", _line_fit),
    ("correlation(x, y)", _correlation),
    ("rank(design)", _rank),
)
