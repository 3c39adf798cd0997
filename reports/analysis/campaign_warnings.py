"""Warnings about one campaign's verdict. They do not name it, so that several campaigns can share one."""

import math
from collections.abc import Iterator

from elicitation.inputs import ALL, CONSENSUS
from reports.analysis.campaigns import extrapolated_legs
from reports.analysis.model import UPDATED, Model, cautious
from reports.analysis.study_warnings import (
    DECISION,
    FEW_EXPERTS,
    NOTE,
    Caveat,
    experts_behind,
    vetoed,
    why_no_values,
    why_no_weibull,
)
from reports.labels import group_label
from reports.snapshot import Options
from riskweb.wording import counted, distance, listed
from survival.inputs import Campaign
from survival.methods.campaign import campaign_loss, stretch_at_risk


def campaign_warnings(model: Model, campaign: Campaign) -> list[Caveat]:
    blanks = why_blank(model, campaign, model.options)
    decisive = list(blanks)
    notes: list[str] = []
    if not blanks:
        decisive += [*_reach(model, campaign), *_panel(model, campaign), *_assumptions(model, campaign)]
        decisive += [
            f"There is no cautious figure. {why}" for why in why_blank(model, campaign, cautious(model.options))
        ]
        notes += _monitoring(model, campaign)
    return [
        Caveat(campaign.name, message, campaign.id, level)
        for level, messages in ((DECISION, decisive), (NOTE, notes))
        for message in dict.fromkeys(messages)
    ]


def why_blank(model: Model, campaign: Campaign, options: Options) -> list[str]:
    """Why the campaign has no loss under these options; nothing if it has one."""
    if not math.isnan(model.best.loss(campaign, options)):
        return []
    if reasons := [why for each in campaign.environments for why in why_no_values(model, each, most=8)]:
        return reasons
    if not model.snapshot.missions:
        return ["The log has no missions, so there is no survival curve to plan with."]
    if options.estimator == "weibull":
        found = {e: why_no_weibull(model, e, options, UPDATED, campaign.clean_trials) for e in campaign.environments}
        reasons = [f"{model.environments[e].name} has no Weibull curve: {why}." for e, why in found.items() if why]
    elif beyond := extrapolated_legs(model, campaign, options.monitoring):
        reasons = [f"{_beyond(model, campaign, beyond)} Kaplan-Meier gives no figure there."]
    if not reasons and model.best.losses(campaign, options) != 0:
        return ["The curve gives no chance of surviving the monitored distance, so nothing can be said beyond it."]
    return reasons or ["The log shows no loss over the stretches that this campaign runs. That is no proof of safety."]


def _beyond(model: Model, campaign: Campaign, ends: list[float]) -> str:
    unit = model.snapshot.unit
    longest = distance(model.longest(campaign), unit)
    return f"The plan needs the curve at {distance(ends[-1], unit)}, but the longest mission in the log ran {longest}."


def _reach(model: Model, campaign: Campaign) -> Iterator[str]:
    options = model.options
    if beyond := extrapolated_legs(model, campaign, options.monitoring):
        yield f"{_beyond(model, campaign, beyond)} The figure is an extrapolation."
    for (leg, _), run in zip(campaign.legs, model.best.runs(campaign, options), strict=True):
        if campaign_loss([run], campaign.monitoring, options.monitoring)[0] == 0:
            yield (
                f"The {_leg(model, leg.environment, leg.distance)} adds nothing to the figure, only because the log "
                "shows no loss over that stretch. That is no proof of safety."
            )


def _leg(model: Model, environment: str, length: float) -> str:
    return f"{distance(length, model.snapshot.unit)} leg in {model.environments[environment].name}"


def _panel(model: Model, campaign: Campaign) -> Iterator[str]:
    panel, group = model.panel, model.options.group
    needed = {root for each in campaign.environments for root in model.snapshot.judged_sources(each)}
    names = {e: described.name for e, described in model.environments.items() if e in needed}
    label = group_label(group, inline=True)
    used = {environment: experts_behind(model, environment, group) for environment in names}
    if group != ALL:
        quantities = {e: panel.loss_quantities(e) for e in names}
        empty = [e for e in names if not any(panel.own(quantity, group) for quantity in quantities[e])]
        if empty:
            yield f"None of {label} answered for {listed(names[e] for e in empty)}, so all experts' figures stand in."
        if any(experts_behind(model, e, ALL) - used[e] - {CONSENSUS} for e in names):
            yield f"The figure uses only {label}, and leaves out the other experts."
        agreed = {
            quantity.item
            for each in quantities.values()
            for quantity in each
            if CONSENSUS
            in {
                panel.answers[index].expert
                for index in set(panel.own(quantity, ALL)) - set(panel.counted(quantity, group))
            }
        }
        if agreed:
            yield f"Using {label} leaves out the panel's consensus on {counted(len(agreed), 'fault')}."
    for environment, name in names.items():
        if 0 < (size := len(used[environment] - {CONSENSUS})) < FEW_EXPERTS:
            yield f"The figures for {name} rest on {counted(size, 'expert')}, so the range is likely too narrow."
        if model.options.pool == "log" and (faults := vetoed(model, environment, group)):
            yield f"In {name}, an answer of 0 vetoes the rest on {counted(len(faults), 'fault')}, taken as harmless."


def _assumptions(model: Model, campaign: Campaign) -> Iterator[str]:
    if campaign.clean_trials:
        trials = listed((distance(each, model.snapshot.unit) for each in campaign.clean_trials), most=4)
        planned = counted(len(campaign.clean_trials), "planned trial")
        yield f"The figure assumes that {planned} ({trials}) will run with no fault."
    at_sea = {fault.id for fault in model.snapshot.faults if fault.mission}
    credited = {fault for fault, fix in model.fixes.items() if fix and fix.posterior_mean > 0} & at_sea
    if recurred := [each.fault for each in model.snapshot.mitigations if each.recurrences and each.fault in credited]:
        yield f"The figure gives credit for fixing faults that have recurred since: {listed(recurred, most=5)}."


def _monitoring(model: Model, campaign: Campaign) -> Iterator[str]:
    for leg, _ in campaign.legs:
        start, _end = stretch_at_risk(leg.distance, campaign.monitoring, model.options.monitoring)
        if campaign.monitoring > 0 and start[0] == 0:
            monitored = distance(campaign.monitoring, model.snapshot.unit)
            yield (
                f"The {_leg(model, leg.environment, leg.distance)} is no longer than the monitored {monitored}, "
                "so it gets no credit for monitoring."
            )
