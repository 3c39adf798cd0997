"""The cross-check: the losses that the log would have cost, scaled from its size to the plan's.

Shapes: m logged missions, f faults. It is in no paper; see "The cross-check" in docs/methods.md.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from riskweb.arrays import Floats, Indices, Mask, totals
from survival.methods.observations import TIE

# The losses allowed for fatal faults that have not been seen yet.
UNSEEN = 0.25

Environments = tuple[str, ...]


@dataclass(frozen=True)
class Log:
    """What the cross-check counts. A leading axis (...) holds draws, or cases.

    distances:  (..., m) each mission's length.
    runs:       (..., m) how many missions each stands for: 1, 0 once cut, or more for trials.
    lost:       by environment, (..., m) whether the mission's loss counts there.
    mission_of: (f,) each fault's mission, or -1 for a bench fault.
    at:         (f,) how far into its mission each fault came, or NaN.
    uncured:    (..., f) the part of each fault that no fix or watch has removed.
    chances:    by environment, (..., f) each fault's probability of loss before any fix. It is
                NaN for an unjudged fault, and must be 0 for a bench fault.
    """

    distances: Floats
    runs: Floats
    lost: Mapping[str, Mask]
    mission_of: Indices
    at: Floats
    uncured: Floats
    chances: Mapping[str, Floats]

    @cached_property
    def missions(self) -> Floats:
        """(...) how many missions it holds."""
        return self.runs.sum(axis=-1)

    @cached_property
    def distance(self) -> Floats:
        """(...) how far they ran in all."""
        return (self.runs * self.distances).sum(axis=-1)

    def with_trials(self, lengths: tuple[float, ...], times: int = 1) -> "Log":
        """With fault-free missions of these lengths at its end, each flown `times` times."""
        none_lost = np.zeros(len(lengths), dtype=bool)
        return replace(
            self,
            distances=np.concatenate([self.distances, lengths]),
            runs=np.concatenate([self.runs, np.full(len(lengths), float(times))]),
            lost={place: np.concatenate([lost, none_lost]) for place, lost in self.lost.items()},
        )

    def unfixed(self) -> "Log":
        """With every fault counted whole."""
        return replace(self, uncured=np.ones(len(self.uncured)))

    def with_loss(self, length: float) -> "Log":
        """With one more mission of this length, lost in a way that counts everywhere."""
        lost = {place: np.append(lost, True) for place, lost in self.lost.items()}
        return replace(self.with_trials((length,)), lost=lost)

    def after(self, watched: float | Floats) -> "Log":
        """The cut log: what happened past the watched distance, or past each of (w, 1).

        A mission or a fault that ties with that distance is dropped. A fault with no `at` stays.
        """
        longer = self.distances * (1 - TIE) > watched
        caught = self.at * (1 - TIE) <= watched
        stays = longer[..., self.mission_of] & ~caught
        return replace(
            self,
            distances=self.distances - watched,
            runs=np.where(longer, self.runs, 0.0),
            lost={place: lost & longer for place, lost in self.lost.items()},
            uncured=np.where(stays, self.uncured, 0.0),
        )

    def fault_costs(self, environments: Environments) -> Floats:
        """(..., f) what each fault would have cost in the worst of these environments."""
        worst = self.chances[environments[0]]
        for environment in environments[1:]:
            worst = np.maximum(worst, self.chances[environment])
        return worst * self.uncured

    def mission_costs(self, environments: Environments) -> Floats:
        """(..., m) the sum of each mission's faults, and at least 1 if its loss counts."""
        # Bench faults cost nothing, so they can stand under the first mission.
        missions = np.maximum(self.mission_of, 0)
        costs = totals(self.fault_costs(environments), missions, self.distances.shape[-1])
        for environment in environments:
            if self.lost[environment].any():
                costs = np.maximum(costs, self.lost[environment])
        return costs


@dataclass(frozen=True)
class Plan:
    """`dives` counts missions by the environments entered. `lengths` is the distance in each."""

    dives: Mapping[Environments, int]
    lengths: Mapping[str, float]
    monitoring: float = 0.0

    def by_dive(self, log: Log) -> dict[Environments, Floats]:
        """(...) how many times over the plan flies the log's missions, by set of environments."""
        return {places: count / log.missions for places, count in self.dives.items()}

    def by_distance(self, log: Log) -> dict[Environments, Floats]:
        """(...) how many times over the plan flies the log's distance, by environment."""
        return {(place,): length / log.distance for place, length in self.lengths.items()}

    def logs(self, log: Log) -> list[Log]:
        """The whole log, then the cut one if a mission outran the watch. None with no distance."""
        if log.distance <= 0:
            return []
        if self.monitoring > 0:
            cut = log.after(self.monitoring)
            if cut.missions:
                return [log, cut]
        return [log]


class CrossCheck(NamedTuple):
    """The losses to expect by each reading of `log`, the one that was kept. NaN if unknown."""

    by_dive: float
    by_distance: float
    log: Log

    @property
    def hazard(self) -> float:
        """The larger reading, since the log cannot say which is right."""
        return max(self.by_dive, self.by_distance)

    @property
    def loss(self) -> float:
        """The cross-check itself."""
        return chance(self.hazard)


