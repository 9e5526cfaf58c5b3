"""The second pass: checking each step's formulas, and that their inputs are measured by then."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from decimal import Decimal

from poverka.checker.bench import check_apply, check_phrase, check_settings
from poverka.checker.branches import certain_case, chosen, context_before, describe_case, variable
from poverka.checker.budgets import check_budget
from poverka.checker.decisions import comparisons, yes_no
from poverka.checker.formulas import RULES, reference
from poverka.checker.inputs import note_expectation
from poverka.checker.names import Declaration, Use
from poverka.checker.outline_steps import unit_of
from poverka.checker.points import check_like, check_point_value, check_points
from poverka.checker.rows import check_counts, check_rows
from poverka.checker.session import Session
from poverka.checker.shows import check_show
from poverka.checker.typed import Typed
from poverka.checker.visibility import Site
from poverka.plan.code import And, Apply, Check, Code, Const, Limits, Outer, Series
from poverka.plan.types import (
    NUMBER,
    UNKNOWN,
    YES_NO,
    ListOf,
    Quantity,
    Type,
    Words,
    depth,
    innermost,
    is_temperature,
    nested,
    quantity,
)
from poverka.record.outline import CHECK_KINDS
from poverka.support import limits
from poverka.syntax.tree import Node
from poverka.text import Text
from poverka.units import ONE, TIME, parse_unit

_MEASURED = ("input", "detail", "repeat", "group", "means")


def resolve(session: Session, declaration: Declaration) -> None:
    if declaration.checked:
        return
    statement = declaration.statement
    if declaration in session.in_progress:
        _report_circle(session, declaration)
        return
    session.in_progress.append(declaration)
    try:
        if len(session.in_progress) > limits.DEFINITION_CHAIN.most:
            raise RecursionError
        site = Site(session, declaration, statement, declaration.place, RULES)
        if declaration.place.branch:
            site.depend_on(declaration.place.branch, None)
        if declaration.lists_points:
            check_points(site, declaration)
        elif declaration.points and not declaration.inner:
            check_point_value(site, declaration)
        elif not statement.broken:
            CHECKERS[declaration.kind](site, declaration)
            check_phrase(site, declaration)
    except RecursionError:
        hint = Text("define each value above those that use it", "определяйте величину выше тех, что её используют")
        session.error("limit", statement, statement.head, limits.DEFINITION_CHAIN.refusal, hint)
        declaration.type = UNKNOWN
    finally:
        session.in_progress.pop()
    declaration.checked = True
    _settle_turn(session, declaration)


def _report_circle(session: Session, declaration: Declaration) -> None:
    waiting = session.in_progress[session.in_progress.index(declaration) :]
    names = [item.symbol.name for item in waiting if isinstance(item, Declaration) and item.symbol]
    circle = " → ".join(name or "if" for name in (*names, names[0]))
    message = Text(f"circular definition: {circle}", f"циклическое определение: {circle}")
    hint = Text(
        "one of these must be measured, or computed without the others",
        "одна из этих величин должна измеряться или вычисляться без остальных",
    )
    session.error("circular-definition", declaration.statement, declaration.statement.head, message, hint)


def _settle_turn(session: Session, declaration: Declaration) -> None:
    if declaration.place.scope.in_function:
        return
    late: dict[Declaration, Use] = {}
    last = None
    for use in declaration.uses:
        if use.ready >= declaration.position > 0:
            late[use.declaration] = use
        elif last is None or use.ready > last.ready:
            last = use
    statement = declaration.binding[0] if declaration.binding else declaration.statement
    for use in late.values():
        awaited = use.declaration.waits_for or use.declaration
        name = awaited.symbol.path if awaited.symbol else ""
        if awaited.position < declaration.position:
            message = Text(
                f"'{name}' is used before all its rows are measured", f"«{name}» используется до измерения всех строк"
            )
            hint = Text(
                "move this step below the repeat, into a 'for each' if it is for every row",
                "перенесите шаг ниже повтора; если он нужен для каждой строки — в блок «for each»",
            )
        else:
            line = awaited.statement.mark(awaited.statement.head).line
            message = Text(f"'{name}' is used before it is measured", f"«{name}» используется до измерения")
            hint = Text(
                f"it is measured on line {line}; move this step below that",
                f"оно измеряется в строке {line}; перенесите этот шаг ниже",
            )
        node = use.node if use.node and use.node.text in statement.node.text else statement.head
        session.error("use-before-measurement", statement, node, message, hint)
    if declaration.kind in _MEASURED:
        declaration.ready = declaration.end or declaration.position
    elif last:
        declaration.ready, declaration.waits_for = last.ready, last.declaration.waits_for or last.declaration


def _declared_value(site: Site, declaration: Declaration, node: Node, declared: Type | None) -> None:
    value = site.formula(node)
    declaration.type = value.type
    if declared and not (value.unknown and _may_be_list(node)):
        item = innermost(value.type)
        if isinstance(declared, Quantity) and isinstance(item, Quantity):
            same_zero = (declared.unit or ONE).offset == (item.unit or ONE).offset
            declared = replace(declared, rounded=True) if item.rounded and same_zero else declared
        value = site.expect(value, declared, any_depth=True)
        # Of a temperature declared for a difference, the declaration is the likelier fault.
        is_slip = value.unknown and is_temperature(item) and is_temperature(declared)
        declaration.type = UNKNOWN if is_slip else nested(declared, depth(declaration.type) - depth(declared))
    declaration.code = value.code
    site.outline_formula(node)


def _may_be_list(node: Node) -> bool:
    """Of a faulty formula, whose declared unit does not tell."""
    return node.kind in ("list", "where", "field") or (node.kind != "call" and any(map(_may_be_list, node.children)))


def _let(site: Site, declaration: Declaration) -> None:
    node = declaration.statement.node
    if declaration.binding:
        _binding(site, declaration)
        return
    assert declaration.statement.formula
    optional = bool(node.first("optional"))
    with site.allowing_absence() if optional else nullcontext():
        like = node.inner("like")
        declared = _like(site, declaration, like, declaration.statement.formula) if like else site.declared(node)
        _declared_value(site, declaration, declaration.statement.formula, declared)
    declaration.outline["optional"] = optional
    if shown := node.first("shown"):
        declaration.outline[shown.children[1].kind] = int(min(Decimal(shown.children[0].text), Decimal(20)))


def _like(site: Site, declaration: Declaration, name: Node, formula: Node) -> Quantity | None:
    """A value that is like a temperature may be a difference of temperatures."""
    kind = check_like(site, declaration, name)
    own = innermost(site.formula(formula).type) if kind and kind.point else None
    return kind.difference if kind and isinstance(own, Quantity) and not own.point else kind


def _binding(inner: Site, declaration: Declaration) -> None:
    assert declaration.binding
    statement, node, place = declaration.binding
    site = Site(inner.session, declaration, statement, place, RULES)
    optional = declaration.outline.get("optional", False)
    with site.allowing_absence() if optional else nullcontext():
        value = site.expect(site.formula(node), declaration.type)
    site.among_options(value, declaration.type)
    wanted, given, symbol = declaration.type, value.type, variable(node, place)
    if symbol and isinstance(wanted, Words) and isinstance(given, Words) and wanted.options and given.options:
        lacking = frozenset(given.options) - frozenset(wanted.options)
        if case := certain_case(site.context & chosen(symbol, lacking)):
            message = Text("the included steps do not take ", "включаемые шаги не принимают ") + describe_case(case)
            site.error("uncovered-choice", node, message, Text("include them in a branch", "включите их внутри ветви"))
    declaration.code = value.code if place.scope is declaration.place.scope else Outer(value.code)
    note_expectation(site.session, declaration, value.code)
    declaration.outline = {"formula": site.written(node), "optional": optional}


def _return(site: Site, declaration: Declaration) -> None:
    assert declaration.statement.formula
    declared = None if declaration.type is UNKNOWN else declaration.type
    _declared_value(site, declaration, declaration.statement.formula, declared)


def _input(site: Site, declaration: Declaration) -> None:
    node = declaration.statement.node
    if like := node.inner("like"):
        declaration.type = nested(check_like(site, declaration, like) or UNKNOWN, depth(declaration.type))
    check_settings(site, declaration)
    if default := node.inner("default"):
        with site.allowing_absence():
            value = site.expect(site.formula(default), declaration.type)
        site.among_options(value, declaration.type)
        declaration.code = value.code
        site.outline_formula(default)
    listed = node.first("listed")
    check_counts(site, declaration, [*(listed.children if listed else ()), *node.every("per")])
    if default:
        note_expectation(site.session, declaration, value.code)


def _branch(site: Site, declaration: Declaration) -> None:
    if declaration.symbol is None:
        return
    parts: list[Code] = []
    if declaration.place.branch and declaration.place.branch.symbol:
        parts.append(reference(site, declaration.place.branch.symbol))
    for arm in declaration.earlier_arms:
        site.depend_on(arm, None)
        assert arm.symbol
        parts.append(Apply("not", [], [reference(site, arm.symbol)]))
    if declaration.condition:
        site.assumed = [context_before(site.session, declaration)]
        parts.append(yes_no(site, declaration.condition).code)
        site.outline_formula(declaration.condition)
    declaration.type, declaration.code = YES_NO, And(parts)


def _check(site: Site, declaration: Declaration) -> None:
    head = declaration.statement.head
    node = declaration.statement.formula or Node("name", head.text, head.start, head.end, (head,))
    value = yes_no(site, node, any_depth=True)
    declaration.code = Check(comparisons(value))
    site.outline_formula(node)
    for guard in declaration.statement.node.every("guard") if not value.unknown else ():
        _guard(site, declaration, guard, [part for part in declaration.code.parts if isinstance(part, Limits)])


def _guard(site: Site, declaration: Declaration, node: Node, limits: list[Limits]) -> None:
    part, width = limits[0] if len(limits) == 1 else None, site.formula(node.children[0])
    if declaration.kind != "require" or part is None or part.guard or part.lower == part.upper:
        message = Text("a guard band cannot stand here", "здесь не может быть защитной полосы")
        hint = Text(
            "it belongs, once, to a 'require' of one comparison, such as x within ± limit",
            "она задаётся один раз, в «require» с одним сравнением, например x within ± предел",
        )
        site.error("misplaced", node, message, hint)
        return
    part.guard = site.expect(width, quantity(parse_unit(part.unit).difference), any_depth=True).code
    part.conditional = bool(node.first("four_way"))
    declaration.outline |= {"guard": site.written(node.children[0]), "conditional": part.conditional}


def _wait(site: Site, declaration: Declaration) -> None:
    assert declaration.statement.formula
    _declared_value(site, declaration, declaration.statement.formula, Quantity(TIME))
    site.expect(Typed(declaration.type, Const(None), declaration.statement.formula), Quantity(TIME))


def _chart(site: Site, declaration: Declaration) -> None:
    bindings = {binding.word(): binding for binding in declaration.statement.node.every("binding")}
    known = ("values", "x", "bars", "names", "centre", "lower", "upper")
    wrong = [node for name, node in bindings.items() if name not in known or len(node.children) < 2]
    if wrong or "values" not in bindings:
        message = Text("a chart cannot be drawn from this", "по этому нельзя построить график")
        hint = Text("give values = …, and any of: ", "укажите values = … и любые из: ") + ", ".join(known[1:])
        site.error("arguments", wrong[0] if wrong else declaration.statement.head, message, hint)
        return
    series = {name: site.formula(node.children[1]) for name, node in bindings.items()}
    item = innermost(series["values"].type)
    kind = item if isinstance(item, Quantity) else NUMBER
    along = innermost(series["x"].type) if "x" in series else NUMBER
    own: dict[str, Type] = {
        "names": Words(),
        "bars": kind.difference,
        "x": along if isinstance(along, Quantity) else NUMBER,
    }
    if "x" in series:
        declaration.outline["x_unit"] = unit_of(own["x"]).plain.key
    for name, value in series.items():
        wanted = own.get(name, kind)
        one_for_all = name not in ("values", "names", "x") and not depth(value.type)
        series[name] = site.expect(value, wanted if one_for_all else ListOf(wanted))
    declaration.type = kind
    declaration.outline["settings"] = {name: site.written(node.children[1]) for name, node in bindings.items()}
    declaration.code = Series({name: value.code for name, value in series.items()})


def _nothing(site: Site, declaration: Declaration) -> None:
    """Words, and `for each`, have no formula."""


CHECKERS: dict[str, Callable[[Site, Declaration], None]] = {
    **dict.fromkeys(CHECK_KINDS, _check),
    **dict.fromkeys(("if", "else", "operation"), _branch),
    **dict.fromkeys(("input", "detail"), _input),
    **dict.fromkeys(("repeat", "group", "means"), check_rows),
    **dict.fromkeys(("say", "note", "connect", "each", "source"), _nothing),
    "let": _let,
    "return": _return,
    "budget": check_budget,
    "apply": check_apply,
    "wait": _wait,
    "chart": _chart,
    "show": check_show,
}
