"""A study's settings: its details, its people, its history and its archiving."""

from collections import defaultdict

from django.contrib import messages
from django.core.paginator import Paginator
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.formats import date_format
from django.views.decorators.http import require_POST

from riskweb.accounts import links
from riskweb.accounts.sharing import SharedLink
from riskweb.display import TextTable
from riskweb.models import Change, Link, Role, User
from riskweb.pages import attempt, form_page, posted
from riskweb.studies import actions
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.studies.changes import particulars
from riskweb.studies.forms import ACCOUNT_ROLES, DetailsForm, InvitationForm, RolesForm


@for_roles(Role.FACILITATOR)
def details(request: StudyRequest) -> HttpResponse:
    form = DetailsForm(posted(request), initial=model_to_dict(request.study))

    def save() -> HttpResponse:
        actions.edit_study(request.study, request.user, **form.cleaned_data)
        messages.success(request, "The details are saved.")
        return redirect("study", request.study.pk)

    return form_page(request, form, save, "settings/details.html")


@for_roles(Role.FACILITATOR)
def people(request: StudyRequest) -> HttpResponse:
    memberships = request.study.memberships.filter(user__is_guest=False)
    members = defaultdict(list)
    for membership in memberships.select_related("user").order_by("user"):
        members[membership.user].append(membership.role)
    invitations = links.live().filter(study=request.study, purpose=Link.Purpose.JOIN)
    context = {"members": dict(members), "roles": ACCOUNT_ROLES, "invitations": invitations}
    return render(request, "settings/people.html", context)


@for_roles(Role.FACILITATOR)
@require_POST
def invite(request: StudyRequest) -> HttpResponse:
    form = InvitationForm(request.POST)
    if not form.is_valid():
        raise Http404
    role = form.cleaned_data["role"]
    token = links.invite_member(request.study, request.user, role)
    link = SharedLink.of(
        request, token, label=f"For one {role}", subject=f"Join the study {request.study.title}"
    )
    return render(request, "settings/invitation.html", {"link": link, "role": role})


@for_roles(Role.FACILITATOR, even_archived=True)
@require_POST
def revoke(request: StudyRequest, link_id: int) -> HttpResponse:
    link = get_object_or_404(request.study.links, pk=link_id, purpose=Link.Purpose.JOIN)
    links.revoke_invitation(request.study, request.user, link)
    return redirect("people", request.study.pk)


@for_roles(Role.FACILITATOR, even_archived=True)
@require_POST
def change_roles(request: StudyRequest, user_id: int) -> HttpResponse:
    members = User.objects.filter(memberships__study=request.study, is_guest=False).distinct()
    user = get_object_or_404(members, pk=user_id)
    form = RolesForm(request.POST)
    if not form.is_valid():
        raise Http404
    roles = form.cleaned_data["roles"]
    was_facilitator = request.study.memberships.filter(user=user, role=Role.FACILITATOR).exists()
    has_left = was_facilitator and Role.FACILITATOR not in roles
    with attempt(request, f"The roles of {user} are saved."):
        actions.set_roles(request.study, actor=request.user, user=user, roles=roles)
        if has_left and user == request.user:
            return redirect("home")
        if has_left and request.study.has_exposed_links:
            return redirect("replace_links", request.study.pk)
    return redirect("people", request.study.pk)


@for_roles(Role.FACILITATOR, even_archived=True)
@require_POST
def archive(request: StudyRequest) -> HttpResponse:
    actions.set_archived(request.study, request.user, archived="restore" not in request.POST)
    return redirect("study", request.study.pk)


@for_roles(Role.FACILITATOR)
def history(request: StudyRequest) -> HttpResponse:
    changes = request.study.changes.select_related("actor").reverse()
    if not request.GET.get("answers"):
        changes = changes.exclude(details__has_key="answer")
    page = Paginator(changes, 50).get_page(request.GET.get("page"))
    rows = []
    for change in page:
        when = date_format(change.at, "DATETIME_FORMAT").replace(" ", "\xa0")
        what = "\n".join([change.summary, *particulars(change)])
        rows.append([when, _who_made(change), what])
    table = TextTable(["When", "Who", "What"], rows, align="llw", stacked=True)
    return render(request, "settings/history.html", {"table": table, "page": page})


def _who_made(change: Change) -> str:
    if change.actor is None:
        return "Riskweb"
    if change.actor.is_guest:
        return "The expert"
    return str(change.actor)
