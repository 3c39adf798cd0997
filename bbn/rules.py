"""What makes a network or a scenario usable. Files, forms and the API all ask here."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import islice

import numpy as np

from bbn.inputs import ALL_INPUTS, LEVELS, NOMINAL, REVISED, Network, Node, Recipe, Scenario
from bbn.methods.inference import Engine, ImpossibleError, TooLargeError
from bbn.methods.revision import transitions
from riskweb import limits
from riskweb.arrays import Floats
from riskweb.problems import InputError, Problem, quoted, suggestion
from riskweb.wording import counted, listed, plain

# Three thirds written as 0.333 pass. Rows are scaled to 1 before use, and the check lists them.
TOLERANCE = 1.001e-3
NO_PREMISE = "Only a scenario that revises an environment has a premise to confirm. Leave this out."
TOO_LARGE = (
    f"Exact inference would need more than the limit of {limits.NETWORK_CELLS:,} cells. "
    "Remove arcs or states, above all at the nodes with many parents."
)
# For a node and its parents together. NumPy's arrays have at most 64 axes.
_MOST_AXES = 30

# Where a fault lies, and its message. In a network that is a node's name, or blank for the whole.
# In a scenario it is one of its keys.
_Fault = tuple[str, str]


def refuse_large(tables: Mapping[str, Sequence[int]], file: str = "") -> None:
    """Call this before making any table.

    `tables` gives, for each node, its number of states and those of its parents.
    """
    if len(tables) > limits.NETWORK_NODES:
        message = f"It has more than the limit of {limits.NETWORK_NODES:,} nodes. Split it."
        raise InputError([Problem(message, file)])
    cells = {name: math.prod(sizes) for name, sizes in tables.items()}
    too_many_axes = [name for name, sizes in tables.items() if len(sizes) > _MOST_AXES]
    if too_many_axes or sum(cells.values()) > limits.NETWORK_CELLS:
        largest = max(too_many_axes or cells, key=lambda name: cells[name])
        message = (
            f"The tables would have more than the limit of {limits.NETWORK_CELLS:,} cells. "
            f"Give {quoted(largest)} fewer parents or states."
        )
        raise InputError([Problem(message, file)])


def checked(network: Network, file: str = "") -> Network:
    """The network, unless InputError lists what is wrong with it."""
    # Each stage relies on those before it having found nothing.
    for stage in (_name_faults, _arc_faults, _table_faults, _inference_faults):
        problems = []
        for node, message in islice(stage(network), 100):
            column = f"node {node}" if node else ""
            problems.append(Problem(message, file, column=column))
        if problems:
            raise InputError(problems)
    return network


def _name_faults(network: Network) -> Iterator[_Fault]:
    for message in _bad_names([node.name for node in network.nodes], "node"):
        yield "", message
    for node in network.nodes:
        for message in _node_faults(node):
            yield node.name, message
    if network.target and network.target not in network.by_name:
        yield "", f"The target is no node. {no_node(network, network.target)}"
    conditions = {root.name: root.states for root in network.conditions}
    for name, state in network.reference:
        if state not in conditions.get(name, ()):
            condition = f"{quoted(name)} = {quoted(state)}"
            yield "", f"The reference condition {condition} is no state of an input. Mend it."


def _bad_names(names: Sequence[str], noun: str) -> Iterator[str]:
    for name, count in Counter(names).items():
        fits = 0 < len(name) <= limits.ID_LENGTH
        is_tidy = name.isprintable() and name == " ".join(name.split())
        if not (fits and is_tidy):
            yield (
                f"{quoted(name)} cannot name a {noun}. "
                f"Use 1 to {limits.ID_LENGTH} characters, with no stray spaces."
            )
        elif count > 1:
            yield f"The {noun} {quoted(name)} is there {count} times. Give each its own name."


def _node_faults(node: Node) -> Iterator[str]:
    yield from _bad_names(node.states, "state")
    if len(node.states) < 2:
        yield "A node needs at least two states. Add one."
    if node.name == ALL_INPUTS:
        yield "This name is kept for all the inputs at once. Choose another."
    if len(node.label) > limits.NAME_LENGTH or len(node.description) > limits.TEXT_LENGTH:
        yield (
            "Its label or description is too long. "
            f"A label may have {limits.NAME_LENGTH} characters."
        )


def _arc_faults(network: Network) -> Iterator[_Fault]:
    for node in network.nodes:
        for parent, count in Counter(node.parents).items():
            if parent not in network.by_name:
                yield node.name, f"One of its parents is unknown. {no_node(network, parent)}"
            elif count > 1:
                yield node.name, f"{quoted(parent)} is its parent {count} times. Name it once."
    parents = {node.name: node.parents for node in network.nodes}
    try:
        TopologicalSorter(parents).prepare()
    except CycleError as error:
        cycle = " → ".join(error.args[1])
        yield "", f"The arcs form a cycle: {cycle}. Remove one of them."


def _table_faults(network: Network) -> Iterator[_Fault]:
    sizes = {}
    for node in network.nodes:
        sizes[node.name] = [len(network[name].states) for name in (*node.parents, node.name)]
    refuse_large(sizes)
    for node in network.nodes:
        table = node.table.array
        row_count = math.prod(sizes[node.name][:-1])
        if table.shape == (row_count, len(node.states)):
            yield from _row_faults(network, node)
        else:
            has = counted(table.size, "number")
            needs = f"{counted(row_count, 'row')} of {len(node.states)}"
            yield node.name, f"Its table has {has}, and needs {needs}. Give them all."


def _row_faults(network: Network, node: Node) -> Iterator[_Fault]:
    """For the first five rows that are wrong."""
    table = node.table.array
    with np.errstate(all="ignore"):
        totals = table.sum(axis=1)
    usable = (table >= 0).all(axis=1) & np.isfinite(totals)
    sums_well = totals > 0 if node.normalise else np.abs(totals - 1) <= TOLERANCE
    wrong_rows = np.flatnonzero(~(usable & sums_well))
    for row in wrong_rows[:5]:
        if usable[row]:
            fault = f"sums to {plain(totals[row])}"
        else:
            fault = "holds a negative number, or one that is none"
        which = row_name(network, node, int(row))
        yield node.name, f"{which} {fault}. Give probabilities that sum to 1."


def _inference_faults(network: Network) -> Iterator[_Fault]:
    if not network.nodes:
        return
    try:
        Engine(network).check_size()
    except TooLargeError:
        yield "", TOO_LARGE


def row_name(network: Network, node: Node, row: int) -> str:
    """A row of the node's table, as the start of a sentence. `row` counts from 0."""
    parents = [network[parent] for parent in node.parents]
    if not parents:
        return "Its prior"
    sizes = [len(parent.states) for parent in parents]
    given = []
    for parent, place in zip(parents, np.unravel_index(row, sizes), strict=True):
        given.append(f"{parent.name} = {parent.states[place]}")
    return f"The row for {listed(given)}"


