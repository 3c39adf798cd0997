"""How a file's log compares with the study's: what is new, changed, the same and missing."""

from collections.abc import Collection, Mapping

from elicitation.importing.fixes import Dating
from elicitation.importing.steps import Plan, Tally
from elicitation.inputs import Elicitation
from riskweb.problems import Problem
from riskweb.tables.reader import Row
from riskweb.wording import listed


def tally_log(plan: Plan, current: Elicitation, rows: list[Row]) -> None:
    """`plan` has its missions and faults, and `rows` their ids.

    Nothing is missing from a file that has no column for it, and nor is an archived fault.
    """
    columns = {column for row in rows for column in row.cells}
    missions = {row["mission"] for row in rows}
    faults = {row["fault"] for row in rows}
    stored_missions = [mission.id for mission in current.missions]
    stored_faults = [fault.id for fault in current.faults]
    counting_faults = [fault.id for fault in current.faults if not fault.archived]
    of_missions = _tally(
        "mission",
        stored=stored_missions,
        named=missions,
        to_store={mission.id for mission in plan.missions},
        expected=stored_missions if "distance" in columns else [],
    )
    of_faults = _tally(
        "fault",
        stored=stored_faults,
        named=faults,
        to_store={fault.id for fault in plan.faults},
        expected=counting_faults if columns & {"fault", "description"} else [],
    )
    plan.tallies = [of_missions, of_faults]


def _tally(
    noun: str, stored: list[str], named: Collection[str], to_store: set[str], expected: list[str]
) -> Tally:
    return Tally(
        noun=noun,
        new=len(to_store.difference(stored)),
        changed=len(to_store.intersection(stored)),
        same=[code for code in stored if code in named and code not in to_store],
        missing=[code for code in expected if code not in named],
    )


def note_kept_values(
    plan: Plan, current: Elicitation, rows: list[Row], dating: Mapping[str, Dating]
) -> None:
    """Someone who has emptied a cell may expect the value to go, and it can move a figure."""
    held = {
        "repeats": {fault.id for fault in current.faults if fault.repeats},
        "at": {fault.id for fault in current.faults if fault.at is not None},
        "since": {fault for fault, dates in dating.items() if dates.since},
    }
    outcomes = {
        "repeats": "is still a repeat. Clear that on the fault's page",
        "at": "keeps how far in it happened. Clear that on the fault's page",
        "since": "keeps the date of its fix. Clear that under Fixes",
    }
    for column, faults in held.items():
        emptied = [row["fault"] for row in rows if column in row.cells and row[column] is None]
        kept = [fault for fault in emptied if fault in faults]
        if kept:
            subject = kept[0] if len(kept) == 1 else f"each of {listed(kept, most=8)}"
            message = f"An empty cell changes nothing, so {subject} {outcomes[column]}."
            plan.findings.notices.append(Problem(message))
