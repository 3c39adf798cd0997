"""Updating a transition's chance with counts from rehearsals."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from elicitation.methods.beta import capped_variance, shapes_from_moments
from riskweb.arrays import Floats


@dataclass(frozen=True)
class Update:
    prior_a: float
    prior_b: float
    taken: int
    not_taken: int

    @property
    def a(self) -> float:
        return self.prior_a + self.taken

    @property
    def b(self) -> float:
        return self.prior_b + self.not_taken

    @property
    def mean(self) -> float:
        return self.a / (self.a + self.b)

    def quantile(self, levels: Floats) -> Floats:
        if min(self.a, self.b) == 0 or min(self.a, self.b) > 1e12:
            return np.full(len(levels), self.mean)
        return special.betaincinv(self.a, self.b, levels)

    @property
    def surprise(self) -> float:
        """The chance, before the rehearsals, of a count at least as far out on its side as the one seen."""
        if min(self.prior_a, self.prior_b) == 0:
            return float(min(self.a, self.b) == 0)
        n, k = self.taken + self.not_taken, np.arange(self.taken + self.not_taken + 1)
        ways = -np.log(n + 1) - special.betaln(k + 1, n - k + 1)
        beta = special.betaln(self.prior_a + k, self.prior_b + n - k) - special.betaln(
            self.prior_a, self.prior_b
        )
        chances = np.exp(ways + beta)
        return float(min(chances[: self.taken + 1].sum(), chances[self.taken :].sum()))


def update(mean: float, variance: float | None, taken: int, not_taken: int) -> Update:
    """The prior has this mean and variance. With no variance, the rarer outcome gets a weight of one half.

    That is close to Atwood's (1996) constrained noninformative prior: a few clean rehearsals then say little about a
    failure that was rare anyway, while one failure says much.
    """
    rarer = min(mean, 1 - mean)
    if rarer == 0:
        return Update(mean, 1 - mean, taken, not_taken)
    if variance:
        return Update(*shapes_from_moments(mean, capped_variance(mean, variance)), taken, not_taken)
    return Update(0.5 * mean / rarer, 0.5 * (1 - mean) / rarer, taken, not_taken)