def no_node(network: Network, name: str) -> str:
    """The message for a name that is none of the network's nodes."""
    hint = suggestion(name, network.by_name)
    return f"The network has no node {quoted(name)}.{hint} Name one of its nodes."


def recipe_faults(recipe: Recipe, states: int, sizes: Mapping[str, int]) -> Iterator[str]:
    """`states` is the node's number of states, and `sizes` gives each parent's."""
    yield from _template_faults(recipe, states)

    weight_counts = {1, sizes.get(recipe.weights_by, 1)}
    weights_fit = True
    for influence in recipe.influences:
        parent = quoted(influence.parent)
        size = sizes[influence.parent]
        if len(influence.levels) != size:
            yield f"{parent} has {size} states. Map each to {listed(LEVELS, 'or')}."
        if len(influence.weights) not in weight_counts:
            weights_fit = False
            yield (
                f"Give {parent} one weight, "
                "or one for each state of the node that sets the weights."
            )
    if weights_fit:
        total = np.zeros(1)
        for influence in recipe.influences:
            total = total + np.array(influence.weights)
        if not (total > 0).all():
            yield "The weights sum to 0. Give some parent a weight above 0."


def _template_faults(recipe: Recipe, states: int) -> Iterator[str]:
    for name, rows in recipe.templates:
        table = rows.array
        if table.shape != (len(LEVELS), states):
            yield (
                f"The template {quoted(name)} needs {states} numbers in each of its three rows, "
                "one for each state."
            )
        elif not _are_distributions(table):
            yield (
                f"A row of the template {quoted(name)} is negative, or does not sum to 1. Mend it."
            )


