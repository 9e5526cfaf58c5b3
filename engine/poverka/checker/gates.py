"""The conditions under which an answer is used, for those that another input's default can leave unused."""

import functools
from collections.abc import Iterator

from poverka.checker.names import Declaration, Symbol
from poverka.plan import code
from poverka.plan.model import Gate
from poverka.plan.node import Node

_Ways = dict[int, list[list[code.Code]]]
"""By symbol: for each place where a formula reads it, what must hold for the formula to get there."""


def gates(symbols: list[Symbol], guards: dict[Declaration, code.Read | None]) -> Iterator[Gate]:
    defaulted = _behind_defaults(list(guards))
    readers: dict[int, list[Declaration]] = {}
    for declaration in guards:
        for used in dict.fromkeys(use.declaration.symbol for use in declaration.uses if use.node):
            if used and declaration.kind not in ("plausible", "certifiable"):
                readers.setdefault(used.id, []).append(declaration)

    @functools.cache
    def ways_in(declaration: Declaration) -> _Ways:
        found: _Ways = {}
        _find_ways(declaration.code, [], found)
        return found

    for symbol in symbols if defaulted else ():
        first = symbol.declarations[0]
        if first.kind not in ("input", "repeat", "group") or first.points or symbol.scope.in_function:
            continue
        ways: list[tuple[Declaration, list[code.Code]]] = [(each, []) for each in symbol.declarations]
        is_optional = first.kind == "input" and (first.outline.get("optional") or first.code)
        if is_optional and not all(each.place.branch in defaulted for each in symbol.declarations):
            ways = [(each, way) for each in readers.get(symbol.id, ()) for way in ways_in(each).get(symbol.id, ())]
        joined = [(each, code.And([*filter(None, [guards[each]]), *conditions])) for each, conditions in ways]
        needs = [[each for each in _read(way) if symbols[each].declarations[0] in defaulted] for _, way in joined]
        if joined and all(needs):
            scopes = [each.place.scope.id for each, _ in joined]
            yield Gate(symbol.id, scopes, [way for _, way in joined], sorted({n for each in needs for n in each}))


def _behind_defaults(declarations: list[Declaration]) -> set[Declaration | None]:
    """The inputs with a default, and all that is computed from them."""
    users: dict[Declaration, list[Declaration]] = {}
    for each in declarations:
        for use in each.uses if each.kind in ("let", "if", "else", "operation") else ():
            users.setdefault(use.declaration, []).append(each)
    found = [each for each in declarations if each.kind == "input" and each.code and not each.points]
    for each in found:
        found += users.pop(each, ())
    return {*found}


def _parts(node: object) -> Iterator[object]:
    if isinstance(node, Node) and not isinstance(node, code.Const):
        yield from vars(node).values()
    elif isinstance(node, list | tuple | dict):
        yield from node.values() if isinstance(node, dict) else node


def _read(node: object) -> Iterator[int]:
    if isinstance(node, code.Read | code.Field):
        yield node.symbol
    for part in _parts(node):
        yield from _read(part)


def _find_ways(node: object, conditions: list[code.Code], found: _Ways) -> None:
    if not isinstance(node, Node | list | tuple | dict):
        return
    match node:
        case code.Read(read):
            found.setdefault(read, []).append(conditions)
        case code.If(condition, then, otherwise):
            _find_ways(condition, conditions, found)
            _find_ways(then, [*conditions, condition], found)
            _find_ways(otherwise, [*conditions, code.Apply("not", [], [condition])], found)
        case code.Or(first, second):
            _find_ways(first, conditions, found)
            _find_ways(second, [*conditions, code.Apply("not", [], [first])], found)
        case code.And(parts):
            for number, each in enumerate(parts):
                _find_ways(each, [*conditions, *parts[:number]], found)
        case code.For() | code.Root() | code.Outer():
            # Their conditions cannot be computed apart from them.
            for read in set(_read(node)):
                found.setdefault(read, []).append(conditions)
        case _:
            if isinstance(node, code.Field):
                found.setdefault(node.symbol, []).append(conditions)
            for part in _parts(node):
                _find_ways(part, conditions, found)
