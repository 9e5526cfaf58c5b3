import re

import pytest

import poverka
from support import analysis_of, method_of

CURVE = """
    input t [°C] list
    input R [Ω] list
    let curve = polynomial_fit(t, R, 1)
    chart resistance "Resistance" with x = t, values = R, centre = curve.fitted, upper = 130 Ω
    require fitted: curve.s < 1 Ω
"""
DATA = {"t": [100, 0, "298.15 K"], "R": [140, 100, 110]}


def test_points_stand_at_their_x():
    record = method_of(CURVE).run(DATA)
    assert (record.charts[0].x, record.charts[0].x_unit) == ([100, 0, 25], "degC")
    page = poverka.render(poverka.Record.from_json(record.to_json()), format="html", lang="en").decode()
    zero, quarter = (float(x) for x in re.findall(r'<circle cx="([0-9.]+)"', page))
    cross = float(re.search(r'<path d="M([0-9.]+)', page)[1]) + 3
    assert (quarter - zero) / (cross - zero) == pytest.approx(0.25, abs=0.002)
    assert page.count("<polyline") == 2


def test_x_is_a_list_of_numbers():
    assert analysis_of(CURVE.replace("x = t", "x = t[1]")).errors
    assert analysis_of(CURVE.replace("x = t", 'x = ["a", "b", "c"]')).errors
