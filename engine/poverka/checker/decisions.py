"""Comparisons, logic, and formulas that choose between values."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from poverka.checker import scales
from poverka.checker.arithmetic import applied, computed, constant, numeric
from poverka.checker.branches import certain_case, describe_case, possible
from poverka.checker.half_widths import magnitude
from poverka.checker.outline_formulas import RELATIONS
from poverka.checker.tables import erratum_id
from poverka.checker.typed import Typed, failed
from poverka.checker.visibility import Rule, Site
from poverka.maths.decimals import ZERO
from poverka.plan.code import And, Apply, Code, Const, Corrected, If, Limits, Or, Otherwise
from poverka.plan.types import (
    DATE,
    VERSION,
    YES_NO,
    ListOf,
    Quantity,
    Words,
    Writing,
    common,
    depth,
    describe,
    innermost,
    nested,
)
from poverka.syntax.tree import Node
from poverka.text import Text
from poverka.units import ONE

_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "==", "!=": "!="}
_NO_END, _FLAGS = Const(None), (Const(False), Const(True))


def _comparable(site: Site, values: list[Typed], *, ordered: bool) -> list[Typed] | None:
    fitted = site.alike(values, any_depth=True)
    if any(value.unknown for value in fitted):
        return None
    kind = innermost(fitted[0].type)
    if isinstance(kind, Quantity) or kind in (DATE, VERSION) or (not ordered and kind in (Words(), YES_NO)):
        return fitted
    message = Text("these cannot be compared so: ", "так нельзя сравнивать: ") + describe(kind)
    hint = Text(
        "numbers, dates and versions have an order; texts are only equal or not",
        "порядок есть у чисел, дат и версий; тексты могут быть только равны или не равны",
    )
    site.error("type", values[0].node, message, hint)
    return None


def _within(
    node: Node, value: Typed, lower: Typed | None, upper: Typed | None, opens: tuple[bool, bool] = (False, False)
) -> Typed:
    low, high = lower.code if lower else None, upper.code if upper else None
    levels = [depth(value.type), depth(lower.type) if lower else 0, depth(upper.type) if upper else 0, 0, 0]
    operands = [value.code, low or _NO_END, high or _NO_END, _FLAGS[opens[0]], _FLAGS[opens[1]]]
    result = Typed(nested(YES_NO, max(levels)), Apply("within", levels, operands), node)
    kinds = [kind for v in (value, lower, upper) if v and isinstance(kind := innermost(v.type), Quantity)]
    unit = next((k.unit for k in kinds if k.unit and k.unit is not ONE), kinds[0].shown_in if kinds else None)
    result.comparisons = [Limits(value.code, low, high, *opens, (unit or ONE).key)]
    return result


def _compare(site: Site, node: Node) -> Typed:
    signs = [RELATIONS.get(child.text, child.text) for child in node.children[1::2]]
    ordered = signs[0] not in ("==", "!=")
    values = _comparable(site, [site.formula(child) for child in node.children[::2]], ordered=ordered)
    if values is None:
        return failed(node)
    if len(values) == 3:
        if not ordered or signs[0][0] != signs[1][0]:
            message = Text("these signs do not make a range", "эти знаки не задают диапазон")
            return site.error("type", node, message, Text("write a <= x <= b", "пишите a <= x <= b"))
        if signs[0][0] == ">":
            values.reverse()
            signs.reverse()
        return _within(node, values[1], values[0], values[2], (len(signs[0]) == 1, len(signs[1]) == 1))
    (value, limit), sign = values, signs[0]
    if isinstance(value.code, Const) and not isinstance(limit.code, Const):
        value, limit, sign = limit, value, _MIRRORED[sign]
    if not ordered:
        site.among_options(limit, value.type)
        equal = _within(node, value, limit, limit)
        equal.code = applied("equal", YES_NO, node, [value, limit]).code
        return equal if sign == "==" else applied("not", YES_NO, node, [equal])
    if sign[0] == "<":
        return _within(node, value, None, limit, (False, sign == "<"))
    return _within(node, value, limit, None, (sign == ">", False))


def _range(site: Site, node: Node) -> Typed:
    values = _comparable(site, [site.formula(child) for child in node.children], ordered=True)
    return _within(node, values[0], values[1], values[2]) if values else failed(node)


def _about(site: Site, node: Node) -> Typed:
    *around, tolerance = (site.formula(child) for child in node.children)
    values = _comparable(site, around, ordered=True)
    kind = values and numeric(site, values[0], temperature=len(values) == 2)
    if not values or not kind:
        return failed(node)
    if innermost(tolerance.type) != kind.difference and not tolerance.literal and not tolerance.unknown:
        if kind.point and innermost(tolerance.type) == kind:
            message = Text("a tolerance is a difference, not a temperature", "допуск — это разность, а не температура")
            hint = Text("declare it [Δ°C] in place of [°C]", "объявите его как [Δ°C] вместо [°C]")
            return failed(site.error("dimension", tolerance.node, message, hint).node)
        return failed(site.mismatch(values[0], tolerance).node)
    if mixed := scales.between(values[0], tolerance):
        site.mixed(mixed[0].node, mixed[1])
    tolerance = site.expect(tolerance, scales.written_as(kind.difference, Writing()), any_depth=True)
    if tolerance.unknown:
        return failed(node)
    width = magnitude(site.session, tolerance.code, depth(tolerance.type), [value.code for value in values])
    tolerance = replace(tolerance, code=width)
    centre = values[1] if values[1:] else constant(ZERO, node)
    shown = centre.type if kind.point else tolerance.type
    lower, upper = (computed(site, sign, innermost(shown), node, [centre, tolerance]) for sign in ("subtract", "add"))
    result = _within(node, values[0], lower, upper)
    # The formula names each operand once, or nesting would double the plan at every level.
    result.code = applied("about", YES_NO, node, [values[0], centre, tolerance]).code
    return result


def _member(site: Site, node: Node) -> Typed:
    item, among = (site.formula(child) for child in node.children)
    if item.unknown or among.unknown:
        return failed(node)
    among = site.expect(among, ListOf(innermost(item.type)))
    if among.unknown or not _comparable(site, [item], ordered=False):
        return failed(node)
    if among.items:
        site.among_options(among, item.type)
    found = applied("member", YES_NO, node, [item, among], [depth(item.type), 0])
    return found if node.kind == "member" else applied("not", YES_NO, node, [found])


def yes_no(site: Site, node: Node, *, any_depth: bool = False) -> Typed:
    value = site.formula(node)
    return value if value.type is YES_NO else site.expect(value, YES_NO, any_depth=any_depth)


def comparisons(value: Typed) -> list[Limits | Code]:
    return value.comparisons or [value.code]


def _logic(site: Site, node: Node) -> Typed:
    left = yes_no(site, node.children[0], any_depth=True)
    if node.kind == "not":
        return failed(node) if left.unknown else applied("not", YES_NO, node, [left])
    with site.assuming(node.children[0], node.kind == "and"):
        right = yes_no(site, node.children[1], any_depth=True)
    if left.unknown or right.unknown:
        return failed(node)
    result = applied(node.kind, YES_NO, node, [left, right])
    if result.type is YES_NO:
        result.code = And([left.code, right.code]) if node.kind == "and" else Or(left.code, right.code)
    if node.kind == "and":
        result.comparisons = comparisons(left) + comparisons(right)
    return result


def _either(site: Site, node: Node, make: Callable[..., Code], values: list[Typed]) -> Typed:
    values = site.alike(values)
    if any(value.unknown for value in values):
        return failed(node)
    return Typed(common(values[0].type, values[-1].type), make(*(value.code for value in values)), node)


def _choose(site: Site, node: Node) -> Typed:
    condition = yes_no(site, node.children[0])
    with site.assuming(node.children[0], True):
        values = [site.formula(node.children[1])]
    with site.assuming(node.children[0], False):
        if node.children[2:]:
            values.append(site.formula(node.children[2]))
        elif not condition.unknown and possible(site.context):
            case = certain_case(site.context)
            when = Text(" when ", ", когда ") + describe_case(case) if case else ""
            hint = Text(
                "add 'else'; it can be left out only if every option of a choice is covered",
                "добавьте «else»; без него можно, только если перечислены все варианты выбора",
            )
            message = Text("this formula has no value", "у этой формулы нет значения") + when
            return site.error("uncovered-choice", node, message, hint)
    return failed(node) if condition.unknown else _either(site, node, partial(If, condition.code), values)


def _otherwise(site: Site, node: Node) -> Typed:
    with site.allowing_absence():
        first = site.formula(node.children[0])
    site.warn_of_parameter(first)
    return _either(site, node, Otherwise, [first, site.formula(node.children[1])])


def _corrected(site: Site, node: Node) -> Typed:
    name = erratum_id(site.session, site.place.module, site.statement, node.children[1])
    forms = [site.formula(child) for child in node.children[::2]]
    site.owner.volatile |= site.session.erratum_bit(name) if len(forms) == 2 else 0
    result = _either(site, node, partial(Corrected, name), forms)
    if len(forms) == 1 and forms[0].comparisons:
        return replace(result, comparisons=[Corrected(name, Const(True)), *forms[0].comparisons])
    return result


def _where(site: Site, node: Node) -> Typed:
    items = site.formula(node.children[0])
    mask = site.expect(site.formula(node.children[1]), nested(YES_NO, 1))
    if not items.unknown:
        items = site.expect(items, items.type if depth(items.type) else ListOf(items.type))
    if items.unknown or mask.unknown:
        return failed(node)
    return applied("where", items.type, node, [items, mask], [0, 0])


RULES: dict[str, Rule] = {
    "compare": _compare,
    "within": _range,
    "about": _about,
    "member": _member,
    "not_member": _member,
    "and": _logic,
    "or": _logic,
    "not": _logic,
    "choose": _choose,
    "otherwise": _otherwise,
    "corrected": _corrected,
    "where": _where,
}
