"""Putting jobs in the queue, and back in it."""

import logging
import time
from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.db.models.functions import Now

from riskweb.models import Job, Study

MOST_ATTEMPTS = 3
_WAITING = {"state": Job.State.QUEUED, "holder": "", "sent": None, "progress": 0, "step": ""}
# Once Redis has failed, a process leaves it alone this long, or every save would wait for it.
_REDIS_REST_SECONDS = 10
_redis_failed_at: float | None = None
log = logging.getLogger(__name__)


@transaction.atomic
def enqueue(study: Study, kind: str, **arguments: Any) -> Job:
    """Queue a job, unless the same one is already waiting."""
    # Locked, or a worker could start it before this transaction ends,
    # and never see what the transaction changed.
    jobs = study.jobs.select_for_update()
    job = jobs.filter(kind=kind, arguments=arguments, state=Job.State.QUEUED).first()
    if job is None:
        job = study.jobs.create(kind=kind, arguments=arguments)
        # The change stands whatever happens here, so a failure must not be reported as its own.
        transaction.on_commit(lambda: send(job.pk), robust=True)
    return job


def retry(job: Job) -> None:
    """Queue a failed job afresh. A job in any other state is left alone."""
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if failed.update(attempts=0, error="", **_WAITING):
        transaction.on_commit(partial(send, job.pk))


def send(job_id: int) -> None:
    """Tell Celery. If Redis is away the job keeps its row, and a worker's sweep sends it later."""
    global _redis_failed_at
    if not settings.REDIS_URL:
        return
    if _redis_failed_at is not None and time.monotonic() < _redis_failed_at + _REDIS_REST_SECONDS:
        return
    # Imported here so that a laptop never loads Celery.
    from riskweb.jobs import broker

    try:
        broker.publish(job_id)
    except broker.UNREACHABLE as error:
        _redis_failed_at = time.monotonic()
        log.warning("Job %s is waiting for Redis: %s", job_id, error)
    else:
        Job.objects.filter(pk=job_id, state=Job.State.QUEUED).update(sent=Now())


def send_unsent() -> None:
    """Send the waiting jobs that Redis never got or may have lost. A repeat does no harm."""
    long_ago = Now() - timedelta(seconds=3 * settings.JOB_LEASE_SECONDS)
    overdue = Job.objects.filter(Q(sent=None) | Q(sent__lt=long_ago), state=Job.State.QUEUED)
    for job_id in overdue.values_list("pk", flat=True):
        send(job_id)


def requeue_expired() -> None:
    requeue_lost(Job.objects.filter(lease_ends__lt=Now()))


def requeue_lost(jobs: QuerySet[Job]) -> None:
    """Queue running jobs whose worker has died, unless that keeps happening."""
    lost = jobs.filter(state=Job.State.RUNNING)
    # Looked at first, so that an idle worker never takes SQLite's write lock.
    if not lost.exists():
        return
    time_limit = settings.JOB_TIME_LIMIT_SECONDS
    too_slow = (
        f"It ran past the time limit of {time_limit:g} seconds. "
        "Use fewer draws, or split the study."
    )
    kept_dying = (
        f"Its worker stopped {MOST_ATTEMPTS} times before it finished. "
        "The machine may be short of memory."
    )
    spent = lost.filter(attempts__gte=MOST_ATTEMPTS)
    # The lease is renewed for as long as the worker lives, so it shows how long that was.
    overran = spent.filter(lease_ends__gte=F("started") + timedelta(seconds=time_limit))
    # Each update takes its jobs out of the wider sets that follow.
    overran.update(state=Job.State.FAILED, holder="", error=too_slow)
    spent.update(state=Job.State.FAILED, holder="", error=kept_dying)
    lost.update(**_WAITING)


def hand_back(jobs: QuerySet[Job]) -> None:
    """Queue running jobs whose worker was stopped on purpose, which is no fault of theirs."""
    jobs.filter(state=Job.State.RUNNING).update(attempts=F("attempts") - 1, **_WAITING)
