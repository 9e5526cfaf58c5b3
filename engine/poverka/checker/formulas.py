"""Names, fields, indices and lists; and the rule for each kind of formula."""

from dataclasses import replace

from poverka.builtins import BUILTINS
from poverka.checker import arithmetic, decisions, lookups
from poverka.checker.calls import call_builtin
from poverka.checker.equations import misplaced_equation
from poverka.checker.functions import call_function, constant_value
from poverka.checker.names import Module, Row, Symbol
from poverka.checker.table_types import TableRow
from poverka.checker.tables import checked_table
from poverka.checker.typed import Typed, failed
from poverka.checker.visibility import Rule, Site
from poverka.maths.decimals import INFINITY, PI
from poverka.plan import code
from poverka.plan.model import ANY_ERRATUM
from poverka.plan.types import NUMBER, YES_NO, ListOf, Parts, Type, Words, depth, describe, innermost, nested
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node, Statement
from poverka.text import Text

CONSTANTS = {"pi": PI, "π": PI, "infinity": INFINITY}


def reference(site: Site, symbol: Symbol) -> code.Read:
    return symbol.read_from(site.place.scope)


def _name(site: Site, node: Node) -> Typed:
    name, module = node.text, site.place.module
    if name in site.locals:
        kind, slot = site.locals[name]
        return Typed(kind, code.Local(slot), node)
    static = module.statics.get(name)
    if static and static.kind in ("table", "constant"):
        return _static(site, module, static, node, node)
    if symbol := site.place.scope.find(name):
        kind = site.use(symbol, node)
        site.require_defined(symbol, node)
        site.spelled[node] = ["name", name, None if symbol.scope.in_function else symbol.path]
        return Typed(kind, reference(site, symbol), node)
    if name in CONSTANTS:
        return arithmetic.constant(CONSTANTS[name], node)
    repeats = [s for s in site.place.scope.outwards() if s.passes and s.passes[0].kind == "repeat"]
    if name == "row" and repeats:
        return Typed(NUMBER, code.RowNumber(site.place.scope.hops_to(repeats[0])), node)
    if static and static.broken:
        return failed(node)
    message = Text(f"unknown name '{name}'", f"неизвестное имя «{name}»")
    return site.error("unknown-name", node, message, _hint_for(site, name))


def _hint_for(site: Site, name: str) -> Text:
    module = site.place.module
    visible = {n: s for scope in site.place.scope.outwards() for n, s in scope.symbols.items()}
    static = module.statics.get(name)
    if name in BUILTINS or (static and static.kind == "function"):
        return Text(f"it is a function: {name}(…)", f"это функция: {name}(…)")
    if static:
        return Text(f"name something in it: {name}.…", f"укажите, что из него нужно: {name}.…")
    for symbol in visible.values():
        first = symbol.declarations[0]
        if first.inner and name in first.inner.symbols:
            column = f"{symbol.name}.{name}"
            return Text(f"it belongs to rows; all of them are {column}", f"оно относится к строкам; все они: {column}")
        if isinstance(first.type, Words) and name in (first.type.options or ()):
            return Text(f'an option is written in quotes: "{name}"', f'вариант пишется в кавычках: "{name}"')
    for alias, library in module.used.items():
        if library and name in library.statics:
            return Text(f"write {alias}.{name}", f"пишите {alias}.{name}")
    if site.place.scope.in_function:
        fallback = Text("a function sees only its parameters", "функции видны только её параметры")
    else:
        fallback = Text("declare it with 'input' or 'let'", "объявите его через «input» или «let»")
    return suggestion(name, [*visible, *module.statics, *site.locals]) or fallback


