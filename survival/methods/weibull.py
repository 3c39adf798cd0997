"""The Weibull curve S(r) = exp(-(r / scale) ^ shape), by weighted maximum likelihood."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats
from survival.methods.curves import Curve
from survival.methods.observations import Tally


@dataclass(frozen=True)
class Weibull(Curve):
    """Held as its hazard at the longest distance, which stays finite where the scale would overflow.

    `shape` and `hazard_at_longest` have the shape of the draws, with NaN where there is no fit.
    """

    longest: float
    shape: Floats
    hazard_at_longest: Floats

    @property
    def scale(self) -> Floats:
        with np.errstate(over="ignore"):
            return self.longest * self.hazard_at_longest ** (-1 / self.shape)

    def hazard(self, distances: ArrayLike) -> Floats:
        r = np.atleast_1d(np.asarray(distances, dtype=float))
        with np.errstate(over="ignore", divide="ignore"):
            return self.hazard_at_longest[..., None] * np.exp(
                self.shape[..., None] * np.log(r / self.longest)
            )


def fit_weibull(observed: Tally) -> Weibull:
    """Fit every draw at once. A fit exists only if some loss lies before the longest distance, and none at zero."""
    draws = observed.lost.shape[:-1]
    shape, hazard = np.full(draws, np.nan), np.full(draws, np.nan)
    moved = observed.distances > 0
    if not moved.any():
        return Weibull(np.nan, shape, hazard)
    longest = float(observed.distances[-1])
    # Relative to the longest, so that no power overflows and the unit cancels.
    logs = np.log(observed.distances[moved] / longest)
    lost, ended = observed.lost[..., moved], observed.ended[..., moved]
    exists = (lost @ logs < 0) & (observed.lost[..., ~moved].sum(axis=-1) == 0)
    lost, ended = lost[exists], ended[exists]
    total = lost.sum(axis=-1)
    shape[exists] = _solve_shape(logs, ended, lost @ logs / total)
    hazard[exists] = total / (ended * np.exp(shape[exists][:, None] * logs)).sum(axis=-1)
    return Weibull(longest, shape, hazard)


def _solve_shape(logs: Floats, ended: Floats, mean_lost_log: Floats) -> Floats:
    """Solve ln k + ln(m(k) - mean_lost_log) = 0, where m(k) is the mean of `logs` under the weights ended * x^k.

    Newton's method in ln k, kept inside a bracket. The left side rises with k, and m(k) < 0 gives the lower end.
    """
    low = -np.log(-mean_lost_log)
    high = np.full_like(low, np.inf)
    log_shape = low + 0.5
    powers = np.stack([np.ones_like(logs), logs, logs**2], axis=1)
    active = np.arange(len(low))
    for _ in range(200):
        if not active.size:
            break
        here = log_shape[active]
        with np.errstate(all="ignore"):
            shape = np.exp(here)
            total, first, second = ((ended[active] * np.exp(shape[:, None] * logs)) @ powers).T
            gap = first / total - mean_lost_log[active]
            miss = np.where(gap > 0, here + np.log(gap), -np.inf)
            newton = here - miss / (1 + shape * (second / total - (first / total) ** 2) / gap)
        low[active] = np.where(miss < 0, here, low[active])
        high[active] = np.where(miss > 0, here, high[active])
        inside = np.isfinite(newton) & (newton >= low[active]) & (newton <= high[active])
        log_shape[active] = np.where(
            inside, newton, np.minimum((low[active] + high[active]) / 2, here + 1)
        )
        # Newton's method doubles its digits at each step, so the step just taken leaves an error near 1e-14.
        active = active[np.abs(log_shape[active] - here) > np.where(inside, 1e-7, 1e-14)]
    return np.exp(log_shape)
