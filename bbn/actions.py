"""Changes to networks and scenarios."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, replace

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


def _taken_names(study: Study) -> set[str]:
    names = [*built_in.NAMES, *pks(study.networks)]
    return {folded(name) for name in names}


def free_name(study: Study, name: str) -> str:
    """This name, or the nearest that no other network has."""
    taken = _taken_names(study)
    candidate = name
    number = 1
    while folded(candidate) in taken:
        number += 1
        candidate = f"{name[:90]}_{number}"
    return candidate


def add_network(study: Study, actor: User, network: Network) -> None:
    with locked(study):
        taken = _taken_names(study)
        if why := bad_file_name(network.name):
            raise InputError([Problem(why, column="name")])
        if folded(network.name) in taken:
            message = "Another network has this name. Choose a new one."
            raise InputError([Problem(message, column="name")])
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
    """Apply `change` to the network as it now stands, and `follow` to each of its scenarios.

    They must all still work. `what` names the changed part, for the study's history.
    """
    with locked(study):
        found = own_networks(study, code=name)
        if not found:
            raise InputError(
                "This network is built in, or has been deleted. Make a copy, and change that."
            )
        before = found[0]
        after = checked(change(before))
        if after == before:
            return
        reference_changed = dict(after.reference) != dict(before.reference)
        for saved in load_scenarios(study, network=name):
            scenario = follow(saved)
            _refuse_broken(scenario, after)
            if scenario.premise_confirmed and reference_changed:
                store_scenario(study, replace(scenario, premise_confirmed=False))
                _record_lapse(study, actor, scenario)
            else:
                store_scenario(study, scenario)
        store_network(study, after)
        record(study, actor, f"Changed {what} in the network {name}")


def _refuse_broken(scenario: Scenario, network: Network) -> None:
    faults = scenario_faults(scenario, network)
    if faults:
        _, message = faults[0]
        raise InputError(
            f"The scenario {scenario.name} would no longer work, so change it first. {message}"
        )


def delete_network(study: Study, actor: User, name: str) -> None:
    with locked(study):
        used_by = list(study.scenarios.filter(network=name).values_list("name", flat=True))
        if used_by:
            raise InputError(
                f"The network {name} cannot be deleted, because it is used by {listed(used_by)}."
            )
        row = study.networks.filter(code=name).first()
        if row:
            record(study, actor, f"Deleted the network {name}", definition=row.definition)
            row.delete()


def save_scenario(study: Study, actor: User, scenario: Scenario) -> models.Scenario:
    """A blank id makes a new one.

    Saving never confirms a premise, and keeps a confirmation that still fits.
    """
    with locked(study):
        found = load_scenarios(study, code=scenario.id)
        saved = found[0] if found else None
        _refuse_faults(study, scenario, saved)

        code = scenario.id
        if not code:
            taken = [*pks(study.scenarios), *pks(study.environments)]
            code = code_for(scenario.name, taken, "scenario")

        was_confirmed = False
        still_confirmed = False
        if saved and saved.premise_confirmed:
            was_confirmed = True
            still_confirmed = premise_of(study, saved) == premise_of(study, scenario)

        scenario = replace(scenario, id=code, premise_confirmed=still_confirmed)
        if scenario != saved:
            store_scenario(study, scenario)
            record(study, actor, f"Saved the scenario {code}", scenario=asdict(scenario))
        if was_confirmed and not still_confirmed:
            _record_lapse(study, actor, scenario)
        return study.scenarios.get(code=code)


def _refuse_faults(study: Study, scenario: Scenario, saved: Scenario | None) -> None:
    network = available_networks(study).get(scenario.network)
    if network is None:
        message = "The study has no such network. Choose one that it has."
        raise InputError([Problem(message, column="network")])
    faults = [*_clashes(study, scenario, saved), *scenario_faults(scenario, network)]
    if faults:
        raise InputError(Problem(message, column=key) for key, message in faults)


def _clashes(study: Study, scenario: Scenario, saved: Scenario | None) -> Iterator[tuple[str, str]]:
    """What does not fit the rest of the study, each with the key that it concerns."""
    environments = list(study.environments.exclude(code=scenario.id))
    names = list(study.scenarios.exclude(code=scenario.id).values_list("name", flat=True))
    if scenario.revises:
        names += [environment.name for environment in environments]
    if folded(scenario.name) in map(folded, names):
        yield "name", "Another scenario or environment has this name. Choose a new one."

    if scenario.revises:
        judged = [environment.code for environment in environments if environment.judged]
        if scenario.revises not in judged:
            yield "revises", "Choose an environment that experts judge."
        if len(environments) >= limits.ENVIRONMENTS:
            most = limits.ENVIRONMENTS
            yield "revises", f"A study may have at most {most} environments, revised ones included."
    if saved and bool(saved.revises) != bool(scenario.revises):
        message = "A scenario cannot start or stop being an environment. Add a new one instead."
        yield "revises", message


def confirm_premise(
    study: Study, actor: User, row: models.Scenario, seen: str | None = None
) -> None:
    """`seen` is the fingerprint of the premise that the facilitator was shown."""
    with locked(study):
        scenario = _revising(study, row)
        premise = premise_of(study, scenario)
        if seen is not None and seen != premise.fingerprint:
            raise InputError(
                "The environment or the network was changed after you opened the page, "
                "and nothing was confirmed. Compare them again."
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


def delete_scenario(study: Study, actor: User, scenario: models.Scenario) -> None:
    """Delete it, with any environment that it makes."""
    with locked(study):
        saved = [asdict(found) for found in load_scenarios(study, pk=scenario.pk)]
        for environment in study.environments.filter(code=scenario.code).exclude(revises=""):
            # As a plain environment, so that it is refused if anything rests on it.
            environment.revises = ""
            delete_entry(study, actor, environment)
        scenario.delete()
        record(study, actor, f"Deleted the scenario {scenario.code}", scenarios=saved)
