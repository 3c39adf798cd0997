from itertools import combinations
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbn.files import read_network
from bbn.inputs import Network, Node, Rows
from bbn.methods.inference import Engine, ImpossibleError
from bbn.methods.recipes import starting_templates
from bbn.methods.sensitivity import swings
from bbn.rules import checked
from tests.support.networks import RAIN, enumerated, networks
from tests.support.studies import refusal, results_of, small


def situation(network, random):
    """New priors for some roots, and evidence on some nodes."""
    priors = {}
    for root in network.roots:
        if random.random() < 0.4:
            priors[root.name] = random.dirichlet(np.ones(len(root.states)))
    observed = {}
    for node in network.nodes:
        if random.random() < 0.35:
            observed[node.name] = str(random.choice(node.states))
    return priors, observed


def listed_swing(network, root, target, priors, observed):
    """The least and most chance of the target's last state, over the root's possible states."""
    chances = []
    for certain in np.eye(len(root.states)):
        beliefs = enumerated(network, priors | {root.name: certain}, observed)
        if beliefs:
            chances.append(beliefs[target][-1])
    return min(chances), max(chances)


@given(networks(), st.integers(0, 1000))
def test_beliefs_equal_those_from_listing_every_state(network, seed):
    engine = Engine(network)
    random = np.random.default_rng(seed)
    for _ in range(3):
        priors, observed = situation(network, random)
        expected = enumerated(network, priors, observed)
        if expected is None:
            with pytest.raises(ImpossibleError):
                engine.beliefs(priors, observed)
            continue
        for name, belief in engine.beliefs(priors, observed).items():
            np.testing.assert_allclose(belief, expected[name], atol=1e-11)


@given(networks())
def test_a_conditional_table_equals_the_beliefs_under_each_state(network):
    if len(network.nodes) == 1:
        return
    cause, effect = network.nodes[:2]
    even = {}
    if not cause.parents:
        even[cause.name] = np.full(len(cause.states), 1 / len(cause.states))
    table = Engine(network).conditional(effect.name, [cause.name], {}, {})
    for state, row in zip(cause.states, table, strict=True):
        beliefs = enumerated(network, even, {cause.name: state})
        expected = beliefs[effect.name] if beliefs else np.nan
        np.testing.assert_allclose(row, expected, atol=1e-11)


@given(networks(), st.integers(0, 1000))
def test_each_swing_is_the_least_and_most_over_the_inputs_states(network, seed):
    priors, observed = situation(network, np.random.default_rng(seed))
    target = network.nodes[-1].name
    if target in observed or enumerated(network, priors, observed) is None:
        return
    found = {swing.node: swing for swing in swings(Engine(network), target, priors, observed)}
    for root in network.roots:
        if priors.get(root.name, root.table.array).max() == 1:
            assert root.name not in found
            continue
        swing = found[root.name]
        expected = listed_swing(network, root, target, priors, observed)
        assert (swing.worst, swing.best) == pytest.approx(expected, abs=1e-9)


def scenario(keys):
    return {
        "more": f'[[scenario]]\nid = "s"\nname = "S"\nnetwork = "rain.toml"\n{keys}',
        "others": {"networks/rain.toml": RAIN},
    }


def test_evidence_works_back_to_a_cause_and_an_observed_target_has_no_sensitivity():
    results = results_of(**scenario('observed = { deck = "wet" }'))
    rain = results.rows("beliefs", node="rain", state="yes")[0]
    assert rain["probability"] == pytest.approx(0.18 / (0.18 + 0.24))
    assert results.rows("sensitivity") == []


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            'inputs = { rain = "no" }\nobserved = { rain = "yes" }',
            "The evidence (rain = yes) is impossible",
        ),
        ("inputs = { rain = { yes = 0.5, no = 0.4 } }", "sum to 90%"),
        ('inputs = { deck = "wet" }', '"deck" has parents, so it is no input'),
        ('inputs = { rian = "no" }', 'Did you mean "rain"?'),
        ('observed = { deck = "damp" }', 'no state "damp". Use wet or dry'),
        ('revises = "ice"', "needs the nodes nominal_loss and revised_loss"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_place(keys, message):
    said = refusal(small, **scenario(keys))
    assert message in said
    assert said.startswith("study.toml, scenario 1")


def test_a_network_of_small_tables_whose_inference_is_too_large_is_refused_naming_the_limit():
    """Every pair of 24 coins has a child, so all 24 fall in one clique of 16 million cells."""
    coins = [Node(f"c{n}", ("a", "b"), (), Rows([0.5, 0.5])) for n in range(24)]
    pairs = list(combinations(sorted(coin.name for coin in coins), 2))
    children = [Node("".join(pair), ("a", "b"), pair, Rows([[0.5, 0.5]] * 4)) for pair in pairs]
    assert "limit of 5,000,000 cells" in refusal(checked, Network("dense", (*coins, *children)))


def test_a_table_too_large_to_make_is_refused_before_it_is_made():
    roots = "".join(
        f'[nodes.r{n}]\nstates = ["a", "b", "c"]\nprior = [1, 0, 0]\n' for n in range(28)
    )
    parents = ", ".join(f'{{ node = "r{n}", strength = "low" }}' for n in range(28))
    text = f'{roots}[nodes.x]\nstates = ["a", "b", "c"]\nparents = [{parents}]'
    said = refusal(read_network, text.encode(), "big.toml")
    assert 'limit of 5,000,000 cells. Give "x" fewer parents' in said


@given(networks(), st.integers(0, 1000))
def test_the_quick_way_to_the_swings_of_many_roots_gives_those_from_listing_every_state(
    network, seed
):
    priors, observed = situation(network, np.random.default_rng(seed))
    target = network.nodes[0].name
    observed.pop(target, None)
    if enumerated(network, priors, observed) is None:
        return
    with patch("bbn.methods.sensitivity._MANY_ROOTS", 0):
        *found, _ = swings(Engine(network), target, priors, observed)
    for swing in found:
        expected = listed_swing(network, network[swing.node], target, priors, observed)
        assert (swing.worst, swing.best) == pytest.approx(expected, abs=1e-9)


def test_the_papers_templates_are_shared_out_over_any_number_of_states():
    assert dict(starting_templates(3))["low"].array[0] == pytest.approx([0.6, 0.3, 0.1])
    assert dict(starting_templates(2))["low"].array[0] == pytest.approx([0.6 + 0.15, 0.15 + 0.1])
