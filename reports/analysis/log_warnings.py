"""Warnings about what a campaign's figures assume of losses, fixes and trials to come."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date

import numpy as np

from elicitation.inputs import LOST
from reports.analysis.cross_checks import check_of, log_of, plan_of
from reports.analysis.model import Model
from riskweb.arrays import Mask
from riskweb.wording import counted, distance, is_blank, listed, percent
from survival.inputs import Campaign, Mitigation
from survival.methods.cross_check import cross_check


def log_warnings(model: Model, campaign: Campaign) -> Iterator[str]:
    yield from _losses_left_out(model, campaign)
    yield from _losses_watched(model, campaign)
    yield from _planned_trials(model, campaign)
    yield from _fixes(model)


def _missions(model: Model, which: Mask) -> str:
    ids = [model.snapshot.missions[position].id for position in np.flatnonzero(which)]
    noun = "mission" if len(ids) == 1 else "each of missions"
    return f"{noun} {listed(ids, most=3)}"


def _ever_lost(model: Model) -> Mask:
    return np.array([mission.outcome == LOST for mission in model.snapshot.missions], dtype=bool)


def _lost_for(model: Model, campaign: Campaign, lost: Mapping[str, Mask]) -> Mask:
    """For each logged mission, whether its loss counts anywhere that the campaign runs."""
    anywhere = np.any([lost[environment] for environment in campaign.environments], axis=0)
    # Planned trials may follow the logged missions.
    return anywhere[: len(model.distances)]


def _losses_left_out(model: Model, campaign: Campaign) -> Iterator[str]:
    left_out = _ever_lost(model) & ~_lost_for(model, campaign, model.lost)
    if not left_out.any():
        return
    places = []
    for position in np.flatnonzero(left_out):
        for environment in model.snapshot.missions[position].counts_in:
            places.append(model.environments[environment].name)
    yield (
        f"A vehicle was lost on {_missions(model, left_out)}. "
        f"The facilitator counts that only in {listed(dict.fromkeys(places))}, "
        f"so it is in neither figure for this campaign.{_if_every_loss_counted(model, campaign)}"
    )


def _if_every_loss_counted(model: Model, campaign: Campaign) -> str:
    log = log_of(model, campaign)
    lost = np.zeros(len(log.distances), dtype=bool)
    lost[: len(model.distances)] = _ever_lost(model)
    lost_everywhere = replace(log, lost=dict.fromkeys(log.lost, lost))
    check = cross_check(lost_everywhere, plan_of(campaign)).loss
    if is_blank(check):
        return ""
    figure = percent(check, apart_from=campaign.acceptable_loss)
    return f" Counted here too, it would make the cross-check {figure}."


def _losses_watched(model: Model, campaign: Campaign) -> Iterator[str]:
    kept = check_of(model, campaign).log
    dropped = _lost_for(model, campaign, model.lost) & ~_lost_for(model, campaign, kept.lost)
    if dropped.any():
        watched = distance(campaign.monitoring, model.snapshot.unit)
        yield (
            f"The cross-check leaves out the loss on {_missions(model, dropped)}, "
            f"which came within the watched {watched}. "
            "It takes it that watching would have saved the vehicle."
        )


def _planned_trials(model: Model, campaign: Campaign) -> Iterator[str]:
    if campaign.clean_trials:
        lengths = [distance(length, model.snapshot.unit) for length in campaign.clean_trials]
        planned = counted(len(lengths), "planned trial")
        yield (
            f"Each figure assumes that {planned} ({listed(lengths, most=4)}) "
            "will run with no fault."
        )


def _credited(model: Model) -> list[Mitigation]:
    """The fixes that lower a figure. One that the panel judged need not be in the register."""
    at_sea = {model.faults[position] for position in model.original_of[model.at_sea]}
    registered = {mitigation.fault: mitigation for mitigation in model.mitigations}
    credited = []
    for fault, fix in model.fixes.items():
        if fix and fix.posterior_mean > 0 and fault in at_sea:
            credited.append(registered.get(fault, Mitigation(fault)))
    return credited


def _fixes(model: Model) -> Iterator[str]:
    fixes = _credited(model)
    recurred = [fix.fault for fix in fixes if fix.recurrences]
    if recurred:
        yield (
            "The published figure gives credit for fixing faults that have recurred since: "
            f"{listed(recurred, most=5)}."
        )
    mission_dates = {mission.id: mission.date for mission in model.snapshot.missions}
    dates = {fault.id: mission_dates.get(fault.mission) for fault in model.snapshot.faults}
    yield from _repeats_that_cannot_be_placed(model, fixes, dates)
    yield from _fixes_dated_too_early(fixes, dates)


def _repeats_that_cannot_be_placed(
    model: Model, fixes: list[Mitigation], dates: Mapping[str, date | None]
) -> Iterator[str]:
    repeated_on = defaultdict(list)
    for fault in model.snapshot.faults:
        if fault.repeats:
            repeated_on[fault.repeats].append(dates[fault.id])
    faults = []
    for fix in fixes:
        repeat_dates = repeated_on[fix.fault]
        if repeat_dates and (fix.since is None or None in repeat_dates):
            faults.append(fix.fault)
    if faults:
        yield (
            f"A repeat of {listed(faults, 'or', most=5)} may have come after its fix, "
            "and the figures take it that none did. "
            "Give the date of the fix, and of each mission with a repeat."
        )


def _fixes_dated_too_early(
    fixes: list[Mitigation], dates: Mapping[str, date | None]
) -> Iterator[str]:
    faults = []
    for fix in fixes:
        first_seen = dates[fix.fault]
        if fix.since and first_seen and fix.since < first_seen:
            faults.append(fix.fault)
    if faults:
        yield (
            f"The fix of {listed(faults, most=5)} is dated before the fault was first seen, "
            "so earlier missions count as its clean trials. Check the date."
        )
