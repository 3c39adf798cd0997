from collections.abc import Iterator
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.forms import model_to_dict
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicitation import flags
from elicitation.describing import stated
from elicitation.experts.actions import panel_of
from elicitation.experts.messages import QUERY, can_email, link_for
from elicitation.inputs import ALL, CONSENSUS, LOSS, MITIGATION, Answer, Quantity
from elicitation.loading import load, load_panel
from elicitation.models import Clarification, Environment
from elicitation.panel import Panel, standing
from elicitation.queries import exchanges
from elicitation.review import actions, charts
from elicitation.review.forms import GroupsForm, QueryForm, ReplyForm
from elicitation.storing import pks
from riskweb.charts.description import log_probability_axis
from riskweb.display import Anchor, Cell, TextTable
from riskweb.models import Role, Study
from riskweb.pages import attempt, back, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.studies.history import until_changed
from riskweb.wording import percent

_FLAGS_A_PAGE = 25


def _chosen_environment(
    request: StudyRequest, default: str = ""
) -> tuple[Environment | None, dict[str, Any]]:
    """The environment that the page is about, and what its switch needs."""
    judged = [environment for environment in request.study.environments.all() if environment.judged]
    wanted = request.GET.get("environment", default)
    chosen = next((each for each in judged if each.code == wanted), next(iter(judged), None))
    return chosen, {"environments": judged, "environment": chosen}


@until_changed
def _panel_in(study: Study, environment: Environment) -> Panel:
    return load_panel(study, quantity__environment=environment)


@until_changed
def _oddest(study: Study) -> dict[str, flags.Flag]:
    """The oddest answer in each environment that has one, and the oddest of those first."""
    panel = load_panel(study, quantity__kind=LOSS)
    found = [
        flag for each in panel.study.judged_environments for flag in flags.flags(panel, each.id)[:1]
    ]
    return {
        flag.answer.quantity.environment: flag
        for flag in sorted(found, key=lambda flag: -flag.oddness)
    }


def _answer_rows(
    request: StudyRequest, panel: Panel, answers: list[Answer]
) -> Iterator[dict[str, Any]]:
    names, experts, faults = (
        charts.expert_names(panel.study),
        pks(request.study.experts),
        pks(request.study.faults),
    )
    queried = {each.query.thread: each for each in exchanges(panel.study)}
    repeats = {fault.id for fault in panel.study.faults if fault.repeats}
    for answer in answers:
        exchange = queried.get(answer.thread)
        can_be_asked = answer.expert != CONSENSUS and answer.quantity.item not in repeats
        yield {
            "answer": answer,
            "stated": stated(answer),
            "name": names[answer.expert],
            "expert_pk": None if answer.expert == CONSENSUS else experts[answer.expert],
            "fault_pk": faults[answer.quantity.item],
            "exchange": exchange,
            "can_query": can_be_asked and not (exchange and exchange.after is None),
        }


@for_roles(Role.FACILITATOR)
def odd_answers(request: StudyRequest) -> HttpResponse:
    oddest = _oddest(request.study)
    environment, context = _chosen_environment(request, default=next(iter(oddest), ""))
    context["elsewhere"] = [
        (each, oddest[each.code])
        for each in context["environments"]
        if each != environment and each.code in oddest
    ]
    if environment:
        panel = _panel_in(request.study, environment)
        page = Paginator(flags.flags(panel, environment.code), _FLAGS_A_PAGE).get_page(
            request.GET.get("page")
        )
        rows = _answer_rows(request, panel, [flag.answer for flag in page])
        descriptions = {fault.id: fault.description for fault in panel.study.faults}
        found = [
            row | {"flag": flag, "description": descriptions[flag.answer.quantity.item]}
            for flag, row in zip(page, rows, strict=True)
        ]
        context |= {"page": page, "rows": found}
    return render(request, "review/flags.html", context)


