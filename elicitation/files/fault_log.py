"""The tables `missions` and `faults`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import asdict
from itertools import product
from typing import Any

from elicitation import log_rules
from elicitation.files import lookouts
from elicitation.files.context import Known, environment_ids
from elicitation.files.environment_lists import read_environments, write_environments
from elicitation.files.outcomes import read_outcome
from elicitation.files.totals import is_total as is_total
from elicitation.files.totals import without_totals as without_totals
from elicitation.inputs import RECOVERED, Elicitation, Fault, Mission
from riskweb import limits
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, refuse_repeats
from riskweb.wording import counted, listed

MISSION_ALIASES = tuple(
    f"{noun} {suffix}"
    for noun, suffix in product(("mission", "dive", "deployment"), ("", "id", "no", "number"))
)
FAULT_ALIASES = ("fault id", "fault no", "fault number", "fault ref", "fault code")
DISTANCE_ALIASES = (
    "mission distance",
    "distance travelled",
    "length",
    "mission length",
    "range",
    "duration",
    "mission duration",
    "dive duration",
    "km",
    "hours",
    "mission hours",
    "days",
    "time in water",
)

MISSION = Column("mission", columns.identifier, aliases=MISSION_ALIASES)
DISTANCE = Column("distance", columns.distance, aliases=DISTANCE_ALIASES)
DATE = Column(
    "date",
    columns.day,
    optional=True,
    aliases=("mission date", "start date", "launch date", "dive date", "date in"),
)
NOTE = Column(
    "note", columns.text, optional=True, aliases=("notes", "mission note", "comment", "comments")
)
FAULT = Column("fault", columns.identifier, aliases=FAULT_ALIASES)
DESCRIPTION = Column(
    "description",
    columns.text,
    blank=True,
    aliases=("fault description", "what happened", "what went wrong", "details", "incident"),
)
SUBSYSTEM = Column("subsystem", columns.line, optional=True, aliases=("system", "component"))

_NOT_ARCHIVED = (
    *("", "na", "n a", "nan", "nil", "none", "null", "nothing", "blank", "empty", "not applicable"),
    *("no", "n", "false", "0", "not archived", "active", "current", "open", "keep"),
    *("tbd", "tbc", "unknown", "no reason"),
)
# Not "archived", which a user's own log may have as a column of yes and no.
ARCHIVED = Column(
    "archived_because",
    columns.line,
    optional=True,
    fillers=_NOT_ARCHIVED,
    akin=("archived", "archive", "archive reason", "reason archived", "reason for archiving"),
    decisive=True,
)

OUTCOME = Column(
    "outcome",
    read_outcome,
    optional=True,
    aliases=("mission outcome", "dive outcome", "deployment outcome"),
    fillers=("-", "–", "—"),
    holds=columns.CODE,
)
COUNTS_IN = Column("counts_in", columns.text, optional=True, decisive=True)
VEHICLE = Column("vehicle", columns.line, optional=True, aliases=("vehicle id", "vehicle name"))
ESTIMATED = Column(
    "estimated", columns.flag, optional=True, aliases=("is estimated",), fillers=("-", "–", "—")
)
REPEATS = Column(
    "repeats", columns.identifier, optional=True, aliases=("repeat of", "recurrence of")
)
AT = Column(
    "at", columns.distance, optional=True, remarks=r"into|fault|(from|since|after) (start|launch)"
)
SINCE = Column("since", columns.day, optional=True, decisive=True)

MISSIONS = Table(
    "missions",
    (MISSION, DISTANCE, DATE, NOTE, OUTCOME, COUNTS_IN, VEHICLE, ESTIMATED),
    lookouts=(lookouts.COUNTS_IN, lookouts.OUTCOME),
)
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
    lookouts=(lookouts.REPEATS, lookouts.OUTCOME),
)


# The rows that tell of each mission or fault, by its noun and its id.
_RowsOfEntries = dict[tuple[str, str], list[Row]]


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
    """Without `known`, a loss may count in any environment."""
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
            estimated=bool(row["estimated"]),
        )
        for row in rows
        if row.ok
    ]


def read_faults(rows: list[Row], known: Known) -> list[Fault]:
    if len(rows) > limits.FAULTS:
        first_too_many = rows[limits.FAULTS]
        first_too_many.refuse(
            "fault", f"A study may have at most {limits.FAULTS:,} faults. Split the study."
        )
    refuse_repeats(rows, ["fault"], "Give each fault its own id.")
    _note_fillers_among_reasons(rows)
    for row in rows:
        known.missions.resolve(row, "mission")
        known.faults.resolve(row, "repeats")
        other_cells = [cell for column, cell in row.cells.items() if column != "fault"]
        if not any(other_cells):
            message = (
                "This row has only an id, and was taken for a bench fault. "
                "Delete it if it is no fault."
            )
            notice = Problem(message, file=row.file, row=row.number, found=row.text("fault"))
            row.findings.notices.append(notice)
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


def _note_fillers_among_reasons(rows: list[Row]) -> None:
    filled = [row for row in rows if row.cells.get(ARCHIVED.name) and not row[ARCHIVED.name]]
    if filled:
        words = dict.fromkeys(quoted(row.cells[ARCHIVED.name]) for row in filled)
        message = (
            f"{listed(words, 'or', most=5)} under {ARCHIVED.name} is no reason, "
            f"so nothing was archived in {counted(len(filled), 'such row')}."
        )
        filled[0].findings.notices.append(Problem(message, filled[0].file))


def refuse_breaches(
    breaches: Iterable[log_rules.Breach],
    mission_rows: list[Row],
    fault_rows: list[Row],
    findings: Findings,
) -> None:
    """Report each in a cell that takes part in it: a filled one, if there is any."""
    # An imported log may have several rows for one mission.
    rows: _RowsOfEntries = defaultdict(list)
    for row in mission_rows:
        rows[log_rules.MISSION, row["mission"]].append(row)
    for row in fault_rows:
        rows[log_rules.FAULT, row["fault"]].append(row)

    for breach in breaches:
        cell = _cell_to_blame(breach, rows)
        if cell:
            row, column = cell
            row.refuse(column, breach.message)
        else:
            findings.problems.append(Problem(breach.message))


def _cell_to_blame(breach: log_rules.Breach, rows: _RowsOfEntries) -> tuple[Row, str] | None:
    """The row and column of its first filled cell, or else of its first, if any row has one."""
    cells = []
    for place in breach.places:
        for row in rows.get((place.noun, place.id), []):
            cells.append((row, place.column))
    for row, column in cells:
        if row[column] is not None:
            return row, column
    return cells[0] if cells else None


def written(study: Elicitation) -> Iterator[tuple[Table, list[tuple[Any, ...]]]]:
    """Each of these tables, with the study's rows."""
    environments = environment_ids(study.environments)
    mission_rows = []
    for mission in study.missions:
        counts_in = write_environments(mission.counts_in, environments)
        cells = asdict(mission) | {"mission": mission.id, "counts_in": counts_in}
        mission_rows.append(MISSIONS.row(cells))
    yield MISSIONS, mission_rows

    fault_rows = []
    for fault in study.faults:
        reason = fault.archived
        if reason and ARCHIVED.is_filler(reason):
            # Alone, it would be read back as no reason, and restore the fault.
            reason = f"Archived: {reason}"
        cells = asdict(fault) | {"fault": fault.id, ARCHIVED.name: reason}
        fault_rows.append(FAULTS.row(cells))
    yield FAULTS, fault_rows
