"""The dimensions of sums, products, powers and conversions."""

import decimal
from decimal import Decimal
from fractions import Fraction

from poverka.builtins.operators import ARITHMETIC
from poverka.checker import scales
from poverka.checker.literals import DECIBELS, fitted_to
from poverka.checker.typed import Typed, failed
from poverka.checker.visibility import Rule, Site
from poverka.maths.decimals import CONTEXT, Fault, arithmetic_fault
from poverka.plan.code import Apply, Const, Constant
from poverka.plan.types import (
    DATE,
    NUMBER,
    Quantity,
    Type,
    Writing,
    common,
    depth,
    describe,
    innermost,
    nested,
    quantity,
    with_dimension,
)
from poverka.syntax.tree import Node
from poverka.text import Text
from poverka.units import LEVEL, NONE, TIME, parse_unit
from poverka.units.dimension import power, product, quotient
from poverka.units.unit import FROM_RAISED


def applied(name: str, result: Type, node: Node, values: list[Typed], levels: list[int] | None = None) -> Typed:
    """An operation on the values, item by item through `levels` of their lists (by default, all)."""
    levels = [depth(value.type) for value in values] if levels is None else levels
    return Typed(
        nested(result, max(levels)) if any(levels) else result,
        Apply(name, levels, [value.code for value in values]),
        node,
    )


def constant(value: Constant, node: Node) -> Typed:
    return Typed(NUMBER, Const(value), node)


def computed(site: Site, name: str, result: Type, node: Node, values: list[Typed]) -> Typed:
    if type(values[0].code) is not Const or not all(isinstance(value.constant, Decimal) for value in values):
        return applied(name, result, node, values)
    try:
        with decimal.localcontext(CONTEXT):
            return Typed(result, Const(ARITHMETIC[name](*(value.constant for value in values))), node)
    except (Fault, ArithmeticError) as error:
        cause = (error if isinstance(error, Fault) else arithmetic_fault(error)).cause
        return site.error("arithmetic", node, cause, Text("check these numbers", "проверьте эти числа"))


def numeric(site: Site, value: Typed, *, temperature: bool = False) -> Quantity | None:
    """The type of the value's numbers. Reports anything else, and a temperature unless it is allowed."""
    kind = innermost(value.type)
    if isinstance(kind, Quantity) and (temperature or not kind.point):
        return kind
    if isinstance(kind, Quantity) and kind.dimension == LEVEL:
        site.error(
            "dimension", value.node, Text("this cannot be done with dBm", "с дБм это действие невозможно"), DECIBELS
        )
    elif isinstance(kind, Quantity):
        message = Text("this cannot be done with a temperature", "с температурой это действие невозможно")
        hint = Text(
            "subtract another (t - 20 °C), or take the number that the formula means: (t in °C) for Celsius, "
            "(t in K) only for the absolute temperature; a difference is written [Δ°C] or 0.5 K",
            "вычтите другую (t - 20 °C) или возьмите число, которое имеет в виду формула: (t in °C) по Цельсию, "
            "(t in K) — только для абсолютной температуры; разность пишется как [Δ°C] или 0.5 K",
        )
        site.error("temperature", value.node, message, hint)
    elif not value.unknown:
        message = Text("a number is needed here, but this is ", "здесь нужно число, а получено: ")
        hint = Text("arithmetic works on numbers and quantities", "действия выполняются над числами и величинами")
        site.error("type", value.node, message + describe(value.type), hint)
    return None


