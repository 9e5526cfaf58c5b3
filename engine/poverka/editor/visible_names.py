"""The names that a formula at the cursor can see, and their types, as the checker has them."""

import contextlib
import decimal
import re
from collections.abc import Iterator

from poverka.builtins import BUILTINS
from poverka.checker.declare import Declarer
from poverka.checker.formulas import CONSTANTS, RULES
from poverka.checker.functions import function_form, parameter_types
from poverka.checker.modules import load_module
from poverka.checker.names import Declaration, Module, Place, Row
from poverka.checker.session import TooLarge
from poverka.checker.visibility import Site
from poverka.editor.checking import Checked, readable
from poverka.editor.cursor import Cursor, blanked
from poverka.editor.meanings import Meaning, of_file, of_scope, of_statement
from poverka.maths.decimals import CONTEXT
from poverka.plan.types import NUMBER, UNKNOWN, ListOf, Type, innermost
from poverka.syntax.layout import cut
from poverka.syntax.parser import parse, parse_header
from poverka.syntax.tree import Node, Source, Statement

_LOOP = re.compile(r"\bfor\s+(\w+)\s+in\b")


class Viewpoint:
    """It asks more of a finished check. What that finds wrong is not among the check's diagnostics."""

    def __init__(self, checked: Checked, cursor: Cursor) -> None:
        self.checked, self.cursor = checked, cursor
        self.session, self.module = checked.analysis.session, checked.analysis.module
        self.place = Place(self.module, self.session.scopes[0])
        with _checking():
            self._enter()
        self.variables: dict[str, Meaning] = {}
        for name, items in _loops_around(cursor):
            kind = self.type_of(items)
            item = kind.item if isinstance(kind, ListOf) else UNKNOWN
            self.variables[name.text] = Meaning(name.text, "variable", cursor.statement, name, item)

    def declarations(self, statement: Statement | None) -> list[Declaration]:
        return [declaration for declaration in self.session.declarations if declaration.statement is statement]

    def _enter(self) -> None:
        cursor = self.cursor
        outermost = cursor.around[0] if cursor.around else cursor.statement
        if outermost and outermost.kind in ("function", "procedure") and outermost.source is self.module.source:
            self._enter_definition(outermost)
        elif outermost and outermost.kind == "constant":
            self.place = Place(self.module, self.session.new_scope("", None))
        for block in cursor.around:
            if inner := next((d.inner for d in self.declarations(block) if d.inner), None):
                self.place = Place(self.module, inner)

    def _enter_definition(self, definition: Statement) -> None:
        """Check it now if nothing calls or includes it."""
        own = {definition, *definition.children}
        if not any(declaration.statement in own for declaration in self.session.declarations):
            first = len(self.session.declarations)
            if definition.kind == "function":
                kinds = [kind or UNKNOWN for kind in parameter_types(self.session, definition)]
                function_form(self.session, self.module, definition, kinds)
            else:
                self.place = Place(self.module, self.session.new_scope("", self.place.scope))
                Declarer(self.session).steps(definition.children, self.place)
                for declaration in self.session.declarations[first:]:
                    self.session.resolve(declaration)
        if scope := next((d.place.scope for d in self.session.declarations if d.statement in own), None):
            self.place = Place(self.module, scope)
        elif definition.kind == "function":
            self.place = Place(self.module, self.session.new_scope("", None))
        if definition.kind == "function":
            # Until its `return` is typed, the checker leaves a function's values alone.
            for symbol in self.place.scope.symbols.values():
                self.session.resolve(symbol.declarations[0])

    def load(self, name: str) -> Module | None:
        """Another file, which this one may not use yet."""
        if name not in self.session.modules and (source := readable(self.session.find_source, name)):
            load_module(self.session, name, source)
        return self.session.modules.get(name)

    def header(self, name: str) -> Statement | None:
        """The first statement of another file, without the cost of parsing the rest."""
        source = readable(self.session.find_source, name)
        return parse_header(source) if source and cut(source, []) else None

    def type_of(self, formula: str, module: Module | None = None) -> Type:
        statements = parse(Source("", "return " + " ".join(formula.split("\n"))), [])
        if statements and statements[0].formula:
            statement, place = statements[0], Place(module or self.module, self.place.scope)
            site = Site(self.session, Declaration(-1, "return", statement, place, 0), statement, place, RULES)
            site.locals = {name: (variable.type or UNKNOWN, 0) for name, variable in self.variables.items()}
            with _checking(), site.allowing_absence():
                return site.formula(statements[0].formula).type
        return UNKNOWN

    def type_of_owner(self, formula: str) -> Type:
        """Of what stands before a dot. A bad key does not hide the table's columns."""
        kind = self.type_of(formula)
        if isinstance(row := innermost(kind), Row):
            with _checking():
                for symbol in row.scope.symbols.values():
                    for declaration in symbol.declarations:
                        self.session.resolve(declaration)
        return self.type_of(re.sub(r"\[[^\[\]]*\]", "", formula)) if innermost(kind) is UNKNOWN else kind

    def values(self) -> list[Meaning]:
        """Inputs and values, the nearest rows first."""
        found = list(self.variables.values())
        for scope in self.place.scope.outwards():
            hidden = {meaning.name for meaning in found}
            found += [meaning for meaning in of_scope(scope) if meaning.name not in hidden]
        return found

    def statics(self, module: Module, *kinds: str) -> list[Meaning]:
        found = []
        for name, statement in module.statics.items():
            if statement.kind not in kinds:
                continue
            if statement.kind == "use":
                found.append(of_file(name, module.used[name]))
            elif statement.kind == "constant":
                found.append(Meaning(name, "constant", statement, type=self.type_of(name, module)))
            else:
                found.append(of_statement(statement))
        return found

    def in_formula(self) -> list[Meaning]:
        found = self.values() + self.statics(self.module, "constant", "table", "function", "use")
        given = [Meaning(name, "constant", type=NUMBER) for name in CONSTANTS]
        if any(scope.passes and scope.passes[0].kind == "repeat" for scope in self.place.scope.outwards()):
            given.append(Meaning("row", "variable", type=NUMBER))
        taken = {meaning.name for meaning in found}
        functions = {meaning.name for meaning in found if meaning.kind == "function"}
        found += [meaning for meaning in given if meaning.name not in taken]
        return found + [Meaning(name, "builtin") for name in BUILTINS if name not in functions]


