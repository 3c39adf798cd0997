"""Looking for flaws in a network's tables that are no reason to refuse it.

This is the network check of docs/methods.md, "Networks".
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from bbn.inputs import BEST_FIRST, NOMINAL, REVISED, Network, Node, Scenario
from bbn.methods.inference import Engine, ImpossibleError, TooLargeError
from bbn.methods.revision import MIDPOINTS, revise, transitions
from riskweb.arrays import Floats

# A node is also checked against all the roots above it, where that takes no more cells than this.
_ROOT_CELLS = 200_000
_EXAMPLES = 20


class OffRow(NamedTuple):
    """A row that does not sum to 1. `given` holds its parents' states."""

    node: str
    given: tuple[str, ...]
    total: float


class Step(NamedTuple):
    """From one state of an input to the next worse one, with the node's mean before and after."""

    better: str
    worse: str
    others: tuple[str, ...]
    before: float
    after: float


class Reversal(NamedTuple):
    """The steps at which a worse `cause` gives a better `node`: `wrong` of them, out of `steps`.

    `among` holds, for each of the other inputs, the states in which any such step lies.
    `examples` are the largest such steps, the largest first.
    """

    node: str
    cause: str
    wrong: int
    steps: int
    among: tuple[tuple[str, tuple[str, ...]], ...]
    examples: tuple[Step, ...]


@dataclass(frozen=True)
class Check:
    """`reference` is T under the reference conditions, if the network revises and names them."""

    off_rows: tuple[OffRow, ...]
    reversals: tuple[Reversal, ...]
    reference: Floats | None

    @property
    def changes_reference(self) -> bool:
        """Whether T differs from the identity, as it should not. False if there is no T."""
        if self.reference is None:
            return False
        identity = np.eye(len(MIDPOINTS))
        return not np.allclose(self.reference, identity, atol=1e-6)

    @property
    def factors(self) -> Floats:
        """What the reference conditions multiply the middle of each class by.

        Shape (16,), or empty if there is no T.
        """
        if self.reference is None:
            return np.empty(0)
        return revise(mean=MIDPOINTS, variance=0, moves=self.reference) / MIDPOINTS


@lru_cache(maxsize=8)
def check_network(network: Network) -> Check:
    """The flaws of a network that `bbn.rules.checked` accepts (docs/methods.md, "Networks").

    Reversals are sought only between nodes whose states have an order. A part of the check that
    would be too large for exact inference is left out.
    """
    engine = Engine(network)
    reference = _reference_transitions(engine)
    reversals: list[Reversal] = []
    for node in network.nodes:
        if node.order:
            reversals += _reversals_by_parents(network, node)
            reversals += _reversals_by_roots(engine, node)
    return Check(
        off_rows=tuple(_off_rows(network)), reversals=tuple(reversals), reference=reference
    )


def scores(network: Network, node: Node) -> Floats:
    """What each state counts for in a mean (docs/methods.md, "Networks"). Shape (states,).

    A class of loss counts as its middle, and the result is then MIDPOINTS itself. Any other state
    counts as its place, from 1.
    """
    if network.can_revise and node.states in (network[NOMINAL].states, network[REVISED].states):
        return MIDPOINTS
    return np.arange(1.0, len(node.states) + 1)


def _reference_transitions(engine: Engine) -> Floats | None:
    """T under the reference conditions, of shape (16, 16). None if it cannot be had."""
    network = engine.network
    if not (network.can_revise and network.reference):
        return None
    inputs = []
    for name, state in network.reference:
        certain = ((state, 1.0),)
        inputs.append((name, certain))
    scenario = Scenario(id="", name="", network=network.name, inputs=tuple(inputs))
    try:
        return transitions(engine, scenario)
    except (ImpossibleError, TooLargeError):
        return None


def _off_rows(network: Network) -> Iterator[OffRow]:
    """The rows, as they were given, that are more than 1e-6 from summing to 1."""
    for node in network.nodes:
        totals = node.table.array.sum(axis=1)
        off = np.abs(totals - 1) > 1e-6
        if not off.any():
            continue
        rows = zip(network.combinations(node), totals.tolist(), off, strict=True)
        for given, total, is_off in rows:
            if is_off:
                yield OffRow(node=node.name, given=given, total=total)


def _reversals_by_parents(network: Network, node: Node) -> list[Reversal]:
    """Those that the node's own table shows."""
    sizes = [len(network[parent].states) for parent in node.parents]
    table = node.probabilities.reshape(*sizes, -1)
    return _reversals(network, node, node.parents, table)


def _reversals_by_roots(engine: Engine, node: Node) -> list[Reversal]:
    """Those caused by roots above its parents, since sound steps can be undone further down.

    Empty if those roots have too many states between them.
    """
    network = engine.network
    ancestors = network.ancestors(node.name)
    roots = [root for root in network.roots if root.name in ancestors]
    names = [root.name for root in roots]
    cells = len(node.states) * math.prod(len(root.states) for root in roots)
    if set(names) <= set(node.parents) or cells > _ROOT_CELLS:
        return []
    try:
        table = engine.conditional(of=node.name, given=names, priors={}, observed={})
    except TooLargeError:
        return []
    reversals = _reversals(network, node, names, table)
    return [reversal for reversal in reversals if reversal.cause not in node.parents]


def _reversals(network: Network, node: Node, given: Sequence[str], table: Floats) -> list[Reversal]:
    """At most one for each of `given`. `table` has an axis for each, and then one for `node`."""
    means = table @ scores(network, node)
    reversals = []
    for axis, name in enumerate(given):
        cause = network[name]
        if not cause.order:
            continue
        others = [network[other] for other in given if other != name]
        reversal = _reversal(node, cause=cause, others=others, means=np.moveaxis(means, axis, -1))
        if reversal is not None:
            reversals.append(reversal)
    return reversals


def _reversal(node: Node, cause: Node, others: list[Node], means: Floats) -> Reversal | None:
    """The steps towards a worse `cause` that improve the mean of `node`. None if no step does.

    `means` has an axis for each of `others`, and then one for `cause`.
    """
    # From here on, the cause's states run from best to worst.
    states = cause.states
    if cause.order != BEST_FIRST:
        states = states[::-1]
        means = means[..., ::-1]
    gains = np.diff(means)
    if node.order == BEST_FIRST:
        gains = -gains

    # A row for each wrong step: the place of each other input's state, and then the step.
    wrong = np.argwhere(gains > 1e-9)
    if len(wrong) == 0:
        return None

    among = []
    for column, other in enumerate(others):
        involved = tuple(other.states[place] for place in np.unique(wrong[:, column]))
        among.append((other.name, involved))

    wrong_gains = gains[tuple(wrong.T)]
    largest_first = np.argsort(-wrong_gains, kind="stable")
    examples = []
    for *places, step in wrong[largest_first[:_EXAMPLES]]:
        held = tuple(other.states[place] for other, place in zip(others, places, strict=True))
        example = Step(
            better=states[step],
            worse=states[step + 1],
            others=held,
            before=float(means[*places, step]),
            after=float(means[*places, step + 1]),
        )
        examples.append(example)

    return Reversal(
        node=node.name,
        cause=cause.name,
        wrong=len(wrong),
        steps=gains.size,
        among=tuple(among),
        examples=tuple(examples),
    )
