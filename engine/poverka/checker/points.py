"""Checking prescribed points, the names that they give a row, and values that take the unit of another."""

from dataclasses import replace

from poverka.checker.decisions import yes_no
from poverka.checker.formulas import RULES, reference
from poverka.checker.names import Declaration, Symbol
from poverka.checker.table_types import TableRow
from poverka.checker.visibility import Site
from poverka.plan import code
from poverka.plan.types import UNKNOWN, ListOf, Quantity, Type, Words, common, depth, describe, innermost
from poverka.syntax.tree import Node, unbracketed
from poverka.text import Text


def check_points(own: Site, points: Declaration) -> None:
    """The hidden value that lists the points: each a number, or a table and a row of it."""
    assert points.binding
    statement, node, place = points.binding
    site = Site(own.session, points, statement, place, RULES)
    if points.statement.node.first("for_points"):
        value = site.formula(node)
        value = site.expect(value, ListOf(innermost(value.type)))
        points.type, listed = value.type, value.code
    else:
        listed = _rows(site, node, points)
    for _ in range(points.place.scope.hops_to(place.scope)):
        listed = code.Outer(listed)
    points.code, points.outline["formula"] = listed, site.written(node)


def _rows(site: Site, node: Node, points: Declaration) -> code.Code:
    node = unbracketed(node)
    if node.kind == "choose":
        condition = yes_no(site, node.children[0]).code
        return code.If(condition, *(_rows(site, part, points) for part in node.children[1:]))
    rows = site.formula(node)
    if not isinstance(row := innermost(rows.type), TableRow):
        return code.Const(None)
    points.tables.append(row.table)
    slot = site.place.scope.take_slots()
    pair = code.Apply("list", [], [code.Const(row.table.id), code.Local(slot)])
    return code.For(slot, site.expect(rows, ListOf(row)).code, None, pair)


def count_points(site: Site, repeat: Declaration) -> None:
    assert repeat.points and repeat.points.symbol
    _depend(site, repeat.points)
    repeat.least = repeat.most = code.Apply("count", [], [reference(site, repeat.points.symbol)])
    written = repeat.points.outline.get("formula")
    repeat.outline |= {
        "formula": written,
        "at_least": ["call", "count", written],
        "at_most": ["call", "count", written],
    }


def _depend(site: Site, points: Declaration) -> None:
    site.depend_on(points, site.statement.head)


def check_point_value(site: Site, declaration: Declaration) -> None:
    """One name of a row: the point itself, or a column of its table."""
    points, name = declaration.points, declaration.statement.name
    assert points and points.symbol
    _depend(site, points)
    point = code.Apply("item", [], [reference(site, points.symbol), code.RowNumber(0)])
    written = points.outline.get("formula")
    if points.statement.node.first("for_points"):
        declaration.code, declaration.type = point, innermost(points.type)
        declaration.outline["formula"] = ["index", written, ["name", "row", None]]
        # Points that are computed from an answer are shown in the unit that it was given in.
        sources = (use.declaration for use in points.uses if use.node and use.declaration.kind in ("input", "let"))
        alike = (e.symbol for e in sources if innermost(e.type) == declaration.type and (e.like or not depth(e.type)))
        like = next((each for each in alike if each and each.scope in site.place.scope.outwards()), None)
        if like and isinstance(declaration.type, Quantity):
            _take_unit(declaration, like)
        _require_plain(site, declaration)
        return
    found = [(table, at) for table in points.tables for at, column in enumerate(table.columns) if column.name == name]
    kind: Type | None = None
    for table, at in found:
        other = table.columns[at].type
        if kind and UNKNOWN not in (kind, other) and kind != other:
            message = Text(
                "'{name}' is {a} in one table and {b} in another", "«{name}» в одной таблице — {a}, в другой — {b}"
            )
            hint = Text("give each table a repeat of its own", "дайте каждой таблице свой повтор")
            words = message.format(name=name, a=describe(kind), b=describe(other))
            site.session.error("dimension", points.statement, points.statement.head, words, hint)
        kind = common(kind, other) if kind else other
    declaration.type = kind or UNKNOWN
    declaration.code = code.AtPoint(point, [table.id for table, _ in found], [at for _, at in found])
    declaration.outline["formula"] = ["field", ["name", found[0][0].name if found else "", None], name]
    if isinstance(kind, Quantity):
        assert declaration.symbol
        declaration.outline["like"] = declaration.symbol.path
    if declaration.kind == "input":
        _require_plain(site, declaration)


def _require_plain(site: Site, key: Declaration) -> None:
    assert key.points
    if isinstance(key.type, Words):
        key.outline["type"] = "text"
    elif innermost(key.type) is not UNKNOWN and (depth(key.type) or not isinstance(key.type, Quantity)):
        message = Text("a point cannot be named by ", "точку нельзя назвать этим: ") + describe(key.type)
        hint = Text("name it by a number or a text", "назовите её числом или текстом")
        site.session.error("type", key.points.statement, key.points.statement.head, message, hint)


def check_like(site: Site, declaration: Declaration, name: Node) -> Quantity | None:
    """`like NAME`: the type of that value."""
    value = site.formula(Node("name", name.text, name.start, name.end, (name,)))
    if isinstance(value.type, Quantity) and isinstance(value.code, code.Read):
        _take_unit(declaration, site.session.symbols[value.code.symbol])
        return replace(value.type, rounded=False)
    if not value.unknown:
        message = Text("this has no unit to take: ", "у этого нельзя взять единицу: ") + describe(value.type)
        hint = Text("'like' names one quantity of the run", "после «like» указывают одну величину поверки")
        site.error("type", name, message, hint)
    return None


def _take_unit(declaration: Declaration, like: Symbol) -> None:
    declaration.like, declaration.outline["like"] = like, like.path
