"""The facilitator's pages about the panel and its rounds."""

from collections.abc import Iterable

from django.contrib import messages
from django.db.models import QuerySet
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.experts import actions, emails, progress
from elicitation.experts.erasing import erase_identity
from elicitation.experts.forms import AddExpertsForm, EraseForm, ExpertForm, RoundForm
from elicitation.experts.messages import INVITATION, REMINDER, REPLACEMENT, can_email, link_for
from elicitation.models import Expert, Round
from elicitation.questionnaire.questions import tasks_of
from elicitation.questionnaire.workbook import questionnaire_workbook
from riskweb.models import Role
from riskweb.pages import attempt, back, download, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.wording import counted, listed


def _questionnaire_rounds(request: StudyRequest) -> QuerySet[Round]:
    """A workshop runs its own."""
    return request.study.rounds.exclude(asks=Round.Asks.WORKSHOP)


def _expert(request: StudyRequest, pk: int) -> Expert:
    return get_object_or_404(actions.panel_of(request.study), pk=pk)


@for_roles(Role.FACILITATOR)
def experts(request: StudyRequest) -> HttpResponse:
    panel = progress.of_panel(request.study)
    all_rounds = request.study.rounds
    latest_emails = [member.email for member in panel if member.email]
    context = {
        "panel": panel,
        "emailing": any(email.pending for email in latest_emails),
        "email_errors": sorted({email.job.error for email in latest_emails if email.failed}),
        "uninvited": sum(not member.has_link for member in panel),
        "behind": sum(member.behind for member in panel),
        "no_open_round": all_rounds.exists() and not all_rounds.filter(open=True).exists(),
    }
    return render(request, "experts/panel.html", context)


@for_roles(Role.FACILITATOR)
def grid(request: StudyRequest) -> HttpResponse:
    return render(request, "experts/grid.html", {"table": progress.grid(request.study)})


@for_roles(Role.FACILITATOR)
def add(request: StudyRequest) -> HttpResponse:
    form = AddExpertsForm(posted(request))

    def act() -> HttpResponse:
        added = actions.add_experts(request.study, request.user, **form.cleaned_data)
        if added and "invite" in request.POST:
            return _hand_out(request, added, INVITATION)
        if added:
            messages.success(request, f"Added {counted(len(added), 'expert')}.")
        else:
            messages.success(request, "They are on the panel already.")
        return redirect("experts", request.study.pk)

    return form_page(request, form, act, "experts/add.html")


@for_roles(Role.FACILITATOR)
def edit(request: StudyRequest, pk: int) -> HttpResponse:
    expert = _expert(request, pk)
    if "delete" in request.POST:
        with attempt(request, f"{expert} is removed."):
            actions.remove_expert(request.study, request.user, expert)
        return redirect("experts", request.study.pk)
    form = ExpertForm(request.study, posted(request), initial=model_to_dict(expert), expert=expert)

    def act() -> HttpResponse:
        actions.edit_expert(request.study, request.user, expert, **form.cleaned_data)
        messages.success(request, f"The details of {expert} are saved.")
        return redirect("experts", request.study.pk)

    return form_page(request, form, act, "experts/edit.html", expert=expert)


