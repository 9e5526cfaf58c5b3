import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from poverka.record import formula as f
from poverka.record.outline import Outline
from poverka.record.reading import Reading
from poverka.reports.document import Equation, Paragraph, plain
from poverka.reports.formulas.breaking import broken
from poverka.reports.formulas.notation import Atom, Script, linear, width
from poverka.reports.formulas.substitution import Substitution
from poverka.reports.formulas.symbols import symbol
from poverka.reports.formulas.typesetting import Typesetter
from poverka.reports.layouts import document_of
from poverka.text import Text
from poverka.units import parse_unit
from support import method_of

TYPESET = Typesetter(Outline("trial", Text("", ""), ()), "en")


def calculation(steps, data, language="en", **options):
    blocks = document_of(method_of(steps).run(data, **options), "calculation", language).blocks
    lines = [
        linear(b.formula) if isinstance(b, Equation) else plain(b.line)
        for b in blocks
        if type(b) in (Equation, Paragraph)
    ]
    return [" ".join(part.split()) for line in lines for part in line.split(";     ")]


@pytest.mark.parametrize(
    ("name", "base", "lower"),
    [
        ("rho_air", "ρ", "air"),
        ("V_mean", "V", "mean"),
        ("d_rho_water", "dρ", "water"),
        ("delta_m", "δm", None),
        ("Delta", "Δ", None),
        ("A1", "A", "1"),
        ("d_stem", "d", "stem"),
        ("u_rho_air", "u", "ρ,air"),
        ("lambda", "λ", None),
        ("масса_гири", "масса", "гири"),
        ("_", "_", None),
    ],
)
def test_a_name_looks_like_a_symbol(name, base, lower):
    node = symbol(name)
    assert (node.base if lower else node) == Atom(base, "symbol")
    assert (linear(node.lower) if isinstance(node, Script) else None) == lower


def test_a_formula_is_given_in_symbols_then_in_numbers_with_units():
    steps = 'input m [g]\ninput V [cm³]\nlet rho [g/cm³] formula 2, shown to 3 places = m / (V - 1 cm³) "Density"'
    lines = calculation(steps, {"m": "10,50 г", "V": "5 cm3"}, "ru")
    assert "ρ = m / (V − 1 см³) = (10,50 г) / (5 см³ − 1 см³) = 2,625 г/см³" in lines


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        ("mean(x)", "y = mean(x) = (1 + 2 + (−6)) / 3 = −1"),
        ("sum((x - a)^2)", "y = ∑(x − a)² = (1 − 4)² + (2 − 4)² + (−6 − 4)² = 113"),
        ("rss(a, 3)", "y = √(a² + 3²) = √(4² + 3²) = 5"),
        ("x[3] * count(x)", "y = x[3] · count(x) = −6 · 3 = −18"),
        ('if c == "b" then 2 * a else 3 * a', "y = 3 · a = 3 · 4 = 12"),
        ("if a > 3 then a + 1 else a - 1", "y = a + 1 = 4 + 1 = 5"),
        ("(o otherwise a) + 1", "y = a + 1 = 4 + 1 = 5"),
        ("twice(a) + 1", "y = 2 · a + 1 = 2 · 4 + 1 = 9"),
        ("round(a / 3, 2)", "y = a / 3 = 4 / 3 ≈ 1.33"),
        ("(t in K) + (p in hPa)", "y = {t}_K + {p}_hPa = 293.15 + 1013 = 1306.15"),
        ("2 * (rise in °C)", "y = 2 · {rise}_°C = 2 · 0.5 = 1"),
        ("a * 3e-9", "y = a · 3·10⁻⁹ = 4 · 3·10⁻⁹ = 1.2·10⁻⁸"),
    ],
)
def test_substitution(formula, shown):
    steps = (
        "function twice(n number)\n  return 2 * n\n"
        "input x number, list\ninput a number\ninput o number, optional\ninput c one of a, b\n"
        f'input t [°C]\ninput p [kPa]\ninput rise [ΔK]\nlet y formula 1 = {formula} "Y"'
    )
    assert shown in calculation(steps, {"x": [1, 2, -6], "a": 4, "c": "a", "t": 20, "p": 101.3, "rise": 0.5})


