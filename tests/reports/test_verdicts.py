"""Verdicts, their blanks and their words.

Under ice the small study has S(10) = 0.95 and S(20) = S(30) = 0.855.
"""

import re
from dataclasses import replace
from math import isnan

import pytest

from reports.analysis import analyse
from reports.presentation.assessment import Assessment
from reports.presentation.deployment import Deployment
from reports.presentation.summary import Summary
from reports.presentation.verdicts import verdicts_of
from tests.support.studies import (
    JUDGMENTS,
    TABLES,
    csv_text,
    one,
    plan,
    results_of,
    small,
    warnings_of,
)

WEIBULL = "draws = 200"
STEPS = 'estimator = "kaplan_meier"\ndraws = 0'


def loss(**changes):
    return one(results_of(**changes), "verdicts")["loss"]


def summary(**changes):
    study = small(**changes)
    assessment = Assessment(study, analyse(study))
    return Summary(assessment, verdicts_of(assessment))


def remedies(**changes):
    ((_, found),) = summary(**changes).remedies
    return [remedy.sentence for remedy in found]


def test_neighbouring_legs_in_one_environment_are_one_leg():
    assert loss(campaign=plan(("ice", 15), ("ice", 15))) == pytest.approx(0.145)
    found = loss(campaign=plan(("ice", 15), ("open", 10), ("ice", 15)))
    assert found == pytest.approx(1 - 0.95**2 * 0.9975)


def test_monitoring_within_and_before():
    campaign = plan(("ice", 30), monitoring=15)
    figures = one(results_of(campaign=campaign), "verdicts")
    assert figures["loss"] == pytest.approx(1 - 0.855 / 0.95)
    assert figures["loss_cautious"] == pytest.approx(1 - 0.9 * 0.75)


def test_a_leg_no_longer_than_the_monitoring_gets_no_credit_and_a_warning():
    results = results_of(campaign=plan(("ice", 30), monitoring=30))
    assert one(results, "verdicts")["loss"] == pytest.approx(0.145)
    assert "gets no credit" in warnings_of(results)


def test_counting_faults_lets_harmless_ones_lower_the_risk_and_counting_missions_does_not():
    padded = {
        "faults": TABLES["faults"] + "F4,M4,\nF5,M4,\n",
        "judgments": TABLES["judgments"] + "A,F4,ice,0,3,,\nA,F5,ice,0,3,,\n",
    }
    figures = one(results_of(**padded), "verdicts")
    assert figures["loss"] == pytest.approx(1 - ((1 - 0.2 / 5) * (1 - 0.3 / 4)) ** 2)
    assert figures["loss_cautious"] == pytest.approx(1 - 0.855**2)


def test_clean_trials_join_this_campaigns_log_only():
    results = results_of(campaign=plan(("ice", 30), clean_trials=[50]))
    assert one(results, "verdicts")["loss"] == pytest.approx(1 - (1 - 0.2 / 5) * (1 - 0.3 / 4))
    curve = one(results, "survival", environment="ice", stage="updated", distance=20)
    assert curve["kaplan_meier"] == pytest.approx(0.855)
    assert "assumes that 1 planned trial (50 km)" in warnings_of(results, level="decision")


def test_an_unjudged_fault_blanks_its_environment_alone_and_a_bench_fault_blanks_nothing():
    results = results_of(
        faults=TABLES["faults"] + "F4,M4,\nF5,,\n",
        judgments=TABLES["judgments"] + "A,F4,open,0.1,3,,\n",
    )
    for row in results.rows("survival", environment="ice"):
        assert isnan(row["kaplan_meier"])
        assert isnan(row["weibull"])
    for row in results.rows("survival", environment="open"):
        assert not isnan(row["kaplan_meier"])
    for table, column in (
        ("verdicts", "loss"),
        ("verdicts", "high"),
        ("conventions", "loss"),
        ("priorities", "loss_if_fixed"),
    ):
        assert all(isnan(row[column]) for row in results.rows(table))
    assert "Nobody has judged 1 fault in Under ice: F4." in warnings_of(results, campaign="season")


def test_a_loss_of_exactly_zero_is_left_blank():
    verdict = summary(campaign=plan(("ice", 5), acceptable_loss=0.1)).only
    assert (verdict.loss_text, verdict.standing, verdict.spread) == ("–", "not_shown", "")
    assert verdict.statement.endswith(
        "the limit of 10%. The published method gives no figure, so the cross-check stands alone."
    )
    assert "is 27%, which is over the limit of 10%" in verdict.statement
    assert "no proof of safety" in verdict.warnings[0]


def test_a_weibull_figure_for_a_stretch_with_no_evidence_is_warned_of():
    results = results_of(analysis=WEIBULL, campaign=plan(("ice", 5)))
    assert "no proof of safety" in warnings_of(results, level="decision")


