"""The pages around the questions: welcome, training, task list and review."""

from typing import TypeVar

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render

from elicitation.calibration.actions import open_questions
from elicitation.loading import load_own
from elicitation.models import Clarification
from elicitation.queries import exchanges
from elicitation.questionnaire import actions, training
from elicitation.questionnaire.access import ExpertRequest, for_experts
from elicitation.questionnaire.counting import Contents, has_sent, round_to_send
from elicitation.questionnaire.forms import PracticeForm, WelcomeForm
from elicitation.questionnaire.questions import latest_open_round, tasks_of
from elicitation.questionnaire.ranking import blank_forms, in_order_of_danger, lines_of
from elicitation.questionnaire.workbook import questionnaire_workbook
from riskweb.pages import attempt, download, form_page, posted

_Listed = TypeVar("_Listed")


def _page(request: ExpertRequest, listed: list[_Listed], per_page: int = 50) -> "Page[_Listed]":
    """With the orphans, a log of up to 75 faults stays on one page."""
    paginator = Paginator(listed, per_page, orphans=75 - per_page)
    return paginator.get_page(request.GET.get("page"))


@for_experts(needs_consent=False)
def welcome(request: ExpertRequest) -> HttpResponse:
    expert = request.expert
    if expert.consented:
        initial = model_to_dict(expert) | {"consent": True}
        next_page = "tasks"
    else:
        initial = None
        next_page = "training"
    form = WelcomeForm(posted(request), initial=initial)

    def act() -> HttpResponse:
        profile = dict(form.cleaned_data)
        del profile["consent"]
        actions.give_consent(expert, request.user, **profile)
        return redirect(next_page, request.study.pk)

    task_count = len(Contents(expert).entries)
    return form_page(request, form, act, "answer/welcome.html", pages=task_count)


@for_experts()
def train(request: ExpertRequest) -> HttpResponse:
    form = PracticeForm(posted(request))
    lines = []
    if form.is_valid():
        lines = training.practice_feedback(
            guess=form.cleaned_data["probability"], confidence=form.cleaned_data["confidence"]
        )
    context = {
        "form": form,
        "feedback": lines,
        "one_in": training.FAILS_ONE_IN,
        "dives": training.DIVES,
    }
    return render(request, "answer/training.html", context)


def _has_replied(request: ExpertRequest) -> bool:
    """To every query. A reply is refused if its round has closed."""
    own = exchanges(load_own(request.expert))
    return bool(own) and all(exchange.after for exchange in own)


@for_experts()
def task_list(request: ExpertRequest) -> HttpResponse:
    contents = Contents(request.expert)
    entries = contents.entries
    to_do = [entry for entry in entries if entry.tally.to_do]
    sent = False
    if contents.open_round:
        to_send = round_to_send(request.study)
        sent = has_sent(request.expert, open_round=contents.open_round, to_send=to_send)
    requests = Clarification.objects.filter(fault__study=request.study, fault__repeats=None)
    context = {
        "tasks": entries,
        "page": _page(request, entries),
        "queried": [entry for entry in entries if entry.tally.queried],
        "next": to_do[0] if to_do else None,
        "asked": sum(entry.tally.asked for entry in entries),
        "answered": sum(entry.tally.answered for entry in entries),
        "open_round": contents.open_round,
        "sent": sent,
        "replies": requests.exclude(reply="").select_related("fault"),
        "replied": "replied" in request.GET and _has_replied(request),
        "workshops": request.study.workshops.exclude(current=None),
        "calibration": open_questions(request.study).exists(),
    }
    return render(request, "answer/tasks.html", context)


@for_experts()
def check(request: ExpertRequest) -> HttpResponse:
    """The expert looks over their answers, and sends them."""
    if request.method == "POST":
        with attempt(request):
            actions.send_answers(request.expert, request.user)
            messages.success(request, "Thank you. Your answers are with the facilitator.")
        return redirect("tasks", request.study.pk)
    environment = request.GET.get("environment", "")
    tasks = tasks_of(request.expert)
    page = _page(request, in_order_of_danger(tasks, environment), per_page=20)
    context = {
        "page": page,
        "tasks": [(task, lines_of(request, task)) for task in page],
        "blanks": blank_forms(list(page)),
        "environment": environment,
        "unanswered": sum(len(task.questions) - task.answered for task in tasks),
        "open_round": latest_open_round(tasks),
    }
    return render(request, "answer/check.html", context)


@for_experts()
def workbook(request: ExpertRequest) -> HttpResponse:
    content = questionnaire_workbook(request.expert, tasks_of(request.expert))
    return download(content, f"{request.study.title} {request.expert.code}", "xlsx")


@for_experts(needs_consent=False)
def offline_script(request: ExpertRequest) -> HttpResponse:
    """A service worker serves only pages below its own address, so it cannot be in /static/."""
    script = (settings.ASSETS / "static" / "offline.js").read_bytes()
    return HttpResponse(script, content_type="text/javascript")
