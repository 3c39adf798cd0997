"""Why a campaign's two figures differ: the steps from one to the other, each as a factor.

The factors act on the losses to be expected, -ln(1 - figure), and their product is the
cross-check's over the published figure's. Each step drops one thing that only one of them does.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from reports.analysis.cross_checks import log_of, plan_of
from reports.analysis.model import UNMITIGATED, UPDATED, Model
from reports.analysis.rows import GapFactorRow, Row, in_order
from reports.snapshot import Options
from survival.inputs import Campaign
from survival.methods.cross_check import cross_check, readings

WATCHED_RUN = "watched_run"
FIXES = "fixes"
CURVE = "curve"
POOL = "pool"
FREQUENCY = "frequency"
UNSEEN = "unseen"
SHORT_DIVES = "short_dives"


def rows(model: Model, campaign: Campaign) -> Iterator[Row]:
    """No rows where a figure, or one on the way between them, is blank, 0 or certain."""
    unwatched = replace(campaign, monitoring=0.0)
    log = log_of(model, campaign)
    plan = plan_of(unwatched)
    check = cross_check(log, plan_of(campaign)).hazard
    published = _published(model, campaign, UPDATED)
    if not (_is_usable(check) and _is_usable(published)):
        return
    published_unwatched = _published(model, unwatched, UPDATED)
    published_plain = _published(model, unwatched, UNMITIGATED)
    level = _at_a_level_rate(model, campaign, model.options)
    level_linear = _at_a_level_rate(model, campaign, replace(model.options, pool="linear"))

    unfixed = log.unfixed()
    check_unwatched = cross_check(log, plan).hazard
    check_plain = cross_check(unfixed, plan)
    _, logged_only = readings(unfixed, plan, unseen=0.0).tolist()
    between = (published_unwatched, published_plain, level, level_linear, logged_only)
    if not all(_is_usable(hazard) for hazard in between):
        return
    factors = {
        FREQUENCY: logged_only / level_linear,
        CURVE: level / published_plain,
        WATCHED_RUN: (published_unwatched / published) * (check / check_unwatched),
        FIXES: (published_plain / published_unwatched) * (check_unwatched / check_plain.hazard),
        SHORT_DIVES: check_plain.hazard / check_plain.by_distance,
        UNSEEN: check_plain.by_distance / logged_only,
        POOL: level_linear / level,
    }
    for reason, factor in factors.items():
        row = GapFactorRow(campaign=campaign.id, reason=reason, factor=factor)
        yield in_order("gap_factors", row)


def _is_usable(hazard: float) -> bool:
    return 0 < hazard < math.inf


def _published(model: Model, campaign: Campaign, stage: str) -> float:
    loss = model.best.loss(campaign, model.options, stage)
    return math.inf if loss == 1 else -math.log1p(-loss)


def _at_a_level_rate(model: Model, campaign: Campaign, options: Options) -> float:
    """The published method before fixes and watching, with the risk spread evenly."""
    hazard = 0.0
    for environment, length in plan_of(campaign).lengths.items():
        observed = model.best.tally(environment, options, UNMITIGATED, campaign.clean_trials)
        hazard += length * observed.level_rate
    return hazard
