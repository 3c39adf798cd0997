"""The example studies give the published figures, and those of a separate implementation."""

import math
import random
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

from reports.analysis import analyse
from reports.folder import read_study
from tests.support.studies import EXAMPLES, one, reference, warnings_of


@cache
def results(name):
    return analyse(read_study(EXAMPLES / name))


def misses(name, figures):
    for figure in figures:
        where = dict(part.split("=", 1) for part in figure["where"].split(";"))
        where = {key: float(value) if key in ("distance", "monitoring") else value for key, value in where.items()}
        found = one(results(name), figure["table"], **where)[figure["column"]]
        if not (
            abs(found - float(figure["value"])) <= float(figure["tolerance"]) if figure["value"] else math.isnan(found)
        ):
            yield figure | {"found": found}


@pytest.mark.parametrize(("name", "count"), [("autosub3", 1271), ("ise-explorer", 342)])
def test_every_figure_agrees(name, count):
    assert len(reference(name)) == count
    assert list(misses(name, reference(name))) == []


def test_the_practice_study_agrees_wherever_it_needs_no_network_and_is_blank_elsewhere():
    figures = [each for each in reference("practice") if each["table"] in results("practice")]
    revised = [each for each in figures if "pack_ice" in each["where"] or "campaign=season" in each["where"]]
    assert list(misses("practice", [each for each in figures if each not in revised])) == []
    assert all(math.isnan(miss["found"]) for miss in misses("practice", revised))
    assert "Pack ice is a network scenario" in warnings_of(results("practice"), campaign="season")


def test_the_ice_shelf_fit_is_the_one_that_r_gives():
    fit = one(results("autosub3"), "weibull", environment="ice_shelf", group="optimists", stage="unmitigated")
    assert (fit["scale"], fit["shape"]) == pytest.approx((1455.596, 0.6516156), rel=1e-6)


@pytest.mark.parametrize("name", ["ellsworth", "aur-lab", "practice"])
def test_parts_that_are_not_analysed_are_named(name):
    assert "are kept with it" in warnings_of(results(name), subject="Not analysed")


@pytest.mark.parametrize("seed", [1, 2])
def test_the_order_of_a_studys_rows_changes_no_verdict_and_no_draw(seed):
    study, shuffle = read_study(EXAMPLES / "practice"), random.Random(seed)
    parts = ("missions", "faults", "answers", "groups", "mitigations", "calibration", "people")
    shuffled = replace(study, **{p: tuple(shuffle.sample(getattr(study, p), len(getattr(study, p)))) for p in parts})
    pd.testing.assert_frame_equal(analyse(shuffled)["verdicts"], results("practice")["verdicts"], rtol=1e-9)


@pytest.mark.parametrize("factor", [1e-9, 1000])
def test_the_unit_changes_no_verdict(factor):
    study = read_study(EXAMPLES / "practice")

    def scaled(campaign):
        missions = [
            replace(m, legs=tuple(replace(leg, distance=leg.distance * factor) for leg in m.legs))
            for m in campaign.missions
        ]
        trials = tuple(trial * factor for trial in campaign.clean_trials)
        return replace(campaign, missions=tuple(missions), monitoring=campaign.monitoring * factor, clean_trials=trials)

    missions = tuple(replace(mission, distance=mission.distance * factor) for mission in study.missions)
    found = analyse(replace(study, missions=missions, campaigns=tuple(map(scaled, study.campaigns))))["verdicts"]
    found["monitoring_needed"] /= factor
    np.testing.assert_allclose(found.iloc[:, 1:], results("practice")["verdicts"].iloc[:, 1:], rtol=1e-7)
