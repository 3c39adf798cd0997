from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from reports.labels import group_label
from reports.presentation.revisions import RevisionDetail, detail_of
from reports.presentation.risk_map import RiskMap
from reports.presentation.scenarios import Outlook
from reports.results.current import current
from riskweb.studies.access import READERS, StudyRequest, for_roles


@for_roles(*READERS)
def scenarios(request: StudyRequest) -> HttpResponse:
    state = current(request.study)
    details = {}
    outlook = None
    if state.assessment:
        outlook = Outlook(state.assessment)
        for analysed in state.assessment.snapshot.scenarios:
            details[analysed.id] = detail_of(state.assessment, analysed)
    rows = [(row, details.get(row.code)) for row in request.study.scenarios.all()]
    context = {"current": state, "rows": rows, "outlook": outlook}
    return render(request, "scenarios/list.html", context)


@for_roles(*READERS)
def scenario(request: StudyRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(request.study.scenarios, pk=pk)
    state = current(request.study)
    context: dict[str, Any] = {"scenario": row, "current": state}
    detail = None
    if state.assessment:
        for analysed in state.assessment.snapshot.scenarios:
            if analysed.id == row.code:
                detail = detail_of(state.assessment, analysed, request.GET.get("group", ""))
                context["detail"] = detail
                context["outlook"] = Outlook(state.assessment)
    if isinstance(detail, RevisionDetail):
        context["map"] = _chosen_map(request, detail.maps)
        context["group"] = detail.group
        context["groups"] = {name: group_label(name) for name in detail.assessment.groups}
    return render(request, "scenarios/scenario.html", context)


def _chosen_map(request: StudyRequest, maps: list[RiskMap]) -> RiskMap | None:
    """The map of the campaign that was asked for, or else the first."""
    if not maps:
        return None
    campaign = request.GET.get("campaign")
    matching = [risk_map for risk_map in maps if risk_map.campaign.id == campaign]
    chosen = matching[0] if matching else maps[0]
    return replace(chosen, asked_ship=request.GET.get("ship", ""))
