"""What must hold for any data, tried on the shipped methodologies."""

import copy
import functools
import re
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import poverka
from poverka.record.outline import every_step
from poverka.shipped import shipped_ids
from support import example_data, method_of

load = functools.cache(poverka.load)

# For each unit: others of its dimension, with how many of them make one of it.
SIZES = [
    {"kg": 1, "g": 10**3, "mg": 10**6, "мкг": 10**9, "г": 10**3, "мг": 10**6, "кг": 1},
    {"Pa": 1000, "hPa": 10, "kPa": 1, "мбар": 10, "кПа": 1, "гПа": 10},
    {"cm³": 10**3, "мл": 10**3, "L": 1, "mm^3": 10**6, "см³": 10**3},
    {"kg/m³": 1000, "g/cm³": 1, "мг/см3": 1000, "kg/m^3": 1000, "кг/м³": 1000, "г/см³": 1},
    {"m": 1, "mm": 1000, "см": 100, "мм": 1000},
    {"V": 1, "mV": 1000, "мкВ": 10**6, "В": 1},
]


def places(tree, path=()):
    if isinstance(tree, dict | list):
        for key, inner in tree.items() if isinstance(tree, dict) else enumerate(tree):
            yield from places(inner, (*path, key))
    else:
        yield path, tree


def changed(tree, changes):
    tree = copy.deepcopy(tree)
    for (*outer, last), value in changes.items():
        functools.reduce(lambda part, key: part[key], outer, tree)[last] = value
    return tree


@pytest.mark.parametrize("name", shipped_ids())
@settings(max_examples=settings().max_examples // 10)
@given(random=st.randoms(use_true_random=True))
def test_a_result_does_not_depend_on_the_units_of_the_input(name, random):
    data, changes = example_data(name, "passing"), {}
    for path, value in places(data):
        quantity = re.fullmatch(r"(-?[\d.]+) (\S+)", str(value))
        sizes = next((sizes for sizes in SIZES if quantity and quantity[2] in sizes), None)
        if sizes and path[-1] != "name":
            unit = random.choice(list(sizes))
            changes[path] = f"{Decimal(quantity[1]) * sizes[unit] / sizes[quantity[2]]:f} {unit}"
    assert changes
    own, other = expected(name), load(name).run(changed(data, changes))
    assert other.verdict == own.verdict == "pass"
    assert {k: v.value for k, v in other.values.items()} == {k: v.value for k, v in own.values.items()}


@functools.cache
def expected(name):
    return load(name).run(example_data(name, "passing"))


@pytest.mark.parametrize("name", shipped_ids())
def test_dropping_any_needed_input_never_gives_a_pass(name):
    """What is optional, a detail, defaulted or carried is not needed; nor is the end of an open list."""
    method, data, dropped = load(name), example_data(name, "passing"), 0
    for path, _ in places(data):
        steps = [s for s in every_step(method.outline.steps) if s.path == ".".join(k for k in path if type(k) is str)]
        needed = steps and all(s.kind == "input" and not (s.optional or s.formula) for s in steps)
        needed = needed and not (steps[0].carry and any(key for key in path if type(key) is int))
        if needed and not (type(path[-1]) is int and (*path[:-1], path[-1] + 1) not in dict(places(data))):
            dropped += 1
            assert verdict_of(method, changed(data, {path: None})) in ("incomplete", "error"), path
    assert dropped >= 5


def verdict_of(method, data):
    try:
        return method.run(data).verdict
    except poverka.DataError:
        return "error"


@given(st.data())
def test_dropping_several_inputs_never_gives_a_pass(drawn):
    data = example_data("r111-verification", "failing")
    paths = drawn.draw(st.lists(st.sampled_from([path for path, _ in places(data)]), min_size=1, max_size=6))
    assert verdict_of(load("r111-verification"), changed(data, dict.fromkeys(paths))) != "pass"


@functools.cache
def judge_of(check):
    inputs = "input x [mg]\ninput centre [kg]\ninput limit [g]\ninput n integer\n"
    return method_of(f"{inputs}require on_limit: {check}")


@pytest.mark.parametrize(
    "check",
    [
        "x within centre ± limit",
        "abs(x - centre) <= limit",
        "abs(x - centre) / n * n <= limit",
        "sqrt((x - centre)^2) / centre <= limit / centre",
        "mean([x, x, x]) - centre within ± limit",
    ],
)
@given(
    centre=st.integers(1, 10**9),
    limit=st.integers(1, 10**5),
    decimals=st.integers(0, 9),
    side=st.sampled_from([-1, 1]),
    n=st.integers(1, 99),
)
def test_a_value_on_its_limit_passes_and_one_last_digit_beyond_fails(check, centre, limit, decimals, side, n):
    def verdict(beyond):
        digits = {"x": centre + side * (limit + beyond), "centre": centre, "limit": limit}
        data = {key: f"{Decimal(number).scaleb(-decimals):f} g" for key, number in digits.items()}
        return judge_of(check).run(data | {"n": n}).verdict

    assert (verdict(-1), verdict(0), verdict(1)) == ("pass", "pass", "fail")


@given(reading=st.integers(-4000, 9000), tolerance=st.integers(1, 500))
def test_a_temperature_on_its_limit_passes_in_either_scale(reading, tolerance):
    method = temperature_check()
    t, d = Decimal(reading).scaleb(-2), Decimal(tolerance).scaleb(-2)
    for beyond, verdict in ((0, "pass"), (Decimal("0.01"), "fail")):
        for written in (f"{t + d + beyond} °C", f"{t + d + beyond + Decimal('273.15')} K"):
            record = method.run({"t": written, "t_ref": f"{t} °C", "d": f"{d} K"})
            assert record.verdict == verdict
            assert record.checks[0].margin == -float(beyond)


@functools.cache
def temperature_check():
    return method_of("input t [°C]\ninput t_ref [°C]\ninput d [Δ°C]\nrequire near: t within t_ref ± d")
