"""The cross-check: the losses that the log would have cost, scaled by the plan's size against the log's.

Shapes: m logged missions, f faults. The method is set out in docs/methods.md.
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
    """The missions and faults that the cross-check counts. A leading axis (...) holds draws, or cases.

    distances:  (..., m) each mission's length.
    runs:       (..., m) how many missions each stands for: 1, or 0 once it is cut, or more for clean trials.
    lost:       by environment, (..., m) whether the mission's loss counts there.
    mission_of: (f,) each fault's mission, or -1 for a bench fault.
    at:         (f,) how far into its mission each fault came, or NaN.
    uncured:    (..., f) the part of each fault that no fix or watch has removed.
    chances:    by environment, (..., f) each fault's probability of loss before any fix. NaN if unjudged.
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
        return self.runs.sum(axis=-1)

    @cached_property
    def distance(self) -> Floats:
        return (self.runs * self.distances).sum(axis=-1)

    def with_trials(self, lengths: tuple[float, ...], times: int = 1) -> "Log":
        """With fault-free missions of these lengths, each flown `times` times."""
        none_lost = np.zeros(len(lengths), dtype=bool)
        return replace(
            self,
            distances=np.concatenate([self.distances, lengths]),
            runs=np.concatenate([self.runs, np.full(len(lengths), float(times))]),
            lost={
                environment: np.concatenate([lost, none_lost])
                for environment, lost in self.lost.items()
            },
        )

    def unfixed(self) -> "Log":
        return replace(self, uncured=np.ones(len(self.uncured)))

    def with_loss(self, length: float) -> "Log":
        """With one more mission of this length, lost in a way that counts everywhere."""
        lost = {environment: np.append(lost, True) for environment, lost in self.lost.items()}
        return replace(self.with_trials((length,)), lost=lost)

    def after(self, watched: float | Floats) -> "Log":
        """The cut log: what happened past the watched distance, or each of (w, 1). A fault with no `at` stays."""
        longer = self.distances * (1 - TIE) > watched
        caught = self.at * (1 - TIE) <= watched
        return replace(
            self,
            distances=self.distances - watched,
            runs=np.where(longer, self.runs, 0.0),
            lost={environment: lost & longer for environment, lost in self.lost.items()},
            uncured=np.where(longer[..., self.mission_of] & ~caught, self.uncured, 0.0),
        )

    def fault_costs(self, environments: Environments) -> Floats:
        """(..., f) what each fault would have cost in the worst of these environments."""
        worst = self.chances[environments[0]]
        for environment in environments[1:]:
            worst = np.maximum(worst, self.chances[environment])
        return np.where(self.mission_of >= 0, self.uncured * worst, 0.0)

    def mission_costs(self, environments: Environments) -> Floats:
        """(..., m) the sum of each mission's faults, and at least 1 if it was lost."""
        costs = totals(
            self.fault_costs(environments), np.maximum(self.mission_of, 0), self.distances.shape[-1]
        )
        for environment in environments:
            costs = np.maximum(costs, self.lost[environment])
        return costs


@dataclass(frozen=True)
class Plan:
    """`dives` counts the planned missions by the environments that they enter. `lengths` is the distance in each."""

    dives: Mapping[Environments, int]
    lengths: Mapping[str, float]
    monitoring: float = 0.0

    def by_dive(self, log: Log) -> dict[Environments, Floats]:
        """How many times over the plan flies the log's missions, in each set of environments."""
        return {environments: count / log.missions for environments, count in self.dives.items()}

    def by_distance(self, log: Log) -> dict[Environments, Floats]:
        """How many times over the plan flies the log's distance, in each environment."""
        return {
            (environment,): length / log.distance for environment, length in self.lengths.items()
        }

    def logs(self, log: Log) -> list[Log]:
        """The whole log, and the cut one if some mission ran past the monitoring. None if the log has no distance."""
        if log.distance <= 0:
            return []
        if self.monitoring > 0:
            cut = log.after(self.monitoring)
            if cut.missions:
                return [log, cut]
        return [log]


class CrossCheck(NamedTuple):
    """The losses that the plan should expect by each reading of `log`, the one that was kept. NaN if unknown."""

    by_dive: float
    by_distance: float
    log: Log

    @property
    def hazard(self) -> float:
        return max(self.by_dive, self.by_distance)

    @property
    def loss(self) -> float:
        return chance(self.hazard)


