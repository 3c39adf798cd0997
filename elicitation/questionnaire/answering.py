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

from elicitation.describing import in_brief, in_full
from elicitation.inputs import Answer, Quantity
from elicitation.loading import Saved
from elicitation.models import Clarification
from elicitation.questionnaire import actions
from elicitation.questionnaire.access import ExpertRequest, for_experts
from elicitation.questionnaire.counting import Contents, Entry
from elicitation.questionnaire.feedback import feedback
from elicitation.questionnaire.forms import FORMS, AnswerForm, DetailForm, VersionForm, field_values
from elicitation.questionnaire.questions import Question, Task, tasks_of
from elicitation.questionnaire.reveal import Revealed, revealed
from elicitation.questionnaire.scale import Look, look_of
from elicitation.questionnaire.subjects import Subject
from riskweb.problems import InputError

# The answered faults offered to start from. A longer list is no use on a phone, and doubles the
# page.
_OFFERED = 100
# The tasks to come whose addresses the page is given.
_AHEAD = 5


@dataclass
class Card:
    """A question as the page shows it. `script` is what the page's script needs to know of it."""

    question: Question
    form: AnswerForm
    version: dict[str, Any]
    script: str
    earlier: str
    revealed: Revealed | None

    @property
    def look(self) -> Look:
        return look_of(self.question.position)


@for_experts()
def task_page(request: ExpertRequest, kind: str, pk: int) -> HttpResponse:
    contents = Contents(request.expert)
    entries = contents.entries
    place = _place_of(entries, kind, pk)
    task = _task_or_404(contents.tasks([entries[place].subject]), kind, pk)

    begun = _begun_nearest_first(entries, place)
    like = _task_to_copy(contents, begun, request.GET.get("like"))
    cards = [_card(request, task, number, like) for number in range(len(task.questions))]

    ahead = [entry.subject for entry in entries[place + 1 :] if entry.tally.to_do]
    next_url = _next_url(request, task, entries, ahead)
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
        "count": len(entries),
        "next_url": next_url,
        "ahead": [_task_url(request, subject) for subject in ahead[:_AHEAD]],
        "others": _choices_to_copy(entries, begun),
        "like": like.subject if like else None,
        "replies": details.exclude(reply=""),
        "waiting": details.filter(reply="", expert=request.expert),
        "detail_form": DetailForm(),
    }
    return render(request, "answer/task.html", context)


def _place_of(entries: list[Entry], kind: str, pk: int) -> int:
    for place, entry in enumerate(entries):
        if entry.subject.kind == kind and entry.subject.pk == pk:
            return place
    raise Http404


def _task_or_404(tasks: list[Task], kind: str, pk: int) -> Task:
    for task in tasks:
        if task.subject.kind == kind and task.subject.pk == pk:
            return task
    raise Http404


def _own_subject(request: ExpertRequest, kind: str, pk: int) -> Subject:
    """404 unless the expert is asked about it."""
    tasks = tasks_of(request.expert, only=(kind, pk))
    return _task_or_404(tasks, kind, pk).subject


def _task_url(request: ExpertRequest, subject: Subject) -> str:
    return reverse("task", args=[request.study.pk, subject.kind, subject.pk])


def _next_url(
    request: ExpertRequest, task: Task, entries: list[Entry], ahead: list[Subject]
) -> str:
    """A query leads on to the next query, and any other task to the next that is still to do."""
    if task.queried:
        for entry in entries:
            if entry.tally.queried and entry.subject != task.subject:
                return _task_url(request, entry.subject)
        return reverse("tasks", args=[request.study.pk]) + "?replied=1"
    if ahead:
        return _task_url(request, ahead[0])
    return reverse("check", args=[request.study.pk])


def _begun_nearest_first(entries: list[Entry], place: int) -> list[int]:
    """The places of the other tasks of this kind that the expert has begun."""
    kind = entries[place].subject.kind
    begun = []
    for other, entry in enumerate(entries):
        if other != place and entry.subject.kind == kind and entry.tally.begun:
            begun.append(other)
    return sorted(begun, key=lambda other: abs(other - place))


def _task_to_copy(contents: Contents, begun: list[int], chosen_pk: str | None) -> Task | None:
    """The expert's own task whose answers they chose to start from, if any."""
    for place in begun:
        subject = contents.entries[place].subject
        if str(subject.pk) == chosen_pk:
            return contents.tasks([subject])[0]
    return None


def _choices_to_copy(entries: list[Entry], begun: list[int]) -> list[tuple[str, str]]:
    """A value and a label for each of the nearest tasks, the last in the questionnaire first."""
    choices = []
    for place in sorted(begun[:_OFFERED], reverse=True):
        subject = entries[place].subject
        choices.append((str(subject.pk), f"{subject.item}: {subject.description}"))
    return choices


def _answer_to_copy(like: Task, question: Question) -> Answer | None:
    """The answer in `like` for the same environment, if it has figures in the same form."""
    for twin in like.questions:
        if twin.quantity.environment != question.quantity.environment:
            continue
        answer = twin.latest
        if answer and answer.form == question.form and not answer.declined:
            return answer
    return None


def _card(request: ExpertRequest, task: Task, number: int, like: Task | None) -> Card:
    question = task.questions[number]
    prefix = f"q{number}"
    copied = _answer_to_copy(like, question) if like else None
    saved = question.saved.answer if question.saved else None
    was_posted = request.method == "POST" and f"{prefix}-round" in request.POST
    data = request.POST if was_posted else None

    form_class = FORMS[question.form]
    initial = field_values(copied or saved)
    form = form_class(task.subject.event, data, prefix=prefix, initial=initial)
    if was_posted and form.is_blank() and not saved:
        # A question that is left for later is no error.
        form = form_class(task.subject.event, prefix=prefix)
    shown = revealed(request.expert, question)
    return card_for(request, question, form, copied=bool(copied), shown=shown)


