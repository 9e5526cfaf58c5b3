"""From a methodology's text to its checked plan, with every fault found in one pass."""

import contextlib
import decimal
import functools
from collections.abc import Callable, Container
from dataclasses import dataclass

from poverka.checker.assemble import assemble
from poverka.checker.consistency import check_duplicates, check_header, in_order
from poverka.checker.declare import Declarer
from poverka.checker.functions import function_form, parameter_types
from poverka.checker.modules import DETAILS, load_module
from poverka.checker.names import Declaration, Module
from poverka.checker.session import Reference, Session, TooLarge
from poverka.checker.steps import resolve
from poverka.checker.tables import checked_table, rows_match_heading
from poverka.checker.warnings import warn
from poverka.errors import Diagnostic
from poverka.maths.decimals import CONTEXT
from poverka.plan.model import Plan
from poverka.support.garbage_collection import collector_paused
from poverka.syntax.tree import Source


@dataclass(frozen=True, slots=True)
class Analysis:
    diagnostics: list[Diagnostic]
    module: Module
    steps: list[Declaration]
    session: Session

    @property
    def errors(self) -> list[Diagnostic]:
        return [diagnostic for diagnostic in self.diagnostics if diagnostic.severity == "error"]

    @property
    def references(self) -> list[Reference]:
        return self.session.references

    def plan(self) -> Plan:
        """Only for a text without errors."""
        assert self.session.is_whole
        with collector_paused():
            return assemble(self.session, self.module, self.steps)


def analyse(
    name: str,
    source: Source,
    find_source: Callable[[str], Source | None],
    vouched: Callable[[Session], Container[Declaration]] | None = None,
) -> Analysis:
    """`name` is what other files call this one, and `find_source` gives the file that a `use` names.

    The steps that are `vouched` for are checked only if another needs them. No plan can then be made.
    """
    session = Session(source, find_source, is_whole=vouched is None)
    session.resolve = functools.partial(resolve, session)
    steps: list[Declaration] = []
    with decimal.localcontext(CONTEXT), collector_paused():
        module = load_module(session, name, source)
        if DETAILS not in session.modules and (details := find_source(DETAILS)):
            load_module(session, DETAILS, details)
        for loaded in session.modules.values():
            check_header(session, loaded)
        with contextlib.suppress(TooLarge):
            steps = Declarer(session).methodology(module)
            sound = vouched(session) if vouched else ()
            for declaration in [each for each in session.declarations if each not in sound]:
                resolve(session, declaration)
            _check_unreached(session, module)
            check_duplicates(session)
            warn(session, module)
    return Analysis(in_order(session.diagnostics, source.file), module, steps, session)


def _check_unreached(session: Session, module: Module) -> None:
    """Check what no step reaches: all of a library, for one. A function with untyped parameters must wait."""
    for statement in module.statements:
        if statement.kind == "table":
            checked_table(session, module, statement)
        elif statement.kind in ("function", "constant") and not statement.broken:
            kinds = parameter_types(session, statement)
            if all(kinds):
                function_form(session, module, statement, [kind for kind in kinds if kind])
        elif statement.kind == "example":
            for line in statement.children:
                if line.kind == "rows" and line.children and not line.children[0].broken:
                    rows_match_heading(session, line)
