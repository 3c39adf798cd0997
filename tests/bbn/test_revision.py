from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from bbn import built_in
from bbn.check_tables import CheckTables
from bbn.files.ice_log import read_ice_log
from bbn.inputs import Rows, Scenario
from bbn.methods.checks import check_network
from bbn.methods.inference import Engine
from bbn.methods.revision import EDGES, MIDPOINTS, revise, transitions
from reports.analysis import analyse
from tests.support.networks import ICE_SCENARIO
from tests.support.studies import (
    TABLES,
    one,
    plan,
    reference,
    refusal,
    results_of,
    small,
    warnings_of,
)

SEA_ICE = built_in.network("sea_ice")
AMUNDSEN = {
    "vessel_class": {"LU7": 1},
    "ice_concentration": {"100": 1},
    "ice_thickness": {"2m": 0.9, "5m": 0.1},
}


def table_one(column):
    return np.array([float(row[column] or 0) for row in reference("sea_ice_update")])


def test_the_printed_tables_give_the_computed_figures_and_miss_the_published_ones_by_14_percent():
    inputs = tuple((node, tuple(mix.items())) for node, mix in AMUNDSEN.items())
    moves = transitions(Engine(SEA_ICE), Scenario("", "", "sea_ice", inputs))
    revised = revise(table_one("mean"), table_one("variance"), moves)
    np.testing.assert_allclose(revised, table_one("computed"), rtol=1e-8)
    assert np.median(np.abs(revised / table_one("published") - 1)) == pytest.approx(0.14, abs=0.005)
    assert "by a median of 14%" in SEA_ICE.source


@given(st.floats(0, 1), st.floats(0, 1))
def test_a_network_that_changes_nothing_returns_the_mean(mean, variance):
    assert revise(mean, variance, np.eye(16)) == pytest.approx(mean, rel=1e-12, abs=1e-300)


@given(st.floats(1e-5, 0.99), st.floats(-14, -0.01), st.integers(0, 1000))
def test_the_formula_holds_against_scipys_own_betas(mean, spread, seed):
    moves = np.random.default_rng(seed).dirichlet(np.ones(16), 16)
    total = 10**-spread - 1
    a = mean * total
    b = (1 - mean) * total
    mass = np.diff(stats.beta.cdf(EDGES, a, b))
    moment = mean * np.diff(stats.beta.cdf(EDGES, a + 1, b))
    expected = 0
    for before in range(16):
        for after in range(16):
            value = moment[before] if before == after else mass[before] * MIDPOINTS[after]
            expected += moves[before, after] * value
    assert revise(mean, mean * (1 - mean) * 10**spread, moves) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize(
    ("mean", "next_middle"),
    [(0.1, 0.25), (0.1 - 1e-13, 0.25), (0.1 - 1e-9, 0.15), (0, 0.0002), (1, 0.00005)],
)
def test_a_single_value_on_an_edge_is_in_the_class_above_it(mean, next_middle):
    assert revise(mean, 0, np.roll(np.eye(16), 1, axis=1)) == pytest.approx(next_middle)


def test_the_check_shows_the_printed_tables_faults():
    check = check_network(SEA_ICE)
    assert [(row.given, row.total) for row in check.off_rows] == [
        (("LU9", "low"), 1.6),
        (("LU9", "moderate"), pytest.approx(1.55)),
    ]
    classes = []
    for reversal in check.reversals:
        if reversal.node == "auv_susceptibility" and reversal.cause.startswith("ice_"):
            classes.append(dict(reversal.among)["nominal_loss"])
    assert classes == [("c02", "c09", "c10", "c12", "c14", "c15")] * 2
    factors = revise(table_one("mean"), table_one("variance"), check.reference) / table_one("mean")
    assert np.median(factors) == pytest.approx(0.68, abs=0.005)


def test_the_check_passes_a_sound_network():
    unchanged = Rows(np.repeat(np.eye(16), 5, axis=0))
    network = SEA_ICE
    for name in ("auv_susceptibility", "revised_loss"):
        network = network.with_node(replace(network[name], table=unchanged))
    speeds = Rows(np.tile(np.eye(5)[::-1], (6, 1)))
    network = network.with_node(replace(network["vessel_speed"], table=speeds))
    assert CheckTables(network).findings == []
    assert CheckTables(built_in.network("human_autonomy")).findings == []


def test_a_campaign_in_a_revised_environment_gets_a_range_a_band_and_a_warning():
    results = results_of(
        analysis="draws = 200",
        more=ICE_SCENARIO,
        campaign=plan(("pack", 30)),
        groups="environment,group,expert\nice,keen,A\n",
    )
    verdict = one(results, "verdicts")
    assert verdict["low"] < verdict["loss"] < verdict["high"]
    curves = results.rows("survival", environment="pack", stage="updated")
    assert {row["group"] for row in curves if row["low"] > 0} == {"all"}
    warnings = warnings_of(results, campaign="season", level="decision")
    assert "whose tables have known flaws" in warnings
    believed = {row["node"] for row in results.rows("beliefs")}
    assert believed.isdisjoint({"nominal_loss", "revised_loss"})


