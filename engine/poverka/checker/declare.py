"""The first pass: giving each step its place and turn, and each name its symbol."""

from dataclasses import replace

from poverka.checker.inputs import declare_input
from poverka.checker.modules import DETAILS
from poverka.checker.names import STATIC_KINDS, Declaration, Module, Place, Row, Scope
from poverka.checker.point_names import point_columns
from poverka.checker.session import Session, TooLarge
from poverka.plan.types import ListOf
from poverka.record.outline import INSTRUMENT_DETAILS
from poverka.support import limits
from poverka.support.spelling import suggestion
from poverka.syntax.tree import Node, Statement
from poverka.text import Text

FILE_KINDS = (*STATIC_KINDS, "methodology", "library", "example", "own_unit")
Binding = tuple[Statement, Node, Place]


class Declarer:
    def __init__(self, session: Session) -> None:
        self.session = session
        self.bindings: dict[tuple[Scope, str], Binding] = {}
        """The inputs that the enclosing `include`s supply, by the scope that they go into."""
        self.met: set[Node] = set()
        self.origins: dict[Declaration, object] = {}
        """What each group includes."""
        self.including: list[object] = []
        self.depth = 0

    def methodology(self, module: Module) -> list[Declaration]:
        place = Place(module, self.session.new_scope("", None))
        own = self.steps([s for s in module.statements if s.kind not in FILE_KINDS], place)
        details = self._standard("protocol", place)
        for detail in details:
            detail.position = 0
        return details + own

    def steps(self, statements: list[Statement], place: Place) -> list[Declaration]:
        self.depth += 1
        if self.depth > limits.NESTING.most and statements:
            hint = Text("move the inner steps out", "вынесите внутренние шаги наружу")
            self.session.error("limit", statements[0], statements[0].head, limits.NESTING.refusal, hint)
            raise TooLarge
        declared: list[Declaration] = []
        for statement in statements:
            if statement.kind in ("if", "else_if", "else"):
                declared.append(self._arm(statement, place, declared[-1] if declared else None))
            else:
                declared += self._step(statement, place)
        self.depth -= 1
        return declared

    def _step(self, statement: Statement, place: Place) -> list[Declaration]:
        match statement.kind:
            case "input" | "detail":
                return self._input(statement, place)
            case "checklist":
                return [*self._input(statement, place), self.check(statement, place, "require")]
            case "let" | "budget":
                return [self.named(statement.kind, statement, place)]
            case "check":
                return [self.check(statement, place, statement.node.text.split()[0])]
            case "say" | "note" | "connect" | "apply" | "wait" | "chart" | "show":
                return [self.session.new_declaration(statement.kind, statement, place)]
            case "operation":
                return [self._branch("operation", statement, place)]
            case "repeat" | "means":
                return [self._rows(statement.kind, statement.name, statement, place)]
            case "each":
                return self._each(statement, place)
            case "include":
                return self._include(statement, place)
        self.session.misplaced(statement, _BELONGS.get(statement.kind, _AT_TOP))
        return []

    def named(self, kind: str, statement: Statement, place: Place, name: str = "") -> Declaration:
        name = name or statement.name
        declaration = self.session.new_declaration(kind, statement, place)
        if name not in place.scope.symbols:
            place.scope.symbols[name] = self.session.new_symbol(name, place.scope, 1 if kind == "parameter" else 2)
        declaration.symbol = place.scope.symbols[name]
        declaration.symbol.declarations.append(declaration)
        static = place.module.statics.get(name)
        if static and static.kind in ("table", "constant", "use"):
            self.session.duplicate(name, statement, static)
        return declaration

    def _hidden(self, declaration: Declaration) -> Declaration:
        declaration.symbol = self.session.new_symbol("", declaration.place.scope)
        declaration.symbol.declarations.append(declaration)
        return declaration

    def check(self, statement: Statement, place: Place, kind: str) -> Declaration:
        declaration = self._hidden(self.session.new_declaration(kind, statement, place))
        place.scope.checks.setdefault(statement.name, []).append(declaration)
        return declaration

    def _input(self, statement: Statement, place: Place) -> list[Declaration]:
        binding = self.bindings.get((place.scope, statement.name))
        if binding:
            self.met.add(binding[1])
        visible = place.scope.find(statement.name)
        if statement.kind == "detail" and self.including and visible:
            return []
        if binding and binding[1].text == statement.name and visible and binding[2].scope is place.scope:
            return []
        kind = "let" if binding else "detail" if statement.kind == "detail" else "input"
        declaration = self.named(kind, statement, place)
        declaration.binding = binding
        declare_input(self.session, declaration)
        return [declaration]

    def _arm(self, statement: Statement, place: Place, before: Declaration | None) -> Declaration:
        earlier: tuple[Declaration, ...] = ()
        if statement.kind != "if":
            if before and before.kind in ("if", "else") and (before.condition or before.statement.broken):
                earlier = (*before.earlier_arms, before)
            else:
                hint = Text("it must follow an 'if' block", "оно должно следовать за блоком «if»")
                self.session.misplaced(statement, hint)
        declaration = self._branch("if" if statement.kind == "if" else "else", statement, place)
        declaration.earlier_arms = earlier
        return declaration

    def _branch(self, kind: str, statement: Statement, place: Place) -> Declaration:
        declaration = self.session.new_declaration(kind, statement, place)
        if kind != "operation" or declaration.condition or statement.broken:
            place = Place(place.module, place.scope, self._hidden(declaration))
        declaration.outline |= {"go_on": True} if statement.node.first("go_on") else {}
        declaration.body = self.steps(statement.children, place)
        return declaration

    def _rows(self, kind: str, name: str, statement: Statement, place: Place) -> Declaration:
        points = self._points(statement, place) if kind == "repeat" else None
        declaration = self.named(kind, statement, place, name)
        declaration.points = points
        scope = self.session.new_scope(place.scope.path_of(name), place.scope)
        row = Row(scope, (scope,))
        declaration.type = ListOf(row) if kind == "repeat" else row
        first = self._point_names(points, replace(place, scope=scope)) if points else []
        self._pass(declaration, scope, [] if kind == "group" else statement.children)
        if statement.node.first("instruments"):
            first += self._standard("protocol", replace(place, scope=scope), INSTRUMENT_DETAILS)
            for detail in (each for each in first if each.kind == "detail"):
                detail.position = declaration.position
        declaration.body[:0] = first
        if kind == "means":
            if roles := statement.node.first("roles"):
                declaration.outline["roles"] = tuple(role.text for role in roles.every("NAME"))
            declaration.body += self._standard("means", replace(place, scope=scope))
            declaration.end = self.session.next_turn()
        return declaration

    def _points(self, statement: Statement, place: Place) -> Declaration | None:
        written = statement.node.first("over", "for_points")
        if written is None:
            return None
        node = written.children[-1]
        points = self._hidden(self.session.new_declaration("let", statement, place))
        supplied = (self.bindings.get((scope, node.text)) for scope in place.scope.outwards())
        points.lists_points, points.binding = True, next(filter(None, supplied), None) or (statement, node, place)
        self.met.add(points.binding[1])
        return points

    def _point_names(self, points: Declaration, place: Place) -> list[Declaration]:
        """The keys are inputs, so that data can state them; the other columns are values."""
        assert points.binding
        statement, own = points.statement, points.statement.node.first("for_points")
        if own:
            made = [Statement(statement.source, statement.offset, replace(own, children=own.children[:1]))]
        else:
            columns = (
                (table.statement.children[0], column) for table, column in point_columns(self.session, *points.binding)
            )
            made = [Statement(heading.source, heading.offset, column.node) for heading, column in columns]
        made = [each for each in made if each.name]
        keys = [name.text for by in statement.node.every("by") for name in by.children] or [s.name for s in made[:1]]
        declared = [self.named("input" if each.name in keys else "let", each, place) for each in made]
        for each in declared:
            assert each.symbol
            each.points, each.symbol.used, each.outline["optional"] = points, True, True
            each.outline |= {"prescribed": True} if each.kind == "input" else {}
            each.outline |= {"label": statement.label} if own else {}
        points.outline["keys"] = tuple(keys)
        return declared

    def _pass(self, declaration: Declaration, scope: Scope, statements: list[Statement]) -> None:
        declaration.inner = scope
        scope.passes.append(declaration)
        declaration.body = self.steps(statements, replace(declaration.place, scope=scope))
        declaration.end = self.session.next_turn()

    def _each(self, statement: Statement, place: Place) -> list[Declaration]:
        repeats = {
            name: symbol.declarations[0]
            for name, symbol in place.scope.symbols.items()
            if symbol.declarations[0].kind == "repeat"
        }
        repeat = repeats.get(statement.name)
        if repeat is None or repeat.inner is None:
            name = statement.name
            message = Text(f"no 'repeat {name}' stands above at this level", f"выше на этом уровне нет «repeat {name}»")
            hint = suggestion(name, repeats) or Text(
                "'for each' goes again through rows that a 'repeat' has made",
                "«for each» заново проходит по строкам, созданным через «repeat»",
            )
            self.session.error("unknown-name", statement, statement.head, message, hint)
            return []
        self.session.refer(statement, statement.head, repeat.statement, repeat.type)
        declaration = self.session.new_declaration("each", statement, place)
        declaration.outline["reverse"] = bool(statement.node.first("reverse"))
        self._pass(declaration, repeat.inner, statement.children)
        return [declaration]

    def _standard(self, procedure: str, place: Place, only: tuple[str, ...] = ()) -> list[Declaration]:
        """The steps of the details library, less those that the methodology declares in its own way."""
        library = self.session.modules.get(DETAILS)
        if library is None or library.main or procedure not in library.statics:
            return []
        statements = [s for s in library.statics[procedure].children if s.name not in place.scope.symbols]
        statements = [s for s in statements if s.name in only or not only]
        declared = Declarer(self.session).steps(statements, replace(place, module=library))
        for declaration in declared:
            declaration.outline["standard"] = declaration.kind == "detail"
        return declared

    def _include(self, statement: Statement, place: Place) -> list[Declaration]:
        found = None if statement.broken else self._included(statement, place.module)
        if found is None:
            return []
        module, origin, statements = found
        supplied = {binding.word(): _supplied(binding) for binding in statement.node.every("binding")}
        alias = statement.node.inner("alias")
        group = self._rows("group", alias.text, statement, place) if alias else None
        scope = group.inner if group and group.inner else place.scope
        outer_bindings = self.bindings
        self.bindings = outer_bindings | {(scope, name): (statement, node, place) for name, node in supplied.items()}
        self.including.append(origin)
        first = len(self.session.declarations)
        declared = self.steps(statements, Place(module, scope, place.branch))
        if group and origin is module:
            self.session.included_whole.append((module, self.session.declarations[first:]))
        self.including.pop()
        if group:
            group.body, group.end, declared = declared, self.session.next_turn(), [group]
            self.origins[group] = origin
        if replaced := statement.node.inner("replacing"):
            self._replace(statement, replaced, group)
        for unmet, node in supplied.items():
            if node in self.met:
                continue
            message = Text(f"what is included has no input '{unmet}'", f"во включаемых шагах нет входа «{unmet}»")
            hint = Text("'with' supplies inputs that those steps declare", "«with» задаёт входы, объявленные в них")
            self.session.error("unknown-name", statement, node, message, hint)
        self.bindings = outer_bindings
        return declared

    def _replace(self, statement: Statement, name: Node, group: Declaration | None) -> None:
        symbol = group.place.scope.symbols.get(name.text) if group else None
        first = symbol.declarations[0] if symbol else None
        if group and first and first is not group and self.origins.get(first) is self.origins[group]:
            group.outline["replacing"] = name.text
            return
        message = Text(f"this cannot replace '{name.text}'", f"это не может заменить «{name.text}»")
        hint = Text(
            "include the same steps at one level: include P as found, then include P as left replacing found",
            "нужны одни и те же шаги на одном уровне: include P as found, затем include P as left replacing found",
        )
        self.session.error("unknown-name", statement, name, message, hint)

    def _included(self, statement: Statement, within: Module) -> tuple[Module, object, list[Statement]] | None:
        target, part = statement.node.children[0], statement.node.inner("part")
        module = within.used.get(target.text) or within.included.get(target.text)
        if target.text in within.used:
            self.session.refer(statement, target, within.statics[target.text])
        elif module and module.statements:
            self.session.refer(statement, target, module.statements[0])
        if module is None:
            if target.text in (*within.used, *within.included):
                return None
            module, part = within, target
        if part is None:
            steps = (s for s in module.statements if s.kind not in FILE_KINDS)
            # What a methodology says of its own certificate is not said of a verification that it is a part of.
            return module, module, [s for s in steps if s.node.text.split()[:1] != ["certifiable"]]
        parts = {s.name: s for s in module.statements if s.kind in ("procedure", "operation")}
        found = parts.get(part.text)
        if found is None:
            message = Text(
                f"{module.name} has no procedure or operation '{part.text}'",
                f"в {module.name} нет процедуры или операции «{part.text}»",
            )
            hint = suggestion(part.text, parts) or Text("it has: ", "есть: ") + (", ".join(parts) or "—")
            self.session.error("unknown-name", statement, part, message, hint)
            return None
        if found in self.including:
            message = Text(f"'{part.text}' includes itself", f"«{part.text}» включает само себя")
            hint = Text("repeat steps with 'repeat'", "для повторения шагов служит «repeat»")
            self.session.error("circular-import", statement, part, message, hint)
            return None
        self.session.refer(statement, part, found)
        return module, found, found.children if found.kind == "procedure" else [found]


def _supplied(binding: Node) -> Node:
    """The formula of `name = formula`; a name alone stands for itself."""
    name = binding.children[0]
    return binding.children[1] if binding.children[1:] else Node("name", name.text, name.start, name.end, (name,))


_AT_TOP = Text("it belongs at the top level of a file, with no indentation", "его место — в файле без отступа")
_IN_HEADER = Text(
    "it belongs under the 'methodology' line, indented", "его место — под строкой «methodology», с отступом"
)
_BELONGS = {
    "return": Text("it belongs in a function", "его место — в функции"),
    "document": _IN_HEADER,
    "instrument": _IN_HEADER,
    "interval": _IN_HEADER,
}
