import hashlib
from dataclasses import replace
from functools import lru_cache

from reports.analysis import Results, analyse
from reports.folder import read_frozen
from reports.issuing.actions import issued
from reports.models import Report
from reports.pdf import Imprint, report_pdf
from reports.presentation.assessment import Assessment
from reports.presentation.differences import what_moved
from riskweb.jobs.registry import Progress, Save
from riskweb.models import Job


def assessment_of(report: Report) -> Assessment:
    """A finished report's own figures, whatever has happened to the study since."""
    return _opened(report.pk, report.pdf_sha256)


@lru_cache(maxsize=8)
def _opened(pk: int, pdf_sha256: str) -> Assessment:
    snapshot, results = Report.objects.values_list("snapshot", "results").get(
        pk=pk, pdf_sha256=pdf_sha256
    )
    return Assessment(read_frozen(bytes(snapshot)), Results.from_json(results or {}))


def print_report(job: Job, progress: Progress) -> Save:
    report = job.study.reports.get(pk=job.arguments["report"])
    progress(10, "Working out the figures")
    snapshot = read_frozen(bytes(report.snapshot))
    results = analyse(snapshot)
    previous = next(
        (each for each in issued(job.study).filter(pk__lt=report.pk) if each.overlaps(report)), None
    )
    moved = what_moved(assessment_of(previous), Assessment(snapshot, results)) if previous else []
    progress(35, "Typesetting the report")
    imprint = Imprint(
        report.sha256,
        report.version,
        report.author_name,
        report.created,
        previous.version if previous else None,
        moved,
    )
    proposed = list(report.with_proposed_limits().values_list("code", flat=True))
    pdf = report_pdf(
        snapshot, results, report.paper, replace(imprint, proposed=proposed), report.full
    )
    standings = {row["campaign"]: row["standing"] for row in results.rows("verdicts")}

    def save() -> None:
        Report.objects.filter(pk=report.pk, pdf_sha256="").update(
            results=results.to_json(),
            standings=standings,
            moved=moved,
            pdf=pdf,
            pdf_sha256=hashlib.sha256(pdf).hexdigest(),
        )

    return save
