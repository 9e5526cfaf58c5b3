"""The names that can stand at the cursor. Completion offers them; hover and go to definition look among them."""

import re
from collections.abc import Iterable

from poverka.checker.declare import FILE_KINDS
from poverka.checker.modules import every_statement
from poverka.checker.names import Module, Scope
from poverka.editor.checking import methodology_of
from poverka.editor.cursor import blanked
from poverka.editor.meanings import Meaning, members, of_scope, of_statement
from poverka.editor.visible_names import Viewpoint, operand_before
from poverka.loading.sources import folders_beside
from poverka.plan.types import UNKNOWN, innermost
from poverka.shipped import SUFFIX
from poverka.syntax.tree import Statement


def candidates(view: Viewpoint) -> list[Meaning]:
    cursor, module = view.cursor, view.module
    if cursor.before.endswith("."):
        return _after_dot(view)
    if "ADDRESS" in cursor.expected:
        return view.values()
    if cursor.rule == "heading" and cursor.around[-1].kind == "rows" and cursor.previous == "|":
        return members(view.type_of(re.sub(r"\[.*?\]", "", cursor.around[-1].node.word("ADDRESS"))))
    if "ID" in cursor.expected and cursor.keyword == "use":
        return _files(view)
    if "ID" in cursor.expected and cursor.keyword == "include":
        own = _parts(module) + view.statics(module, "use")
        return own + [file for file in _files(view) if all(file.name != meaning.name for meaning in own)]
    if cursor.takes_formula:
        return view.in_formula()
    return _named(view) if "NAME" in cursor.expected else []


def _named(view: Viewpoint) -> list[Meaning]:
    """Where the grammar takes a name, but no formula. Mostly that is a new name, and there is nothing to offer."""
    cursor, module = view.cursor, view.module
    match cursor.keyword, cursor.previous:
        case "for", "each":
            return [meaning for meaning in of_scope(view.place.scope) if meaning.kind == "repeat"]
        case "repeat", "by":
            return [
                meaning for d in view.declarations(cursor.statement)[:1] if d.inner for meaning in of_scope(d.inner)
            ]
        case "input" | "detail", "by":
            return view.values()
        case "input" | "detail", "of":
            return view.statics(module, "table", "use")
        case "example", "like":
            return [of_statement(s) for s in view.checked.statements if s.kind == "example" and s.offset < cursor.start]
        case "expect", _:
            return _checks(view.session.scopes)
        case "include", "with" | ",":
            return _inputs_of_included(view)
        case keyword, "erratum" if keyword != "erratum":
            return [of_statement(statement) for statement in module.errata.values()]
    return view.values() if cursor.rule == "budget_line" else []


def _after_dot(view: Viewpoint) -> list[Meaning]:
    cursor, module = view.cursor, view.module
    if included := re.fullmatch(r"include\s+([\w-]+)\.", cursor.before):
        return _parts(_module(view, included[1]))
    owner = operand_before(cursor.before[:-1])
    if cursor.rule == "example_line":
        owner = re.sub(r"\[.*?\]", "", owner)
        return members(view.type_of(owner)) or _items(view, owner)
    if owner in module.used and owner not in view.variables:
        kinds = ["table"] if re.search(r"\bone\s+of\s+\w+\.$", cursor.before) else ["constant", "table", "function"]
        library = module.used[owner]
        return view.statics(library, *kinds) if library else []
    return members(view.type_of_owner(owner)) or _ends(view, owner)


def _ends(view: Viewpoint, column: str) -> list[Meaning]:
    """Those of a column of ranges, which has no type of its own."""
    kinds = {end: view.type_of_owner(f"{column}.{end}") for end in ("lower", "upper")}
    return [Meaning(end, "part", type=kind) for end, kind in kinds.items() if innermost(kind) is not UNKNOWN]


def _items(view: Viewpoint, address: str) -> list[Meaning]:
    """The named items of a checklist."""
    rows, _, name = address.rpartition(".")
    beside = members(view.type_of(rows)) if rows else view.values()
    lists = [meaning.statement for meaning in beside if meaning.name == name and meaning.statement]
    return [of_statement(item) for each in lists for item in each.children if item.kind == "item" and item.name]


def _module(view: Viewpoint, name: str) -> Module | None:
    """A half-typed `include` has loaded nothing yet."""
    return view.module.used.get(name) or view.module.included.get(name) or view.load(name)


def _parts(module: Module | None) -> list[Meaning]:
    return [of_statement(s) for s in (module.statements if module else ()) if s.kind in ("procedure", "operation")]


def _inputs_of_included(view: Viewpoint) -> list[Meaning]:
    named = re.match(r"include\s+([\w-]+)(?:\.(\w+))?", blanked(view.cursor.before))
    if named is None:
        return []
    steps: list[Statement] = [m.statement for m in _parts(view.module) if m.name == named[1] and m.statement]
    if not steps and (module := _module(view, named[1])):
        steps = [s for s in module.statements if (s.name == named[2] if named[2] else s.kind not in FILE_KINDS)]
    inputs = [statement for statement in every_statement(steps) if statement.kind in ("input", "detail")]
    return [Meaning(s.name, s.kind, s, type=next((d.type for d in view.declarations(s)), None)) for s in inputs]


def _checks(scopes: Iterable[Scope]) -> list[Meaning]:
    return [
        Meaning(name, declaration.kind, declaration.statement)
        for scope in scopes
        if not scope.in_function
        for name, declarations in scope.checks.items()
        for declaration in declarations
    ]


def _files(view: Viewpoint) -> list[Meaning]:
    own = methodology_of(view.checked.path)
    names = {path.stem for folder in folders_beside(own) for path in folder.glob(f"*{SUFFIX}")}
    names = {name for name in (*names, *view.session.modules) if re.fullmatch(r"\w[\w-]*", name)} - {own.stem}
    return [Meaning(name, "library", view.header(name)) for name in sorted(names)]
