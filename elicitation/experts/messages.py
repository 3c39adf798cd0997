"""What is said to an expert along with their link."""

from django.conf import settings

from elicitation.experts.actions import issue_link
from elicitation.models import Expert
from riskweb.accounts.sharing import SharedLink
from riskweb.studies.access import StudyRequest

INVITATION, REMINDER, QUERY = "invitation", "reminder", "query"
_WORDING = {
    INVITATION: (
        "Your judgment, please",
        "{facilitator} invites you to judge the faults in the study “{title}”.",
    ),
    REMINDER: (
        "A reminder",
        "{facilitator} is still waiting for some of your answers in the study “{title}”.",
    ),
    QUERY: (
        "A query about an answer",
        "{facilitator} asks you to look again at an answer in the study “{title}”.",
    ),
}


def can_email(expert: Expert) -> bool:
    return bool(settings.EMAIL_HOST and expert.email)


def link_for(request: StudyRequest, expert: Expert, occasion: str) -> SharedLink:
    subject, opening = _WORDING[occasion]
    message = (
        f"Dear {expert},\n\n{opening.format(facilitator=request.user, title=request.study.title)}\n\n"
        "The link below is yours alone, so please do not pass it on. It needs no password and works on a phone. "
        "Your answers are saved as you go, and the same link brings you back to them."
    )
    token = issue_link(request.study, request.user, expert)
    return SharedLink.of(
        request, token, str(expert), f"{subject}: {request.study.title}", message, expert.email
    )
