"""Checking how many rows or items there are, and what titles a row."""

import re

from poverka.checker.names import Declaration, Row
from poverka.checker.points import count_points
from poverka.checker.visibility import Site
from poverka.plan.code import Apply
from poverka.plan.types import (
    NUMBER,
    ListOf,
    Quantity,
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
    if set_of := node.first("set_of"):
        _check_set(site, declaration, set_of)
    for by in titles:
        if symbol := declaration.inner.symbols.get(by.text):
            symbol.used = True
        else:
            message = Text(f"these rows have no '{by.text}'", f"в этих строках нет «{by.text}»")
            hint = Text("'by' names the value that titles a row", "«by» указывает величину, называющую строку")
            site.error("unknown-name", by, message, suggestion(by.text, declaration.inner.symbols) or hint)


def _check_set(site: Site, repeat: Declaration, node: Node) -> None:
    assert repeat.inner
    name, symbol = node.children[0], repeat.inner.symbols.get(node.children[0].text)
    own = symbol.declarations[0] if symbol else None
    if own is None or own not in repeat.body or own.kind != "input" or not isinstance(own.type, Quantity):
        message = Text(f"these rows have no number '{name.text}'", f"в этих строках нет числа «{name.text}»")
        hint = Text(
            "'set of' names a numeric input that stands directly in the repeat",
            "«set of» указывает числовой вход, стоящий непосредственно в повторе",
        )
        site.error("unknown-name", name, message, suggestion(name.text, repeat.inner.symbols) or hint)
    elif repeat.statement.node.first("over", "for_points", "per"):
        message = Text("these rows are settled already", "эти строки уже определены")
        site.error("misplaced", node, message, Text("keep one of the two", "оставьте одно из двух"))
    written = node.first("literal_list")
    steps = [each.text for each in written.children] if written else []
    if written and not (steps and all(re.fullmatch(r"[1-9](\.[0-9]+)?", each) for each in steps)):
        message = Text("these are not the steps of a decade", "это не ступени декады")
        hint = Text("list bare numbers from 1 to below 10: [1, 2, 2, 5]", "нужны числа от 1 до 10: [1, 2, 2, 5]")
        site.error("type", written, message, hint)
    repeat.outline |= {"set_of": name.text, "decade": tuple(sorted(steps))}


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