def _static(site: Site, module: Module, static: Statement, name: Node, node: Node) -> Typed:
    if static.kind == "constant":
        value = constant_value(site, module, static, node)
        site.session.refer(site.statement, name, static, value.type)
        return value
    site.session.refer(site.statement, name, static)
    table = checked_table(site.session, module, static)
    site.spelled[node] = ["name", table.name, None]
    site.owner.volatile |= table.errata
    site.inherit(static)
    return failed(node) if table.broken else Typed(ListOf(TableRow(table)), code.Rows(table.id), node)


def _in_library(site: Site, node: Node, kinds: tuple[str, ...]) -> tuple[Module, Statement] | None:
    """What `library.name` stands for."""
    alias, name = node.children
    module = site.place.module
    site.session.refer(site.statement, alias, module.statics[alias.text])
    library = module.used[alias.text]
    if library is None:
        return None
    offered = {n: s for n, s in library.statics.items() if s.kind in kinds}
    if name.text in offered:
        return library, offered[name.text]
    what = Text("function", "функции") if "function" in kinds else Text("table or constant", "таблицы или константы")
    message = Text("{library} has no {what} '{name}'", "в {library} нет {what} «{name}»")
    hint = suggestion(name.text, offered) or Text("it has: ", "есть: ") + (", ".join(offered) or "—")
    site.error("unknown-name", name, message.format(library=library.name, what=what, name=name.text), hint)
    return None


def _is_library(site: Site, node: Node) -> bool:
    return node.kind == "name" and node.text in site.place.module.used and node.text not in site.locals


def _field(site: Site, node: Node, end: str = "") -> Typed:
    base, name = node.children
    if _is_library(site, base):
        found = _in_library(site, node, ("table", "constant"))
        return _static(site, *found, name, node) if found else failed(node)
    is_end = base.kind == "field" and name.text in ("lower", "upper")
    owner = _field(site, base, name.text) if is_end else site.formula(base)
    if is_end and isinstance(owner.code, code.Column) and owner.code.end == name.text != base.children[1].text:
        return replace(owner, node=node)
    kind, levels = innermost(owner.type), depth(owner.type)
    if owner.unknown:
        return failed(node)
    if isinstance(kind, TableRow):
        return lookups.read_column(site, owner, kind.table, name, node, end)
    known: list[str] = []
    spelled = site.spelled.get(base)
    if spelled and spelled[0] == "name" and spelled[2] and name.text != "row" and not _is_passed(kind, name):
        direct = isinstance(kind, Parts) or (isinstance(kind, Row) and kind.scope.path == spelled[2])
        if direct:
            site.spelled[node] = ["name", f"{spelled[1]}.{name.text}", f"{spelled[2]}.{name.text}"]
    if isinstance(kind, Row):
        known = list(kind.scope.symbols)
        if symbol := kind.scope.symbols.get(name.text):
            found_type = site.use(symbol, name, kind.through)
            if isinstance(inner := innermost(found_type), Row):
                found_type = nested(replace(inner, through=inner.through + kind.through), depth(found_type))
            return Typed(nested(found_type, levels), code.Field(symbol.id, levels, owner.code), node)
        if name.text == "passed":
            site.owner.volatile = ANY_ERRATUM
            return Typed(nested(YES_NO, levels), code.Passed(levels, owner.code), node)
        if name.text == "row":
            return arithmetic.applied("row_number", NUMBER, node, [owner])
    if isinstance(kind, Parts):
        known = [part for part, _ in kind.parts]
        if name.text in known:
            part = arithmetic.constant(name.text, name)
            return arithmetic.applied("part", dict(kind.parts)[name.text], node, [owner, part])
    message = Text("{what} has no '{name}'", "{what}: здесь нет «{name}»").format(what=describe(kind), name=name.text)
    hint = suggestion(name.text, known) or Text("it has: ", "есть: ") + (", ".join(known) or "—")
    return site.error("unknown-name", name, message, hint)


def _is_passed(kind: Type, name: Node) -> bool:
    return name.text == "passed" and isinstance(kind, Row) and name.text not in kind.scope.symbols


