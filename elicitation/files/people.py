"""The tables about the panel: `people`, `assignments`, `groups` and `calibration`."""

from collections.abc import Iterator
from dataclasses import astuple
from typing import Any

from elicitation.files.answers import ANY_ENVIRONMENT, ENVIRONMENT, EXPERT, FORM
from elicitation.files.context import Known
from elicitation.inputs import (
    ALL,
    DIRECT,
    FORCED_CHOICE,
    CalibrationAnswer,
    Elicitation,
    GroupMember,
    Person,
)
from elicitation.methods.quartiles import out_of_order
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Spellings, refuse_repeats

RESERVED_GROUPS = (ALL, FORCED_CHOICE)
_POINTS = ("q05", "q50", "q95")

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
ASSIGNMENTS = Table("assignments", (EXPERT, Column("fault", columns.identifier, optional=True), ANY_ENVIRONMENT))
GROUPS = Table("groups", (ENVIRONMENT, Column("group", columns.identifier), EXPERT))
CALIBRATION = Table(
    "calibration",
    (
        EXPERT,
        Column("question", columns.line),
        Column("scale", columns.choice("uniform", "log")),
        *(Column(name, columns.number) for name in (*_POINTS, "true_value")),
    ),
)


def read_people(rows: list[Row], assignments: list[Row], known: Known) -> list[Person]:
    for row in rows:
        known.expert(row)
    refuse_repeats(rows, ["expert"])
    asked: dict[str, tuple[dict[str, None], dict[str, None]]] = {row["expert"]: ({}, {}) for row in rows}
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


def read_calibration(rows: list[Row], known: Known) -> list[CalibrationAnswer]:
    questions = Spellings()
    first: dict[str, Row] = {}
    for row in rows:
        known.expert(row)
        questions.resolve(row, "question")
        if not row.ok:
            continue
        for position in out_of_order([row[name] for name in _POINTS]):
            row.refuse(_POINTS[position], f"{_POINTS[position]} must be above {_POINTS[position - 1]}.")
        for name in ("q05", "true_value"):
            if row["scale"] == "log" and row[name] <= 0:
                row.refuse(name, "On a log scale every value must be above 0. Correct it, or use the scale uniform.")
        earlier = first.setdefault(row["question"], row)
        for name in ("scale", "true_value"):
            if row[name] != earlier[name]:
                row.refuse(
                    name, f"Row {earlier.number} gives {earlier.cells[name]} for this question. Make them agree."
                )
    refuse_repeats(rows, ["expert", "question"])
    return [CalibrationAnswer(*(row[name] for name in CALIBRATION.header)) for row in rows if row.ok]


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    yield PEOPLE, [astuple(person)[: len(PEOPLE.columns)] for person in study.people]
    faults = [(person.id, fault, "") for person in study.people for fault in person.faults]
    yield ASSIGNMENTS, faults + [(person.id, "", place) for person in study.people for place in person.environments]
    yield GROUPS, [astuple(member) for member in study.groups]
    yield CALIBRATION, [astuple(answer) for answer in study.calibration]
