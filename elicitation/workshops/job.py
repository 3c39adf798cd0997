"""The job that typesets a workshop's record."""

from elicitation.loading import load
from elicitation.workshops.record import printed_record
from riskweb.jobs.registry import Progress, Save
from riskweb.models import Job
from riskweb.studies.history import at_one_instant


def print_record(job: Job, progress: Progress) -> Save:
    study = job.study
    row = study.workshops.filter(pk=job.arguments["workshop"])
    with at_one_instant(study):
        elicitation = load(study).unnamed(study.anonymous)
        code = row.get().code
    progress(30, "Typesetting the record")
    workshops = {workshop.id: workshop for workshop in elicitation.workshops}
    printed = printed_record(
        elicitation, workshops[code], study_title=study.title, paper=job.arguments["paper"]
    )

    def save() -> None:
        row.update(
            record=printed.content,
            record_revision=study.revision,
            record_missing_letters=printed.missing_letters,
        )

    return save
