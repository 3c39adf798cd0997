"""The Kaplan-Meier estimator, extended to probabilities of loss (Brito, Griffiths and Trembanis 2008)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats
from survival.methods.curves import Curve
from survival.methods.observations import TIE, Tally


@dataclass(frozen=True)
class KaplanMeier(Curve):
    """`steps` (..., m + 1) holds the cumulative hazard before the first of `distances` (m,), and from each on."""

    distances: Floats
    steps: Floats

    def hazard(self, distances: ArrayLike) -> Floats:
        r = np.atleast_1d(np.asarray(distances, dtype=float))
        hazard = self.steps[..., np.searchsorted(self.distances, r * (1 + TIE), side="right")]
        # The log says nothing about what lies past its longest mission.
        return np.where(r * (1 - TIE) <= self.distances.max(initial=-np.inf), hazard, np.nan)


def kaplan_meier(observed: Tally) -> KaplanMeier:
    """Ties are taken together, so the order of the observations does not matter. Any NaN blanks the whole curve."""
    at_risk = np.cumsum(observed.ended[..., ::-1], axis=-1)[..., ::-1]
    with np.errstate(divide="ignore"):
        drops = -np.log1p(-np.minimum(observed.lost / at_risk, 1))
    steps = np.concatenate([np.zeros((*drops.shape[:-1], 1)), np.cumsum(drops, axis=-1)], axis=-1)
    return KaplanMeier(
        observed.distances, np.where(np.isnan(drops).any(axis=-1, keepdims=True), np.nan, steps)
    )
