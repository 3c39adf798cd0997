"""The columns of a fault log as people keep it, and which of its rows hold a fault."""

from dataclasses import replace

from elicitation.files import fault_log, lookouts
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import folded

_DASHES = ("-", "–", "—")
_NOTHING = (*_DASHES, "none", "nil", "n/a")
NO_FAULT = {"", *_NOTHING, "no fault", "no faults", "ok"}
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
        replace(
            fault_log.SINCE,
            aliases=_SINCE_ALIASES,
            fillers=(*_NOTHING, "not yet", "pending", "tbd", "tbc"),
        ),
        replace(fault_log.REPEATS, fillers=(*_NOTHING, "no")),
        replace(fault_log.AT, fillers=(*_NOTHING, "?", "unknown")),
        fault_log.OUTCOME,
        replace(fault_log.COUNTS_IN, fillers=_DASHES),
        fault_log.VEHICLE,
        fault_log.ESTIMATED,
    ),
    lookouts=(lookouts.COUNTS_IN, lookouts.OUTCOME, lookouts.REPEATS, lookouts.SINCE_IN_A_LOG),
)


def has_fault(row: Row) -> bool:
    """Whether its fault id or its description says more than something like "none"."""
    for column in ("fault", "description"):
        said = folded(row.text(column)).rstrip(".")
        if said not in NO_FAULT:
            return True
    return False
