"""Checking how many rows or items there are, and what titles a row."""

from poverka.checker.names import Declaration, Row
from poverka.checker.points import count_points
from poverka.checker.visibility import Site
from poverka.plan.code import Apply
from poverka.plan.types import (
    NUMBER,
    ListOf,
    depth,
    innermost,
)
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node
from poverka.text import Text


def check_counts(site: Site, declaration: Declaration, nodes: list[Node]) -> None:
    for node in nodes:
        if node.kind == "per":
            rows = site.formula(node.children[0])
            rows = site.expect(rows, rows.type if depth(rows.type) else ListOf(rows.type))
            declaration.least = declaration.most = Apply("count", [], [rows.code])
            named = site.written(node.children[0]) or []
            count = ["call", "count", named]
            declaration.outline |= {"at_least": count, "at_most": count}
            item = innermost(rows.type)
            if isinstance(item, Row) and named[2:] == [item.scope.path]:
                declaration.outline["per"] = item.scope.path
            continue
        codes = [site.expect(site.formula(child), NUMBER).code for child in node.children]
        if node.kind != "most":
            declaration.least, declaration.outline["at_least"] = codes[0], site.written(node.children[0])
        if node.kind != "least":
            declaration.most, declaration.outline["at_most"] = codes[-1], site.written(node.children[-1])


def check_rows(site: Site, declaration: Declaration) -> None:
    node = declaration.statement.node
    check_counts(site, declaration, node.every("least", "most", "exactly", "per"))
    declaration.outline["optional"] = bool(node.first("optional")) or (
        declaration.kind == "means" and not node.first("required")
    )
    assert declaration.inner
    titles = [name for by in node.every("by") for name in by.children]
    keys = tuple(name.text for name in titles)
    if declaration.points:
        count_points(site, declaration)
        keys = declaration.points.outline["keys"]
    if declaration.kind == "repeat":
        declaration.outline |= {"by": "".join(keys[:1]), "keys": keys if keys[1:] or declaration.points else ()}
        _require_one_extent(site, declaration)
    for by in titles:
        if symbol := declaration.inner.symbols.get(by.text):
            symbol.used = True
        else:
            message = Text(f"these rows have no '{by.text}'", f"в этих строках нет «{by.text}»")
            hint = Text("'by' names the value that titles a row", "«by» указывает величину, называющую строку")
            site.error("unknown-name", by, message, suggestion(by.text, declaration.inner.symbols) or hint)


def _require_one_extent(site: Site, repeat: Declaration) -> None:
    node = repeat.statement.node
    extents = node.every("over", "for_points", "least", "most", "exactly", "per", "instruments")
    if repeat.points and extents[1:]:
        message = Text("the points settle these rows", "эти строки определяются точками")
        site.error("misplaced", extents[1], message, Text("keep one of the two", "оставьте одно из двух"))
    elif own := node.first("instruments"):
        others = (each for each in site.session.declarations if each.outline.get("instruments"))
        if repeat.place.scope.parent or next(others, None):
            message = Text("these rows cannot be instruments", "эти строки не могут быть средствами измерений")
            hint = Text("one repeat can be, outside any other", "это возможно для одного повтора, вне других")
            site.error("misplaced", own, message, hint)
        repeat.outline["instruments"] = True
