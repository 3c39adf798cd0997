"""Changes to networks and scenarios."""

from collections.abc import Callable
from dataclasses import asdict, replace
from itertools import count

from bbn import built_in, models
from bbn.inputs import Network, Scenario
from bbn.rules import NO_PREMISE, checked, scenario_faults
from bbn.storage import (
    available_networks,
    load_scenarios,
    own_networks,
    premise_of,
    store_network,
    store_scenario,
)
from elicitation.fault_log.actions import code_for, delete_entry
from elicitation.storing import pks
from riskweb import limits
from riskweb.archives import bad_file_name
from riskweb.models import Study, User
from riskweb.problems import InputError, Problem
from riskweb.studies.history import locked, record
from riskweb.tables.references import folded
from riskweb.wording import listed


def _taken(study: Study) -> set[str]:
    return set(map(folded, [*built_in.NAMES, *pks(study.networks)]))


def free_name(study: Study, name: str) -> str:
    """This name, or the nearest that no other network has."""
    taken = _taken(study)
    return next(
        each
        for n in count(1)
        if folded(each := name if n == 1 else f"{name[:90]}_{n}") not in taken
    )


def add_network(study: Study, actor: User, network: Network) -> None:
    with locked(study):
        taken = "Another network has this name. Choose a new one." * (
            folded(network.name) in _taken(study)
        )
        if why := bad_file_name(network.name) or taken:
            raise InputError([Problem(why, column="name")])
        store_network(study, checked(network))
        record(study, actor, f"Added the network {network.name}")


def edit_network(
    study: Study,
    actor: User,
    name: str,
    what: str,
    change: Callable[[Network], Network],
    follow: Callable[[Scenario], Scenario] = lambda scenario: scenario,
) -> None:
    """Apply `change` to the network as it now stands, and `follow` to its scenarios, which must all still work."""
    with locked(study):
        if not (found := own_networks(study, code=name)):
            raise InputError(
                "This network is built in, or has been deleted. Make a copy, and change that."
            )
        if (network := checked(change(found[0]))) == found[0]:
            return
        for scenario in map(follow, load_scenarios(study, network=name)):
            if faults := scenario_faults(scenario, network):
                raise InputError(
                    f"The scenario {scenario.name} would no longer work, so change it first. {faults[0][1]}"
                )
            if scenario.premise_confirmed and dict(network.reference) != dict(found[0].reference):
                store_scenario(study, replace(scenario, premise_confirmed=False))
                _record_lapse(study, actor, scenario)
            else:
                store_scenario(study, scenario)
        store_network(study, network)
        record(study, actor, f"Changed {what} in the network {name}")


def delete_network(study: Study, actor: User, name: str) -> None:
    with locked(study):
        if using := list(study.scenarios.filter(network=name).values_list("name", flat=True)):
            raise InputError(
                f"The network {name} cannot be deleted, because it is used by {listed(using)}."
            )
        if row := study.networks.filter(code=name).first():
            record(study, actor, f"Deleted the network {name}", definition=row.definition)
            row.delete()


def save_scenario(study: Study, actor: User, scenario: Scenario) -> models.Scenario:
    """A blank id makes a new one. Saving never confirms a premise, and keeps a confirmation that still fits."""
    with locked(study):
        saved = load_scenarios(study, code=scenario.id)
        if not (network := available_networks(study).get(scenario.network)):
            raise InputError(
                [
                    Problem(
                        "The study has no such network. Choose one that it has.", column="network"
                    )
                ]
            )
        faults = [*_clashes(study, scenario, saved), *scenario_faults(scenario, network)]
        if faults:
            raise InputError(Problem(message, column=key) for key, message in faults)
        code = scenario.id or code_for(
            scenario.name, [*pks(study.scenarios), *pks(study.environments)], "scenario"
        )
        was_confirmed = bool(saved) and saved[0].premise_confirmed
        still_confirmed = was_confirmed and premise_of(study, saved[0]) == premise_of(
            study, scenario
        )
        scenario = replace(scenario, id=code, premise_confirmed=still_confirmed)
        if (scenario,) != saved:
            store_scenario(study, scenario)
            record(study, actor, f"Saved the scenario {code}", scenario=asdict(scenario))
        if was_confirmed and not still_confirmed:
            _record_lapse(study, actor, scenario)
        return study.scenarios.get(code=code)


def confirm_premise(
    study: Study, actor: User, row: models.Scenario, seen: str | None = None
) -> None:
    """`seen` is the fingerprint of the premise that the facilitator was shown."""
    with locked(study):
        scenario = _revising(study, row)
        premise = premise_of(study, scenario)
        if seen is not None and seen != premise.fingerprint:
            raise InputError(
                "The environment or the network was changed after you opened the page, and nothing was confirmed. "
                "Compare them again."
            )
        if scenario.premise_confirmed:
            return
        store_scenario(study, replace(scenario, premise_confirmed=True))
        record(
            study,
            actor,
            f"Confirmed the premise of the scenario {scenario.id}",
            network=scenario.network,
            reference=dict(premise.network.reference),
            environment=premise.environment,
            brief=premise.brief,
        )


def withdraw_premise(study: Study, actor: User, row: models.Scenario) -> None:
    with locked(study):
        scenario = _revising(study, row)
        # Even if it has lapsed, or putting the old brief back would revive it.
        store_scenario(study, replace(scenario, premise_confirmed=False))
        if scenario.premise_confirmed:
            record(
                study,
                actor,
                f"Withdrew the confirmation of the premise of the scenario {scenario.id}",
            )


def _revising(study: Study, row: models.Scenario) -> Scenario:
    found = load_scenarios(study, pk=row.pk)
    if not found:
        raise InputError("This scenario has been deleted.")
    if not found[0].revises:
        raise InputError([Problem(NO_PREMISE, column="premise_confirmed")])
    return found[0]


def _record_lapse(study: Study, actor: User, scenario: Scenario) -> None:
    record(
        study,
        actor,
        f"Changed the premise of the scenario {scenario.id}, so its confirmation lapsed",
        inputs=False,
    )


def _clashes(
    study: Study, scenario: Scenario, saved: tuple[Scenario, ...]
) -> list[tuple[str, str]]:
    others = list(study.environments.exclude(code=scenario.id))
    names = [*study.scenarios.exclude(code=scenario.id).values_list("name", flat=True)]
    names += [each.name for each in others if scenario.revises]
    faults = {
        ("name", "Another scenario or environment has this name. Choose a new one."): (
            folded(scenario.name) in map(folded, names)
        ),
        ("revises", "Choose an environment that experts judge."): (
            scenario.revises
            and not any(each.code == scenario.revises and each.judged for each in others)
        ),
        (
            "revises",
            f"A study may have at most {limits.ENVIRONMENTS} environments, revised ones included.",
        ): (scenario.revises and len(others) >= limits.ENVIRONMENTS),
        (
            "revises",
            "A scenario cannot start or stop being an environment. Add a new one instead.",
        ): (saved and bool(saved[0].revises) != bool(scenario.revises)),
    }
    return [fault for fault, applies in faults.items() if applies]


def delete_scenario(study: Study, actor: User, scenario: models.Scenario) -> None:
    with locked(study):
        saved = [asdict(each) for each in load_scenarios(study, pk=scenario.pk)]
        for environment in study.environments.filter(code=scenario.code).exclude(revises=""):
            # As a plain environment, so that it is refused if anything rests on it.
            environment.revises = ""
            delete_entry(study, actor, environment)
        scenario.delete()
        record(study, actor, f"Deleted the scenario {scenario.code}", scenarios=saved)
