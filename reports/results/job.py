"""The job that works out a study's results."""

import json
from dataclasses import replace

from django.db.models import JSONField, Value
from django.db.models.functions import Cast

from elicitation.inputs import EVENT
from reports.analysis import analyse
from reports.folder import read_zip, study_zip
from reports.models import Analysis
from reports.presentation.assessment import Assessment
from reports.results.current import EVIDENCE
from reports.results.upgrades import code_fingerprint
from reports.snapshot import Snapshot
from reports.storage import take_snapshot
from riskweb.jobs.registry import Progress, Save
from riskweb.models import Job
from riskweb.studies.history import locked


def _for_pages(snapshot: Snapshot) -> Snapshot:
    """Without the answers about faults, which take longest to read and no results page shows.

    One forced choice stays, so that their group does.
    """
    snapshot = snapshot.without_archived()
    forced_choices = [answer for answer in snapshot.answers if answer.forced]
    about_events = [answer for answer in snapshot.answers if answer.quantity.kind == EVENT]
    return replace(snapshot, answers=tuple(forced_choices[:1] + about_events))


def recompute(job: Job, progress: Progress) -> Save:
    """Analyse the study as it is now, and return the function that stores the results."""
    study = job.study
    progress(10, "Reading the study")
    whole_zip = study_zip(take_snapshot(study).without_identities())
    revision = study.revision

    progress(40, "Working out the figures")
    # Through the folder's reader, so that pages show just what the command line would.
    snapshot = read_zip(whole_zip)
    results = analyse(snapshot)
    stored_results = results.to_json()
    stored_results[EVIDENCE] = Assessment(snapshot, results).evidence
    # All made ready here, since every expert's save waits while `save` holds the lock.
    fields = {
        "revision": revision,
        "snapshot": study_zip(_for_pages(snapshot)),
        "results": Cast(Value(json.dumps(stored_results)), JSONField()),
        "code_fingerprint": code_fingerprint(),
    }

    def save() -> None:
        with locked(study):
            # With several workers, a later revision may have finished first.
            if not Analysis.objects.filter(study=study, revision__gt=revision).exists():
                unread = Analysis.objects.defer("snapshot", "results")
                unread.update_or_create(study=study, defaults=fields)
            earlier_jobs = study.jobs.filter(kind=job.kind, pk__lt=job.pk)
            earlier_jobs.filter(state__in=[Job.State.DONE, Job.State.FAILED]).delete()

    return save
