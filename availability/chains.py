"""A chain's figures, from its numbers, its trees and its rehearsals."""

import math
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import pairwise

import numpy as np

from availability.inputs import Chain, Path, Transition
from availability.methods.markov import Outcome, absorb, ever_reaches, likeliest_route, with_copies
from availability.methods.rehearsals import Update, update
from availability.rules import TOLERANCE
from availability.trees import Uncertain, stream
from riskweb.arrays import Floats


class ChainFigures:
    """Each array has `cases` numbers: the best estimate, then the draws if anything is uncertain.

    `variance_of` gives a tree's variance. That must not hang on `draws`, since the best estimate
    after rehearsals uses it.
    """

    def __init__(
        self,
        chain: Chain,
        trees: Mapping[str, Uncertain],
        draws: int,
        seed: int,
        variance_of: Callable[[str], float | None] = lambda tree: None,
    ) -> None:
        self.chain = chain
        self._draws = draws
        self._seed = seed
        self._variance_of = variance_of
        self.updates: dict[Transition, Update] = {}
        # The states whose transitions sum to more than 1, with that sum.
        self.overfull: dict[str, float] = {}
        # Those where they do so only in some draws, with the share of the draws.
        self.scaled: dict[str, float] = {}

        # The chance of each transition but the rests, before any rehearsal.
        self.before: dict[Transition, Uncertain] = {}
        for transition in chain.transitions:
            if transition.tree:
                self.before[transition] = trees[transition.tree]
            elif transition.probability is not None:
                self.before[transition] = Uncertain(transition.probability or 0.0)

        chances = {}
        self._uncertain: set[Transition] = set()
        for transition, before in self.before.items():
            chances[transition] = self._rehearsed(transition, before)
            if chances[transition].draws is not None:
                self._uncertain.add(transition)
        self.cases = 1 + draws if self._uncertain else 1
        self.rows = {
            state: self._row(state, chances) for state in chain.states if chain.rows[state]
        }

    def _rehearsed(self, transition: Transition, before: Uncertain) -> Uncertain:
        """The chance after its rehearsals. Any update is noted in `updates`."""
        if math.isnan(before.value) or not (transition.rehearsals or transition.variance):
            return before
        variance = transition.variance
        if not variance and transition.tree:
            variance = self._variance_of(transition.tree)
        posterior = update(
            mean=before.value,
            variance=variance,
            taken=transition.taken,
            not_taken=transition.not_taken,
        )
        self.updates[transition] = posterior

        if before.draws is not None and before.draws.size > 1:
            # In the order of the tree's own draws, so that trees which share events still rise and
            # fall together.
            ranks = before.draws.argsort().argsort()
            levels = (ranks + 0.5) / ranks.size
        else:
            levels = stream(self._seed, transition.source, transition.target).random(self._draws)
        return Uncertain(posterior.mean, posterior.quantile(levels))

    def _as_cases(self, chance: Uncertain) -> Floats:
        if chance.draws is None:
            return np.full(self.cases, chance.value)
        return np.concatenate([[chance.value], chance.draws])

    def _row(self, state: str, chances: Mapping[Transition, Uncertain]) -> dict[str, Floats]:
        """The chance of each next state. Any excess is noted in `overfull` or `scaled`."""
        transitions = self.chain.rows[state]
        given = {}
        for transition in transitions:
            if not transition.is_rest:
                given[transition.target] = self._as_cases(chances[transition])
        total = sum(given.values(), np.zeros(self.cases))

        is_over = total > 1 + TOLERANCE
        if is_over[0]:
            self.overfull[state] = float(total[0])
            return {transition.target: np.full(self.cases, np.nan) for transition in transitions}
        if is_over.any():
            self.scaled[state] = float(is_over[1:].mean())

        row = {}
        for transition in transitions:
            if transition.target in given:
                row[transition.target] = given[transition.target] / np.fmax(total, 1)
            else:
                row[transition.target] = np.maximum(1 - total, 0)
        return row

    def figure(self, cases: Floats) -> Uncertain:
        """An array of cases as an estimate with its draws. NaN unless the estimate is finite."""
        estimate = float(cases[0])
        if not math.isfinite(estimate):
            return Uncertain(math.nan)
        if not self._uncertain:
            return Uncertain(estimate)
        # Expected tries can be infinite in a draw, which would spoil the quantiles.
        return Uncertain(estimate, np.minimum(cases[1:], 1e300))

    def first_try(self, states: tuple[str, ...]) -> Floats:
        """The chance of going through these states in turn, with no retry."""
        chance = np.ones(self.cases)
        for source, target in pairwise(states):
            chance = chance * self.rows[source][target]
        return chance

    def path(self, path: Path) -> Uncertain:
        """The chance that a copy gets through. It has draws if a row on its way is uncertain."""
        chance = self.figure(with_copies(self.first_try(path.states), path.copies))
        sources = path.states[:-1]
        if any(transition.source in sources for transition in self._uncertain):
            return chance
        return Uncertain(chance.value)

    @cached_property
    def live(self) -> dict[str, dict[str, Floats]]:
        """The rows of the states that the deployment can pass before it ends or succeeds."""
        live: dict[str, dict[str, Floats]] = {}
        waiting = [self.chain.start] if self.chain.start else []
        while waiting:
            state = waiting.pop(0)
            if state in live or state == self.chain.success or self.chain.is_final(state):
                continue
            live[state] = self.rows[state]
            waiting += self.rows[state].keys()
        return live

    @cached_property
    def complete(self) -> bool:
        """Whether the chain has a start, and a figure for every transition of its live states."""
        if not self.chain.start:
            return False
        for row in self.live.values():
            if any(math.isnan(chance[0]) for chance in row.values()):
                return False
        return True

    @cached_property
    def outcome(self) -> Outcome:
        """Empty unless the chain is `complete`."""
        if not self.complete:
            return Outcome(ends={}, tries={})
        return absorb(self.live, self.chain.start, self.cases)

    @property
    def eventual(self) -> Uncertain:
        """The chance of ever succeeding, with retries. NaN unless the chain is `complete`."""
        if not self.complete:
            return Uncertain(math.nan)
        never = np.zeros(self.cases)
        return self.figure(self.outcome.ends.get(self.chain.success, never))

    def ever_reaches(self, state: str) -> float:
        """The best estimate alone. NaN unless the chain is `complete`."""
        if not self.complete:
            return math.nan
        estimates = {}
        for source, row in self.live.items():
            estimates[source] = {target: chance[:1] for target, chance in row.items()}
        reached = ever_reaches(estimates, start=self.chain.start, goal=state, cases=1)
        return float(reached[0])

    @cached_property
    def route(self) -> list[str]:
        """The likeliest way to success with no retry. An unknown chance counts as a half."""
        if not self.chain.start:
            return []
        estimates = {}
        for source, row in self.live.items():
            estimates[source] = {
                target: float(np.nan_to_num(chance[0], nan=0.5)) for target, chance in row.items()
            }
        return likeliest_route(estimates, start=self.chain.start, goal=self.chain.success)
