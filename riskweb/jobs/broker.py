"""The way to Celery's broker. The task goes by name, so sending it needs none of its code."""

from functools import cache

from celery import Celery
from kombu.exceptions import OperationalError
from redis import RedisError

RUN_JOB_TASK = "riskweb.run_job"
# What `publish` raises while Redis is away.
UNREACHABLE = (OperationalError, RedisError)


@cache
def celery_app() -> Celery:
    """Made on first use, because Celery fits itself to Django only if the settings are named."""
    app = Celery("riskweb")
    app.config_from_object("django.conf:settings", namespace="CELERY")
    return app


def publish(job_id: int) -> None:
    """Ask any worker to look at a job."""
    app = celery_app()
    # Connected by hand, because Celery would retry for many seconds while an expert waits.
    with app.connection_for_write() as connection:
        connection.ensure_connection(max_retries=0)
        app.send_task(
            RUN_JOB_TASK, [job_id], connection=connection, retry=False, ignore_result=True
        )
