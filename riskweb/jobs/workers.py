"""What workers do between jobs, and the supervision of `serve`'s own worker."""

import logging
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta
from threading import Event, Lock, Thread

from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import QuerySet
from django.db.models.functions import Now

from riskweb import data_folder
from riskweb.jobs import queue
from riskweb.jobs.runner import holder_prefix, run_job
from riskweb.models import Job

log = logging.getLogger(__name__)


def run_waiting() -> None:
    """Run jobs until none is waiting: the oldest first, but one that has failed before only after the others."""
    queue.requeue_expired()
    while job := Job.objects.filter(state=Job.State.QUEUED).order_by("attempts", "pk").first():
        run_job(job.pk)


def poll_forever() -> None:
    while True:
        run_waiting()
        time.sleep(0.25)


def sweep_for_celery() -> None:
    # Celery forks this process to replace a dead worker. In mid-sweep, the new one would inherit a connection and
    # the locks that this thread holds, and wait for them for ever.
    sweeping = Lock()
    os.register_at_fork(
        before=sweeping.acquire, after_in_parent=sweeping.release, after_in_child=sweeping.release
    )
    while True:
        with sweeping:
            try:
                queue.requeue_expired()
                queue.send_unsent()
            except DatabaseError:
                log.exception("The sweep for lost jobs failed")
            connection.close()
        time.sleep(settings.JOB_LEASE_SECONDS / 4)


@contextmanager
def supervised_worker() -> Iterator[None]:
    """Keep one worker process alive for the length of the block."""
    stopping = Event()
    thread = Thread(target=_supervise, args=[stopping])
    thread.start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


def _overrunning(held: QuerySet[Job]) -> bool:
    overdue = held.filter(started__lt=Now() - timedelta(seconds=settings.JOB_TIME_LIMIT_SECONDS))
    try:
        # A worker that is stuck cannot renew its lease, and the lease is what records the overrun.
        return overdue.exists() and bool(overdue.update(lease_ends=Now() + timedelta(seconds=1)))
    except DatabaseError:
        connection.close()
        return False


def _supervise(stopping: Event) -> None:
    command = [sys.executable, "-m", "riskweb", "worker", "--until-stdin-closes"]
    environment = os.environ | {data_folder.VARIABLE: str(data_folder.path())}
    while not stopping.is_set():
        # In its own session, so that Ctrl-C reaches only this process. The pipe closes even if this one is killed.
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, env=environment, start_new_session=True
        ) as worker:
            held = Job.objects.filter(
                state=Job.State.RUNNING, holder__startswith=holder_prefix(worker.pid)
            )
            while worker.poll() is None and not stopping.wait(0.5) and not _overrunning(held):
                pass
            worker.kill()
        try:
            (queue.hand_back if stopping.is_set() else queue.requeue_lost)(held)
        except DatabaseError:
            log.exception("The stopped worker's job will run again once its lease ends")
        connection.close()
        if not stopping.is_set():
            log.warning("The worker stopped with status %s. Starting another.", worker.returncode)
            stopping.wait(1)
