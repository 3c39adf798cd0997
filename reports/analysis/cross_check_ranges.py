"""The range of each campaign's cross-check."""

import math
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from elicitation.inputs import CONSENSUS
from reports.analysis.cross_checks import NO_RANGE, Range, check_of, log_of, plan_of
from reports.analysis.model import BATCH_CELLS, Model
from survival.inputs import Campaign
from survival.methods.cross_check_range import (
    PanelError,
    Variates,
    drawn_hazards,
    panel_error,
    range_of,
)

# Keeps these draws apart from the published figure's, whose seed is the study's and the batch.
_STREAM = 1


def cross_check_ranges(model: Model, campaigns: Sequence[Campaign]) -> dict[str, Range]:
    """By campaign. Blank with no figure, or with `draws = 0`."""
    ranges = {}
    with_figures = []
    environments = set()
    for campaign in campaigns:
        ranges[campaign.id] = NO_RANGE
        if not math.isnan(check_of(model, campaign).loss):
            with_figures.append(campaign)
            environments.update(campaign.environments)
    if with_figures and model.options.draws:
        errors = panel_errors(model, environments)
        for campaign in with_figures:
            ranges[campaign.id] = _drawn_range(model, campaign, errors)
    return ranges


def _drawn_range(model: Model, campaign: Campaign, errors: dict[str, PanelError]) -> Range:
    log = log_of(model, campaign)
    plan = plan_of(campaign)
    draws = model.options.draws
    batch_size = max(1, BATCH_CELLS // max(1, len(model.faults), len(model.distances)))
    hazards = []
    for batch, done in enumerate(range(0, draws, batch_size)):
        size = min(batch_size, draws - done)
        variates = _variates(model, batch, size, trials=len(campaign.clean_trials))
        hazards.append(drawn_hazards(log, plan, errors, variates))
    return range_of(np.concatenate(hazards, axis=-1))


def panel_errors(model: Model, environments: Iterable[str]) -> dict[str, PanelError]:
    """A combined or revised environment takes that of its judged part with the widest spread."""
    # A consensus would hide how far apart the experts were.
    panel = model.panel.without(CONSENSUS)
    originals_at_sea = np.flatnonzero(model.at_sea & ~model.is_repeat)
    faults = [model.faults[position] for position in originals_at_sea]

    @cache
    def error_in(judged: str) -> PanelError:
        answers = panel.loss_answers(faults, judged, model.options.group)
        return panel_error(
            fault=answers.fault, expert=answers.expert, means=answers.means, weights=answers.weights
        )

    errors = {}
    for environment in environments:
        of_parts = [error_in(judged) for judged in model.snapshot.judged_sources(environment)]
        errors[environment] = max(of_parts, key=lambda error: error.spread)
    return errors


def _variates(model: Model, batch: int, draws: int, trials: int) -> Variates:
    """Dealt out in the order of the missions' ids, so that no draw depends on the order of rows."""
    random = np.random.default_rng([model.options.seed, batch, _STREAM])
    for_missions, for_levels, for_unseen = random.spawn(3)
    by_id = np.argsort([mission.id for mission in model.snapshot.missions])
    # Planned trials cost nothing, so their weights do not matter.
    weights = np.ones((len(by_id) + trials, draws))
    weights[by_id] = for_missions.standard_exponential((len(by_id), draws))
    return Variates(
        weights=weights.T,
        levels=for_levels.random(draws),
        unseen=for_unseen.standard_gamma(0.5, draws),
    )
