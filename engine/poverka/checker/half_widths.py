"""The sign of what follows `±`."""

from decimal import Decimal

from poverka.checker.session import Session
from poverka.plan import code
from poverka.plan.code import Code

_KEEP_SIGN = ("multiply", "divide", "negate", "abs", "dressed", "bare", "mean", "item", "first", "last", "only")


def magnitude(session: Session, width: Code, levels: int, about: list[Code]) -> Code:
    """A share of a negative value is as wide as that of a positive one: `nominal ± 1 % * nominal`.

    A difference keeps its sign, since a limit less an uncertainty that exceeds it must accept nothing.
    """
    match width:
        case code.Const(Decimal() as number) if number >= 0:
            return width
        case code.Apply("add"):
            return _with_shares(width, about)
    return code.Apply("abs", [levels], [width]) if _has_no_difference(session, width, about, set()) else width


def _with_shares(term: Code, about: list[Code]) -> Code:
    """In `0.5 % * x + 2 mV`, the value that is checked, or its centre, counts by its magnitude."""
    if not isinstance(term, code.Apply) or term.name not in ("add", "multiply"):
        return term
    operands = [
        code.Apply("abs", [levels], [each]) if term.name == "multiply" and each in about else _with_shares(each, about)
        for each, levels in zip(term.operands, term.levels, strict=True)
    ]
    return code.Apply(term.name, term.levels, operands)


def _has_no_difference(session: Session, width: object, about: list[Code], seen: set[int]) -> bool:
    match width:
        case code.Const(number):
            return not (isinstance(number, Decimal) and number < 0)
        case code.Column() | code.Pick():
            return True
        case code.Apply(name, _, operands) if name in _KEEP_SIGN:
            is_product = name in ("multiply", "divide")
            return all((is_product and o in about) or _has_no_difference(session, o, about, seen) for o in operands)
        case code.Read(symbol) | code.Field(symbol):
            if symbol in seen:
                return True
            seen.add(symbol)
            made = session.symbols[symbol].declarations
            return all(d.kind == "input" or _has_no_difference(session, d.code, [], seen) for d in made)
    return False
