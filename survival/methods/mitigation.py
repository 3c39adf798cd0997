"""The chance that a fix works, before and after trials (Brito and Griffiths 2018)."""

import math
from dataclasses import dataclass

from elicitation.methods.beta import capped_variance, shapes_from_moments


@dataclass(frozen=True)
class Fix:
    """The Beta shapes are NaN where the chance is taken as certain. `capped` says that its variance was cut."""

    prior_mean: float
    prior_a: float = math.nan
    prior_b: float = math.nan
    posterior_a: float = math.nan
    posterior_b: float = math.nan
    posterior_mean: float = math.nan
    posterior_variance: float = math.nan
    capped: bool = False

    @property
    def uncertain(self) -> bool:
        return not math.isnan(self.prior_a)


def default_variance(mean: float) -> float:
    """The values that the 2018 paper uses for poor, middling and good fixes.

    The paper updates no fix rated below 0.1. There the variance shrinks with the mean, so that the prior stays
    worth as many trials as at 0.1, and one clean trial cannot make a hopeless fix look sure.
    """
    if mean < 0.1:
        return 0.002449 * mean * (1 - mean) / (0.1 * 0.9)
    if mean < 0.25:
        return 0.002449
    if mean < 0.7:
        return 0.00209
    return 0.00606


def update_fix(mean: float, variance: float | None, trials: int = 0, recurrences: int = 0) -> Fix:
    """Update the Beta with this mean and variance: a trial with no recurrence counts for the fix."""
    if mean in (0, 1) or variance == 0:
        # Certainty cannot be updated, but a recurrence refutes a fix that was rated perfect.
        return Fix(mean, posterior_mean=0.0 if mean == 1 and recurrences else mean)
    variance = default_variance(mean) if variance is None else variance
    allowed = capped_variance(mean, variance)
    prior_a, prior_b = shapes_from_moments(mean, allowed)
    a, b = prior_a + trials - recurrences, prior_b + recurrences
    posterior = a / (a + b)
    return Fix(
        mean,
        prior_a,
        prior_b,
        a,
        b,
        posterior,
        posterior * (1 - posterior) / (a + b + 1),
        allowed < variance,
    )
