"""What is said to an expert along with their link."""

from typing import NamedTuple

from django.conf import settings

from elicitation.experts.actions import issue_link
from elicitation.models import Expert
from riskweb.accounts.sharing import SharedLink, site_of
from riskweb.models import Study, User
from riskweb.studies.access import StudyRequest

INVITATION = "invitation"
REMINDER = "reminder"
QUERY = "query"
REPLACEMENT = "new link"


class _Wording(NamedTuple):
    subject: str
    opening: str


_WORDING = {
    INVITATION: _Wording(
        subject="Your judgment, please",
        opening="{facilitator} invites you to judge the faults in the study “{title}”.",
    ),
    REMINDER: _Wording(
        subject="A reminder",
        opening="{facilitator} is still waiting for some of your answers in the study “{title}”.",
    ),
    REPLACEMENT: _Wording(
        subject="Your new link",
        opening="{facilitator} has replaced your link to the study “{title}”. Delete the old one.",
    ),
    QUERY: _Wording(
        subject="A query about an answer",
        opening=(
            "{facilitator} asks you to look again at an answer, or several, in the study “{title}”."
        ),
    ),
}


def can_email(expert: Expert) -> bool:
    return bool(settings.EMAIL_HOST and expert.email)


def link_for(request: StudyRequest, expert: Expert, occasion: str) -> SharedLink:
    """Issue a new link, with the message for the occasion."""
    return worded_link(request.study, request.user, expert, occasion, site_of(request))


def worded_link(
    study: Study, facilitator: User, expert: Expert, occasion: str, site: str
) -> SharedLink:
    wording = _WORDING[occasion]
    opening = wording.opening.format(facilitator=facilitator, title=study.title)
    message = (
        f"Dear {expert},\n\n{opening}\n\n"
        "The link below is yours alone, so please do not pass it on. "
        "It needs no password and works on a phone. "
        "Your answers are saved as you go, and the same link brings you back to them."
    )
    token = issue_link(study, facilitator, expert)
    return SharedLink.at(
        site,
        token=token,
        label=str(expert),
        subject=f"{wording.subject}: {study.title}",
        message=message,
        email=expert.email,
    )
