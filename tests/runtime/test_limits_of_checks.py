"""Half-widths, reversed ranges, values on a limit, and how limits and rounded temperatures are written."""

import pytest

from poverka import EvaluationError
from poverka.record.wording import check_words
from support import method_of

VOLTS = "input nominal [V]\ninput x [V]\n"


def judged(steps, **data):
    record = method_of(steps).run(data)
    return record.verdict, [doubt.rule for doubt in record.doubts]


@pytest.mark.parametrize(
    "check",
    [
        "require r: x within nominal ± 1 % * nominal",
        "require r: x - nominal within ± nominal / 100",
        "require r: x within nominal ± (0.5 % * nominal + 50 mV)",
        "let width = 1 % * nominal\nrequire r: [x, x] within nominal ± width",
        "let ok = x within nominal ± 1 % * nominal\nrequire r: ok",
    ],
)
@pytest.mark.parametrize(("x", "verdict"), [(-10, "pass"), (-10.1, "pass"), (-9.9, "pass"), (-10.11, "fail")])
def test_a_share_of_a_negative_value_is_a_half_width(check, x, verdict):
    assert judged(VOLTS + check, nominal=-10, x=x) == (verdict, [])


@pytest.mark.parametrize(
    "check",
    [
        "require r: x within 0.99 * nominal to 1.01 * nominal",
        "require r: x within -9 V to -11 V",
        "require r: 0.99 * nominal <= x <= 1.01 * nominal",
        "require r: abs(x - nominal) <= 1 % * nominal",
        "require r: x within nominal ± (1 V - 2 V)",
        "let spare = 1 V + nominal\nrequire r: x within nominal ± 2 * spare",
        "require r: all([x, x] within 0.99 * nominal to 1.01 * nominal)",
        "let ok = x within 0.99 * nominal to 1.01 * nominal\nrequire r: ok",
    ],
)
def test_a_range_with_no_room_passes_nothing_and_is_doubted(check):
    verdict, rules = judged(VOLTS + check, nominal=-10, x=-10)
    assert (verdict, rules[0]) == ("fail", "formula")


@pytest.mark.parametrize(
    "formula",
    [
        "abs(mean(x) - mean(ref)) - 1 mg == 0 mg",
        "-1 mg + (mean(x) - mean(ref)) == 0 mg",
        "sum(1 / 3, 1 / 3, 1 / 3, -1) == 0",
        "stdev(mean(x), mean(x), mean(x)) == 0 g",
        "ln(1 / 3 * 3) == 0",
        "sin(30 °) == 0.5 and cos(60 °) == 0.5 and tan(45 °) == 1",
        "sin(180 °) == 0 and cos(90 °) == 0 and sin(30 °) - 0.5 == 0",
        "asin(0.5) == 30 ° and acos(0.5) == 60 ° and atan(1) == 45 ° and acos(2 / 3 * 1.5) == 0 °",
        "sin(1e-40) > 0 and 0 + 1e-40 > 0 and 1e40 + infinity > 1 and 1 - 0.999999999999999999999999 > 0",
    ],
)
def test_a_value_on_its_limit_is_on_it(formula):
    steps = f"input x [g] list\ninput ref [g] list\nrequire r: {formula}"
    assert judged(steps, x=[10.000, 10.000, 10.002], ref=[9.999, 9.999, 10.001]) == ("pass", [])


def test_the_tangent_of_a_right_angle_is_not_a_number():
    with pytest.raises(EvaluationError, match="tan is not defined"):
        method_of("input a [°]\nlet r = tan(a)").run({"a": 90})


@pytest.mark.parametrize(
    ("formula", "digits"),
    [
        ("[°C] = round_to(t, 0.1 °C)", "20.3"),
        ("[°C] = round_to(t, 1 K)", "20"),
        ("[°C] = round_to(t, 10 K)", "20"),
        ("[°C] = round_to(t + 0.04 K, 0.01 K)", "20.30"),
        ("[°C] = round_to(t, 0.001 K)", "20.260"),
        ("[°C] = round_to_uncertainty(t, 1.2 K)", "20.3"),
        ("[°C] = round_to_uncertainty(t, 120 K)", "20"),
        ("= round_digits(t, 2)", "20"),
        ("[°C] = round_to([t, t - 20.26 K], 0.1 K)", ["20.3", "0.0"]),
        ("[K] = round_to(t, 0.1 K)", None),
    ],
)
def test_a_rounded_temperature_has_the_digits_of_its_rounding(formula, digits):
    assert method_of(f"input t [°C]\nlet r {formula}").run({"t": 20.26}).values["r"].text == digits


@pytest.mark.parametrize(
    ("check", "x", "limit"),
    [
        ("x - 1 V within ± 47 µV", 1.1, "± 0.000047 V"),
        ("x within 1 V ± 47 µV", 1.1, "0.999953 … 1.000047 V"),
        ("x <= 1 µV / 3", 2, "≤ 0.00000033 V"),
        ("x <= 47 µV", 0.000047, "≤ 0.000047 V"),
        ("x <= 0 V", 0, "≤ 0 V"),
    ],
)
@pytest.mark.parametrize("places", [None, 0])
def test_a_limit_is_never_shown_as_zero_or_as_its_other_end(check, x, limit, places):
    (done,) = method_of(f"input x [V]\nrequire r: {check}").run({"x": x}).checks
    assert check_words(done, "en", places).limit.startswith(limit.removesuffix(" V"))
