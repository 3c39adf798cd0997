"""Queries to experts, and their requests for detail."""

from django.contrib import messages
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicitation.describing import stated
from elicitation.experts.actions import panel_of
from elicitation.experts.emails import queue_query_email
from elicitation.experts.messages import can_email
from elicitation.inputs import Quantity
from elicitation.loading import load_counted
from elicitation.models import Clarification
from elicitation.queries import exchanges
from elicitation.review import actions, charts
from elicitation.review.forms import QueryForm, ReplyForm
from elicitation.storing import pks
from riskweb.display import Anchor, Cell, TextTable
from riskweb.models import Role, Study
from riskweb.pages import attempt, back, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles


@for_roles(Role.FACILITATOR)
def queries(request: StudyRequest) -> HttpResponse:
    """The facilitator's queries with their replies, and the experts' requests for detail."""
    requests = Clarification.objects.filter(fault__study=request.study)
    context = {
        "table": _query_table(request.study),
        "requests": requests.select_related("fault", "expert").reverse(),
    }
    return render(request, "review/queries.html", context)


def _query_table(study: Study) -> TextTable:
    queried = study.quantities.filter(queries__isnull=False)
    elicitation = load_counted(study, quantity__in=queried)
    names = charts.expert_names(elicitation)
    places = {environment.id: environment.name for environment in elicitation.environments}
    fault_pks = pks(study.faults)
    url = reverse("review_pools", args=[study.pk])
    rows = []
    for exchange in exchanges(elicitation):
        query = exchange.query
        quantity = query.quantity
        about: Cell = quantity.item
        if quantity.item in fault_pks:
            about = Anchor(quantity.item, f"{url}{fault_pks[quantity.item]}/")
        note = "" if query.message == actions.QUERY_MESSAGE else query.message
        reason = exchange.after.reason if exchange.after else ""
        row = [
            names[query.expert],
            about,
            places.get(quantity.environment, quantity.kind),
            str(query.round),
            stated(exchange.before),
            note,
            exchange.outcome,
            reason,
        ]
        rows.append(row)
    headings = [
        "Expert",
        "Fault",
        "Environment",
        "Round",
        "Queried answer",
        "Your note",
        "Reply",
        "Reason",
    ]
    return TextTable(headings, rows, align="lllrlwlw", stacked=True)


@for_roles(Role.FACILITATOR)
@require_POST
def send_query(request: StudyRequest) -> HttpResponse:
    form = QueryForm(request.POST)
    if not form.is_valid():
        raise Http404
    given = form.cleaned_data
    asked = get_object_or_404(panel_of(request.study), code=given["expert"])
    quantity = Quantity(kind=given["kind"], item=given["item"], environment=given["environment"])
    with attempt(request):
        number = actions.send_query(
            request.study,
            request.user,
            asked,
            quantity,
            form=given["form"],
            message=given["message"],
        )
        done = f"The query is at the top of the task list of {asked}, in round {number}."
        if can_email(asked):
            messages.success(request, done)
            queue_query_email(request, asked)
        else:
            advice = "No email was sent, so tell them, or send a link from the Experts page."
            messages.success(request, f"{done} {advice}")
    return back(request, "review")


@for_roles(Role.FACILITATOR)
def reply(request: StudyRequest, pk: int) -> HttpResponse:
    """Answer an expert's request for detail."""
    asked = get_object_or_404(Clarification, pk=pk, fault__study=request.study)
    form = ReplyForm(posted(request), initial=model_to_dict(asked))

    def act() -> HttpResponse:
        actions.reply_with_detail(request.study, request.user, asked, **form.cleaned_data)
        messages.success(
            request, "Every expert now sees your reply, on their task list and beside the fault."
        )
        return redirect("review_queries", request.study.pk)

    return form_page(request, form, act, "review/reply.html", asked=asked)
