"""The facilitator's pages of answers by fault and by expert."""

import math
from typing import Any, NotRequired, TypedDict

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from elicitation import flags
from elicitation.describing import stated
from elicitation.experts.actions import panel_of
from elicitation.inputs import ALL, CONSENSUS, LOSS, MITIGATION, Answer, Elicitation, Quantity
from elicitation.loading import load_panel
from elicitation.models import Environment, Expert
from elicitation.panel import Panel, standing
from elicitation.queries import Exchange, exchanges
from elicitation.review import actions, charts
from elicitation.review.choosing import chosen_environment
from elicitation.review.forms import GroupsForm, field_of
from elicitation.review.query_views import queries, reply, send_query
from elicitation.review.queue_views import odd_answers
from elicitation.storing import pks
from riskweb.charts.description import Axis, Chart, log_probability_axis
from riskweb.display import Anchor, Cell, TextTable
from riskweb.models import Role, Study
from riskweb.pages import form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.studies.history import until_changed
from riskweb.wording import percent

__all__ = ["expert", "fault", "groups", "odd_answers", "pools", "queries", "reply", "send_query"]


class _AnswerRow(TypedDict):
    """One answer in a table."""

    answer: Answer
    stated: str
    name: str
    exchange: Exchange | None
    can_query: bool
    # On a fault's page: the expert's superseded answers, each with its words.
    earlier: NotRequired[list[tuple[Answer, str]]]


class _Section(TypedDict):
    """The answers to one question, on its fault's page."""

    title: str
    rows: list[_AnswerRow]
    chart: Chart | None


@until_changed
def _panel_in(study: Study, environment: Environment) -> Panel:
    return load_panel(study, quantity__environment=environment)


def _answer_rows(panel: Panel, answers: list[Answer]) -> list[_AnswerRow]:
    names = charts.expert_names(panel.study)
    by_thread = {exchange.query.thread: exchange for exchange in exchanges(panel.study)}
    repeats = {fault.id for fault in panel.study.faults if fault.repeats}
    rows = []
    for answer in answers:
        is_consensus = answer.expert == CONSENSUS
        can_be_asked = not is_consensus and answer.quantity.item not in repeats
        exchange = by_thread.get(answer.thread)
        awaits_reply = exchange is not None and exchange.after is None
        row = _AnswerRow(
            answer=answer,
            stated=stated(answer),
            name=names[answer.expert],
            exchange=exchange,
            can_query=can_be_asked and not awaits_reply,
        )
        rows.append(row)
    return rows


@for_roles(Role.FACILITATOR)
def fault(request: StudyRequest, pk: int) -> HttpResponse:
    """Every answer about one fault, side by side."""
    study = request.study
    shown = get_object_or_404(study.faults.select_related("mission", "repeats"), pk=pk, archived="")
    panel = load_panel(study, quantity__item=shown.code)
    axis = _shared_axis(panel)
    sections = []
    for quantity, title in _questions_about(panel.study, shown.code).items():
        section = _section(panel, quantity, title, axis)
        # A repeat is not asked about, so its empty sections await nothing.
        if section["rows"] or not shown.repeats:
            sections.append(section)
    originals = study.faults.filter(archived="", repeats=None)
    context = {
        "fault": shown,
        "sections": sections,
        "previous": originals.filter(pk__lt=pk).last(),
        "following": originals.filter(pk__gt=pk).first(),
    }
    return render(request, "review/fault.html", context)


def _questions_about(study: Elicitation, fault_id: str) -> dict[Quantity, str]:
    """A title for the fault's loss in each environment, and for its fix if that has answers."""
    titles = {}
    for environment in study.judged_environments:
        titles[Quantity(LOSS, fault_id, environment.id)] = environment.name
    fix = Quantity(MITIGATION, fault_id)
    if any(answer.quantity == fix for answer in study.answers):
        titles[fix] = "The chance that its fix works"
    return titles


def _shared_axis(panel: Panel) -> Axis:
    """Wide enough for every answer and its quartiles, so that a fault's charts can be compared."""
    values = list(panel.values)
    for answer in panel.fitted:
        if answer.quartiles:
            values += [answer.quartiles.q1, answer.quartiles.median, answer.quartiles.q3]
    return log_probability_axis("Probability", values)


