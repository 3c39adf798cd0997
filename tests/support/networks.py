"""Invented networks, and inference by listing every combination of states."""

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
        return (
            [str(n) for n in random.choice(_AWKWARD, count, replace=False)]
            if awkward
            else [f"{prefix}{n}" for n in range(count)]
        )

    nodes = []
    for name in names(draw(st.integers(1, 6)), "n"):
        parents = [nodes[each] for each in random.permutation(len(nodes))[: random.integers(4)]]
        states = tuple(names(random.integers(2, 4), "s"))
        table = random.random((int(np.prod([len(each.states) for each in parents])), len(states)))
        table[table < np.minimum(0.25, table.max(axis=1, keepdims=True))] = 0
        nodes.append(
            Node(
                name,
                states,
                tuple(each.name for each in parents),
                Rows(table / table.sum(axis=1, keepdims=True)),
            )
        )
    return Network("invented", tuple(nodes[each] for each in random.permutation(len(nodes))))


def enumerated(network, priors, observed):
    """Each node's beliefs, or None if the evidence is impossible."""
    totals = {node.name: np.zeros(len(node.states)) for node in network.nodes}
    for states in product(*(node.states for node in network.nodes)):
        world, chance = dict(zip(network.by_name, states, strict=True)), 1.0
        if any(world[name] != state for name, state in observed.items()):
            continue
        for node in network.nodes:
            rows = list(product(*(network[parent].states for parent in node.parents)))
            row = node.table.array[rows.index(tuple(world[parent] for parent in node.parents))]
            chance *= priors.get(node.name, row)[node.states.index(world[node.name])]
        for node in network.nodes:
            totals[node.name][node.states.index(world[node.name])] += chance
    whole = next(iter(totals.values())).sum()
    return {name: each / whole for name, each in totals.items()} if whole else None
