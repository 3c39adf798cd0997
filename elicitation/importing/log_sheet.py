"""A fault log as people keep it.

It has a row for each fault with its mission's distance, or else separate sheets of the two.
"""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

from elicitation.files import fault_log
from elicitation.files.context import environment_ids
from elicitation.importing.log_fixes import read_fixes
from elicitation.importing.log_gaps import (
    estimated_length,
    settle_hints_of_a_loss,
    settle_lost_or_not,
    settle_outcomes,
    settle_rows_without_a_fault,
    settle_yes_or_no,
)
from elicitation.importing.log_rows import LENGTH, LOG, has_fault, rows_by
from elicitation.importing.questions import Asker
from elicitation.importing.restarts import tell_apart_by_sheet
from elicitation.importing.same_faults import identify_faults
from elicitation.importing.same_missions import recognise_missions
from elicitation.importing.stray_lines import without_stray_lines
from elicitation.inputs import LOST, RECOVERED, Elicitation, Fault, Mission
from riskweb import limits
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, Spellings, folded
from riskweb.wording import listed, plain

__all__ = ["LOG", "read_fixes", "read_log"]

_FEW = 3


def read_log(
    sheets: list[list[Row]],
    study: Elicitation,
    blank_mission: str,
    findings: Findings,
    asker: Asker | None = None,
    unit: str = "",
    tabs: Mapping[str, str] | None = None,
) -> tuple[list[Mission], list[Fault]]:
    """The file's missions and faults as they would stand. Their ids are put into the rows.

    An empty or absent cell leaves the study's value alone. `blank_mission` is what the user says
    an empty mission cell means: "bench", "above", or blank if they have not said. `asker`
    has their answers about single rows, and `unit` is the study's. `tabs` is as for
    `tell_apart_by_sheet`.
    """
    asker = asker or Asker()
    sheets = [fault_log.without_totals(rows) for rows in sheets]
    sheets = [without_stray_lines(rows, study, asker) for rows in sheets]
    if tabs:
        tell_apart_by_sheet(sheets, tabs, asker)
    rows = list(chain.from_iterable(sheets))
    settle_rows_without_a_fault(rows, study, asker, findings)
    _identify_missions(sheets, study, blank_mission)
    recognise_missions(rows, study, unit, asker, findings)
    settle_lost_or_not(rows, study, asker)
    settle_outcomes(rows, asker)
    settle_hints_of_a_loss(rows, study, asker)
    settle_yes_or_no(rows, study, asker)
    environments = environment_ids(study.environments)
    for row in rows:
        fault_log.resolve_counts_in(row, environments)
        _refuse_strays(row)

    missions = _missions(rows, study, unit, asker)
    if any(row["note"] for row in rows):
        message = (
            "Notes are kept with their mission, and reports print them. "
            "Leave out any that are private."
        )
        findings.notices.append(Problem(message))

    fault_rows = [row for row in rows if has_fault(row)]
    named_missions = {mission.id for mission in missions}
    identify_faults(fault_rows, study, named_missions, asker, findings)
    faults = _faults(fault_rows, study)
    archived = [fault.id for fault in faults if fault.archived]
    if archived:
        message = f"Archived faults stay archived: {listed(archived, most=8)}."
        findings.notices.append(Problem(message))
    return missions, faults


def _identify_missions(sheets: list[list[Row]], study: Elicitation, blank_mission: str) -> None:
    """Put each row's mission id in its place, or refuse an empty cell whose meaning is unclear."""
    known = Ids("mission", (mission.id for mission in study.missions))
    spellings = Spellings()
    bench_faults = {fault.id for fault in study.faults if not fault.mission}
    for rows in sheets:
        above = ""
        for row in rows:
            has_distance = row["distance"] is not None
            could_mean_above = above and not blank_mission
            if row["mission"]:
                above = known.find(row["mission"]) or spellings.resolve(row, "mission")
                row.values["mission"] = above
            elif above and blank_mission == "above":
                row.values["mission"] = above
            elif could_mean_above:
                if (has_distance or has_fault(row)) and row["fault"] not in bench_faults:
                    message = "This cell is empty. Say whether that means a bench fault."
                    row.refuse("mission", message, doubt="blank_mission")
            elif has_distance:
                message = "This row has a distance but no mission. Fill in the mission's id."
                row.refuse("mission", message)


def _refuse_strays(row: Row) -> None:
    """Values that belong to a mission or a fault, on a row that has none."""
    if not row["mission"] and row.ok:
        if row["outcome"] not in (None, RECOVERED):
            row.refuse(
                "outcome", "This row has an outcome but no mission. Fill in the mission's id."
            )
        elif row["counts_in"]:
            row.refuse(
                "counts_in",
                "This row says where a loss counts, but has no mission. Fill in the mission's id.",
            )
    if not has_fault(row):
        for column in ("repeats", "at"):
            if row[column] is not None:
                row.refuse(column, "This row has no fault. Describe the fault, or clear this cell.")


