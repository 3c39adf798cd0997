"""The result tables about network scenarios."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from bbn.inputs import ICE, NOMINAL, Scenario
from bbn.methods.inference import Engine, ImpossibleError, TooLargeError
from bbn.methods.revision import transitions
from bbn.methods.sensitivity import swings
from reports.analysis.cross_checks import log_of, plan_of
from reports.analysis.model import UPDATED, Estimate, Model, Variation, reportable
from reports.analysis.results import Row
from survival.inputs import Campaign
from survival.methods.cross_check import Log, Plan, cross_checks_by_case


def beliefs(model: Model) -> Iterator[Row]:
    for scenario in model.snapshot.scenarios:
        network = model.snapshot.network_of(scenario)
        found = Engine(network).beliefs(scenario.priors(network), dict(scenario.observed))
        for node in network.nodes:
            # What follows from the nominal loss differs from fault to fault, so it has no one belief.
            if not (scenario.revises and NOMINAL in {node.name, *network.ancestors(node.name)}):
                yield from (
                    (scenario.id, node.name, *row)
                    for row in zip(node.states, found[node.name].tolist(), strict=True)
                )


def sensitivity(model: Model) -> Iterator[Row]:
    for scenario in model.snapshot.scenarios:
        network, observed = model.snapshot.network_of(scenario), dict(scenario.observed)
        if (target := scenario.target_in(network)) and target not in observed:
            found = swings(Engine(network), target, scenario.priors(network), observed)
            yield from ((scenario.id, *swing) for swing in found)


def varied_by(model: Model, campaign: Campaign, scenario: Scenario) -> str:
    """The campaign's environment that the scenario's risk map varies: its own, or else the one that it revises."""
    parts = model.snapshot.parts(campaign.environments)
    return next((each for each in (scenario.id, scenario.revises) if each in parts), "")


def risk_map(model: Model) -> Iterator[Row]:
    """Each campaign's two figures for every ship, thickness and concentration."""
    for scenario in model.snapshot.scenarios:
        network = model.snapshot.network_of(scenario)
        campaigns = [each for each in model.snapshot.campaigns if varied_by(model, each, scenario)]
        if not (scenario.revises and network.about_ice and campaigns):
            continue
        try:
            moves = transitions(Engine(network), scenario, ICE).reshape(
                -1, *model.moves[scenario.id].shape
            )
        except (ImpossibleError, TooLargeError):
            continue
        cells = list(product(*(network[name].states for name in ICE)))
        estimates = {
            each: Estimate(model, Variation(model.fixed_share(UPDATED), moves={each: moves}))
            for each in (scenario.id, scenario.revises)
        }
        for campaign in campaigns:
            estimate = estimates[varied_by(model, campaign, scenario)]
            losses = reportable(estimate.losses(campaign, model.options)).tolist()
            checks = _cross_checks(log_of(model, campaign, estimate), plan_of(campaign), len(cells))
            for cell, loss, check in zip(cells, losses, checks, strict=True):
                yield campaign.id, scenario.id, *cell, loss, check


def _cross_checks(log: Log, plan: Plan, cells: int) -> list[float]:
    """Some of the log's chances have a row for each cell of the map, and the others hold for them all."""
    shape = cells, len(log.mission_of)
    chances = {environment: np.broadcast_to(own, shape) for environment, own in log.chances.items()}
    return cross_checks_by_case(replace(log, chances=chances), plan, cells).tolist()
