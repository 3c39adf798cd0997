"""Emailing experts their links, a job for each email.

A job's row holds no address and no token: it makes its own link as it sends.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from elicitation.apps import EMAIL
from elicitation.experts.messages import QUERY, worded_link
from elicitation.models import Expert
from riskweb import mail
from riskweb.accounts.sharing import SharedLink, site_of
from riskweb.jobs import queue
from riskweb.jobs.registry import Progress, Save
from riskweb.models import Job, Study, User
from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest
from riskweb.studies.history import locked

# Queries that follow an email this closely belong to the same sitting.
_SITTING = timedelta(minutes=30)


@dataclass(frozen=True)
class Email:
    job: Job

    @property
    def occasion(self) -> str:
        return str(self.job.arguments["occasion"])

    @property
    def pending(self) -> bool:
        return self.job.pending

    @property
    def failed(self) -> bool:
        return self.job.state == Job.State.FAILED

    @property
    def sent_at(self) -> datetime | None:
        """When the mail server took it, which is not to say that it arrived."""
        return self.job.started if self.job.state == Job.State.DONE else None


def _jobs(study: Study) -> QuerySet[Job]:
    return study.jobs.filter(kind=EMAIL)


def queue_email(request: StudyRequest, expert: Expert, occasion: str) -> None:
    with locked(request.study):
        # Only the latest to each expert is shown.
        earlier = _jobs(request.study).filter(arguments__expert=expert.pk)
        earlier.filter(state__in=[Job.State.DONE, Job.State.FAILED]).delete()
        queue.enqueue(
            request.study,
            EMAIL,
            expert=expert.pk,
            occasion=occasion,
            facilitator=request.user.pk,
            site=site_of(request),
        )


def queue_query_email(request: StudyRequest, expert: Expert) -> None:
    """Unless they were just told of a query, and have answered nothing since."""
    with locked(request.study):
        recent = _jobs(request.study).filter(
            arguments__expert=expert.pk,
            arguments__occasion=QUERY,
            created__gt=timezone.now() - _SITTING,
        )
        last = recent.exclude(state=Job.State.FAILED).last()
        if last is None or expert.answers.filter(created__gt=last.created).exists():
            queue_email(request, expert, QUERY)


def latest_emails(study: Study) -> dict[int, Email]:
    """By the expert's primary key."""
    latest = {}
    for job in _jobs(study):
        latest[job.arguments["expert"]] = Email(job)
    return latest


def retry_failed(study: Study) -> None:
    for job in _jobs(study).filter(state=Job.State.FAILED):
        queue.retry(job)


def send_email(job: Job, progress: Progress) -> Save:
    link = _new_link(job)
    try:
        mail.send(link.subject, link.body, link.email)
    except mail.ServerError as error:
        # The others would each wait as long, to fail alike, and hold up the study's results.
        waiting = _jobs(job.study).filter(state=Job.State.QUEUED)
        waiting.update(state=Job.State.FAILED, error=str(error))
        raise
    return lambda: None


def _new_link(job: Job) -> SharedLink:
    with locked(job.study):
        # Revoking an expert's links deletes their jobs, and no link may be made after that.
        if not _jobs(job.study).filter(pk=job.pk).exists():
            raise InputError("The expert's links were revoked.")
        expert = job.study.experts.get(pk=job.arguments["expert"])
        if not expert.email:
            raise InputError("The expert has no email address.")
        return worded_link(
            study=job.study,
            facilitator=User.objects.get(pk=job.arguments["facilitator"]),
            expert=expert,
            occasion=job.arguments["occasion"],
            site=job.arguments["site"],
        )
