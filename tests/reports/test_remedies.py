"""A remedy's figures are those that the study gives once the remedy is carried out."""

from dataclasses import replace

import pytest

from reports.analysis import analyse
from reports.folder import read_study
from survival.inputs import Mitigation
from tests.support.studies import EXAMPLES, TABLES, one, plan, results_of, small

FLEET = read_study(EXAMPLES / "fleet")
UNDER_ICE = replace(FLEET, campaigns=FLEET.campaigns[1:], options=replace(FLEET.options, draws=0))
WEIBULL = "draws = 0"


def carried_out(study, results, row):
    (campaign,) = study.campaigns
    parts = {
        each["item"]: each["count"] for each in results.rows("remedy_parts", remedy=row["remedy"])
    }
    match row["remedy"]:
        case "trials":
            length = max(sum(leg.distance for leg in mission.legs) for mission in campaign.missions)
            campaign = replace(
                campaign, clean_trials=campaign.clean_trials + (length,) * row["amount"]
            )
        case "monitoring":
            campaign = replace(campaign, monitoring=row["amount"])
        case "cuts":
            left = [
                replace(m, count=m.count - parts.get(str(n), 0))
                for n, m in enumerate(campaign.missions, 1)
            ]
            campaign = replace(
                campaign, missions=tuple(mission for mission in left if mission.count)
            )
        case "cures":
            others = [fix for fix in study.mitigations if fix.fault not in parts]
            study = replace(
                study, mitigations=(*others, *(Mitigation(fault, probability=1) for fault in parts))
            )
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
    results, limit = analyse(study), study.campaigns[0].acceptable_loss
    assert {row["remedy"] for row in results.rows("remedies")} == {
        "trials",
        "cuts",
        "monitoring",
        "cures",
    }
    for row in results.rows("remedies"):
        after = carried_out(study, results, row)
        figures = one(after, "verdicts")["loss"], one(after, "cross_checks")["loss"]
        assert (row["loss"], row["cross_check"]) == pytest.approx(figures, rel=1e-6, nan_ok=True), (
            row
        )
        assert row["enough"] == (figures[0] <= limit and figures[1] <= limit), row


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
    faults = "fault,mission,description,at\nF1,M1,,1\nF2,M2,,1\nF3,M3,,1\n"
    row = one(results_of(faults=faults), "remedies", remedy="monitoring")
    assert (row["enough"], row["cross_check"] < 0.25) == (True, True)


def test_a_watch_longer_than_a_short_leg_is_still_tried():
    faults = "fault,mission,description,at\nF1,M1,,8\nF2,M2,,8\nF3,M3,,8\n"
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
