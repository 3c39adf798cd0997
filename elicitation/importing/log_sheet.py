"""A fault log as people keep it: a row for each fault with its mission's distance, or separate sheets."""

from collections import defaultdict
from dataclasses import replace
from itertools import count
from typing import Any

from elicitation.files import fault_log
from elicitation.files.context import environment_ids
from elicitation.importing.log_fixes import read_fixes
from elicitation.importing.log_rows import LOG, NO_FAULT, has_fault
from elicitation.inputs import LOST, RECOVERED, Elicitation, Fault, Mission
from riskweb import limits
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, Spellings, folded, refuse_repeats
from riskweb.wording import counted, listed, plain

__all__ = ["LOG", "read_fixes", "read_log"]


def read_log(
    sheets: list[list[Row]], study: Elicitation, blank_mission: str, findings: Findings
) -> tuple[list[Mission], list[Fault]]:
    """The missions and faults as they would stand. An empty or absent cell leaves the study's value alone."""
    known = Ids("mission", (mission.id for mission in study.missions))
    sheets, spellings = [fault_log.without_totals(rows) for rows in sheets], Spellings()
    bench = {fault.id for fault in study.faults if not fault.mission}
    for rows in sheets:
        above = ""
        for row in rows:
            if row["mission"]:
                row.values["mission"] = above = known.find(row["mission"]) or spellings.resolve(
                    row, "mission"
                )
            elif blank_mission == "above" and above:
                row.values["mission"] = above
            elif row["distance"] is not None and (blank_mission or not above):
                row.refuse(
                    "mission", "This row has a distance but no mission. Fill in the mission's id."
                )
            elif (
                (has_fault(row) or row["distance"] is not None)
                and not blank_mission
                and above
                and row["fault"] not in bench
            ):
                row.refuse(
                    "mission",
                    "This cell is empty. Say whether that means a bench fault.",
                    "blank_mission",
                )
    rows = [row for rows in sheets for row in rows]
    environments = environment_ids(study.environments)
    for row in rows:
        fault_log.resolve_counts_in(row, environments)
        _refuse_strays(row)
    missions = _missions(rows, study)
    if empty := [row for row in rows if not has_fault(row) and row["description"]]:
        words = listed(dict.fromkeys(f"“{row['description']}”" for row in empty))
        findings.notices.append(
            Problem(f"{counted(len(empty), 'row')} saying {words} added no fault.")
        )
    if any(row["note"] for row in rows):
        findings.notices.append(
            Problem(
                "Notes are kept with their mission, and reports print them. Leave out any that are private."
            )
        )
    faults = _faults([row for row in rows if has_fault(row)], study)
    if archived := [fault.id for fault in faults if fault.archived]:
        findings.notices.append(
            Problem(f"Archived faults stay archived: {listed(archived, most=8)}.")
        )
    return missions, faults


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


def _agreed(rows: list[Row], column: str) -> Any:
    """What a mission's rows say in this column, or None. Those that say anything must agree."""

    def meaning(row: Row) -> object:
        return frozenset(row[column]) if column == "counts_in" else folded(row[column])

    filled = [row for row in rows if row[column]]
    for row in filled[1:]:
        if meaning(row) != meaning(filled[0]):
            first = f"Row {filled[0].number} gives {quoted(filled[0].cells[column])} for mission {row['mission']}"
            row.refuse(column, f"{first}. Give the same in both, or leave one empty.")
    return filled[0][column] if filled else None


def _missions(rows: list[Row], study: Elicitation) -> list[Mission]:
    existing = {mission.id: mission for mission in study.missions}
    by_mission = defaultdict(list)
    for row in rows:
        if row["mission"]:
            by_mission[row["mission"]].append(row)
    missions = []
    for code, own in by_mission.items():
        measured = [row for row in own if row["distance"] is not None]
        for row in measured[1:]:
            if row["distance"] != measured[0]["distance"]:
                first = f"Row {measured[0].number} gives {plain(measured[0]['distance'])}"
                row.refuse(
                    "distance",
                    f"{first} for mission {code}. Give the whole mission's length in both.",
                )
        if not measured and code not in existing:
            if not any(row.cells.get("distance") for row in own):
                own[0].refuse(
                    "mission",
                    "This mission has no length. Give it one, in a column headed distance.",
                )
            continue
        before = existing.get(code, Mission(code, 0))
        dates = [row["date"] for row in own if row["date"]]
        note = "\n".join(dict.fromkeys(row["note"] for row in own if row["note"]))
        length = measured[0]["distance"] if measured else before.distance
        outcome = _agreed(own, "outcome") or before.outcome
        counted_in = before.counts_in if outcome == LOST else ()
        missions.append(
            Mission(
                id=code,
                distance=length,
                date=min(dates, default=before.date),
                note=note[: limits.TEXT_LENGTH] or before.note,
                outcome=outcome,
                counts_in=_agreed(own, "counts_in") or counted_in,
                vehicle=_agreed(own, "vehicle") or before.vehicle,
            )
        )
    return missions


def _faults(rows: list[Row], study: Elicitation) -> list[Fault]:
    existing = {fault.id: fault for fault in study.faults}
    known, spellings = Ids("fault", existing), Spellings()
    for row in rows:
        unnamed = folded(row.text("fault")) in NO_FAULT
        row.values["fault"] = (
            None if unnamed else known.find(row["fault"]) or spellings.resolve(row, "fault")
        )
    refuse_repeats(
        rows,
        ["fault"],
        "Give each fault its own id, or take no column for the id and Riskweb will number them.",
    )
    taken = {row["fault"] for row in rows}
    # A fault without an id is known again by its mission and its words, so that importing twice adds nothing.
    unclaimed = defaultdict(list)
    for fault in study.faults:
        if fault.id not in taken:
            unclaimed[fault.mission, folded(fault.description)].append(fault.id)
    taken |= existing.keys()
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    for row in rows:
        code, mission = row["fault"], row.text("mission")
        if not code and (same := unclaimed[mission, folded(row.text("description"))]):
            code = same.pop(0)
        while not code:
            stem = mission[: limits.ID_LENGTH - 10] or "bench"
            code = None if (candidate := f"{stem}_{next(numbers[stem])}") in taken else candidate
        taken.add(code)
        row.values["fault"] = code

    # Only now, since a repeat may stand above its original, or name one whose id was made here.
    ids = Ids("fault", [*existing, *(row["fault"] for row in rows)])
    faults = []
    for row in rows:
        ids.resolve(row, "repeats")
        before = existing.get(row["fault"], Fault(row["fault"], "", ""))
        given = {
            name: row[name]
            for name in ("description", "subsystem", "repeats", "at")
            if row[name] not in (None, "")
        }
        faults.append(replace(before, mission=row.text("mission"), **given))
    if len(existing.keys() | {fault.id for fault in faults}) > limits.FAULTS:
        rows[-1].refuse("", f"A study may have at most {limits.FAULTS:,} faults. Split the study.")
    return faults
