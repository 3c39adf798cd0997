"""The Bayesian bootstrap (Rubin 1981) over missions, experts, fixes and quartile answers."""

from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np

from bbn.methods.revision import MIDPOINTS
from reports.analysis.model import BATCH_CELLS, UPDATED, Estimate, Model, Variation
from riskweb.arrays import Floats
from survival.methods.weibull import Weibull

INTERVAL = (0.05, 0.95)


@dataclass(frozen=True)
class Draws:
    """Each draw's loss by campaign, and curve by environment and group. Empty with no draws."""

    losses: dict[str, Floats]
    curves: dict[tuple[str, str], Weibull]


def bootstrap(model: Model, bands: bool = True) -> Draws:
    """Without `bands`, only the campaigns' losses are drawn."""
    options = model.options
    banded = _curves_with_bands(model) if bands else []
    campaigns = []
    for campaign in model.snapshot.campaigns:
        if np.isfinite(model.best.loss(campaign, options)):
            campaigns.append(campaign)
    if not banded and not campaigns:
        return Draws(losses={}, curves={})

    losses = defaultdict(list)
    curves = defaultdict(list)
    batch_size = _batch_size(model)
    for batch, done in enumerate(range(0, options.draws, batch_size)):
        variation = draw_variation(model, batch, min(batch_size, options.draws - done))
        estimate = Estimate(model, variation)
        for campaign in campaigns:
            losses[campaign.id].append(estimate.losses(campaign, options))
        for environment, group in banded:
            curve = estimate.weibull(environment, replace(options, group=group))
            curves[environment, group].append(curve)
    return Draws(
        losses={campaign: np.concatenate(batches) for campaign, batches in losses.items()},
        curves={key: _joined(batches) for key, batches in curves.items()},
    )


def _curves_with_bands(model: Model) -> list[tuple[str, str]]:
    """The environment and group of each curve that gets a band.

    Revising every draw is slow, so a revised curve gets one only where a verdict needs its draws.
    """
    snapshot = model.snapshot
    used: set[str] = set()
    for campaign in snapshot.campaigns:
        used.update(campaign.environments, snapshot.parts(campaign.environments))
    banded = []
    for environment in model.environments:
        is_revised = any(part in model.moves for part in snapshot.parts([environment]))
        for group in model.groups:
            in_a_verdict = group == model.options.group and environment in used
            if is_revised and not in_a_verdict:
                continue
            curve = model.best.weibull(environment, replace(model.options, group=group))
            if np.isfinite(curve.shape):
                banded.append((environment, group))
    return banded


def _batch_size(model: Model) -> int:
    """It must not depend on the campaigns, or one's draws would depend on those beside it."""
    widest = max(1, len(model.panel.answers), len(model.distances), len(model.faults))
    if model.moves:
        # Revision works on a few arrays of faults by classes.
        widest = max(widest, len(model.faults) * len(MIDPOINTS))
    return max(1, BATCH_CELLS // widest)


def draw_variation(model: Model, batch: int, draws: int) -> Variation:
    """One batch of draws.

    Each source has its own stream, dealt out in the order of ids, so that no draw depends on the
    order of rows.
    """
    streams = np.random.default_rng([model.options.seed, batch]).spawn(4)
    for_panel, for_missions, for_trials, for_fixes = streams

    missions = np.empty((len(model.distances), draws))
    by_id = np.argsort([mission.id for mission in model.snapshot.missions])
    missions[by_id] = for_missions.standard_exponential(missions.shape)

    trial_counts = [len(campaign.clean_trials) for campaign in model.snapshot.campaigns]
    trials = for_trials.standard_exponential((max(trial_counts, default=0), draws))

    fixed = np.tile(model.fixed_share(UPDATED)[:, None], draws)
    for position in np.argsort(model.faults):
        fix = model.fixes.get(model.faults[position])
        if fix and fix.uncertain:
            fixed[position] = for_fixes.beta(fix.posterior_a, fix.posterior_b, draws)

    return Variation(
        fixed=fixed[model.original_of].T,
        panel=model.panel.draw(for_panel, draws),
        missions=missions.T,
        trials=trials.T,
    )


def interval(draws: Floats) -> Floats:
    """The 5% and 95% points along the first axis, over the draws that have a figure."""
    has_blank = np.isnan(draws).reshape(len(draws), -1).any(axis=1)
    usable = draws[~has_blank]
    if not len(usable):
        return np.full((2, *draws.shape[1:]), np.nan)
    return np.quantile(usable, INTERVAL, axis=0)


def _joined(batches: list[Weibull]) -> Weibull:
    return Weibull(
        longest=batches[0].longest,
        shape=np.concatenate([batch.shape for batch in batches]),
        hazard_at_longest=np.concatenate([batch.hazard_at_longest for batch in batches]),
    )
