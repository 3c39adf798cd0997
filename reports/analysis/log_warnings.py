"""Warnings about what a campaign's figures assume of the log: its losses, its fixes and the trials to come."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from elicitation.inputs import LOST
from reports.analysis.cross_checks import check_of, log_of, plan_of
from reports.analysis.model import Model
from riskweb.wording import counted, distance, is_blank, listed, percent
from survival.inputs import Campaign, Mitigation
from survival.methods.cross_check import cross_check


def log_warnings(model: Model, campaign: Campaign) -> Iterator[str]:
    yield from _losses_left_out(model, campaign)
    yield from _losses_watched(model, campaign)
    yield from _planned_trials(model, campaign)
    yield from _fixes(model)


def _missions(ids: list[str]) -> str:
    return f"{'mission' if len(ids) == 1 else 'each of missions'} {listed(ids, most=3)}"


def _losses_left_out(model: Model, campaign: Campaign) -> Iterator[str]:
    left_out = []
    for place, mission in enumerate(model.snapshot.missions):
        if mission.outcome == LOST and not any(
            model.lost[each][place] for each in campaign.environments
        ):
            left_out.append(mission)
    if left_out:
        places = dict.fromkeys(
            model.environments[each].name for mission in left_out for each in mission.counts_in
        )
        yield (
            f"A vehicle was lost on {_missions([mission.id for mission in left_out])}. "
            f"The facilitator counts that only in {listed(places)}, so it is in neither figure for this campaign."
            f"{_if_every_loss_counted(model, campaign)}"
        )


def _if_every_loss_counted(model: Model, campaign: Campaign) -> str:
    log = log_of(model, campaign)
    lost = np.zeros(len(log.distances), dtype=bool)
    lost[: len(model.distances)] = [mission.outcome == LOST for mission in model.snapshot.missions]
    check = cross_check(replace(log, lost=dict.fromkeys(log.lost, lost)), plan_of(campaign)).loss
    if is_blank(check):
        return ""
    return f" Counted here too, it would make the cross-check {percent(check, campaign.acceptable_loss)}."


def _losses_watched(model: Model, campaign: Campaign) -> Iterator[str]:
    kept = check_of(model, campaign).log
    dropped = []
    for place, mission in enumerate(model.snapshot.missions):
        if any(
            model.lost[each][place] and not kept.lost[each][place] for each in campaign.environments
        ):
            dropped.append(mission.id)
    if dropped:
        watched = distance(campaign.monitoring, model.snapshot.unit)
        yield (
            f"The cross-check leaves out the loss on {_missions(dropped)}, which came within the watched {watched}. "
            "It takes it that watching would have saved the vehicle."
        )


def _planned_trials(model: Model, campaign: Campaign) -> Iterator[str]:
    if campaign.clean_trials:
        trials = listed(
            (distance(each, model.snapshot.unit) for each in campaign.clean_trials), most=4
        )
        planned = counted(len(campaign.clean_trials), "planned trial")
        yield f"Each figure assumes that {planned} ({trials}) will run with no fault."


def _credited(model: Model) -> list[Mitigation]:
    """The fixes that lower a figure. One that the panel judged need not be in the register."""
    at_sea = {model.faults[place] for place in model.original_of[model.at_sea]}
    registered = {mitigation.fault: mitigation for mitigation in model.mitigations}
    credited = []
    for fault, fix in model.fixes.items():
        if fix and fix.posterior_mean > 0 and fault in at_sea:
            credited.append(registered.get(fault, Mitigation(fault)))
    return credited


def _fixes(model: Model) -> Iterator[str]:
    dates = {mission.id: mission.date for mission in model.snapshot.missions}
    first_seen = {fault.id: dates.get(fault.mission) for fault in model.snapshot.faults}
    repeated_on = defaultdict(list)
    for fault in model.snapshot.faults:
        if fault.repeats:
            repeated_on[fault.repeats].append(dates.get(fault.mission))

    recurred, undated, fitted_before = [], [], []
    for fix in _credited(model):
        repeats, seen = repeated_on[fix.fault], first_seen[fix.fault]
        if fix.recurrences:
            recurred.append(fix.fault)
        if repeats and (fix.since is None or None in repeats):
            undated.append(fix.fault)
        if fix.since and seen and fix.since < seen:
            fitted_before.append(fix.fault)
    if recurred:
        faults = listed(recurred, most=5)
        yield f"The published figure gives credit for fixing faults that have recurred since: {faults}."
    if undated:
        yield (
            f"A repeat of {listed(undated, 'or', most=5)} may have come after its fix, and the figures take it that "
            "none did. Give the date of the fix, and of each mission with a repeat."
        )
    if fitted_before:
        yield (
            f"The fix of {listed(fitted_before, most=5)} is dated before the fault was first seen, so earlier missions "
            "count as its clean trials. Check the date."
        )
