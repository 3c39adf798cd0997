"""Whose answers count, and how they are pooled. Every expected figure is worked by hand."""

from math import isnan

import numpy as np
import pytest

from elicitation.methods.pooling import Pool, either
from tests.support.studies import JUDGMENTS, csv_text, one, results_of, warnings_of

QUARTILES = "expert,kind,item,environment,lower,q1,median,q3,upper,round\n"
# Uniform from 0 to 0.4: mean 0.2, variance 0.4^2 / 12, and 95% point 0.38.
UNIFORM = "loss,F1,ice,0,0.1,0.2,0.3,0.4"
FORCED = "expert,fault,environment,outcome,probability\n"


def pool(judgments="", group="all", analysis="", **tables):
    results = results_of(
        analysis=f"draws = 0\n{analysis}", judgments=JUDGMENTS + judgments, **tables
    )
    return one(results, "pools", environment="ice", fault="F1", group=group)


def test_confidence_weighs_the_answers_and_a_blank_one_is_3():
    found = pool("A,F1,ice,0.1,1,,\nB,F1,ice,0.5,,,\n")
    expected = {
        "value": 0.4,
        "linear": 0.4,
        "log": 0.1**0.25 * 0.5**0.75,
        "mean": 0.3,
        "variance": 0.03,
        "experts": 2,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)
    equally = pool("A,F1,ice,0.1,1,,\nB,F1,ice,0.5,,,\n", analysis='weights = "equal"')
    assert equally["value"] == pytest.approx(0.3)
    results = results_of(judgments=JUDGMENTS + "B,F1,ice,0.5,,,\n")
    assert "1 answer gave no confidence" in warnings_of(results)


def test_one_zero_vetoes_the_log_pool_and_is_counted():
    judgments = "A,F1,ice,0,1,,\nB,F1,ice,0.5,5,,\n"
    assert pool(judgments, analysis='pool = "log"')["value"] == 0
    results = results_of(judgments=JUDGMENTS + judgments)
    assert "vetoes all the others on 1 fault" in warnings_of(results)


def test_the_highest_round_counts_and_declining_withdraws():
    assert pool("A,F1,ice,0.9,3,,2\nA,F1,ice,0.1,3,,\n")["value"] == pytest.approx(0.9)
    withdrawn = pool("A,F1,ice,0.9,3,,\nA,F1,ice,,,,2\nB,F1,ice,0.2,3,,\n")
    assert withdrawn["value"] == pytest.approx(0.2)


def test_quartiles_beat_a_number_only_within_their_round():
    quartiles = QUARTILES + f"A,{UNIFORM},1\n"
    assert pool("A,F1,ice,0.9,3,,\n", quartiles=quartiles)["value"] == pytest.approx(0.2, rel=1e-6)
    assert pool("A,F1,ice,0.9,3,,2\n", quartiles=quartiles)["value"] == pytest.approx(0.9)


def test_a_quartile_answer_brings_its_own_variance_and_may_stand_by_its_95_percent_point():
    quartiles = QUARTILES + f"A,{UNIFORM},1\n"
    for statistic, value in (("mean", 0.3), ("q95", 0.39)):
        found = pool(
            "B,F1,ice,0.4,3,,\n", analysis=f'statistic = "{statistic}"', quartiles=quartiles
        )
        assert found["value"] == pytest.approx(value, rel=1e-5)
        assert found["variance"] == pytest.approx(0.01 + 0.4**2 / 24, rel=1e-5)


def test_a_fix_never_stands_by_its_95_percent_point():
    results = results_of(
        analysis='statistic = "q95"', quartiles=QUARTILES + "A,mitigation,F1,,0,0.1,0.2,0.3,0.4,1\n"
    )
    assert one(results, "mitigations")["prior_mean"] == pytest.approx(0.2, rel=1e-6)


def test_forced_choices_are_a_group_of_their_own_and_a_last_resort_for_all():
    forced = FORCED + "A,F1,ice,S,0.9\nC,F1,ice,L,0.7\n"
    own_group = pool("A,F1,ice,0.2,3,,\n", "forced_choice", forced_choice=forced)
    assert own_group["value"] == pytest.approx(0.4)
    assert pool("A,F1,ice,0.2,3,,\n", forced_choice=forced)["value"] == pytest.approx(0.2)
    assert pool(forced_choice=forced)["value"] == pytest.approx(0.4)


def test_a_named_group_pools_its_members_or_else_takes_everyones_figure():
    groups = csv_text("""
        environment,group,expert
        ice,hopeful,A
        ice,silent,C
        open,elsewhere,A
    """)
    tables = {"groups": groups, "forced_choice": FORCED + "C,F1,ice,L,0.99\n"}
    for group, expected in (("hopeful", 0.1), ("silent", 0.2), ("elsewhere", 0.2)):
        found = pool("A,F1,ice,0.1,3,,\nB,F1,ice,0.3,3,,\n", group, **tables)
        assert found["value"] == pytest.approx(expected)


def test_a_consensus_is_the_only_answer_of_all_and_a_verdict_that_leaves_it_out_says_so():
    tables = {
        "quartiles": QUARTILES + f"consensus,{UNIFORM},1\n",
        "groups": "environment,group,expert\nice,few,A\n",
    }
    found = pool("A,F1,ice,0.9,3,,\n", **tables)
    assert (found["value"], found["experts"]) == pytest.approx((0.2, 1), rel=1e-6)
    warnings = warnings_of(results_of(analysis='group = "few"', **tables), campaign="season")
    assert "leaves out the panel's consensus on 1 fault" in warnings
    assert "leaves out the other experts" in warnings


def test_a_combined_environment_is_lost_if_either_part_is():
    results = results_of(
        more='[[environment]]\nid = "both"\nname = "Both"\ncombines = ["open", "ice"]'
    )
    found = one(results, "pools", environment="both", fault="F1")
    assert found["value"] == pytest.approx(1 - 0.99 * 0.8)
    assert isnan(found["linear"])


def test_declining_withdraws_an_earlier_forced_choice_too():
    assert isnan(pool("A,F1,ice,,,,2\n", forced_choice=FORCED + "A,F1,ice,S,1\n")["value"])


def test_a_zero_that_carries_no_weight_vetoes_nothing():
    found = Pool(np.array([0, 0]), 1, values=np.array([0, 0.3]), weights=np.array([0.0, 1.0]))
    assert (found.log[0], found.vetoes[0]) == (pytest.approx(0.3), 0)


def test_two_chances_of_zero_never_give_a_minus_sign():
    # In a CSV file it would read -0.0.
    assert not np.signbit(either([np.array([0.0]), np.array([-0.0])])).any()


def test_each_draws_factor_on_an_expert_weighs_all_of_that_experts_answers():
    pool = Pool(
        question=np.array([0, 0, 1, 1]),
        size=3,
        values=np.array([0.1, 0.4, 0.2, 0.8]),
        weights=np.array([1.0, 2.0, 1.0, 1.0]),
        factors=np.array([[1.0, 1.0], [4.0, 1.0]]),
        factor_of=np.array([0, 1, 1, 0]),
    )
    linear = [[0.9 / 3, 1.0 / 2, np.nan], [1.2 / 6, 3.4 / 5, np.nan]]
    np.testing.assert_allclose(pool.linear, linear)
    assert pool.log[1, 1] == pytest.approx((0.2 * 0.8**4) ** (1 / 5))
    assert pool.variance[1, 0] == pytest.approx((4 * 0.1**2 + 2 * 0.2**2) / 6)