def test_priorities_and_the_remedies_built_on_them():
    figures = {row["fault"]: row["loss_if_fixed"] for row in results_of().rows("priorities")}
    assert figures == pytest.approx({"F1": 1 - 0.9**2, "F2": 1 - 0.95**2, "F3": 1 - 0.855**2})
    # The cross-check expects 1.25 / 4 losses a mission. Curing a fault that never repeats does not
    # move it.
    assert remedies()[1] == (
        "Cure fault F2 for certain. New kinds of fault will still come. "
        "Not enough: 9.8% by the published method, and 46% by the cross-check."
    )
    assert remedies()[2] == (
        "Drop 1 of its 2 missions: 1 × 30 km in Under ice. "
        "Not enough: 15% by the published method, and 27% by the cross-check."
    )


def test_a_fault_that_carries_the_whole_figure_is_still_first_to_fix():
    judgments = JUDGMENTS + "A,F1,ice,0.6,3,,\nA,F2,ice,0,3,,\nA,F3,ice,0,3,,\n"
    cure = remedies(judgments=judgments)[1]
    assert re.match("Cure fault F1 for .* The log would then hold too little", cure)


def test_the_monitoring_that_is_printed_does_meet_the_limit_and_less_does_not():
    def verdict(monitoring):
        return summary(
            analysis=WEIBULL,
            campaign=plan(("ice", 30), acceptable_loss=0.05, monitoring=monitoring),
        ).only

    printed = float(verdict(0).monitoring_text.removesuffix(" km"))
    assert verdict(printed).loss <= 0.05 < verdict(printed - 0.2).loss


def test_a_verdict_says_what_it_counts_on():
    found = summary(
        analysis=STEPS,
        campaign=plan(("ice", 30), acceptable_loss=0.1, monitoring=15),
        mitigations="fault,probability\nF2,0.5\n",
    )
    assert found.only.statement == (
        "By the published method, the chance of losing Testsub in this campaign is 5.0%, "
        "which is within the limit of 10%. By the cross-check it is 27%, which is over it."
    )
    for words in (
        "for 15 km at the start of every leg. "
        "Without that, the published method gives 9.8% and the cross-check 27%",
        "the fix of fault F2 being in place. "
        "Without that, the published method gives 10% and the cross-check 27%",
    ):
        assert words in found.basis


def test_a_pass_by_one_group_says_so_when_all_experts_would_fail_it():
    # The hopeful expert fears next to nothing, so that the cross-check is the allowance alone:
    # 1 - exp(-0.125).
    judgments = JUDGMENTS + csv_text("""
        A,F1,ice,0.0001,3,,
        A,F2,ice,0.0001,3,,
        A,F3,ice,0.0001,3,,
        B,F1,ice,0.4,3,,
        B,F2,ice,0.6,3,,
        B,F3,ice,0.8,3,,
    """)
    groups = "environment,group,expert\nice,hopeful,A\n"
    analysis = STEPS + '\ngroup = "hopeful"'
    verdict = summary(analysis=analysis, groups=groups, judgments=judgments).only
    assert (verdict.standing, verdict.check_text) == ("close", "12%")
    assert "the published figure by all experts is over the limit" in verdict.reservation
    assert "Using all experts' answers gives 27%" in verdict.spread


@pytest.mark.parametrize(
    ("experts", "words"), [("A", "one expert"), ("ABC", "only 3 experts"), ("ABCD", None)]
)
def test_a_group_of_fewer_than_four_is_warned_of(experts, words):
    judgments = JUDGMENTS
    for expert in experts:
        judgments += "".join(f"{expert},F{n},ice,0.{n},3,,\n" for n in (1, 2, 3))
    warnings = warnings_of(results_of(judgments=judgments), campaign="season")
    if words:
        assert words in warnings
    else:
        assert not warnings


def test_a_consensus_is_not_counted_as_an_experts_answer():
    judgments = TABLES["judgments"] + "consensus,F1,ice,0.2,,,\n"
    evidence = summary(judgments=judgments).assessment.evidence
    assert evidence.endswith("with 9 direct judgments from 2 experts, and 1 consensus judgment.")


@pytest.mark.parametrize(
    ("risks", "raises"), [((0.001, 0.1, 0.9), True), ((0.9, 0.01, 0.01), False)]
)
def test_monitoring_that_raises_the_cautious_figure_is_explained(risks, raises):
    judgments = JUDGMENTS + "".join(f"A,F{n},ice,{risk},3,,\n" for n, risk in enumerate(risks, 1))
    missions = "mission,distance\nM1,1\nM2,30\nM3,40\nM4,45\n"
    found = results_of(
        analysis=WEIBULL,
        missions=missions,
        judgments=judgments,
        campaign=plan(("ice", 30), monitoring=5),
    )
    assert ("Monitoring raises the cautious figure" in warnings_of(found)) == raises


def test_a_risky_fault_that_one_expert_alone_judged_is_named():
    warning = "One expert alone gives a figure for fault F3, which is among the riskiest."
    results = results_of(judgments=TABLES["judgments"].replace("B,F3,ice,0.5,3,,\n", ""))
    assert warning in warnings_of(results)
    assert "One expert alone" not in warnings_of(results_of())


def test_a_study_with_no_campaign_or_chain_has_no_remedies_and_an_empty_drawing():
    study = replace(small(), campaigns=())
    assessment = Assessment(study, analyse(study))
    assert Summary(assessment, verdicts_of(assessment)).first_page_remedies == []
    assert Deployment(assessment).drawing.parts == []
