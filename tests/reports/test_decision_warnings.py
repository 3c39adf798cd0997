"""What an owner is told, at level `decision`, when a figure could mislead."""

import math
from dataclasses import replace

import pytest

from reports.analysis import analyse
from reports.presentation.assessment import Assessment
from reports.presentation.summary import Summary
from reports.presentation.verdicts import verdicts_of
from tests.support.published import results, verdict_case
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

WEIBULL = "draws = 0"
DATED = csv_text("""
    mission,distance,date
    M1,10,2025-01-01
    M2,20,2025-02-01
    M3,40,2025-03-01
    M4,80,2025-04-01
""")
REPEATED = csv_text("""
    fault,mission,description,repeats
    F1,M1,,
    F2,M2,,
    F3,M3,,
    F4,M3,,F2
""")


def decisive(**changes):
    return warnings_of(results_of(**changes), level="decision")


@pytest.mark.parametrize(
    ("name", "steep"),
    [
        ("loss_as_a_fault", True),
        ("loss_as_an_outcome", True),
        ("similar_lengths", True),
        ("before_a_loss", False),
        ("many_faults_a_dive", False),
    ],
)
def test_a_curve_that_makes_short_legs_almost_free(name, steep):
    found = verdict_case(name)
    assert ("short legs come almost free" in warnings_of(found, level="decision")) == steep


@pytest.mark.parametrize("name", ["autosub3", "fleet", "practice"])
def test_an_ordinary_curve_is_not_called_steep(name):
    assert "almost free" not in warnings_of(results(name))


@pytest.mark.parametrize("length", [25.5, 26, 30, 35, 40, 49, 60, 80])
def test_no_leg_looks_safer_than_a_shorter_one_without_a_word(length):
    def watched_for_25_km(length):
        return results_of(analysis=WEIBULL, campaign=plan(("ice", length), count=3, monitoring=25))

    shorter = watched_for_25_km(25)
    longer = watched_for_25_km(length)
    looks_safer = one(longer, "verdicts")["loss"] < one(shorter, "verdicts")["loss"]
    warned = "can look safer than one of 25 km" in warnings_of(longer, level="decision")
    assert warned == (looks_safer or length < 50)


def test_a_watch_before_the_leg_takes_none_of_it():
    warnings = decisive(analysis='monitoring = "before"', campaign=plan(("ice", 26), monitoring=25))
    assert "look safer" not in warnings


@pytest.mark.parametrize(
    ("missions", "since", "words"),
    [
        (DATED, "", "A repeat of F2 may have come after its fix"),
        (
            DATED.replace("2025-03-01", ""),
            "2025-02-15",
            "A repeat of F2 may have come after its fix",
        ),
        (DATED, "2025-02-15", "credit for fixing faults that have recurred since: F2"),
        (DATED, "2024-02-15", "The fix of F2 is dated before the fault was first seen"),
        (DATED, "2025-03-02", None),
    ],
)
def test_a_repeat_and_the_date_of_its_fix(missions, since, words):
    fix = f"fault,probability,since\nF2,0.8,{since}\n"
    found = decisive(missions=missions, faults=REPEATED, mitigations=fix)
    if words:
        assert words in found
    else:
        assert "fix" not in found


@pytest.mark.parametrize(("environment", "warned"), [("open", True), ("ice", False)])
def test_a_loss_that_is_counted_elsewhere(environment, warned):
    missions = csv_text("""
        mission,distance,outcome,counts_in
        M1,10,,
        M2,20,,
        M3,40,lost,ice
        M4,80,,
    """)
    found = decisive(missions=missions, campaign=plan((environment, 30)))
    assert ("lost on mission M3. The facilitator counts that only in Under ice" in found) == warned
    # One dive against four, which would have cost 0.01, 0.02, 1 for the loss, and 0.25.
    assert (f"would make the cross-check {1 - math.exp(-1.28 / 4):.0%}" in found) == warned


@pytest.mark.parametrize(("monitoring", "warned"), [(10, True), (9, False)])
def test_a_loss_that_the_watched_run_removes_from_the_cross_check(monitoring, warned):
    missions = csv_text("""
        mission,distance,outcome
        M1,10,lost
        M2,20,
        M3,40,
        M4,80,
    """)
    found = decisive(missions=missions, campaign=plan(("ice", 30), monitoring=monitoring))
    assert ("leaves out the loss on mission M1" in found) == warned


@pytest.mark.parametrize(
    ("limit", "words"),
    [
        # With both experts the cross-check is 27%. It is 23% by A alone, and 30% by B.
        (0.28, "without expert A, the figures would no longer both be within the limit"),
        (0.25, "without expert B, both figures would be within the limit"),
        (0.5, None),
    ],
)
def test_a_verdict_that_hangs_on_one_person(limit, words):
    found = decisive(campaign=plan(("ice", 30), acceptable_loss=limit))
    if words:
        assert words in found
    else:
        assert "hangs on one person" not in found


def test_an_unjudged_original_is_named_once_and_its_repeat_never():
    faults = csv_text("""
        fault,mission,description,repeats
        F1,,Leak,
        F2,M2,,F1
        F3,M3,,F1
    """)
    found = warnings_of(results_of(faults=faults, judgments=JUDGMENTS))
    assert "Nobody has judged 1 fault in Under ice: F1." in found
    assert "bench fault" not in found


def test_the_first_page_drops_no_warning_about_a_campaign_that_passes():
    campaign = plan(("ice", 26), monitoring=25, acceptable_loss=0.99, clean_trials=[30])
    study = small(campaign=campaign)
    copies = tuple(replace(study.campaigns[0], id=f"c{n}") for n in range(7))
    study = replace(study, campaigns=copies)
    assessment = Assessment(study, analyse(study))
    summary = Summary(assessment, verdicts_of(assessment))
    assert summary.headline == "All 7 campaigns may go."
    assert summary.first_page_warnings == summary.verdicts[0].warnings != []
    assert "planned trials first running with no fault" in summary.basis
    next_step = summary.verdicts[0].next_step
    assert next_step == "It must first wait for 1 planned trial running with no fault."


def test_a_loss_at_no_distance_names_its_mission():
    missions = TABLES["missions"].replace("distance", "distance,outcome") + "M5,0,lost\n"
    assert "mission M5 has a distance of 0" in decisive(analysis=WEIBULL, missions=missions)
