import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from elicitation.methods.beta import mixture_quantile
from elicitation.methods.quartiles import fit_quartiles, worst_miss
from tests.support.studies import reference

LEVELS = [0.25, 0.5, 0.75]


def test_all_40_fits_agree_with_shelf():
    rows = reference("quartile_fits")
    points = []
    for row in rows:
        points.append([float(row[name]) for name in ("lower", "q1", "median", "q3", "upper")])
    fits = fit_quartiles(points)
    found = {
        "a": fits.a,
        "b": fits.b,
        "q05": fits.quantile(0.05),
        "q50": fits.quantile(0.5),
        "q95": fits.quantile(0.95),
    }
    assert len(rows) == 40
    for name, values in found.items():
        np.testing.assert_allclose(values, [float(row[name]) for row in rows], rtol=0.002)


@given(st.floats(-0.7, 3.5), st.floats(-0.7, 6))
def test_known_shapes_are_recovered(log_a, log_b):
    a = 10**log_a
    b = 10**log_b
    fit = fit_quartiles([[0, *stats.beta.ppf(LEVELS, a, b), 1]])
    assert (fit.a[0], fit.b[0]) == pytest.approx((a, b), rel=1e-3)


@given(st.lists(st.integers(1, 999), min_size=3, max_size=3, unique=True))
def test_no_general_optimiser_finds_a_better_fit(thousandths):
    x = np.sort(thousandths) / 1000

    def error(log_shapes):
        return ((stats.beta.cdf(x, *np.exp(log_shapes)) - LEVELS) ** 2).sum()

    fit = fit_quartiles([[0, *x, 1]])
    best = optimize.minimize(error, [0.5, 0.5], method="Nelder-Mead").fun
    assert error(np.log([fit.a[0], fit.b[0]])) <= best + 1e-7


def test_experts_decades_apart_are_pooled_by_root_finding():
    fits = fit_quartiles(
        [[0, 1e-7, 2e-7, 4e-7, 1], [0, 0.5e-5, 1e-5, 2e-5, 1], [0, 0.05, 0.1, 0.2, 1]]
    )
    assert mixture_quantile(fits, 0.25) == pytest.approx(3.76e-7, rel=0.002)


def test_a_shape_that_no_beta_has_is_measured():
    points = [[0, 0.25, 0.5, 0.75, 1], [0, 0.1, 0.11, 0.9, 1]]
    good, poor = worst_miss(points, fit_quartiles(points))
    assert good < 1e-6 < 0.05 < poor
