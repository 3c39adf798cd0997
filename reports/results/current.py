"""A study's latest results, and whether they are still true."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from reports.analysis.results import Results
from reports.folder import read_frozen
from reports.job_kinds import ANALYSIS
from reports.models import Analysis
from reports.presentation.assessment import Assessment
from riskweb.models import Job, Study

# Stored beside the result tables.
EVIDENCE = "evidence"


@dataclass(frozen=True)
class Current:
    """If the results are `stale`, `job` is the one that is replacing them, or that failed to."""

    assessment: Assessment | None
    stale: bool
    job: Job | None


def analysis_job(study: Study) -> Job | None:
    """The one that is working out the study's results, or that failed to."""
    jobs = list(study.jobs.filter(kind=ANALYSIS).exclude(state=Job.State.DONE))
    for job in jobs:
        if job.pending:
            return job
    return jobs[-1] if jobs else None


def current(study: Study) -> Current:
    """The latest results. Their `assessment` is None if there are none that may be shown."""
    # The job is read first: if it ends in between, the page polls once more rather than never.
    job = analysis_job(study)
    stored = Analysis.objects.filter(study=study).values("pk", "finished", "revision").first()
    if stored is None:
        return Current(assessment=None, stale=True, job=job)
    assessment = _opened(stored["pk"], stored["finished"])
    if not assessment.cross_checked:
        # The published figure alone must not pass for a verdict, even while an upgrade replaces it.
        return Current(assessment=None, stale=True, job=job)
    if stored["revision"] < study.revision:
        return Current(assessment=assessment, stale=True, job=job)
    return Current(assessment=assessment, stale=False, job=None)


@lru_cache(maxsize=16)
def _opened(pk: int, finished: datetime) -> Assessment:
    """`finished` is here to key the cache, since a study's row is replaced in place."""
    frozen, stored_results = Analysis.objects.values_list("snapshot", "results").get(pk=pk)
    snapshot = read_frozen(bytes(frozen))
    results = Results.from_json(stored_results)
    return Assessment(snapshot, results, stored_results.get(EVIDENCE))
