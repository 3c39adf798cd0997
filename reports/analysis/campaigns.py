"""The result tables about campaigns: the verdict, what it hangs on, and what would change it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from elicitation.inputs import ALL
from reports.analysis.cross_check_ranges import cross_check_ranges
from reports.analysis.cross_checks import Range, check_of, log_of, plan_of
from reports.analysis.model import STAGES, Model, cautious, reportable
from reports.analysis.priorities import PLAN_STEPS, fixes, losses_without
from reports.analysis.rows import (
    CampaignRow,
    ConventionRow,
    LegRow,
    MonitoringRow,
    Row,
    VerdictRow,
    in_order,
)
from reports.analysis.standing import WITHIN, Figures, standing_of
from reports.analysis.uncertainty import Draws, bootstrap, interval
from reports.snapshot import CHOICES, Options
from riskweb.arrays import Floats
from survival.inputs import Campaign
from survival.methods.campaign import (
    Run,
    campaign_loss,
    monitoring_needed,
    monitoring_reach,
    stretch_at_risk,
)
from survival.methods.cross_check import cross_checks_by_watch
from survival.methods.observations import TIE

__all__ = [
    "CONVENTIONS",
    "PLAN_STEPS",
    "conventions",
    "draw_ranges",
    "extrapolated_legs",
    "figures_of",
    "fixes",
    "legs",
    "losses",
    "losses_without",
    "monitoring",
    "needs_ranges",
    "verdict",
    "verdicts",
]

CONVENTIONS = ("pool", "count", "monitoring", "estimator", "group")


def extrapolated_legs(model: Model, campaign: Campaign, monitoring: str) -> list[float]:
    """The distances, rising, that the campaign needs from its curves past the longest mission."""
    longest = model.longest(campaign)
    beyond = set()
    for leg, _ in campaign.legs:
        _, (end,) = stretch_at_risk(leg.distance, campaign.monitoring, monitoring)
        if end * (1 - TIE) > longest:
            beyond.add(float(end))
    return sorted(beyond)


def losses(model: Model) -> Iterator[Row]:
    """The published figure for every group, stage and estimator, unwatched and as planned."""
    for campaign in model.snapshot.campaigns:
        watches = sorted({0.0, campaign.monitoring})
        plans = [replace(campaign, monitoring=watch) for watch in watches]
        beyond = {plan: extrapolated_legs(model, plan, model.options.monitoring) for plan in plans}
        cases = product(model.groups, STAGES, CHOICES["estimator"], plans)
        for group, stage, estimator, plan in cases:
            options = replace(model.options, group=group, estimator=estimator)
            loss = model.best.loss(plan, options, stage)
            row = CampaignRow(
                campaign=campaign.id,
                group=group,
                stage=stage,
                estimator=estimator,
                monitoring=plan.monitoring,
                loss=loss,
                extrapolated=bool(beyond[plan]) and not math.isnan(loss),
            )
            yield in_order("campaigns", row)


def verdicts(
    model: Model, draws: Draws, ranges: Mapping[str, Range] | None = None
) -> Iterator[Row]:
    """`ranges` holds each campaign's cross-check's."""
    ranges = ranges or {}
    for campaign in model.snapshot.campaigns:
        yield verdict(model, campaign, draws.losses.get(campaign.id), ranges.get(campaign.id))


def verdict(
    model: Model, campaign: Campaign, drawn: Floats | None = None, check_range: Range | None = None
) -> Row:
    """`drawn` holds the published figure in each draw.

    Ranges that the standing needs are drawn for it if `check_range` is not given.
    """
    options = model.options
    limit = campaign.acceptable_loss
    usable = np.empty(0) if drawn is None else drawn[~np.isnan(drawn)]
    low = high = chance_over_limit = needed = math.nan
    if usable.size:
        low, high = reportable(interval(usable))
    if usable.size and limit is not None:
        chance_over_limit = float((usable > limit).mean())
    if limit is not None:
        runs = _weibull_runs(model, campaign)
        needed = monitoring_needed(runs, limit, options.monitoring, model.longest(campaign))
    row = VerdictRow(
        campaign=campaign.id,
        loss=model.best.loss(campaign, options),
        loss_cautious=model.best.loss(campaign, cautious(options)),
        low=low,
        high=high,
        acceptable_loss=math.nan if limit is None else limit,
        chance_over_limit=chance_over_limit,
        monitoring_needed=needed,
        standing=_standing(model, campaign, drawn, check_range),
    )
    return in_order("verdicts", row)


def _standing(
    model: Model, campaign: Campaign, drawn: Floats | None, check_range: Range | None
) -> str:
    figures = figures_of(model, campaign)
    without_ranges = standing_of(figures, campaign.acceptable_loss)
    if without_ranges != WITHIN:
        return without_ranges
    if not model.options.draws:
        # Or switching the draws off would turn a close case into a clear one.
        drawn, check_range = draw_ranges(model.with_draws(Options().draws), campaign)
    elif check_range is None:
        drawn, check_range = draw_ranges(model, campaign)
    published_high = math.nan
    if drawn is not None:
        _, published_high = interval(drawn)
    _, check_high = check_range
    figures = replace(figures, published_high=published_high, cross_check_high=check_high)
    return standing_of(figures, campaign.acceptable_loss)


def figures_of(model: Model, campaign: Campaign) -> Figures:
    """All that the standing rests on but the ranges."""
    longest_leg = max(leg.distance for leg, _ in campaign.legs)
    return Figures(
        published=model.best.loss(campaign, model.options),
        cross_check=check_of(model, campaign).loss,
        by_all_experts=model.best.loss(campaign, replace(model.options, group=ALL)),
        beyond_log=longest_leg * (1 - TIE) > model.longest(campaign),
    )


def needs_ranges(model: Model, campaign: Campaign) -> bool:
    """Whether the ranges could change the standing."""
    return standing_of(figures_of(model, campaign), campaign.acceptable_loss) == WITHIN


def draw_ranges(model: Model, campaign: Campaign) -> tuple[Floats | None, Range]:
    """The published figure's draws and the cross-check's range, as the whole analysis has them."""
    draws = bootstrap(model.with_campaigns(campaign), bands=False)
    ranges = cross_check_ranges(model, [campaign])
    return draws.losses.get(campaign.id), ranges[campaign.id]


def conventions(model: Model, options: tuple[str, ...] = CONVENTIONS) -> Iterator[Row]:
    """The published figure under every choice of each of these options, one at a time."""
    choices = CHOICES | {"group": tuple(model.groups)}
    for campaign, option in product(model.snapshot.campaigns, options):
        for choice in choices[option]:
            changed = replace(model.options, **{option: choice})  # type: ignore[arg-type]
            loss = model.best.loss(campaign, changed)
            row = ConventionRow(campaign=campaign.id, option=option, choice=choice, loss=loss)
            yield in_order("conventions", row)


def legs(model: Model, campaign: Campaign) -> Iterator[Row]:
    """Each merged leg: how much of it is counted as at risk, and the loss on one run of it."""
    convention = model.options.monitoring
    runs = iter(model.best.runs(campaign, model.options))
    for mission_number, mission in enumerate(campaign.missions, 1):
        for leg_number, leg in enumerate(mission.merged_legs, 1):
            one_run = next(runs)._replace(times=1)
            (loss,) = reportable(campaign_loss([one_run], campaign.monitoring, convention))
            (start,), (end,) = stretch_at_risk(leg.distance, campaign.monitoring, convention)
            row = LegRow(
                campaign=campaign.id,
                mission=mission_number,
                leg=leg_number,
                environment=leg.environment,
                count=mission.count,
                distance=leg.distance,
                at_risk=end - start,
                loss=loss,
            )
            yield in_order("legs", row)


def monitoring(model: Model, campaign: Campaign) -> Iterator[Row]:
    """The Weibull loss and the cross-check against the monitored distance."""
    convention = model.options.monitoring
    runs = _weibull_runs(model, campaign)
    watches = _watches(monitoring_reach(runs, convention, model.longest(campaign)), convention)
    published = reportable(campaign_loss(runs, watches, convention))
    checks = cross_checks_by_watch(log_of(model, campaign), plan_of(campaign), watches)
    for watch, loss, check in zip(watches, published, checks, strict=True):
        row = MonitoringRow(campaign=campaign.id, monitoring=watch, loss=loss, cross_check=check)
        yield in_order("monitoring", row)


def _watches(reach: list[float], convention: str) -> Floats:
    """Distances over the whole reach, with one on each side of every jump."""
    points_each = max(8, 48 // (len(reach) - 1))
    grids = []
    for start, end in pairwise(reach):
        steps = np.linspace(0, 1, points_each)
        if start == 0:
            # Closer together at the start, where a shape below 1 makes the curve steep.
            steps = steps**2
        # Under "within" the loss jumps at a leg's length, so the last point stops just short.
        short_of_end = 0.9999 if convention == "within" else 1
        grids.append(np.unique(start + (end - start) * steps * short_of_end))
    return np.concatenate(grids)


def _weibull_runs(model: Model, campaign: Campaign) -> list[Run]:
    return model.best.runs(campaign, replace(model.options, estimator="weibull"))
