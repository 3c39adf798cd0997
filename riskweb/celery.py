"""Where a Celery worker starts, when REDIS_URL is set: `celery -A riskweb worker`."""

from threading import Thread
from typing import Any

from celery.signals import worker_ready
from django.conf import settings

from riskweb import environment
from riskweb.jobs.broker import RUN_JOB_TASK, celery_app

# Only when Celery is what starts the process.
if not settings.configured:
    environment.prepare(keeps_key=False)

app = celery_app()


# Celery loads this module before it sets Django up, so what uses models is imported later.
@app.task(name=RUN_JOB_TASK)
def run_job_task(job_id: int) -> None:
    from riskweb.jobs.runner import run_job

    run_job(job_id)


@worker_ready.connect
def start_sweeping(**_: Any) -> None:
    from riskweb.jobs.workers import sweep_for_celery

    Thread(target=sweep_for_celery, daemon=True).start()
