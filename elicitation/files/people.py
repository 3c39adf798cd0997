"""The tables about the panel: `people`, `assignments` and `groups`."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from elicitation.files.answers import ANY_ENVIRONMENT, ENVIRONMENT, EXPERT, FORM
from elicitation.files.context import Known
from elicitation.inputs import ALL, DIRECT, FORCED_CHOICE, Elicitation, GroupMember, Person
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
    """The experts in `rows`, each with the faults and environments that `assignments` give them."""
    for row in rows:
        known.expert(row)
    refuse_repeats(rows, ["expert"])

    experts = {row["expert"] for row in rows}
    faults = defaultdict(list)
    environments = defaultdict(list)
    for row in assignments:
        expert = known.expert(row)
        if expert not in experts:
            row.refuse("expert", "There is no such expert. Add them to the table people.")
            continue
        faults[expert].append(known.faults.resolve(row, "fault"))
        environments[expert].append(known.judged_environment(row))

    return [
        Person(
            id=row["expert"],
            name=row.text("name"),
            email=row.text("email"),
            form=row["form"] or DIRECT,
            consented=row["consented"],
            named=bool(row["named"]),
            experience=row.text("experience"),
            interests=row.text("interests"),
            sent=row["sent"],
            faults=_each_once(faults[row["expert"]]),
            environments=_each_once(environments[row["expert"]]),
        )
        for row in rows
        if row.ok
    ]


def _each_once(ids: list[str]) -> tuple[str, ...]:
    """In their order, without repeats or blanks."""
    return tuple(id_ for id_ in dict.fromkeys(ids) if id_)


def read_groups(rows: list[Row], known: Known) -> list[GroupMember]:
    groups = Spellings(RESERVED_GROUPS)
    for row in rows:
        known.judged_environment(row)
        known.expert(row)
        group = groups.resolve(row, "group")
        if group in RESERVED_GROUPS:
            row.refuse("group", "Riskweb makes this group itself. Choose another name.")
    refuse_repeats(rows, ["expert", "environment", "group"])
    return [
        GroupMember(environment=row["environment"], group=row["group"], expert=row["expert"])
        for row in rows
        if row.ok
    ]


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    """Each of these tables, with the study's rows."""
    yield PEOPLE, [PEOPLE.row(asdict(person) | {"expert": person.id}) for person in study.people]

    assignments = []
    for person in study.people:
        for fault in person.faults:
            assignments.append({"expert": person.id, "fault": fault, "environment": ""})
    for person in study.people:
        for environment in person.environments:
            assignments.append({"expert": person.id, "fault": "", "environment": environment})
    yield ASSIGNMENTS, [ASSIGNMENTS.row(cells) for cells in assignments]

    yield GROUPS, [GROUPS.row(asdict(member)) for member in study.groups]
