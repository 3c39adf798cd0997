"""The benchmark's invented vehicles have the risk that they state, and studies that can be read."""

import math
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.simulation import ask_panel, draw_case
from benchmarks.vehicles import KINDS, Cured
from benchmarks.verdicts import SAFE, UNSAFE, judge
from reports.analysis import analyse
from reports.folder import read_files, study_files
from tests.support.studies import one

DIVES = 4000


def assert_risk_is_as_flown(vehicle, length, random):
    lost = 0
    for _ in range(DIVES):
        unwatched = [incident for incident in vehicle.dive(length) if incident.at > vehicle.watched]
        if any(random.random() < incident.chance for incident in unwatched):
            lost += 1
    risk = vehicle.risk(length)
    assert lost / DIVES == pytest.approx(risk, abs=4 * math.sqrt(risk * (1 - risk) / DIVES))


@pytest.mark.parametrize("length", [20, 80])
@pytest.mark.parametrize("kind", KINDS)
def test_a_vehicles_stated_risk_is_the_share_of_its_dives_that_lose_it(kind, length):
    random = np.random.default_rng(0)
    assert_risk_is_as_flown(kind(rate=1.5, severity=0.3, random=random), length, random)


def test_a_cured_cause_leaves_both_the_stated_risk_and_the_dives():
    random = np.random.default_rng(0)
    vehicle = Cured(rate=1.5, severity=0.3, random=random)
    before = vehicle.risk(80)
    for incident in vehicle.dive(2000):
        vehicle.mend(incident)
    assert vehicle.risk(80) < 0.75 * before
    assert_risk_is_as_flown(vehicle, 80, random)


def test_the_experts_are_right_on_average():
    random = np.random.default_rng(0)
    answers = []
    for _ in range(2000):
        answers += [answer.probability for answer in ask_panel({"F1": 0.02}, random)]
    assert np.mean(answers) == pytest.approx(0.02, rel=0.05)


@pytest.mark.parametrize("kind", KINDS)
def test_a_simulated_study_read_from_its_folder_stands_as_the_benchmark_says(kind):
    case = draw_case(kind, np.random.default_rng(0))
    options = replace(case.study.options, draws=200)
    case = replace(case, study=replace(case.study, options=options))
    (plan,) = case.study.campaigns
    unsafe = replace(plan, id="unsafe", acceptable_loss=case.truth / UNSAFE)
    safe = replace(plan, id="safe", acceptable_loss=case.truth / SAFE)
    study = replace(case.study, campaigns=(unsafe, safe))
    found = analyse(read_files(study_files(study)))
    outcome = judge(case)
    assert one(found, "verdicts", campaign="unsafe")["standing"] == outcome.unsafe_standing
    assert one(found, "verdicts", campaign="safe")["standing"] == outcome.safe_standing
    figure = one(found, "cross_checks", campaign="safe")["loss"]
    assert figure == pytest.approx(outcome.cross_check.multiple * case.truth)
