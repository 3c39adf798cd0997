"""How far each input can move a network's target (after Thieme and Utne 2017)."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from bbn.inputs import ALL_INPUTS, Network, Node
from bbn.methods.inference import Engine, ImpossibleError
from riskweb.arrays import Floats

# Above this, an inference for each state of each root takes too long.
_MANY_ROOTS = 20


class Swing(NamedTuple):
    """The lowest and highest chance of the good outcome, and the input's states that give them."""

    node: str
    worst: float
    best: float
    worst_state: str = ""
    best_state: str = ""


def swings(
    engine: Engine, target: str, priors: Mapping[str, Floats], observed: Mapping[str, str]
) -> Iterator[Swing]:
    """How far each root moves the chance of the target's last state (after Thieme and Utne 2017).

    Each root that is not certain is set to each of its states, while the other priors and the
    evidence stay. A state that the evidence rules out is skipped, and of states that tie the first
    is named. The last swing, ALL_INPUTS, sets all those roots to their worst states at once, and
    then to their best. It is NaN where the evidence rules that out.
    """

    def chance_of_good(changes: Mapping[str, Floats]) -> float:
        """With these priors in place of the scenario's. NaN if the evidence is then impossible."""
        try:
            beliefs = engine.beliefs({**priors, **changes}, observed, of=[target])
        except ImpossibleError:
            return math.nan
        return float(beliefs[target][-1])

    roots = _uncertain_roots(engine.network, priors)
    by_bayes = {}
    if len(roots) > _MANY_ROOTS:
        by_bayes = _by_bayes(engine, target, priors, observed)

    worst_priors = {}
    best_priors = {}
    for root in roots:
        # Row i is the prior that makes state i certain.
        certainties = np.eye(len(root.states))
        if root.name in by_bayes:
            chances = by_bayes[root.name]
        else:
            chances = np.array([chance_of_good({root.name: prior}) for prior in certainties])
        # Rounded, so that rounding error never chooses between states that tie.
        rounded = chances.round(10)
        worst = np.nanargmin(rounded)
        best = np.nanargmax(rounded)
        worst_priors[root.name] = certainties[worst]
        best_priors[root.name] = certainties[best]
        yield Swing(
            node=root.name,
            worst=chances[worst],
            best=chances[best],
            worst_state=root.states[worst],
            best_state=root.states[best],
        )
    yield Swing(ALL_INPUTS, worst=chance_of_good(worst_priors), best=chance_of_good(best_priors))


def _uncertain_roots(network: Network, priors: Mapping[str, Floats]) -> list[Node]:
    """The roots with no state of probability 1, under `priors` or else their own."""
    uncertain = []
    for root in network.roots:
        prior = priors.get(root.name, root.probabilities)
        if prior.max() < 1 - 1e-12:
            uncertain.append(root)
    return uncertain


def _by_bayes(
    engine: Engine, target: str, priors: Mapping[str, Floats], observed: Mapping[str, str]
) -> dict[str, Floats]:
    """P(good | state) for every node, from only two inferences. Each has shape (states,).

    A node is left out if any of its states is too rare to divide by.
    """
    good_state = engine.network[target].states[-1]
    beliefs = engine.beliefs(priors, observed)
    try:
        beliefs_if_good = engine.beliefs(priors, {**observed, target: good_state})
    except ImpossibleError:
        beliefs_if_good = beliefs
    chance_of_good = beliefs[target][-1]
    chances = {}
    for name, belief in beliefs.items():
        if belief.min() > 1e-9:
            chances[name] = np.minimum(beliefs_if_good[name] * chance_of_good / belief, 1)
    return chances
