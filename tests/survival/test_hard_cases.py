"""Cases that other packages get wrong, each through a whole study."""

from math import isnan

import pytest

from riskweb.problems import InputError
from survival.methods.kaplan_meier import kaplan_meier
from survival.methods.observations import tally
from tests.support.studies import one, plan, results_of, warnings_of


def study(log, unit=1.0, leg=1):
    """The log is its distances, each with a fault. A + marks p = 0, and the rest have p = 1."""
    missions = "mission,distance\n"
    faults = "fault,mission,description\n"
    judgments = "expert,fault,environment,probability\n"
    for number, entry in enumerate(log.split()):
        distance = float(entry.rstrip("+")) * unit
        probability = 0 if entry.endswith("+") else 1
        missions += f"M{number},{distance!r}\n"
        faults += f"F{number},M{number},\n"
        judgments += f"A,F{number},ice,{probability}\n"
    return results_of(
        analysis="draws = 0",
        campaign=plan(("ice", leg)),
        missions=missions,
        faults=faults,
        judgments=judgments,
    )


def fit(results):
    return one(results, "weibull", environment="ice", stage="updated")


def steps(results):
    rows = results.rows("survival", environment="ice", stage="updated")
    return {row["distance"]: row["kaplan_meier"] for row in rows}


def loss(results, estimator):
    return one(results, "campaigns", stage="updated", estimator=estimator)


@pytest.mark.parametrize("unit", [1e-12, 1e-6, 1, 1e6, 1e12])
def test_the_fit_is_the_same_in_any_unit(unit):
    found = fit(study("1 2 3+ 4 5+", unit))
    assert (found["shape"], found["scale"] / unit) == pytest.approx((1.602032, 4.402743), abs=1e-6)


def test_past_the_last_observation_kaplan_meier_is_blank_and_weibull_is_marked():
    results = study("1 2 3+ 4 5+", leg=100)
    assert isnan(loss(results, "kaplan_meier")["loss"])
    assert loss(results, "weibull")["loss"] == pytest.approx(1)
    assert loss(results, "weibull")["extrapolated"]
    assert "extrapolation" in warnings_of(results)
    assert not loss(study("1 2 3+ 4 5+", leg=5), "weibull")["extrapolated"]


def test_no_loss_so_far_is_no_proof_of_safety():
    results = study("10+ 20+ 30+", leg=20)
    assert set(steps(results).values()) == {1}
    assert isnan(fit(results)["shape"])
    assert isnan(loss(results, "kaplan_meier")["loss"])
    assert "No loss so far is no proof of safety" in warnings_of(results)


@pytest.mark.parametrize("log", ["7798+ 12011+ 13760", "10 10 10"])
def test_there_is_no_weibull_unless_a_loss_lies_before_the_longest_distance(log):
    results = study(log)
    assert isnan(fit(results)["shape"])
    assert isnan(fit(results)["scale"])
    assert "lies at the longest distance" in warnings_of(results)


def test_distances_that_differ_by_rounding_are_tied():
    assert kaplan_meier(tally([0.1 + 0.2, 0.3, 1], [1, 0, 1])).survival(0.5) == pytest.approx(2 / 3)
    results = study(f"{0.1 + 0.2} 0.3+ 1", leg=0.5)
    assert loss(results, "kaplan_meier")["loss"] == pytest.approx(1 / 3)


def test_a_loss_at_distance_zero_counts_in_kaplan_meier_and_names_its_mission():
    results = study("0 2 3 5+")
    assert steps(results)[0] == 0.75
    assert loss(results, "kaplan_meier")["loss"] == pytest.approx(0.25)
    assert isnan(fit(results)["shape"])
    assert "mission M0 has a distance of 0" in warnings_of(results)


def test_a_zero_distance_with_no_loss_is_harmless():
    assert fit(study("0+ 1 2 3+ 4 5+"))["shape"] == pytest.approx(1.602032, abs=1e-6)


def test_a_negative_distance_is_refused_by_its_row():
    with pytest.raises(InputError, match=r"missions\.csv, row 2, column distance.*negative"):
        study("-1 2 3")
    with pytest.raises(ValueError, match="Observation 1"):
        tally([-1, 2, 3], [1, 1, 1])
