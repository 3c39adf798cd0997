"""Beta distributions stretched over an interval, and their mixtures."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, special

from riskweb.arrays import Floats, Indices

# At m (1 - m) the Beta collapses onto 0 and 1.
VARIANCE_CAP = 0.99


@dataclass(frozen=True)
class Betas:
    """Beta(a, b) distributions on [lower, upper]. All four fields have shape (n,)."""

    a: Floats
    b: Floats
    lower: Floats
    upper: Floats

    def __getitem__(self, which: Indices | list[int]) -> "Betas":
        return Betas(self.a[which], self.b[which], self.lower[which], self.upper[which])

    @property
    def width(self) -> Floats:
        return self.upper - self.lower

    @property
    def mean(self) -> Floats:
        return self.lower + self.width * self.a / (self.a + self.b)

    @property
    def variance(self) -> Floats:
        total = self.a + self.b
        return self.width**2 * self.a * self.b / (total**2 * (total + 1))

    def cdf(self, x: ArrayLike) -> Floats:
        """`x` broadcasts against (n,)."""
        return special.betainc(
            self.a, self.b, np.clip((np.asarray(x) - self.lower) / self.width, 0, 1)
        )

    def quantile(self, level: ArrayLike) -> Floats:
        """`level` broadcasts against (n,)."""
        return self.lower + self.width * special.betaincinv(self.a, self.b, level)

    def sample(self, random: np.random.Generator, draws: int) -> Floats:
        """Shape (draws, n)."""
        return self.lower + self.width * random.beta(self.a, self.b, (draws, len(self.a)))


def capped_variance(mean: float, variance: float) -> float:
    return min(variance, VARIANCE_CAP * mean * (1 - mean))


def shapes_from_moments(mean: float, variance: float) -> tuple[float, float]:
    """The (a, b) of the Beta on [0, 1] with this mean and variance."""
    total = mean * (1 - mean) / variance - 1
    return mean * total, (1 - mean) * total


def mixture_quantile(curves: Betas, level: float) -> float:
    """A quantile of the equal-weight mixture, by root-finding: a grid fails when the curves lie decades apart."""
    ends = curves.quantile(level)

    def miss(x: float) -> float:
        return float(curves.cdf(x).mean() - level)

    low, high = float(ends.min()), float(ends.max())
    if miss(low) >= 0:
        return low
    if miss(high) <= 0:
        return high
    return optimize.brentq(miss, low, high, xtol=1e-300, rtol=1e-12, maxiter=2000)
