from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from availability.models import Chain
from reports.presentation.deployment import Deployment
from reports.presentation.trees import TreeDetail, trees_of
from reports.results.current import Current, current
from riskweb.studies.access import READERS, StudyRequest, for_roles


def _trees(state: Current) -> dict[str, TreeDetail]:
    return (
        {detail.code: detail for detail in trees_of(state.assessment)} if state.assessment else {}
    )


@for_roles(*READERS)
def chain(request: StudyRequest) -> HttpResponse:
    state, has_chain = current(request.study), Chain.objects.filter(study=request.study).exists()
    deployment = Deployment(state.assessment) if state.assessment and has_chain else None
    return render(
        request,
        "deployment/chain.html",
        {"current": state, "has_chain": has_chain, "deployment": deployment},
    )


@for_roles(*READERS)
def trees(request: StudyRequest) -> HttpResponse:
    state = current(request.study)
    details = _trees(state)
    rows = [(row, details.get(row.code)) for row in request.study.trees.defer("gates", "events")]
    return render(request, "deployment/trees.html", {"current": state, "rows": rows})


@for_roles(*READERS)
def tree(request: StudyRequest, pk: int) -> HttpResponse:
    row, state = get_object_or_404(request.study.trees, pk=pk), current(request.study)
    detail = _trees(state).get(row.code)
    context = {
        "tree": row,
        "current": state,
        "detail": detail,
        "workshops": request.study.workshops.all(),
    }
    return render(
        request,
        "deployment/tree.html",
        context | {"asked": detail and sum(e.asked for e in detail.tree.events)},
    )
