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
    """Every draw's loss by campaign, and its Weibull curve by environment and group. Empty with `draws = 0`."""

    losses: dict[str, Floats]
    curves: dict[tuple[str, str], Weibull]


def bootstrap(model: Model, bands: bool = True) -> Draws:
    """Without `bands`, only the campaigns' losses are drawn."""
    options, snapshot = model.options, model.snapshot
    groups = {group: replace(options, group=group) for group in model.groups}
    used = [environment for campaign in snapshot.campaigns for environment in campaign.environments]

    def gets_band(environment: str, group: str) -> bool:
        """Revising every draw is slow, so it is done only where a verdict needs it anyway."""
        revised = model.moves.keys() & model.snapshot.parts([environment])
        return not revised or (
            group == options.group and environment in {*used, *model.snapshot.parts(used)}
        )

    fitted = [
        (environment, group)
        for environment in model.environments
        for group in groups
        if bands
        and gets_band(environment, group)
        and np.isfinite(model.best.weibull(environment, groups[group]).shape)
    ]
    known = [
        campaign
        for campaign in snapshot.campaigns
        if np.isfinite(model.best.loss(campaign, options))
    ]
    losses, curves = defaultdict(list), defaultdict(list)
    widest = max(1, len(model.panel.answers), len(model.distances), len(model.faults))
    if model.moves:
        # Revision works on a few arrays of faults by classes. Whether a campaign uses it must not set the batches,
        # or one campaign's draws, and so its standing, would depend on which others stand beside it.
        widest = max(widest, len(model.faults) * len(MIDPOINTS))
    batch = max(1, BATCH_CELLS // widest)
    for number, done in enumerate(range(0, options.draws if fitted or known else 0, batch)):
        estimate = Estimate(model, draw_variation(model, number, min(batch, options.draws - done)))
        for campaign in known:
            losses[campaign.id].append(estimate.losses(campaign, options))
        for environment, group in fitted:
            curves[environment, group].append(estimate.weibull(environment, groups[group]))
    return Draws(
        {campaign: np.concatenate(parts) for campaign, parts in losses.items()},
        {key: _joined(parts) for key, parts in curves.items()},
    )


def draw_variation(model: Model, batch: int, draws: int) -> Variation:
    """Each source has its own stream, dealt out in the order of ids, so that no draw depends on the order of rows."""
    for_panel, for_missions, for_trials, for_fixes = np.random.default_rng(
        [model.options.seed, batch]
    ).spawn(4)
    missions = np.empty((len(model.distances), draws))
    by_id = np.argsort([mission.id for mission in model.snapshot.missions])
    missions[by_id] = for_missions.standard_exponential(missions.shape)
    most_trials = max(
        (len(campaign.clean_trials) for campaign in model.snapshot.campaigns), default=0
    )
    fixed = np.tile(model.fixed_share(UPDATED)[:, None], draws)
    for place in np.argsort(model.faults):
        if (fix := model.fixes.get(model.faults[place])) and fix.uncertain:
            fixed[place] = for_fixes.beta(fix.posterior_a, fix.posterior_b, draws)
    trials = for_trials.standard_exponential((most_trials, draws))
    return Variation(
        fixed[model.original_of].T, model.panel.draw(for_panel, draws), missions.T, trials.T
    )


def interval(draws: Floats) -> Floats:
    """The 5% and 95% points along the first axis, over the draws that have a figure."""
    usable = draws[~np.isnan(draws).reshape(len(draws), -1).any(axis=1)]
    return (
        np.quantile(usable, INTERVAL, axis=0)
        if len(usable)
        else np.full((2, *draws.shape[1:]), np.nan)
    )


def _joined(parts: list[Weibull]) -> Weibull:
    shapes, hazards = [part.shape for part in parts], [part.hazard_at_longest for part in parts]
    return Weibull(parts[0].longest, np.concatenate(shapes), np.concatenate(hazards))
