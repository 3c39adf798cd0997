"""The chance of loss over a campaign's legs, and the monitoring that would meet a limit."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from riskweb.arrays import Floats
from survival.methods.curves import Curve
from survival.methods.observations import TIE


class Run(NamedTuple):
    """A leg of this `length` on this curve, run `times` times."""

    curve: Curve
    length: float
    times: int = 1


def stretch_at_risk(length: float, monitored: ArrayLike, monitoring: str) -> tuple[Floats, Floats]:
    """Where on its curve a leg's risk starts and ends, for each monitored distance.

    "within" counts the monitored run as part of the leg, as published; a leg no longer than it gets no credit.
    "before" adds the monitored run in front of the leg.
    """
    d = np.atleast_1d(np.asarray(monitored, dtype=float))
    if monitoring == "before":
        return d, d + length
    return np.where(d < length * (1 - TIE), d, 0.0), np.full(d.shape, length)


def campaign_loss(runs: Sequence[Run], monitored: ArrayLike, monitoring: str) -> Floats:
    """1 - the product of the legs' survival. Shape (..., d): for each draw, one loss for each monitored distance."""
    hazard: Floats = np.zeros(1)
    for curve, length, times in runs:
        start, end = stretch_at_risk(length, monitored, monitoring)
        # With no monitoring nothing has been survived yet, not even a loss at distance zero.
        with np.errstate(invalid="ignore"):
            hazard = hazard + times * (
                curve.hazard(end) - np.where(start > 0, curve.hazard(start), 0.0)
            )
    return -np.expm1(-hazard) + 0.0


def monitoring_reach(runs: Sequence[Run], monitoring: str, longest_mission: float) -> list[float]:
    """The monitored distances from 0 to the furthest that makes sense, between which the loss does not jump."""
    return [
        0.0,
        *(sorted({run.length for run in runs}) if monitoring == "within" else [longest_mission]),
    ]


def longest_watch(lengths: Sequence[float], monitoring: str, longest_mission: float) -> float:
    """The furthest that it is fair to propose. Within a leg, a watch that took most of the longest would flatter it."""
    if monitoring == "before":
        return longest_mission
    return max(min(lengths), max(lengths) / 2)


def monitoring_needed(
    runs: Sequence[Run], limit: float, monitoring: str, longest_mission: float
) -> float:
    """The least monitored distance at which the loss meets the limit, or NaN if there is none."""

    def excess(monitored: ArrayLike) -> Floats:
        return campaign_loss(runs, monitored, monitoring) - limit

    for start, end in pairwise(monitoring_reach(runs, monitoring, longest_mission)):
        # Scanned first, because with shapes on both sides of 1 the loss can fall and then rise again.
        grid = np.linspace(start, end * (1 - 2 * TIE), 400)
        met = np.flatnonzero(excess(grid) <= 0)
        if met.size and met[0] == 0:
            return start
        if met.size:
            return optimize.brentq(
                lambda d: excess(d)[0], grid[met[0] - 1], grid[met[0]], xtol=end * 1e-12
            )
    return math.nan


def rounded_up(monitored: float, lengths: Sequence[float], figures: int = 3) -> float:
    """A positive distance, up to as few `figures` as keep it short of the next leg's length and so of losing credit."""
    rounded = monitored
    for count in range(figures, 10):
        step = 10.0 ** (math.floor(math.log10(monitored)) - count + 1)
        rounded = float(f"{math.ceil(monitored / step) * step:.12g}")
        if not any(monitored < length <= rounded * (1 + TIE) for length in lengths):
            break
    return rounded
