"""The place of a formula: the names that it can see, and a note of those that it uses."""

import functools
import operator
from collections.abc import Callable

from poverka.checker.branches import certain_case, context_of, describe_case, logic_of, possible
from poverka.checker.literals import Literals
from poverka.checker.logic import ALWAYS, NEVER, Logic, unknown
from poverka.checker.names import Declaration, Place, Scope, Symbol, Use
from poverka.checker.outline_formulas import written
from poverka.checker.scales import of_input
from poverka.checker.session import Session
from poverka.checker.typed import Typed
from poverka.plan.code import Read
from poverka.plan.types import UNKNOWN, ListOf, Type, common, depth
from poverka.record.outline import Formula
from poverka.support import limits
from poverka.syntax.tree import Node, Statement
from poverka.text import Text

Rule = Callable[["Site", Node], Typed]


class Site(Literals):
    def __init__(
        self, session: Session, owner: Declaration, statement: Statement, place: Place, rules: dict[str, Rule]
    ) -> None:
        super().__init__(session, statement)
        self.owner = self.holder = owner
        self.place = place
        self.rules = rules
        self.assumed: list[Logic | Callable[[], Logic]] = [lambda: context_of(session, place.branch)]
        """Each is a further condition or, once it is worked out, all that holds up to it."""
        self.locals: dict[str, tuple[Type, int]] = {}
        """The names of each enclosing `for`, with their types and slots."""
        self.spelled: dict[Node, Formula] = {}
        """How names appear in the outline."""

    @property
    def context(self) -> Logic:
        """What holds here."""
        known = ALWAYS
        for number, each in enumerate(self.assumed):
            known = self.assumed[number] = each if isinstance(each, Logic) else known & each()
        return known

    def formula(self, node: Node) -> Typed:
        value = self.rules[node.kind](self, node)
        if type(value.type) is ListOf and depth(value.type) > limits.LIST_DEPTH.most:
            return self.error("limit", node, limits.LIST_DEPTH.refusal, Text("use flatten(…)", "примените flatten(…)"))
        return value

    def inherit(self, static: Statement) -> None:
        """What is doubtful in a table or a function is so in the step that uses it."""
        self.session.remark(self.owner, *self.session.remarks.get(static, ()))

    def written(self, node: Node | None) -> Formula | None:
        return written(node, self.spelled, self.place.module.qualified, self.session.own_units) if node else None

    def outline_formula(self, node: Node) -> None:
        """Keep the step's own formula for the outline, if there is to be one."""
        if self.session.is_whole:
            self.owner.outline["formula"] = self.written(node)

    def assuming(self, condition: Node, holds: bool) -> "_Assumption":
        place, hidden = self.place, tuple(self.locals)
        return _Assumption(
            self, lambda: logic_of(condition, place, hidden) if holds else ~logic_of(condition, place, hidden)
        )

    def use(self, symbol: Symbol, node: Node, through: tuple[Scope, ...] = ()) -> Type:
        """The type of a symbol's value, here or (`through` repeats) in other rows."""
        symbol.used = True
        declarations = symbol.declarations
        if len(declarations) > 1 and not through:
            # One that stands around this place excludes the others, or they are reported as duplicates.
            around = [*self.place.branches()]
            reachable = [d for d in declarations if d.place.branch in around]
            reachable = reachable or [d for d in declarations if possible(self.context & self._branch_of(d))]
            declarations = reachable or declarations
        kind: Type | None = None
        for declaration in declarations:
            self.depend_on(declaration, node, through)
            own = of_input(declaration.type) if declaration.kind in ("input", "detail") else declaration.type
            kind = own if kind is None else common(kind, own)
            self.session.refer(self.statement, node, declaration.statement, declaration.type)
        return kind or UNKNOWN

    def depend_on(self, declaration: Declaration, node: Node | None, through: tuple[Scope, ...] = ()) -> None:
        if not declaration.checked:
            self.session.resolve(declaration)
        ready = declaration.ready
        for scope in through:
            ready = next((block.end for block in scope.passes if block.position <= ready <= block.end), ready)
        self.owner.uses.append(Use(declaration, node, ready))
        self.owner.volatile |= declaration.volatile

    def require_defined(self, symbol: Symbol, node: Node) -> None:
        """Report a choice with which the run gets here, but through no branch that defines the symbol."""
        if (first := symbol.declarations[0].place.branch) is None or first is self.place.branch:
            return
        open_branches = [None, *self.place.branches()]
        if any(declaration.place.branch in open_branches for declaration in symbol.declarations):
            return
        if (symbol, context := self.context) in self.session.covered:
            return
        defined = functools.reduce(operator.or_, map(self._branch_of, symbol.declarations), NEVER)
        if not (case := certain_case(context & ~defined)):
            self.session.covered.add((symbol, context))
        else:
            message = Text("'{name}' has no value when {case}", "у «{name}» нет значения, когда {case}")
            hint = Text(
                "define it in that case too, or use it in its own branch, under given(…) or before 'otherwise'",
                "определите его и для этого случая либо используйте в его ветви, под given(…) или перед «otherwise»",
            )
            self.error("uncovered-choice", node, message.format(name=symbol.name, case=describe_case(case)), hint)

    def warn_of_parameter(self, value: Typed) -> None:
        """Of what stands under `given`, or before `otherwise`."""
        if isinstance(value.code, Read) and self.session.symbols[value.code.symbol].declarations[0].kind == "parameter":
            message = Text("a parameter is never absent", "параметр не может отсутствовать")
            hint = Text(
                "a call with an absent argument is absent itself; write 'otherwise' in the call",
                "вызов с отсутствующим аргументом сам отсутствует; пишите «otherwise» в вызове",
            )
            self.session.warn("never-applies", self.statement, value.node, message, hint)

    def _branch_of(self, declaration: Declaration) -> Logic:
        return context_of(self.session, declaration.place.branch)

    def allowing_absence(self) -> "_Assumption":
        """Under `given` and before `otherwise`, no case is certain to need a value."""
        return _Assumption(self, lambda: unknown((-1,)))


class _Assumption:
    """It holds inside `with`. Few formulas ask what holds, so that is worked out only when one does."""

    def __init__(self, site: Site, logic: Callable[[], Logic]) -> None:
        self._assumed, self._logic = site.assumed, logic

    def __enter__(self) -> None:
        self._assumed.append(self._logic)

    def __exit__(self, *error: object) -> None:
        self._assumed.pop()
