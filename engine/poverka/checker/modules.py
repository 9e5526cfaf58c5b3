"""Loading a methodology's file and the files that it uses."""

from collections.abc import Iterator

from poverka.checker.names import STATIC_KINDS, Module
from poverka.checker.own_units import define_unit
from poverka.checker.session import Session
from poverka.errors import PoverkaError
from poverka.support import limits
from poverka.syntax.parser import parse
from poverka.syntax.tree import Source, Statement
from poverka.text import Text

DETAILS = "details"
"""The library of the details that every methodology takes."""


def load_module(session: Session, name: str, source: Source, chain: tuple[str, ...] = ()) -> Module:
    module = Module(name, source, parse(source, session.diagnostics), main=source is session.source)
    session.modules[name] = module
    for statement in module.statements:
        if statement.kind in STATIC_KINDS:
            _add_static(session, module, statement, (*chain, name))
        elif statement.kind == "own_unit" and not statement.broken:
            define_unit(session, statement)
    for statement in every_statement(module.statements):
        if (
            statement.kind == "include"
            and (target := statement.node.word("ID"))
            and target not in (*module.used, *module.statics)
        ):
            module.included[target] = _import(session, statement, (*chain, name))
    return module


def every_statement(statements: list[Statement]) -> Iterator[Statement]:
    waiting = statements[::-1]
    while waiting:
        yield (statement := waiting.pop())
        if statement.children:
            waiting += statement.children[::-1]


def _add_static(session: Session, module: Module, statement: Statement, chain: tuple[str, ...]) -> None:
    name = statement.name or statement.node.word("ID")
    names = module.errata if statement.kind == "erratum" else module.statics
    if name in names:
        session.duplicate(name, statement, names[name])
        return
    names[name] = statement
    if statement.kind == "use":
        module.used[name] = None if statement.broken else _import(session, statement, chain)
        if "-" in name:
            message = Text(f"'{name}' cannot be a name in formulas", f"«{name}» не может быть именем в формулах")
            hint = Text("give it one: ", "задайте имя: ") + f"use {name} as {name.replace('-', '_')}"
            session.error("syntax", statement, statement.head, message, hint)


def _import(session: Session, statement: Statement, chain: tuple[str, ...]) -> Module | None:
    node = statement.node.children[0]
    name = node.text
    if name in chain:
        circle = " → ".join((*chain[chain.index(name) :], name))
        message = Text(f"circular import: {circle}", f"циклическое подключение: {circle}")
        hint = Text("move what both need into a third file", "вынесите общее в третий файл")
        session.error("circular-import", statement, node, message, hint)
        return None
    if name in session.modules:
        return session.modules[name]
    if len(session.modules) >= limits.IMPORTS.most:
        hint = Text("merge some libraries", "объедините часть библиотек")
        session.error("limit", statement, node, limits.IMPORTS.refusal, hint)
        return None
    try:
        source = session.find_source(name)
    except PoverkaError as error:
        message = Text(f"'{name}' cannot be read", f"не удаётся прочитать «{name}»")
        session.error("unknown-library", statement, node, message, error.message)
        return None
    if source is None:
        message = Text(f"there is no library '{name}'", f"нет библиотеки «{name}»")
        hint = Text(
            f"{name}.method is looked for beside the methodology, in its lib folder, and among the shipped files",
            f"{name}.method ищется рядом с методикой, в её папке lib и среди поставляемых файлов",
        )
        session.error("unknown-library", statement, node, message, hint)
        return None
    return load_module(session, name, source, chain)
