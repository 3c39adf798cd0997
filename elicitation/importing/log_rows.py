"""The columns of a fault log as people keep it, and which of its rows hold a fault."""

from collections import defaultdict
from dataclasses import replace

from elicitation.files import fault_log, lookouts
from elicitation.files.outcomes import outcome_in
from elicitation.importing.no_faults import says_no_fault
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row

# The column that says yes or no to whether its row tells of a fault.
FAULTY = "had_a_fault"

_DASHES = ("-", "–", "—")
_NOTHING = (*_DASHES, "none", "nil", "n/a", "na")
_NOT_KNOWN = (*_DASHES, "?", "na", "n/a", "unknown", "not known", "not recorded", "tbc", "tbd")
_FIX_ALIASES = (
    "corrective action",
    "fix applied",
    "mitigation",
    "repair",
    "remedy",
    "action taken",
    "action",
)
_SINCE_ALIASES = (
    "fix date",
    "date of fix",
    "date fixed",
    "fixed on",
    "fixed since",
    "date fitted",
    "fitted on",
)


def _outcome_or_words(cell: str, spelling: columns.Spelling) -> str:
    """Words that are not understood are kept, for the preview to ask about."""
    return outcome_in(cell) or columns.line(cell, spelling)


LENGTH = replace(fault_log.DISTANCE, optional=True, fillers=_NOT_KNOWN)
LOG = Table(
    "fault log",
    (
        replace(fault_log.MISSION, blank=True),
        LENGTH,
        fault_log.DATE,
        replace(fault_log.FAULT, optional=True),
        replace(fault_log.DESCRIPTION, optional=True),
        fault_log.SUBSYSTEM,
        fault_log.NOTE,
        Column("fix", columns.text, optional=True, aliases=_FIX_ALIASES),
        replace(
            fault_log.SINCE,
            aliases=_SINCE_ALIASES,
            fillers=(*_NOTHING, "not yet", "pending", "tbd", "tbc"),
        ),
        replace(fault_log.REPEATS, fillers=(*_NOTHING, "no")),
        replace(fault_log.AT, fillers=(*_NOTHING, "?", "unknown")),
        replace(fault_log.OUTCOME, read=_outcome_or_words),
        replace(fault_log.COUNTS_IN, fillers=_DASHES),
        fault_log.VEHICLE,
        fault_log.ESTIMATED,
        Column(FAULTY, columns.line, optional=True, fillers=_DASHES),
    ),
    lookouts=(lookouts.COUNTS_IN, lookouts.OUTCOME, lookouts.REPEATS, lookouts.SINCE_IN_A_LOG),
)


def has_fault(row: Row) -> bool:
    """Whether its fault id or its description says more than something like "none"."""
    return not (says_no_fault(row.text("fault")) and says_no_fault(row.text("description")))


def rows_by(column: str, rows: list[Row]) -> dict[str, list[Row]]:
    """The rows that have an id in this column, by that id."""
    grouped = defaultdict(list)
    for row in rows:
        if row[column]:
            grouped[row[column]].append(row)
    return dict(grouped)


def whereabouts(mission: str) -> str:
    return f"on mission {mission}" if mission else "on the bench"
