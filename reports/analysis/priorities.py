"""The result tables about which faults to cure first. A fault's repeats go with it."""

import math
from collections.abc import Iterator

import numpy as np

from reports.analysis.cross_checks import after_curing
from reports.analysis.model import BATCH_CELLS, UPDATED, Estimate, Model, Variation, reportable
from reports.analysis.rows import FixPlanRow, PriorityRow, Row, in_order
from riskweb.arrays import Floats, Mask
from survival.inputs import Campaign

PLAN_STEPS = 10


def fixes(model: Model) -> dict[str, list[Row]]:
    """`priorities`, with each original cured alone, and `fix_plans`, with the best in turn."""
    campaigns = model.snapshot.campaigns
    originals = np.flatnonzero(~model.is_repeat)
    names = [model.faults[position] for position in originals]
    # A row for each original, which marks it and its repeats.
    cures = originals[:, None] == model.original_of
    tables: dict[str, list[Row]] = {"priorities": [], "fix_plans": []}
    for campaign, alone in zip(campaigns, losses_without(model, campaigns, cures), strict=True):
        checks = after_curing(model, campaign, cures)
        for name, loss, check in zip(names, alone.tolist(), checks, strict=True):
            row = PriorityRow(
                campaign=campaign.id, fault=name, loss_if_fixed=loss, cross_check=check
            )
            tables["priorities"].append(in_order("priorities", row))
        tables["fix_plans"] += _fix_plan(model, campaign, names, cures, alone)
    return tables


def _fix_plan(
    model: Model, campaign: Campaign, names: list[str], cures: Mask, alone: Floats
) -> Iterator[Row]:
    """`alone` is the published figure with each of the `cures` by itself."""
    loss = model.best.loss(campaign, model.options)
    if math.isnan(loss):
        return
    # Without some faults the log gives no curve at all. Those are ranked by leaving a trace.
    ranking = alone.copy()
    pivotal = np.isnan(alone)
    (with_a_trace,) = losses_without(model, (campaign,), cures[pivotal], left=1e-9)
    ranking[pivotal] = np.nan_to_num(with_a_trace)

    best_first = np.lexsort((np.array(names), ranking))
    helping = best_first[ranking[best_first] < loss * (1 - 1e-9)]
    order = helping[:PLAN_STEPS]
    cured_so_far = np.logical_or.accumulate(cures[order])
    (published,) = losses_without(model, (campaign,), cured_so_far)
    checks = after_curing(model, campaign, cured_so_far)
    for step, position in enumerate(order):
        row = FixPlanRow(
            campaign=campaign.id,
            step=step + 1,
            fault=names[position],
            loss=published[step],
            cross_check=checks[step],
        )
        yield in_order("fix_plans", row)


def losses_without(
    model: Model, campaigns: tuple[Campaign, ...], removed: Mask, left: float = 0.0
) -> Floats:
    """(campaigns, cases) the published figure with only `left` of each case's faults `removed`."""
    losses = np.empty((len(campaigns), len(removed)))
    if not campaigns:
        return losses
    fixed = model.fixed_share(UPDATED)
    nearly_cured = 1 - left * (1 - fixed)
    batch_size = max(1, BATCH_CELLS // max(1, len(model.faults), len(model.distances)))
    for start in range(0, len(removed), batch_size):
        cases = slice(start, start + batch_size)
        variation = Variation(fixed=np.where(removed[cases], nearly_cured, fixed))
        estimate = Estimate(model, variation)
        losses[:, cases] = [estimate.losses(campaign, model.options) for campaign in campaigns]
    return reportable(losses)
