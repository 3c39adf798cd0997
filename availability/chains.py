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
    """Each array holds the best estimate, and then the draws if anything is uncertain.

    `variance_of` gives a tree's variance, which must not hang on `draws`, since rehearsals' best estimates use it.
    """

    def __init__(
        self,
        chain: Chain,
        trees: Mapping[str, Uncertain],
        draws: int,
        seed: int,
        variance_of: Callable[[str], float | None] = lambda tree: None,
    ) -> None:
        self.chain, self._draws, self._seed, self._variance_of = chain, draws, seed, variance_of
        self.updates: dict[Transition, Update] = {}
        # States whose transitions sum to more than 1, with that sum; and with the share of the draws in which they do.
        self.overfull: dict[str, float] = {}
        self.scaled: dict[str, float] = {}
        self.before = {
            each: trees[each.tree] if each.tree else Uncertain(each.probability or 0.0)
            for each in chain.transitions
            if not each.is_rest
        }
        given = {each: self._rehearsed(each, before) for each, before in self.before.items()}
        self.cases = 1 + draws * any(each.draws is not None for each in given.values())
        self._uncertain = {each for each, chance in given.items() if chance.draws is not None}
        self.rows = {state: self._row(state, given) for state in chain.states if chain.rows[state]}

    def _rehearsed(self, transition: Transition, before: Uncertain) -> Uncertain:
        if math.isnan(before.value) or not (transition.rehearsals or transition.variance):
            return before
        drawn = before.draws if before.draws is not None and before.draws.size > 1 else None
        variance = transition.variance or (
            self._variance_of(transition.tree) if transition.tree else None
        )
        self.updates[transition] = after = update(
            before.value, variance, transition.taken, transition.not_taken
        )
        if drawn is None:
            levels = stream(self._seed, transition.source, transition.target).random(self._draws)
        else:
            # In the order of the tree's own draws, so that trees which share events still rise and fall together.
            levels = (drawn.argsort().argsort() + 0.5) / drawn.size
        return Uncertain(after.mean, after.quantile(levels))

    def _row(self, state: str, given: Mapping[Transition, Uncertain]) -> dict[str, Floats]:
        row = {
            each.target: np.full(self.cases, found.value)
            if found.draws is None
            else np.r_[found.value, found.draws]
            for each in self.chain.rows[state]
            if (found := given.get(each))
        }
        total = sum(row.values(), np.zeros(self.cases))
        if total[0] > 1 + TOLERANCE:
            self.overfull[state] = float(total[0])
            total[:] = np.nan
            row = dict.fromkeys(row, total)
        elif (total > 1 + TOLERANCE).any():
            self.scaled[state] = float((total[1:] > 1 + TOLERANCE).mean())
        row = {target: chance / np.fmax(total, 1) for target, chance in row.items()}
        rest = np.maximum(1 - total, 0)
        return {each.target: row.get(each.target, rest) for each in self.chain.rows[state]}

    def figure(self, cases: Floats) -> Uncertain:
        if not math.isfinite(cases[0]):
            return Uncertain(math.nan)
        return Uncertain(float(cases[0]), np.minimum(cases[1:], 1e300) if self._uncertain else None)

    def first_try(self, states: tuple[str, ...]) -> Floats:
        return math.prod((self.rows[a][b] for a, b in pairwise(states)), start=np.ones(self.cases))

    def path(self, path: Path) -> Uncertain:
        found = self.figure(with_copies(self.first_try(path.states), path.copies))
        return (
            found
            if any(each.source in path.states[:-1] for each in self._uncertain)
            else Uncertain(found.value)
        )

    @cached_property
    def live(self) -> dict[str, dict[str, Floats]]:
        """The rows of the states that the deployment can pass through before it ends or succeeds."""
        found: dict[str, dict[str, Floats]] = {}
        waiting = [self.chain.start] if self.chain.start else []
        while waiting:
            if (
                (state := waiting.pop(0)) not in found
                and state != self.chain.success
                and not self.chain.is_final(state)
            ):
                found[state] = self.rows[state]
                waiting += self.rows[state]
        return found

    @cached_property
    def complete(self) -> bool:
        return bool(self.chain.start) and not any(
            math.isnan(p[0]) for row in self.live.values() for p in row.values()
        )

    @cached_property
    def outcome(self) -> Outcome:
        """Empty unless the chain is `complete`."""
        return absorb(self.live, self.chain.start, self.cases) if self.complete else Outcome({}, {})

    @property
    def eventual(self) -> Uncertain:
        return self.figure(
            self.outcome.ends.get(
                self.chain.success, np.full(self.cases, 0 if self.complete else np.nan)
            )
        )

    def ever_reaches(self, state: str) -> float:
        best = {
            source: {target: p[:1] for target, p in row.items()}
            for source, row in self.live.items()
        }
        return (
            float(ever_reaches(best, self.chain.start, state, 1)[0]) if self.complete else math.nan
        )

    @cached_property
    def route(self) -> list[str]:
        """The likeliest way to success with no retry."""
        best = {
            s: {target: float(np.nan_to_num(p[0], nan=0.5)) for target, p in row.items()}
            for s, row in self.live.items()
        }
        return (
            likeliest_route(best, self.chain.start, self.chain.success) if self.chain.start else []
        )
