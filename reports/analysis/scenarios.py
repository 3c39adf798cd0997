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
from reports.analysis.rows import BeliefRow, RiskMapRow, Row, SensitivityRow, in_order
from survival.inputs import Campaign
from survival.methods.cross_check import Log, Plan, cross_checks_by_case


def beliefs(model: Model) -> Iterator[Row]:
    for scenario in model.snapshot.scenarios:
        network = model.snapshot.network_of(scenario)
        found = Engine(network).beliefs(scenario.priors(network), dict(scenario.observed))
        for node in network.nodes:
            # What follows from the nominal loss differs from fault to fault: it has no one belief.
            if scenario.revises and NOMINAL in {node.name, *network.ancestors(node.name)}:
                continue
            for state, probability in zip(node.states, found[node.name].tolist(), strict=True):
                row = BeliefRow(
                    scenario=scenario.id, node=node.name, state=state, probability=probability
                )
                yield in_order("beliefs", row)


def sensitivity(model: Model) -> Iterator[Row]:
    for scenario in model.snapshot.scenarios:
        network = model.snapshot.network_of(scenario)
        observed = dict(scenario.observed)
        target = scenario.target_in(network)
        if not target or target in observed:
            continue
        for swing in swings(Engine(network), target, scenario.priors(network), observed):
            row = SensitivityRow(
                scenario=scenario.id,
                node=swing.node,
                worst=swing.worst,
                best=swing.best,
                worst_state=swing.worst_state,
                best_state=swing.best_state,
            )
            yield in_order("sensitivity", row)


def varied_by(model: Model, campaign: Campaign, scenario: Scenario) -> str:
    """The campaign's environment that the scenario's risk map varies; blank if there is none.

    It is the scenario's own, or else the one that the scenario revises.
    """
    parts = model.snapshot.parts(campaign.environments)
    if scenario.id in parts:
        return scenario.id
    if scenario.revises in parts:
        return scenario.revises
    return ""


def risk_map(model: Model) -> Iterator[Row]:
    """Each campaign's two figures for every ship, thickness and concentration."""
    for scenario in model.snapshot.scenarios:
        if scenario.revises and model.snapshot.network_of(scenario).about_ice:
            yield from _risk_map_of(model, scenario)


def _risk_map_of(model: Model, scenario: Scenario) -> Iterator[Row]:
    campaigns = [plan for plan in model.snapshot.campaigns if varied_by(model, plan, scenario)]
    if not campaigns:
        return
    network = model.snapshot.network_of(scenario)
    try:
        moves_by_ice = transitions(Engine(network), scenario, ICE)
    except (ImpossibleError, TooLargeError):
        return
    cells = list(product(*[network[node].states for node in ICE]))
    moves = moves_by_ice.reshape(len(cells), *model.moves[scenario.id].shape)
    estimates = {}
    for varied in (scenario.id, scenario.revises):
        variation = Variation(fixed=model.fixed_share(UPDATED), moves={varied: moves})
        estimates[varied] = Estimate(model, variation)

    for campaign in campaigns:
        estimate = estimates[varied_by(model, campaign, scenario)]
        losses = reportable(estimate.losses(campaign, model.options)).tolist()
        checks = _cross_checks(log_of(model, campaign, estimate), plan_of(campaign), len(cells))
        for position, (ship, thickness, concentration) in enumerate(cells):
            row = RiskMapRow(
                campaign=campaign.id,
                scenario=scenario.id,
                vessel_class=ship,
                ice_thickness=thickness,
                ice_concentration=concentration,
                loss=losses[position],
                cross_check=checks[position],
            )
            yield in_order("risk_map", row)


def _cross_checks(log: Log, plan: Plan, cells: int) -> list[float]:
    """Some of the log's chances have a row for each cell, and the others hold for them all."""
    shape = cells, len(log.mission_of)
    chances = {place: np.broadcast_to(own, shape) for place, own in log.chances.items()}
    return cross_checks_by_case(replace(log, chances=chances), plan, cells).tolist()
