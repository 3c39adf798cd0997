"""Looking for flaws in a network's tables that are no reason to refuse it."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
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
    """The steps at which a worse `cause` gives a better `node`, the largest first.

    `among` holds, for each of the other inputs, the states in which any such step lies.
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
        return self.reference is not None and not np.allclose(
            self.reference, np.eye(len(MIDPOINTS)), atol=1e-6
        )

    @property
    def factors(self) -> Floats:
        """What the reference conditions multiply the middle of each class by."""
        return (
            np.empty(0)
            if self.reference is None
            else revise(MIDPOINTS, 0, self.reference) / MIDPOINTS
        )


@lru_cache(maxsize=8)
def check_network(network: Network) -> Check:
    engine, reference = Engine(network), None
    if network.can_revise and network.reference:
        inputs = tuple((name, ((state, 1.0),)) for name, state in network.reference)
        with suppress(ImpossibleError, TooLargeError):
            reference = transitions(engine, Scenario("", "", network.name, inputs))
    reversals = (
        each for node in network.nodes if node.order for each in _reversals_at(engine, node)
    )
    return Check(tuple(_off_rows(network)), tuple(reversals), reference)


def scores(network: Network, node: Node) -> Floats:
    """What each state counts for in a mean: the middle of its class of loss, or else its place from 1."""
    is_loss = network.can_revise and node.states in (
        network[NOMINAL].states,
        network[REVISED].states,
    )
    return MIDPOINTS if is_loss else np.arange(1.0, len(node.states) + 1)


def _off_rows(network: Network) -> Iterator[OffRow]:
    for node in network.nodes:
        totals = node.table.array.sum(axis=1)
        if (off := np.abs(totals - 1) > 1e-6).any():
            rows = zip(network.combinations(node), totals.tolist(), off, strict=True)
            yield from (OffRow(node.name, given, total) for given, total, is_off in rows if is_off)


def _reversals_at(engine: Engine, node: Node) -> Iterator[Reversal]:
    """Against its parents, and against the roots, since sound steps can be undone further down."""
    network = engine.network
    sizes = [len(network[parent].states) for parent in node.parents]
    yield from _reversals(network, node, node.parents, node.probabilities.reshape(*sizes, -1))
    above = network.ancestors(node.name)
    roots = [root for root in network.roots if root.name in above]
    names = [root.name for root in roots]
    if (
        set(names) - set(node.parents)
        and math.prod(len(each.states) for each in (*roots, node)) <= _ROOT_CELLS
    ):
        with suppress(TooLargeError):
            found = _reversals(network, node, names, engine.conditional(node.name, names, {}, {}))
            yield from (each for each in found if each.cause not in node.parents)


def _reversals(
    network: Network, node: Node, given: Sequence[str], table: Floats
) -> Iterator[Reversal]:
    means = table @ scores(network, node)
    for axis, cause in enumerate(network[name] for name in given):
        if not cause.order:
            continue
        worsening = 1 if cause.order == BEST_FIRST else -1
        states, along = cause.states[::worsening], np.moveaxis(means, axis, -1)[..., ::worsening]
        gains = np.diff(along) * (-1 if node.order == BEST_FIRST else 1)
        wrong = np.argwhere(gains > 1e-9)
        if not len(wrong):
            continue
        others = [network[name] for name in given if name != cause.name]
        among = tuple(
            (other.name, tuple(other.states[place] for place in np.unique(wrong[:, column])))
            for column, other in enumerate(others)
        )
        largest = wrong[np.argsort(-gains[tuple(wrong.T)], kind="stable")[:_EXAMPLES]]
        examples = tuple(
            Step(
                states[step],
                states[step + 1],
                tuple(other.states[place] for other, place in zip(others, rest, strict=True)),
                float(along[*rest, step]),
                float(along[*rest, step + 1]),
            )
            for *rest, step in largest
        )
        yield Reversal(node.name, cause.name, len(wrong), gains.size, among, examples)
