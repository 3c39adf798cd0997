"""The job that prints a report, and the figures that it leaves behind."""

import hashlib
from functools import lru_cache

from reports.analysis import Results, analyse
from reports.folder import read_frozen
from reports.models import Report
from reports.pdf import Imprint, printed_report
from reports.presentation.assessment import Assessment
from reports.presentation.differences import what_moved
from riskweb.jobs.registry import Progress, Save
from riskweb.models import Job


def assessment_of(report: Report) -> Assessment:
    """A finished report's own figures, whatever has happened to the study since."""
    return _opened(report.pk, report.pdf_sha256)


@lru_cache(maxsize=8)
def _opened(pk: int, pdf_sha256: str) -> Assessment:
    contents = Report.objects.values_list("snapshot", "results")
    frozen, stored_results = contents.get(pk=pk, pdf_sha256=pdf_sha256)
    snapshot = read_frozen(bytes(frozen))
    results = Results.from_json(stored_results or {})
    return Assessment(snapshot, results)


def _figures_of(report: Report) -> Assessment:
    """A report's figures, worked out from what it froze if its own job has not yet done so."""
    if report.ready:
        return assessment_of(report)
    snapshot = read_frozen(bytes(report.snapshot))
    return Assessment(snapshot, analyse(snapshot))


def print_report(job: Job, progress: Progress) -> Save:
    """Analyse and print a report's frozen study, and return the function that stores both."""
    report = job.study.reports.get(pk=job.arguments["report"])
    progress(10, "Working out the figures")
    snapshot = read_frozen(bytes(report.snapshot))
    results = analyse(snapshot)
    previous = report.previous
    replaces = None
    moved = []
    if previous:
        replaces = previous.version
        moved = what_moved(_figures_of(previous), Assessment(snapshot, results))

    progress(35, "Typesetting the report")
    imprint = Imprint(
        sha256=report.sha256,
        version=report.version,
        author=report.author_name,
        created=report.created,
        replaces=replaces,
        moved=moved,
        proposed=report.proposed,
    )
    printed = printed_report(
        snapshot, results, paper=report.paper, imprint=imprint, full=report.full
    )
    standings = {row["campaign"]: row["standing"] for row in results.rows("verdicts")}

    def save() -> None:
        Report.objects.filter(pk=report.pk, pdf_sha256="").update(
            results=results.to_json(),
            standings=standings,
            moved=moved,
            pdf=printed.content,
            pdf_sha256=hashlib.sha256(printed.content).hexdigest(),
            missing_letters=printed.missing_letters,
        )

    return save
