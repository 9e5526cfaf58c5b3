"""Any text gives a plan or diagnostics, and any plan a record that opens and is shown, or the product's own error."""

import contextlib
import io
import re
from pathlib import Path

from hypothesis import example, given
from hypothesis import strategies as st

from poverka import DataError, Method
from poverka.builtins import BUILTINS
from poverka.console.result import show_result
from poverka.console.screen import Screen
from poverka.plan.storage import parse_plan, plan_bytes
from poverka.reports.layouts import document_of
from poverka.reports.writers import writer_for
from support import ROOT, analysis_of

PAGES = "".join((ROOT / "docs" / f"{name}.md").read_text("utf-8") for name in ("language", "functions", "uncertainty"))
PIECES = [
    re.findall(r'"[^"\n]*"|\w+|\s+|.', re.sub(r"\Amethodology.*\n(  .*\n)*", "", block))
    for block in re.findall(r"^```method\n(.*?)^```", PAGES, re.S | re.M)
]
WORDS = sorted({word for piece in PIECES for word in piece} | {"0", "1e100", "infinity", "[]", "\t", "\r", "²", "\0"})

GIVEN = """
constant most = 3 g
table t
  | k | v [g] | w      |
  | 1 | 5     | [1, 2] |
  | 2 |       | [3]    |
input x number
input zero number
input m [g]
input temp [°C]
input yes yes/no
input word one of a, b
input day date
input build version
input gone [g] optional
input ms [g] list
input none number list of at least 0
repeat rows
  input r [g]
  input rs number list
function same(any)
  return any
"""
ANSWERS = {
    **{"x": 2.5, "zero": 0, "m": 3, "temp": 20, "yes": True, "word": "a", "day": "2026-03-02", "build": "1.2"},
    **{"ms": [1, 2, 4], "rows": [{"r": 1, "rs": [1, 2]}, {"r": 1, "rs": [3]}]},
}
ATOMS = st.sampled_from(
    [
        *("x", "zero", "m", "temp", "yes", "word", "day", "build", "gone", "ms", "none", "rows", "rows.r", "rows.rs"),
        *("most", "t", "t.k", "t.v", "t.w", "0", "1", "2", "0.5", "-1", "1e99", "1e-99", "2 g", "1 K", "20 °C", "95 %"),
        *("infinity", '"a"', "true", "[]", "[[1, 0], [0, 1]]", "[1, 2, 3]"),
    ]
)
FORMS = [
    *(f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "/", "^", "<", "==", "and", "or", "otherwise", "where")),
    *("({} is in {})", "({} within {} ± {})", "({} within {} to {})", "(if {} then {} else {})", "(not {})", "(-{})"),
    *("({} in g)", "({} as K)", "({})[{}]", "[{}, {}]", "[{} for x in {}]", "[x for x in {} where {}]", "same({})"),
    *(f"({{}}).{part}" for part in ("v", "r", "row", "values", "u", "slope")),
    *(f"{name}({', '.join(['{}'] * count)})" for name in BUILTINS for count in (1, 2, 3)),
]
FORMULAS = st.recursive(
    ATOMS,
    lambda inner: st.builds(str.format, st.sampled_from(FORMS), inner, inner, inner),
    max_leaves=9,
)
STEPS = [
    "let y = {}",
    "let y optional = {}",
    "require y: {}",
    "condition y: {} <= {}",
    "valid y: {} within ± {}",
    "if {}\n  let y = {}",
    "input y [g] default {}",
    "repeat y at least {} times\n  let z = {}",
    "wait {}",
    "chart y with values = {}, bars = {}",
    "budget y of {}\n  - x: normal {}",
    "budget y of {} * x\n  - x: rectangular 1, dof 3\n  coverage 95 %\n  monte carlo 300 trials",
    "budget y of {} * sum(ms)\n  - ms: normal 1 g\n  monte carlo 300 trials",
]


def survives(steps, answers):
    analysis = analysis_of(steps)
    for diagnostic in analysis.diagnostics:
        assert "^" in diagnostic.render("ru")
        if diagnostic.code == "syntax":
            assert not re.search(r"\b(NAME|[LR]PAR|[LR]SQB|__ANON_\d+|Token)\b", diagnostic.hint.en)
    if analysis.errors:
        return
    method = Method(parse_plan(plan_bytes(analysis.plan())))
    with contextlib.suppress(DataError):
        record = method.run(answers)
        assert record.from_json(record.to_json()).verdict == record.verdict
        show_result(Screen(io.StringIO()), record, "ru", everything=True)
        assert writer_for(Path("protocol.html"))([document_of(record, "protocol", "en", None)])
    run = method.start()
    for _ in range(12):
        if run.prompt:
            with contextlib.suppress(DataError):
                run.answer(run.prompt.options[0].value if run.prompt.options else "1")


@given(st.data())
def test_a_damaged_methodology(drawn):
    words = list(drawn.draw(st.sampled_from(PIECES)))
    for _ in range(drawn.draw(st.integers(1, 4))):
        at, length = drawn.draw(st.integers(0, len(words))), drawn.draw(st.integers(0, 3))
        words[at : at + length] = drawn.draw(st.lists(st.sampled_from(WORDS) | st.text(max_size=3), max_size=2))
    survives("".join(words), {})


@given(st.lists(st.sampled_from([line for piece in PIECES for line in "".join(piece).splitlines()]), max_size=12))
def test_lines_in_any_order(lines):
    survives("\n".join(lines), {})


@given(st.sampled_from(STEPS), FORMULAS, FORMULAS)
@example("require y: {} >= {}", "most", "m")
@example("condition y: {} <= {}", "x", "[[3, 4], [5, 6]]")
def test_any_formula_in_any_step(step, first, second):
    survives(GIVEN + step.format(first, second), ANSWERS)


def test_the_fuzzers_start_from_a_methodology_that_runs():
    assert Method(analysis_of(GIVEN).plan()).run(ANSWERS).verdict == "pass"
