"""The built-in functions. Each has one definition, which the checker, the runtime, the editor and the docs read."""

from poverka.builtins import arithmetic, distributions, fitting, lists, rounding
from poverka.builtins.definition import Builtin

GROUPS: dict[str, tuple[Builtin, ...]] = {
    "arithmetic": arithmetic.FUNCTIONS,
    "rounding": rounding.FUNCTIONS,
    "statistics": lists.STATISTICS,
    "lists": lists.FUNCTIONS,
    "distributions": distributions.QUANTILES,
    "probabilities": distributions.PROBABILITIES,
    "least squares": fitting.FITS,
}
"""By the table of docs/functions.md."""
BUILTINS = {builtin.name: builtin for group in GROUPS.values() for builtin in group}
