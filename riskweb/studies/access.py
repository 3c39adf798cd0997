"""Fetching the study is the access check, so that neither can happen without the other."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django_htmx.middleware import HtmxDetails

from riskweb.models import Membership, Role, Study, User

# Those who may see results. An expert may not: a pool gives the other answers away.
READERS = (Role.FACILITATOR, Role.OWNER)
View = Callable[..., HttpResponseBase]


class UserRequest(HttpRequest):
    user: User
    htmx: HtmxDetails


class StudyRequest(UserRequest):
    study: Study
    roles: set[str]


def for_roles(*allowed: Role) -> Callable[[View], View]:
    """Open a view of one study to these roles. Anyone else gets 404, and so cannot tell that the study exists."""

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: StudyRequest, study_id: int, **arguments: Any) -> HttpResponseBase:
            memberships = list(Membership.objects.filter(study=study_id, user=request.user).select_related("study"))
            roles = {membership.role for membership in memberships}
            if roles.isdisjoint(allowed):
                raise Http404
            request.study, request.roles = memberships[0].study, roles
            response = view(request, **arguments)
            # A shared laptop's Back button must not show the last person's pages.
            add_never_cache_headers(response)
            return response

        checked.roles = allowed  # type: ignore[attr-defined]
        return checked

    return decorate


def for_accounts(view: View) -> View:
    """Open a view to anyone with an account of their own, which leaves out experts who came by a link."""

    @wraps(view)
    def checked(request: UserRequest, **arguments: Any) -> HttpResponseBase:
        if request.user.is_guest:
            raise Http404
        return view(request, **arguments)

    return checked


def study_context(request: HttpRequest) -> dict[str, Any]:
    roles = getattr(request, "roles", ())
    return {"study": getattr(request, "study", None)} | {f"is_{role}": role in roles for role in Role.values}
