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
from reports.presentation.assessment import Assessment
from reports.presentation.campaigns import CampaignDetail, comparison
from reports.presentation.document import Document
from reports.presentation.summary import Summary
from reports.presentation.verdicts import verdicts_of
from reports.results.current import current
from reports.storage import take_snapshot
from riskweb.models import Role, Study
from riskweb.pages import back, form_page, posted
from riskweb.studies.access import READERS, StudyRequest, for_roles
from riskweb.wording import exact_percent
from survival import actions
from survival.storage import load_campaigns


@for_roles(*READERS)
def campaigns(request: StudyRequest) -> HttpResponse:
    state, ids = current(request.study), pks(request.study.campaigns)
    context: dict[str, Any] = {"current": state, "has_campaigns": bool(ids)}
    if state.assessment and (
        verdicts := [each for each in verdicts_of(state.assessment) if each.campaign.id in ids]
    ):
        chosen = [each for each in verdicts if each.campaign.id in request.GET.getlist("compare")]
        shown = chosen or verdicts
        context |= {
            "summary": Summary(state.assessment, shown),
            "rows": [(each, ids[each.campaign.id]) for each in shown],
            "confirmed": pks(request.study.campaigns.exclude(limit_set_by=None)),
        }
        context["comparison"] = comparison(chosen) if chosen else None
    return render(request, "campaigns/list.html", context)


@for_roles(*READERS)
def campaign(request: StudyRequest, pk: int) -> HttpResponse:
    row, state = get_object_or_404(request.study.campaigns, pk=pk), current(request.study)
    context: dict[str, Any] = {
        "campaign": row,
        "current": state,
        "latest": latest_reports(request.study).get(row.code),
    }
    for verdict in verdicts_of(state.assessment) if state.assessment else ():
        if verdict.campaign.id == row.code:
            context |= {
                "verdict": verdict,
                "summary": Summary(verdict.assessment, [verdict]),
                "detail": CampaignDetail(verdict),
                "register": Document(verdict.assessment).register,
            }
    return render(request, "campaigns/campaign.html", context)


@for_roles(Role.FACILITATOR)
def edit(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    study, typed = request.study, request.POST.dict()
    row = get_object_or_404(study.campaigns, pk=pk) if pk else None
    if row and "delete" in typed:
        actions.delete_campaign(study, request.user, row)
        messages.success(request, f"The campaign {row} is deleted. Its issued reports stay.")
        return redirect("campaigns", study.pk)
    saved = as_typed(load_campaigns(study, pk=pk)[0] if row else None)
    if not row:
        saved["m0-l0-environment"] = request.GET.get("environment", "")
    values: dict[str, Any] = (
        rearranged(typed, str(typed["change"])) if "change" in typed else typed or saved
    )
    if row and row.limit_set_by:
        values["acceptable_loss"] = saved["acceptable_loss"]
    if request.htmx:
        return render(request, "campaigns/preview.html", _preview(study, values))
    form = CampaignForm(study, values, bound=bool(typed) and "change" not in typed)

    def save() -> HttpResponse:
        return redirect(
            "campaign",
            study.pk,
            actions.save_campaign(study, request.user, form.campaign(row.code if row else "")).pk,
        )

    return form_page(
        request, form, save, "campaigns/edit.html", campaign=row, **_preview(study, values)
    )


@lru_cache(maxsize=4)
def _model(study_id: int, created: datetime, revision: int) -> Model:
    """The arguments key the cache, so that typing in the editor does not read the study again."""
    return Model(take_snapshot(Study.objects.get(pk=study_id)))


def _preview(study: Study, values: dict[str, str]) -> dict[str, Any]:
    form = CampaignForm(study, values | {"name": "This plan"}, bound=True)
    if not form.is_valid():
        name, errors = next(iter(form.errors.items()))
        mission = f"Mission {int(name[1:].split('-')[0]) + 1}, " if "-" in name else ""
        return {"incomplete": f"{mission}{form[name].label}: {errors[0]}"}
    plan, model = form.campaign("plan"), _model(study.pk, study.created, study.revision)
    assessment = Assessment(
        replace(model.snapshot, campaigns=(plan,)), analysis.preview(model, plan)
    )
    (verdict,) = verdicts_of(assessment)
    return {"verdict": verdict, "detail": CampaignDetail(verdict)}


@for_roles(Role.FACILITATOR)
@require_POST
def copy(request: StudyRequest, pk: int) -> HttpResponse:
    made = actions.copy_campaign(
        request.study, request.user, get_object_or_404(request.study.campaigns, pk=pk)
    )
    messages.success(request, "This is the copy. Change it and save, then compare the two.")
    return redirect("edit_campaign", request.study.pk, made.pk)


@for_roles(Role.OWNER)
def limit(request: StudyRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(request.study.campaigns, pk=pk)
    form = LimitForm(posted(request), initial={"limit": row.acceptable_loss})

    def save() -> HttpResponse:
        actions.set_acceptable_loss(request.study, request.user, row, form.cleaned_data["limit"])
        said, typed = (
            f"The limit is now {exact_percent(form.cleaned_data['limit'])}.",
            form.data["limit"].strip(),
        )
        if re.fullmatch(r"[\d.,]+", typed):
            # Someone who thinks in percentages has just accepted a hundred times the risk.
            messages.warning(
                request, f"{said} If you meant {typed}%, set it again, with the percent sign."
            )
        else:
            messages.info(request, said)
        return (
            back(request, "reports")
            if request.POST.get("next")
            else redirect("campaign", request.study.pk, row.pk)
        )

    return form_page(request, form, save, "campaigns/limit.html", campaign=row)
