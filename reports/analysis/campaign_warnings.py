"""Warnings about one campaign's verdict. They do not name it, so that several campaigns can share one."""

import math
from collections.abc import Iterator
from dataclasses import replace

from reports.analysis.campaigns import extrapolated_legs
from reports.analysis.model import UPDATED, Model, cautious
from reports.analysis.panel_warnings import panel_warnings
from reports.analysis.scenario_warnings import network_doubts
from reports.analysis.study_warnings import (
    DECISION,
    NOTE,
    Caveat,
    why_no_values,
    why_no_weibull,
)
from reports.analysis.uncertainty import interval
from reports.snapshot import Options
from riskweb.arrays import Floats
from riskweb.wording import counted, distance, listed
from survival.inputs import Campaign
from survival.methods.campaign import campaign_loss, stretch_at_risk
from survival.methods.observations import TIE


def campaign_warnings(model: Model, campaign: Campaign, drawn: Floats | None = None) -> list[Caveat]:
    """`drawn` holds the loss in each bootstrap draw."""
    decisive = why_blank(model, campaign, model.options)
    notes: list[str] = []
    if not decisive:
        decisive += [*_reach(model, campaign), *panel_warnings(model, campaign), *_assumptions(model, campaign)]
        decisive += network_doubts(model, campaign)
        decisive += [
            f"There is no cautious figure. {why}" for why in why_blank(model, campaign, cautious(model.options))
        ]
        if drawn is not None:
            low, high = interval(drawn)
            if not low * (1 - 1e-9) <= model.best.loss(campaign, model.options) <= high * (1 + 1e-9):
                decisive.append("The figure lies outside its own likely range, so do not rely on that range.")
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
    elif beyond := extrapolated_legs(model, campaign, cautious(options).monitoring):
        longest = distance(model.longest(campaign), model.snapshot.unit)
        yield f"The cautious figure is an extrapolation past the longest mission in the log, {longest}."
    for (leg, _), run in zip(campaign.legs, model.best.runs(campaign, options), strict=True):
        observed = model.best.tally(leg.environment, options, UPDATED, campaign.clean_trials)
        _, end = stretch_at_risk(leg.distance, campaign.monitoring, options.monitoring)
        # A Weibull curve gives such a stretch some figure, however small, without any evidence for it.
        before_any_loss = not observed.lost[observed.distances <= end[0] * (1 + TIE)].any()
        if before_any_loss or campaign_loss([run], campaign.monitoring, options.monitoring)[0] == 0:
            yield (
                f"The log shows no loss over the stretch that the {_leg(model, leg.environment, leg.distance)} covers, "
                "so it may add too little to the figure. That is no proof of safety."
            )


def _leg(model: Model, environment: str, length: float) -> str:
    return f"{distance(length, model.snapshot.unit)} leg in {model.environments[environment].name}"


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
    careful = cautious(model.options)
    if model.best.loss(campaign, careful) > model.best.loss(replace(campaign, monitoring=0), careful) * 1.01:
        yield (
            "Monitoring raises the cautious figure. That figure runs the watched stretch before each leg, and in this "
            "log the risk grows as a mission goes on."
        )
