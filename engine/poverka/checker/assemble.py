"""Making the plan from the checked declarations."""

import hashlib
from collections import defaultdict

from poverka.checker.gates import gates
from poverka.checker.names import Declaration, Module, Row, Scope, Symbol, errata_of
from poverka.checker.outline_steps import outlined, unit_of, value_type
from poverka.checker.session import Session
from poverka.plan import model as plan
from poverka.plan.code import Budget, Check, Limits, Read
from poverka.plan.types import Parts, Quantity, depth, innermost
from poverka.record.model import Methodology
from poverka.record.outline import Outline
from poverka.text import as_text

_ASKING = ("input", "detail", "wait", "repeat", "each", "group", "means")


_BRANCHES = ("if", "else", "operation")


def assemble(session: Session, main: Module, declarations: list[Declaration]) -> plan.Plan:
    sources = {name: session.modules[name].source.text for name in sorted(session.modules)}
    digest = hashlib.sha256("".join(f"{name}\0{text}\0" for name, text in sources.items()).encode(errors="replace"))
    outline = _outline(session, main, declarations)
    changing: dict[Scope, int] = defaultdict(int)
    for declaration in session.declarations:
        for scope in declaration.place.scope.outwards() if declaration.volatile else ():
            changing[scope] |= declaration.volatile
    symbols = [_symbol(symbol, changing) for symbol in session.symbols]
    actions = _Scheduler(session).actions(declarations)
    _mark_volatile(actions, symbols)
    return plan.Plan(
        Methodology(outline.id, digest.hexdigest(), main.name, sources, outline),
        actions,
        [_scope(scope) for scope in session.scopes],
        symbols,
        session.functions,
        [table.planned() for table in session.tables.values()],
        list(gates(session.symbols, {d: _guard(d) for d in session.declarations if not d.place.scope.in_function})),
        [
            outlined(d)
            for d in session.declarations
            if d.lists_points or (d.place.scope.in_function and d.kind != "parameter")
        ],
        [
            plan.Remark(d.symbol.id, d.id, remark)
            for d in session.declarations
            if session.remarks and d.symbol and not d.place.scope.in_function
            for remark in (*session.remarks.get(d, ()), *session.remarks.get(d.statement, ()))
        ],
        session.expectations,
        errata_of(each for each in session.declarations if each.kind == "repeat" and (each.least or each.most)),
    )


def _mark_volatile(actions: list[plan.Action], symbols: list[plan.Symbol]) -> int:
    together = 0
    for action in actions:
        own = plan.ANY_ERRATUM if action.kind == "chart" else action.symbol >= 0 and symbols[action.symbol].volatile
        if bits := own | _mark_volatile(action.body, symbols):
            action.volatile, together = bits, together | bits
    return together


def _outline(session: Session, main: Module, declarations: list[Declaration]) -> Outline:
    header = main.statements[0]
    facts = {fact.kind: fact for fact in header.children}
    interval = facts["interval"].node if "interval" in facts else None
    name = header.node.word("ID")
    return Outline(
        name,
        header.label or as_text(name),
        tuple(map(outlined, declarations)),
        tables=tuple(table.outlined() for table in session.tables.values()),
        functions=tuple(session.function_outlines.values()),
        errata=tuple(session.errata.values()),
        units=session.own_units,
        document=facts["document"].label if "document" in facts else None,
        instrument=facts["instrument"].label if "instrument" in facts else None,
        interval_months=int(interval.word("NUMBER")) * (12 if interval.first("years") else 1) if interval else None,
    )


def _scope(scope: Scope) -> plan.Scope:
    maker = scope.passes[0] if scope.passes else None
    return plan.Scope(
        scope.path,
        scope.parent.id if scope.parent else -1,
        scope.size + 1,
        maker.symbol.id if maker and maker.symbol else -1,
        bool(maker and maker.kind != "repeat"),
    )


def _guard(declaration: Declaration) -> Read | None:
    branch = declaration.place.branch
    if branch is None or branch.symbol is None or declaration.kind in _BRANCHES:
        return None
    return branch.symbol.read_from(declaration.place.scope)


def _definition(declaration: Declaration) -> plan.Definition:
    code = declaration.code
    definition = plan.Definition(declaration.id, _guard(declaration), None if declaration.kind in _ASKING else code)
    if declaration.kind in ("input", "detail") and code and not isinstance(code, Check | Budget):
        definition.default = code
    return definition


