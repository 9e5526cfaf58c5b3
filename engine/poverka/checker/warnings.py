"""Warnings: what is allowed, but is probably not what the author meant."""

import re
from itertools import pairwise
from typing import Any

from poverka.checker.branches import context_of, possible
from poverka.checker.modules import every_statement
from poverka.checker.names import Module
from poverka.checker.session import Session
from poverka.checker.tables import Cell, Table
from poverka.maths.decimals import INFINITY
from poverka.support.spelling import TO_LATIN
from poverka.syntax.tree import Node
from poverka.text import Text


def warn(session: Session, module: Module) -> None:
    if not session.diagnostics:
        _unused(session, module)
        _nothing_required(session, module)
    _never_applying(session)
    _look_alikes(session, module)
    _untranslated(session, module)
    for table in session.tables.values():
        if not table.broken and table.statement.source is session.source:
            for keys in table.key_counts or _evident_keys(table):
                _overlaps_and_gaps(session, table, keys)


def _unused(session: Session, module: Module) -> None:
    for symbol in session.symbols:
        first = symbol.declarations[0]
        if symbol.used or not symbol.name or (symbol.scope.passes[:1] and symbol.scope.passes[0].kind == "means"):
            continue
        if symbol.path == "kind":  # The documents read the kind of verification by this name.
            continue
        if first.kind == "input" and not first.statement.node.first("for_protocol"):
            hint = Text(
                "use it in a formula; if only the protocol needs it, add 'for protocol' or make it a 'detail'",
                "используйте его в формуле; если он нужен лишь протоколу, добавьте «for protocol» или пишите «detail»",
            )
        elif first.kind == "let" and (symbol.scope.in_function or not first.statement.label):
            hint = Text(
                "remove it, or give it a label if it is a result",
                "удалите или дайте подпись, если это результат",
            )
        else:
            continue
        session.warn("unused", first.statement, first.statement.head, _never_used(symbol.name), hint)
    if module.statements[0].kind == "methodology":
        for statement in (*module.statics.values(), *module.errata.values()):
            if statement not in session.used_statics:
                hint = Text("remove it, or apply it", "удалите или примените")
                session.warn("unused", statement, statement.head, _never_used(statement.head.text), hint)


def _never_used(name: str) -> Text:
    return Text(f"'{name}' is never used", f"«{name}» нигде не используется")


def _nothing_required(session: Session, module: Module) -> None:
    """A methodology that names no instrument and no interval may be a measurement, which judges nothing."""
    header = module.statements[0]
    is_verification = any(fact.kind in ("instrument", "interval") for fact in header.children)
    if is_verification and all(step.kind != "require" for step in session.declarations):
        message = Text("no requirement: every instrument will pass", "нет ни одного требования: пригоден любой прибор")
        hint = Text(
            "write each limit of the document with 'require'", "запишите каждую норму документа через «require»"
        )
        session.warn("no-requirement", header, header.head, message, hint)


def _never_applying(session: Session) -> None:
    for branch in session.declarations:
        if branch.kind not in ("operation", "if", "else") or branch.symbol is None:
            continue
        fixed = branch.code and branch.code[-1] == ["const", False]
        if possible(context_of(session, branch.place.branch)) and (fixed or not possible(context_of(session, branch))):
            message = Text("this can never apply", "это никогда не выполняется")
            hint = Text(
                "its condition contradicts itself, or the branches around it",
                "условие противоречит само себе или окружающим ветвям",
            )
            session.warn("never-applies", branch.statement, branch.condition or branch.statement.head, message, hint)


def _look_alikes(session: Session, module: Module) -> None:
    named = [(s.name, s.declarations[0].statement) for s in session.symbols if s.name]
    seen: dict[str, str] = {}
    for name, statement in [*module.statics.items(), *named]:
        twin = seen.setdefault(name.translate(TO_LATIN), name)
        if twin != name:
            message = Text(
                f"'{name}' and '{twin}' differ only in Latin and Cyrillic letters that look alike",
                f"«{name}» и «{twin}» различаются только похожими латинскими и русскими буквами",
            )
            hint = Text("rename one: a reader cannot tell them apart", "переименуйте одно: на вид они неразличимы")
            session.warn("look-alike", statement, statement.head, message, hint)


