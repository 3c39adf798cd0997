"""The example studies give the published figures, and those of a separate implementation."""

import math
import random
from dataclasses import replace

import pandas as pd
import pytest

from reports.analysis import analyse
from tests.support.published import VERDICT_CASES, example, found_for, results, verdict_case
from tests.support.studies import one, read_csv, reference


def agrees(found, figure):
    if not figure["value"]:
        return math.isnan(found)
    if not figure["tolerance"]:
        return found == figure["value"]
    return abs(found - float(figure["value"])) <= float(figure["tolerance"])


def misses(name, figures):
    for figure in figures:
        found = found_for(name, figure)
        if not agrees(found, figure):
            yield figure | {"found": found}


@pytest.mark.parametrize(
    ("name", "expected", "count"),
    [
        ("autosub3", "autosub3", 1271),
        ("autosub3", "autosub3-amundsen", 88),
        ("autosub3", "autosub3-cross-check", 28),
        ("practice", "practice-cross-check", 14),
        ("fleet", "fleet", 733),
        ("ise-explorer", "ise-explorer", 342),
        ("practice", "practice", 823),
        ("ellsworth", "ellsworth", 11),
        ("aur-lab", "aur-lab", 31),
    ],
)
def test_every_figure_agrees(name, expected, count):
    assert len(reference(expected)) == count
    assert list(misses(name, reference(expected))) == []


@pytest.mark.parametrize("case", sorted(VERDICT_CASES.iterdir()), ids=lambda case: case.name)
def test_no_plan_that_the_published_figure_flatters_is_cleared(case):
    expected = read_csv(case / "expected.csv")
    assert len(expected) == 8
    for figure in expected:
        row = one(verdict_case(case.name), figure["table"])
        assert agrees(row[figure["column"]], figure), figure


def test_the_ice_shelf_fit_is_the_one_that_r_gives():
    fit = one(
        results("autosub3"),
        "weibull",
        environment="ice_shelf",
        group="optimists",
        stage="unmitigated",
    )
    assert (fit["scale"], fit["shape"]) == pytest.approx((1455.596, 0.6516156), rel=1e-6)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_order_of_a_studys_rows_changes_no_verdict_and_no_draw(seed):
    study = example("practice")
    shuffle = random.Random(seed)
    parts = ("missions", "faults", "answers", "groups", "mitigations", "calibration", "people")
    shuffled = {}
    for part in parts:
        rows = getattr(study, part)
        shuffled[part] = tuple(shuffle.sample(rows, len(rows)))
    found = analyse(replace(study, **shuffled))
    for table in ("verdicts", "cross_checks"):
        pd.testing.assert_frame_equal(found[table], results("practice")[table], rtol=1e-9)


@pytest.mark.parametrize("factor", [1e-9, 1000])
def test_the_unit_changes_no_verdict(factor):
    study = example("practice")

    def stretched(legs_or_missions):
        return tuple(replace(run, distance=run.distance * factor) for run in legs_or_missions)

    def scaled(campaign):
        missions = [replace(planned, legs=stretched(planned.legs)) for planned in campaign.missions]
        trials = tuple(trial * factor for trial in campaign.clean_trials)
        return replace(
            campaign,
            missions=tuple(missions),
            monitoring=campaign.monitoring * factor,
            clean_trials=trials,
        )

    campaigns = tuple(map(scaled, study.campaigns))
    found = analyse(replace(study, missions=stretched(study.missions), campaigns=campaigns))
    usual = results("practice")
    verdicts = found["verdicts"]
    verdicts["monitoring_needed"] /= factor
    pd.testing.assert_frame_equal(verdicts, usual["verdicts"], rtol=1e-7, atol=0)
    pd.testing.assert_frame_equal(found["cross_checks"], usual["cross_checks"], rtol=1e-7, atol=0)
