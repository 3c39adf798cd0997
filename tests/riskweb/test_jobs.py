from datetime import timedelta

import pytest
from django.core.management.sql import emit_post_migrate_signal
from django.utils import timezone

from reports.models import Analysis
from riskweb.jobs import queue
from riskweb.jobs.runner import run_job
from riskweb.jobs.workers import run_waiting
from riskweb.models import Job, Study
from tests.support.cast import text


def abandon(job, attempts):
    """As a killed worker leaves it."""
    lapsed = timezone.now() - timedelta(seconds=1)
    Job.objects.filter(pk=job.pk).update(
        state="running", holder="gone", attempts=attempts, lease_ends=lapsed
    )


def test_results_are_marked_stale_from_a_change_until_the_worker_has_caught_up(cast):
    assert "being worked out" in text(cast.owner.get("campaigns"))
    expert = cast.expert("A")
    cast.results()
    assert "out of date" not in text(cast.owner.get("campaigns"))

    expert.save("F1", "ice", probability="0.9", confidence=3)
    expert.save("F2", "ice", probability="0.8", confidence=3)
    job = cast.study.jobs.get(state="queued")
    for route in ("campaigns", "results", "survival", "warnings"):
        assert "out of date" in text(cast.owner.get(route))
    assert "Waiting for the worker" in text(cast.owner.get("job", job.pk))
    assert cast.owner.get("job", job.pk, seen="queued-0").status_code == 204

    run_waiting()
    assert cast.owner.get("job", job.pk).headers["HX-Refresh"] == "true"
    page = text(cast.owner.get("campaigns"))
    assert "out of date" not in page
    # 1 - ((1 - 0.6/4)(1 - 0.6/3))^2
    assert "54%" in page


def test_a_failure_shows_its_reason_and_can_be_retried(cast):
    options = cast.study.options
    Study.objects.filter(pk=cast.study.pk).update(options={"group": "nobody"})
    run_waiting()
    page = text(cast.facilitator.get("results"))
    assert "nobody" in page
    assert "Try again" in page

    Study.objects.filter(pk=cast.study.pk).update(options=options)
    cast.facilitator.post("retry_job", cast.study.jobs.get().pk)
    assert cast.pooled("F1", "ice") == pytest.approx(0.2)


def test_a_job_runs_once_however_often_it_is_asked_for(cast):
    job = cast.study.jobs.get()
    run_job(job.pk)
    run_job(job.pk)
    job.refresh_from_db()
    assert (job.state, job.attempts) == ("done", 1)


def test_a_job_is_taken_over_only_once_its_lease_has_lapsed(cast):
    job = cast.study.jobs.get()
    Job.objects.update(
        state="running", attempts=1, lease_ends=timezone.now() + timedelta(minutes=1)
    )
    run_waiting()
    assert not Analysis.objects.exists()
    abandon(job, attempts=1)
    run_waiting()
    assert Analysis.objects.exists()


def test_a_job_that_keeps_killing_its_worker_is_given_up(cast):
    abandon(cast.study.jobs.get(), attempts=queue.MOST_ATTEMPTS)
    run_waiting()
    assert "worker stopped 3 times" in text(cast.owner.get("results"))


def test_results_made_by_other_code_are_worked_out_again_after_migrating(cast):
    run_waiting()
    emit_post_migrate_signal(0, False, "default")
    assert "out of date" not in text(cast.owner.get("results"))
    Analysis.objects.update(code_fingerprint="an older Riskweb")
    emit_post_migrate_signal(0, False, "default")
    assert "out of date" in text(cast.owner.get("results"))
    assert cast.pooled("F1", "ice") == pytest.approx(0.2)
