"""Warnings: what is allowed, but is probably not what the author meant."""

import re
from decimal import Decimal
from itertools import pairwise

from poverka.checker.branches import context_of, possible
from poverka.checker.modules import every_statement
from poverka.checker.names import Module
from poverka.checker.session import Session
from poverka.checker.table_types import Table
from poverka.maths.decimals import INFINITY
from poverka.plan.code import And, Const, Constant
from poverka.plan.model import Cell, Range, Values
from poverka.support.spelling import TO_LATIN
from poverka.syntax.tree import Node
from poverka.text import Text

_FEW = 3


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
                "remove it, or give it a label if it is a result", "удалите или дайте подпись, если это результат"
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
        if branch.statement.source is not session.source:
            continue
        fixed = isinstance(branch.code, And) and branch.code.parts[-1:] == [Const(False)]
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
        twin = seen.setdefault(name if name.isascii() else name.translate(TO_LATIN), name)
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
    labels = [
        (statement, label)
        for statement in every_statement(module.statements[1:])
        for node in (() if statement.kind == "example" else (statement.node, *statement.node.children))
        for label in node.every("label")
    ]
    labels += [
        (s, label) for s in module.statements[0].children if s.kind != "document" for label in s.node.every("label")
    ]
    lacking = [(s, label) for s, label in labels if len(label.children) == 1 and re.search(r"[^\W\d]{3}", label.text)]
    hint = (
        Text("the title has both languages; write ", "заголовок дан на двух языках; пишите ") + '"English" / "Русский"'
    )
    if len(lacking) > _FEW and all(len(label.children) == 1 for _, label in labels):
        message = Text("no label but the title has a translation", "переведён только заголовок, а подписи — нет")
        session.warn("untranslated", module.statements[0], title, message, hint)
        return
    for statement, label in lacking:
        session.warn(
            "untranslated", statement, label, Text("this label has no translation", "у этой подписи нет перевода"), hint
        )


def _evident_keys(table: Table) -> list[int]:
    """For a table that this file does not look up: up to its last column of ranges."""
    return [index + 1 for index, column in enumerate(table.columns) if not column.plain][-1:]


Span = tuple[tuple[Decimal, int], tuple[Decimal, int]]
"""The two ends of a range. The second number shifts an open end inwards, so that ends compare as tuples."""


def _spans(cell: Cell) -> list[Span]:
    if not isinstance(cell, Range):
        return [((value, 0), (value, 0)) for value in _normal(cell) if isinstance(value, Decimal)]
    lower = (-INFINITY, 0) if cell.lower is None else (cell.lower, int(cell.lower_open))
    return [(lower, (INFINITY, 0) if cell.upper is None else (cell.upper, -int(cell.upper_open)))]


def _meet(first: Cell, second: Cell) -> bool:
    """A later `any` is a fallback, and meant to overlap."""
    if not first or not second or Range() in (first, second):
        return bool(second) and first == Range()
    if isinstance(first, Values) and isinstance(second, Values):
        return any(value in second.values for value in first.values)
    return any(max(a[0], b[0]) <= min(a[1], b[1]) for a in _spans(first) for b in _spans(second))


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


def _normal(cell: Cell) -> list[Constant]:
    return [v.normalize() if isinstance(v, Decimal) else v for v in cell.values] if isinstance(cell, Values) else []


def _gaps(session: Session, table: Table, index: int, keys: int) -> None:
    groups: dict[str, list[tuple[Span, int]]] = {}
    for number, row in enumerate(table.cells):
        if isinstance(row[index], Range):
            groups.setdefault(repr(row[:index] + row[index + 1 : keys]), []).append((_spans(row[index])[0], number))
    points = {span[0][0] for row in table.cells if isinstance(row[index], Values) for span in _spans(row[index])}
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
