"""What a name can stand for, and the members of a library, a table or rows."""

from poverka.checker.names import Declaration, Module, Row, Scope
from poverka.checker.table_types import TableRow
from poverka.plan.types import NUMBER, Parts, Type, depth, innermost, nested
from poverka.support.frozen import Frozen
from poverka.syntax.tree import Node, Statement

FUNCTIONS = ("function", "builtin")


class Meaning(Frozen):
    name: str
    kind: str
    """That of its statement or step; or builtin, column, part, variable, option, keyword or unit."""
    statement: Statement | None = None
    node: Node | None = None
    """The part of the statement that defines it, if the whole does not: a parameter, a column, an alias."""
    type: Type | None = None


def of_statement(statement: Statement, name: str = "") -> Meaning:
    return Meaning(name or statement.name or statement.head.text, statement.kind, statement)


def of_file(name: str, module: Module | None) -> Meaning:
    return Meaning(name, "library", module.statements[0] if module and module.statements else None)


def of_declaration(declaration: Declaration, name: str, levels: int = 0) -> Meaning:
    statement = declaration.statement
    parameters = statement.node.every("parameter") if declaration.kind == "parameter" else []
    node = next((parameter for parameter in parameters if parameter.word() == name), statement.node.first("alias"))
    return Meaning(name, declaration.kind, statement, node, nested(declaration.type, levels))


def of_scope(scope: Scope, levels: int = 0) -> list[Meaning]:
    """A name that several branches define has a meaning for each."""
    return [of_declaration(d, name, levels) for name, symbol in scope.symbols.items() for d in symbol.declarations]


def members(owner: Type) -> list[Meaning]:
    kind, levels = innermost(owner), depth(owner)
    if isinstance(kind, Row):
        number = [] if "row" in kind.scope.symbols else [Meaning("row", "variable", type=nested(NUMBER, levels))]
        return of_scope(kind.scope, levels) + (number if kind.scope.passes[0].kind == "repeat" else [])
    if isinstance(kind, TableRow):
        heading = kind.table.statement.children[0]
        return [
            Meaning(c.name, "column", heading, c.node, nested(c.type, levels)) for c in kind.table.columns if c.name
        ]
    if isinstance(kind, Parts):
        return [Meaning(name, "part", type=nested(part, levels)) for name, part in kind.parts]
    return []
