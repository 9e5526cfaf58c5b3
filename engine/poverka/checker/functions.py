"""Functions and constants written in the language.

A parameter without a type takes any, so a function is checked once for each set of types that it is given.
"""

from dataclasses import replace
from decimal import Decimal
from typing import cast

from poverka.checker.declare import Declarer
from poverka.checker.inputs import NAMED_TYPES
from poverka.checker.literals import Literals
from poverka.checker.names import Declaration, Module, Place, Row, errata_of
from poverka.checker.outline_steps import outlined, unit_of
from poverka.checker.scales import written_as
from poverka.checker.session import Session
from poverka.checker.typed import Typed, failed
from poverka.checker.visibility import Site
from poverka.maths.decimals import settled
from poverka.plan import model as plan
from poverka.plan.code import Call, Code, Const
from poverka.plan.types import UNKNOWN, Quantity, Type, Words, depth, innermost, nested
from poverka.record import outline
from poverka.syntax.tree import Node, Statement, symbol_of
from poverka.text import Text
from poverka.units import Unit


def parameter_types(session: Session, function: Statement) -> list[Type | None]:
    reader = Literals(session, function)
    return [
        NAMED_TYPES[named.text] if (named := parameter.first("type")) else reader.declared(parameter)
        for parameter in function.node.every("parameter")
    ]


def call_function(site: Site, module: Module, function: Statement, values: list[Typed], node: Node) -> Typed:
    if function.broken:
        return failed(node)
    declared = parameter_types(site.session, function)
    if len(values) != len(declared):
        message = Text(
            f"wrong number of arguments for '{function.name}'", f"неверное число аргументов у «{function.name}»"
        )
        usage = f"{function.name}({', '.join(p.text for p in function.node.every('parameter'))})"
        return site.error("arguments", node, message, Text("it is written ", "пишется так: ") + usage)
    values = [site.expect(v, kind, any_depth=True) if kind else v for v, kind in zip(values, declared, strict=True)]
    for value in values:
        if isinstance(innermost(value.type), Row):
            message = Text("a function cannot take rows", "функция не может принимать строки")
            return site.error("type", value.node, message, Text("pass their columns", "передайте их столбцы"))
    if any(value.unknown for value in values) or _is_circular(site, function, node):
        return failed(node)
    kinds = [kind or written_as(value.type, None) for value, kind in zip(values, declared, strict=True)]
    index, result, volatile = function_form(site.session, module, function, kinds)
    site.owner.volatile |= volatile
    site.inherit(function)
    levels = [depth(value.type) if kind else 0 for value, kind in zip(values, declared, strict=True)]
    return Typed(nested(result, max(levels, default=0)), Call(index, levels, [value.code for value in values]), node)


def constant_value(site: Site, module: Module, constant: Statement, node: Node) -> Typed:
    value = call_function(site, module, constant, [], node)
    name = module.qualified(constant.name)
    site.spelled[node] = ["name", name, None]
    called = value.code if isinstance(value.code, Call) and not value.unknown else None
    if called and isinstance(code := site.session.functions[called.function].code, Const):
        value.code = code
        if isinstance(code.value, Decimal):
            unit = unit_of(value.type)
            site.spelled[node] = ["constant", name, str(settled(unit.from_si(code.value))), unit.pint]
    return value


def _is_circular(site: Site, function: Statement, node: Node) -> bool:
    waiting = [item for item in site.session.in_progress if isinstance(item, Statement)]
    if function in waiting:
        circle = " → ".join(item.name for item in (*waiting[waiting.index(function) :], function))
        message = Text(f"circular definition: {circle}", f"циклическое определение: {circle}")
        hint = Text(
            "a function cannot be recursive; go through a list with 'for'",
            "функция не может быть рекурсивной; для перебора списка служит «for»",
        )
        site.error("circular-definition", node, message, hint)
    return function in waiting


def _key(kind: Type) -> object:
    item = innermost(kind)
    return kind, item.unit if isinstance(item, Quantity) else item.options if isinstance(item, Words) else None


def function_form(session: Session, module: Module, function: Statement, kinds: list[Type]) -> tuple[int, Type, int]:
    """The function's index in the plan for these types, its result's type, and the errata that affect it."""
    key = (function, *map(_key, kinds))
    if key not in session.function_forms:
        session.in_progress.append(function)
        try:
            session.function_forms[key] = _check_form(session, module, function, kinds)
        finally:
            session.in_progress.pop()
    return session.function_forms[key]


def _check_form(session: Session, module: Module, function: Statement, kinds: list[Type]) -> tuple[int, Type, int]:
    name = module.qualified(function.name)
    scope = session.new_scope(name, None)
    scope.in_function = True
    place, declarer = Place(module, scope), Declarer(session)
    parameters = function.node.every("parameter")
    for parameter, kind in zip(parameters, kinds, strict=True):
        if parameter.word() in scope.symbols:
            session.duplicate(parameter.word(), function, function, parameter)
        declared = declarer.named("parameter", function, place, parameter.word())
        declared.type, declared.checked = kind, True
    steps = []
    for statement in [function] if function.kind == "constant" else function.children:
        if statement.kind == "let":
            steps.append(declarer.named("let", statement, place))
        elif statement.node.text.startswith("valid"):
            steps.append(declarer.check(statement, place, "valid"))
        elif statement.kind in ("return", "constant", "note"):
            steps.append(session.new_declaration("note" if statement.kind == "note" else "return", statement, place))
        else:
            hint = Text("a function holds let, valid, note and return", "в функции бывают let, valid, note и return")
            session.misplaced(statement, hint)
    returns = [step for step in steps if step.kind == "return"]
    if len(returns) != 1:
        message = Text("a function needs one 'return'", "в функции нужен один «return»")
        hint = Text("end it with: return FORMULA", "закончите её строкой: return ФОРМУЛА")
        session.error("misplaced", function, function.head, message, hint)
        return 0, UNKNOWN, 0
    result = returns[0]
    result.type = Literals(session, function).declared(function.node) or UNKNOWN
    for step in steps:
        session.resolve(step)
        session.remark(function, *session.remarks.get(step, ()))
    ranges = [step.symbol.id for step in steps if step.kind == "valid" and step.symbol]
    named = [(p.word(), unit_of(kind)) for p, kind in zip(parameters, kinds, strict=True)]
    code = cast(Code, result.code or Const(None))
    session.functions.append(
        plan.Function(name, scope.id, [(n, u.key) for n, u in named], ranges, code, function.clause)
    )
    if session.is_whole and function not in session.function_outlines:
        session.function_outlines[function] = _outlined(function, name, named, steps, unit_of(result.type))
    return len(session.functions) - 1, result.type, errata_of(steps)


def _outlined(
    function: Statement, name: str, named: list[tuple[str, Unit]], steps: list[Declaration], unit: Unit
) -> outline.Function:
    columns = (
        outline.Column(n, u.pint, None, symbol_of(p))
        for (n, u), p in zip(named, function.node.every("parameter"), strict=True)
    )
    shown = (replace(outlined(step), path="") for step in sorted(steps, key=lambda step: step.kind == "return"))
    return outline.Function(
        name,
        None if function.kind == "constant" else tuple(columns),
        tuple(shown),
        unit.pint,
        function.label,
        function.clause,
        function.formula_number,
        symbol_of(function.node),
    )
