"""Fetching the study is the access check, so that neither can happen without the other."""

from collections.abc import Callable, Collection
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import redirect, render
from django.utils.cache import add_never_cache_headers
from django.views.decorators.cache import never_cache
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


ARCHIVED = "This study is archived, so nothing was changed. A facilitator can restore it."


def study_for(user: User, study_id: int, allowed: Collection[str]) -> tuple[Study, set[str]]:
    """The study and the user's roles in it, if one of those is `allowed`.

    Anyone else gets 404, and so cannot tell that the study exists.
    """
    memberships = list(Membership.objects.filter(study=study_id, user=user).select_related("study"))
    roles = {membership.role for membership in memberships}
    if roles.isdisjoint(allowed):
        raise Http404
    return memberships[0].study, roles


def for_roles(*allowed: Role, even_archived: bool = False) -> Callable[[View], View]:
    """Open a view of one study to these roles.

    In an archived study it takes no POST, unless `even_archived`.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: StudyRequest, study_id: int, **arguments: Any) -> HttpResponseBase:
            request.study, request.roles = study_for(request.user, study_id, allowed)
            if request.study.archived and request.roles.isdisjoint(READERS):
                response = _closed_to_experts(request)
            elif request.study.archived and request.method == "POST" and not even_archived:
                messages.error(request, ARCHIVED)
                response = redirect("study", study_id)
            else:
                response = view(request, **arguments)
            # A shared laptop's Back button must not show the last person's pages.
            add_never_cache_headers(response)
            return response

        return checked

    return decorate


def _closed_to_experts(request: StudyRequest) -> HttpResponseBase:
    if "key" in request.POST:
        # The outbox takes 423 to mean that an answer cannot be saved, and keeps it.
        return JsonResponse({"message": ARCHIVED}, status=423)
    return render(request, "answer/archived.html")


def _for_users(may: Callable[[User], bool]) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @never_cache
        @wraps(view)
        def checked(request: UserRequest, **arguments: Any) -> HttpResponseBase:
            if not may(request.user):
                raise Http404
            return view(request, **arguments)

        return checked

    return decorate


# Anyone with an account of their own, which leaves out experts who came by a link.
for_accounts = _for_users(lambda user: not user.is_guest)
for_administrators = _for_users(lambda user: user.is_superuser)


def study_context(request: HttpRequest) -> dict[str, Any]:
    """For every template: `study`, `is_facilitator`, `is_owner` and `is_expert`."""
    context = {"study": getattr(request, "study", None)}
    held = getattr(request, "roles", ())
    for role in Role.values:
        context[f"is_{role}"] = role in held
    return context
