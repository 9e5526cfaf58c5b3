"""That the engine's files import no circle, and that each table over kinds has every kind."""

import ast
import graphlib
from pathlib import Path
from typing import get_args

import poverka
from poverka.checker.formulas import RULES
from poverka.checker.steps import CHECKERS
from poverka.record.outline import STEP_CLASSES
from poverka.runtime.history import ACTIONS, Event
from poverka.runtime.walk import HANDLERS
from poverka.syntax.tree import FORMULA_KINDS

PACKAGE = Path(poverka.__file__).parent
FILES = {
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for path in PACKAGE.rglob("*.py")
}


def imported(path):
    """Those inside functions and under TYPE_CHECKING too."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (name if name in FILES else node.module for name in names)


def test_no_files_import_each_other_in_a_circle():
    graph = {name: set(imported(path)) & FILES.keys() for name, path in FILES.items()}
    assert "poverka.runtime.frames" in graph["poverka.runtime.walk"]
    assert set(graphlib.TopologicalSorter(graph).static_order()) == FILES.keys()


def test_every_kind_of_step_is_checked_and_run():
    assert CHECKERS.keys() == STEP_CLASSES.keys()
    assert HANDLERS.keys() - {"early", "details"} == STEP_CLASSES.keys() - {"note", "show", "source", "return"}


def test_every_kind_of_formula_has_its_rule():
    assert RULES.keys() == {*FORMULA_KINDS, "comprehension", "equation"}


def test_every_event_of_a_run_has_its_effect():
    assert ACTIONS.keys() == set(get_args(Event.__annotations__["action"]))
