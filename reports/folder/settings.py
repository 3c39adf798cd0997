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
    root = parse_toml(text, findings)
    if root.get("format", check.whole(1, limits.COUNT)) not in (FORMAT, None):
        message = f"This Riskweb reads format {FORMAT}. Open the study with a newer Riskweb."
        raise InputError(
            [Problem(message, FILE, column="format", found=str(root.values["format"]))]
        )
    return root


def read_details(root: Section) -> dict[str, Any]:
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
    section, default = root.table("analysis"), Options()
    section.allow(*(option.name for option in fields(Options)))
    checks = {
        option: check.choice(choices)
        for option, choices in (CHOICES | {"group": tuple(groups)}).items()
    }
    checks |= {"draws": check.whole(0, limits.DRAWS), "seed": check.whole(0, 2**63 - 1)}
    return Options(
        **{
            option: section.get(option, each, getattr(default, option))
            for option, each in checks.items()
        }
    )


def read_environments(root: Section) -> tuple[Environment, ...]:
    """The study's environments, followed by one for each scenario that revises another."""
    found: list[tuple[Section, Environment]] = []
    for section in root.tables("environment", "environment"):
        section.allow("id", "name", "brief", "combines")
        brief, combines = (
            section.get("brief", check.text(), ""),
            section.get("combines", check.several(check.identifier), ()),
        )
        found.append((section, Environment(*section.id_and_name(), brief, combines)))
    for section in root.tables("scenario", "scenario"):
        if revises := section.get("revises", check.identifier, ""):
            found.append((section, Environment(*section.id_and_name(), revises=revises)))
    if len(found) > limits.ENVIRONMENTS:
        message = f"A study may have at most {limits.ENVIRONMENTS} environments. Remove some."
        raise InputError([Problem(message, FILE, column="environment")])
    refuse_repeats([section for section, _ in found], "environment")

    ids = environment_ids(environment for _, environment in found)
    environments = []
    for section, environment in found:
        combines = tuple(section.resolve("combines", part, ids) for part in environment.combines)
        if len(set(combines)) < len(combines):
            section.refuse(
                "combines", "Name each environment once, or its risk would be counted twice."
            )
        revises = section.resolve("revises", environment.revises, ids)
        if any(other.id == revises and other.sources for _, other in found):
            section.refuse(
                "revises",
                "Only an environment that experts judged can be revised. Name one of those.",
            )
        environments.append(replace(environment, combines=combines, revises=revises))
    try:
        TopologicalSorter(
            {environment.id: environment.sources for environment in environments}
        ).prepare()
    except CycleError as error:
        message = f"{listed(error.args[1][1:])}: an environment cannot be built from itself. Break the loop."
        root.findings.problems.append(Problem(message, FILE, column="environment, combines"))
    return tuple(environments)


def read_campaigns(root: Section, environments: Ids) -> tuple[Campaign, ...]:
    sections = root.tables("campaign", "campaign")
    refuse_repeats(sections, "campaign")
    campaigns = []
    for section in sections:
        section.allow("id", "name", "acceptable_loss", "monitoring", "clean_trials", "missions")
        campaigns.append(
            Campaign(
                *section.id_and_name(),
                tuple(
                    _mission(each, environments)
                    for each in section.tables("missions", "mission", required=True)
                ),
                section.get("acceptable_loss", check.probability, None),
                section.get("monitoring", check.distance, 0.0),
                section.get("clean_trials", check.several(check.distance), ()),
            )
        )
    return tuple(campaigns)


def _mission(section: Section, environments: Ids) -> PlannedMission:
    section.allow("count", "legs")
    legs = []
    for leg in section.tables("legs", "leg", required=True):
        leg.allow("environment", "distance")
        environment = leg.resolve("environment", leg.get("environment", check.name), environments)
        legs.append(Leg(environment, leg.get("distance", check.length)))
    return PlannedMission(tuple(legs), section.get("count", check.whole(1, limits.COUNT), 1))