def card_for(
    request: ExpertRequest,
    question: Question,
    form: AnswerForm,
    copied: bool = False,
    shown: Revealed | None = None,
) -> Card:
    """`copied` says that the form starts from another task's answer.

    `shown` is what the expert may see of the others' answers, and must come from `revealed`.
    """
    return Card(
        question=question,
        form=form,
        version=version_of(request, question),
        script=json.dumps(for_script(question, copied)),
        earlier=in_full(question.earlier) if question.earlier else "",
        revealed=shown,
    )


def version_of(request: ExpertRequest, question: Question) -> dict[str, Any]:
    """What `VersionForm` expects with an answer to this question."""
    return {
        "expert": request.user.username,
        "environment": question.quantity.environment,
        "form": question.form,
        "round": question.round.number if question.round else 0,
        "seen": str(question.saved.key) if question.saved else "",
    }


def for_script(question: Question, copied: bool = False) -> dict[str, Any]:
    """What static/question.js needs to know. `loss` is that of the expert's latest answer."""
    earlier = question.earlier
    earlier_values = {}
    if earlier and earlier.form == question.form:
        earlier_values = field_values(earlier)
    return {
        "saved": _described(question.saved) if question.saved else None,
        "copied": copied,
        "earlier": earlier_values,
        "place": question.environment.name if question.environment else "",
        "look": look_of(question.position),
        "loss": question.latest.size if question.latest else None,
    }


def _save_card(request: ExpertRequest, subject: Subject, card: Card) -> bool:
    """Save what was posted for the card, if anything. On failure its form gets the error."""
    form = card.form
    if not form.is_bound:
        return True
    version = VersionForm(request.POST, prefix=form.prefix)
    if not (form.is_valid() and version.is_valid()):
        return False
    try:
        _save(request, subject, form, version)
    except actions.ConflictError as error:
        other = in_full(error.saved.answer)
        message = f"Another tab or device has saved: {other}. Save again to replace it with this."
        form.add_error(None, message)
    except InputError as error:
        form.add_error(None, str(error))
    return not form.errors


def _save(
    request: ExpertRequest, subject: Subject, form: AnswerForm, version: VersionForm
) -> Saved:
    about = version.cleaned_data
    quantity = Quantity(kind=subject.kind, item=subject.item, environment=about["environment"])
    answer = posted_answer(request, quantity, form, version)
    return actions.save_answer(
        request.expert, request.user, subject, answer, seen=about["seen"], key=about["key"]
    )


def posted_answer(
    request: ExpertRequest, quantity: Quantity, form: AnswerForm, version: VersionForm
) -> Answer:
    """The answer in two valid forms, unless it was typed by another expert or in another form."""
    about = version.cleaned_data
    if about["expert"] != request.user.username:
        raise InputError(
            "Another expert is now signed in on this browser. Open your own link again."
        )
    if not isinstance(form, FORMS[about["form"]]):
        raise InputError(
            "The facilitator has changed the form of this question. Please answer it again."
        )
    return form.answer(
        expert=request.expert.code,
        quantity=quantity,
        form=about["form"],
        round_number=about["round"],
    )


def _bound_forms(data: QueryDict) -> tuple[AnswerForm, VersionForm]:
    version = VersionForm(data)
    if not version.is_valid():
        raise Http404
    form_class = FORMS[version.cleaned_data["form"]]
    return form_class(event="", data=data), version


def _described(saved: Saved) -> dict[str, Any]:
    return {
        "id": saved.id,
        "key": str(saved.key),
        "values": field_values(saved.answer),
        "summary": in_full(saved.answer),
        "brief": in_brief(saved.answer),
        "loss": saved.answer.size,
    }


@for_experts()
@require_POST
def save(request: ExpertRequest, kind: str, pk: int) -> HttpResponse:
    subject = _own_subject(request, kind, pk)
    return save_for_script(request, store=partial(_save, request, subject))


def save_for_script(
    request: ExpertRequest, store: Callable[[AnswerForm, VersionForm], Saved]
) -> HttpResponse:
    """Check what the page's outbox has sent, `store` it, and say in JSON how that went."""
    form, version = _bound_forms(request.POST)
    if not form.is_valid():
        return _refusal(form)
    try:
        saved = store(form, version)
    except actions.ConflictError as error:
        return JsonResponse(_described(error.saved), status=409)
    except InputError as error:
        return JsonResponse({"message": str(error)}, status=423)
    return JsonResponse(_described(saved))


def _refusal(form: AnswerForm) -> HttpResponse:
    """The form's first error, or if it has none, what is still missing."""
    said = feedback(form)
    errors = list(said["errors"].values())
    if errors:
        return JsonResponse({"message": errors[0]["message"], "incomplete": False}, status=422)
    return JsonResponse({"message": said["missing"], "incomplete": True}, status=422)


@for_experts()
@require_POST
def preview(request: ExpertRequest) -> HttpResponse:
    """Feedback on what is being typed. Nothing is saved."""
    form, _ = _bound_forms(request.POST)
    return JsonResponse(feedback(form))


@for_experts()
@require_POST
def ask(request: ExpertRequest, kind: str, pk: int) -> HttpResponse:
    """Ask the facilitator for detail about a fault."""
    subject = _own_subject(request, kind, pk)
    form = DetailForm(request.POST)
    if subject.fault_pk and form.is_valid():
        question = form.cleaned_data["question"]
        actions.ask_for_detail(request.expert, request.user, subject, question)
        messages.success(
            request, "Your question is with the facilitator. The reply will appear on this page."
        )
    else:
        messages.error(request, "Write your question in the box, then send it.")
    return redirect(_task_url(request, subject))