@for_roles(Role.FACILITATOR)
@require_POST
def invite(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """One expert, everyone, or all who have no link."""
    if "everyone" in request.POST:
        return _hand_out(request, actions.panel_of(request.study), INVITATION)
    if pk:
        return _hand_out(request, [_expert(request, pk)], INVITATION)
    panel = progress.of_panel(request.study)
    uninvited = [member.expert for member in panel if not member.has_link]
    return _hand_out(request, uninvited, INVITATION)


@for_roles(Role.FACILITATOR)
@require_POST
def remind(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """One expert, or all who have a link and questions left."""
    if pk:
        return _hand_out(request, [_expert(request, pk)], REMINDER)
    panel = progress.of_panel(request.study)
    unfinished = [member.expert for member in panel if member.behind]
    return _hand_out(request, unfinished, REMINDER)


def _hand_out(request: StudyRequest, chosen: Iterable[Expert], occasion: str) -> HttpResponse:
    """Show a new link for each, and email those that can be."""
    links = []
    emailed = 0
    for expert in chosen:
        links.append(link_for(request, expert, occasion))
        if can_email(expert):
            emails.queue_email(request, expert, occasion)
            emailed += 1
    context = {"links": links, "occasion": occasion, "emailed": emailed}
    return render(request, "experts/links.html", context)


@for_roles(Role.FACILITATOR)
@require_POST
def retry_emails(request: StudyRequest) -> HttpResponse:
    emails.retry_failed(request.study)
    return redirect("experts", request.study.pk)


@for_roles(Role.FACILITATOR)
@require_POST
def revoke(request: StudyRequest, pk: int) -> HttpResponse:
    expert = _expert(request, pk)
    done = f"The links of {expert} no longer work, and they are signed out. Their answers stay."
    with attempt(request, done):
        actions.revoke_links(request.study, request.user, expert)
    return redirect("experts", request.study.pk)


@for_roles(Role.FACILITATOR, even_archived=True)
def replace_links(request: StudyRequest) -> HttpResponse:
    """The offer that follows a facilitator's leaving."""
    if "replace" in request.POST:
        revoked = actions.revoke_exposed_links(request.study, request.user)
        return _hand_out(request, revoked, REPLACEMENT)
    if "keep" in request.POST:
        actions.keep_exposed_links(request.study, request.user)
        messages.success(request, "The experts' links go on working.")
        return redirect("experts", request.study.pk)
    context = {"experts": actions.with_exposed_links(request.study)}
    return render(request, "experts/replace_links.html", context)


@for_roles(Role.FACILITATOR, even_archived=True)
def erase(request: StudyRequest, pk: int) -> HttpResponse:
    expert = _expert(request, pk)
    form = EraseForm(expert, posted(request))

    def act() -> HttpResponse:
        erase_identity(request.study, request.user, expert, **form.cleaned_data)
        done = f"Their identity is erased. Their answers stay under the code {expert}."
        messages.success(request, done)
        _warn_of_issued_reports(request)
        return redirect("experts", request.study.pk)

    return form_page(request, form, act, "experts/erase.html", expert=expert)


def _warn_of_issued_reports(request: StudyRequest) -> None:
    issued = [str(report) for report in request.study.reports.exclude(version=None).reverse()]
    if len(issued) == 1:
        messages.warning(request, f"{issued[0]} was issued before, and stays as it is.")
    elif issued:
        names = listed(issued, most=6)
        messages.warning(request, f"{names} were issued before, and stay as they are.")


@for_roles(Role.FACILITATOR)
def workbook(request: StudyRequest, pk: int) -> HttpResponse:
    expert = _expert(request, pk)
    content = questionnaire_workbook(expert, tasks_of(expert))
    return download(content, f"{request.study.title} {expert.code}", "xlsx")


@for_roles(Role.FACILITATOR)
def rounds(request: StudyRequest) -> HttpResponse:
    if request.method == "POST":
        with attempt(request, "A new round is open."):
            actions.start_round(request.study, request.user)
        return back(request, "rounds")
    context = {"rounds": _questionnaire_rounds(request), "reveals": Round.Reveals.choices}
    return render(request, "experts/rounds.html", context)


@for_roles(Role.FACILITATOR)
@require_POST
def edit_round(request: StudyRequest, number: int) -> HttpResponse:
    edited = get_object_or_404(_questionnaire_rounds(request), number=number)
    form = RoundForm(request.POST)
    if not form.is_valid():
        raise Http404
    values = {name: value for name, value in form.cleaned_data.items() if value not in (None, "")}
    if "open" not in values:
        done = f"{edited} now shows experts what you chose."
    elif values["open"]:
        done = f"{edited} is open."
    else:
        done = f"{edited} is closed."
    with attempt(request, done):
        actions.edit_round(request.study, request.user, edited, **values)
    return back(request, "rounds")
