"""From a fault log to weighted observations, and their totals at each distance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats, Indices, Mask, totals

# Distances this close, relatively, are the same: 0.1 + 0.2 is 0.3.
TIE = 1e-9


@dataclass(frozen=True)
class Tally:
    """At each distinct distance (m,), the weight that was lost there and the weight that ended there (..., m)."""

    distances: Floats
    lost: Floats
    ended: Floats

    @property
    def level_rate(self) -> float:
        """Of a single tally, the weight lost over the distance run: the hazard if it were even. NaN with none run."""
        run = float(self.ended @ self.distances)
        return float(self.lost.sum()) / run if run > 0 else np.nan


def tally(distances: ArrayLike, losses: ArrayLike, weights: ArrayLike = 1.0) -> Tally:
    """Split each observation into a loss of weight p and a survivor of weight 1 - p, and add up ties.

    `distances` has shape (n,). The probabilities `losses` and the `weights` have shape (n,) or (draws, n).
    """
    x, p = np.asarray(distances, dtype=float), np.asarray(losses, dtype=float)
    if (wrong := np.flatnonzero(~(np.isfinite(x) & (x >= 0)))).size:
        raise ValueError(
            f"Observation {wrong[0] + 1} has the distance {x[wrong[0]]}. It must be 0 or more."
        )
    if ((p < 0) | (p > 1)).any():
        raise ValueError("A probability of loss must lie from 0 to 1.")
    distinct, place = np.unique(x, return_inverse=True)
    starts = np.diff(distinct, prepend=-np.inf) > TIE * distinct
    bins, size = (np.cumsum(starts) - 1)[place], int(starts.sum())
    weight = np.asarray(weights, dtype=float) * np.ones(len(x))
    lost = totals(weight * p, bins, size)
    return Tally(distinct[starts], lost, np.broadcast_to(totals(weight, bins, size), lost.shape))


def tally_log(
    distances: Floats,
    mission_of: Indices,
    losses: Floats,
    count: str,
    weights: Floats | None = None,
    lost: Mask | None = None,
) -> Tally:
    """Tally a log of missions (m,) and faults (..., f). `mission_of` is -1 for a bench fault, which is on no curve.

    With `count` "faults", each fault is an observation, and so is each fault-free mission. With "missions", each
    mission is one, lost if any of its faults loses it. `weights` (..., m) are the missions'. `lost` marks missions,
    from the first on, that lost the vehicle: each gains a fault that is certain to be fatal.
    """
    weights = np.ones(len(distances)) if weights is None else weights
    at_sea = mission_of >= 0
    missions, p = mission_of[at_sea], losses[..., at_sea]
    if lost is not None and lost.any():
        missions = np.concatenate([missions, np.flatnonzero(lost)])
        p = np.concatenate([p, np.ones((*p.shape[:-1], lost.sum()))], axis=-1)
    if count == "missions":
        with np.errstate(divide="ignore"):
            return tally(
                distances, -np.expm1(totals(np.log1p(-p), missions, len(distances))), weights
            )
    # A mission's faults share its distance and weight, so they are tallied as one heavier observation.
    observations = np.maximum(np.bincount(missions, minlength=len(distances)), 1)
    return tally(
        distances, totals(p, missions, len(distances)) / observations, weights * observations
    )
