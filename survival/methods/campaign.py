"""The published figure over a campaign's legs, and the monitoring that would meet a limit."""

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

_SCANNED = 400


class Run(NamedTuple):
    """A leg of this `length` on this curve, run `times` times."""

    curve: Curve
    length: float
    times: int = 1


def stretch_at_risk(length: float, monitored: ArrayLike, monitoring: str) -> tuple[Floats, Floats]:
    """Where on its curve a leg's risk starts and ends, each (d,), for `monitored` distances (d,).

    "within" counts the monitored run as part of the leg, as Brito, Griffiths and Trembanis (2008)
    do, and a leg no longer than it gets no credit. "before" adds the run in front of the leg.
    """
    watched = np.atleast_1d(np.asarray(monitored, dtype=float))
    if monitoring == "before":
        return watched, watched + length
    gets_credit = watched < length * (1 - TIE)
    return np.where(gets_credit, watched, 0.0), np.full(watched.shape, length)


def campaign_loss(runs: Sequence[Run], monitored: ArrayLike, monitoring: str) -> Floats:
    """1 - the product of the legs' survival (Brito, Griffiths and Trembanis 2008).

    Shape (..., d): for each draw of the curves, one loss for each `monitored` distance (d,). It is
    NaN where a curve is, or where nothing survives the monitored run. It may be exactly 0.
    """
    hazard: Floats = np.zeros(1)
    for run in runs:
        start, end = stretch_at_risk(run.length, monitored, monitoring)
        # With no monitoring nothing has been survived yet, not even a loss at distance zero.
        survived = np.where(start > 0, run.curve.hazard(start), 0.0)
        with np.errstate(invalid="ignore"):
            hazard = hazard + run.times * (run.curve.hazard(end) - survived)
    # Adding 0.0 turns -0.0 into 0.0.
    return -np.expm1(-hazard) + 0.0


def monitoring_reach(runs: Sequence[Run], monitoring: str, longest_mission: float) -> list[float]:
    """Rising distances from 0 to the furthest useful watch, between which the loss has no jump."""
    if monitoring == "within":
        return [0.0, *sorted({run.length for run in runs})]
    return [0.0, longest_mission]


def longest_watch(lengths: Sequence[float], monitoring: str, longest_mission: float) -> float:
    """The furthest watch that it is fair to propose for legs of these `lengths`.

    Within a leg, a watch that took most of the longest would flatter it.
    """
    if monitoring == "before":
        return longest_mission
    return max(min(lengths), max(lengths) / 2)


def monitoring_needed(
    runs: Sequence[Run], limit: float, monitoring: str, longest_mission: float
) -> float:
    """The least monitored distance at which the loss meets the limit, for curves with no draws.

    It is 0 if no monitoring is needed, and NaN if none within `monitoring_reach` is enough. See
    "Campaigns" in docs/methods.md.
    """

    def excess(monitored: ArrayLike) -> Floats:
        """How far the loss is over the limit, at each monitored distance."""
        return campaign_loss(runs, monitored, monitoring) - limit

    for start, end in pairwise(monitoring_reach(runs, monitoring, longest_mission)):
        # Scanned first, since with shapes on both sides of 1 the loss can fall and rise again.
        grid = np.linspace(start, end * (1 - 2 * TIE), _SCANNED)
        meeting = np.flatnonzero(excess(grid) <= 0)
        if not meeting.size:
            continue
        first = meeting[0]
        if first == 0:
            return start
        return optimize.brentq(
            lambda watched: excess(watched)[0], grid[first - 1], grid[first], xtol=end * 1e-12
        )
    return math.nan


def rounded_up(monitored: float, lengths: Sequence[float], figures: int = 3) -> float:
    """A distance above 0, rounded up to this many significant `figures`.

    It takes more, up to nine, rather than reach the length of a leg and so lose that leg's credit.
    """
    rounded = monitored
    for count in range(figures, 10):
        step = 10.0 ** (math.floor(math.log10(monitored)) - count + 1)
        rounded = float(f"{math.ceil(monitored / step) * step:.12g}")
        reaches_a_leg = any(monitored < length <= rounded * (1 + TIE) for length in lengths)
        if not reaches_a_leg:
            break
    return rounded