def _missions(rows: list[Row], study: Elicitation, unit: str, asker: Asker) -> list[Mission]:
    existing = {mission.id: mission for mission in study.missions}
    missions = []
    unmeasured = []
    for code, own_rows in rows_by("mission", rows).items():
        distance = _agreed_distance(own_rows)
        if distance is not None:
            before = existing.get(code, Mission(id=code, distance=distance))
            missions.append(_updated_mission(replace(before, distance=distance), own_rows))
        elif code in existing:
            missions.append(_updated_mission(existing[code], own_rows))
        elif not any(_has_an_unread_length(row) for row in own_rows):
            unmeasured.append(own_rows)

    # Many, with no column of lengths, are a heading that was missed rather than lengths unknown.
    has_lengths = any("distance" in row.cells for row in rows)
    if not has_lengths and len(unmeasured) > _FEW:
        for first, *_ in unmeasured:
            message = "This mission has no length. Give it one, in a column headed distance."
            first.refuse("mission", message)
        return missions
    estimates = [_estimated_mission(own_rows, unit, asker) for own_rows in unmeasured]
    return missions + [mission for mission in estimates if mission]


def _estimated_mission(rows: list[Row], unit: str, asker: Asker) -> Mission | None:
    estimate = estimated_length(rows[0], unit, asker)
    if estimate is None:
        return None
    mission = _updated_mission(Mission(id=rows[0]["mission"], distance=estimate), rows)
    return replace(mission, estimated=True)


def _has_an_unread_length(row: Row) -> bool:
    """A length that is there, but could not be read, has been refused already."""
    cell = row.cells.get("distance", "")
    return bool(cell) and not LENGTH.is_filler(cell)


def _updated_mission(before: Mission, rows: list[Row]) -> Mission:
    """The mission with all that its rows say of it, apart from its distance."""
    dates = [row["date"] for row in rows if row["date"]]
    notes = [row["note"] for row in rows if row["note"]]
    note = "\n".join(dict.fromkeys(notes))

    outcome = _agreed(rows, "outcome") or before.outcome
    counts_in = _agreed(rows, "counts_in") or ()
    if not counts_in and outcome == LOST:
        counts_in = before.counts_in
    vehicle = _agreed(rows, "vehicle") or before.vehicle
    marks = [row["estimated"] for row in rows if row["estimated"] is not None]
    return replace(
        before,
        date=min(dates, default=before.date),
        note=note[: limits.TEXT_LENGTH] or before.note,
        outcome=outcome,
        counts_in=counts_in,
        vehicle=vehicle,
        estimated=any(marks) if marks else before.estimated,
    )


def _agreed_distance(rows: list[Row]) -> float | None:
    """The length that a mission's rows give, or None. Those that give one must agree."""
    measured = [row for row in rows if row["distance"] is not None]
    if not measured:
        return None
    first, *others = measured
    for row in others:
        if row["distance"] != first["distance"]:
            row.refuse(
                "distance",
                f"Row {first.number} gives {plain(first['distance'])} "
                f"for mission {row['mission']}. Give the whole mission's length in both. "
                "If they are two missions, give each its own id.",
            )
    return first["distance"]


def _agreed(rows: list[Row], column: str) -> Any:
    """What a mission's rows say in this column, or None. Those that say anything must agree."""

    def meaning(row: Row) -> object:
        return frozenset(row[column]) if column == "counts_in" else folded(row[column])

    filled = [row for row in rows if row[column]]
    if not filled:
        return None
    first, *others = filled
    for row in others:
        if meaning(row) != meaning(first):
            row.refuse(
                column,
                f"Row {first.number} gives {quoted(first.cells.get(column) or first[column])} "
                f"for mission {row['mission']}. Give the same in both, or leave one empty.",
            )
    return first[column]


def _faults(rows: list[Row], study: Elicitation) -> list[Fault]:
    """A fault for each of these rows, which all hold one and have its id."""
    existing = {fault.id: fault for fault in study.faults}
    imported_ids = [row["fault"] for row in rows]
    ids = Ids("fault", [*existing, *imported_ids])
    faults = []
    for row in rows:
        ids.resolve(row, "repeats")
        before = existing.get(row["fault"], Fault(id=row["fault"], mission="", description=""))
        given = {}
        for name in ("description", "subsystem", "repeats", "at"):
            if row[name] not in (None, ""):
                given[name] = row[name]
        faults.append(replace(before, mission=row.text("mission"), **given))

    if len(existing.keys() | imported_ids) > limits.FAULTS:
        rows[-1].refuse("", f"A study may have at most {limits.FAULTS:,} faults. Split the study.")
    return faults
