from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from reports.labels import group_label
from reports.presentation.revisions import RevisionDetail, detail_of
from reports.presentation.scenarios import Outlook
from reports.results.current import current
from riskweb.studies.access import READERS, StudyRequest, for_roles


@for_roles(*READERS)
def scenarios(request: StudyRequest) -> HttpResponse:
    state = current(request.study)
    assessment = state.assessment
    details = (
        {each.id: detail_of(assessment, each) for each in assessment.snapshot.scenarios}
        if assessment
        else {}
    )
    rows = [(row, details.get(row.code)) for row in request.study.scenarios.all()]
    return render(
        request,
        "scenarios/list.html",
        {"current": state, "rows": rows, "outlook": assessment and Outlook(assessment)},
    )


@for_roles(*READERS)
def scenario(request: StudyRequest, pk: int) -> HttpResponse:
    row, state = get_object_or_404(request.study.scenarios, pk=pk), current(request.study)
    context: dict[str, Any] = {"scenario": row, "current": state}
    assessment = state.assessment
    for each in assessment.snapshot.scenarios if assessment else ():
        if assessment and each.id == row.code:
            context |= {
                "detail": detail_of(assessment, each, request.GET.get("group", "")),
                "outlook": Outlook(assessment),
            }
    if isinstance(detail := context.get("detail"), RevisionDetail):
        chosen = [
            each for each in detail.maps if each.campaign.id == request.GET.get("campaign")
        ] or detail.maps
        context["map"] = (
            replace(chosen[0], asked_ship=request.GET.get("ship", "")) if chosen else None
        )
        context |= {
            "group": detail.group,
            "groups": {each: group_label(each) for each in detail.assessment.groups},
        }
    return render(request, "scenarios/scenario.html", context)
