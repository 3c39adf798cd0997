from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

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
    known, ids = load_environments(study), pks(study.environments)
    names = {each.id: each.name for each in known}
    rows: list[list[Cell]] = [
        [
            Anchor(each.name, reverse("environment", args=[study.pk, ids[each.id]])),
            f"Takes its figures from {listed(names[code] for code in each.sources)}. {each.brief}"
            if each.sources
            else each.brief or "No brief yet.",
        ]
        for each in known
    ]
    return render(
        request, "log/environments.html", {"table": TextTable(["Environment", "Brief"], rows, "lw")}
    )


@for_roles(Role.FACILITATOR)
def faults(request: StudyRequest) -> HttpResponse:
    archived = request.study.faults.exclude(archived="")
    return render(
        request,
        "log/faults.html",
        {"table": lists.fault_table(request.study), "archived": archived},
    )


@for_roles(Role.FACILITATOR)
def missions(request: StudyRequest) -> HttpResponse:
    study = request.study
    found = list(study.missions.annotate(logged=Count("faults")).order_by("pk"))
    context = {
        "table": lists.mission_table(study, found),
        "losses": lists.losses(study, found),
        "all_faulty": all(each.logged for each in found),
    }
    return render(request, "log/missions.html", context)


@for_roles(Role.FACILITATOR)
def environment(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    entry = get_object_or_404(request.study.environments, pk=pk) if pk else Environment()
    if entry.revises:
        return redirect("scenarios", request.study.pk)
    form = EnvironmentForm(request.study, entry, posted(request), initial=model_to_dict(entry))
    return _edit(request, entry, form, actions.save_environment)


@for_roles(Role.FACILITATOR)
def mission(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    entry = get_object_or_404(request.study.missions, pk=pk) if pk else Mission()
    return _edit(
        request,
        entry,
        MissionForm(request.study, posted(request), initial=model_to_dict(entry)),
        actions.save_mission,
    )


@for_roles(Role.FACILITATOR)
def fault(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    entry = (
        get_object_or_404(request.study.faults, pk=pk)
        if pk
        else Fault(mission=request.study.missions.last())
    )
    if entry.pk and "delete" in request.POST:
        with attempt(request, f"Fault {entry} is archived."):
            actions.archive_fault(request.study, request.user, entry, "No reason was given.")
        return redirect("faults", request.study.pk)
    form = FaultForm(request.study, posted(request), initial=model_to_dict(entry), fault=entry)
    repeats = entry.repeated_by.filter(archived="") if entry.pk else ()
    return _edit(request, entry, form, actions.save_fault, repeats=repeats)


@for_roles(Role.FACILITATOR)
def archive(request: StudyRequest, pk: int) -> HttpResponse:
    entry, form = get_object_or_404(request.study.faults, pk=pk), ArchiveForm(posted(request))

    def act() -> HttpResponse:
        actions.archive_fault(request.study, request.user, entry, form.cleaned_data["reason"])
        messages.success(request, f"Fault {entry} is archived.")
        return redirect("faults", request.study.pk)

    if "restore" in request.POST:
        with attempt(request, f"Fault {entry} is restored."):
            actions.archive_fault(request.study, request.user, entry, "")
        return redirect("faults", request.study.pk)
    return form_page(request, form, act, "log/archive.html", fault=entry)


def _edit(
    request: StudyRequest,
    entry: Environment | Mission | Fault,
    form: forms.Form,
    save: Callable[..., Any],
    **context: Any,
) -> HttpResponse:
    study, noun = request.study, str(entry._meta.verbose_name)
    if entry.pk and "delete" in request.POST and not isinstance(entry, Fault):
        with attempt(request, f"The {noun} {entry} is deleted."):
            actions.delete_entry(study, request.user, entry)
        return redirect(f"{noun}s", study.pk)

    def act() -> HttpResponse:
        save(study, request.user, entry, **form.cleaned_data)
        messages.success(request, f"The {noun} {entry} is saved.")
        return redirect(f"new_{noun}" if "another" in request.POST else f"{noun}s", study.pk)

    return form_page(
        request, form, act, "log/entry.html", entry=entry, noun=noun, listing=f"{noun}s", **context
    )
