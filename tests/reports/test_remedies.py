"""A remedy's figures are those that the study gives once the remedy is carried out."""

from dataclasses import replace

import pytest

from reports.analysis import analyse
from reports.folder import read_study
from survival.inputs import Mitigation
from tests.support.studies import EXAMPLES, TABLES, csv_text, one, plan, results_of, small

FLEET = read_study(EXAMPLES / "fleet")
UNDER_ICE = replace(FLEET, campaigns=FLEET.campaigns[1:], options=replace(FLEET.options, draws=0))
WEIBULL = "draws = 0"


def length_of(mission):
    return sum(leg.distance for leg in mission.legs)


def after_cuts(missions, cuts):
    left = []
    for number, mission in enumerate(missions, 1):
        count = mission.count - cuts.get(str(number), 0)
        if count:
            left.append(replace(mission, count=count))
    return tuple(left)


def carried_out(study, results, row):
    (campaign,) = study.campaigns
    rows = results.rows("remedy_parts", remedy=row["remedy"])
    parts = {part["item"]: part["count"] for part in rows}
    match row["remedy"]:
        case "trials":
            longest = max(map(length_of, campaign.missions))
            trials = campaign.clean_trials + (longest,) * row["amount"]
            campaign = replace(campaign, clean_trials=trials)
        case "monitoring":
            campaign = replace(campaign, monitoring=row["amount"])
        case "cuts":
            campaign = replace(campaign, missions=after_cuts(campaign.missions, parts))
        case "cures":
            others = [fix for fix in study.mitigations if fix.fault not in parts]
            cures = [Mitigation(fault, probability=1) for fault in parts]
            study = replace(study, mitigations=(*others, *cures))
    return analyse(replace(study, campaigns=(campaign,)))


@pytest.mark.parametrize(
    "study",
    [
        UNDER_ICE,
        small(
            analysis=WEIBULL,
            campaign=plan(("ice", 30), count=3, acceptable_loss=0.3, clean_trials=[25]),
        ),
        small(
            analysis=WEIBULL + '\nmonitoring = "before"',
            campaign=plan(("ice", 30), count=2, acceptable_loss=0.1),
        ),
    ],
    ids=["fleet", "within", "before"],
)
def test_each_remedy_gives_what_it_says_and_is_enough_only_if_both_figures_are_within(study):
    results = analyse(study)
    limit = study.campaigns[0].acceptable_loss
    offered = {row["remedy"] for row in results.rows("remedies")}
    assert offered == {"trials", "cuts", "monitoring", "cures"}
    for row in results.rows("remedies"):
        after = carried_out(study, results, row)
        published = one(after, "verdicts")["loss"]
        check = one(after, "cross_checks")["loss"]
        assert row["loss"] == pytest.approx(published, rel=1e-6, nan_ok=True), row
        assert row["cross_check"] == pytest.approx(check, rel=1e-6, nan_ok=True), row
        assert row["enough"] == (published <= limit and check <= limit), row


@pytest.mark.parametrize("remedy", ["trials", "cuts"])
def test_one_less_would_not_be_enough(remedy):
    study = small(analysis=WEIBULL, campaign=plan(("ice", 30), count=6, acceptable_loss=0.5))
    results = analyse(study)
    row = one(results, "remedies", remedy=remedy)
    assert row["enough"]
    if remedy == "trials":
        after = carried_out(study, results, row | {"amount": row["amount"] - 1})
    else:
        after = results_of(
            analysis=WEIBULL,
            campaign=plan(("ice", 30), count=7 - row["amount"], acceptable_loss=0.5),
        )
    assert one(after, "verdicts")["standing"] in ("over", "not_shown")


def test_a_watch_is_offered_when_it_catches_the_logged_faults():
    faults = csv_text("""
        fault,mission,description,at
        F1,M1,,1
        F2,M2,,1
        F3,M3,,1
    """)
    row = one(results_of(faults=faults), "remedies", remedy="monitoring")
    assert row["enough"] is True
    assert row["cross_check"] < 0.25


def test_a_watch_longer_than_a_short_leg_is_still_tried():
    faults = csv_text("""
        fault,mission,description,at
        F1,M1,,8
        F2,M2,,8
        F3,M3,,8
    """)
    found = results_of(faults=faults, campaign=plan(("open", 5), ("ice", 30), acceptable_loss=0.2))
    row = one(found, "remedies", remedy="monitoring")
    assert (row["enough"], row["amount"]) == (True, pytest.approx(8, abs=0.4))


def test_watching_less_is_never_a_remedy():
    found = results_of(
        analysis=WEIBULL, campaign=plan(("ice", 30), monitoring=30, acceptable_loss=0.05)
    )
    assert one(found, "remedies", remedy="monitoring")["amount"] == 30


def test_a_plan_that_passes_or_has_no_figure_gets_no_remedy():
    assert results_of(campaign=plan(("ice", 30), acceptable_loss=0.99)).rows("remedies") == []
    assert results_of(faults=TABLES["faults"] + "F4,M4,\n").rows("remedies") == []


def test_nothing_is_enough_for_a_limit_of_zero():
    rows = results_of(campaign=plan(("ice", 30), count=2, acceptable_loss=0)).rows("remedies")
    assert rows
    assert not any(row["enough"] for row in rows)
