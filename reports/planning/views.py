import re
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.storing import pks
from reports import analysis
from reports.analysis.model import Model
from reports.issuing.actions import latest_reports
from reports.planning.forms import CampaignForm, LimitForm, as_typed, rearranged
from reports.planning.standing_rows import standing_rows
from reports.presentation.assessment import Assessment
from reports.presentation.campaigns import CampaignDetail, comparison
from reports.presentation.document import Document
from reports.presentation.summary import Summary
from reports.presentation.verdicts import Verdict, verdicts_of
from reports.results.current import Current, current
from reports.storage import take_snapshot
from riskweb.models import Role, Study
from riskweb.pages import back, form_page, posted
from riskweb.studies.access import READERS, StudyRequest, for_roles
from riskweb.wording import exact_percent
from survival import actions
from survival.models import Campaign
from survival.storage import load_campaigns


def _verdicts(state: Current) -> list[Verdict]:
    if state.assessment is None:
        return []
    return verdicts_of(state.assessment)


@for_roles(*READERS)
def campaigns(request: StudyRequest) -> HttpResponse:
    """Every campaign's verdict, or a comparison of those that were ticked."""
    state = current(request.study)
    pk_by_code = pks(request.study.campaigns)
    context: dict[str, Any] = {"current": state, "has_campaigns": bool(pk_by_code)}
    # Stale results may still hold a campaign that has been deleted.
    verdicts = [verdict for verdict in _verdicts(state) if verdict.campaign.id in pk_by_code]
    if state.assessment and verdicts:
        ticked = request.GET.getlist("compare")
        compared = [verdict for verdict in verdicts if verdict.campaign.id in ticked]
        shown = compared or verdicts
        context["summary"] = Summary(state.assessment, shown)
        context["rows"] = standing_rows(request.study, shown)
        context["comparison"] = comparison(compared) if compared else None
    return render(request, "campaigns/list.html", context)


@for_roles(*READERS)
def campaign(request: StudyRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(request.study.campaigns, pk=pk)
    state = current(request.study)
    context: dict[str, Any] = {
        "campaign": row,
        "current": state,
        "latest": latest_reports(request.study).get(row.code),
    }
    for verdict in _verdicts(state):
        if verdict.campaign.id == row.code:
            context["verdict"] = verdict
            (standing,) = standing_rows(request.study, [verdict])
            context["gauge"] = standing.gauge
            context["proposed"] = standing.proposed
            context["summary"] = Summary(verdict.assessment, [verdict])
            context["detail"] = CampaignDetail(verdict)
            context["register"] = Document(verdict.assessment).register
    return render(request, "campaigns/campaign.html", context)


@for_roles(Role.FACILITATOR)
def edit(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """The editor, whose form is posted to save, to delete, to rearrange or to preview the plan."""
    study = request.study
    row = get_object_or_404(study.campaigns, pk=pk) if pk else None
    if row and "delete" in request.POST:
        actions.delete_campaign(study, request.user, row)
        messages.success(request, f"The campaign {row} is deleted. Its issued reports stay.")
        return redirect("campaigns", study.pk)

    values = _editor_values(request, row)
    if request.htmx:
        return render(request, "campaigns/preview.html", _preview(study, values))
    is_saving = bool(request.POST) and "change" not in request.POST
    form = CampaignForm(study, values, bound=is_saving)

    def save() -> HttpResponse:
        code = row.code if row else ""
        saved = actions.save_campaign(study, request.user, form.campaign(code))
        return redirect("campaign", study.pk, saved.pk)

    preview = _preview(study, values)
    return form_page(request, form, save, "campaigns/edit.html", campaign=row, **preview)


def _editor_values(request: StudyRequest, row: Campaign | None) -> dict[str, str]:
    """The text for each field: what was typed, or else what is saved."""
    if row:
        saved = as_typed(load_campaigns(request.study, pk=row.pk)[0])
    else:
        saved = as_typed(None)
        saved["m0-l0-environment"] = request.GET.get("environment", "")

    typed: dict[str, Any] = request.POST.dict()
    if "change" in typed:
        values = rearranged(typed, typed["change"])
    elif typed:
        values = typed
    else:
        values = saved

    # Only an owner may change a limit that an owner has set.
    if row and row.limit_set_by:
        values["acceptable_loss"] = saved["acceptable_loss"]
    return values


@lru_cache(maxsize=4)
def _model(study_id: int, created: datetime, revision: int) -> Model:
    """The arguments key the cache, so that typing in the editor does not read the study again."""
    return Model(take_snapshot(Study.objects.get(pk=study_id)).without_identities())


def _preview(study: Study, values: dict[str, str]) -> dict[str, Any]:
    """The verdict on the plan as it is typed, or else the first thing that it lacks."""
    form = CampaignForm(study, values | {"name": "This plan"}, bound=True)
    if not form.is_valid():
        return {"incomplete": _first_error(form)}
    plan = form.campaign("plan")
    model = _model(study.pk, study.created, study.revision)
    snapshot = replace(model.snapshot, campaigns=(plan,))
    assessment = Assessment(snapshot, analysis.preview(model, plan))
    (verdict,) = verdicts_of(assessment)
    state = current(study)
    # Figures that are out of date would not compare.
    others = [] if state.stale else _verdicts(state)
    rows = standing_rows(study, others, unsaved=verdict)
    return {"verdict": verdict, "detail": CampaignDetail(verdict), "rows": rows}


def _first_error(form: CampaignForm) -> str:
    field = next(iter(form.errors))
    error = f"{form[field].label}: {form.errors[field][0]}"
    in_mission = re.match(r"m(\d+)-", field)
    if in_mission:
        mission_number = int(in_mission[1]) + 1
        return f"Mission {mission_number}, {error}"
    return error


@for_roles(Role.FACILITATOR)
@require_POST
def copy(request: StudyRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(request.study.campaigns, pk=pk)
    made = actions.copy_campaign(request.study, request.user, row)
    messages.success(request, "This is the copy. Change it and save, then compare the two.")
    return redirect("edit_campaign", request.study.pk, made.pk)


@for_roles(Role.OWNER)
def limit(request: StudyRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(request.study.campaigns, pk=pk)
    form = LimitForm(posted(request), initial={"limit": row.acceptable_loss})

    def save() -> HttpResponse:
        new_limit = form.cleaned_data["limit"]
        actions.set_acceptable_loss(request.study, request.user, row, new_limit)
        confirmation = f"The limit is now {exact_percent(new_limit)}."
        typed = form.data["limit"].strip()
        if re.fullmatch(r"[\d.,]+", typed):
            # Someone who thinks in percentages has just accepted a hundred times the risk.
            caution = f"If you meant {typed}%, set it again, with the percent sign."
            messages.warning(request, f"{confirmation} {caution}")
        else:
            messages.info(request, confirmation)
        if request.POST.get("next"):
            return back(request, "reports")
        return redirect("campaign", request.study.pk, row.pk)

    return form_page(request, form, save, "campaigns/limit.html", campaign=row)
