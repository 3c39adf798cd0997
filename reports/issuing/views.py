from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from reports.annex import annex
from reports.issuing import actions
from reports.issuing.forms import DecisionForm, ReportForm
from reports.issuing.job import assessment_of
from reports.models import Decision
from reports.presentation.earlier.verdicts import verdicts_as_issued
from reports.presentation.summary import Summary
from riskweb.models import Role
from riskweb.pages import attempt, download, form_page, posted
from riskweb.pdf import render_pdf
from riskweb.studies.access import READERS, StudyRequest, for_roles


@for_roles(*READERS)
def reports(request: StudyRequest) -> HttpResponse:
    found = list(request.study.reports.select_related("job").prefetch_related("decisions"))
    rows = [(report, actions.superseded_by(report, found)) for report in found]
    return render(request, "reports/list.html", {"rows": rows})


@for_roles(*READERS)
def new(request: StudyRequest) -> HttpResponse:
    """Either role may print a draft. Only a facilitator issues."""
    if "issue" in request.POST and Role.FACILITATOR not in request.roles:
        raise Http404
    asked = request.GET.getlist("campaign")
    form = ReportForm(
        request.study, posted(request), initial={"campaigns": asked} if asked else None
    )

    def act() -> HttpResponse:
        given: dict[str, Any] = {"campaigns": ()} | form.cleaned_data
        made = actions.request_report(
            request.study, request.user, issue="issue" in request.POST, **given
        )
        return redirect("report", request.study.pk, made.pk)

    unconfirmed = request.study.campaigns.filter(limit_set_by=None)
    return form_page(
        request,
        form,
        act,
        "reports/new.html",
        unconfirmed=unconfirmed.values_list("name", flat=True),
    )


def _context(request: StudyRequest, pk: int) -> dict[str, Any]:
    shown = get_object_or_404(request.study.reports.select_related("job", "author"), pk=pk)
    context: dict[str, Any] = {
        "report": shown,
        "newer": actions.superseded_by(shown),
        "decisions": list(shown.decisions.all()),
        "has_owner": request.study.memberships.filter(role=Role.OWNER).exists(),
    }
    if shown.ready:
        assessment = assessment_of(shown)
        summary = Summary(assessment, verdicts_as_issued(assessment))
        limits = dict(
            request.study.campaigns.exclude(acceptable_loss=None).values_list(
                "code", "acceptable_loss"
            )
        )
        now = [
            (verdict, limits.get(verdict.campaign.id, verdict.limit))
            for verdict in summary.verdicts
        ]
        new_limits = [(verdict, limit) for verdict, limit in now if limit != verdict.limit]
        context |= {"summary": summary, "new_limits": new_limits}
    undecided = all(decision.owner_id != request.user.pk for decision in context["decisions"])
    context["can_decide"] = (
        Role.OWNER in request.roles
        and shown.version
        and shown.ready
        and undecided
        and not context["newer"]
    )
    return context


@for_roles(*READERS)
def report(request: StudyRequest, pk: int) -> HttpResponse:
    return render(request, "reports/report.html", _context(request, pk) | {"form": DecisionForm()})


@for_roles(Role.OWNER)
def decide(request: StudyRequest, pk: int) -> HttpResponse:
    context, form = _context(request, pk), DecisionForm(posted(request))

    def act() -> HttpResponse:
        actions.decide(context["report"], request.user, **form.cleaned_data)
        messages.info(request, "Your decision is recorded.")
        return redirect("report", request.study.pk, pk)

    return form_page(request, form, act, "reports/report.html", **context)


@for_roles(*READERS)
def file(request: StudyRequest, pk: int, extension: str) -> HttpResponse:
    found = get_object_or_404(request.study.reports.exclude(pdf_sha256=""), pk=pk)
    if extension == "xlsx":
        frozen = assessment_of(found)
        return download(annex(frozen.snapshot, frozen.results), found.file_name, extension)
    return download(
        bytes(found.snapshot if extension == "zip" else found.pdf or b""),
        found.file_name,
        extension,
    )


@for_roles(*READERS)
def decision_file(request: StudyRequest, pk: int) -> HttpResponse:
    decision = get_object_or_404(Decision, pk=pk, report__study=request.study)
    context: dict[str, Any] = _context(request, decision.report_id) | {
        "decision": decision,
        "now": timezone.now(),
    }
    with attempt(request):
        pdf = render_pdf("pdf/decision.html", context, context["report"].paper)
        return download(pdf, f"{context['report'].file_name} decision", "pdf")
    return redirect("report", request.study.pk, decision.report_id)
