"""The page of one task, and the two calls that its script makes while the expert types."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from elicitation.describing import in_full
from elicitation.inputs import Answer, Quantity
from elicitation.loading import Saved
from elicitation.models import Clarification
from elicitation.questionnaire import actions
from elicitation.questionnaire.access import ExpertRequest, for_experts
from elicitation.questionnaire.counting import Contents
from elicitation.questionnaire.feedback import feedback
from elicitation.questionnaire.forms import FORMS, AnswerForm, DetailForm, VersionForm, field_values
from elicitation.questionnaire.questions import Question, Task, tasks_of
from elicitation.questionnaire.reveal import Revealed, revealed
from elicitation.questionnaire.subjects import Subject
from riskweb.problems import InputError

# The answered faults offered to start from. A longer list is no use on a phone, and doubles the page.
_OFFERED = 100


@dataclass
class Card:
    """A question as the page shows it. `script` is what the page's script needs to know of it."""

    question: Question
    form: AnswerForm
    version: dict[str, Any]
    script: str
    earlier: str
    revealed: Revealed | None


def _task(tasks: list[Task], kind: str, pk: int) -> Task:
    for task in tasks:
        if (task.subject.kind, task.subject.pk) == (kind, pk):
            return task
    raise Http404


def _url(request: ExpertRequest, subject: Subject | None, otherwise: str) -> str:
    if subject is None:
        return reverse(otherwise, args=[request.study.pk])
    return reverse("task", args=[request.study.pk, subject.kind, subject.pk])


def _starting_points(
    contents: Contents, place: int, chosen: str | None
) -> tuple[list[Subject], Task | None]:
    """The answered tasks that the one at `place` is offered to start from, and the one whose pk was chosen."""
    tasks, kind = contents.entries, contents.entries[place].subject.kind
    nearest = sorted(range(len(tasks)), key=lambda at: (abs(at - place), at))[1:]
    begun = [at for at in nearest if tasks[at].subject.kind == kind and tasks[at].tally.begun]
    liked = [tasks[at].subject for at in begun if str(tasks[at].subject.pk) == chosen]
    return [tasks[at].subject for at in sorted(begun[:_OFFERED])], contents.tasks(liked)[
        0
    ] if liked else None


@for_experts()
def task_page(request: ExpertRequest, kind: str, pk: int) -> HttpResponse:
    contents = Contents(request.expert)
    tasks = contents.entries
    place = next(
        (at for at, (each, _) in enumerate(tasks) if (each.kind, each.pk) == (kind, pk)), None
    )
    if place is None:
        raise Http404
    task = _task(contents.tasks([tasks[place].subject]), kind, pk)
    ahead = [each for each, tally in tasks[place + 1 :] if tally.to_do]
    others, like = _starting_points(contents, place, request.GET.get("like"))
    cards = [_card(request, task, number, like) for number in range(len(task.questions))]
    next_url = _url(request, next(iter(ahead), None), "check")
    if task.queried:
        following = next(
            (each for each, tally in tasks if tally.queried and each != task.subject), None
        )
        next_url = _url(request, following, "tasks") + ("" if following else "?replied=1")
    # Without the script, the whole page is posted at once.
    if request.method == "POST":
        # Every card is saved, even after one that fails.
        saved = [_save_card(request, task.subject, card) for card in cards]
        if all(saved):
            return redirect(next_url)
    details = Clarification.objects.filter(fault=task.subject.fault_pk)
    context = {
        "subject": task.subject,
        "cards": cards,
        "open": any(question.round for question in task.questions),
        "place": place + 1,
        "count": len(tasks),
        "next_url": next_url,
        "ahead": [_url(request, each, "") for each in ahead[:5]],
        "others": [(str(each.pk), f"{each.item}: {each.description}") for each in reversed(others)],
        "like": like and like.subject,
        "replies": details.exclude(reply=""),
        "waiting": details.filter(reply="", expert=request.expert),
        "detail_form": DetailForm(),
    }
    return render(request, "answer/task.html", context)


def _card(request: ExpertRequest, task: Task, number: int, like: Task | None) -> Card:
    question, prefix = task.questions[number], f"q{number}"
    saved, environment = question.saved, question.quantity.environment
    twins = (
        (other.latest for other in like.questions if other.quantity.environment == environment)
        if like
        else iter(())
    )
    copied = next(
        (twin for twin in twins if twin and twin.form == question.form and not twin.declined), None
    )
    initial = field_values(copied or (saved.answer if saved else None))
    data = request.POST if request.method == "POST" and f"{prefix}-round" in request.POST else None
    form = FORMS[question.form](task.subject.event, data, prefix=prefix, initial=initial)
    if data and form.is_blank() and not saved:
        form = FORMS[question.form](task.subject.event, prefix=prefix)
    return card_for(request, question, form, bool(copied), revealed(request.expert, question))


