"""Checking a `show`: the documents that it names, and the value or the check behind each of its columns."""

from dataclasses import replace
from typing import cast, get_args

from poverka.checker.names import Declaration, Scope
from poverka.checker.outline_steps import value_type
from poverka.checker.visibility import Site
from poverka.plan.types import UNKNOWN, Parts
from poverka.record.outline import Aspect, DocumentKind, ShowColumn
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node, Statement, symbol_of
from poverka.text import Text


def check_show(site: Site, declaration: Declaration) -> None:
    statement, known = declaration.statement, get_args(DocumentKind)
    names = [node.children[0] for node in statement.node.every("document_kind")]
    for name in (name for name in names if name.text not in known):
        message = Text(f"there is no document '{name.text}'", f"нет документа «{name.text}»")
        _unknown(site, name, message, list(known))
    declaration.outline["documents"] = tuple(name.text for name in names)
    declaration.outline["columns"] = _columns(site, statement)


def _columns(site: Site, statement: Statement) -> tuple[ShowColumn, ...]:
    if not statement.children:
        message = Text("there is nothing to show under this", "под этой строкой нечего показать")
        hint = Text("list the values below it, indented: - name", "перечислите величины ниже, с отступом: - имя")
        site.session.error("misplaced", statement, statement.node, message, hint)
    return tuple(_column(site, line) for line in statement.children if not line.broken)


def _column(site: Site, line: Statement) -> ShowColumn:
    site.statement, path = line, line.node.first("path")
    if path is None:
        return ShowColumn(label=line.label, columns=_columns(site, line))
    if line.children:
        message = Text("a value cannot have columns under it", "под величиной не может быть столбцов")
        hint = Text('put them under a heading: - "Heading"', 'поместите их под заголовок: - "Заголовок"')
        site.error("misplaced", path, message, hint)
    stated, shown = line.node.first("aspect"), line.node.first("shown")
    column = _found(site, path.children, cast(Aspect, stated.text.split()[0] if stated else ""))
    column = replace(column, label=line.label, symbol=symbol_of(line.node))
    if shown is None:
        return column
    count = int(min(float(shown.children[0].text), 20))
    return replace(column, places=count) if shown.first("places") else replace(column, digits=count)


def _found(site: Site, names: tuple[Node, ...], aspect: Aspect) -> ShowColumn:
    """The first name is sought outwards, as in a formula. A value comes before a check of the same name."""
    scopes: list[Scope] = list(site.place.scope.outwards())
    for number, name in enumerate(names, 1):
        last = number == len(names)
        symbol = next((scope.symbols[name.text] for scope in scopes if name.text in scope.symbols), None)
        checked = next((scope for scope in scopes if name.text in scope.checks), None)
        if last and checked and (aspect or symbol is None):
            site.session.refer(site.statement, name, checked.checks[name.text][0].statement)
            return ShowColumn(checked.path_of(name.text), aspect or "value")
        if last and aspect:
            message = Text(f"there is no check '{name.text}' here", f"здесь нет проверки «{name.text}»")
            return _unknown(site, name, message, [check for scope in scopes for check in scope.checks])
        if symbol is None:
            message = Text(f"unknown name '{name.text}'", f"неизвестное имя «{name.text}»")
            return _unknown(site, name, message, [each for scope in scopes for each in scope.symbols])
        symbol.used = True
        for declaration in symbol.declarations:
            site.session.resolve(declaration)
        first = symbol.declarations[0]
        site.session.refer(site.statement, name, first.statement, first.type)
        if first.inner is None or (last and first.kind == "repeat"):
            return _value(site, symbol.declarations, symbol.path, names[number - 1 :])
        scopes = [first.inner]
    return _unknown(site, names[-1], _ONLY_PARTS, list(scopes[0].symbols))


def _value(site: Site, declarations: list[Declaration], path: str, names: tuple[Node, ...]) -> ShowColumn:
    """`names` are its own, and what follows that."""
    kinds, (own, *rest) = [declaration.type for declaration in declarations], names
    parts = [part for kind in kinds if isinstance(kind, Parts) for part, _ in kind.parts]
    if UNKNOWN in kinds or (len(rest) == 1 and rest[0].text in parts):
        return ShowColumn(".".join((path, *(name.text for name in rest))))
    if rest:
        message = Text(f"'{own.text}' has no '{rest[-1].text}'", f"у «{own.text}» нет «{rest[-1].text}»")
        return _unknown(site, rest[-1], message, parts)
    if parts:
        return _unknown(site, own, _ONLY_PARTS, parts)
    if declarations[0].kind != "repeat" and not any(map(value_type, kinds)):
        message = Text(f"a record does not keep '{own.text}'", f"«{own.text}» не хранится в записи")
        hint = Text("show a 'let' that has a unit, a number or a text", "покажите «let» с единицей, числом или текстом")
        site.error("type", own, message, hint)
    return ShowColumn(path)


def _unknown(site: Site, name: Node, message: Text, known: list[str]) -> ShowColumn:
    listed = Text("there are: ", "есть: ") + (", ".join(list(dict.fromkeys(known))[:20]) or "—")
    site.error("unknown-name", name, message, suggestion(name.text, known) or listed)
    return ShowColumn()


_ONLY_PARTS = Text("name one of its parts, after a point", "укажите через точку одну из его частей")
