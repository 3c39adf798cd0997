"""From a fault log to weighted observations, and their totals at each distance."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from riskweb.arrays import Floats, Indices, Mask, totals

# Distances this close, relatively, are the same: 0.1 + 0.2 is 0.3.
TIE = 1e-9


@dataclass(frozen=True)
class Tally:
    """At each distinct distance (m,), rising, the weight lost and the weight ended (..., m)."""

    distances: Floats
    lost: Floats
    ended: Floats

    @property
    def level_rate(self) -> float:
        """Of one tally (m,), the hazard per distance if it were even. NaN if nothing ran."""
        distance_run = float(self.ended @ self.distances)
        if distance_run <= 0:
            return np.nan
        return float(self.lost.sum()) / distance_run


def tally(distances: ArrayLike, losses: ArrayLike, weights: ArrayLike = 1.0) -> Tally:
    """Split each observation into a loss of weight p and a survivor of weight 1 - p.

    `distances` has shape (n,). The probabilities `losses` and the `weights` have shape (n,) or
    (draws, n). Distances within a relative `TIE` are added up as one. A NaN loss stays NaN. A
    distance below 0 or not finite, or a probability outside 0 to 1, raises ValueError.

    This is exact where Brito, Griffiths and Trembanis (2008) use 1,000 copies of each fault.
    """
    lengths = np.asarray(distances, dtype=float)
    chances = np.asarray(losses, dtype=float)
    wrong = np.flatnonzero(~np.isfinite(lengths) | (lengths < 0))
    if wrong.size:
        first = wrong[0]
        raise ValueError(
            f"Observation {first + 1} has the distance {lengths[first]}. It must be 0 or more."
        )
    if ((chances < 0) | (chances > 1)).any():
        raise ValueError("A probability of loss must lie from 0 to 1.")

    distinct, place = np.unique(lengths, return_inverse=True)
    starts_a_bin = np.diff(distinct, prepend=-np.inf) > TIE * distinct
    bins = (np.cumsum(starts_a_bin) - 1)[place]
    bin_count = int(starts_a_bin.sum())
    weight = np.asarray(weights, dtype=float) * np.ones(len(lengths))
    lost = totals(weight * chances, bins, bin_count)
    ended = np.broadcast_to(totals(weight, bins, bin_count), lost.shape)
    return Tally(distances=distinct[starts_a_bin], lost=lost, ended=ended)


def tally_log(
    distances: Floats,
    mission_of: Indices,
    losses: Floats,
    count: str,
    weights: Floats | None = None,
    lost: Mask | None = None,
) -> Tally:
    """Tally a log of missions with these `distances` (m,), and faults with `losses` (..., f).

    `mission_of` (f,) is -1 for a bench fault, which is on no curve. `weights` (..., m) are the
    missions'. `lost` marks the missions, from the first on, that lost the vehicle: each gains a
    fault that is certain to be fatal.

    With `count` "faults", as Brito, Griffiths and Trembanis (2008) have it, each fault is an
    observation, and so is each fault-free mission. With "missions", each mission is one, lost if
    any of its faults loses it.
    """
    mission_count = len(distances)
    if weights is None:
        weights = np.ones(mission_count)
    at_sea = mission_of >= 0
    missions = mission_of[at_sea]
    chances = losses[..., at_sea]
    if lost is not None and lost.any():
        certain = np.ones((*chances.shape[:-1], lost.sum()))
        missions = np.concatenate([missions, np.flatnonzero(lost)])
        chances = np.concatenate([chances, certain], axis=-1)

    if count == "missions":
        with np.errstate(divide="ignore"):
            log_survival = totals(np.log1p(-chances), missions, mission_count)
        return tally(distances, -np.expm1(log_survival), weights)

    # A mission's faults share its distance and weight, so they make one heavier observation.
    observations = np.maximum(np.bincount(missions, minlength=mission_count), 1)
    mean_chances = totals(chances, missions, mission_count) / observations
    return tally(distances, mean_chances, weights * observations)
