"""Warnings about one campaign's verdict. They do not name it, so that several campaigns can share one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reports.analysis.campaigns import extrapolated_legs
from reports.analysis.cross_checks import check_of
from reports.analysis.flattery import flattery, leg_name
from reports.analysis.log_warnings import log_warnings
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
from reports.analysis.without_experts import WithoutExpert, one_person_warnings
from reports.snapshot import Options
from riskweb.arrays import Floats
from riskweb.wording import distance
from survival.inputs import Campaign
from survival.methods.campaign import campaign_loss, stretch_at_risk
from survival.methods.observations import TIE


def campaign_warnings(
    model: Model,
    campaign: Campaign,
    drawn: Floats | None = None,
    left_out: Sequence[WithoutExpert] = (),
) -> list[Caveat]:
    """`drawn` holds the loss in each bootstrap draw, and `left_out` the rows of `without_experts`."""
    no_published = why_blank(model, campaign, model.options)
    has_check = not math.isnan(check_of(model, campaign).loss)
    decisive: list[str] = []
    notes: list[str] = []
    if not no_published:
        decisive += _reach(model, campaign)
        decisive += flattery(model, campaign)
        decisive += _outside_range(model, campaign, drawn)
        notes += _cautious_figure(model, campaign)
        notes += _monitoring(model, campaign)
    elif has_check:
        decisive += [
            f"There is no published figure, so the cross-check stands alone. {why}"
            for why in no_published
        ]
    else:
        decisive += no_published
    if has_check or not no_published:
        if not has_check:
            decisive.append(
                "There is no cross-check, since the logged missions have no length. Give their distances."
            )
        decisive += network_doubts(model, campaign)
        decisive += one_person_warnings(model, campaign, left_out)
        decisive += log_warnings(model, campaign)
        decisive += panel_warnings(model, campaign)
    return [
        Caveat(campaign.name, message, campaign.id, level)
        for level, messages in ((DECISION, decisive), (NOTE, notes))
        for message in dict.fromkeys(messages)
    ]


def _outside_range(model: Model, campaign: Campaign, drawn: Floats | None) -> Iterator[str]:
    if drawn is None:
        return
    low, high = interval(drawn)
    if not low * (1 - 1e-9) <= model.best.loss(campaign, model.options) <= high * (1 + 1e-9):
        yield "The published figure lies outside its own range, so do not rely on that range."


def _cautious_figure(model: Model, campaign: Campaign) -> Iterator[str]:
    careful = cautious(model.options)
    if reasons := why_blank(model, campaign, careful):
        yield from (f"There is no cautious figure. {why}" for why in reasons)
    elif extrapolated_legs(model, campaign, careful.monitoring):
        longest = distance(model.longest(campaign), model.snapshot.unit)
        yield f"The cautious figure is an extrapolation past the longest mission in the log, {longest}."


def why_blank(model: Model, campaign: Campaign, options: Options) -> list[str]:
    """Why the campaign has no loss under these options; nothing if it has one."""
    if not math.isnan(model.best.loss(campaign, options)):
        return []
    if reasons := [
        why for each in campaign.environments for why in why_no_values(model, each, most=8)
    ]:
        return reasons
    if not model.snapshot.missions:
        return ["The log has no missions, so there is no survival curve to plan with."]
    if options.estimator == "weibull":
        found = {
            e: why_no_weibull(model, e, options, UPDATED, campaign.clean_trials)
            for e in campaign.environments
        }
        reasons = [
            f"{model.environments[e].name} has no Weibull curve: {why}."
            for e, why in found.items()
            if why
        ]
    elif beyond := extrapolated_legs(model, campaign, options.monitoring):
        reasons = [f"{_beyond(model, campaign, beyond)} Kaplan-Meier gives no figure there."]
    if not reasons and model.best.losses(campaign, options) != 0:
        return [
            "The curve gives no chance of surviving the monitored distance, so nothing can be said beyond it."
        ]
    return reasons or [
        "The log shows no loss over the stretches that this campaign runs. That is no proof of safety."
    ]


def _beyond(model: Model, campaign: Campaign, ends: list[float]) -> str:
    unit = model.snapshot.unit
    longest = distance(model.longest(campaign), unit)
    return f"The plan needs the curve at {distance(ends[-1], unit)}, but the longest mission in the log ran {longest}."


def _reach(model: Model, campaign: Campaign) -> Iterator[str]:
    options = model.options
    if beyond := extrapolated_legs(model, campaign, options.monitoring):
        yield f"{_beyond(model, campaign, beyond)} The published figure is an extrapolation."
    for (leg, _), run in zip(campaign.legs, model.best.runs(campaign, options), strict=True):
        observed = model.best.tally(leg.environment, options, UPDATED, campaign.clean_trials)
        _, end = stretch_at_risk(leg.distance, campaign.monitoring, options.monitoring)
        # A Weibull curve gives such a stretch some figure, however small, without any evidence for it.
        before_any_loss = not observed.lost[observed.distances <= end[0] * (1 + TIE)].any()
        if before_any_loss or campaign_loss([run], campaign.monitoring, options.monitoring)[0] == 0:
            yield (
                f"The log shows no loss over the stretch that the {leg_name(model, leg)} covers, "
                "so it may add too little to the published figure. That is no proof of safety."
            )


def _monitoring(model: Model, campaign: Campaign) -> Iterator[str]:
    for leg, _ in campaign.legs:
        start, _end = stretch_at_risk(leg.distance, campaign.monitoring, model.options.monitoring)
        if campaign.monitoring > 0 and start[0] == 0:
            monitored = distance(campaign.monitoring, model.snapshot.unit)
            yield (
                f"The {leg_name(model, leg)} is no longer than the monitored {monitored}, "
                "so it gets no credit for monitoring."
            )
    careful = cautious(model.options)
    if (
        model.best.loss(campaign, careful)
        > model.best.loss(replace(campaign, monitoring=0), careful) * 1.01
    ):
        yield (
            "Monitoring raises the cautious figure. That figure runs the watched stretch before each leg, and in this "
            "log the risk grows as a mission goes on."
        )