@for_roles(Role.FACILITATOR)
def fault(request: StudyRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(
        request.study.faults.select_related("mission", "repeats"), pk=pk, archived=""
    )
    panel = load_panel(request.study, quantity__item=shown.code)
    asked = [
        (each.name, Quantity(LOSS, shown.code, each.id)) for each in panel.study.judged_environments
    ]
    fix = Quantity(MITIGATION, shown.code)
    asked += (
        [("The chance that its fix works", fix)]
        if any(a.quantity == fix for a in panel.study.answers)
        else []
    )
    spread = [
        point for answer in panel.fitted if answer.quartiles for point in answer.quartiles[1:4]
    ]
    axis = log_probability_axis("Probability", [*panel.values, *spread])
    sections = []
    for title, quantity in asked:
        order = sorted(panel.by_quantity.get(quantity, []), key=lambda index: -panel.values[index])
        given = [answer for answer in panel.study.answers if answer.quantity == quantity]
        last_word = standing(given)
        rows = list(
            _answer_rows(
                request,
                panel,
                [panel.answers[i] for i in order] + [a for a in last_word if a.declined],
            )
        )
        for row in rows:
            own = (a for a in given if a.expert == row["answer"].expert and a not in last_word)
            row["earlier"] = [
                (answer, stated(answer))
                for answer in sorted(own, key=lambda answer: answer.precedence)
            ]
        sections.append(
            {
                "title": title,
                "rows": rows,
                "chart": charts.side_by_side(panel, quantity, order, axis) if order else None,
            }
        )
    if shown.repeats:
        sections = [section for section in sections if section["rows"]]
    neighbours = {
        "previous": request.study.faults.filter(pk__lt=pk, archived="", repeats=None).last(),
        "following": request.study.faults.filter(pk__gt=pk, archived="", repeats=None).first(),
    }
    return render(
        request, "review/fault.html", {"fault": shown, "sections": sections, **neighbours}
    )


@for_roles(Role.FACILITATOR)
def expert(request: StudyRequest, pk: int) -> HttpResponse:
    shown = get_object_or_404(panel_of(request.study), pk=pk)
    panel = load_panel(request.study, expert=shown)
    context = {
        "cumulative": charts.cumulative(panel, shown.code),
        "both": charts.direct_against_forced(panel, shown.code),
    }
    return render(request, "review/expert.html", {"expert": shown, **context})


def _pools_in(study: Study, panel: Panel, environment: str) -> dict[str, Any]:
    """A repeat is listed only if it has answers of its own. Otherwise it would show its original's a second time."""
    quantities = {fault.id: Quantity(LOSS, fault.id, environment) for fault in panel.study.faults}
    faults = [
        fault
        for fault in panel.study.faults
        if not fault.repeats or panel.own(quantities[fault.id], ALL)
    ]
    pool = panel.pool([quantities[fault.id] for fault in faults])
    url, fault_pks = reverse("review_pools", args=[study.pk]), pks(study.faults)
    linear, log, experts, vetoes = (
        pool.linear.tolist(),
        pool.log.tolist(),
        pool.experts,
        pool.vetoes,
    )
    rows: list[list[Cell]] = [
        [
            Anchor(fault.id, f"{url}{fault_pks[fault.id]}/"),
            fault.description,
            str(experts[place]),
            percent(linear[place]),
            percent(log[place]),
            f"{vetoes[place]:.0f}" if vetoes[place] else "",
        ]
        for place, fault in enumerate(faults)
    ]
    headings = ["Fault", "Description", "Answers", "Linear pool", "Log pool", "Vetoes"]
    context: dict[str, Any] = {
        "table": TextTable(headings, rows, "lw", stacked=True),
        "vetoed": int(((vetoes > 0) & (pool.linear > 0)).sum()),
        "repeats": len(panel.study.faults) - len(faults),
    }
    if experts.any():
        colour = charts.environment_colours(panel.study)[environment]
        context["scatter"] = charts.linear_against_log(
            [fault.id for fault in faults], linear, log, colour
        )
    return context


@for_roles(Role.FACILITATOR)
def pools(request: StudyRequest) -> HttpResponse:
    environment, context = _chosen_environment(request)
    if environment:
        panel = _panel_in(request.study, environment)
        context |= _pools_in(request.study, panel, environment.code)
    return render(request, "review/pools.html", context)


@for_roles(Role.FACILITATOR)
def groups(request: StudyRequest) -> HttpResponse:
    environment, context = _chosen_environment(request)
    if environment is None:
        return render(request, "review/groups.html", context)
    panel, experts = _panel_in(request.study, environment), list(panel_of(request.study))
    leans = {lean.expert: lean for lean in flags.leans(panel, environment.code)}
    experts.sort(key=lambda each: leans[each.code].lean if each.code in leans else float("inf"))
    here = [member for member in panel.study.groups if member.environment == environment.code]
    initial = {
        f"expert{e.pk}": "; ".join(member.group for member in here if member.expert == e.code)
        for e in experts
    }
    suggested = {f"expert{e.pk}": leans[e.code].suggestion for e in experts if e.code in leans}
    form = GroupsForm(
        experts, suggested if "suggested" in request.POST else posted(request), initial=initial
    )

    def save() -> HttpResponse:
        actions.set_groups(request.study, request.user, environment, form.groups())
        messages.success(request, f"The groups for {environment} are saved.")
        return redirect(request.get_full_path())

    context["rows"] = [(each, leans.get(each.code), form[f"expert{each.pk}"]) for each in experts]
    context["names"] = dict.fromkeys(
        ["optimists", "pessimists", *(member.group for member in panel.study.groups)]
    )
    return form_page(
        request, form, save, "review/groups.html", can_suggest=any(suggested.values()), **context
    )


@for_roles(Role.FACILITATOR)
def queries(request: StudyRequest) -> HttpResponse:
    study = load(
        request.study, quantity__in=request.study.quantities.filter(queries__isnull=False)
    ).without_archived()
    names, faults = charts.expert_names(study), pks(request.study.faults)
    places = {environment.id: environment.name for environment in study.environments}
    url, rows = reverse("review_pools", args=[request.study.pk]), []
    for each in exchanges(study):
        kind, item, place = each.query.quantity
        about = Anchor(item, f"{url}{faults[item]}/") if item in faults else item
        reply = each.after.reason if each.after else ""
        rows.append(
            [
                names[each.query.expert],
                about,
                places.get(place, kind),
                str(each.query.round),
                stated(each.before),
                "" if each.query.message == actions.QUERY_MESSAGE else each.query.message,
                each.outcome,
                reply,
            ]
        )
    context = {
        "table": TextTable(
            [
                "Expert",
                "Fault",
                "Environment",
                "Round",
                "Queried answer",
                "Your note",
                "Reply",
                "Reason",
            ],
            rows,
            "lllrlwlw",
            stacked=True,
        ),
        "requests": Clarification.objects.filter(fault__study=request.study)
        .select_related("fault", "expert")
        .reverse(),
    }
    return render(request, "review/queries.html", context)


@for_roles(Role.FACILITATOR)
@require_POST
def send_query(request: StudyRequest) -> HttpResponse:
    form = QueryForm(request.POST)
    if not form.is_valid():
        raise Http404
    given = form.cleaned_data
    asked = get_object_or_404(panel_of(request.study), code=given["expert"])
    quantity = Quantity(given["kind"], given["item"], given["environment"])
    with attempt(request):
        number = actions.send_query(
            request.study, request.user, asked, quantity, given["form"], given["message"]
        )
        advice = (
            ""
            if can_email(asked)
            else " No email was sent, so tell them, or send a link from the Experts page."
        )
        messages.success(
            request,
            f"The query is at the top of the task list of {asked}, in round {number}.{advice}",
        )
        if can_email(asked):
            link_for(request, asked, QUERY).send()
    return back(request, "review")


@for_roles(Role.FACILITATOR)
def reply(request: StudyRequest, pk: int) -> HttpResponse:
    asked = get_object_or_404(Clarification, pk=pk, fault__study=request.study)
    form = ReplyForm(posted(request), initial=model_to_dict(asked))

    def act() -> HttpResponse:
        actions.reply_with_detail(request.study, request.user, asked, **form.cleaned_data)
        messages.success(
            request, "Every expert now sees your reply, on their task list and beside the fault."
        )
        return redirect("review_queries", request.study.pk)

    return form_page(request, form, act, "review/reply.html", asked=asked)
