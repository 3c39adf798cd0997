from reports.analysis import analyse
from reports.folder import read_zip, study_zip
from reports.models import Analysis
from reports.results.upgrades import code_fingerprint
from reports.storage import take_snapshot
from riskweb.jobs.registry import Progress, Save
from riskweb.models import Job
from riskweb.studies.history import locked


def recompute(job: Job, progress: Progress) -> Save:
    study = job.study
    progress(10, "Reading the study")
    frozen = study_zip(take_snapshot(study).without_identities())
    revision = study.revision
    progress(40, "Working out the figures")
    # Through the folder's reader, so that pages show just what the command line would.
    results = analyse(read_zip(frozen)).to_json()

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
            study.jobs.filter(kind=job.kind, pk__lt=job.pk, state__in=[Job.State.DONE, Job.State.FAILED]).delete()

    return save
