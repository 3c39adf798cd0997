"""What workers do between jobs, and the supervision of `serve`'s own worker."""

import logging
import os
import secrets
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import timedelta
from threading import Event, Lock, Thread

import psutil
from django.conf import settings
from django.db import DatabaseError, connection
from django.db.models import QuerySet
from django.db.models.functions import Now

from riskweb import data_folder
from riskweb.jobs import queue
from riskweb.jobs.runner import MARK_VARIABLE, run_job
from riskweb.models import Job

log = logging.getLogger(__name__)


def run_waiting() -> None:
    """Run jobs until none is waiting: the oldest first, but those tried before after the rest."""
    queue.requeue_expired()
    waiting = Job.objects.filter(state=Job.State.QUEUED).order_by("attempts", "pk")
    while job := waiting.first():
        run_job(job.pk)


def poll_forever() -> None:
    while True:
        run_waiting()
        time.sleep(0.25)


def sweep_for_celery() -> None:
    """For ever, queue the jobs whose lease has ended and send those that Redis lacks."""
    # Celery forks this process to replace a dead worker. In mid-sweep, the new one would inherit
    # a connection and the locks that this thread holds, and wait for them for ever.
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
        if not overdue.exists():
            return False
        # A worker that is stuck cannot renew its lease, and the lease is what records the overrun.
        return overdue.update(lease_ends=Now() + timedelta(seconds=1)) > 0
    except DatabaseError:
        connection.close()
        return False


def _start_worker(mark: str) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [sys.executable, "-m", "riskweb", "worker", "--until-stdin-closes"],
        env=os.environ | {data_folder.VARIABLE: str(data_folder.path()), MARK_VARIABLE: mark},
        # The pipe closes even if this process is killed.
        stdin=subprocess.PIPE,
        # So that Ctrl-C reaches only this process. The second is Windows' way. Not a new
        # session, which Linux would give an equal share of the processor, whatever its priority.
        process_group=0,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


def _kill(worker: subprocess.Popen[bytes]) -> None:
    """With its children, since it may be only a launcher."""
    if worker.poll() is None:
        with suppress(psutil.NoSuchProcess):
            for child in psutil.Process(worker.pid).children(recursive=True):
                child.kill()
    worker.kill()


def _supervise(stopping: Event) -> None:
    while not stopping.is_set():
        mark = secrets.token_hex(8)
        held = Job.objects.filter(state=Job.State.RUNNING, holder__contains=mark)
        with _start_worker(mark) as worker:
            while worker.poll() is None:
                if stopping.wait(0.5) or _overrunning(held):
                    break
            _kill(worker)
        _release(held, on_purpose=stopping.is_set())
        if not stopping.is_set():
            log.warning("The worker stopped with status %s. Starting another.", worker.returncode)
            stopping.wait(1)


def _release(held: QuerySet[Job], on_purpose: bool) -> None:
    """Put a stopped worker's job back in the queue."""
    try:
        if on_purpose:
            queue.hand_back(held)
        else:
            queue.requeue_lost(held)
    except DatabaseError:
        log.exception("The stopped worker's job will run again once its lease ends")
    connection.close()
