from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from elicitation.inputs import FORCED_CHOICE
from elicitation.loading import load
from elicitation.models import Clarification
from reports.folder import study_zip
from reports.issuing.actions import latest_reports
from reports.models import Report
from reports.presentation.verdicts import verdicts_of
from reports.results.current import current
from reports.snapshot import Options
from reports.storage import take_snapshot
from reports.studies import actions
from reports.studies.checklist import checklist
from reports.studies.forms import CopyForm, ImportForm, OptionsForm
from riskweb.display import problem_table
from riskweb.models import Role, Study
from riskweb.pages import download, form_page, posted
from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest, UserRequest, for_accounts, for_roles
from riskweb.studies.actions import edit_study
from riskweb.studies.forms import NewStudyForm


def home(request: UserRequest) -> HttpResponse:
    roles: dict[Study, list[str]] = {}
    for membership in request.user.memberships.select_related("study").order_by("study", "role"):
        roles.setdefault(membership.study, []).append(membership.role)
    if request.user.is_guest and roles:
        return redirect("tasks", next(iter(roles)).pk)
    archived = [study for study in roles if study.archived]
    roles = {study: held for study, held in roles.items() if not study.archived}
    owned = [_owned(study) for study, held in roles.items() if Role.OWNER in held]
    owned = [each for each in owned if each["rows"]]
    waiting = next(
        (
            each["current"].job
            for each in owned
            if each["current"].job and each["current"].job.pending
        ),
        None,
    )
    only_owner = all(Role.FACILITATOR not in held for held in roles.values())
    context = {
        "roles": roles,
        "archived": archived,
        "owned": owned,
        "waiting": waiting,
        "only_owner": only_owner,
    }
    return render(request, "studies/home.html", context | {"first_read": _first_read(list(roles))})


def _first_read(studies: list[Study]) -> Report | None:
    """For someone who has only the examples, the report of the last of them."""
    if not all(study.is_example for study in studies):
        return None
    return Report.objects.filter(study__in=studies, version=1).order_by("study").last()


def _owned(study: Study) -> dict[str, Any]:
    campaigns = list(study.campaigns.all())
    if not campaigns:
        return {"rows": []}
    state, reports = current(study), latest_reports(study)
    verdicts = (
        {each.campaign.id: each for each in verdicts_of(state.assessment)}
        if state.assessment
        else {}
    )
    return {
        "study": study,
        "current": state,
        "rows": [(c, verdicts.get(c.code), reports.get(c.code)) for c in campaigns],
    }


@for_roles(*Role)
def overview(request: StudyRequest) -> HttpResponse:
    study = request.study
    if Role.FACILITATOR not in request.roles:
        return redirect("campaigns" if Role.OWNER in request.roles else "tasks", study.pk)
    steps, state = checklist(study), current(study)
    context = {
        "steps": steps,
        "next": next((step for step in steps if not (step.done or step.optional)), None),
        "awaits_log": any(step.route == "import_log" for step in steps),
        "evidence": state.assessment.evidence if state.assessment and not state.stale else "",
        "kept": study.kept_files.values_list("name", flat=True),
        "requests": Clarification.objects.filter(fault__study=study, reply="").count(),
    }
    return render(request, "studies/overview.html", context)


@for_accounts
def new(request: UserRequest) -> HttpResponse:
    form = NewStudyForm(posted(request))
    return form_page(
        request,
        form,
        lambda: redirect("study", actions.start_study(request.user, **form.cleaned_data).pk),
        "studies/new.html",
    )


@for_accounts
def import_zip(request: UserRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)

    def act() -> HttpResponse:
        file = form.cleaned_data["file"]
        try:
            study, snapshot = actions.import_zip(request.user, file.name, file.read())
        except InputError as error:
            return render(
                request,
                "studies/import.html",
                {"form": form, "problems": problem_table(error.problems)},
            )
        messages.success(
            request,
            "The study is imported."
            if snapshot
            else "You imported this file before. Here is that study.",
        )
        for notice in snapshot.notices if snapshot else ():
            messages.info(request, str(notice))
        return redirect("study", study.pk)

    return form_page(request, form, act, "studies/import.html")


@for_roles(Role.FACILITATOR)
def export(request: StudyRequest) -> HttpResponse:
    return download(study_zip(take_snapshot(request.study)), request.study.title, "zip")


@for_roles(Role.FACILITATOR, even_archived=True)
def copy(request: StudyRequest) -> HttpResponse:
    form = CopyForm(posted(request), initial={"title": f"{request.study.title[:180]}, next season"})

    def act() -> HttpResponse:
        made = actions.copy_study(request.study, request.user, **form.cleaned_data)
        messages.success(request, "This is the copy. Its experts need new links.")
        return redirect("study", made.pk)

    return form_page(request, form, act, "settings/copy.html")


@for_roles(Role.FACILITATOR)
def options(request: StudyRequest) -> HttpResponse:
    groups = load(request.study, form=FORCED_CHOICE).group_names
    form = OptionsForm(groups, posted(request), initial=asdict(Options(**request.study.options)))

    def save() -> HttpResponse:
        edit_study(request.study, request.user, options=form.cleaned_data)
        messages.success(request, "The options are saved.")
        return redirect("campaigns", request.study.pk)

    return form_page(request, form, save, "settings/options.html")
