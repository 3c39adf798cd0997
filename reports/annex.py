"""A report's Excel annex: the long tables that its PDF leaves out."""

from elicitation.files import fault_log
from reports.analysis.results import Results
from reports.snapshot import Snapshot


def annex(snapshot: Snapshot, results: Results) -> bytes:
    """Every result table, and then the log that they came from."""
    log = {
        f"log_{table.name}": (table.header, rows)
        for table, rows in fault_log.written(snapshot)
        if rows
    }
    return results.workbook(log)
