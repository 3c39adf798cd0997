"""The table `mitigations`."""

from dataclasses import asdict
from typing import Any

from elicitation.files import lookouts
from elicitation.files.context import Known
from elicitation.files.fault_log import FAULT, SINCE
from riskweb.tables import columns
from riskweb.tables.columns import Column, Table
from riskweb.tables.reader import Row
from riskweb.tables.references import refuse_repeats
from survival.inputs import Mitigation

_PROBABILITY = Column(
    "probability",
    columns.probability,
    optional=True,
    remarks=(
        r"fault (is |has been )?(fixed|cured|removed|mitigated)|(fixes|cures|removes) (the )?fault"
        r"|fix|fixed|mitigation|mitigated|action|repair|work(s|ed|ing)?|success(ful)?|succeeds"
        r"|effective(ness)?|cure[sd]?|has|will|prior|pm"
    ),
    opposites=r"fail\w*|recur\w*|ineffective|unsuccessful|remains|persists|(does )?not work",
    akin=("p", "pm", "chance", "likelihood", "effectiveness", "success", "success rate"),
)
_OF_TRIALS = r"missions|dives|runs|tests|times|fault|fix|since|after|with"
MITIGATIONS = Table(
    "mitigations",
    (
        FAULT,
        Column("action", columns.text, optional=True),
        _PROBABILITY,
        Column(
            "variance",
            columns.number,
            optional=True,
            remarks=r"probability|prior|p|pm",
            akin=("var", "sd", "std dev", "standard deviation"),
        ),
        Column("trials", columns.whole(0), optional=True, remarks=_OF_TRIALS, akin=("tests",)),
        Column(
            "recurrences",
            columns.whole(0),
            optional=True,
            remarks=_OF_TRIALS,
            akin=("recurred", "repeats", "failures"),
        ),
        Column("asked", columns.flag, optional=True),
        SINCE,
    ),
    lookouts=(lookouts.SINCE_AMONG_FIXES,),
)


def read_mitigations(rows: list[Row], known: Known) -> list[Mitigation]:
    """The fixes of the rows that are sound. The others are refused, each with its problem."""
    for row in rows:
        known.fault_with_a_fix(row, "fault")
        _check_figures(row)
    refuse_repeats(rows, ["fault"])
    return [_mitigation(row) for row in rows if row.ok]


def _check_figures(row: Row) -> None:
    if row["variance"] is not None and row["variance"] < 0:
        row.refuse("variance", "A variance cannot be negative. Write 0 or more, or leave it empty.")
    trials_as_typed = row.cells.get("trials")
    trials_as_read = row["trials"]
    trials_unreadable = trials_as_typed and trials_as_read is None
    trials = row["trials"] or 0
    recurrences = row["recurrences"] or 0
    if recurrences > trials and not trials_unreadable:
        row.refuse(
            "recurrences", f"A fault cannot recur more often than it was tried: trials is {trials}."
        )


def _mitigation(row: Row) -> Mitigation:
    return Mitigation(
        fault=row["fault"],
        action=row.text("action"),
        probability=row["probability"],
        variance=row["variance"],
        trials=row["trials"] or 0,
        recurrences=row["recurrences"] or 0,
        asked=bool(row["asked"]),
        since=row["since"],
    )


def written(mitigations: tuple[Mitigation, ...]) -> tuple[Table, list[tuple[Any, ...]]]:
    """The table, and a row of it for each fix."""
    rows = [MITIGATIONS.row(asdict(mitigation)) for mitigation in mitigations]
    return MITIGATIONS, rows