def _index(site: Site, node: Node) -> Typed:
    base, *keys = (site.formula(child) for child in node.children)
    kind = innermost(base.type)
    if base.unknown or any(key.unknown for key in keys):
        return failed(node)
    if isinstance(kind, TableRow) and isinstance(base.code, code.Rows):
        return lookups.find_row(site, kind.table, keys, node)
    if isinstance(kind, TableRow) and kind.keys and len(keys) == 1:
        return lookups.pick_column(site, base, kind, keys[0], node)
    if not isinstance(base.type, ListOf) or len(keys) > 1:
        message = Text("this cannot take [ ]: ", "к этому нельзя применить [ ]: ") + describe(base.type)
        hint = Text(
            "a list takes one item number, and a table its keys; to give a number a unit, write 'x as g'",
            "у списка указывают один номер, у таблицы — ключи; чтобы придать числу единицу, пишите «x as г»",
        )
        return site.error("type", node, message, hint)
    number = site.expect(keys[0], NUMBER, any_depth=True)
    if number.unknown:
        return number
    return arithmetic.applied("item", base.type.item, node, [base, number], [0, depth(number.type)])


def _call(site: Site, node: Node) -> Typed:
    callee, *arguments = node.children
    module = site.place.module
    found = None
    if callee.kind == "field" and _is_library(site, callee.children[0]):
        found = _in_library(site, callee, ("function",))
    elif callee.text in module.statics and module.statics[callee.text].kind == "function":
        found = module, module.statics[callee.text]
    elif callee.text in BUILTINS:
        return call_builtin(site, callee.text, arguments, node)
    else:
        libraries = [(alias, library) for alias, library in module.used.items() if library]
        known = [*BUILTINS, *(n for n, s in module.statics.items() if s.kind == "function")]
        known += [f"{alias}.{n}" for alias, library in libraries for n in library.statics]
        message = Text(f"unknown function '{callee.text}'", f"неизвестная функция «{callee.text}»")
        hint = suggestion(callee.text, known) or Text("to multiply, write '*'", "для умножения пишите «*»")
        site.error("unknown-name", callee, message, hint)
    values = [site.formula(argument) for argument in arguments]
    if found is None:
        return failed(node)
    site.spelled[callee] = ["name", found[0].qualified(found[1].name), None]
    result = call_function(site, *found, values, node)
    site.session.refer(site.statement, callee.children[-1], found[1], result.type)
    return result


def _brackets(site: Site, node: Node) -> Typed:
    inner = site.formula(node.children[0])
    return Typed(inner.type, inner.code, node, inner.literal, inner.items, inner.comparisons)


def _list(site: Site, node: Node) -> Typed:
    if node.children and node.children[0].kind == "comprehension":
        return site.formula(node.children[0])
    return site.list_of([site.formula(child) for child in node.children], node)


def _comprehension(site: Site, node: Node) -> Typed:
    body, name, source, *condition = node.children
    items = site.formula(source)
    items = site.expect(items, items.type if depth(items.type) else ListOf(items.type))
    slot = site.place.scope.take_slots()
    outer = site.locals
    site.locals = outer | {name.text: (items.type.item if isinstance(items.type, ListOf) else items.type, slot)}
    kept = decisions.yes_no(site, condition[0]) if condition else None
    with site.allowing_absence():
        value = site.formula(body)
    site.locals = outer
    if items.unknown or value.unknown or (kept and kept.unknown):
        return failed(node)
    return Typed(ListOf(value.type), code.For(slot, items.code, kept.code if kept else None, value.code), node)


RULES: dict[str, Rule] = {
    **arithmetic.RULES,
    **decisions.RULES,
    **dict.fromkeys(("number", "text", "true", "false"), lambda site, node: site.literal(node)),
    "brackets": _brackets,
    "name": _name,
    "field": _field,
    "index": _index,
    "call": _call,
    "list": _list,
    "comprehension": _comprehension,
    "equation": misplaced_equation,
}
