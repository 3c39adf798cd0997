"""A fault log as people keep it: a row for each fault with its mission's distance, or separate sheets."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import count

from elicitation.files import fault_log
from elicitation.inputs import Elicitation, Fault, Mission
from riskweb import limits
from riskweb.problems import Findings, Problem, quoted
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import Ids, Spellings, folded, refuse_repeats
from riskweb.wording import counted, listed, plain

_FIX_ALIASES = ("corrective action", "fix applied", "mitigation", "repair", "remedy", "action taken", "action")
LOG = Table(
    "fault log",
    (
        replace(fault_log.MISSION, blank=True),
        replace(fault_log.DISTANCE, optional=True),
        fault_log.DATE,
        replace(fault_log.FAULT, optional=True),
        replace(fault_log.DESCRIPTION, optional=True),
        fault_log.SUBSYSTEM,
        fault_log.NOTE,
        Column("fix", columns.text, optional=True, aliases=_FIX_ALIASES),
    ),
)
_NO_FAULT = {"", "-", "–", "—", "none", "nil", "n/a", "no fault", "no faults", "ok"}
_NO_FIX = re.compile(
    r"(no|none|not|nothing|nil|n/a|pending|awaiting|unfixed|unresolved|tb[acd])\b|\?+$|.*\bno (action|fix)( taken)?\W*$"
)


def read_log(
    sheets: list[list[Row]], study: Elicitation, blank_mission: str, findings: Findings
) -> tuple[list[Mission], list[Fault]]:
    """The missions and faults as they would stand. A column that the file lacks leaves the study's value alone."""
    known = Ids("mission", (mission.id for mission in study.missions))
    sheets, spellings = [fault_log.without_totals(rows) for rows in sheets], Spellings()
    bench = {fault.id for fault in study.faults if not fault.mission}
    for rows in sheets:
        above = ""
        for row in rows:
            if row["mission"]:
                row.values["mission"] = above = known.find(row["mission"]) or spellings.resolve(row, "mission")
            elif blank_mission == "above" and above:
                row.values["mission"] = above
            elif row["distance"] is not None and (blank_mission or not above):
                row.refuse("mission", "This row has a distance but no mission. Fill in the mission's id.")
            elif (
                (_has_fault(row) or row["distance"] is not None)
                and not blank_mission
                and above
                and row["fault"] not in bench
            ):
                row.refuse("mission", "This cell is empty. Say whether that means a bench fault.", "blank_mission")
    rows = [row for rows in sheets for row in rows]
    missions = _missions(rows, study)
    if empty := [row for row in rows if not _has_fault(row) and row["description"]]:
        words = listed(dict.fromkeys(f"“{row['description']}”" for row in empty))
        findings.notices.append(Problem(f"{counted(len(empty), 'row')} saying {words} added no fault."))
    if any(row["note"] for row in rows):
        findings.notices.append(
            Problem("Notes are kept with their mission, and reports print them. Leave out any that are private.")
        )
    faults = _faults([row for row in rows if _has_fault(row)], study)
    if archived := [fault.id for fault in faults if fault.archived]:
        findings.notices.append(Problem(f"Archived faults stay archived: {listed(archived, most=8)}."))
    return missions, faults


def read_fixes(sheets: list[list[Row]], findings: Findings) -> dict[str, str]:
    """What was done about each fault, or blank where the log says nothing was. `read_log` has given the rows ids."""
    fixes, denials = {}, []
    for row in (row for rows in sheets for row in rows if row.text("fix").strip("-–— ")):
        denied = _NO_FIX.match(folded(row["fix"]))
        if _has_fault(row) and not fault_log.is_total(row.text("mission")):
            fixes[row["fault"]] = "" if denied else row["fix"]
            denials += [quoted(row["fix"])] if denied else []
        elif not denied:
            message = "This fix is on a row with no fault, and was left out."
            findings.notices.append(Problem(message, row.file, row.number, found=row["fix"]))
    if denials:
        words = listed(dict.fromkeys(denials), most=8)
        findings.notices.append(Problem(f"{counted(len(denials), 'row')} saying {words} added no fix."))
    return fixes


def _has_fault(row: Row) -> bool:
    return any(folded(row.text(column)).rstrip(".") not in _NO_FAULT for column in ("fault", "description"))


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
                row.refuse("distance", f"{first} for mission {code}. Give the whole mission's length in both.")
        if not measured and code not in existing:
            if not any(row.cells.get("distance") for row in own):
                own[0].refuse("mission", "This mission has no length. Give it one, in a column headed distance.")
            continue
        before = existing.get(code, Mission(code, 0))
        dates = [row["date"] for row in own if row["date"]]
        note = "\n".join(dict.fromkeys(row["note"] for row in own if row["note"]))
        length = measured[0]["distance"] if measured else before.distance
        missions.append(
            Mission(code, length, min(dates, default=before.date), note[: limits.TEXT_LENGTH] or before.note)
        )
    return missions


def _faults(rows: list[Row], study: Elicitation) -> list[Fault]:
    existing = {fault.id: fault for fault in study.faults}
    known, spellings = Ids("fault", existing), Spellings()
    for row in rows:
        unnamed = folded(row.text("fault")) in _NO_FAULT
        row.values["fault"] = None if unnamed else known.find(row["fault"]) or spellings.resolve(row, "fault")
    refuse_repeats(
        rows, ["fault"], "Give each fault its own id, or take no column for the id and Riskweb will number them."
    )
    taken = {row["fault"] for row in rows}
    # A fault without an id is known again by its mission and its words, so that importing twice adds nothing.
    unclaimed = defaultdict(list)
    for fault in study.faults:
        if fault.id not in taken:
            unclaimed[fault.mission, folded(fault.description)].append(fault.id)
    taken |= existing.keys()
    numbers: dict[str, count[int]] = defaultdict(lambda: count(1))
    faults = []
    for row in rows:
        code, mission = row["fault"], row.text("mission")
        if not code and (same := unclaimed[mission, folded(row.text("description"))]):
            code = same.pop(0)
        while not code:
            stem = mission[: limits.ID_LENGTH - 10] or "bench"
            code = None if (candidate := f"{stem}_{next(numbers[stem])}") in taken else candidate
        taken.add(code)
        row.values["fault"] = code
        before = existing.get(code, Fault(code, "", ""))
        faults.append(
            replace(before, mission=mission, **{name: row[name] for name in ("description", "subsystem") if row[name]})
        )
    if len(existing.keys() | {fault.id for fault in faults}) > limits.FAULTS:
        rows[-1].refuse("", f"A study may have at most {limits.FAULTS:,} faults. Split the study.")
    return faults
