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
        name, network = PurePosixPath(file).stem, None
        if PurePosixPath(file).suffix.lower() in (".md", ".txt", ".pdf", ".png"):
            findings.notices.append(Problem("This is no network, and was ignored.", file))
            continue
        try:
            network = read_network(content, file, findings, encoding)
            name = network.name
        except InputError as error:
            findings.problems += error.problems
        if folded(name) in map(folded, networks):
            findings.problems.append(
                Problem("Another file holds a network of this name. Rename one.", file)
            )
        networks[name] = network
    return networks


def read_scenarios(
    root: Section, own: Mapping[str, Network | None], revised: Mapping[str, str]
) -> tuple[tuple[Scenario, ...], tuple[Network, ...]]:
    """The scenarios, and the study's networks with each built-in one that they use.

    `revised` gives, by id, the environment that a scenario revises.
    """
    sections, scenarios = root.tables("scenario", "scenario"), []
    refuse_repeats(sections, "scenario")
    names = Ids("network", dict.fromkeys([*own, *built_in.NAMES]))
    for section in sections:
        section.allow(
            "id", "name", "network", "inputs", "observed", "target", "revises", "premise_confirmed"
        )
        before = len(root.findings.problems)
        # Its id and name have been read already if it is an environment.
        code, title = (
            Section(section.values, Findings()) if section.values.get("revises") else section
        ).id_and_name()
        asked = section.get("network", check.name) or ""
        path = PurePosixPath(asked)
        name = names.find(asked) or names.find(
            path.stem if path.suffix.lower()[1:] in FORMATS else path.name
        )
        if asked and not name:
            section.refuse(
                "network",
                f"Name {listed(names.ids, 'or', most=8)}, or add the file to the folder {FOLDER}.",
            )
        inputs, observed = section.table("inputs"), section.table("observed")
        scenario = Scenario(
            code,
            title,
            name or "",
            tuple((node, inputs.get(node, _mix) or ()) for node in inputs.values),
            tuple((node, observed.get(node, check.label) or "") for node in observed.values),
            section.get("target", check.label, ""),
            revised.get(code, "") if section.values.get("revises") else "",
            premise_confirmed=section.get("premise_confirmed", check.flag, False),
        )
        if len(root.findings.problems) == before and name:
            network = own[name] if name in own else built_in.network(name)
            for key, message in scenario_faults(scenario, network) if network else ():
                Section({}, root.findings, section.place).refuse(key, message)
        scenarios.append(scenario)
    return tuple(scenarios), built_in.with_used(filter(None, own.values()), scenarios)


def _mix(value: Any) -> Mix:
    if not isinstance(value, dict):
        return ((check.label(value), 1.0),)
    if any(isinstance(share, dict) for share in value.values()):
        raise ValueError('Put a state that holds a point in quotes, as in { "0.5m" = 0.2 }.')
    return tuple((state, check.probability(share)) for state, share in value.items())


def written(scenarios: Iterable[Scenario]) -> list[dict[str, Any]]:
    def mix(shares: Mix) -> Any:
        return shares[0][0] if len(shares) == 1 and shares[0][1] == 1 else dict(shares)

    tables = []
    for scenario in scenarios:
        values = vars(scenario) | {
            "inputs": {node: mix(shares) for node, shares in scenario.inputs},
            "observed": dict(scenario.observed),
        }
        if not scenario.premise_confirmed:
            del values["premise_confirmed"]
        tables.append(given(values))
    return tables
