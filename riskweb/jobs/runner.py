"""Running one job, under a lease that lapses if the worker dies."""

import logging
import os
import secrets
import socket
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from threading import Event, Thread

from django.conf import settings
from django.db import DatabaseError, OperationalError, connection
from django.db.models import Expression, F, QuerySet
from django.db.models.functions import Now

from riskweb.jobs.registry import work_for
from riskweb.models import Job, Study
from riskweb.problems import InputError
from riskweb.studies.history import locked

# A supervisor knows its worker's jobs by this variable's value. It may not know the process id:
# on Windows, it starts a launcher that starts the worker.
MARK_VARIABLE = "WORKER_MARK"
log = logging.getLogger(__name__)


def holder_prefix(pid: int) -> str:
    """How `Job.holder` begins for the jobs that a process on this machine has claimed."""
    return f"{socket.gethostname()}:{pid}:"


def run_job(job_id: int) -> None:
    """Claim a queued job and run it. If another worker has it, or it is finished, do nothing."""
    holder = holder_prefix(os.getpid()) + os.environ.get(MARK_VARIABLE, "") + secrets.token_hex(8)
    waiting = Job.objects.filter(pk=job_id, state=Job.State.QUEUED)
    claimed = waiting.update(
        state=Job.State.RUNNING,
        holder=holder,
        attempts=F("attempts") + 1,
        started=Now(),
        lease_ends=_lease_end(),
    )
    if not claimed:
        return
    # Every write goes through this, so a worker whose lease has passed to another changes nothing.
    held = Job.objects.filter(pk=job_id, holder=holder, state=Job.State.RUNNING)

    def progress(percent: int, step: str) -> None:
        held.update(progress=percent, step=step)

    try:
        with _renewing(held):
            job = Job.objects.select_related("study").get(pk=job_id)
            work = work_for(job.kind)
            save = work(job, progress)
            # The study before the job's row, as in a change that deletes jobs, or the two would
            # deadlock. A copy is locked, so that `job.study` keeps the revision that was read.
            with locked(Study(pk=job.study_id)):
                if held.update(state=Job.State.DONE, progress=100, step=""):
                    save()
    except InputError as error:
        held.update(state=Job.State.FAILED, error=str(error))
    except OperationalError:
        # A full disk or a restarting database is no fault of the job's.
        # Its lease will lapse, and it will run again.
        log.exception("Job %s lost its database", job_id)
        connection.close()
    except Exception as error:
        log.exception("Job %s failed", job_id)
        held.update(state=Job.State.FAILED, error=f"{type(error).__name__}: {error}"[:1000])


def _lease_end() -> Expression:
    # The database's clock, since workers' clocks may differ.
    return Now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


@contextmanager
def _renewing(held: QuerySet[Job]) -> Iterator[None]:
    finished = Event()

    def renew() -> None:
        while not finished.wait(settings.JOB_LEASE_SECONDS / 4):
            # One missed renewal is harmless; the next may get through.
            with suppress(DatabaseError):
                held.update(lease_ends=_lease_end())
            connection.close()

    Thread(target=renew, daemon=True).start()
    try:
        yield
    finally:
        finished.set()
