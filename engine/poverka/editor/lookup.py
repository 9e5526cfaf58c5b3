"""What the word under the cursor stands for."""

import re

from poverka.editor.candidates import candidates
from poverka.editor.checking import Checked
from poverka.editor.cursor import UNITS, cursor_at, keyword_terminals
from poverka.editor.meanings import FUNCTIONS, Meaning, members, of_declaration, of_statement
from poverka.editor.visible_names import Viewpoint
from poverka.plan.types import innermost
from poverka.support.frozen import Frozen

_NAME = re.compile(r"[^\W\d⁰¹²³⁴⁵⁶⁷⁸⁹][^\W⁰¹²³⁴⁵⁶⁷⁸⁹]*")


class Found(Frozen):
    start: int
    end: int
    meanings: list[Meaning]
    """Several, if several branches define the name."""


def look_up(checked: Checked, offset: int) -> Found | None:
    """The cursor may also stand just after the word."""
    return _at(checked, offset) or (_at(checked, offset - 1) if offset else None)


def _at(checked: Checked, offset: int) -> Found | None:
    cursor = cursor_at(checked, offset)
    if cursor.quoted or cursor.statement is None:
        return None
    token = cursor.token()
    if token and (token.type in (*UNITS, "ID", "REFERENCE") or token.type in keyword_terminals()):
        start = cursor.start + (token.start_pos or 0)
        end = start + len(token.rstrip())
        if token.type != "ID":
            kind = "unit" if token.type in UNITS else "keyword"
            return None if token.type == "REFERENCE" else Found(start, end, [Meaning(token.rstrip(), kind)])
    else:
        names = _NAME.finditer(checked.source.text, cursor.start, cursor.start + len(cursor.whole))
        start, end = next((name.span() for name in names if name.start() <= offset < name.end()), (0, 0))
    if start == end:
        return None
    view, name = Viewpoint(checked, cursor_at(checked, start)), checked.source.text[start:end]
    meanings = _used(view, name) or _defined(view, name)
    return Found(start, end, meanings) if meanings else None


def _used(view: Viewpoint, name: str) -> list[Meaning]:
    start, source = view.cursor.offset, view.checked.source
    named = [meaning for meaning in candidates(view) if meaning.name == name]
    called = source.text[start + len(name) :].lstrip(" ").startswith("(")
    named = [meaning for meaning in named if (meaning.kind in FUNCTIONS) == called] or named
    # The checker knows which of the branches that define the name can lead here, and who includes a procedure.
    references = view.checked.analysis.references if source is view.module.source else []
    targets = {reference.target for reference in references if reference.start == start}
    declared = [d for d in view.session.declarations if d.statement in targets and d.symbol and d.symbol.name == name]
    reached = [meaning for meaning in named if meaning.statement in targets] + [
        of_declaration(d, name) for d in declared
    ]
    distinct: dict[object, Meaning] = {}
    for meaning in reached or named:
        distinct.setdefault((meaning.statement, meaning.node), meaning)
    return list(distinct.values())


def _defined(view: Viewpoint, name: str) -> list[Meaning]:
    """The cursor is on a definition."""
    cursor, statement = view.cursor, view.cursor.statement
    if statement is None:
        return []
    at = cursor.offset - statement.offset
    if name in view.variables:
        return [view.variables[name]]
    if statement.kind == "heading" and cursor.around[-1].kind == "table":
        return [m for m in members(innermost(view.type_of(cursor.around[-1].name))) if m.name == name]
    for declaration in view.declarations(statement):
        meaning = of_declaration(declaration, name)
        node = meaning.node.children[0] if meaning.node else statement.head
        if node.start == at and (meaning.node or statement.kind not in ("function", "constant")):
            return [meaning]
    if statement.head.start != at and not (statement.kind == "use" and name == statement.name):
        return []
    statics = [m for m in view.statics(view.module, "constant", "use") if m.name == name]
    return statics if statics and statement.kind in ("constant", "use") else [of_statement(statement, name)]
