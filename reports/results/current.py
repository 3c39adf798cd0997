"""A study's latest results, and whether they are still true."""

from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache

from reports.analysis.results import Results
from reports.apps import ANALYSIS
from reports.folder import read_frozen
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
    return next((each for each in jobs if each.pending), jobs[-1] if jobs else None)


def current(study: Study) -> Current:
    # The job is read first: if it ends in between, the page polls once more rather than never.
    job = analysis_job(study)
    stored = Analysis.objects.filter(study=study).values_list("pk", "finished", "revision").first()
    if stored is None:
        return Current(None, True, job)
    stale = stored[2] < study.revision
    assessment = _opened(*stored[:2])
    if not assessment.cross_checked:
        # The published figure alone must not be shown as a verdict, even while an upgrade replaces it.
        return Current(None, True, job)
    return Current(assessment, stale, job if stale else None)


@lru_cache(maxsize=16)
def _opened(pk: int, finished: datetime) -> Assessment:
    """`finished` is here to key the cache, since a study's row is replaced in place."""
    snapshot, results = Analysis.objects.values_list("snapshot", "results").get(pk=pk)
    return Assessment(
        read_frozen(bytes(snapshot)), Results.from_json(results), results.get(EVIDENCE)
    )
