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
from riskweb.problems import InputError, Problem, quoted, suggestion
from riskweb.wording import counted, listed, plain

# Three thirds written as 0.333 pass. Rows are scaled to 1 before use, and the network check lists them.
TOLERANCE = 1.001e-3
NO_PREMISE = "Only a scenario that revises an environment has a premise to confirm. Leave this out."
TOO_LARGE = (
    f"Exact inference would need more than the limit of {limits.NETWORK_CELLS:,} cells. "
    "Remove arcs or states, above all at the nodes with many parents."
)


def refuse_large(tables: Mapping[str, Sequence[int]], file: str = "") -> None:
    """Call this before making any table. `tables` gives the numbers of states of each node and of its parents."""
    cells = {name: math.prod(sizes) for name, sizes in tables.items()}
    if len(cells) > limits.NETWORK_NODES:
        raise InputError(
            [
                Problem(
                    f"It has more than the limit of {limits.NETWORK_NODES:,} nodes. Split it.", file
                )
            ]
        )
    # NumPy's arrays have at most 64 axes.
    if sum(cells.values()) > limits.NETWORK_CELLS or any(
        len(sizes) > 30 for sizes in tables.values()
    ):
        largest = max(cells, key=lambda name: (len(tables[name]) > 30, cells[name]))
        message = (
            f"The tables would have more than the limit of {limits.NETWORK_CELLS:,} cells. "
            f"Give {quoted(largest)} fewer parents or states."
        )
        raise InputError([Problem(message, file)])


def checked(network: Network, file: str = "") -> Network:
    """The network, unless InputError lists what is wrong with it."""
    for stage in (_names, _arcs, _tables, _inference):
        if found := list(islice(stage(network), 100)):
            raise InputError(
                Problem(message, file, column=f"node {node}" if node else "")
                for node, message in found
            )
    return network


def _bad_names(names: Sequence[str], noun: str) -> Iterator[str]:
    for name, count in Counter(names).items():
        if not (
            0 < len(name) <= limits.ID_LENGTH
            and name.isprintable()
            and name == " ".join(name.split())
        ):
            yield f"{quoted(name)} cannot name a {noun}. Use 1 to {limits.ID_LENGTH} characters, with no stray spaces."
        elif count > 1:
            yield f"The {noun} {quoted(name)} is there {count} times. Give each its own name."


def _names(network: Network) -> Iterator[tuple[str, str]]:
    yield from (
        ("", message) for message in _bad_names([node.name for node in network.nodes], "node")
    )
    for node in network.nodes:
        yield from ((node.name, message) for message in _bad_names(node.states, "state"))
        if len(node.states) < 2:
            yield node.name, "A node needs at least two states. Add one."
        if node.name == ALL_INPUTS:
            yield node.name, "This name is kept for all the inputs at once. Choose another."
        if len(node.label) > limits.NAME_LENGTH or len(node.description) > limits.TEXT_LENGTH:
            yield (
                node.name,
                f"Its label or description is too long. A label may have {limits.NAME_LENGTH} characters.",
            )
    if network.target and network.target not in network.by_name:
        yield "", f"The target is no node. {no_node(network, network.target)}"
    for name, state in network.reference:
        if (
            name not in (root.name for root in network.conditions)
            or state not in network[name].states
        ):
            yield (
                "",
                f"The reference condition {quoted(name)} = {quoted(state)} is no state of an input. Mend it.",
            )


def _arcs(network: Network) -> Iterator[tuple[str, str]]:
    for node in network.nodes:
        for parent, count in Counter(node.parents).items():
            if parent not in network.by_name:
                yield node.name, f"One of its parents is unknown. {no_node(network, parent)}"
            elif count > 1:
                yield node.name, f"{quoted(parent)} is its parent {count} times. Name it once."
    try:
        TopologicalSorter({node.name: node.parents for node in network.nodes}).prepare()
    except CycleError as error:
        yield "", f"The arcs form a cycle: {' → '.join(error.args[1])}. Remove one of them."


def _tables(network: Network) -> Iterator[tuple[str, str]]:
    sizes = {
        node.name: [len(network[each].states) for each in (*node.parents, node.name)]
        for node in network.nodes
    }
    refuse_large(sizes)
    for node in network.nodes:
        table, rows = node.table.array, math.prod(sizes[node.name][:-1])
        if table.shape != (rows, len(node.states)):
            needs = f"{counted(rows, 'row')} of {len(node.states)}"
            yield (
                node.name,
                f"Its table has {counted(table.size, 'number')}, and needs {needs}. Give them all.",
            )
            continue
        with np.errstate(all="ignore"):
            totals = table.sum(axis=1)
        usable = (table >= 0).all(axis=1) & np.isfinite(totals)
        fine = usable & (totals > 0 if node.normalise else np.abs(totals - 1) <= TOLERANCE)
        for row in np.flatnonzero(~fine)[:5]:
            fault = (
                f"sums to {plain(totals[row])}"
                if usable[row]
                else "holds a negative number, or one that is none"
            )
            yield (
                node.name,
                f"{row_name(network, node, int(row))} {fault}. Give probabilities that sum to 1.",
            )


