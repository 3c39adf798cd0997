from elicitation.loading import load
from elicitation.workshops.record import record_pdf
from riskweb.jobs.registry import Progress, Save
from riskweb.models import Job
from riskweb.studies.history import at_one_instant


def print_record(job: Job, progress: Progress) -> Save:
    study, row = job.study, job.study.workshops.filter(pk=job.arguments["workshop"])
    with at_one_instant(study):
        values, code = load(study).unnamed(study.anonymous), row.get().code
    progress(30, "Typesetting the record")
    pdf = record_pdf(
        values,
        next(each for each in values.workshops if each.id == code),
        study.title,
        job.arguments["paper"],
    )

    def save() -> None:
        row.update(record=pdf, record_revision=study.revision)

    return save
