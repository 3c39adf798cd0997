"""Each source of uncertainty widens the interval on its own.

The base study has none: its missions are alike, so their weights cancel, and its experts agree.
Its one leg is then lost with just the fault's probability, which gives each interval in closed
form.
"""

import pytest
from scipy import stats

from tests.support.studies import JUDGMENTS, csv_text, one, plan, results_of

QUARTILES = (
    "expert,kind,item,environment,lower,q1,median,q3,upper\nA,loss,F1,ice,0,0.1,0.2,0.3,0.4\n"
)


def verdict(analysis="", **changes):
    base = {
        "missions": "mission,distance\nM1,10\n",
        "faults": "fault,mission,description\nF1,M1,\n",
        "judgments": JUDGMENTS + "A,F1,ice,0.2,3,,\nB,F1,ice,0.2,3,,\n",
        "campaign": plan(("ice", 10), acceptable_loss=0.15),
    }
    results = results_of(analysis=f'estimator = "kaplan_meier"\n{analysis}', **base | changes)
    return one(results, "verdicts")


def interval(**changes):
    found = verdict(**changes)
    return found["low"], found["high"]


def near(low, high):
    """Within the noise of 4,000 draws."""
    return pytest.approx((low, high), abs=0.006)


def test_with_nothing_uncertain_the_interval_is_a_point():
    assert interval() == pytest.approx((0.2, 0.2))


def test_missions():
    # The faulty mission's share of two Exp(1) weights is uniform.
    assert interval(missions="mission,distance\nM1,10\nM2,10\n") == near(0.01, 0.19)


def test_planned_clean_trials_are_weighted_as_missions():
    assert interval(campaign=plan(("ice", 10), clean_trials=[10])) == near(0.01, 0.19)


def test_experts():
    disagreeing = JUDGMENTS + "A,F1,ice,0.1,3,,\nB,F1,ice,0.3,3,,\n"
    assert interval(judgments=disagreeing) == near(0.11, 0.29)
    assert verdict(judgments=disagreeing)["chance_over_limit"] == pytest.approx(0.75, abs=0.02)


def test_an_experts_weight_is_the_same_for_all_their_answers():
    # Were it drawn anew for each fault, the two faults' pools would not cancel.
    judgments = JUDGMENTS + csv_text("""
        A,F1,ice,0.1,3,,
        B,F1,ice,0.3,3,,
        A,F2,ice,0.3,3,,
        B,F2,ice,0.1,3,,
    """)
    faults = "fault,mission,description\nF1,M1,\nF2,M1,\n"
    assert interval(faults=faults, judgments=judgments) == pytest.approx((0.2, 0.2))


def test_fixes_by_their_posterior():
    fix = "fault,probability,variance,trials,recurrences\nF1,0.5,0.05,6,1\n"
    low, high = 0.2 * (1 - stats.beta.ppf([0.95, 0.05], 7, 3))
    assert interval(mitigations=fix) == near(low, high)


def test_quartile_answers_unless_they_stand_by_their_95_percent_point():
    assert interval(judgments=None, quartiles=QUARTILES) == near(0.02, 0.38)
    found = interval(judgments=None, quartiles=QUARTILES, analysis='statistic = "q95"')
    assert found == pytest.approx((0.38, 0.38))


def test_the_seed_repeats_the_draws():
    missions = "mission,distance\nM1,10\nM2,10\n"
    first = interval(missions=missions)
    assert interval(missions=missions) == first
    assert interval(missions=missions, analysis="seed = 1") != first


def test_a_curves_band_is_the_interval_of_a_one_leg_campaign():
    results = results_of(analysis="", campaign=plan(("ice", 40)))
    figures = one(results, "verdicts")
    band = one(results, "survival", environment="ice", stage="updated", distance=40)
    assert (band["low"], band["high"]) == pytest.approx((1 - figures["high"], 1 - figures["low"]))
    assert band["low"] < band["weibull"] < band["high"]
