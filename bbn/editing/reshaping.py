"""Changing a network's nodes, states and arcs, and keeping what still applies of its tables."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from bbn.inputs import Network, Node, Rows, Scenario
from bbn.rules import refuse_large
from riskweb.arrays import Floats
from riskweb.problems import InputError, Problem


def successors(before: Node, after: Node) -> dict[str, str]:
    """What each state has become. One that is gone was renamed if a new one stands in its place."""
    kept = {state: state for state in before.states if state in after.states}
    renamed = {}
    if len(before.states) == len(after.states):
        for old, new in zip(before.states, after.states, strict=True):
            if old not in kept and new not in kept:
                renamed[old] = new
    return kept | renamed


def with_shape(network: Network, old_name: str, node: Node) -> Network:
    """Put `node`, whose table is ignored, in the place of `old_name`, or add it if that's blank."""
    if node.name != old_name and node.name in network.by_name:
        raise InputError([Problem("Another node has this name. Choose a new one.", column="name")])
    before = network.by_name.get(old_name)
    new_states = successors(before, node) if before else {}

    # `earlier` is the old network under the new names, so that its tables can be read by them.
    earlier_nodes = []
    nodes = []
    for old in network.nodes:
        renamed = _renamed(old, old_name=old_name, new_name=node.name)
        if old is before:
            # A state that is gone gets a name that no new one can have.
            states = tuple(new_states.get(state, f" {state}") for state in old.states)
            earlier_nodes.append(replace(renamed, states=states))
            nodes.append(node)
        else:
            earlier_nodes.append(renamed)
            nodes.append(renamed)
    if before is None:
        nodes.append(node)
    earlier = replace(network, nodes=tuple(earlier_nodes))
    _refuse_large(nodes)

    target = network.target
    if old_name and target == old_name:
        target = node.name
    reference = _followed_reference(network, old_name, node, new_states)
    shaped = replace(network, nodes=tuple(nodes), target=target, reference=reference)
    return _with_tables(shaped, earlier=earlier)


def without(network: Network, name: str) -> Network:
    """Without this node. Its children's tables are averaged over its states."""
    nodes = []
    for node in network.nodes:
        if node.name != name:
            parents = tuple(parent for parent in node.parents if parent != name)
            nodes.append(replace(node, parents=parents))
    target = "" if network.target == name else network.target
    reference = tuple((root, state) for root, state in network.reference if root != name)
    shaped = replace(network, nodes=tuple(nodes), target=target, reference=reference)
    return _with_tables(shaped, earlier=network)


def follow(scenario: Scenario, before: Node, after: Node) -> Scenario:
    """The scenario with a node's and its states' new names."""
    new_states = successors(before, after)

    inputs = []
    for name, mix in scenario.inputs:
        if name == before.name:
            new_mix = tuple((new_states.get(state, state), share) for state, share in mix)
            inputs.append((after.name, new_mix))
        else:
            inputs.append((name, mix))

    observed = []
    for name, state in scenario.observed:
        if name == before.name:
            observed.append((after.name, new_states.get(state, state)))
        else:
            observed.append((name, state))

    target = after.name if scenario.target == before.name else scenario.target
    return replace(scenario, inputs=tuple(inputs), observed=tuple(observed), target=target)


def _refuse_large(nodes: list[Node]) -> None:
    state_counts = {node.name: len(node.states) for node in nodes}
    sizes = {}
    for node in nodes:
        sizes[node.name] = [state_counts[name] for name in (*node.parents, node.name)]
    refuse_large(sizes)


def _followed_reference(
    network: Network, old_name: str, node: Node, new_states: Mapping[str, str]
) -> tuple[tuple[str, str], ...]:
    """The reference conditions. The node's own goes if its state is gone, or it now has parents."""
    reference = []
    for name, state in network.reference:
        if name != old_name:
            reference.append((name, state))
        elif state in new_states and not node.parents:
            reference.append((node.name, new_states[state]))
    return tuple(reference)


def _renamed(node: Node, old_name: str, new_name: str) -> Node:
    """The node with the new name wherever it has the old: as its own, or as a parent's."""
    if not old_name:
        return node

    def new(name: str) -> str:
        return new_name if name == old_name else name

    recipe = node.recipe
    if recipe:
        influences = tuple(
            influence._replace(parent=new(influence.parent)) for influence in recipe.influences
        )
        recipe = replace(recipe, influences=influences, weights_by=new(recipe.weights_by))
    return replace(node, name=new(node.name), parents=tuple(map(new, node.parents)), recipe=recipe)


def _with_tables(network: Network, earlier: Network) -> Network:
    nodes = tuple(_carried(node, network=network, earlier=earlier) for node in network.nodes)
    return replace(network, nodes=nodes)


def _carried(node: Node, network: Network, earlier: Network) -> Node:
    """The node with its earlier table. Whatever had to be made up marks it as a placeholder."""
    axes = [*node.parents, node.name]
    old = earlier.by_name.get(node.name)
    if old is None or node.name in node.parents:
        shape = [len(network[name].states) for name in axes]
        even = np.full(shape, 1 / shape[-1])
        return replace(node, table=Rows(even.reshape(-1, shape[-1])), placeholder=True)

    kept = replace(
        node,
        table=old.table,
        normalise=old.normalise,
        recipe=old.recipe,
        placeholder=old.placeholder,
    )
    old_axes = [*old.parents, old.name]
    if old_axes == axes and all(earlier[name].states == network[name].states for name in axes):
        return kept

    rows = _rearranged(old, axes, network=network, earlier=earlier)
    only_reordered = set(old_axes) == set(axes) and all(
        set(earlier[name].states) == set(network[name].states) for name in axes
    )
    if only_reordered:
        return replace(kept, table=Rows(rows), recipe=None)
    # A row with nothing left in it becomes even.
    rows = np.where(rows.sum(axis=1, keepdims=True) > 0, rows, 1)
    rows = rows / rows.sum(axis=1, keepdims=True)
    return replace(kept, table=Rows(rows), recipe=None, placeholder=True)


def _rearranged(old: Node, new_axes: list[str], network: Network, earlier: Network) -> Floats:
    """The old table's numbers in the new table's rows, which may then not sum to 1.

    `new_axes` names the node's new parents, and then the node.
    """
    axes = [*old.parents, old.name]
    table = old.table.array.reshape([len(earlier[name].states) for name in axes])

    # A parent that is gone is averaged out.
    for parent in old.parents:
        if parent not in new_axes:
            table = table.mean(axis=axes.index(parent))
            axes.remove(parent)

    for axis, name in enumerate(axes):
        table = _with_states(table, axis, old=earlier[name].states, new=network[name].states)

    # A new parent makes no difference yet: the rows are repeated for each of its states.
    for name in new_axes:
        if name not in axes:
            table = table[..., np.newaxis]
            axes.append(name)
    table = table.transpose([axes.index(name) for name in new_axes])
    shape = [len(network[name].states) for name in new_axes]
    return np.broadcast_to(table, shape).reshape(-1, shape[-1])


def _with_states(table: Floats, axis: int, old: tuple[str, ...], new: tuple[str, ...]) -> Floats:
    """The table with one axis in the order of the new states, and zeros for any that it lacked."""
    zeros = np.zeros_like(table.take([0], axis))
    padded = np.concatenate([table, zeros], axis)
    place_of = {state: place for place, state in enumerate(old)}
    place_of_zeros = len(old)
    return padded.take([place_of.get(state, place_of_zeros) for state in new], axis)
