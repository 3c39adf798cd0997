"""Changing a network's nodes, states and arcs, and keeping as much of its tables as still applies."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bbn.inputs import Network, Node, Recipe, Rows, Scenario
from bbn.rules import refuse_large
from riskweb.problems import InputError, Problem


def successors(before: Node, after: Node) -> dict[str, str]:
    """What each state has become. One that is gone was renamed, if a new one stands in its place."""
    kept = {state: state for state in before.states if state in after.states}
    if len(before.states) != len(after.states):
        return kept
    return kept | {
        a: b
        for a, b in zip(before.states, after.states, strict=True)
        if a not in kept and b not in kept
    }


def with_shape(network: Network, old_name: str, node: Node) -> Network:
    """Put `node`, whose table is ignored, in the place of `old_name`, or add it if that is blank."""
    if node.name != old_name and node.name in network.by_name:
        raise InputError([Problem("Another node has this name. Choose a new one.", column="name")])
    before = network.by_name.get(old_name)
    names, states = {old_name: node.name}, successors(before, node) if before else {}
    nodes = [node if each is before else _renamed(each, names) for each in network.nodes] + [
        node
    ] * (before is None)
    sizes = {each.name: len(each.states) for each in nodes}
    refuse_large(
        {each.name: [sizes[name] for name in (*each.parents, each.name)] for each in nodes}
    )
    reference = tuple(
        (names.get(n, n), states.get(s, "") if n == old_name else s) for n, s in network.reference
    )
    shaped = replace(
        network,
        nodes=tuple(nodes),
        target=node.name if old_name and network.target == old_name else network.target,
        reference=tuple(
            (n, s) for n, s in reference if s and not (n == node.name and node.parents)
        ),
    )
    # The old network under the new names, so that its tables can be read by them.
    old = [_renamed(each, names) for each in network.nodes]
    # A state that is gone gets a name that no new one can have.
    old = [
        replace(e, states=tuple(states.get(s, f" {s}") for s in e.states))
        if e.name == node.name
        else e
        for e in old
    ]
    earlier = replace(network, nodes=tuple(old))
    return replace(shaped, nodes=tuple(_carried(earlier, shaped, each) for each in nodes))


def without(network: Network, name: str) -> Network:
    shaped = replace(
        network,
        nodes=tuple(
            replace(n, parents=tuple(p for p in n.parents if p != name))
            for n in network.nodes
            if n.name != name
        ),
        target=network.target * (network.target != name),
        reference=tuple(each for each in network.reference if each[0] != name),
    )
    return replace(shaped, nodes=tuple(_carried(network, shaped, each) for each in shaped.nodes))


def follow(scenario: Scenario, before: Node, after: Node) -> Scenario:
    """The scenario with a node's and its states' new names."""
    states = successors(before, after)

    def state(node: str, old: str) -> str:
        return states.get(old, old) if node == before.name else old

    def name(node: str) -> str:
        return after.name if node == before.name else node

    return replace(
        scenario,
        inputs=tuple(
            (name(n), tuple((state(n, s), share) for s, share in mix)) for n, mix in scenario.inputs
        ),
        observed=tuple((name(n), state(n, s)) for n, s in scenario.observed),
        target=name(scenario.target),
    )


def _renamed(node: Node, names: Mapping[str, str]) -> Node:
    def new(name: str) -> str:
        return names.get(name, name) if name else ""

    recipe = node.recipe and Recipe(
        node.recipe.templates,
        tuple(each._replace(parent=new(each.parent)) for each in node.recipe.influences),
        new(node.recipe.weights_by),
    )
    return replace(node, name=new(node.name), parents=tuple(map(new, node.parents)), recipe=recipe)


def _carried(earlier: Network, network: Network, node: Node) -> Node:
    """The node with its earlier table. Whatever had to be made up marks it as a placeholder."""
    shape = [len(network[name].states) for name in (*node.parents, node.name)]
    old = earlier.by_name.get(node.name)
    if old is None or node.name in node.parents:
        return replace(
            node, table=Rows(np.full(shape, 1 / shape[-1]).reshape(-1, shape[-1])), placeholder=True
        )
    axes, wanted = [*old.parents, old.name], [*node.parents, node.name]
    kept = replace(
        node,
        table=old.table,
        normalise=old.normalise,
        recipe=old.recipe,
        placeholder=old.placeholder,
    )
    if axes == wanted and all(earlier[name].states == network[name].states for name in axes):
        return kept
    same = set(axes) == set(wanted) and all(
        set(earlier[n].states) == set(network[n].states) for n in axes
    )

    table = old.table.array.reshape([len(earlier[name].states) for name in axes])
    for name in (name for name in old.parents if name not in wanted):
        table = table.mean(axis=axes.index(name))
        axes.remove(name)
    for axis, name in enumerate(axes):
        known = earlier[name].states
        padded = np.concatenate([table, np.zeros_like(table.take([0], axis))], axis)
        table = padded.take(
            [known.index(s) if s in known else len(known) for s in network[name].states], axis
        )
    added = [name for name in wanted if name not in axes]
    table = table.reshape([*table.shape, *[1] * len(added)]).transpose(
        [[*axes, *added].index(n) for n in wanted]
    )
    rows = np.broadcast_to(table, shape).reshape(-1, shape[-1])
    if not same:
        rows = np.where(rows.sum(axis=1, keepdims=True) > 0, rows, 1)
        rows = rows / rows.sum(axis=1, keepdims=True)
    return replace(kept, table=Rows(rows), recipe=None, placeholder=old.placeholder or not same)
