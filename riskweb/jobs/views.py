"""The progress of a job, and the button that retries it."""

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from riskweb.jobs import queue
from riskweb.jobs.registry import PRIVATE_KINDS
from riskweb.models import Job
from riskweb.pages import back
from riskweb.studies.access import READERS, StudyRequest, for_roles


def _jobs(request: StudyRequest) -> QuerySet[Job]:
    return request.study.jobs.exclude(kind__in=PRIVATE_KINDS)


@for_roles(*READERS)
def progress(request: StudyRequest, job_id: int) -> HttpResponse:
    """Polled by a page that waits for a job. When the job ends, that page reloads."""
    job = _jobs(request).filter(pk=job_id).first()
    if job is None or not job.pending:
        return HttpResponseClientRefresh()
    if request.GET.get("seen") == f"{job.state}-{job.progress}":
        return HttpResponse(status=204)
    return render(request, "parts/job.html", {"job": job})


@for_roles(*READERS)
@require_POST
def retry(request: StudyRequest, job_id: int) -> HttpResponse:
    queue.retry(get_object_or_404(_jobs(request), pk=job_id))
    return back(request, "study")
