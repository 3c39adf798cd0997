"""The result tables about campaigns: the verdict, what it hangs on, and what would change it."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from reports.analysis.model import BATCH_CELLS, STAGES, UPDATED, Estimate, Model, Variation, cautious, reportable
from reports.analysis.results import Row
from reports.analysis.uncertainty import Draws, interval
from reports.snapshot import CHOICES
from riskweb.arrays import Floats, Mask
from survival.inputs import Campaign
from survival.methods.campaign import Run, campaign_loss, monitoring_needed, monitoring_reach, stretch_at_risk
from survival.methods.observations import TIE

CONVENTIONS = ("pool", "count", "monitoring", "estimator", "group")
_PLAN_STEPS = 10


def extrapolated_legs(model: Model, campaign: Campaign, monitoring: str) -> list[float]:
    """The distances that the campaign needs from its curves and that lie past the longest logged mission."""
    ends = (float(stretch_at_risk(leg.distance, campaign.monitoring, monitoring)[1][0]) for leg, _ in campaign.legs)
    return sorted({end for end in ends if end * (1 - TIE) > model.longest(campaign)})


def losses(model: Model) -> Iterator[Row]:
    for campaign in model.snapshot.campaigns:
        plans = [replace(campaign, monitoring=distance) for distance in sorted({0.0, campaign.monitoring})]
        beyond = [bool(extrapolated_legs(model, plan, model.options.monitoring)) for plan in plans]
        for group, stage, estimator in product(model.groups, STAGES, CHOICES["estimator"]):
            options = replace(model.options, group=group, estimator=estimator)
            for plan, extrapolated in zip(plans, beyond, strict=True):
                loss = model.best.loss(plan, options, stage)
                yield campaign.id, group, stage, estimator, plan.monitoring, loss, extrapolated and not math.isnan(loss)


def verdicts(model: Model, draws: Draws) -> Iterator[Row]:
    return (verdict(model, campaign, draws.losses.get(campaign.id)) for campaign in model.snapshot.campaigns)


def verdict(model: Model, campaign: Campaign, drawn: Floats | None = None) -> Row:
    options, limit = model.options, campaign.acceptable_loss
    low = high = over = needed = math.nan
    if drawn is not None and (usable := drawn[~np.isnan(drawn)]).size:
        low, high = reportable(interval(usable))
        over = math.nan if limit is None else float((usable > limit).mean())
    if limit is not None:
        needed = monitoring_needed(_weibull_runs(model, campaign), limit, options.monitoring, model.longest(campaign))
    loss, careful = model.best.loss(campaign, options), model.best.loss(campaign, cautious(options))
    return campaign.id, loss, careful, low, high, limit, over, needed


def conventions(model: Model) -> Iterator[Row]:
    choices = CHOICES | {"group": tuple(model.groups)}
    for campaign, option in product(model.snapshot.campaigns, CONVENTIONS):
        for choice in choices[option]:
            yield campaign.id, option, choice, model.best.loss(campaign, replace(model.options, **{option: choice}))  # type: ignore[arg-type]


def fixes(model: Model) -> dict[str, list[Row]]:
    """`priorities`, with each fault removed alone, and `fix_plans`, with the most useful removed one after another."""
    campaigns, each = model.snapshot.campaigns, np.eye(len(model.faults), dtype=bool)
    tables: dict[str, list[Row]] = {"priorities": [], "fix_plans": []}
    for campaign, losses in zip(campaigns, _without(model, campaigns, each), strict=True):
        tables["priorities"] += [(campaign.id, *row) for row in zip(model.faults, losses.tolist(), strict=True)]
        if math.isnan(loss := model.best.loss(campaign, model.options)):
            continue
        # Without some faults the log gives no curve at all. Those are ranked by leaving a trace of them.
        pivotal = np.isnan(losses)
        losses[pivotal] = np.nan_to_num(_without(model, (campaign,), each[pivotal], left=1e-9)[0])
        order = [place for place in np.lexsort((model.faults, losses)) if losses[place] < loss * (1 - 1e-9)][
            :_PLAN_STEPS
        ]
        steps = zip(order, _without(model, (campaign,), np.logical_or.accumulate(each[order]))[0], strict=True)
        tables["fix_plans"] += [(campaign.id, n, model.faults[place], left) for n, (place, left) in enumerate(steps, 1)]
    return tables


def _without(model: Model, campaigns: tuple[Campaign, ...], removed: Mask, left: float = 0.0) -> Floats:
    """Each campaign's loss (campaigns, cases) with only this share `left` of the faults marked in each row."""
    result, fixed = np.empty((len(campaigns), len(removed))), model.fixed_share(UPDATED)
    batch = max(1, BATCH_CELLS // max(1, len(model.faults), len(model.distances)))
    for start in range(0, len(removed) if campaigns else 0, batch):
        cases = slice(start, start + batch)
        estimate = Estimate(model, Variation(np.where(removed[cases], 1 - left * (1 - fixed), fixed)))
        result[:, cases] = [estimate.losses(campaign, model.options) for campaign in campaigns]
    return reportable(result)


def legs(model: Model, campaign: Campaign) -> Iterator[Row]:
    """Each merged leg: how much of it is counted as at risk, and the loss on one run of it."""
    runs, monitoring = iter(model.best.runs(campaign, model.options)), model.options.monitoring
    for number, mission in enumerate(campaign.missions, 1):
        for place, leg in enumerate(mission.merged_legs, 1):
            start, end = stretch_at_risk(leg.distance, campaign.monitoring, monitoring)
            loss = reportable(campaign_loss([next(runs)._replace(times=1)], campaign.monitoring, monitoring))
            yield campaign.id, number, place, leg.environment, mission.count, leg.distance, (end - start)[0], loss[0]


def monitoring(model: Model, campaign: Campaign) -> Iterator[Row]:
    """The Weibull loss against the monitored distance, with a point on each side of every jump."""
    runs, convention = _weibull_runs(model, campaign), model.options.monitoring
    reach = monitoring_reach(runs, convention, model.longest(campaign))
    for start, end in pairwise(reach):
        # Closer together at the start, where a shape below 1 makes the curve steep.
        steps = np.linspace(0, 1, max(8, 48 // (len(reach) - 1))) ** (2 if start == 0 else 1)
        grid = np.unique(start + (end - start) * steps * (0.9999 if convention == "within" else 1))
        for distance, loss in zip(grid, reportable(campaign_loss(runs, grid, convention)), strict=True):
            yield campaign.id, distance, loss


def _weibull_runs(model: Model, campaign: Campaign) -> list[Run]:
    return model.best.runs(campaign, replace(model.options, estimator="weibull"))
