"""A job that ends just as an expert takes their name back. Only PostgreSQL locks row by row."""

from tests.support.postgres import postgres
from tests.support.server import run
from tests.support.studies import ROOT

# The job is let go as far as it can while the study is held, as it is while erasing.
WITHDRAW_AS_A_JOB_ENDS = """
from threading import Thread

from django.db import connection

from reports.models import Analysis
from reports.storage import import_study
from riskweb.jobs.runner import run_job
from riskweb.studies.history import locked, names_withdrawn
from tests.support.server import until
from tests.support.studies import small


def someone_waits():
    with connection.cursor() as cursor:
        cursor.execute("SELECT count(*) FROM pg_locks WHERE NOT granted")
        return cursor.fetchone()[0] > 0


study = import_study(small(), None)
worker = Thread(target=run_job, args=[study.jobs.get().pk])
with locked(study):
    worker.start()
    until(someone_waits)
    names_withdrawn.send(type(study), study=study)
worker.join()
print("Results stored:", Analysis.objects.count())
"""


def test_neither_waits_for_the_other_and_the_job_stores_nothing(tmp_path):
    with postgres() as address:
        settings = {"DATABASE_URL": address, "PYTHONPATH": str(ROOT)}
        assert run(tmp_path, "migrate", **settings).returncode == 0
        done = run(tmp_path, "shell", "-c", WITHDRAW_AS_A_JOB_ENDS, **settings)
    assert "deadlock" not in done.stdout + done.stderr
    assert "Results stored: 0" in done.stdout, done.stderr
