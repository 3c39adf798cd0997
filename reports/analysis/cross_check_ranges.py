"""The range of each campaign's cross-check."""

import math
from collections.abc import Iterable, Sequence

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

# Keeps these draws apart from the published figure's, which are seeded by the study's seed and the batch alone.
_STREAM = 1


def cross_check_ranges(model: Model, campaigns: Sequence[Campaign]) -> dict[str, Range]:
    """By campaign. Blank with no figure, or with `draws = 0`."""
    ranges = dict.fromkeys((campaign.id for campaign in campaigns), NO_RANGE)
    known = [campaign for campaign in campaigns if not math.isnan(check_of(model, campaign).loss)]
    draws = model.options.draws
    if not known or not draws:
        return ranges
    errors = panel_errors(
        model, {environment for campaign in known for environment in campaign.environments}
    )
    batch = max(1, BATCH_CELLS // max(1, len(model.faults), len(model.distances)))
    for campaign in known:
        log, plan = log_of(model, campaign), plan_of(campaign)
        hazards = []
        for number, done in enumerate(range(0, draws, batch)):
            variates = _variates(
                model, number, min(batch, draws - done), len(campaign.clean_trials)
            )
            hazards.append(drawn_hazards(log, plan, errors, variates))
        ranges[campaign.id] = range_of(np.concatenate(hazards, axis=-1))
    return ranges


def panel_errors(model: Model, environments: Iterable[str]) -> dict[str, PanelError]:
    """A combined or revised environment takes that of its judged part with the widest spread."""
    # A consensus would hide how far apart the experts were.
    panel = model.panel.without(CONSENSUS)
    faults = [model.faults[place] for place in np.flatnonzero(model.at_sea & ~model.is_repeat)]
    judged: dict[str, PanelError] = {}
    errors = {}
    for environment in environments:
        sources = model.snapshot.judged_sources(environment)
        for source in sources:
            if source not in judged:
                judged[source] = panel_error(
                    **panel.loss_answers(faults, source, model.options.group)._asdict()
                )
        errors[environment] = max(
            (judged[source] for source in sources), key=lambda error: error.spread
        )
    return errors


def _variates(model: Model, batch: int, draws: int, trials: int) -> Variates:
    """Dealt out in the order of the missions' ids, so that no draw depends on the order of rows."""
    for_missions, for_levels, for_unseen = np.random.default_rng(
        [model.options.seed, batch, _STREAM]
    ).spawn(3)
    by_id = np.argsort([mission.id for mission in model.snapshot.missions])
    # Planned trials cost nothing, so their weights do not matter.
    weights = np.ones((len(by_id) + trials, draws))
    weights[by_id] = for_missions.standard_exponential((len(by_id), draws))
    return Variates(
        weights=weights.T,
        levels=for_levels.random(draws),
        unseen=for_unseen.standard_gamma(0.5, draws),
    )
