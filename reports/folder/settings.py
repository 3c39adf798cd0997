"""Reading study.toml."""

from dataclasses import fields, replace
from graphlib import CycleError, TopologicalSorter
from typing import Any

from elicitation.files.context import environment_ids
from elicitation.inputs import Environment
from reports.snapshot import CHOICES, Options
from riskweb import limits
from riskweb import sections as check
from riskweb.problems import Findings, InputError, Problem
from riskweb.sections import FILE, Section, parse_toml, refuse_repeats
from riskweb.tables.references import Ids
from riskweb.wording import listed
from survival.inputs import Campaign, Leg, PlannedMission

FORMAT = 1


def parse(text: str, findings: Findings) -> Section:
    """The top of study.toml. Raises InputError if it is not TOML, or is in a newer format."""
    root = parse_toml(text, findings)
    file_format = root.get("format", check.whole(1, limits.COUNT))
    if file_format not in (FORMAT, None):
        message = f"This Riskweb reads format {FORMAT}. Open the study with a newer Riskweb."
        found = str(root.values["format"])
        raise InputError([Problem(message, FILE, column="format", found=found)])
    return root


def read_details(root: Section) -> dict[str, Any]:
    """The title and other details, by their names in `Snapshot`. Refuses unknown keys too."""
    details = {
        "title": root.get("title", check.name),
        "vehicle": root.get("vehicle", check.text(limits.NAME_LENGTH), ""),
        "unit": root.get("unit", check.identifier, "km"),
        "source": root.get("source", check.text(), ""),
        "purpose": root.get("purpose", check.text(), ""),
        "anonymous": root.get("anonymous", check.flag, False),
    }
    root.allow(
        "format", *details, "analysis", "environment", "campaign", "scenario", "chain", "path"
    )
    return details


def read_options(root: Section, groups: list[str]) -> Options:
    """`groups` are the names from which the option `group` may choose."""
    section = root.table("analysis")
    option_names = [option.name for option in fields(Options)]
    section.allow(*option_names)

    checks = {option: check.choice(choices) for option, choices in CHOICES.items()}
    checks["group"] = check.choice(tuple(groups))
    checks["draws"] = check.whole(0, limits.DRAWS)
    checks["seed"] = check.whole(0, 2**63 - 1)

    defaults = Options()
    chosen = {}
    for option, option_check in checks.items():
        chosen[option] = section.get(option, option_check, getattr(defaults, option))
    return Options(**chosen)


def read_environments(root: Section) -> tuple[Environment, ...]:
    """The study's environments, followed by one for each scenario that revises another."""
    sections = []
    as_written = []
    for section in root.tables("environment", "environment"):
        sections.append(section)
        as_written.append(_environment(section))
    for section in root.tables("scenario", "scenario"):
        revises = section.get("revises", check.identifier, "")
        if revises:
            code, name = section.id_and_name()
            sections.append(section)
            as_written.append(Environment(id=code, name=name, revises=revises))
    if len(as_written) > limits.ENVIRONMENTS:
        message = f"A study may have at most {limits.ENVIRONMENTS} environments. Remove some."
        raise InputError([Problem(message, FILE, column="environment")])
    refuse_repeats(sections, "environment")

    ids = environment_ids(as_written)
    derived = {environment.id for environment in as_written if environment.sources}
    environments = []
    for section, environment in zip(sections, as_written, strict=True):
        environments.append(_resolve_sources(section, environment, ids, derived))
    _refuse_loops(environments, root.findings)
    return tuple(environments)


def _environment(section: Section) -> Environment:
    section.allow("id", "name", "brief", "combines")
    brief = section.get("brief", check.text(), "")
    combines = section.get("combines", check.several(check.identifier), ())
    code, name = section.id_and_name()
    return Environment(id=code, name=name, brief=brief, combines=combines)


def _resolve_sources(
    section: Section, environment: Environment, ids: Ids, derived: set[str]
) -> Environment:
    """The environment, with those that it combines or revises named by their exact ids."""
    combines = tuple(section.resolve("combines", part, ids) for part in environment.combines)
    if len(set(combines)) < len(combines):
        message = "Name each environment once, or its risk would be counted twice."
        section.refuse("combines", message)
    revises = section.resolve("revises", environment.revises, ids)
    if revises in derived:
        message = "Only an environment that experts judged can be revised. Name one of those."
        section.refuse("revises", message)
    return replace(environment, combines=combines, revises=revises)


def _refuse_loops(environments: list[Environment], findings: Findings) -> None:
    sources = {environment.id: environment.sources for environment in environments}
    try:
        TopologicalSorter(sources).prepare()
    except CycleError as error:
        # The loop starts and ends with the same environment.
        _, loop = error.args
        message = f"{listed(loop[1:])}: an environment cannot be built from itself. Break the loop."
        findings.problems.append(Problem(message, FILE, column="environment, combines"))


def read_campaigns(root: Section, environments: Ids) -> tuple[Campaign, ...]:
    sections = root.tables("campaign", "campaign")
    refuse_repeats(sections, "campaign")
    return tuple(_campaign(section, environments) for section in sections)


def _campaign(section: Section, environments: Ids) -> Campaign:
    section.allow("id", "name", "acceptable_loss", "monitoring", "clean_trials", "missions")
    code, name = section.id_and_name()
    mission_sections = section.tables("missions", "mission", required=True)
    return Campaign(
        id=code,
        name=name,
        missions=tuple(_mission(mission, environments) for mission in mission_sections),
        acceptable_loss=section.get("acceptable_loss", check.probability, None),
        monitoring=section.get("monitoring", check.distance, 0.0),
        clean_trials=section.get("clean_trials", check.several(check.distance), ()),
    )


def _mission(section: Section, environments: Ids) -> PlannedMission:
    section.allow("count", "legs")
    leg_sections = section.tables("legs", "leg", required=True)
    legs = tuple(_leg(leg, environments) for leg in leg_sections)
    count = section.get("count", check.whole(1, limits.COUNT), 1)
    return PlannedMission(legs=legs, count=count)


def _leg(section: Section, environments: Ids) -> Leg:
    section.allow("environment", "distance")
    as_written = section.get("environment", check.name)
    environment = section.resolve("environment", as_written, environments)
    return Leg(environment=environment, distance=section.get("distance", check.length))
