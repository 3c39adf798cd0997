"""The tables `missions` and `faults`."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from elicitation.files.context import Known, environment_ids
from elicitation.files.environment_lists import read_environments, write_environments
from elicitation.inputs import OUTCOMES, RECOVERED, Elicitation, Fault, Mission
from riskweb import limits
from riskweb.problems import Problem
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, refuse_repeats

MISSION_ALIASES = tuple(
    f"{noun} {suffix}" for noun in ("mission", "dive", "deployment") for suffix in ("", "id", "no", "number")
)
FAULT_ALIASES = tuple(f"fault {suffix}" for suffix in ("id", "no", "number", "ref", "code"))
DISTANCE_ALIASES: tuple[str, ...] = (
    "mission distance",
    "distance travelled",
    "length",
    "mission length",
    "range",
    "duration",
)
DISTANCE_ALIASES += ("mission duration", "dive duration", "km", "hours", "mission hours", "days", "time in water")

MISSION = Column("mission", columns.identifier, aliases=MISSION_ALIASES)
DISTANCE = Column("distance", columns.distance, aliases=DISTANCE_ALIASES)
DATE = Column(
    "date", columns.day, optional=True, aliases=("mission date", "start date", "launch date", "dive date", "date in")
)
NOTE = Column("note", columns.text, optional=True, aliases=("notes", "mission note", "comment", "comments"))
FAULT = Column("fault", columns.identifier, aliases=FAULT_ALIASES)
DESCRIPTION = Column(
    "description",
    columns.text,
    blank=True,
    aliases=("fault description", "what happened", "what went wrong", "details", "incident"),
)
SUBSYSTEM = Column("subsystem", columns.line, optional=True, aliases=("system", "component"))

# Not "archived", which a user's own log may have as a column of yes and no.
ARCHIVED = Column("archived_because", columns.line, optional=True)

OUTCOME = Column("outcome", columns.choice(*OUTCOMES), optional=True)
COUNTS_IN = Column("counts_in", columns.text, optional=True)
VEHICLE = Column("vehicle", columns.line, optional=True)
REPEATS = Column("repeats", columns.identifier, optional=True)
AT = Column("at", columns.distance, optional=True)
SINCE = Column("since", columns.day, optional=True)

MISSIONS = Table("missions", (MISSION, DISTANCE, DATE, NOTE, OUTCOME, COUNTS_IN, VEHICLE))
FAULTS = Table(
    "faults",
    (
        FAULT,
        Column("mission", columns.identifier, blank=True, aliases=MISSION_ALIASES),
        DESCRIPTION,
        SUBSYSTEM,
        ARCHIVED,
        REPEATS,
        AT,
    ),
)


def is_total(mission: str) -> bool:
    return bool(re.fullmatch(r"([a-z]+ )?(sub-?)?totals?( [a-z]+)?:?|(sum|average|mean):?", mission.lower()))


def without_totals(rows: list[Row]) -> list[Row]:
    """A row of totals would pass for one long mission without a fault, and flatter the vehicle."""
    for row in rows:
        if is_total(row.text("mission")):
            row.findings.notices.append(
                Problem("This is a total, not a mission, and was left out.", row.file, row.number, found=row["mission"])
            )
    return [row for row in rows if not is_total(row.text("mission"))]


def resolve_counts_in(row: Row, environments: Ids) -> None:
    """Put the ids that the cell lists in its place, or refuse the row."""
    cell = row.values.pop("counts_in", "")
    if not cell:
        return
    try:
        row.values["counts_in"] = read_environments(cell, environments)
    except ValueError as error:
        row.refuse("counts_in", str(error))


def read_missions(rows: list[Row], known: Known | None = None) -> list[Mission]:
    environments = known.environments if known else Ids("environment", None)
    refuse_repeats(rows, ["mission"], "Give each mission its own id.")
    for row in rows:
        resolve_counts_in(row, environments)
    return [
        Mission(
            id=row["mission"],
            distance=row["distance"],
            date=row["date"],
            note=row.text("note"),
            outcome=row["outcome"] or RECOVERED,
            counts_in=row["counts_in"] or (),
            vehicle=row.text("vehicle"),
        )
        for row in rows
        if row.ok
    ]


def read_faults(rows: list[Row], known: Known) -> list[Fault]:
    if len(rows) > limits.FAULTS:
        rows[limits.FAULTS].refuse("fault", f"A study may have at most {limits.FAULTS:,} faults. Split the study.")
    refuse_repeats(rows, ["fault"], "Give each fault its own id.")
    for row in rows:
        known.missions.resolve(row, "mission")
        known.faults.resolve(row, "repeats")
    return [
        Fault(
            id=row["fault"],
            mission=row.text("mission"),
            description=row.text("description"),
            subsystem=row.text("subsystem"),
            archived=row.text(ARCHIVED.name),
            repeats=row.text("repeats"),
            at=row["at"],
        )
        for row in rows
        if row.ok
    ]


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    environments = environment_ids(study.environments)
    missions = []
    for mission in study.missions:
        counts_in = write_environments(mission.counts_in, environments)
        missions.append(MISSIONS.row(asdict(mission) | {"mission": mission.id, "counts_in": counts_in}))
    yield MISSIONS, missions
    faults = []
    for fault in study.faults:
        faults.append(FAULTS.row(asdict(fault) | {"fault": fault.id, ARCHIVED.name: fault.archived}))
    yield FAULTS, faults
