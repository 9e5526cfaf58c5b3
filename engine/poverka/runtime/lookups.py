"""Where the default of an input is looked up in a means of verification."""

from collections.abc import Iterator

from poverka.plan import code
from poverka.plan.model import Plan
from poverka.plan.node import Node


def lookups(default: object, plan: Plan, means: tuple[str, ...]) -> Iterator[tuple[code.Code, str]]:
    """Each value of a means that a formula reads: the formula of its row, and its name. `means` are prefixes."""
    if isinstance(default, code.Field) and not default.levels:
        symbol = plan.symbols[default.symbol]
        yield from [(default.rows, symbol.name)] if symbol.path.startswith(means) else []
    elif isinstance(default, list | tuple):
        for part in default:
            yield from lookups(part, plan, means)
    elif isinstance(default, Node) and not isinstance(default, code.Const | code.For | code.Outer):
        # The parts of those cannot be computed apart from them.
        yield from lookups([*vars(default).values()], plan, means)
