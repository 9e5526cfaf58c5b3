"""Reasoning about branches: which exclude each other, and which choice none of them covers.

A condition is reduced to logic over choices. What it says of anything else is an unknown yes or no.
"""

from collections.abc import Hashable, Iterable

from poverka.checker.logic import ALWAYS, NEVER, Case, Logic, one_of, unknown
from poverka.checker.names import Declaration, Place, Symbol
from poverka.checker.session import Session
from poverka.plan.types import UNKNOWN, YES_NO, Words, common
from poverka.syntax.tree import Node, unbracketed
from poverka.text import Text

_MOST_EXPANSIONS = 3


def logic_of(node: Node, place: Place, hidden: Iterable[str] = (), expansions: int = 0) -> Logic:
    """`hidden` are the names of a `for`, which stand for no symbol."""
    node = unbracketed(node)
    if node.kind in ("and", "or", "not"):
        first, *second = (logic_of(child, place, hidden, expansions) for child in node.children)
        return ~first if node.kind == "not" else first & second[0] if node.kind == "and" else first | second[0]
    if node.kind in ("true", "false"):
        return ALWAYS if node.kind == "true" else NEVER
    symbol = variable(node.children[0] if node.kind != "name" and node.children else node, place, hidden)
    if symbol and node.kind == "name":
        defined = symbol.declarations[0]
        formula = defined.statement.formula if defined.statement.kind == "let" else None
        if formula and len(symbol.declarations) == 1 and expansions < _MOST_EXPANSIONS:
            return logic_of(formula, defined.place, (), expansions + 1)
        return chosen(symbol, [True])
    if symbol and node.kind in ("compare", "member", "not_member"):
        last = node.children[-1]
        texts = last.children if last.kind == "list" else (last,)
        relation = node.word("RELATION")
        if all(text.kind == "text" for text in texts) and relation in ("", "==", "!=", "≠"):
            holds = chosen(symbol, [text.children[0].string for text in texts])
            return holds if node.kind == "member" or relation == "==" else ~holds
    return unknown((1, "".join(node.text.split()), place.scope.id, place.module.name, *hidden))


def chosen(symbol: Symbol, values: Iterable[Hashable]) -> Logic:
    return one_of((0, symbol.id), symbol, values)


def variable(node: Node, place: Place, hidden: Iterable[str] = ()) -> Symbol | None:
    """The symbol that a bare name stands for, seen through the inputs that an `include` supplies."""
    if node.kind != "name" or node.text in hidden:
        return None
    symbol = place.scope.find(node.text)
    for _ in range(_MOST_EXPANSIONS):
        binding = symbol.declarations[0].binding if symbol else None
        if binding is None or binding[1].kind != "name":
            break
        symbol = binding[2].scope.find(binding[1].text)
    return symbol


def context_of(session: Session, branch: Declaration | None) -> Logic:
    """What holds inside a branch."""
    if branch is None:
        return ALWAYS
    return _logic_of_branch(session, branch)[1]


def context_before(session: Session, branch: Declaration) -> Logic:
    """What holds where a branch's own condition is evaluated."""
    context = context_of(session, branch.place.branch)
    for arm in branch.earlier_arms:
        context &= ~_logic_of_branch(session, arm)[0]
    return context


def _logic_of_branch(session: Session, branch: Declaration) -> tuple[Logic, Logic]:
    """Its own condition, and that with all the conditions around it."""
    if branch not in session.branch_logic:
        unstated = unknown((3, branch.id)) if branch.statement.broken else ALWAYS
        own = logic_of(branch.condition, branch.place) if branch.condition else unstated
        session.branch_logic[branch] = own, context_before(session, branch) & own
    return session.branch_logic[branch]


def possible(logic: Logic) -> bool:
    """False only if it is certain that the logic never holds."""
    return logic.case(_options, certain=False) is not None


def certain_case(logic: Logic) -> Case | None:
    """Choices with which the logic holds whatever else is measured."""
    return logic.case(_options, certain=True)


def describe_case(case: Case) -> Text:
    parts = [
        f'{name.name} = "{value}"' if isinstance(value, str) else f"{name.name} = {str(value).lower()}"
        for name, value in case.items()
        if isinstance(name, Symbol)
    ]
    return Text(" and ".join(parts), " и ".join(parts))


def _options(name: Hashable) -> tuple[Hashable, ...] | None:
    if not isinstance(name, Symbol):
        return None
    kind = name.declarations[0].type
    for other in name.declarations[1:]:
        kind = common(kind, other.type) if other.type == kind else UNKNOWN
    return (True, False) if kind is YES_NO else kind.options if isinstance(kind, Words) else None
