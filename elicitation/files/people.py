"""The tables about the panel: `people`, `assignments` and `groups`."""

from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from elicitation.files.answers import ANY_ENVIRONMENT, ENVIRONMENT, EXPERT, FORM
from elicitation.files.context import Known
from elicitation.inputs import (
    ALL,
    DIRECT,
    FORCED_CHOICE,
    Elicitation,
    GroupMember,
    Person,
)
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Spellings, refuse_repeats

RESERVED_GROUPS = (ALL, FORCED_CHOICE)

PEOPLE = Table(
    "people",
    (
        EXPERT,
        Column("name", columns.line, optional=True),
        Column("email", columns.line, optional=True),
        FORM,
        Column("consented", columns.day, optional=True),
        Column("named", columns.flag, optional=True),
        Column("experience", columns.text, optional=True),
        Column("interests", columns.text, optional=True),
        Column("sent", columns.whole(1), optional=True),
    ),
)
ASSIGNMENTS = Table(
    "assignments", (EXPERT, Column("fault", columns.identifier, optional=True), ANY_ENVIRONMENT)
)
GROUPS = Table("groups", (ENVIRONMENT, Column("group", columns.identifier), EXPERT))


def read_people(rows: list[Row], assignments: list[Row], known: Known) -> list[Person]:
    for row in rows:
        known.expert(row)
    refuse_repeats(rows, ["expert"])
    asked: dict[str, tuple[dict[str, None], dict[str, None]]] = {
        row["expert"]: ({}, {}) for row in rows
    }
    for row in assignments:
        if known.expert(row) not in asked:
            row.refuse("expert", "There is no such expert. Add them to the table people.")
            continue
        asked[row["expert"]][0][known.faults.resolve(row, "fault")] = None
        asked[row["expert"]][1][known.judged_environment(row)] = None
    return [
        Person(
            row["expert"],
            row.text("name"),
            row.text("email"),
            row["form"] or DIRECT,
            row["consented"],
            bool(row["named"]),
            row.text("experience"),
            row.text("interests"),
            row["sent"],
            *(tuple(filter(None, ids)) for ids in asked[row["expert"]]),
        )
        for row in rows
        if row.ok
    ]


def read_groups(rows: list[Row], known: Known) -> list[GroupMember]:
    groups = Spellings(RESERVED_GROUPS)
    for row in rows:
        known.judged_environment(row)
        known.expert(row)
        if groups.resolve(row, "group") in RESERVED_GROUPS:
            row.refuse("group", "Riskweb makes this group itself. Choose another name.")
    refuse_repeats(rows, ["expert", "environment", "group"])
    return [GroupMember(row["environment"], row["group"], row["expert"]) for row in rows if row.ok]


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    yield PEOPLE, [astuple(person)[: len(PEOPLE.columns)] for person in study.people]
    faults = [(person.id, fault, "") for person in study.people for fault in person.faults]
    yield (
        ASSIGNMENTS,
        faults
        + [(person.id, "", place) for person in study.people for place in person.environments],
    )
    yield GROUPS, [astuple(member) for member in study.groups]
