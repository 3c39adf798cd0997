"""The planner's requests share one model of a study."""

import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from reports.analysis import preview
from reports.analysis.model import Model
from reports.folder import read_study
from tests.support.studies import EXAMPLES


@pytest.fixture(scope="module")
def fleet():
    study = read_study(EXAMPLES / "fleet")
    return replace(study, options=replace(study.options, draws=200))


@pytest.fixture
def restless_threads():
    usual = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    yield
    sys.setswitchinterval(usual)


def test_plans_previewed_at_once_get_the_figures_that_each_gets_alone(fleet, restless_threads):
    plans = []
    for campaign in fleet.campaigns:
        for trials in [(), (40.0,), (40.0, 90.0)]:
            plans.append(replace(campaign, id="plan", clean_trials=trials))
    alone = [preview(Model(fleet), plan).to_json() for plan in plans]

    shared = Model(fleet)
    with ThreadPoolExecutor(len(plans)) as threads:
        together = list(threads.map(lambda plan: preview(shared, plan).to_json(), plans))

    assert together == alone
    assert alone[0]["verdicts"] != alone[1]["verdicts"]
    assert shared.snapshot.campaigns == fleet.campaigns


def test_a_models_arrays_cannot_be_changed(fleet):
    model = Model(fleet)
    values = model.best.values(fleet.environments[0].id, model.options)
    for array in (model.distances, model.mission_of, values):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
