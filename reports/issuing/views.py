from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from elicitation.experts.consent import no_longer_named
from reports.annex import annex
from reports.issuing import actions
from reports.issuing.forms import DecisionForm, ReportForm
from reports.issuing.job import assessment_of
from reports.issuing.letters import letters_warning
from reports.issuing.withholding import private_parts, withheld_parts
from reports.models import Decision
from reports.presentation.earlier.verdicts import verdicts_as_issued
from reports.presentation.summary import Summary
from reports.presentation.verdicts import Verdict
from riskweb.models import Role, Study
from riskweb.pages import attempt, download, form_page, posted
from riskweb.pdf import render_pdf
from riskweb.studies.access import READERS, StudyRequest, for_roles


@for_roles(*READERS)
def reports(request: StudyRequest) -> HttpResponse:
    every_report = list(request.study.reports.select_related("job").prefetch_related("decisions"))
    rows = [(report, actions.superseded_by(report, every_report)) for report in every_report]
    return render(request, "reports/list.html", {"rows": rows})


@for_roles(*READERS)
def new(request: StudyRequest) -> HttpResponse:
    """Either role may print a draft. Only a facilitator issues."""
    issue = "issue" in request.POST
    if issue and Role.FACILITATOR not in request.roles:
        raise Http404
    ticked = request.GET.getlist("campaign")
    initial = {"campaigns": ticked} if ticked else None
    form = ReportForm(request.study, posted(request), initial=initial)

    def act() -> HttpResponse:
        # If the study has no campaigns, the form has no such field.
        values: dict[str, Any] = {"campaigns": ()} | form.cleaned_data
        made = actions.request_report(request.study, request.user, issue=issue, **values)
        return redirect("report", request.study.pk, made.pk)

    unconfirmed = request.study.campaigns.filter(limit_set_by=None).values_list("name", flat=True)
    context = {
        "unconfirmed": unconfirmed,
        # The template calls it, so a request that makes a report does not wait for it.
        "letters_warning": partial(letters_warning, request.study, request.user),
    }
    return form_page(request, form, act, "reports/new.html", **context)


def _context(request: StudyRequest, pk: int) -> dict[str, Any]:
    """What a report's page and a decision's PDF both show."""
    shown = get_object_or_404(request.study.reports.select_related("job", "author"), pk=pk)
    newer = actions.superseded_by(shown)
    decisions = list(shown.decisions.all())
    is_open_to_decisions = shown.version and shown.ready and not newer
    has_decided = any(decision.owner_id == request.user.pk for decision in decisions)
    context: dict[str, Any] = {
        "report": shown,
        "imprint": {"proposed": shown.proposed},
        "newer": newer,
        "decisions": decisions,
        "has_owner": request.study.memberships.filter(role=Role.OWNER).exists(),
        "can_decide": Role.OWNER in request.roles and is_open_to_decisions and not has_decided,
    }
    if shown.ready:
        assessment = assessment_of(shown)
        summary = Summary(assessment, verdicts_as_issued(assessment))
        context["summary"] = summary
        context["new_limits"] = _new_limits(request.study, summary)
        context["no_longer_named"] = no_longer_named(request.study, assessment.snapshot.people)
        context["private_parts"] = private_parts(shown)
    return context


def _new_limits(study: Study, summary: Summary) -> list[tuple[Verdict, float]]:
    """Each verdict whose campaign has been given another limit since, with that limit."""
    with_limits = study.campaigns.exclude(acceptable_loss=None)
    limits_now = dict(with_limits.values_list("code", "acceptable_loss"))
    changed = []
    for verdict in summary.verdicts:
        limit = limits_now.get(verdict.campaign.id)
        if limit is not None and limit != verdict.limit:
            changed.append((verdict, limit))
    return changed


@for_roles(*READERS)
def report(request: StudyRequest, pk: int) -> HttpResponse:
    context = _context(request, pk)
    context["form"] = DecisionForm()
    return render(request, "reports/report.html", context)


@for_roles(Role.OWNER)
def decide(request: StudyRequest, pk: int) -> HttpResponse:
    context = _context(request, pk)
    form = DecisionForm(posted(request))

    def act() -> HttpResponse:
        actions.decide(context["report"], request.user, **form.cleaned_data)
        messages.info(request, "Your decision is recorded.")
        return redirect("report", request.study.pk, pk)

    return form_page(request, form, act, "reports/report.html", **context)


@for_roles(*READERS)
def file(request: StudyRequest, pk: int, extension: str) -> HttpResponse:
    """A finished report's PDF, its Excel annex, or the zip of the study that it was made from."""
    finished = get_object_or_404(request.study.reports.exclude(pdf_sha256=""), pk=pk)
    if extension in withheld_parts(finished, request.roles):
        raise Http404
    if extension == "xlsx":
        assessment = assessment_of(finished)
        content = annex(assessment.snapshot, assessment.results)
    elif extension == "zip":
        content = bytes(finished.snapshot)
    else:
        content = bytes(finished.pdf or b"")
    return download(content, finished.file_name, extension)


@for_roles(*READERS)
def decision_file(request: StudyRequest, pk: int) -> HttpResponse:
    decision = get_object_or_404(Decision, pk=pk, report__study=request.study)
    context = _context(request, decision.report_id)
    context["decision"] = decision
    context["now"] = timezone.now()
    decided_on = context["report"]
    with attempt(request):
        pdf = render_pdf("pdf/decision.html", context, decided_on.paper)
        return download(pdf, f"{decided_on.file_name} decision", "pdf")
    # It could not be printed, and the report's page will say why.
    return redirect("report", request.study.pk, decision.report_id)