def _inference(network: Network) -> Iterator[tuple[str, str]]:
    try:
        if network.nodes:
            Engine(network).check_size()
    except TooLargeError:
        yield "", TOO_LARGE


def row_name(network: Network, node: Node, row: int) -> str:
    parents = [network[parent] for parent in node.parents]
    if not parents:
        return "Its prior"
    places = np.unravel_index(row, [len(parent.states) for parent in parents])
    return "The row for " + listed(
        f"{each.name} = {each.states[at]}" for each, at in zip(parents, places, strict=True)
    )


def no_node(network: Network, name: str) -> str:
    return f"The network has no node {quoted(name)}.{suggestion(name, network.by_name)} Name one of its nodes."


def recipe_faults(recipe: Recipe, states: int, sizes: Mapping[str, int]) -> Iterator[str]:
    """`sizes` gives each parent's number of states."""
    for name, rows in recipe.templates:
        table = rows.array
        if table.shape != (len(LEVELS), states):
            yield f"The template {quoted(name)} needs {states} numbers in each of its three rows, one for each state."
        elif not ((table >= 0).all() and (np.abs(table.sum(axis=1) - 1) <= TOLERANCE).all()):
            yield f"A row of the template {quoted(name)} is negative, or does not sum to 1. Mend it."
    counts = {1, sizes.get(recipe.weights_by, 1)}
    for each in recipe.influences:
        if len(each.levels) != sizes[each.parent]:
            yield f"{quoted(each.parent)} has {sizes[each.parent]} states. Map each to {listed(LEVELS, 'or')}."
        if len(each.weights) not in counts:
            yield f"Give {quoted(each.parent)} one weight, or one for each state of the node that sets the weights."
    if all(len(each.weights) in counts for each in recipe.influences):
        total = sum((np.array(each.weights) for each in recipe.influences), np.zeros(1))
        if not (total > 0).all():
            yield "The weights sum to 0. Give some parent a weight above 0."


def scenario_faults(scenario: Scenario, network: Network) -> list[tuple[str, str]]:
    """Each with the key of the scenario that it concerns."""
    return list(_references(scenario, network)) or list(_evidence(scenario, network))


def _references(scenario: Scenario, network: Network) -> Iterator[tuple[str, str]]:
    named = [("inputs", name, [state for state, _ in mix]) for name, mix in scenario.inputs]
    named += [("observed", name, [state]) for name, state in scenario.observed]
    for key, name, states in [
        *named,
        *[("target", scenario.target, list[str]())] * bool(scenario.target),
    ]:
        if name not in network.by_name:
            yield key, no_node(network, name)
            continue
        if key == "inputs" and network[name].parents:
            yield (
                key,
                f"{quoted(name)} has parents, so it is no input. Give its state as observed instead.",
            )
        for state in states:
            if state not in network[name].states:
                choices = listed(network[name].states, "or", most=16)
                yield key, f"{quoted(name)} has no state {quoted(state)}. Use {choices}."
    for name, mix in scenario.inputs:
        if abs((total := sum(share for _, share in mix)) - 1) > TOLERANCE:
            yield (
                "inputs",
                f"The shares of {quoted(name)} sum to {plain(total * 100)}%. Make them sum to 100%.",
            )
    if scenario.premise_confirmed and not scenario.revises:
        yield "premise_confirmed", NO_PREMISE
    if not network.nodes:
        yield "network", "This network has no nodes yet. Add some first."
    elif scenario.revises and not network.can_revise:
        yield (
            "revises",
            f"To revise, a network needs the nodes {NOMINAL} and {REVISED}, each with 16 states.",
        )
    elif scenario.revises:
        given = {name for _, name, _ in named}
        if missing := [root.name for root in network.conditions if root.name not in given]:
            yield (
                "inputs",
                f"A scenario that revises an environment must give all its inputs. Add {listed(missing)}.",
            )
        if fixed := [name for name, _ in scenario.observed if name in (NOMINAL, REVISED)]:
            yield (
                "observed",
                f"{listed(fixed)} differs from fault to fault, so it cannot be observed. Leave it out.",
            )


def _evidence(scenario: Scenario, network: Network) -> Iterator[tuple[str, str]]:
    seen = listed(f"{name} = {state}" for name, state in scenario.observed)
    try:
        if scenario.revises and np.isnan(transitions(Engine(network), scenario)).any():
            yield (
                "observed",
                f"The scenario rules out some class of {NOMINAL}, so it cannot revise every fault.",
            )
        elif scenario.observed:
            Engine(network).beliefs(scenario.priors(network), dict(scenario.observed), [])
    except ImpossibleError:
        yield (
            "observed",
            f"The evidence ({seen}) is impossible with these inputs. Change one or the other.",
        )
    except TooLargeError:
        yield "network", TOO_LARGE