def _sum(site: Site, node: Node) -> Typed:
    left, right = site.formula(node.children[0]), site.formula(node.children[1])
    if node.kind == "subtract" and innermost(left.type) is DATE and innermost(right.type) is DATE:
        return applied("elapsed", Quantity(TIME, unit=parse_unit("d")), node, [left, right])
    a, b = numeric(site, left, temperature=True), numeric(site, right, temperature=True)
    if a is None or b is None:
        return failed(node)
    if a.dimension != b.dimension or (node.kind == "subtract" and b.point and not a.point):
        if fit := fitted_to(right, nested(a.difference, depth(right.type))):
            right, b = fit, a.difference
        elif a.dimension != b.dimension and (fit := fitted_to(left, nested(b, depth(left.type)))):
            left, a = fit, b
        else:
            return failed(site.mismatch(left, right).node)
    if a.point and b.point and node.kind == "add":
        marks = tuple(site.statement.mark(value.node, describe(a)) for value in (left, right))
        hint = Text(
            "write a difference as 0.5 K or declare it [Δ°C]; for an average, write mean(a, b)",
            "разность пишите как 0.5 K или объявите её [Δ°C]; для среднего служит mean(a, b)",
        )
        message = Text("two temperatures cannot be added", "две температуры нельзя складывать")
        if a.dimension == LEVEL:
            message, hint = Text("two levels in dBm cannot be added", "два уровня в дБм нельзя складывать"), DECIBELS
        site.session.report("temperature", site.statement, marks, message, hint)
        return failed(node)
    shown = b if b.point and not a.point else common(a, b) if a == b else a
    assert isinstance(shown, Quantity)
    result = shown.difference if a.point and b.point else Quantity(a.dimension, shown.point, shown.unit)
    amiss, writing = scales.in_sum(left, right)
    if amiss:
        site.mixed(amiss[0].node, amiss[1])
    return computed(site, node.kind, scales.written_as(result, writing), node, [left, right])


def _product(site: Site, node: Node) -> Typed:
    left, right = site.formula(node.children[0]), site.formula(node.children[1])
    a, b = numeric(site, left), numeric(site, right)
    if a is None or b is None:
        return failed(node)
    dimension = (product if node.kind == "multiply" else quotient)(a.dimension, b.dimension)
    mixing, writing = scales.in_product(left, right, divides=node.kind == "divide")
    site.mixed(node, mixing)
    return computed(site, node.kind, scales.written_as(with_dimension(dimension, a, b), writing), node, [left, right])


def _sign(site: Site, node: Node) -> Typed:
    inner = node.children[0]
    if node.kind == "plus":
        value = site.formula(inner)
        return value if numeric(site, value, temperature=True) else failed(node)
    if inner.kind == "number":
        return site.literal(Node("negative", node.text, node.start, node.end, node.children))
    value = site.formula(inner)
    kind = numeric(site, value)
    return computed(site, "negate", kind, node, [value]) if kind else failed(node)


def _power(site: Site, node: Node) -> Typed:
    base, written = site.formula(node.children[0]), node.children[1]
    if written.kind == "RAISED":
        exponent = constant(Decimal(written.text.translate(FROM_RAISED)), written)
    else:
        exponent = site.expect(site.formula(written), NUMBER, any_depth=True)
    kind = numeric(site, base)
    if kind is None or exponent.unknown:
        return failed(node)
    dimension = NONE
    if kind.dimension != NONE:
        known = exponent.constant
        exact = Fraction(known) if isinstance(known, Decimal) and known.is_finite() and abs(known) < 100 else None
        if exact is None or abs(exact.limit_denominator(100) - exact) > 1e-30:
            message = Text(
                "the exponent of a quantity must be a small fixed number",
                "показатель степени величины должен быть небольшим постоянным числом",
            )
            hint = Text("take a bare number first: (x in g)^n", "сначала возьмите число: (x in г)^n")
            return site.error("dimension", written, message, hint)
        dimension = power(kind.dimension, exact.limit_denominator(100))
    return computed(site, "raise", with_dimension(dimension, kind), node, [base, exponent])


def _conversion(site: Site, node: Node) -> Typed:
    value, unit = site.formula(node.children[0]), site.unit(node.children[1])
    kind = numeric(site, value, temperature=True)
    if kind is None or unit is None:
        return failed(node)
    if node.kind == "bare" and not kind.point:
        unit = unit.meaning(point=False)
    mixing, writing = scales.in_conversion(value, unit, to_bare=node.kind == "bare")
    site.mixed(value.node, mixing)
    wanted = scales.written_as(quantity(unit), Writing()) if node.kind == "bare" else NUMBER
    value = site.expect(value, wanted, any_depth=True)
    if value.unknown:
        return value
    result = scales.written_as(NUMBER, writing) if node.kind == "bare" else quantity(unit)
    return applied(node.kind, result, node, [value, constant(unit.factor, node), constant(unit.offset, node)])


RULES: dict[str, Rule] = {
    "add": _sum,
    "subtract": _sum,
    "multiply": _product,
    "divide": _product,
    "negate": _sign,
    "plus": _sign,
    "raise": _power,
    "bare": _conversion,
    "dressed": _conversion,
}
