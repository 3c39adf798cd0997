"""The result tables about campaigns: the verdict, what it hangs on, and what would change it."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from elicitation.inputs import ALL
from reports.analysis.cross_check_ranges import cross_check_ranges
from reports.analysis.cross_checks import Range, after_curing, check_of, log_of, plan_of
from reports.analysis.model import (
    BATCH_CELLS,
    STAGES,
    UPDATED,
    Estimate,
    Model,
    Variation,
    cautious,
    reportable,
)
from reports.analysis.results import Row
from reports.analysis.standing import WITHIN, Figures, standing_of
from reports.analysis.uncertainty import Draws, bootstrap, interval
from reports.snapshot import CHOICES, Options
from riskweb.arrays import Floats, Mask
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

CONVENTIONS = ("pool", "count", "monitoring", "estimator", "group")
PLAN_STEPS = 10


def extrapolated_legs(model: Model, campaign: Campaign, monitoring: str) -> list[float]:
    """The distances that the campaign needs from its curves and that lie past the longest logged mission."""
    ends = (
        float(stretch_at_risk(leg.distance, campaign.monitoring, monitoring)[1][0])
        for leg, _ in campaign.legs
    )
    return sorted({end for end in ends if end * (1 - TIE) > model.longest(campaign)})


def losses(model: Model) -> Iterator[Row]:
    for campaign in model.snapshot.campaigns:
        plans = [
            replace(campaign, monitoring=distance)
            for distance in sorted({0.0, campaign.monitoring})
        ]
        beyond = [bool(extrapolated_legs(model, plan, model.options.monitoring)) for plan in plans]
        for group, stage, estimator in product(model.groups, STAGES, CHOICES["estimator"]):
            options = replace(model.options, group=group, estimator=estimator)
            for plan, extrapolated in zip(plans, beyond, strict=True):
                loss = model.best.loss(plan, options, stage)
                yield (
                    campaign.id,
                    group,
                    stage,
                    estimator,
                    plan.monitoring,
                    loss,
                    extrapolated and not math.isnan(loss),
                )


def verdicts(
    model: Model, draws: Draws, ranges: Mapping[str, Range] | None = None
) -> Iterator[Row]:
    """`ranges` holds each campaign's cross-check's."""
    for campaign in model.snapshot.campaigns:
        yield verdict(
            model, campaign, draws.losses.get(campaign.id), (ranges or {}).get(campaign.id)
        )


def verdict(
    model: Model, campaign: Campaign, drawn: Floats | None = None, check_range: Range | None = None
) -> Row:
    """`drawn` holds the published figure in each draw. Ranges that the standing needs are drawn if none is given."""
    options, limit = model.options, campaign.acceptable_loss
    low = high = over = needed = math.nan
    if drawn is not None and (usable := drawn[~np.isnan(drawn)]).size:
        low, high = reportable(interval(usable))
        over = math.nan if limit is None else float((usable > limit).mean())
    if limit is not None:
        needed = monitoring_needed(
            _weibull_runs(model, campaign), limit, options.monitoring, model.longest(campaign)
        )
    loss, careful = model.best.loss(campaign, options), model.best.loss(campaign, cautious(options))
    standing = _standing(model, campaign, drawn, check_range)
    return campaign.id, loss, careful, low, high, limit, over, needed, standing


def _standing(
    model: Model, campaign: Campaign, drawn: Floats | None, check_range: Range | None
) -> str:
    figures, limit = figures_of(model, campaign), campaign.acceptable_loss
    if (standing := standing_of(figures, limit)) != WITHIN:
        return standing
    if not model.options.draws:
        # Or switching the draws off would turn a close case into a clear one.
        drawn, check_range = draw_ranges(model.with_draws(Options().draws), campaign)
    elif check_range is None:
        drawn, check_range = draw_ranges(model, campaign)
    published_high = math.nan if drawn is None else float(interval(drawn)[1])
    _, check_high = check_range
    return standing_of(
        replace(figures, published_high=published_high, cross_check_high=check_high), limit
    )


def figures_of(model: Model, campaign: Campaign) -> Figures:
    """All that the standing rests on but the ranges."""
    return Figures(
        published=model.best.loss(campaign, model.options),
        cross_check=check_of(model, campaign).loss,
        by_all_experts=model.best.loss(campaign, replace(model.options, group=ALL)),
        beyond_log=any(
            leg.distance * (1 - TIE) > model.longest(campaign) for leg, _ in campaign.legs
        ),
    )


def needs_ranges(model: Model, campaign: Campaign) -> bool:
    """Whether the ranges could change the standing."""
    return standing_of(figures_of(model, campaign), campaign.acceptable_loss) == WITHIN


def draw_ranges(model: Model, campaign: Campaign) -> tuple[Floats | None, Range]:
    """The published figure's draws and the cross-check's range, just as the whole analysis would give them."""
    draws = bootstrap(model.with_campaigns(campaign), bands=False)
    return draws.losses.get(campaign.id), cross_check_ranges(model, [campaign])[campaign.id]


def conventions(model: Model, options: tuple[str, ...] = CONVENTIONS) -> Iterator[Row]:
    choices = CHOICES | {"group": tuple(model.groups)}
    for campaign, option in product(model.snapshot.campaigns, options):
        for choice in choices[option]:
            changed = replace(model.options, **{option: choice})  # type: ignore[arg-type]
            yield campaign.id, option, choice, model.best.loss(campaign, changed)


def fixes(model: Model) -> dict[str, list[Row]]:
    """`priorities`, with each fault removed alone, and `fix_plans`, with the most useful removed one after another.

    Only originals have rows, and a fault's repeats go with it.
    """
    campaigns = model.snapshot.campaigns
    originals = np.flatnonzero(~model.is_repeat)
    names = [model.faults[place] for place in originals]
    each = originals[:, None] == model.original_of
    tables: dict[str, list[Row]] = {"priorities": [], "fix_plans": []}
    for campaign, losses in zip(campaigns, losses_without(model, campaigns, each), strict=True):
        for name, loss, check in zip(
            names, losses.tolist(), after_curing(model, campaign, each), strict=True
        ):
            tables["priorities"].append((campaign.id, name, loss, check))
        if math.isnan(loss := model.best.loss(campaign, model.options)):
            continue
        # Without some faults the log gives no curve at all. Those are ranked by leaving a trace of them.
        pivotal = np.isnan(losses)
        losses[pivotal] = np.nan_to_num(
            losses_without(model, (campaign,), each[pivotal], left=1e-9)[0]
        )
        helping = [
            place for place in np.lexsort((names, losses)) if losses[place] < loss * (1 - 1e-9)
        ]
        order = helping[:PLAN_STEPS]
        so_far = np.logical_or.accumulate(each[order])
        (left,) = losses_without(model, (campaign,), so_far)
        checks = after_curing(model, campaign, so_far)
        for step, place in enumerate(order):
            tables["fix_plans"].append(
                (campaign.id, step + 1, names[place], left[step], checks[step])
            )
    return tables


def losses_without(
    model: Model, campaigns: tuple[Campaign, ...], removed: Mask, left: float = 0.0
) -> Floats:
    """Each campaign's loss (campaigns, cases) with only this share `left` of the faults marked in each row."""
    result, fixed = np.empty((len(campaigns), len(removed))), model.fixed_share(UPDATED)
    batch = max(1, BATCH_CELLS // max(1, len(model.faults), len(model.distances)))
    for start in range(0, len(removed) if campaigns else 0, batch):
        cases = slice(start, start + batch)
        estimate = Estimate(
            model, Variation(np.where(removed[cases], 1 - left * (1 - fixed), fixed))
        )
        result[:, cases] = [estimate.losses(campaign, model.options) for campaign in campaigns]
    return reportable(result)


def legs(model: Model, campaign: Campaign) -> Iterator[Row]:
    """Each merged leg: how much of it is counted as at risk, and the loss on one run of it."""
    runs, monitoring = iter(model.best.runs(campaign, model.options)), model.options.monitoring
    for number, mission in enumerate(campaign.missions, 1):
        for place, leg in enumerate(mission.merged_legs, 1):
            start, end = stretch_at_risk(leg.distance, campaign.monitoring, monitoring)
            loss = reportable(
                campaign_loss([next(runs)._replace(times=1)], campaign.monitoring, monitoring)
            )
            yield (
                campaign.id,
                number,
                place,
                leg.environment,
                mission.count,
                leg.distance,
                (end - start)[0],
                loss[0],
            )


def monitoring(model: Model, campaign: Campaign) -> Iterator[Row]:
    """The Weibull loss and the cross-check against the monitored distance, with a point on each side of every jump."""
    runs, convention = _weibull_runs(model, campaign), model.options.monitoring
    reach = monitoring_reach(runs, convention, model.longest(campaign))
    log, plan = log_of(model, campaign), plan_of(campaign)
    for start, end in pairwise(reach):
        # Closer together at the start, where a shape below 1 makes the curve steep.
        steps = np.linspace(0, 1, max(8, 48 // (len(reach) - 1))) ** (2 if start == 0 else 1)
        grid = np.unique(start + (end - start) * steps * (0.9999 if convention == "within" else 1))
        losses = reportable(campaign_loss(runs, grid, convention))
        for distance, loss, check in zip(
            grid, losses, cross_checks_by_watch(log, plan, grid), strict=True
        ):
            yield campaign.id, distance, loss, check


def _weibull_runs(model: Model, campaign: Campaign) -> list[Run]:
    return model.best.runs(campaign, replace(model.options, estimator="weibull"))
