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
    return [
        _parsed(*row) for row in study.networks.filter(**filters).values_list("code", "definition")
    ]


def available_networks(study: Study) -> dict[str, inputs.Network]:
    return {name: built_in.network(name) for name in built_in.NAMES} | {
        n.name: n for n in own_networks(study)
    }


def used_networks(study: Study, scenarios: Iterable[inputs.Scenario]) -> tuple[inputs.Network, ...]:
    return built_in.with_used(own_networks(study), scenarios)


def store_network(study: Study, network: inputs.Network) -> None:
    study.networks.update_or_create(
        code=network.name, defaults={"definition": write_network(network).decode()}
    )


def _network(study: Study, name: str) -> inputs.Network:
    own = own_networks(study, code=name)
    return own[0] if own else built_in.network(name)


def premise_of(study: Study, scenario: inputs.Scenario) -> Premise:
    """For a scenario that revises an environment, as the study now stands."""
    environment = study.environments.get(code=scenario.revises)
    return Premise(_network(study, scenario.network), environment.code, environment.brief)


def load_scenarios(study: Study, **filters: Any) -> tuple[inputs.Scenario, ...]:
    revised = dict(study.environments.values_list("code", "revises"))
    scenarios = []
    for row in study.scenarios.filter(**filters):
        scenario = inputs.Scenario(
            id=row.code,
            name=row.name,
            network=row.network,
            inputs=tuple(
                (node, tuple((state, float(share)) for state, share in mix))
                for node, mix in row.inputs
            ),
            observed=tuple((node, state) for node, state in row.observed),
            target=row.target,
            revises=revised.get(row.code, ""),
        )
        # Compared here, so that no way of changing a brief or a network can leave a confirmation standing.
        if row.confirmed_premise and scenario.revises:
            still_fits = row.confirmed_premise == premise_of(study, scenario).fingerprint
            scenario = replace(scenario, premise_confirmed=still_fits)
        scenarios.append(scenario)
    return tuple(scenarios)


def store_scenario(study: Study, scenario: inputs.Scenario) -> models.Scenario:
    """Add the scenario and any environment that it makes, or replace those with its id.

    A confirmation is taken to be of the network and the environment that are stored now.
    """
    if scenario.revises:
        defaults = {"name": scenario.name, "revises": scenario.revises}
        study.environments.update_or_create(code=scenario.id, defaults=defaults)
    values = {
        name: getattr(scenario, name)
        for name in ("name", "network", "inputs", "observed", "target")
    }
    values["confirmed_premise"] = (
        premise_of(study, scenario).fingerprint if scenario.premise_confirmed else ""
    )
    return study.scenarios.update_or_create(code=scenario.id, defaults=values)[0]
