from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from elicitation import privacy
from elicitation.experts import progress
from elicitation.inputs import FORCED_CHOICE
from elicitation.loading import load
from elicitation.storing import pks
from reports.folder import study_zip
from reports.models import Report
from reports.planning.standing_rows import standing_rows
from reports.presentation.shares import Share
from reports.results.current import current
from reports.snapshot import Options
from reports.storage import take_snapshot
from reports.studies import actions
from reports.studies.attention import matters, odd_answers
from reports.studies.checklist import Step, checklist
from reports.studies.dashboard import dashboard_of
from reports.studies.forms import CopyForm, ImportForm, OptionsForm
from reports.studies.home import awaiting_a_decision, first_pending_job, with_campaigns
from reports.studies.review_summary import summarise, summary_if_quick
from riskweb.display import problem_table
from riskweb.models import Role, Study, User
from riskweb.pages import download, form_page, posted
from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest, UserRequest, for_accounts, for_roles
from riskweb.studies.actions import edit_study
from riskweb.studies.forms import NewStudyForm

# How many experts the overview lists.
_PANEL_SHOWN = 8


def home(request: UserRequest) -> HttpResponse:
    """The user's studies and, for an owner, how each campaign stands."""
    all_roles = _roles_by_study(request.user)
    if request.user.is_guest and all_roles:
        first_study = next(iter(all_roles))
        return redirect("tasks", first_study.pk)
    roles = {study: held for study, held in all_roles.items() if not study.archived}
    owned_studies = [study for study, held in roles.items() if Role.OWNER in held]
    owned = with_campaigns(owned_studies)
    context = {
        "roles": roles,
        "archived": [study for study in all_roles if study.archived],
        "owned": owned,
        "awaiting": awaiting_a_decision(owned_studies),
        "waiting": first_pending_job(owned),
        "only_owner": all(Role.FACILITATOR not in held for held in roles.values()),
        "first_read": _first_read(list(roles)),
    }
    return render(request, "studies/home.html", context)


def _roles_by_study(user: User) -> dict[Study, list[str]]:
    roles: dict[Study, list[str]] = {}
    for membership in user.memberships.select_related("study").order_by("study", "role"):
        roles.setdefault(membership.study, []).append(membership.role)
    return roles


def _first_read(studies: list[Study]) -> Report | None:
    """For someone who has only the examples, the report of the last of them."""
    if not all(study.is_example for study in studies):
        return None
    return Report.objects.filter(study__in=studies, version=1).order_by("study").last()


@for_roles(*Role)
def overview(request: StudyRequest) -> HttpResponse:
    """A facilitator's dashboard. Owners and experts are sent on to their own first pages."""
    study = request.study
    if Role.FACILITATOR not in request.roles:
        route = "campaigns" if Role.OWNER in request.roles else "tasks"
        return redirect(route, study.pk)
    panel = progress.of_panel(study)
    steps = checklist(study, panel)
    state = current(study)
    review = summary_if_quick(study)
    context: dict[str, Any] = {
        "review": review,
        "current": state,
        "steps": steps,
        "next": _next_step(steps),
        "awaits_log": any(step.route == "import_log" for step in steps),
        "awaits_results": any(member.tally.answered for member in panel),
    }
    if state.assessment and not state.stale:
        context["evidence"] = state.assessment.evidence
    dashboard = dashboard_of(state.assessment) if state.assessment else None
    if dashboard and dashboard.has_results:
        by_work_left = sorted(panel, key=lambda member: member.tally.answered - member.tally.asked)
        context["dashboard"] = dashboard
        context["rows"] = standing_rows(study, dashboard.verdicts)
        context["drivers"] = _linked(study, dashboard.sources.leading) if dashboard.sources else []
        context["panel"] = panel
        context["least_done"] = by_work_left[:_PANEL_SHOWN]
        context["matters"] = matters(study, state.assessment, panel, steps, review)
    else:
        # The set-up list leads, and speaks for its own steps.
        context["matters"] = matters(study, assessment=None, panel=panel, steps=[], review=review)
    return render(request, "studies/overview.html", context)


def _linked(study: Study, shares: list[Share]) -> list[Share]:
    """Each fault leads to its page, unless it has gone since the results were worked out."""
    codes = [share.fault for share in shares]
    fault_pks = pks(study.faults.filter(code__in=codes, archived=""))
    linked = []
    for share in shares:
        url = ""
        if share.fault in fault_pks:
            url = reverse("review_fault", args=[study.pk, fault_pks[share.fault]])
        linked.append(share._replace(url=url))
    return linked


@for_roles(Role.FACILITATOR)
def review_summary(request: StudyRequest) -> HttpResponse:
    review = summarise(request.study)
    context = {"review": review, "matter": odd_answers(review)}
    return render(request, "studies/review_summary.html", context)


def _next_step(steps: list[Step]) -> Step | None:
    for step in steps:
        if not step.done and not step.optional:
            return step
    return None


@for_accounts
def new(request: UserRequest) -> HttpResponse:
    form = NewStudyForm(posted(request))

    def act() -> HttpResponse:
        study = actions.start_study(request.user, **form.cleaned_data)
        return redirect("study", study.pk)

    return form_page(request, form, act, "studies/new.html")


@for_accounts
def import_zip(request: UserRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)

    def act() -> HttpResponse:
        file = form.cleaned_data["file"]
        try:
            study, snapshot = actions.import_zip(request.user, file.name, file.read())
        except InputError as error:
            context = {"form": form, "problems": problem_table(error.problems)}
            return render(request, "studies/import.html", context)
        if snapshot is None:
            messages.success(request, "You imported this file before. Here is that study.")
        else:
            messages.success(request, "The study is imported.")
            for notice in snapshot.notices:
                messages.info(request, str(notice))
        return redirect("study", study.pk)

    return form_page(request, form, act, "studies/import.html")


@for_roles(Role.FACILITATOR)
def export(request: StudyRequest) -> HttpResponse:
    snapshot = take_snapshot(request.study).seen_by(privacy.FACILITATOR)
    return download(study_zip(snapshot), request.study.title, "zip")


@for_roles(Role.FACILITATOR, even_archived=True)
def copy(request: StudyRequest) -> HttpResponse:
    suggested_title = f"{request.study.title[:180]}, next season"
    form = CopyForm(posted(request), initial={"title": suggested_title})

    def act() -> HttpResponse:
        made = actions.copy_study(request.study, request.user, **form.cleaned_data)
        messages.success(request, "This is the copy. Its experts need new links.")
        return redirect("study", made.pk)

    return form_page(request, form, act, "settings/copy.html")


@for_roles(Role.FACILITATOR)
def options(request: StudyRequest) -> HttpResponse:
    groups = load(request.study, form=FORCED_CHOICE).group_names
    saved = Options(**request.study.options)
    form = OptionsForm(groups, posted(request), initial=asdict(saved))

    def save() -> HttpResponse:
        edit_study(request.study, request.user, options=form.cleaned_data)
        messages.success(request, "The options are saved.")
        return redirect("campaigns", request.study.pk)

    return form_page(request, form, save, "settings/options.html")
