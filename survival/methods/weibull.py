"""The Weibull curve S(r) = exp(-(r / scale) ^ shape), by weighted maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats
from survival.methods.curves import Curve
from survival.methods.observations import Tally

_MOST_STEPS = 200


@dataclass(frozen=True)
class Weibull(Curve):
    """Held as its hazard at the longest distance, which stays finite where the scale overflows.

    `shape` and `hazard_at_longest` have the shape of the draws, with NaN where there is no fit.
    """

    longest: float
    shape: Floats
    hazard_at_longest: Floats

    @property
    def scale(self) -> Floats:
        """(...) the distance at which the hazard reaches 1. Infinite if a float cannot hold it."""
        with np.errstate(over="ignore"):
            return self.longest * self.hazard_at_longest ** (-1 / self.shape)

    def hazard(self, distances: ArrayLike) -> Floats:
        """The cumulative hazard at `distances` (r,), past the log too. Shape (..., r)."""
        asked = np.atleast_1d(np.asarray(distances, dtype=float))
        with np.errstate(over="ignore", divide="ignore"):
            relative = np.exp(self.shape[..., None] * np.log(asked / self.longest))
            return self.hazard_at_longest[..., None] * relative


def fit_weibull(observed: Tally) -> Weibull:
    """Fit every draw of a tally (..., m) at once, by maximum likelihood on its weights.

    A fit exists only if some loss lies before the longest distance, and none at distance 0.
    Otherwise that draw's shape is NaN. The shape does not depend on the unit of distance. The
    model is that of Brito, Griffiths and Trembanis (2008).
    """
    draws = observed.lost.shape[:-1]
    shape = np.full(draws, np.nan)
    hazard = np.full(draws, np.nan)
    moved = observed.distances > 0
    if not moved.any():
        return Weibull(longest=np.nan, shape=shape, hazard_at_longest=hazard)

    longest = float(observed.distances[-1])
    # Relative to the longest, so that no power overflows and the unit cancels.
    logs = np.log(observed.distances[moved] / longest)
    lost = observed.lost[..., moved]
    lost_logs = lost @ logs
    lost_at_zero = observed.lost[..., ~moved].sum(axis=-1)
    exists = (lost_logs < 0) & (lost_at_zero == 0)

    total_lost = lost.sum(axis=-1)[exists]
    ended = observed.ended[..., moved][exists]
    shapes = _solve_shape(logs, ended, lost_logs[exists] / total_lost)
    shape[exists] = shapes
    hazard[exists] = total_lost / _exposures(logs, ended, shapes).sum(axis=-1)
    return Weibull(longest=longest, shape=shape, hazard_at_longest=hazard)


def _exposures(logs: Floats, ended: Floats, shapes: Floats) -> Floats:
    """(draws, m) ended * x ^ shape, worked out in place since it takes most of a fit's time."""
    exposures = np.outer(shapes, logs)
    np.exp(exposures, out=exposures)
    exposures *= ended
    return exposures


def _solve_shape(logs: Floats, ended: Floats, mean_lost_log: Floats) -> Floats:
    """(draws,) the shape k that solves ln k + ln(m(k) - mean_lost_log) = 0.

    m(k) is the mean of `logs` (m,) under the weights `ended` (draws, m) * x ^ k. This is Newton's
    method in ln k, kept inside a bracket. The left side rises with k, and m(k) < 0 gives the
    bracket's lower end.
    """
    low = -np.log(-mean_lost_log)
    high = np.full_like(low, np.inf)
    log_shape = low + 0.5
    unsettled = np.arange(len(low))
    for _ in range(_MOST_STEPS):
        if not unsettled.size:
            break
        here = log_shape[unsettled]
        miss, slope = _miss_and_slope(here, logs, ended, mean_lost_log[unsettled])
        low[unsettled] = np.where(miss < 0, here, low[unsettled])
        high[unsettled] = np.where(miss > 0, here, high[unsettled])

        with np.errstate(all="ignore"):
            newton = here - miss / slope
        inside = np.isfinite(newton) & (newton >= low[unsettled]) & (newton <= high[unsettled])
        halfway = np.minimum((low[unsettled] + high[unsettled]) / 2, here + 1)
        log_shape[unsettled] = np.where(inside, newton, halfway)

        # Newton's method doubles its digits, so after a step of 1e-7 the error is near 1e-14.
        still_moving = np.abs(log_shape[unsettled] - here) > np.where(inside, 1e-7, 1e-14)
        if not still_moving.all():
            unsettled = unsettled[still_moving]
            ended = ended[still_moving]
    return np.exp(log_shape)


def _miss_and_slope(
    log_shape: Floats, logs: Floats, ended: Floats, mean_lost_log: Floats
) -> tuple[Floats, Floats]:
    """Each (draws,): the left side of `_solve_shape`'s equation, and its derivative in ln k."""
    powers = np.stack([np.ones_like(logs), logs, logs**2], axis=1)
    with np.errstate(all="ignore"):
        shape = np.exp(log_shape)
        total, first_moment, second_moment = (_exposures(logs, ended, shape) @ powers).T
        mean = first_moment / total
        variance = second_moment / total - mean**2
        gap = mean - mean_lost_log
        miss = np.where(gap > 0, log_shape + np.log(gap), -np.inf)
        return miss, 1 + shape * variance / gap
