"""The cross-check of a study's campaigns, and where it comes from."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from reports.analysis.model import UPDATED, Estimate, Model
from reports.analysis.rows import CrossCheckRow, Row, ShareRow, in_order
from riskweb.arrays import Floats, Mask, totals
from survival.inputs import Campaign
from survival.methods import cross_check as method
from survival.methods.cross_check import CrossCheck, Log, Plan

# In `shares`, the faults that stand for logged losses and for fatal faults not yet seen.
LOST_SHARE = "(lost)"
UNSEEN_SHARE = "(unseen)"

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
    chances = {}
    for environment in campaign.environments:
        # A bench fault costs nothing, even if it is unjudged.
        chances[environment] = np.where(model.at_sea, estimate.values(environment, options), 0.0)
    log = Log(
        distances=model.distances,
        runs=np.ones(len(model.distances)),
        lost={environment: model.lost[environment] for environment in campaign.environments},
        mission_of=model.mission_of,
        at=np.array([fault.at for fault in model.snapshot.faults], dtype=float),
        uncured=_uncured(model),
        chances=chances,
    )
    return log.with_trials(campaign.clean_trials)


def _uncured(model: Model) -> Floats:
    """The part of each fault that counts.

    A first fault counts whole even if it is fixed: it stands for the new kinds to come (Good 1953).
    A repeat counts as far as its fix may fail, and whole if the fault has come back since the fix.
    """
    recurred = {mitigation.fault for mitigation in model.mitigations if mitigation.recurrences}
    has_recurred = np.array([fault in recurred for fault in model.faults], dtype=bool)
    credited = model.is_repeat & ~has_recurred[model.original_of]
    return np.where(credited, 1 - model.fixed_share(UPDATED), 1.0)


def check_of(model: Model, campaign: Campaign) -> CrossCheck:
    return method.cross_check(log_of(model, campaign), plan_of(campaign))


def longest_planned(campaign: Campaign) -> float:
    """The length of the plan's longest mission."""
    longest = 0.0
    for mission in campaign.missions:
        longest = max(longest, sum(leg.distance for leg in mission.legs))
    return longest


def cross_check(model: Model, campaign: Campaign, likely: Range = NO_RANGE) -> Row:
    """The campaign's row of `cross_checks`, with `likely` as its range."""
    log = log_of(model, campaign)
    plan = plan_of(campaign)
    check = method.cross_check(log, plan)
    longest = longest_planned(campaign)
    low, high = likely
    trials = None
    if campaign.acceptable_loss is not None:
        trials = method.trials_needed(log, plan, longest, campaign.acceptable_loss)
    after_a_loss = math.nan
    if not math.isnan(check.loss):
        after_a_loss = method.cross_check(log.with_loss(longest), plan).loss
    row = CrossCheckRow(
        campaign=campaign.id,
        loss=check.loss,
        low=low,
        high=high,
        by_dive=method.chance(check.by_dive),
        by_distance=method.chance(check.by_distance),
        trials_needed=math.nan if trials is None else trials,
        after_a_loss=after_a_loss,
        unwatched=method.cross_check(log, replace(plan, monitoring=0.0)).loss,
        unfixed=method.cross_check(log.unfixed(), plan).loss,
    )
    return in_order("cross_checks", row)


def after_curing(model: Model, campaign: Campaign, cured: Mask) -> list[float]:
    """The cross-check for each row of `cured` (cases, faults).

    Only a cured fault's repeats go. Its first showing stays, for the new kinds of fault to come.
    """
    log = log_of(model, campaign)
    plan = plan_of(campaign)
    unchanged = method.cross_check(log, plan).loss
    figures = []
    for removed in cured & model.is_repeat:
        if removed.any():
            without_repeats = replace(log, uncured=np.where(removed, 0.0, log.uncured))
            figures.append(method.cross_check(without_repeats, plan).loss)
        else:
            figures.append(unchanged)
    return figures


def shares(model: Model, campaign: Campaign) -> Iterator[Row]:
    """A row for each original with its repeats, one for losses, and one for unseen faults."""
    found = method.shares(check_of(model, campaign), plan_of(campaign))
    with_repeats = totals(found.faults, model.original_of, len(model.faults))
    parts = []
    for position in np.flatnonzero(~model.is_repeat):
        parts.append((model.faults[position], with_repeats[position]))
    parts.append((LOST_SHARE, found.lost))
    parts.append((UNSEEN_SHARE, found.unseen))
    for fault, share in parts:
        yield in_order("shares", ShareRow(campaign=campaign.id, fault=fault, share=share))
