"""Invented networks, and inference by listing every combination of states."""

import math
from itertools import product

import numpy as np
from hypothesis import strategies as st

from bbn.inputs import Network, Node, Rows

RAIN = b"""
target = "deck"
[nodes.rain]
states = ["yes", "no"]
prior = [0.2, 0.8]
[nodes.deck]
states = ["wet", "dry"]
parents = ["rain"]
table = [[0.9, 0.1], [0.3, 0.7]]
"""
ICE_SCENARIO = """
[[scenario]]
id = "pack"
name = "Pack ice"
network = "sea_ice"
revises = "ice"
inputs = { vessel_class = "LU4", ice_concentration = "100", ice_thickness = "5m" }
"""
_AWKWARD = [
    "0.1m",
    "007",
    "very low",
    "table",
    "a/b",
    'say "no"',
    "Zoë",
    "氷",
    "<b>&",
    "a;b",
    "x%y",
    "a\\b",
    "{x}",
    "a_b",
    "a b",
]


@st.composite
def networks(draw, awkward=False):
    """Up to six nodes, with zeros in their tables, and not listed parents first."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))

    def names(count, prefix):
        if awkward:
            return [str(name) for name in random.choice(_AWKWARD, count, replace=False)]
        return [f"{prefix}{number}" for number in range(count)]

    def shuffled(nodes):
        return [nodes[place] for place in random.permutation(len(nodes))]

    nodes = []
    for name in names(draw(st.integers(1, 6)), "n"):
        parents = shuffled(nodes)[: random.integers(4)]
        states = tuple(names(random.integers(2, 4), "s"))
        row_count = math.prod(len(parent.states) for parent in parents)
        table = _table_with_zeros(random, row_count, len(states))
        nodes.append(Node(name, states, tuple(parent.name for parent in parents), table))
    return Network("invented", tuple(shuffled(nodes)))


def _table_with_zeros(random, row_count, state_count):
    table = random.random((row_count, state_count))
    # Small cells become zeros, but never a row's largest.
    table[table < np.minimum(0.25, table.max(axis=1, keepdims=True))] = 0
    return Rows(table / table.sum(axis=1, keepdims=True))


def _chance_of(world, network, priors):
    """The chance that every node is in the state that `world` gives it."""
    chance = 1.0
    for node in network.nodes:
        combinations = list(product(*(network[parent].states for parent in node.parents)))
        given = tuple(world[parent] for parent in node.parents)
        row = priors.get(node.name, node.table.array[combinations.index(given)])
        chance *= row[node.states.index(world[node.name])]
    return chance


def enumerated(network, priors, observed):
    """Each node's beliefs, or None if the evidence is impossible."""
    totals = {node.name: np.zeros(len(node.states)) for node in network.nodes}
    for states in product(*(node.states for node in network.nodes)):
        world = dict(zip(network.by_name, states, strict=True))
        if any(world[name] != state for name, state in observed.items()):
            continue
        chance = _chance_of(world, network, priors)
        for node in network.nodes:
            totals[node.name][node.states.index(world[node.name])] += chance
    chance_of_evidence = totals[network.nodes[0].name].sum()
    if not chance_of_evidence:
        return None
    return {name: total / chance_of_evidence for name, total in totals.items()}
