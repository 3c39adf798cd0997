"""A report's Excel annex: the long tables that its PDF leaves out."""

from elicitation.files import fault_log
from reports.analysis.results import Results
from reports.snapshot import Snapshot


def annex(snapshot: Snapshot, results: Results) -> bytes:
    """The bytes of an .xlsx file: the result tables, and then the log that they came from.

    The first sheets are those of `Results.workbook`. Each table of the log that has rows follows,
    with `log_` before its name. docs/formats.md gives the columns of both.
    """
    log_sheets = {}
    for table, rows in fault_log.written(snapshot):
        if rows:
            log_sheets[f"log_{table.name}"] = (table.header, rows)
    return results.workbook(log_sheets)