@pytest.mark.parametrize("leg", ["pack", "ice"])
def test_a_cell_of_the_risk_map_is_the_verdict_in_that_ice(leg):
    cell = {"vessel_class": "LU8", "ice_thickness": "1m", "ice_concentration": "70"}
    there = ICE_SCENARIO.replace("LU4", "LU8").replace("5m", "1m").replace("100", "70")
    fixes = {"mitigations": "fault,probability\nF1,0.5\n"}
    here = results_of(more=ICE_SCENARIO, campaign=plan(("open", 20), (leg, 30)), **fixes)
    in_that_ice = results_of(more=there, campaign=plan(("open", 20), ("pack", 30)), **fixes)
    expected = one(in_that_ice, "verdicts")["loss"]
    assert one(here, "risk_map", **cell)["loss"] == pytest.approx(expected, rel=1e-9)


def test_an_unjudged_fault_blanks_the_revised_environment_too():
    results = results_of(
        more=ICE_SCENARIO,
        campaign=plan(("pack", 30)),
        faults=TABLES["faults"] + "F4,M4,Modem silent\n",
    )
    assert np.isnan(one(results, "verdicts")["loss"])
    assert "Nobody has judged 1 fault in Under ice: F4" in warnings_of(results, campaign="season")


def test_a_revising_scenario_must_give_all_its_inputs():
    said = refusal(small, more=ICE_SCENARIO.replace(', ice_thickness = "5m"', ""))
    assert "Add ice_thickness" in said


def test_the_tables_repeat_to_the_last_digit():
    study = small(
        more=ICE_SCENARIO + '[[scenario]]\nid = "crew"\nname = "Crew"\nnetwork = "human_autonomy"'
    )
    assert analyse(study).csv_files() == analyse(study).csv_files()


@pytest.mark.parametrize(
    "log",
    [
        "concentration,thickness\n4,0\n45,0.11\n100,2\n96,7\n",
        "Time;Ice thickness (m);Concentration (tenths)\n1;;0\n2;0,5;4,5\n3;1,01;10\n4;5,5;9,6\n",
        "concentration,thickness (cm)\n4,0\n45,11\n100,200\n96,700\n",
        "concentration,thickness\n0%,0\n5/10,0.2\n100%,1.5 m\n95%,9\n",
    ],
)
def test_an_ice_log_gives_its_shares(log):
    found = read_ice_log(log.encode(), "log.csv", SEA_ICE)
    assert dict(found.inputs["ice_concentration"]) == {"0": 0.25, "50": 0.25, "100": 0.5}
    assert dict(found.inputs["ice_thickness"]) == dict.fromkeys(("0m", "0.5m", "2m", "5m"), 0.25)
    assert "thicker than the network's last state" in str(found.notices[-1])


@pytest.mark.parametrize(
    ("log", "message"),
    [
        ("concentration (tenths),thickness\n70,1\n", "row 2, column concentration (tenths)"),
        ("concentration,thickness\n70,\n", "Only open water may have no thickness"),
        ("concentration,thickness (hands)\n70,20\n", "in metres"),
        ("concentration,thickness (in)\n70,20\n", "in metres"),
        ("concentration,thickness\nn/a,1\n", "such as 70% or 7/10"),
        ("concentration,thickness\n70,150\n", "in metres"),
        ("concentration,thickness\n", "no observations"),
    ],
)
def test_a_doubtful_ice_log_is_refused(log, message):
    assert message in refusal(read_ice_log, log.encode(), "log.csv", SEA_ICE)


def test_a_log_that_may_be_in_tenths_says_so():
    log = read_ice_log(b"concentration,thickness\n9,1\n", "log.csv", SEA_ICE)
    assert "If they are tenths" in str(log.notices[0])


def test_a_log_that_may_be_in_fractions_says_so_whatever_its_heading():
    log = read_ice_log(b"concentration (%),thickness\n0.7,1\n0.9,1\n", "log.csv", SEA_ICE)
    assert "multiply them by 100" in str(log.notices[0])


def test_the_log_pools_variance_is_the_linear_pools_brought_to_its_scale():
    def revised(pool, a, b):
        judgments = f"expert,fault,environment,probability\nA,F1,ice,{a}\nB,F1,ice,{b}\n"
        results = results_of(
            analysis=f'draws = 0\npool = "{pool}"', more=ICE_SCENARIO, judgments=judgments
        )
        return one(results, "pools", environment="pack", fault="F1")["value"]

    # 0.25 ± 0.15, scaled to the geometric mean of 0.2, is 0.2 ± 0.12.
    assert revised("log", 0.1, 0.4) == pytest.approx(revised("linear", 0.08, 0.32), rel=1e-9)
