"""The pages that list, add and change environments, missions and faults."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import resolve, reverse

from elicitation.fault_log import actions, lists
from elicitation.fault_log.forms import ArchiveForm, EnvironmentForm, FaultForm, MissionForm
from elicitation.loading import load_environments
from elicitation.models import Environment, Fault, Mission
from elicitation.storing import pks
from riskweb.display import Anchor, Cell, TextTable
from riskweb.models import Role
from riskweb.pages import attempt, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.wording import listed


@for_roles(Role.FACILITATOR)
def environments(request: StudyRequest) -> HttpResponse:
    study = request.study
    known = load_environments(study)
    environment_pks = pks(study.environments)
    names = {entry.id: entry.name for entry in known}
    rows: list[list[Cell]] = []
    for entry in known:
        url = reverse("environment", args=[study.pk, environment_pks[entry.id]])
        if entry.sources:
            sources = listed(names[code] for code in entry.sources)
            brief = f"Takes its figures from {sources}. {entry.brief}"
        else:
            brief = entry.brief or "No brief yet."
        rows.append([Anchor(entry.name, url), brief])
    table = TextTable(["Environment", "Brief"], rows, "lw")
    return render(request, "log/environments.html", {"table": table})


def faults(request: StudyRequest, study_id: int) -> HttpResponse:
    """The table of faults. It shows results, so a higher app has its route, and checks the role."""
    table = resolve(reverse("faults", args=[study_id])).func
    return table(request, study_id=study_id)


@for_roles(Role.FACILITATOR)
def missions(request: StudyRequest) -> HttpResponse:
    study = request.study
    entries = list(study.missions.annotate(logged=Count("faults")).order_by("pk"))
    context = {
        "table": lists.mission_table(study, entries),
        "losses": lists.losses(study, entries),
        "all_faulty": all(entry.logged for entry in entries),
    }
    return render(request, "log/missions.html", context)


@for_roles(Role.FACILITATOR)
def environment(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """Add, change or delete an environment."""
    study = request.study
    entry = get_object_or_404(study.environments, pk=pk) if pk else Environment()
    if entry.revises:
        return redirect("scenarios", study.pk)
    if entry.pk and "delete" in request.POST:
        return _delete(request, entry)
    form = EnvironmentForm(study, entry, posted(request), initial=model_to_dict(entry))
    return _edit(request, entry, form, actions.save_environment)


@for_roles(Role.FACILITATOR)
def mission(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """Add, change or delete a mission."""
    study = request.study
    entry = get_object_or_404(study.missions, pk=pk) if pk else Mission()
    if entry.pk and "delete" in request.POST:
        return _delete(request, entry)
    form = MissionForm(study, posted(request), initial=model_to_dict(entry))
    return _edit(request, entry, form, actions.save_mission)


@for_roles(Role.FACILITATOR)
def fault(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """Add or change a fault. One is never deleted, so a request to do that archives it."""
    study = request.study
    entry = get_object_or_404(study.faults, pk=pk) if pk else Fault(mission=study.missions.last())
    if entry.pk and "delete" in request.POST:
        with attempt(request, f"Fault {entry} is archived."):
            actions.archive_fault(study, request.user, entry, reason="No reason was given.")
        return redirect("faults", study.pk)
    form = FaultForm(study, posted(request), initial=model_to_dict(entry), fault=entry)
    repeats = entry.repeated_by.filter(archived="") if entry.pk else ()
    return _edit(request, entry, form, actions.save_fault, repeats=repeats)


@for_roles(Role.FACILITATOR)
def archive(request: StudyRequest, pk: int) -> HttpResponse:
    """Archive a fault, with a reason, or restore it."""
    study = request.study
    entry = get_object_or_404(study.faults, pk=pk)
    if "restore" in request.POST:
        with attempt(request, f"Fault {entry} is restored."):
            actions.archive_fault(study, request.user, entry, reason="")
        return redirect("faults", study.pk)

    form = ArchiveForm(posted(request))

    def act() -> HttpResponse:
        actions.archive_fault(study, request.user, entry, reason=form.cleaned_data["reason"])
        messages.success(request, f"Fault {entry} is archived.")
        return redirect("faults", study.pk)

    return form_page(request, form, act, "log/archive.html", fault=entry)


def _delete(request: StudyRequest, entry: Environment | Mission) -> HttpResponse:
    noun = entry._meta.verbose_name
    with attempt(request, f"The {noun} {entry} is deleted."):
        actions.delete_entry(request.study, request.user, entry)
    return redirect(f"{noun}s", request.study.pk)


def _edit(
    request: StudyRequest,
    entry: Environment | Mission | Fault,
    form: forms.Form,
    save: Callable[..., Any],
    **context: Any,
) -> HttpResponse:
    """Show an entry's form, or pass what it holds to the action `save`."""
    study = request.study
    noun = str(entry._meta.verbose_name)
    listing = f"{noun}s"

    def act() -> HttpResponse:
        save(study, request.user, entry, **form.cleaned_data)
        messages.success(request, f"The {noun} {entry} is saved.")
        if "another" in request.POST:
            return redirect(f"new_{noun}", study.pk)
        return redirect(listing, study.pk)

    return form_page(
        request, form, act, "log/entry.html", entry=entry, noun=noun, listing=listing, **context
    )
