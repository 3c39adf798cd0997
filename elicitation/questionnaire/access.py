"""Who may open an expert's pages."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect

from elicitation.models import Expert
from riskweb.models import Role
from riskweb.studies.access import StudyRequest, View, for_roles


class ExpertRequest(StudyRequest):
    expert: Expert


def for_experts(needs_consent: bool = True) -> Callable[[View], View]:
    """Open a view to the study's experts.

    Whose answers it handles comes from the session, never from the request.
    """

    def decorate(view: View) -> View:
        @for_roles(Role.EXPERT)
        @wraps(view)
        def checked(request: ExpertRequest, **arguments: Any) -> HttpResponseBase:
            request.expert = get_object_or_404(request.study.experts, user=request.user)
            if needs_consent and not request.expert.consented:
                return redirect("welcome", request.study.pk)
            return view(request, **arguments)

        return checked

    return decorate