def _are_distributions(table: Floats) -> bool:
    if not (table >= 0).all():
        return False
    return bool((np.abs(table.sum(axis=1) - 1) <= TOLERANCE).all())


def scenario_faults(scenario: Scenario, network: Network) -> list[tuple[str, str]]:
    """What is wrong with it: pairs of the scenario's key that is concerned, and a message."""
    faults = [
        *_reference_faults(scenario, network),
        *_share_faults(scenario),
        *_purpose_faults(scenario, network),
    ]
    # Inference needs everything else to be right.
    return faults or list(_evidence_faults(scenario, network))


def _reference_faults(scenario: Scenario, network: Network) -> Iterator[_Fault]:
    """Nodes and states that the network does not have, and inputs that are not roots."""
    for name, mix in scenario.inputs:
        if name in network.by_name and network[name].parents:
            message = "has parents, so it is no input. Give its state as observed instead."
            yield "inputs", f"{quoted(name)} {message}"
        states = [state for state, _ in mix]
        yield from _unknown(network, key="inputs", name=name, states=states)
    for name, state in scenario.observed:
        yield from _unknown(network, key="observed", name=name, states=[state])
    if scenario.target:
        yield from _unknown(network, key="target", name=scenario.target, states=[])


def _unknown(network: Network, key: str, name: str, states: list[str]) -> Iterator[_Fault]:
    if name not in network.by_name:
        yield key, no_node(network, name)
        return
    for state in states:
        if state not in network[name].states:
            choices = listed(network[name].states, "or", most=16)
            yield key, f"{quoted(name)} has no state {quoted(state)}. Use {choices}."


def _share_faults(scenario: Scenario) -> Iterator[_Fault]:
    for name, mix in scenario.inputs:
        total = sum(share for _, share in mix)
        if abs(total - 1) > TOLERANCE:
            message = f"The shares of {quoted(name)} sum to {plain(total * 100)}%."
            yield "inputs", f"{message} Make them sum to 100%."


def _purpose_faults(scenario: Scenario, network: Network) -> Iterator[_Fault]:
    """What the scenario asks for that it, or its network, cannot give."""
    if scenario.premise_confirmed and not scenario.revises:
        yield "premise_confirmed", NO_PREMISE
    if not network.nodes:
        yield "network", "This network has no nodes yet. Add some first."
    elif scenario.revises:
        yield from _revision_faults(scenario, network)


def _revision_faults(scenario: Scenario, network: Network) -> Iterator[_Fault]:
    if not network.can_revise:
        needed = f"the nodes {NOMINAL} and {REVISED}, each with 16 states"
        yield "revises", f"To revise, a network needs {needed}."
        return
    given = {name for name, _ in (*scenario.inputs, *scenario.observed)}
    missing = [root.name for root in network.conditions if root.name not in given]
    if missing:
        message = "A scenario that revises an environment must give all its inputs."
        yield "inputs", f"{message} Add {listed(missing)}."
    losses = [name for name, _ in scenario.observed if name in (NOMINAL, REVISED)]
    if losses:
        message = f"{listed(losses)} differs from fault to fault, so it cannot be observed."
        yield "observed", f"{message} Leave it out."


def _evidence_faults(scenario: Scenario, network: Network) -> Iterator[_Fault]:
    try:
        if scenario.revises and np.isnan(transitions(Engine(network), scenario)).any():
            message = f"The scenario rules out some class of {NOMINAL}"
            yield "observed", f"{message}, so it cannot revise every fault."
        elif scenario.observed:
            # No belief is wanted: only to learn whether the evidence is possible.
            Engine(network).beliefs(scenario.priors(network), dict(scenario.observed), of=[])
    except ImpossibleError:
        evidence = listed(f"{name} = {state}" for name, state in scenario.observed)
        message = f"The evidence ({evidence}) is impossible with these inputs."
        yield "observed", f"{message} Change one or the other."
    except TooLargeError:
        yield "network", TOO_LARGE