def _symbol(symbol: Symbol, changing: dict[Scope, int]) -> plan.Symbol:
    """`changing` has, for each scope, the errata that can change something in its rows."""
    kind = symbol.declarations[0].type
    item = innermost(kind)
    used = (use.declaration.symbol for d in symbol.declarations for use in d.uses if use.node or d.kind in _BRANCHES)
    recorded = bool(symbol.name) and not symbol.scope.in_function
    return plan.Symbol(
        symbol.name,
        symbol.path,
        symbol.scope.id,
        symbol.slot,
        [*map(_definition, symbol.declarations)],
        unit_of(kind).key if recorded and value_type(kind) else None,
        depth(kind),
        any(isinstance(q := innermost(d.type), Quantity) and q.rounded for d in symbol.declarations),
        {name: unit_of(part).key for name, part in kind.parts if value_type(part)}
        if recorded and isinstance(kind, Parts)
        else {},
        errata_of(symbol.declarations) | (changing[item.scope] if isinstance(item, Row) else 0),
        list(dict.fromkeys(each.id for each in used if each)),
        like.id if (like := symbol.declarations[0].like) else -1,
    )


class _Scheduler:
    """Keeps the steps in their order, and tries each condition as soon as its inputs exist."""

    def __init__(self, session: Session) -> None:
        self.conditions: dict[Scope, list[Declaration]] = defaultdict(list)
        """For each scope, those not yet tried; the last is the first to be ready."""
        self.declarations, self.scopes = session.declarations, session.scopes
        self.limits: dict[int, list[Declaration]] = defaultdict(list)
        for condition in sorted(session.declarations, key=lambda d: (d.ready, d.position), reverse=True):
            if condition.kind == "condition" and isinstance(condition.code, Check):
                self.conditions[condition.place.scope].append(condition)
                match condition.code.parts[0]:
                    case Limits(Read(symbol, 0)):
                        self.limits[symbol].insert(0, condition)

    def actions(self, declarations: list[Declaration]) -> list[plan.Action]:
        actions = []
        tried: set[Declaration] = set()
        for declaration in declarations:
            if declaration.kind in _ASKING and declaration.position:
                actions += self._early(declaration.place.scope, declaration.position, declaration, tried)
            if declaration.kind not in ("note", "plausible", "certifiable", "show"):
                actions.append(self._action(declaration))
        return actions

    def _early(self, scope: Scope, turn: int, at: Declaration, tried: set[Declaration]) -> list[plan.Action]:
        waiting, kept, actions = self.conditions[scope], [], []
        while waiting and waiting[-1].ready < turn:
            condition = waiting.pop()
            if condition.position < turn or condition.symbol is None:
                continue
            if condition not in tried:
                actions.append(plan.Action("early", condition.id, condition.symbol.id, [], []))
            tried.add(condition)
            if at.place.branch not in (None, *condition.place.branches()):
                kept.append(condition)
        waiting += reversed(kept)
        return actions

    def _is_read_outside(self, rows: Scope) -> bool:
        """What a later pass measures is needed of every row, by a step that is in none, or that reads the others."""
        later = [each.position for each in rows.passes[1:2]]
        inside = {scope for scope in self.scopes if rows in scope.outwards()}
        readers = (
            each
            for each in self.declarations
            if each.place.scope not in inside or any(use.declaration is rows.passes[0] for use in each.uses)
        )
        used = (use.declaration for each in readers for use in each.uses)
        return any(each.place.scope in inside and [each.position] > later for each in used)

    def _action(self, declaration: Declaration) -> plan.Action:
        symbol, inner = declaration.symbol, declaration.inner
        action = plan.Action(declaration.kind, declaration.id, symbol.id if symbol else -1, [], [])
        if declaration.least or declaration.most:
            action.least, action.most = declaration.least, declaration.most
        if declaration.kind in (*_ASKING, "chart") and not isinstance(declaration.code, Check | Budget):
            action.code = declaration.code
        if declaration.settings:
            action.settings = declaration.settings
        if declaration.kind == "each" and inner and inner.passes[0].outline.get("instruments"):
            action.skips = not self._is_read_outside(inner)
        if declaration.kind == "input" and symbol:
            action.limits = [
                condition.symbol.id
                for condition in self.limits[symbol.id]
                if condition.symbol
                and all(use.ready < declaration.position or use.declaration is declaration for use in condition.uses)
            ]
        if declaration.kind != "budget":
            action.body = self.actions(declaration.body)
        if inner:
            action.scope = inner.id
            action.body += self._early(inner, declaration.end, declaration, set())
        return action