def test_in_a_row_a_column_is_all_the_rows_and_the_row_that_failed_is_worked_out():
    steps = """
        repeat marks "Mark"
          input x number
        for each marks
          let d formula 1 = x - mean(marks.x) "Deviation"
          require near: d <= 2
    """
    lines = calculation(steps, {"marks": [{"x": 1}, {"x": 2}, {"x": 6}]})
    assert "Calculation for one row: Mark 3" in lines
    assert "d = x − mean(x_i) = 6 − (1 + 2 + 6) / 3 = 3" in lines


def test_the_form_of_an_erratum_that_the_run_used_is_the_one_shown():
    steps = 'erratum slip "A slip"\ninput a number\nlet y formula 1 = a * (2 erratum slip printed 20) "Y"'
    assert "y = a · 2 = 3 · 2 = 6" in calculation(steps, {"a": 3})
    assert "y = a · 20 = 3 · 20 = 60" in calculation(steps, {"a": 3}, as_printed=True)


def computed(formula):
    """A formula of numbers in SI, by floats; KeyError if it has anything else."""
    match formula:
        case f.Number(digits, unit):
            return float(digits) * float(parse_unit(unit).factor) + float(parse_unit(unit).offset)
        case f.Conversion(way, inner, unit):
            value, factor, offset = computed(inner), float(parse_unit(unit).factor), float(parse_unit(unit).offset)
            return (value - offset) / factor if way == "in" else value * factor + offset
        case f.Name("pi"):
            return math.pi
        case f.Call(name) | f.Binary(name) | f.Unary(name):
            return OPERATIONS[name](*map(computed, formula.operands))
    raise KeyError(formula)


OPERATIONS = {
    **{"+": float.__add__, "-": float.__sub__, "*": float.__mul__, "/": float.__truediv__, "^": math.pow},
    **{"neg": float.__neg__, "sqrt": math.sqrt, "exp": math.exp, "abs": abs, "rss": math.hypot, "max": max},
    **{"min": min, "sum": lambda *terms: sum(terms), "mean": lambda *terms: sum(terms) / len(terms)},
}


def test_the_numbers_put_into_the_shipped_formulas_give_their_results(shipped_records, monkeypatch):
    monkeypatch.setattr(Reading, "number", lambda self, value, *_: repr(value))
    tried = 0
    for record in shipped_records:
        reading = Reading(record, "en")
        for step in (step for step in reading.steps.values() if step.kind == "let" and not step.listed):
            for row in reading.rows_with(step)[-2:]:
                substitution = Substitution(reading, row)
                try:
                    value = computed(substitution(substitution.taken(step.expression)))
                    result = computed(substitution.result(step))
                except KeyError:
                    continue
                tried += 1
                assert value == pytest.approx(result, rel=1e-5, abs=1e-15), (step.path, row)
    assert tried >= 6


NUMBERS = st.sampled_from(["2", "3", "0.5", "-1.25", "7", "1.5e-1"]).map(lambda digits: ["number", digits, ""])
FORMULAS = st.recursive(
    NUMBERS,
    lambda inner: st.one_of(
        st.tuples(st.sampled_from("+-*/"), inner, inner).map(list),
        inner.map(lambda formula: ["neg", formula]),
        inner.map(lambda formula: ["^", formula, ["number", "2", ""]]),
        st.tuples(st.just("call"), st.sampled_from(["rss", "mean", "sum"]), inner, inner).map(list),
    ),
    max_leaves=14,
).map(f.parse)


def read_as_python(text):
    text = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda m: "**" + m[0].translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")), text)
    text = text.replace("^1/2", "**0.5").replace("√", "sqrt").translate(str.maketrans("−·×[]", "-**()"))
    return eval(text, {"sqrt": math.sqrt})


@given(FORMULAS, st.sampled_from([14, 20, 45]))
def test_typesetting_and_breaking_keep_the_meaning_and_the_width(formula, room):
    try:
        value = computed(formula)
    except ZeroDivisionError:
        return
    lines = broken(TYPESET(formula), room)
    texts = [linear(line).strip() for line in lines]
    assert [text[-1] for text in texts[:-1]] == [text[0] for text in texts[1:]]
    whole = "".join(text[:-1] for text in texts[:-1]) + texts[-1]
    assert read_as_python(linear(TYPESET(formula))) == pytest.approx(value, rel=1e-9, abs=1e-9)
    assert read_as_python(whole) == pytest.approx(value, rel=1e-9, abs=1e-9)
    assert room < 45 or max(map(width, lines)) <= room + 1.5
