from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from availability.models import Chain
from reports.presentation.deployment import Deployment
from reports.presentation.trees import TreeDetail, trees_of
from reports.results.current import Current, current
from riskweb.studies.access import READERS, StudyRequest, for_roles


def _trees(state: Current) -> dict[str, TreeDetail]:
    if state.assessment is None:
        return {}
    return {detail.code: detail for detail in trees_of(state.assessment)}


@for_roles(*READERS)
def chain(request: StudyRequest) -> HttpResponse:
    state = current(request.study)
    has_chain = Chain.objects.filter(study=request.study).exists()
    deployment = None
    if state.assessment and has_chain:
        deployment = Deployment(state.assessment)
    context = {"current": state, "has_chain": has_chain, "deployment": deployment}
    return render(request, "deployment/chain.html", context)


@for_roles(*READERS)
def trees(request: StudyRequest) -> HttpResponse:
    state = current(request.study)
    details = _trees(state)
    rows = [(row, details.get(row.code)) for row in request.study.trees.defer("gates", "events")]
    return render(request, "deployment/trees.html", {"current": state, "rows": rows})


@for_roles(*READERS)
def tree(request: StudyRequest, pk: int) -> HttpResponse:
    row = get_object_or_404(request.study.trees, pk=pk)
    state = current(request.study)
    detail = _trees(state).get(row.code)
    asked_count = None
    if detail:
        asked_count = sum(event.asked for event in detail.tree.events)
    context = {
        "tree": row,
        "current": state,
        "detail": detail,
        "workshops": request.study.workshops.all(),
        "asked": asked_count,
    }
    return render(request, "deployment/tree.html", context)
