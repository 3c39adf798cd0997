"""The chance that a fix works, before and after trials (Brito and Griffiths 2018)."""

import math
from dataclasses import dataclass

from elicitation.methods.beta import capped_variance, shapes_from_moments


@dataclass(frozen=True)
class Fix:
    """The chance that a fix works, as a Beta before and after its trials.

    The shapes are NaN where the chance is taken as certain. `capped` says that its variance was
    too large for its mean, and was cut.
    """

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
        """Whether there is a Beta to draw from."""
        return not math.isnan(self.prior_a)


def default_variance(mean: float) -> float:
    """The values that the 2018 paper uses for poor, middling and good fixes.

    The paper updates no fix rated below 0.1. There the variance shrinks with the mean, so that the
    prior stays worth as many trials as at 0.1, and one clean trial cannot make a hopeless fix sure.
    """
    if mean < 0.1:
        return 0.002449 * mean * (1 - mean) / (0.1 * 0.9)
    if mean < 0.25:
        return 0.002449
    if mean < 0.7:
        return 0.00209
    return 0.00606


def update_fix(mean: float, variance: float | None, trials: int = 0, recurrences: int = 0) -> Fix:
    """Update the Beta with this mean and variance, as Brito and Griffiths (2018) do.

    A trial with no recurrence counts for the fix, and a recurrence against it. A variance of None
    takes the default, and one too large for its mean is capped. A mean of 0 or 1, or a variance of
    0, is not updated, except that a recurrence refutes a fix that was rated perfect.
    """
    if mean == 1 and recurrences:
        return Fix(prior_mean=mean, posterior_mean=0.0)
    if mean in (0, 1) or variance == 0:
        return Fix(prior_mean=mean, posterior_mean=mean)
    if variance is None:
        variance = default_variance(mean)
    allowed_variance = capped_variance(mean, variance)
    prior_a, prior_b = shapes_from_moments(mean, allowed_variance)
    posterior_a = prior_a + trials - recurrences
    posterior_b = prior_b + recurrences
    total = posterior_a + posterior_b
    posterior_mean = posterior_a / total
    return Fix(
        prior_mean=mean,
        prior_a=prior_a,
        prior_b=prior_b,
        posterior_a=posterior_a,
        posterior_b=posterior_b,
        posterior_mean=posterior_mean,
        posterior_variance=posterior_mean * (1 - posterior_mean) / (total + 1),
        capped=allowed_variance < variance,
    )