def _section(panel: Panel, quantity: Quantity, title: str, axis: Axis) -> _Section:
    """The answers in force from the highest down, and then those who declined."""
    order = sorted(panel.by_quantity.get(quantity, []), key=lambda index: -panel.values[index])
    in_force = [panel.answers[index] for index in order]
    given = [answer for answer in panel.study.answers if answer.quantity == quantity]
    last_words = standing(given)
    declined = [answer for answer in last_words if answer.declined]
    superseded = [answer for answer in given if answer not in last_words]
    superseded.sort(key=lambda answer: answer.precedence)

    rows = _answer_rows(panel, in_force + declined)
    for row in rows:
        own = [answer for answer in superseded if answer.expert == row["answer"].expert]
        row["earlier"] = [(answer, stated(answer)) for answer in own]
    chart = charts.side_by_side(panel, quantity, order, axis) if order else None
    return _Section(title=title, rows=rows, chart=chart)


@for_roles(Role.FACILITATOR)
def expert(request: StudyRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(panel_of(request.study), pk=pk)
    panel = load_panel(request.study, expert=shown)
    context = {
        "expert": shown,
        "cumulative": charts.cumulative(panel, shown.code),
        "both": charts.direct_against_forced(panel, shown.code),
    }
    return render(request, "review/expert.html", context)


def _pools_in(study: Study, panel: Panel, environment: str) -> dict[str, Any]:
    """The table and the chart of each fault's pools."""
    faults = []
    quantities = []
    for fault in panel.study.faults:
        quantity = Quantity(LOSS, fault.id, environment)
        # A repeat with no answers of its own would show its original's a second time.
        if not fault.repeats or panel.own(quantity, ALL):
            faults.append(fault)
            quantities.append(quantity)
    pool = panel.pool(quantities)
    linear = pool.linear.tolist()
    log = pool.log.tolist()
    answer_counts = pool.experts
    vetoes = pool.vetoes

    url = reverse("review_pools", args=[study.pk])
    fault_pks = pks(study.faults)
    rows = []
    for place, fault in enumerate(faults):
        row: list[Cell] = [
            Anchor(fault.id, f"{url}{fault_pks[fault.id]}/"),
            fault.description,
            str(answer_counts[place]),
            percent(linear[place]),
            percent(log[place]),
            f"{vetoes[place]:.0f}" if vetoes[place] else "",
        ]
        rows.append(row)
    headings = ["Fault", "Description", "Answers", "Linear pool", "Log pool", "Vetoes"]
    vetoed = (vetoes > 0) & (pool.linear > 0)
    context: dict[str, Any] = {
        "table": TextTable(headings, rows, align="lw", stacked=True),
        "vetoed": int(vetoed.sum()),
        "repeats": len(panel.study.faults) - len(faults),
    }
    if answer_counts.any():
        colour = charts.environment_colours(panel.study)[environment]
        ids = [fault.id for fault in faults]
        context["scatter"] = charts.linear_against_log(ids, linear=linear, log=log, colour=colour)
    return context


@for_roles(Role.FACILITATOR)
def pools(request: StudyRequest) -> HttpResponse:
    environment, context = chosen_environment(request)
    if environment:
        panel = _panel_in(request.study, environment)
        context |= _pools_in(request.study, panel, environment.code)
    return render(request, "review/pools.html", context)


@for_roles(Role.FACILITATOR)
def groups(request: StudyRequest) -> HttpResponse:
    """Sort the experts into schools of thought. They are listed from the most optimistic."""
    environment, context = chosen_environment(request)
    if environment is None:
        return render(request, "review/groups.html", context)
    panel = _panel_in(request.study, environment)
    leans = {lean.expert: lean for lean in flags.leans(panel, environment.code)}

    def lean_of(expert: Expert) -> float:
        return leans[expert.code].lean if expert.code in leans else math.inf

    experts = sorted(panel_of(request.study), key=lean_of)
    members = [member for member in panel.study.groups if member.environment == environment.code]
    initial = {}
    suggested = {}
    for expert in experts:
        own_groups = [member.group for member in members if member.expert == expert.code]
        initial[field_of(expert)] = "; ".join(own_groups)
        if expert.code in leans:
            suggested[field_of(expert)] = leans[expert.code].suggestion
    data = suggested if "suggested" in request.POST else posted(request)
    form = GroupsForm(experts, data, initial=initial)

    def save() -> HttpResponse:
        actions.set_groups(request.study, request.user, environment, form.groups())
        messages.success(request, f"The groups for {environment} are saved.")
        return redirect(request.get_full_path())

    names_in_use = [member.group for member in panel.study.groups]
    context["names"] = dict.fromkeys(["optimists", "pessimists", *names_in_use])
    context["rows"] = [
        (expert, leans.get(expert.code), form[field_of(expert)]) for expert in experts
    ]
    context["can_suggest"] = any(suggested.values())
    return form_page(request, form, save, "review/groups.html", **context)