class Shares(NamedTuple):
    """The parts of the hazard, which sum to 1: each fault's (f,), losses' and unseen faults'."""

    faults: Floats
    lost: float
    unseen: float


def chance(hazard: float) -> float:
    """The chance of at least one loss, where `hazard` are expected."""
    return -math.expm1(-hazard)


def readings(
    log: Log, plan: Plan, weights: Floats | float = 1.0, unseen: Floats | float = UNSEEN
) -> Floats:
    """(2, ...) the losses to expect by dive and by distance, from a log that has some distance.

    `weights` (..., m) multiply the missions' costs, and `unseen` (...) is added to their sum.
    """
    by_dive = plan.by_dive(log)
    by_distance = plan.by_distance(log)
    costs = {}
    for places in by_dive | by_distance:
        costs[places] = unseen + (weights * log.mission_costs(places)).sum(axis=-1)
    dive_hazard = sum(times * costs[places] for places, times in by_dive.items())
    distance_hazard = sum(times * costs[places] for places, times in by_distance.items())
    return np.array([dive_hazard, distance_hazard])


def cross_check(log: Log, plan: Plan) -> CrossCheck:
    """The larger reading, on whichever of the whole and the cut log gives the lower.

    The log has no leading axis. On a tie the whole log is kept. The readings are NaN if it has no
    distance, or an unjudged fault at sea.
    """
    checks = []
    for candidate in plan.logs(log):
        by_dive, by_distance = readings(candidate, plan).tolist()
        checks.append(CrossCheck(by_dive=by_dive, by_distance=by_distance, log=candidate))
    if not checks or math.isnan(checks[0].hazard):
        return CrossCheck(by_dive=math.nan, by_distance=math.nan, log=log)
    return min(checks, key=lambda check: check.hazard)


def cross_checks_by_case(log: Log, plan: Plan, cases: int) -> Floats:
    """(cases,) the cross-check, where the log's chances have the shape (cases, f)."""
    hazards = [readings(candidate, plan).max(axis=0) for candidate in plan.logs(log)]
    if not hazards:
        return np.full(cases, np.nan)
    return -np.expm1(-np.min(hazards, axis=0))


def cross_checks_by_watch(log: Log, plan: Plan, watches: Floats) -> Floats:
    """(w,) the cross-check with each of these monitored distances (w,) in place of the plan's."""
    unwatched = cross_check(log, replace(plan, monitoring=0.0))
    hazards = np.full(len(watches), unwatched.hazard)
    longest = log.distances.max(initial=0)
    has_cut_log = (watches > 0) & (watches < longest * (1 - TIE))
    if has_cut_log.any():
        on_cut_logs = readings(log.after(watches[has_cut_log, None]), plan).max(axis=0)
        hazards[has_cut_log] = np.minimum(hazards[has_cut_log], on_cut_logs)
    return -np.expm1(-hazards)


def shares(check: CrossCheck, plan: Plan) -> Shares:
    """Where the hazard comes from, in the reading and the log that were kept.

    On a tie the reading is by dive. With no cross-check, every share is NaN.
    """
    log = check.log
    if math.isnan(check.hazard):
        return Shares(faults=np.full(len(log.mission_of), np.nan), lost=math.nan, unseen=math.nan)
    scales = plan.by_dive(log) if check.by_dive >= check.by_distance else plan.by_distance(log)
    none_lost = {place: np.zeros_like(lost) for place, lost in log.lost.items()}
    without_losses = replace(log, lost=none_lost)

    faults = np.zeros(len(log.mission_of))
    lost = 0.0
    unseen = 0.0
    for places, times in scales.items():
        added_by_losses = log.mission_costs(places) - without_losses.mission_costs(places)
        faults += times * log.fault_costs(places)
        lost += float(times * added_by_losses.sum())
        unseen += float(times * UNSEEN)
    return Shares(
        faults=faults / check.hazard, lost=lost / check.hazard, unseen=unseen / check.hazard
    )


def trials_needed(log: Log, plan: Plan, length: float, limit: float) -> int | None:
    """The fewest further clean missions of this length that bring the cross-check to the limit.

    It is 0 if the figure is there already, and None with no figure or a limit of 0.
    """
    if limit <= 0 or math.isnan(cross_check(log, plan).loss):
        return None

    def is_enough(count: int) -> bool:
        """Whether so many clean trials bring the cross-check to the limit."""
        return cross_check(log.with_trials((length,), count), plan).loss <= limit

    # Floats count exactly up to here.
    return least_count(is_enough, most=2**53)


def least_count(is_enough: Callable[[int], bool], most: int) -> int | None:
    """The least count from 0 to `most` that is enough, given that any more is too; else None."""
    if not is_enough(most):
        return None
    too_few = -1
    enough = 0
    while not is_enough(enough):
        too_few = enough
        enough = min(most, 2 * enough + 1)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if is_enough(middle):
            enough = middle
        else:
            too_few = middle
    return enough
