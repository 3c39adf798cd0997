"""The queue of odd answers, and settling them."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from elicitation import flags
from elicitation.experts.emails import queue_query_email
from elicitation.experts.messages import can_email
from elicitation.review import actions
from elicitation.review.choosing import chosen_environment
from elicitation.review.forms import PASS, QUERY, SettleForm
from elicitation.review.passes import Shown
from elicitation.review.queue import PASSED, WAITING, Entry, Queue, queue_of
from elicitation.review.queue_rows import rows_of
from riskweb.models import Role
from riskweb.pages import back
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.studies.history import locked
from riskweb.wording import counted, listed

_ROWS_A_PAGE = 25
_FILTERS: dict[str, Callable[[Entry], bool]] = {
    "order": lambda entry: entry.milder is not None,
    "passed": lambda entry: entry.state == PASSED,
}


@for_roles(Role.FACILITATOR)
def odd_answers(request: StudyRequest) -> HttpResponse:
    queue = queue_of(request.study)
    oddest = _oddest(queue)
    # Stable, so the oddest of the environments where something waits comes first.
    by_need = sorted([*oddest, *queue.entries], key=lambda code: not queue.waiting[code])
    environment, context = chosen_environment(request, default=next(iter(by_need), ""))
    context["waiting"] = sum(queue.waiting.values())
    context["choices"] = []
    context["elsewhere"] = []
    for choice in context["environments"]:
        context["choices"].append((choice, queue.waiting.get(choice.code, 0)))
        if choice != environment and choice.code in oddest:
            context["elsewhere"].append((choice, oddest[choice.code]))
    if environment:
        context |= _page_of(request, queue, queue.entries.get(environment.code, []))
    return render(request, "review/flags.html", context)


def _oddest(queue: Queue) -> dict[str, flags.Flag]:
    """The oddest answer in each environment that has one, and the oddest of those first."""
    oddest = []
    for entries in queue.entries.values():
        ranked = [entry.flag for entry in entries if entry.flag]
        if ranked:
            oddest.append(min(ranked, key=lambda flag: flag.rank))
    oddest.sort(key=lambda flag: -flag.oddness)
    return {flag.answer.quantity.environment: flag for flag in oddest}


def _page_of(request: StudyRequest, queue: Queue, entries: list[Entry]) -> dict[str, Any]:
    """Unless a page is asked for, the first on which an answer waits."""
    filtered = {name: list(filter(keeps, entries)) for name, keeps in _FILTERS.items()}
    show = request.GET.get("show", "")
    listed_entries = filtered.get(show, entries)
    waiting_at = [place for place, entry in enumerate(listed_entries) if entry.state == WAITING]
    first_page = min(waiting_at, default=0) // _ROWS_A_PAGE + 1
    page = Paginator(listed_entries, _ROWS_A_PAGE).get_page(request.GET.get("page", first_page))
    rows, scale = rows_of(request.study, queue.losses.panel, list(page))
    return {
        "has_entries": bool(entries),
        "show": show if show in filtered else "",
        "out_of_order": len(filtered["order"]),
        "page": page,
        "rows": rows,
        "ticks": scale.ticks,
    }


@for_roles(Role.FACILITATOR)
@require_POST
def settle(request: StudyRequest) -> HttpResponse:
    """Query or pass answers, or take passes back. The page's script is answered in JSON."""
    form = SettleForm(request.POST)
    done = []
    refused: dict[Shown, str] = {}
    if form.is_valid():
        shown = form.cleaned_data["shown"]
        with locked(request.study):
            refused = _act(request, **form.cleaned_data)
            done = [answer for answer in shown if answer not in refused]
            message = _announce(request, form.cleaned_data["deed"], done)
    else:
        message = " ".join(str(error) for errors in form.errors.values() for error in errors)

    if request.headers.get("Accept") == "application/json":
        reply = {
            "done": [answer.token for answer in done],
            "refused": {answer.token: why for answer, why in refused.items()},
            "message": message,
        }
        return JsonResponse(reply)
    messages.add_message(request, messages.SUCCESS if done else messages.ERROR, message)
    for answer, why in refused.items():
        messages.error(request, f"Fault {answer.fault}: {why}")
    return back(request, "review")


def _act(request: StudyRequest, deed: str, shown: list[Shown], message: str) -> dict[Shown, str]:
    """Returns why each answer that was refused was."""
    if deed == QUERY:
        return actions.query_answers(request.study, request.user, shown, message)
    if deed == PASS:
        return actions.pass_answers(request.study, request.user, shown)
    actions.take_back_passes(request.study, request.user, shown)
    return {}


def _announce(request: StudyRequest, deed: str, done: list[Shown]) -> str:
    """Tell the experts who were queried, and return what to tell the facilitator."""
    if not done:
        return "Nothing was done."
    answers = counted(len(done), "answer")
    if deed == PASS:
        return f"Passed {answers}."
    if deed != QUERY:
        return f"Put {answers} back in the queue."

    untold = []
    for expert in request.study.experts.filter(code__in={answer.expert for answer in done}):
        if can_email(expert):
            queue_query_email(request, expert)
        else:
            untold.append(str(expert))
    if not untold:
        return f"Queried {answers}."
    advice = "Tell them, or send a link from the Experts page."
    return f"Queried {answers}. No email was sent to {listed(untold)}. {advice}"
