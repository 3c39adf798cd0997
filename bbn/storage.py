"""Networks and scenarios, between the database and their immutable values."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache
from typing import Any

from bbn import built_in, inputs, models
from bbn.files import read_network, write_network
from bbn.premises import Premise
from riskweb.models import Study


@lru_cache(maxsize=16)
def _parsed(name: str, definition: str) -> inputs.Network:
    return read_network(definition.encode(), f"{name}.toml")


def own_networks(study: Study, **filters: Any) -> list[inputs.Network]:
    """The study's networks, without the built-in ones."""
    rows = study.networks.filter(**filters)
    return [_parsed(name=row.code, definition=row.definition) for row in rows]


def available_networks(study: Study) -> dict[str, inputs.Network]:
    """By name. One of the study's own takes the place of a built-in one of its name."""
    networks = {name: built_in.network(name) for name in built_in.NAMES}
    for network in own_networks(study):
        networks[network.name] = network
    return networks


def used_networks(study: Study, scenarios: Iterable[inputs.Scenario]) -> tuple[inputs.Network, ...]:
    """All the study's own networks, and the built-in ones that these scenarios use."""
    return built_in.with_used(own_networks(study), scenarios)


def store_network(study: Study, network: inputs.Network) -> None:
    """Add the network, or replace the one with its name."""
    definition = write_network(network).decode()
    study.networks.update_or_create(code=network.name, defaults={"definition": definition})


def _network(study: Study, name: str) -> inputs.Network:
    own = own_networks(study, code=name)
    return own[0] if own else built_in.network(name)


def premise_of(study: Study, scenario: inputs.Scenario) -> Premise:
    """For a scenario that revises an environment, as the study now stands."""
    environment = study.environments.get(code=scenario.revises)
    return Premise(
        network=_network(study, scenario.network),
        environment=environment.code,
        brief=environment.brief,
    )


def load_scenarios(study: Study, **filters: Any) -> tuple[inputs.Scenario, ...]:
    """A premise counts as confirmed only while its stored fingerprint still fits the study."""
    revised = dict(study.environments.values_list("code", "revises"))
    scenarios = []
    for row in study.scenarios.filter(**filters):
        scenario = inputs.Scenario(
            id=row.code,
            name=row.name,
            network=row.network,
            inputs=tuple((node, _mix(shares)) for node, shares in row.inputs),
            observed=tuple((node, state) for node, state in row.observed),
            target=row.target,
            revises=revised.get(row.code, ""),
        )
        # Compared here, so that no change to a brief or a network leaves a confirmation standing.
        if row.confirmed_premise and scenario.revises:
            still_fits = row.confirmed_premise == premise_of(study, scenario).fingerprint
            scenario = replace(scenario, premise_confirmed=still_fits)
        scenarios.append(scenario)
    return tuple(scenarios)


def _mix(shares: list[list[Any]]) -> inputs.Mix:
    # JSON keeps no difference between 1 and 1.0.
    return tuple((state, float(share)) for state, share in shares)


def store_scenario(study: Study, scenario: inputs.Scenario) -> models.Scenario:
    """Add the scenario and any environment that it makes, or replace those with its id.

    A confirmation is taken to be of the network and the environment that are stored now.
    """
    if scenario.revises:
        defaults = {"name": scenario.name, "revises": scenario.revises}
        study.environments.update_or_create(code=scenario.id, defaults=defaults)
    fingerprint = ""
    if scenario.premise_confirmed:
        fingerprint = premise_of(study, scenario).fingerprint
    values = {
        "name": scenario.name,
        "network": scenario.network,
        "inputs": scenario.inputs,
        "observed": scenario.observed,
        "target": scenario.target,
        "confirmed_premise": fingerprint,
    }
    row, _ = study.scenarios.update_or_create(code=scenario.id, defaults=values)
    return row
