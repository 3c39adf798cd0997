"""Beta distributions stretched over an interval, and their mixtures.

These are the curves that stand for quartile answers: see "Answers" in docs/methods.md.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from riskweb.arrays import Floats, Indices

# At m (1 - m) the Beta collapses onto 0 and 1.
VARIANCE_CAP = 0.99


@dataclass(frozen=True)
class Betas:
    """n Beta(a, b) distributions on [lower, upper]. All four fields have shape (n,); n may be 0."""

    a: Floats
    b: Floats
    lower: Floats
    upper: Floats

    def __getitem__(self, which: Indices | list[int]) -> "Betas":
        """The distributions at these positions, which may repeat."""
        return Betas(
            a=self.a[which], b=self.b[which], lower=self.lower[which], upper=self.upper[which]
        )

    @property
    def width(self) -> Floats:
        """The length of each interval. Shape (n,)."""
        return self.upper - self.lower

    @property
    def mean(self) -> Floats:
        """lower + width × a / (a + b). Shape (n,)."""
        return self.lower + self.width * self.a / (self.a + self.b)

    @property
    def variance(self) -> Floats:
        """width² × a b / ((a + b)² (a + b + 1)). Shape (n,)."""
        total = self.a + self.b
        return self.width**2 * self.a * self.b / (total**2 * (total + 1))

    def cdf(self, x: ArrayLike) -> Floats:
        """The chance of a value up to `x`, which broadcasts against (n,).

        It is 0 below a distribution's interval, and 1 above it.
        """
        share_of_width = (np.asarray(x) - self.lower) / self.width
        return special.betainc(self.a, self.b, np.clip(share_of_width, 0, 1))

    def quantile(self, level: ArrayLike) -> Floats:
        """The inverse of `cdf`. `level` broadcasts against (n,); outside [0, 1] it gives NaN."""
        return self.lower + self.width * special.betaincinv(self.a, self.b, level)

    def sample(self, random: np.random.Generator, draws: int) -> Floats:
        """Independent values from each distribution. Shape (draws, n)."""
        return self.lower + self.width * random.beta(self.a, self.b, (draws, len(self.a)))


def capped_variance(mean: float, variance: float) -> float:
    """The variance, or 0.99 × mean × (1 - mean) if that is less, so that a Beta can have it.

    It is 0 if the mean is 0 or 1. See "Fixes" in docs/methods.md.
    """
    return min(variance, VARIANCE_CAP * mean * (1 - mean))


def shapes_from_moments(mean: float, variance: float) -> tuple[float, float]:
    """The (a, b) of the Beta on [0, 1] with this mean and variance.

    The variance must be above 0. The shapes are positive only if it is also below
    mean × (1 - mean), which `capped_variance` sees to. See "Fixes" in docs/methods.md.
    """
    total = mean * (1 - mean) / variance - 1
    return mean * total, (1 - mean) * total


def mixture_quantile(curves: Betas, level: float) -> float:
    """A quantile of the equal-weight mixture of one or more curves.

    It is found by root-finding, since a grid fails when the curves lie decades apart. See "Pools"
    in docs/methods.md.
    """

    def miss(x: float) -> float:
        """How far the mixture's CDF at `x` lies above the level."""
        return float(curves.cdf(x).mean() - level)

    # The mixture's quantile lies between the least and the greatest of the curves' own.
    own_quantiles = curves.quantile(level)
    low = float(own_quantiles.min())
    high = float(own_quantiles.max())
    if miss(low) >= 0:
        return low
    if miss(high) <= 0:
        return high
    return optimize.brentq(miss, low, high, xtol=1e-300, rtol=1e-12, maxiter=2000)
