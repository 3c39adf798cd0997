"""The cross-check of a study's campaigns, and where it comes from."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reports.analysis.model import UPDATED, Estimate, Model
from reports.analysis.results import Row
from riskweb.arrays import Floats, Mask, totals
from survival.inputs import Campaign
from survival.methods import cross_check as method
from survival.methods.cross_check import CrossCheck, Log, Plan

# In the table `shares`, the faults that stand for logged losses and for fatal faults not yet seen.
LOST_SHARE, UNSEEN_SHARE = "(lost)", "(unseen)"

Range = tuple[float, float]
NO_RANGE = (math.nan, math.nan)


def plan_of(campaign: Campaign) -> Plan:
    dives: Counter[tuple[str, ...]] = Counter()
    lengths: dict[str, float] = defaultdict(float)
    for mission in campaign.missions:
        environments = tuple(sorted({leg.environment for leg in mission.legs}))
        dives[environments] += mission.count
        for leg in mission.legs:
            lengths[leg.environment] += leg.distance * mission.count
    return Plan(dives=dives, lengths=dict(lengths), monitoring=campaign.monitoring)


def log_of(model: Model, campaign: Campaign, estimate: Estimate | None = None) -> Log:
    """The log with this campaign's planned trials, and its faults' chances by the linear pool."""
    estimate = estimate or model.best
    options = replace(model.options, pool="linear")
    log = Log(
        distances=model.distances,
        runs=np.ones(len(model.distances)),
        lost={environment: model.lost[environment] for environment in campaign.environments},
        mission_of=model.mission_of,
        at=np.array([fault.at for fault in model.snapshot.faults], dtype=float),
        uncured=_uncured(model),
        chances={
            environment: estimate.values(environment, options)
            for environment in campaign.environments
        },
    )
    return log.with_trials(campaign.clean_trials)


def _uncured(model: Model) -> Floats:
    """A first fault counts whole even if it is fixed: it stands for the new kinds to come (Good 1953).

    A repeat counts as far as its fix may fail, and whole if the fault has come back since the fix.
    """
    recurred = {mitigation.fault for mitigation in model.mitigations if mitigation.recurrences}
    has_recurred = np.array([fault in recurred for fault in model.faults], dtype=bool)[
        model.original_of
    ]
    return np.where(model.is_repeat & ~has_recurred, 1 - model.fixed_share(UPDATED), 1.0)


def check_of(model: Model, campaign: Campaign) -> CrossCheck:
    return method.cross_check(log_of(model, campaign), plan_of(campaign))


def longest_planned(campaign: Campaign) -> float:
    return max(sum(leg.distance for leg in mission.legs) for mission in campaign.missions)


def cross_check(model: Model, campaign: Campaign, likely: Range = NO_RANGE) -> Row:
    log, plan = log_of(model, campaign), plan_of(campaign)
    check = method.cross_check(log, plan)
    low, high = likely
    trials = None
    if campaign.acceptable_loss is not None:
        trials = method.trials_needed(
            log, plan, longest_planned(campaign), campaign.acceptable_loss
        )
    by_dive, by_distance = method.chance(check.by_dive), method.chance(check.by_distance)
    after_a_loss = math.nan
    if not math.isnan(check.loss):
        after_a_loss = method.cross_check(log.with_loss(longest_planned(campaign)), plan).loss
    unwatched = method.cross_check(log, replace(plan, monitoring=0.0)).loss
    unfixed = method.cross_check(log.unfixed(), plan).loss
    return (
        campaign.id,
        check.loss,
        low,
        high,
        by_dive,
        by_distance,
        trials,
        after_a_loss,
        unwatched,
        unfixed,
    )


def after_curing(model: Model, campaign: Campaign, cured: Mask) -> list[float]:
    """The cross-check for each row of `cured` (cases, faults).

    Only a cured fault's repeats go. Its first showing stays, for the new kinds of fault to come.
    """
    log, plan = log_of(model, campaign), plan_of(campaign)
    as_it_is = method.cross_check(log, plan).loss
    figures = []
    for removed in cured & model.is_repeat:
        if removed.any():
            figures.append(
                method.cross_check(
                    replace(log, uncured=np.where(removed, 0.0, log.uncured)), plan
                ).loss
            )
        else:
            figures.append(as_it_is)
    return figures


def shares(model: Model, campaign: Campaign) -> Iterator[Row]:
    found = method.shares(check_of(model, campaign), plan_of(campaign))
    with_repeats = totals(found.faults, model.original_of, len(model.faults))
    for place in np.flatnonzero(~model.is_repeat):
        yield campaign.id, model.faults[place], with_repeats[place]
    yield campaign.id, LOST_SHARE, found.lost
    yield campaign.id, UNSEEN_SHARE, found.unseen
