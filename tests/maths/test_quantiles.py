from decimal import Decimal

import pytest
from scipy import stats

from poverka.maths import quantiles
from poverka.maths.decimals import INFINITY, Fault

LEVELS = ["0.0001", "0.025", "0.4", "0.5", "0.9", "0.975", "0.97725", "0.9999"]


@pytest.mark.parametrize("dof", [1, 2, 3, 4, 9, 30, 199, 200, 201, 2.5])
def test_students_t_agrees_with_scipy(dof):
    computed = [float(quantiles.t_quantile(Decimal(p), Decimal(dof))) for p in LEVELS]
    assert computed == pytest.approx([stats.t.ppf(float(p), dof) for p in LEVELS], rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("p", LEVELS)
def test_the_other_distributions_agree_with_scipy(p):
    level, four, nine = Decimal(p), Decimal(4), Decimal(9)
    computed = [
        quantiles.t_quantile(level, INFINITY),
        quantiles.chi2_quantile(level, four),
        quantiles.f_quantile(level, four, nine),
        quantiles.f_quantile(level, four, INFINITY),
        quantiles.f_quantile(level, INFINITY, nine),
    ]
    expected = [stats.norm, stats.chi2(4), stats.f(4, 9), stats.f(4, 1e9), stats.f(1e9, 9)]
    assert list(map(float, computed)) == pytest.approx([law.ppf(float(p)) for law in expected], rel=1e-6)


@pytest.mark.parametrize(("p", "dof"), [(0, 5), (1, 5), (95, 5), (0.95, 0), (0.95, -1)])
def test_there_is_no_factor_outside_its_domain(p, dof):
    with pytest.raises(Fault):
        quantiles.coverage_factor(Decimal(p), Decimal(dof))


@pytest.mark.parametrize("dof", [1, 2, 3.5, 9, 57, 200])
@pytest.mark.parametrize("p", ["0.001", "0.05", "0.5", "0.95", "0.999"])
def test_the_series_for_chi2_agrees_with_scipy(p, dof):
    from scipy import stats

    found = quantiles.chi2_quantile(Decimal(p), Decimal(dof))
    assert float(found) == pytest.approx(stats.chi2.ppf(float(p), dof), rel=1e-11)
