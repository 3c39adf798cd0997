"""The table `mitigations`."""

from dataclasses import astuple
from typing import Any

from elicitation.files.context import Known
from elicitation.files.fault_log import FAULT
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import refuse_repeats
from survival.inputs import Mitigation

MITIGATIONS = Table(
    "mitigations",
    (
        FAULT,
        Column("action", columns.text, optional=True),
        Column("probability", columns.probability, optional=True),
        Column("variance", columns.number, optional=True),
        Column("trials", columns.whole(0), optional=True),
        Column("recurrences", columns.whole(0), optional=True),
        Column("asked", columns.flag, optional=True),
    ),
)


def read_mitigations(rows: list[Row], known: Known) -> list[Mitigation]:
    for row in rows:
        known.faults.resolve(row, "fault")
        if row["variance"] is not None and row["variance"] < 0:
            row.refuse("variance", "A variance cannot be negative. Write 0 or more, or leave it empty.")
        trials_unreadable = row.cells.get("trials") and row["trials"] is None
        if not trials_unreadable and (row["recurrences"] or 0) > (row["trials"] or 0):
            row.refuse(
                "recurrences", f"A fault cannot recur more often than it was tried: trials is {row['trials'] or 0}."
            )
    refuse_repeats(rows, ["fault"])
    return [
        Mitigation(
            row["fault"],
            row.text("action"),
            row["probability"],
            row["variance"],
            row["trials"] or 0,
            row["recurrences"] or 0,
            bool(row["asked"]),
        )
        for row in rows
        if row.ok
    ]


def written(mitigations: tuple[Mitigation, ...]) -> tuple[Table, list[tuple[Any, ...]]]:
    return MITIGATIONS, [astuple(mitigation) for mitigation in mitigations]
