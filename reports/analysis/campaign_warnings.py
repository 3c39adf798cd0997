"""Warnings about one campaign's verdict. They do not name it, so that several can share one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from reports.analysis.campaigns import extrapolated_legs
from reports.analysis.cross_checks import check_of
from reports.analysis.dissent import campaign_dissent
from reports.analysis.flattery import flattery, leg_name
from reports.analysis.log_warnings import log_warnings
from reports.analysis.model import UPDATED, Model, cautious
from reports.analysis.panel_warnings import panel_warnings
from reports.analysis.scale_warnings import scale_warnings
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
    """`drawn` holds the published figure in each draw, and `left_out` is `without_experts`."""
    why_no_published = why_blank(model, campaign, model.options)
    has_published = not why_no_published
    has_check = not math.isnan(check_of(model, campaign).loss)
    decisive = list(scale_warnings(model, campaign))
    notes: list[str] = []
    if has_published:
        decisive += _reach(model, campaign)
        decisive += flattery(model, campaign)
        decisive += _outside_range(model, campaign, drawn)
        notes += _cautious_figure(model, campaign)
        notes += _monitoring(model, campaign)
    elif has_check:
        alone = "There is no published figure, so the cross-check stands alone."
        decisive += [f"{alone} {reason}" for reason in why_no_published]
    else:
        decisive += why_no_published
    if has_published and not has_check:
        decisive.append(
            "There is no cross-check, since the logged missions have no length. "
            "Give their distances."
        )
    if has_published or has_check:
        decisive += network_doubts(model, campaign)
        decisive += one_person_warnings(model, campaign, left_out)
        decisive += log_warnings(model, campaign)
        decisive += panel_warnings(model, campaign)
    caveats = campaign_dissent(model, campaign)
    caveats += _caveats(campaign, decisive, DECISION)
    caveats += _caveats(campaign, notes, NOTE)
    return caveats


def _caveats(campaign: Campaign, messages: list[str], level: str) -> list[Caveat]:
    """Each message once."""
    return [
        Caveat(subject=campaign.name, message=message, campaign=campaign.id, level=level)
        for message in dict.fromkeys(messages)
    ]


def _outside_range(model: Model, campaign: Campaign, drawn: Floats | None) -> Iterator[str]:
    if drawn is None:
        return
    low, high = interval(drawn)
    loss = model.best.loss(campaign, model.options)
    if not low * (1 - 1e-9) <= loss <= high * (1 + 1e-9):
        yield "The published figure lies outside its own range, so do not rely on that range."


def _cautious_figure(model: Model, campaign: Campaign) -> Iterator[str]:
    options = cautious(model.options)
    reasons = why_blank(model, campaign, options)
    for reason in reasons:
        yield f"There is no cautious figure. {reason}"
    if not reasons and extrapolated_legs(model, campaign, options.monitoring):
        longest = distance(model.longest(campaign), model.snapshot.unit)
        yield (
            "The cautious figure is an extrapolation past the longest mission in the log, "
            f"{longest}."
        )


def why_blank(model: Model, campaign: Campaign, options: Options) -> list[str]:
    """Why the campaign has no published figure under these options; nothing if it has one."""
    if not math.isnan(model.best.loss(campaign, options)):
        return []
    reasons = []
    for environment in campaign.environments:
        reasons += why_no_values(model, environment, most=8)
    if reasons:
        return reasons
    if not model.snapshot.missions:
        return ["The log has no missions, so there is no survival curve to plan with."]
    reasons = list(_why_no_curve(model, campaign, options))
    if reasons:
        return reasons
    if model.best.losses(campaign, options) == 0:
        return [
            "The log shows no loss over the stretches that this campaign runs. "
            "That is no proof of safety."
        ]
    return [
        "The curve gives no chance of surviving the monitored distance, "
        "so nothing can be said beyond it."
    ]


def _why_no_curve(model: Model, campaign: Campaign, options: Options) -> Iterator[str]:
    if options.estimator != "weibull":
        beyond = extrapolated_legs(model, campaign, options.monitoring)
        if beyond:
            yield f"{_past_the_log(model, campaign, beyond)} Kaplan-Meier gives no figure there."
        return
    for environment in campaign.environments:
        reason = why_no_weibull(model, environment, options, UPDATED, campaign.clean_trials)
        if reason:
            yield f"{model.environments[environment].name} has no Weibull curve: {reason}."


def _past_the_log(model: Model, campaign: Campaign, beyond: list[float]) -> str:
    furthest = distance(max(beyond), model.snapshot.unit)
    longest = distance(model.longest(campaign), model.snapshot.unit)
    return (
        f"The plan needs the curve at {furthest}, but the longest mission in the log ran {longest}."
    )


def _reach(model: Model, campaign: Campaign) -> Iterator[str]:
    """Where the plan runs further than the log's evidence."""
    options = model.options
    beyond = extrapolated_legs(model, campaign, options.monitoring)
    if beyond:
        yield f"{_past_the_log(model, campaign, beyond)} The published figure is an extrapolation."
    for (leg, _), run in zip(campaign.legs, model.best.runs(campaign, options), strict=True):
        observed = model.best.tally(leg.environment, options, UPDATED, campaign.clean_trials)
        _, (end,) = stretch_at_risk(leg.distance, campaign.monitoring, options.monitoring)
        # A Weibull curve gives such a stretch some figure, however small, with no evidence for it.
        before_any_loss = not observed.lost[observed.distances <= end * (1 + TIE)].any()
        (loss,) = campaign_loss([run], campaign.monitoring, options.monitoring)
        if before_any_loss or loss == 0:
            yield (
                f"The log shows no loss over the stretch that the {leg_name(model, leg)} covers, "
                "so it may add too little to the published figure. That is no proof of safety."
            )


def _monitoring(model: Model, campaign: Campaign) -> Iterator[str]:
    watched = distance(campaign.monitoring, model.snapshot.unit)
    for leg, _ in campaign.legs:
        (start,), _ends = stretch_at_risk(
            leg.distance, campaign.monitoring, model.options.monitoring
        )
        if campaign.monitoring > 0 and start == 0:
            yield (
                f"The {leg_name(model, leg)} is no longer than the monitored {watched}, "
                "so it gets no credit for monitoring."
            )
    options = cautious(model.options)
    as_planned = model.best.loss(campaign, options)
    unwatched = model.best.loss(replace(campaign, monitoring=0), options)
    if as_planned > unwatched * 1.01:
        yield (
            "Monitoring raises the cautious figure. That figure runs the watched stretch before "
            "each leg, and in this log the risk grows as a mission goes on."
        )
