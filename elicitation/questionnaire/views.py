"""The pages around the questions: welcome, training, task list and review."""

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render

from elicitation.calibration.actions import open_questions
from elicitation.describing import stated
from elicitation.loading import load
from elicitation.models import Clarification
from elicitation.queries import exchanges
from elicitation.questionnaire import actions, training
from elicitation.questionnaire.access import ExpertRequest, for_experts
from elicitation.questionnaire.counting import Contents, Entry, has_sent, round_to_send
from elicitation.questionnaire.forms import PracticeForm, WelcomeForm
from elicitation.questionnaire.questions import Question, tasks_of
from elicitation.questionnaire.workbook import questionnaire_workbook
from riskweb.pages import attempt, download, form_page, posted


def _page(request: ExpertRequest, contents: Contents) -> "Page[Entry]":
    """With the orphans, a log of up to 75 faults stays on one page."""
    return Paginator(contents.entries, 50, orphans=25).get_page(request.GET.get("page"))


@for_experts(needs_consent=False)
def welcome(request: ExpertRequest) -> HttpResponse:
    expert, returning = request.expert, bool(request.expert.consented)
    form = WelcomeForm(
        posted(request), initial=model_to_dict(expert) | {"consent": True} if returning else None
    )

    def act() -> HttpResponse:
        profile = {name: value for name, value in form.cleaned_data.items() if name != "consent"}
        actions.give_consent(expert, request.user, **profile)
        return redirect("tasks" if returning else "training", request.study.pk)

    return form_page(request, form, act, "answer/welcome.html", pages=len(Contents(expert).entries))


@for_experts()
def train(request: ExpertRequest) -> HttpResponse:
    form = PracticeForm(posted(request))
    lines = training.practice_feedback(*form.cleaned_data.values()) if form.is_valid() else []
    context = {
        "form": form,
        "feedback": lines,
        "one_in": training.FAILS_ONE_IN,
        "dives": training.DIVES,
    }
    return render(request, "answer/training.html", context)


def _has_replied(request: ExpertRequest) -> bool:
    """To every query. A reply is refused if its round has closed."""
    expert = request.expert
    own = [
        each
        for each in exchanges(load(request.study, expert=expert))
        if each.query.expert == expert.code
    ]
    return bool(own) and all(each.after for each in own)


@for_experts()
def task_list(request: ExpertRequest) -> HttpResponse:
    contents = Contents(request.expert)
    tasks, open_round = contents.entries, contents.open_round
    requests = Clarification.objects.filter(fault__study=request.study, fault__repeats=None)
    replies = requests.exclude(reply="").select_related("fault")
    context = {
        "tasks": tasks,
        "page": _page(request, contents),
        "queried": [task for task in tasks if task.tally.queried],
        "next": next((task for task in tasks if task.tally.to_do), None),
        "asked": sum(task.tally.asked for task in tasks),
        "answered": sum(task.tally.answered for task in tasks),
        "open_round": open_round,
        "sent": open_round and has_sent(request.expert, open_round, round_to_send(request.study)),
        "replies": replies,
        "replied": "replied" in request.GET and _has_replied(request),
        "workshops": request.study.workshops.exclude(current=None),
        "calibration": open_questions(request.study).exists(),
    }
    return render(request, "answer/tasks.html", context)


@for_experts()
def check(request: ExpertRequest) -> HttpResponse:
    if request.method == "POST":
        with attempt(request):
            actions.send_answers(request.expert, request.user)
            messages.success(request, "Thank you. Your answers are with the facilitator.")
        return redirect("tasks", request.study.pk)
    contents = Contents(request.expert)
    page = _page(request, contents)
    shown = contents.tasks([task.subject for task in page])
    context = {
        "page": page,
        "tasks": [
            (task, [(question, _summary(question)) for question in task.questions])
            for task in shown
        ],
        "unanswered": sum(task.tally.asked - task.tally.answered for task in contents.entries),
        "open_round": contents.open_round,
    }
    return render(request, "answer/check.html", context)


def _summary(question: Question) -> str:
    answer = question.latest
    if answer is None:
        return ""
    if answer.declined or answer.forced:
        return stated(answer)
    return f"{stated(answer)}, " + (
        f"confidence {answer.confidence}" if answer.confidence else "no confidence given"
    )


@for_experts()
def workbook(request: ExpertRequest) -> HttpResponse:
    content = questionnaire_workbook(request.expert, tasks_of(request.expert))
    return download(content, f"{request.study.title} {request.expert.code}", "xlsx")


@for_experts(needs_consent=False)
def offline_script(request: ExpertRequest) -> HttpResponse:
    """A service worker may only serve pages below its own address, so it cannot come from /static/."""
    script = (settings.ASSETS / "static" / "offline.js").read_bytes()
    return HttpResponse(script, content_type="text/javascript")
