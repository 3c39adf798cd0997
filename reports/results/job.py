from dataclasses import replace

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
    """Without the answers about faults, which no results page shows and which take longest to read.

    One forced choice stays, so that their group does.
    """
    snapshot = snapshot.without_archived()
    forced = [answer for answer in snapshot.answers if answer.forced][:1]
    return replace(
        snapshot,
        answers=(*forced, *(each for each in snapshot.answers if each.quantity.kind == EVENT)),
    )


def recompute(job: Job, progress: Progress) -> Save:
    study = job.study
    progress(10, "Reading the study")
    frozen = study_zip(take_snapshot(study).without_identities())
    revision = study.revision
    progress(40, "Working out the figures")
    # Through the folder's reader, so that pages show just what the command line would.
    snapshot = read_zip(frozen)
    found = analyse(snapshot)
    results = found.to_json() | {EVIDENCE: Assessment(snapshot, found).evidence}
    frozen = study_zip(_for_pages(snapshot))

    def save() -> None:
        with locked(study):
            # With several workers, a later revision may have finished first.
            if not Analysis.objects.filter(study=study, revision__gt=revision).exists():
                Analysis.objects.update_or_create(
                    study=study,
                    defaults={
                        "revision": revision,
                        "snapshot": frozen,
                        "results": results,
                        "code_fingerprint": code_fingerprint(),
                    },
                )
            study.jobs.filter(
                kind=job.kind, pk__lt=job.pk, state__in=[Job.State.DONE, Job.State.FAILED]
            ).delete()

    return save
