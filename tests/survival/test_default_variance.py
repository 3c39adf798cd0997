import pytest

from survival.methods.mitigation import update_fix


def test_one_clean_trial_leaves_a_hopeless_fix_hopeless():
    # The prior is worth 0.09 / 0.002449 - 1 = 35.7497 trials.
    assert update_fix(0.001, None, trials=1).posterior_mean == pytest.approx(1.0357497 / 36.7497)


@pytest.mark.parametrize("mean", [1e-6, 0.001, 0.05, 0.0999, 0.1])
def test_a_poor_fixs_prior_is_worth_as_many_trials_as_one_rated_a_tenth(mean):
    fix = update_fix(mean, None)
    assert fix.prior_a + fix.prior_b == pytest.approx(0.1 * 0.9 / 0.002449 - 1)
    assert not fix.capped
