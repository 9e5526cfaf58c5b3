"""Deciding a condition with no arithmetic, from what is known of its parts."""

from collections.abc import Callable

from poverka.record.formula import Compare, Connective, Expression, Items, Quoted, Unary


def holds(condition: Expression, known: Callable[[Expression], object]) -> bool | None:
    """`known` gives a part's yes/no or its choice, where it can. None if these do not decide it."""
    match condition:
        case Unary("not", inner):
            return None if (outcome := holds(inner, known)) is None else not outcome
        case Connective("and" | "or" as word, left, right):
            decisive, outcomes = word == "or", [holds(left, known), holds(right, known)]
            return decisive if decisive in outcomes else None if None in outcomes else not decisive
        case Compare(subject, ["==" | "!=" as sign], [Quoted() as option]):
            return holds(Connective("is in" if sign == "==" else "is not in", subject, Items((option,))), known)
        case Connective("is in" | "is not in" as relation, subject, Items(options)):
            if isinstance(choice := known(subject), str) and all(isinstance(each, Quoted) for each in options):
                return (Quoted(choice) in options) == (relation == "is in")
    return answer if isinstance(answer := known(condition), bool) else None