def _untranslated(session: Session, module: Module) -> None:
    title = module.statements[0].node.first("label") if module.statements else None
    if title is None or len(title.children) < 2:
        return
    for statement in every_statement(module.statements):
        for node in () if statement.kind in ("document", "example") else (statement.node, *statement.node.children):
            for label in node.every("label"):
                if len(label.children) == 1 and re.search(r"[^\W\d]{3}", label.text):
                    message = Text("this label has no translation", "у этой подписи нет перевода")
                    hint = Text("the title has both languages; write ", "заголовок дан на двух языках; пишите ")
                    session.warn("untranslated", statement, label, message, hint + '"English" / "Русский"')


def _evident_keys(table: Table) -> list[int]:
    """For a table that this file does not look up: up to its last column of ranges."""
    return [index + 1 for index, column in enumerate(table.columns) if not column.plain][-1:]


Span = tuple[tuple[Any, int], tuple[Any, int]]
"""The two ends of a range. The second number shifts an open end inwards, so that ends compare as tuples."""


def _span(cell: list[Any]) -> Span:
    lower = (-INFINITY, 0) if cell[1] is None else (cell[1], int(cell[2]))
    return lower, (INFINITY, 0) if cell[3] is None else (cell[3], -int(cell[4]))


def _is_any(cell: Cell) -> bool:
    return cell is not None and cell[0] == "range" and cell[1] is None and cell[3] is None


def _values(cell: list[Any]) -> list[Any]:
    return cell[1:] if cell[0] == "is" else cell[2:3]


def _meet(first: Cell, second: Cell) -> bool:
    """A later `any` is a fallback, and meant to overlap."""
    if not first or not second or (_is_any(second) and not _is_any(first)):
        return False
    if _is_any(first):
        return True
    if "range" not in (first[0], second[0]):
        return any(value in _values(second) for value in _values(first))
    spans = [[_span(c)] if c[0] == "range" else [((v, 0), (v, 0)) for v in _values(c)] for c in (first, second)]
    return any(max(a[0], b[0]) <= min(a[1], b[1]) for a in spans[0] for b in spans[1])


def _overlaps_and_gaps(session: Session, table: Table, keys: int) -> None:
    # Rows whose single-valued keys differ cannot meet, so only the rows of one group are compared.
    plain = [index for index in range(keys) if table.columns[index].plain]
    groups: dict[str, list[int]] = {}
    for number, row in enumerate(table.cells):
        groups.setdefault(repr([_normal(row[index]) for index in plain]), []).append(number)
    for numbers in groups.values():
        for at, number in enumerate(numbers[:500]):
            for earlier in numbers[:at]:
                if all(_meet(table.cells[earlier][i], table.cells[number][i]) for i in range(keys)):
                    line = table.rows[earlier].mark(table.rows[earlier].node).line
                    message = Text(f"this row overlaps the one on line {line}", f"эта строка перекрывает строку {line}")
                    hint = Text(
                        "the first match is taken; leave an end out with 'above a to b' or 'a to below b'",
                        "берётся первое совпадение; исключите границу: «above a to b» или «a to below b»",
                    )
                    session.warn("table-overlap", table.rows[number], table.rows[number].node, message, hint)
                    break
    for index in range(keys):
        _gaps(session, table, index, keys)


def _normal(cell: Cell) -> list[Any]:
    return [value.normalize() if hasattr(value, "normalize") else value for value in _values(cell or ["is"])]


def _gaps(session: Session, table: Table, index: int, keys: int) -> None:
    groups: dict[str, list[tuple[Span, int]]] = {}
    for number, row in enumerate(table.cells):
        cell = row[index]
        if cell and cell[0] == "range":
            groups.setdefault(repr(row[:index] + row[index + 1 : keys]), []).append((_span(cell), number))
    points = {
        value for row in table.cells if (cell := row[index]) and cell[0] == "is" for value in _normal_numbers(cell)
    }
    for spans in groups.values():
        reach = (-INFINITY, 0)
        for (before, _), (after, number) in pairwise(sorted(spans)):
            reach = max(reach, before[1])
            (end, end_shift), (start, start_shift) = reach, after[0]
            between = any(end <= point <= start for point in points)
            if not between and (end < start or (end == start and end_shift and start_shift)):
                node: Node = table.rows[number].node.children[index]
                message = Text("there is a gap below this range", "перед этим диапазоном есть разрыв")
                hint = Text(
                    "a value in the gap stops the run; join the ranges with 'above a to b', or list the values",
                    "значение в разрыве остановит поверку; сомкните диапазоны («above a to b») или дайте перечень",
                )
                session.warn("table-gap", table.rows[number], node, message, hint)


def _normal_numbers(cell: list[Any]) -> list[Any]:
    return [value for value in cell[1:] if hasattr(value, "normalize")]
