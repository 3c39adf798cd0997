"""The progress of a job, and the button that retries it."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from riskweb.jobs import queue
from riskweb.pages import back
from riskweb.studies.access import READERS, StudyRequest, for_roles


@for_roles(*READERS)
def progress(request: StudyRequest, job_id: int) -> HttpResponse:
    """Polled by a page that waits for a job. When the job ends, that page reloads."""
    job = request.study.jobs.filter(pk=job_id).first()
    if job is None or not job.pending:
        return HttpResponseClientRefresh()
    if request.GET.get("seen") == f"{job.state}-{job.progress}":
        return HttpResponse(status=204)
    return render(request, "parts/job.html", {"job": job})


@for_roles(*READERS)
@require_POST
def retry(request: StudyRequest, job_id: int) -> HttpResponse:
    queue.retry(get_object_or_404(request.study.jobs, pk=job_id))
    return back(request, "study")