class Shares(NamedTuple):
    """Each fault's part (f,) of the hazard, and the parts of logged losses and of unseen faults. They sum to 1."""

    faults: Floats
    lost: float
    unseen: float


def chance(hazard: float) -> float:
    """The chance of at least one loss, where `hazard` are expected."""
    return -math.expm1(-hazard)


def readings(
    log: Log, plan: Plan, weights: Floats | float = 1.0, unseen: Floats | float = UNSEEN
) -> Floats:
    """(2, ...) the expected losses by dive and by distance. `weights` (..., m) multiply the missions' costs."""
    scales = plan.by_dive(log), plan.by_distance(log)
    costs = {}
    for environments in scales[0] | scales[1]:
        costs[environments] = unseen + (weights * log.mission_costs(environments)).sum(axis=-1)
    return np.array([sum(scale[each] * costs[each] for each in scale) for scale in scales])


def cross_check(log: Log, plan: Plan) -> CrossCheck:
    """The larger reading, on whichever log gives the lower. NaN with no distance, or with an unjudged fault."""
    found = []
    for each in plan.logs(log):
        by_dive, by_distance = readings(each, plan).tolist()
        found.append(CrossCheck(by_dive=by_dive, by_distance=by_distance, log=each))
    if not found or math.isnan(found[0].hazard):
        return CrossCheck(by_dive=math.nan, by_distance=math.nan, log=log)
    return min(found, key=lambda check: check.hazard)


def cross_checks_by_case(log: Log, plan: Plan, cases: int) -> Floats:
    """(cases,) the cross-check where the log's chances have the shape (cases, f)."""
    hazards = [readings(each, plan).max(axis=0) for each in plan.logs(log)]
    if not hazards:
        return np.full(cases, np.nan)
    return -np.expm1(-np.min(hazards, axis=0))


def cross_checks_by_watch(log: Log, plan: Plan, watches: Floats) -> Floats:
    """(w,) the cross-check with each of these monitored distances (w,) in place of the plan's."""
    hazards = np.full(len(watches), cross_check(log, replace(plan, monitoring=0.0)).hazard)
    cuts = (watches > 0) & (watches < log.distances.max(initial=0) * (1 - TIE))
    if cuts.any():
        on_cut_logs = readings(log.after(watches[cuts, None]), plan).max(axis=0)
        hazards[cuts] = np.minimum(hazards[cuts], on_cut_logs)
    return -np.expm1(-hazards)


def shares(check: CrossCheck, plan: Plan) -> Shares:
    """Where the hazard comes from, in the reading and the log that were kept."""
    log = check.log
    if math.isnan(check.hazard):
        return Shares(faults=np.full(len(log.mission_of), np.nan), lost=math.nan, unseen=math.nan)
    scales = plan.by_dive(log) if check.by_dive >= check.by_distance else plan.by_distance(log)
    faults = np.zeros(len(log.mission_of))
    lost = unseen = 0.0
    without_losses = replace(
        log, lost={environment: np.zeros_like(mask) for environment, mask in log.lost.items()}
    )
    for environments, scale in scales.items():
        added_by_losses = log.mission_costs(environments) - without_losses.mission_costs(
            environments
        )
        faults += scale * log.fault_costs(environments)
        lost += float(scale * added_by_losses.sum())
        unseen += float(scale * UNSEEN)
    return Shares(
        faults=faults / check.hazard, lost=lost / check.hazard, unseen=unseen / check.hazard
    )


def trials_needed(log: Log, plan: Plan, length: float, limit: float) -> int | None:
    """The fewest further clean missions of this length that meet the limit. None with no figure or a limit of 0."""
    if limit <= 0 or math.isnan(cross_check(log, plan).loss):
        return None

    def is_enough(count: int) -> bool:
        return cross_check(log.with_trials((length,), count), plan).loss <= limit

    # Floats count exactly up to here.
    return least_count(is_enough, most=2**53)


def least_count(is_enough: Callable[[int], bool], most: int) -> int | None:
    """The least count from 0 to `most` that is enough, given that any more is too. None if there is none."""
    if not is_enough(most):
        return None
    too_few, enough = -1, 0
    while not is_enough(enough):
        too_few, enough = enough, min(most, 2 * enough + 1)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        if is_enough(middle):
            enough = middle
        else:
            too_few = middle
    return enough
