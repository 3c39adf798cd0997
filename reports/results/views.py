from collections.abc import Callable
from functools import lru_cache
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from elicitation.omissions import dismiss_omission
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from reports.presentation.curves import Curves, weibull_table
from reports.presentation.pools import Pools
from reports.results.current import current
from riskweb.display import TextTable
from riskweb.models import Role
from riskweb.pages import download, posted_number
from riskweb.studies.access import READERS, StudyRequest, for_roles

# An assessment never changes, and a long log's tables take most of the page's time.
_curves = lru_cache(maxsize=4)(Curves)


def _page(
    request: StudyRequest, template: str, build: Callable[[Assessment, str], dict[str, Any]]
) -> HttpResponse:
    """A page about one group's results: the group asked for, or else the one that verdicts use."""
    state = current(request.study)
    context: dict[str, Any] = {"current": state}
    assessment = state.assessment
    if assessment:
        group = request.GET.get("group", "")
        if group not in assessment.groups:
            group = assessment.snapshot.options.group
        context["group"] = group
        context["groups"] = {name: group_label(name) for name in assessment.groups}
        context |= build(assessment, group)
    return render(request, template, context)


def _why_curves_are_missing(assessment: Assessment, curves: Curves) -> list[str]:
    """The study's warnings about its missions, and about the environments that have no curve."""
    drawn = curves.environments
    subjects = ["Missions"]
    for environment, name in assessment.names.items():
        if environment not in drawn:
            subjects.append(name)
    study_warnings = assessment.results.rows("warnings", campaign="")
    return [warning["message"] for warning in study_warnings if warning["subject"] in subjects]


@for_roles(*READERS)
def pools(request: StudyRequest) -> HttpResponse:
    def build(assessment: Assessment, group: str) -> dict[str, Any]:
        pooled = Pools(assessment, group)
        return {"pooled": pooled.chart, "table": pooled.table(assessment.valued)}

    return _page(request, "results/pools.html", build)


@for_roles(*READERS)
def survival(request: StudyRequest) -> HttpResponse:
    def build(assessment: Assessment, group: str) -> dict[str, Any]:
        curves = _curves(assessment, group)
        return {
            "overview": curves.overview,
            "bands": curves.with_bands,
            "fits": weibull_table(assessment),
            "missing": _why_curves_are_missing(assessment, curves),
        }

    return _page(request, "results/survival.html", build)


@for_roles(Role.FACILITATOR)
def effect_of_fixes(request: StudyRequest) -> HttpResponse:
    def build(assessment: Assessment, group: str) -> dict[str, Any]:
        return {"stages": Curves(assessment, group).by_stage}

    return _page(request, "fixes/effect.html", build)


@for_roles(*READERS)
def warnings(request: StudyRequest) -> HttpResponse:
    def build(assessment: Assessment, group: str) -> dict[str, Any]:
        weighty: list[list[str]] = []
        lesser: list[list[str]] = []
        for row in assessment.results.rows("warnings"):
            kept_in = weighty if row["level"] == "decision" else lesser
            kept_in.append([row["subject"], row["message"]])
        return {
            "weighty": TextTable(["About", "Warning"], weighty, align="lw"),
            "table": TextTable(["About", "Warning"], lesser, align="lw"),
        }

    return _page(request, "results/warnings.html", build)


@for_roles(Role.FACILITATOR)
@require_POST
def accept_omission(request: StudyRequest) -> HttpResponse:
    dismiss_omission(request.study, request.user, posted_number(request, "omission"))
    return redirect("warnings", request.study.pk)


@for_roles(*READERS)
def workbook(request: StudyRequest) -> HttpResponse:
    state = current(request.study)
    if state.assessment is None:
        raise Http404
    name = f"{request.study.title[:100]} results"
    if state.stale:
        name += " out of date"
    return download(state.assessment.results.workbook(), name, "xlsx")
