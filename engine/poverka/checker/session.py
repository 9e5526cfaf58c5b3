"""The state of one check: what has been declared, and what has been found wrong."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from poverka.checker.logic import Logic
from poverka.checker.names import Declaration, Module, Place, Scope, Symbol
from poverka.checker.table_types import Table
from poverka.errors import Diagnostic, Mark
from poverka.plan import model as plan
from poverka.plan.types import Type
from poverka.record import outline
from poverka.support import limits
from poverka.syntax.tree import Node, Source, Statement
from poverka.text import Text


class TooLarge(Exception):
    """The plan has outgrown a limit, and the diagnostic has been given."""


class Reference(NamedTuple):
    """A name in the main file, and what it stands for. Editors use these."""

    start: int
    end: int
    target: Statement
    type: Type | None


@dataclass(eq=False)
class Session:
    source: Source
    find_source: Callable[[str], Source | None]
    resolve: Callable[[Declaration], None] = field(init=False)
    """Checks a declaration, if that has not been done: a formula may name one that stands below it."""
    diagnostics: list[Diagnostic] = field(default_factory=list)
    references: list[Reference] = field(default_factory=list)
    modules: dict[str, Module] = field(default_factory=dict)
    scopes: list[Scope] = field(default_factory=list)
    symbols: list[Symbol] = field(default_factory=list)
    declarations: list[Declaration] = field(default_factory=list)
    tables: dict[Statement, Table] = field(default_factory=dict)
    function_forms: dict[object, tuple[int, Type, int]] = field(default_factory=dict)
    functions: list[plan.Function] = field(default_factory=list)
    function_outlines: dict[Statement, outline.Function] = field(default_factory=dict)
    errata: dict[str, outline.Erratum] = field(default_factory=dict)
    used_statics: set[Statement] = field(default_factory=set)
    branch_logic: dict[Declaration, tuple[Logic, Logic]] = field(default_factory=dict)
    covered: set[tuple[Symbol, Logic]] = field(default_factory=set)
    """The symbols that were found to have a value in every case of a context."""
    in_progress: list[Declaration | Statement] = field(default_factory=list)
    remarks: dict[Declaration | Statement, list[Text]] = field(default_factory=dict)
    """What a run is to doubt when it computes a step, or uses a table or a function."""
    unit_statements: dict[str, tuple[str, Statement]] = field(default_factory=dict)
    """By each symbol that a `unit` statement defines: the unit's spelling, and the statement."""
    expectations: list[plan.Expectation] = field(default_factory=list)
    own_units: tuple[str, ...] = ()
    included_whole: list[tuple[Module, list[Declaration]]] = field(default_factory=list)
    """The files that are included under a name of their own, each with its steps."""
    is_whole: bool = True
    """Every step is checked, so a plan can be made."""
    turn: int = 0

    def error(self, code: str, statement: Statement, node: Node, message: Text, hint: Text) -> None:
        self.report(code, statement, (statement.mark(node),), message, hint)

    def warn(self, code: str, statement: Statement, node: Node, message: Text, hint: Text) -> None:
        if statement.source is self.source:
            self.report(code, statement, (statement.mark(node),), message, hint, "warning")

    def report(
        self,
        code: str,
        statement: Statement,
        marks: tuple[Mark, ...],
        message: Text,
        hint: Text,
        severity: Literal["error", "warning"] = "error",
    ) -> None:
        self.diagnostics.append(Diagnostic(code, statement.source.file, marks, message, hint, severity))

    def remark(self, holder: Declaration | Statement, *remarks: Text) -> None:
        if remarks:
            self.remarks[holder] = list(dict.fromkeys((*self.remarks.get(holder, ()), *remarks)))

    def refer(self, statement: Statement, node: Node, target: Statement, kind: Type | None = None) -> None:
        self.used_statics.add(target)
        if statement.source is self.source:
            start = statement.offset + node.start
            self.references.append(Reference(start, start + len(node.text), target, kind))

    def erratum_bit(self, name: str) -> int:
        return 1 << [*self.errata].index(name) if name in self.errata else plan.ANY_ERRATUM

    def new_scope(self, path: str, parent: Scope | None) -> Scope:
        self.scopes.append(Scope(len(self.scopes), path, parent))
        return self.scopes[-1]

    def new_symbol(self, name: str, scope: Scope, slots: int = 1) -> Symbol:
        self.symbols.append(Symbol(len(self.symbols), name, scope, scope.take_slots(slots)))
        return self.symbols[-1]

    def new_declaration(self, kind: str, statement: Statement, place: Place) -> Declaration:
        if len(self.declarations) >= limits.STEPS.most:
            hint = Text("include and call less", "сократите число включений и вызовов")
            self.error("limit", statement, statement.head, limits.STEPS.refusal, hint)
            raise TooLarge
        self.declarations.append(Declaration(len(self.declarations), kind, statement, place, self.next_turn()))
        return self.declarations[-1]

    def next_turn(self) -> int:
        self.turn += 1
        return self.turn

    def duplicate(self, name: str, statement: Statement, earlier: Statement, node: Node | None = None) -> None:
        line = earlier.mark(earlier.head).line
        where = f"{line}" if earlier.source is statement.source else f"{line} ({earlier.source.file})"
        hint = Text(
            f"it is first defined on line {where}; rename one, or put the two in branches that exclude each other",
            f"первое определение — в строке {where}; переименуйте одно или разнесите их по взаимоисключающим ветвям",
        )
        message = Text(f"'{name}' is defined twice", f"имя «{name}» определено дважды")
        self.error("duplicate-name", statement, node or statement.head, message, hint)

    def misplaced(self, statement: Statement, hint: Text) -> None:
        if not statement.broken:
            word = statement.node.text.split()[0]
            message = Text(f"'{word}' cannot stand here", f"«{word}» не может стоять здесь")
            self.error("misplaced", statement, Node("", word, 0, len(word)), message, hint)
