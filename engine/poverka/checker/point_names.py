"""The first pass over prescribed points: which tables a `repeat … over` reads, and so which names its rows have."""

from collections.abc import Iterator

from poverka.checker.names import Place
from poverka.checker.session import Session
from poverka.checker.table_types import Column, Table
from poverka.checker.tables import checked_table
from poverka.syntax.tree import Node, Statement, unbracketed
from poverka.text import Text

_DEEPEST = 20


def point_columns(session: Session, statement: Statement, node: Node, place: Place) -> list[tuple[Table, Column]]:
    """Those that every table it may choose has; each with the first of these tables."""
    tables = list(_tables(session, node, place, 0))
    if None in tables:
        message = Text("the points must be the rows of a table", "точки должны быть строками таблицы")
        hint = Text(
            "name a table, with 'where' or 'if … then … else' if need be; for a list, write: repeat NAME for x in LIST",
            "укажите таблицу, при нужде с «where» или «if … then … else»; для списка: repeat ИМЯ for x in СПИСОК",
        )
        session.error("type", statement, node, message, hint)
    sound = [table for table in tables if table and not table.broken]
    if len(sound) < len(tables):
        return []
    shared = set.intersection(
        *({c.name for c in table.columns if c.plain and c.name.isidentifier()} for table in sound)
    )
    return [(sound[0], column) for column in sound[0].columns if column.name in shared]


def _tables(session: Session, node: Node, place: Place, depth: int) -> Iterator[Table | None]:
    node, module = unbracketed(node), place.module
    if node.kind in ("choose", "where") and depth < _DEEPEST:
        for part in node.children[1:] if node.kind == "choose" else node.children[:1]:
            yield from _tables(session, part, place, depth + 1)
        return
    library = module.used.get(node.children[0].text) if node.kind == "field" else None
    static = library.statics.get(node.children[1].text) if library else module.statics.get(node.text)
    symbol = place.scope.find(node.text)
    if static and static.kind == "table":
        yield checked_table(session, library or module, static)
    elif symbol and symbol.declarations[0].statement.formula and depth < _DEEPEST:
        named = symbol.declarations[0]
        yield from _tables(session, named.statement.formula or node, named.place, depth + 1)
    else:
        yield None
