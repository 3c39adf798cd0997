"""Updating a transition's chance with counts from rehearsals.

This is "Rehearsals" in docs/methods.md, "Deployment chains". The papers have no such step.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from elicitation.methods.beta import capped_variance, shapes_from_moments
from riskweb.arrays import Floats


@dataclass(frozen=True)
class Update:
    """The prior Beta(prior_a, prior_b), and the counts that make it the posterior Beta(a, b).

    A shape of 0 stands for certainty: a chance of 0 if it is a, and of 1 if it is b.
    """

    prior_a: float
    prior_b: float
    taken: int
    not_taken: int

    @property
    def a(self) -> float:
        """The posterior's first shape."""
        return self.prior_a + self.taken

    @property
    def b(self) -> float:
        """The posterior's second shape."""
        return self.prior_b + self.not_taken

    @property
    def mean(self) -> float:
        """The posterior's mean, which replaces the transition's chance."""
        return self.a / (self.a + self.b)

    def quantile(self, levels: Floats) -> Floats:
        """The posterior's quantiles at `levels`. Both have shape (n,).

        All are the mean if a shape is 0, or if both are above 1e12.
        """
        smaller_shape = min(self.a, self.b)
        if smaller_shape == 0 or smaller_shape > 1e12:
            return np.full(len(levels), self.mean)
        return special.betaincinv(self.a, self.b, levels)

    @property
    def surprise(self) -> float:
        """The chance, before the rehearsals, of a count at least as far out as the one seen.

        That is the smaller tail of the prior's beta-binomial, with the count itself. For a prior
        that was certain it is 1 if the rehearsals agreed, and else 0.
        """
        if min(self.prior_a, self.prior_b) == 0:
            still_certain = min(self.a, self.b) == 0
            return float(still_certain)
        n = self.taken + self.not_taken
        k = np.arange(n + 1)
        log_ways = -np.log(n + 1) - special.betaln(k + 1, n - k + 1)
        log_beta_after = special.betaln(self.prior_a + k, self.prior_b + n - k)
        log_beta_before = special.betaln(self.prior_a, self.prior_b)
        chances = np.exp(log_ways + (log_beta_after - log_beta_before))
        at_most = chances[: self.taken + 1].sum()
        at_least = chances[self.taken :].sum()
        return float(min(at_most, at_least))


def update(mean: float, variance: float | None, taken: int, not_taken: int) -> Update:
    """Update the Beta with this mean and variance. The variance is capped at 0.99 m (1 - m).

    With a variance of None or 0, the rarer outcome gets a weight of one half. That is close to
    Atwood's (1996) constrained noninformative prior: a few clean rehearsals then say little about a
    failure that was rare anyway, while one failure says much. A mean of 0 or 1 has the weight of
    one rehearsal, whatever the variance.
    """
    rarer = min(mean, 1 - mean)
    if rarer == 0:
        prior_a = mean
        prior_b = 1 - mean
    elif variance:
        prior_a, prior_b = shapes_from_moments(mean, capped_variance(mean, variance))
    else:
        prior_a = 0.5 * mean / rarer
        prior_b = 0.5 * (1 - mean) / rarer
    return Update(prior_a=prior_a, prior_b=prior_b, taken=taken, not_taken=not_taken)