@contextlib.contextmanager
def _checking() -> Iterator[None]:
    with decimal.localcontext(CONTEXT), contextlib.suppress(TooLarge):
        yield


def operand_before(text: str) -> str:
    """The name, with its fields, keys and arguments, that the text ends with."""
    code, level, start = blanked(text), 0, len(text)
    while start:
        sign = code[start - 1]
        level += (sign in ")]") - (sign in "([")
        if level < 0 or not (level or sign.isalnum() or sign in "_.(["):
            break
        start -= 1
    return text[start:]


def _loops_around(cursor: Cursor) -> list[tuple[Node, str]]:
    """The name and the list of each `for` whose brackets hold the cursor, the outermost first."""
    code, at = blanked(cursor.whole), cursor.offset - cursor.start
    opened: list[int] = []
    brackets = []
    for match in re.finditer(r"[()\[\]]", code):
        if match[0] in "([":
            opened.append(match.start())
        elif opened:
            brackets.append((opened.pop(), match.start()))
    brackets = sorted(brackets + [(start, len(code)) for start in opened])
    loops = []
    for loop in _LOOP.finditer(code):
        holding = [(start, end) for start, end in brackets if start < loop.start() < end]
        if holding and holding[-1][0] < at <= holding[-1][1]:
            length = len(re.split(r"\bwhere\b(?![^()\[\]]*[)\]])", code[loop.end() : holding[-1][1]])[0])
            if not loop.end() <= at < loop.end() + length:
                name = Node("NAME", loop[1], *loop.span(1))
                loops.append((holding[-1][0], name, cursor.whole[loop.end() : loop.end() + length]))
    return [(name, items) for _, name, items in sorted(loops, key=lambda loop: loop[0])]
