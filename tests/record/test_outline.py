import pickle
from dataclasses import FrozenInstanceError
from typing import get_args

import pytest

from poverka.editor import outline as editor_outline
from poverka.record import formula as f
from poverka.record.outline import STEP_CLASSES, CheckStep, Step, every_step
from poverka.reports.formulas.notation import linear
from poverka.reports.formulas.typesetting import Typesetter
from poverka.reports.review import steps as review_steps
from sample_records import blocks_record

A, B = ["name", "a", "rows.a"], ["number", "2", "g"]
WRITTEN = [
    (B, "2 g"),
    (["name", "a", None], "a"),
    (["constant", "lib.c", "3", ""], "c"),
    (["text", "x"], "“x”"),
    (["true"], "yes"),
    (["neg", A], "−a"),
    (["+", A, B], "a + 2 g"),
    (["is not in", A, ["list", B]], "a ∉ [2 g]"),
    (["as", A, "g"], "a g"),
    (["compare", B, "<", A, "<=", B], "2 g < a ≤ 2 g"),
    (["within", A, B, B], "2 g ≤ a ≤ 2 g"),
    (["about", A, None, B], "|a| ≤ 2 g"),
    (["if", A, B], "2 g, if a"),
    (["call", "max", A, B], "max(a, 2 g)"),
    (["index", A, B], "a[2 g]"),
    (["field", A, "x"], "x_a"),
    (["list"], "[ ]"),
    (["for", A, "x", A, A], "[a for x ∈ a, where a]"),
    (["equation", ["compare", A, "==", B], "x", B, B], "a = 2 g for 2 g ≤ x ≤ 2 g"),
    (["erratum", "slip", A, B], "a"),
]


def test_every_node_of_a_record_is_tried_here():
    assert {type(f.parse(formula)) for formula, _ in WRITTEN} == set(get_args(f.Expression)) - {f.Words}


@pytest.mark.parametrize(("formula", "shown"), WRITTEN)
def test_a_formula_is_parsed_walked_and_typeset(formula, shown):
    node = f.parse(formula)
    assert f.named_paths(node) == ["rows.a"] * str(formula).count("rows.a")
    assert node.mapped(lambda part: part) == node
    typeset = Typesetter(blocks_record().methodology.outline, "en")
    assert linear(typeset(node)).replace("\u00a0", " ").strip("{} ") == shown


@pytest.mark.parametrize(
    "formula",
    [[], "a", ["guess", A], ["+", A], ["+", A, "b"], ["name", "a"], ["compare", A, "~", B], ["if", A], ["list", None]],
)
def test_a_damaged_formula_is_refused(formula):
    with pytest.raises(ValueError):
        f.parse(formula)


def test_a_program_reads_any_field_on_any_step():
    steps = list(every_step(blocks_record().methodology.outline.steps))
    operation = next(step for step in steps if step.kind == "operation")
    assert (operation.unit, operation.options, operation.places, operation.listed) == ("", (), None, False)
    assert all(isinstance(step, Step) and type(step) is STEP_CLASSES[step.kind] for step in steps)
    assert pickle.loads(pickle.dumps(operation)) == operation
    with pytest.raises(FrozenInstanceError):
        operation.name = "other"


def test_the_editor_s_outline_shows_or_leaves_out_each_kind_of_step():
    statements = {"check" if shape is CheckStep else kind for kind, shape in STEP_CLASSES.items()}
    assert statements - set(editor_outline._KINDS) == {
        "group",
        "source",
        "return",
        "show",
        "say",
        "note",
        "wait",
        "apply",
        "connect",
    }


def test_a_review_has_a_title_for_each_kind_of_step_that_needs_one():
    untitled = {"operation", "input", "detail", "let", "return", "source", "say", "note", "connect"}
    assert set(review_steps._TITLES) == set(STEP_CLASSES) - untitled
