"""The folder `networks`, and the tables [[scenario]] of study.toml."""

from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath
from typing import Any

from bbn import built_in
from bbn.files import FORMATS, read_network
from bbn.inputs import Mix, Network, Scenario
from bbn.rules import scenario_faults
from riskweb import sections as check
from riskweb.problems import Findings, InputError, Problem
from riskweb.sections import Section, given, refuse_repeats
from riskweb.tables.references import Ids, folded
from riskweb.wording import listed

FOLDER = "networks"


def read_networks(
    files: Mapping[str, bytes], findings: Findings, encoding: str = ""
) -> dict[str, Network | None]:
    """By name. None stands for one that was refused, so that its scenarios are not blamed too."""
    networks: dict[str, Network | None] = {}
    for file, content in sorted(files.items()):
        path = PurePosixPath(file)
        if path.suffix.lower() in (".md", ".txt", ".pdf", ".png"):
            findings.notices.append(Problem("This is no network, and was ignored.", file))
            continue
        try:
            network = read_network(content, file, findings, encoding)
        except InputError as error:
            findings.problems += error.problems
            network = None
        name = network.name if network else path.stem
        if folded(name) in map(folded, networks):
            message = "Another file holds a network of this name. Rename one."
            findings.problems.append(Problem(message, file))
        networks[name] = network
    return networks


def read_scenarios(
    root: Section, own: Mapping[str, Network | None], revised: Mapping[str, str]
) -> tuple[tuple[Scenario, ...], tuple[Network, ...]]:
    """The scenarios, and the study's networks with each built-in one that they use.

    `revised` gives, by id, the environment that a scenario revises.
    """
    sections = root.tables("scenario", "scenario")
    refuse_repeats(sections, "scenario")
    network_ids = Ids("network", [*own, *built_in.NAMES])
    scenarios = []
    for section in sections:
        section.allow(
            "id", "name", "network", "inputs", "observed", "target", "revises", "premise_confirmed"
        )
        problem_count = len(root.findings.problems)
        scenario = _scenario(section, network_ids, revised)
        if len(root.findings.problems) == problem_count and scenario.network:
            _refuse_faults(section, scenario, own)
        scenarios.append(scenario)
    readable = [network for network in own.values() if network]
    return tuple(scenarios), built_in.with_used(readable, scenarios)


def _scenario(section: Section, network_ids: Ids, revised: Mapping[str, str]) -> Scenario:
    if section.values.get("revises"):
        # It is an environment too, so any problem with its id or name has been noted already.
        code, name = Section(section.values, Findings()).id_and_name()
        revises = revised.get(code, "")
    else:
        code, name = section.id_and_name()
        revises = ""
    network = _network_name(section, network_ids)
    inputs = section.table("inputs")
    observed = section.table("observed")
    return Scenario(
        id=code,
        name=name,
        network=network,
        inputs=tuple((node, inputs.get(node, _mix) or ()) for node in inputs.values),
        observed=tuple((node, observed.get(node, check.label) or "") for node in observed.values),
        target=section.get("target", check.label, ""),
        revises=revises,
        premise_confirmed=section.get("premise_confirmed", check.flag, False),
    )


def _network_name(section: Section, network_ids: Ids) -> str:
    """The network that a scenario names, perhaps by its file's path. Blank if there is none."""
    asked = section.get("network", check.name) or ""
    path = PurePosixPath(asked)
    extension = path.suffix.lower().removeprefix(".")
    bare_name = path.stem if extension in FORMATS else path.name
    name = network_ids.find(asked) or network_ids.find(bare_name)
    if asked and not name:
        choices = listed(network_ids.ids, "or", most=8)
        section.refuse("network", f"Name {choices}, or add the file to the folder {FOLDER}.")
    return name or ""


def _refuse_faults(section: Section, scenario: Scenario, own: Mapping[str, Network | None]) -> None:
    name = scenario.network
    network = own[name] if name in own else built_in.network(name)
    if network is None:
        return
    # With no values, so that a problem does not quote a whole table as what it found.
    bare = Section({}, section.findings, section.place)
    for key, message in scenario_faults(scenario, network):
        bare.refuse(key, message)


def _mix(value: Any) -> Mix:
    if not isinstance(value, dict):
        return ((check.label(value), 1.0),)
    if any(isinstance(share, dict) for share in value.values()):
        raise ValueError('Put a state that holds a point in quotes, as in { "0.5m" = 0.2 }.')
    return tuple((state, check.probability(share)) for state, share in value.items())


def written(scenarios: Iterable[Scenario]) -> list[dict[str, Any]]:
    """The tables [[scenario]], without the keys that say nothing."""
    tables = []
    for scenario in scenarios:
        values = vars(scenario) | {
            "inputs": {node: _written_mix(mix) for node, mix in scenario.inputs},
            "observed": dict(scenario.observed),
        }
        if not scenario.premise_confirmed:
            del values["premise_confirmed"]
        tables.append(given(values))
    return tables


def _written_mix(mix: Mix) -> str | dict[str, float]:
    """A state that is certain stands alone."""
    if len(mix) == 1:
        state, share = mix[0]
        if share == 1:
            return state
    return dict(mix)
