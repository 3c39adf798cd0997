"""How far each input can move a network's target (after Thieme and Utne 2017)."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from bbn.inputs import ALL_INPUTS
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


def _by_bayes(
    engine: Engine, target: str, priors: Mapping[str, Floats], observed: Mapping[str, str]
) -> dict[str, Floats]:
    """P(good | state) for every node from two inferences, except where a state is too rare to divide by."""
    before = engine.beliefs(priors, observed)
    try:
        after = engine.beliefs(priors, {**observed, target: engine.network[target].states[-1]})
    except ImpossibleError:
        after = before
    good = before[target][-1]
    return {
        name: np.minimum(after[name] * good / p, 1) for name, p in before.items() if p.min() > 1e-9
    }


def swings(
    engine: Engine, target: str, priors: Mapping[str, Floats], observed: Mapping[str, str]
) -> Iterator[Swing]:
    """For each root that is not certain, and then for all at once. A state that the evidence rules out is skipped."""

    def good(changes: Mapping[str, Floats]) -> float:
        try:
            return float(engine.beliefs({**priors, **changes}, observed, [target])[target][-1])
        except ImpossibleError:
            return math.nan

    roots = [
        root
        for root in engine.network.roots
        if priors.get(root.name, root.probabilities).max() < 1 - 1e-12
    ]
    at_once = _by_bayes(engine, target, priors, observed) if len(roots) > _MANY_ROOTS else {}
    worst, best = {}, {}
    for root in roots:
        each = np.eye(len(root.states))
        chances = (
            at_once[root.name]
            if root.name in at_once
            else np.array([good({root.name: state}) for state in each])
        )
        # Rounded, so that rounding error never chooses between states that tie.
        low, high = np.nanargmin(chances.round(10)), np.nanargmax(chances.round(10))
        worst[root.name], best[root.name] = each[low], each[high]
        yield Swing(root.name, chances[low], chances[high], root.states[low], root.states[high])
    yield Swing(ALL_INPUTS, good(worst), good(best))