def card_for(
    request: ExpertRequest,
    question: Question,
    form: AnswerForm,
    copied: bool = False,
    shown: Revealed | None = None,
) -> Card:
    saved = question.saved
    version = {
        "expert": request.user.username,
        "environment": question.quantity.environment,
        "form": question.form,
        "round": question.round.number if question.round else 0,
        "seen": str(saved.key) if saved else "",
    }
    kept = question.earlier if question.earlier and question.earlier.form == question.form else None
    place = question.environment.name if question.environment else ""
    known = {
        "saved": saved and _described(saved),
        "copied": copied,
        "earlier": field_values(kept),
        "place": place,
    }
    script = json.dumps(known)
    earlier = in_full(question.earlier) if question.earlier else ""
    return Card(question, form, version, script, earlier, shown)


def _save_card(request: ExpertRequest, subject: Subject, card: Card) -> bool:
    form, version = card.form, VersionForm(request.POST, prefix=card.form.prefix)
    if not form.is_bound:
        return True
    if not (form.is_valid() and version.is_valid()):
        return False
    try:
        _save(request, subject, form, version)
    except actions.ConflictError as error:
        other = in_full(error.saved.answer)
        form.add_error(
            None, f"Another tab or device has saved: {other}. Save again to replace it with this."
        )
    except InputError as error:
        form.add_error(None, str(error))
    return not form.errors


def _save(
    request: ExpertRequest, subject: Subject, form: AnswerForm, version: VersionForm
) -> Saved:
    about = version.cleaned_data
    answer = posted_answer(
        request, Quantity(subject.kind, subject.item, about["environment"]), form, version
    )
    return actions.save_answer(
        request.expert, request.user, subject, answer, about["seen"], about["key"]
    )


def posted_answer(
    request: ExpertRequest, quantity: Quantity, form: AnswerForm, version: VersionForm
) -> Answer:
    about = version.cleaned_data
    if about["expert"] != request.user.username:
        raise InputError(
            "Another expert is now signed in on this browser. Open your own link again."
        )
    if not isinstance(form, FORMS[about["form"]]):
        raise InputError(
            "The facilitator has changed the form of this question. Please answer it again."
        )
    return form.answer(request.expert.code, quantity, about["form"], about["round"])


def _bound(data: QueryDict) -> tuple[AnswerForm, VersionForm]:
    version = VersionForm(data)
    if not version.is_valid():
        raise Http404
    return FORMS[version.cleaned_data["form"]]("", data), version


def _described(saved: Saved) -> dict[str, Any]:
    return {
        "id": saved.id,
        "key": str(saved.key),
        "values": field_values(saved.answer),
        "summary": in_full(saved.answer),
    }


@for_experts()
@require_POST
def save(request: ExpertRequest, kind: str, pk: int) -> HttpResponse:
    subject = _task(tasks_of(request.expert, (kind, pk)), kind, pk).subject
    return save_for_script(request, partial(_save, request, subject))


def save_for_script(
    request: ExpertRequest, store: Callable[[AnswerForm, VersionForm], Saved]
) -> HttpResponse:
    """Check what the page's outbox has sent, `store` it, and say in JSON how that went."""
    form, version = _bound(request.POST)
    if not form.is_valid():
        said = feedback(form)
        message = next((error["message"] for error in said["errors"].values()), said["missing"])
        return JsonResponse({"message": message, "incomplete": not said["errors"]}, status=422)
    try:
        return JsonResponse(_described(store(form, version)))
    except actions.ConflictError as error:
        return JsonResponse(_described(error.saved), status=409)
    except InputError as error:
        return JsonResponse({"message": str(error)}, status=423)


@for_experts()
@require_POST
def preview(request: ExpertRequest) -> HttpResponse:
    return JsonResponse(feedback(_bound(request.POST)[0]))


@for_experts()
@require_POST
def ask(request: ExpertRequest, kind: str, pk: int) -> HttpResponse:
    task, form = _task(tasks_of(request.expert, (kind, pk)), kind, pk), DetailForm(request.POST)
    if task.subject.fault_pk and form.is_valid():
        actions.ask_for_detail(
            request.expert, request.user, task.subject, form.cleaned_data["question"]
        )
        messages.success(
            request, "Your question is with the facilitator. The reply will appear on this page."
        )
    else:
        messages.error(request, "Write your question in the box, then send it.")
    return redirect(_url(request, task.subject, ""))
