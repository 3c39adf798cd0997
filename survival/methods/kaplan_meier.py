"""Kaplan-Meier, extended to probabilities of loss (Brito, Griffiths and Trembanis 2008)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats
from survival.methods.curves import Curve
from survival.methods.observations import TIE, Tally


@dataclass(frozen=True)
class KaplanMeier(Curve):
    """A staircase that steps at `distances` (m,).

    `steps` (..., m + 1) holds the cumulative hazard before the first distance, and from each on.
    """

    distances: Floats
    steps: Floats

    def hazard(self, distances: ArrayLike) -> Floats:
        """The cumulative hazard at `distances` (r,). Shape (..., r).

        A distance that ties with a step is past it. Beyond the longest observation the log says
        nothing, and the hazard is NaN.
        """
        asked = np.atleast_1d(np.asarray(distances, dtype=float))
        steps_passed = np.searchsorted(self.distances, asked * (1 + TIE), side="right")
        within_log = asked * (1 - TIE) <= self.distances.max(initial=-np.inf)
        return np.where(within_log, self.steps[..., steps_passed], np.nan)


def kaplan_meier(observed: Tally) -> KaplanMeier:
    """The product-limit estimate for each draw of a tally (..., m).

    Ties are taken together, so the order of the observations does not matter; the 2008 report
    steps through them one by one. A NaN anywhere in a draw blanks that draw's whole curve. Where
    all that is still at risk is lost, the hazard is infinite.
    """
    at_risk = np.cumsum(observed.ended[..., ::-1], axis=-1)[..., ::-1]
    lost_share = np.minimum(observed.lost / at_risk, 1)
    with np.errstate(divide="ignore"):
        rises = -np.log1p(-lost_share)
    at_start = np.zeros((*rises.shape[:-1], 1))
    steps = np.concatenate([at_start, np.cumsum(rises, axis=-1)], axis=-1)
    has_unknown = np.isnan(rises).any(axis=-1, keepdims=True)
    return KaplanMeier(distances=observed.distances, steps=np.where(has_unknown, np.nan, steps))
