"""Why the two figures differ, and where the risk comes from."""

import math
from dataclasses import replace

import pytest

from reports.analysis import analyse
from reports.folder import read_study
from reports.presentation.assessment import Assessment
from reports.presentation.campaigns import CampaignDetail
from reports.presentation.verdicts import verdicts_of
from tests.support.published import VERDICT_CASES, results
from tests.support.studies import csv_text, one, small


def detail_of(study):
    (verdict,) = verdicts_of(Assessment(study, analyse(study)))
    return CampaignDetail(verdict)


def case(name):
    return detail_of(read_study(VERDICT_CASES / name))


@pytest.mark.parametrize(
    ("name", "campaign"), [("autosub3", "full"), ("fleet", "under_ice"), ("practice", "season")]
)
def test_the_factors_lead_from_one_figure_to_the_other(name, campaign):
    found = results(name)
    published = one(found, "verdicts", campaign=campaign)["loss"]
    check = one(found, "cross_checks", campaign=campaign)["loss"]
    factors = [row["factor"] for row in found.rows("gap_factors", campaign=campaign)]
    assert math.prod(factors) == pytest.approx(math.log1p(-check) / math.log1p(-published))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("many_faults_a_dive", "How often faults come"),
        ("loss_as_an_outcome", "Where the legs fall on the curve"),
        ("similar_lengths", "Where the legs fall on the curve"),
        ("just_past_the_watch", "The watched run"),
        ("before_a_loss", "Faults not yet seen"),
    ],
)
def test_the_first_reason_given_is_the_one_that_the_study_was_built_to_show(name, reason):
    assert case(name).gaps[0].name == reason


def test_five_faults_a_dive_are_a_factor_of_five():
    assert case("many_faults_a_dive").gaps[0].factor == pytest.approx(5)


def test_a_fix_that_only_the_published_figure_credits_is_given_as_the_reason():
    fixes = "fault,probability\nF1,0.9\nF2,0.9\nF3,0.9\n"
    first = detail_of(small(analysis="draws = 0", mitigations=fixes)).gaps[0]
    assert (first.name, first.factor) == ("The fixes", pytest.approx(10))


def test_a_watch_that_moves_the_legs_up_the_curve_is_not_said_to_catch_faults():
    study = read_study(VERDICT_CASES / "loss_as_an_outcome")
    watched = replace(study.campaigns[0], monitoring=5)
    options = replace(study.options, monitoring="before")
    detail = detail_of(replace(study, campaigns=(watched,), options=options))
    (gap,) = [gap for gap in detail.gaps if gap.name == "The watched run"]
    assert gap.factor < 1
    assert "steeper part" in gap.why


def test_shares_are_given_by_fault_and_by_subsystem():
    # Under ice: 0.2, 0.3, 0.5, a repeat of the first, a loss and 0.25 unseen, which make 2.45.
    faults = csv_text("""
        fault,mission,description,subsystem,repeats
        F1,M1,,Drive,
        F2,M2,,,
        F3,M3,,Drive,
        F4,M3,,Drive,F1
    """)
    missions = csv_text("""
        mission,distance,outcome
        M1,10,
        M2,20,
        M3,40,
        M4,80,lost
    """)
    sources = detail_of(small(faults=faults, missions=missions)).sources
    others = {"Logged losses": 1, "Faults not yet seen": 0.25}
    by_fault = {"F3": 0.5, "F1 and 1 repeat": 0.4, "F2": 0.3} | others
    by_subsystem = {"Drive": 0.9, "No subsystem given": 0.3} | others
    for shares, expected in ((sources.by_fault, by_fault), (sources.by_subsystem, by_subsystem)):
        assert {source.name: source.share * 2.45 for source in shares} == pytest.approx(expected)
