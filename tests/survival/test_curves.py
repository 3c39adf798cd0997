import math

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from lifelines import KaplanMeierFitter

from survival.methods.kaplan_meier import kaplan_meier
from survival.methods.observations import tally
from survival.methods.weibull import fit_weibull
from tests.support import second_opinion

lengths = st.integers(1, 40).map(lambda whole: whole * 2.5)
logs = st.lists(
    st.tuples(lengths, st.integers(0, 1000).map(lambda whole: whole / 1000)),
    min_size=2,
    max_size=25,
)
certain_logs = st.lists(st.tuples(lengths, st.sampled_from([0.0, 1.0])), min_size=5, max_size=25)
GRID = np.linspace(0, 100, 81)


def curves(log, unit=1.0):
    distances = [distance * unit for distance, _ in log]
    observed = tally(distances, [loss for _, loss in log])
    fits = kaplan_meier(observed), fit_weibull(observed)
    return np.array([fit.survival(GRID * unit) for fit in fits])


@given(logs)
def test_survival_never_rises_with_distance(log):
    for curve in curves(log):
        known = curve[~np.isnan(curve)]
        assert (np.diff(known) <= 0).all()
        assert ((known >= 0) & (known <= 1)).all()


@given(logs, st.randoms())
def test_the_order_of_rows_changes_nothing(log, random):
    np.testing.assert_allclose(curves(random.sample(log, len(log))), curves(log), atol=1e-10)


@given(logs, st.sampled_from([1e-12, 1e-3, 1.852, 3600, 1e12]))
def test_the_unit_changes_nothing(log, unit):
    np.testing.assert_allclose(curves(log, unit), curves(log), atol=1e-9)


@given(certain_logs)
def test_with_certain_outcomes_kaplan_meier_agrees_with_lifelines(log):
    x, p = zip(*log, strict=True)
    within = GRID[max(x) >= GRID]
    expected = KaplanMeierFitter().fit(x, p).survival_function_at_times(within)
    np.testing.assert_allclose(kaplan_meier(tally(x, p)).survival(within), expected, atol=1e-12)


@given(certain_logs)
def test_with_certain_outcomes_weibull_agrees_with_lifelines(log):
    x, p = zip(*log, strict=True)
    assume(len({length for length, lost in log if lost}) > 2)
    expected = second_opinion.weibull(x, p)
    fitted = fit_weibull(tally(x, p))
    assert float(fitted.shape) == pytest.approx(expected.rho_, rel=1e-4)
    assert float(fitted.scale) == pytest.approx(expected.lambda_, rel=1e-4)


def test_many_draws_at_once_agree_with_lifelines_one_by_one():
    random = np.random.default_rng(1)
    x = random.uniform(1, 300, 30)
    p = random.beta(0.5, 3, (5, 30))
    p[2] = 0
    fitted = fit_weibull(tally(x, p))
    assert np.isnan(fitted.shape[2])
    for draw in (0, 1, 3, 4):
        expected = second_opinion.weibull(x, p[draw])
        assert fitted.shape[draw] == pytest.approx(expected.rho_, rel=1e-4)
        assert fitted.scale[draw] == pytest.approx(expected.lambda_, rel=1e-4)


def test_a_weight_counts_as_that_many_copies():
    weighted = tally([1, 2, 5], [0.5, 0.2, 0], weights=[2, 1, 3])
    copied = tally([1, 1, 2, 5, 5, 5], [0.5, 0.5, 0.2, 0, 0, 0])
    assert fit_weibull(weighted).shape == pytest.approx(fit_weibull(copied).shape)


@pytest.mark.parametrize(
    ("x", "p"), [([1e-9, 1e9], [1e-300, 0]), ([99.9999, 100], [1e-12, 1]), ([1, 1e6], [1, 1e-9])]
)
def test_extreme_logs_still_solve_the_likelihood_equation(x, p):
    shape = float(fit_weibull(tally(x, p)).shape)
    near = math.log(x[0] / x[1])
    share = math.exp(shape * near) / (1 + math.exp(shape * near))
    found = 1 / shape + near * p[0] / sum(p)
    assert found == pytest.approx(share * near, rel=1e-6, abs=1e-12 / shape)


def test_a_first_guess_below_the_bracket_does_not_run_away():
    x = [10] * 100 + [100]
    p = [0.3] + [0] * 99 + [0.1]
    expected = second_opinion.weibull(x, p)
    fitted = fit_weibull(tally(x, p))
    assert float(fitted.shape) == pytest.approx(expected.rho_, rel=1e-4)
    assert float(fitted.scale) == pytest.approx(expected.lambda_, rel=1e-4)


@given(logs, st.integers(0, 100))
def test_whatever_the_weights_a_fit_that_exists_is_finite(log, seed):
    x, p = zip(*log, strict=True)
    weights = np.random.default_rng(seed).standard_exponential((50, len(x))) ** 3
    exists = any(lost > 0 and length < max(x) for length, lost in log)
    assert (np.isfinite(fit_weibull(tally(x, p, weights)).shape) == exists).all()
