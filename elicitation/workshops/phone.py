"""An expert's screen in a workshop."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.calibration.actions import open_questions
from elicitation.calibration.forms import IntervalsForm
from elicitation.inputs import QUARTILES, Answer
from elicitation.loading import Saved
from elicitation.models import AgendaItem, Round, Workshop
from elicitation.questionnaire.access import ExpertRequest, for_experts
from elicitation.questionnaire.answering import Card, card_for, posted_answer, save_for_script
from elicitation.questionnaire.forms import AnswerForm, VersionForm, field_values
from elicitation.questionnaire.questions import Question
from elicitation.workshops import room
from elicitation.workshops.forms import VoteForm, within_bounds
from elicitation.workshops.minutes import PRIVATE, event_of
from elicitation.workshops.screens import scene, update, workshop_of
from riskweb.numbers import typed
from riskweb.pages import form_page, posted, posted_number


@for_experts()
def phone(request: ExpertRequest, pk: int) -> HttpResponse:
    workshop = workshop_of(request, pk)
    expert = request.expert
    if "join" in request.POST and workshop.current_id:
        room.note_presence(workshop, request.user, expert)
        return redirect("phone", request.study.pk, pk)
    if not workshop.attendance.filter(expert=expert).exists():
        return render(request, "workshops/join.html", {"workshop": workshop})
    shown = scene(workshop, for_phone=True)
    context = shown | _own_part(request, workshop, shown)
    form = VoteForm(posted(request))

    def vote() -> HttpResponse:
        item = get_object_or_404(workshop.items, pk=posted_number(request, "item"))
        figures = request.POST.get("figures", "")
        room.vote(item, expert, request.user, figures, **form.cleaned_data)
        messages.success(request, "Your vote is recorded.")
        return redirect("phone", request.study.pk, pk)

    return form_page(request, form, vote, "workshops/phone.html", **context)


def _own_part(request: ExpertRequest, workshop: Workshop, shown: dict[str, Any]) -> dict[str, Any]:
    """What only this expert sees, besides the scene: their letter, their vote and their form."""
    expert = request.expert
    labels = shown.get("labels", {})
    votes = {vote.expert: vote for vote in shown.get("votes", ())}
    own: dict[str, Any] = {
        "own_label": "" if workshop.names else labels.get(expert.code),
        "own_vote": votes.get(expert.code),
    }
    item = shown.get("item")
    if item and shown["calibrating"]:
        own["intervals"] = IntervalsForm(expert, open_questions(request.study))
    elif item and item.step >= PRIVATE:
        own["card"] = _card(request, item)
    return own


def _card(request: ExpertRequest, item: AgendaItem) -> Card | None:
    """The private form.

    After the reveal, it is only for someone who has no answer within the present bounds.
    """
    latest_round = item.rounds[-1]
    by_round = room.own_answers(item, request.expert)
    saved = by_round.pop(latest_round, None)
    earlier = by_round[max(by_round)].answer if by_round else None
    if saved and not item.awaits_reveal:
        return None
    if item.step > PRIVATE and earlier and _still_stands(earlier, item):
        return None

    question = Question(
        quantity=item.about,
        environment=None,
        form=QUARTILES,
        round=Round(number=latest_round),
        saved=saved,
        earlier=earlier,
        query=None,
    )
    initial = field_values(saved.answer) if saved else {}
    form = within_bounds(event_of(item.about), prefix="q0", initial=initial)
    card = card_for(request, question, form)
    card.version["lower"] = typed(item.lower or 0.0)
    card.version["upper"] = typed(item.upper or 0.0)
    return card


def _still_stands(answer: Answer, item: AgendaItem) -> bool:
    """Whether the expert declined, or answered within the bounds that the item has now."""
    points = answer.quartiles
    if points is None:
        return True
    return points.lower == item.lower and points.upper == item.upper


@for_experts()
def live(request: ExpertRequest, pk: int) -> HttpResponse:
    """The room as it is now, for an expert who has joined it."""
    joined = request.study.workshops.filter(attendance__expert=request.expert).distinct()
    workshop = get_object_or_404(joined, pk=pk)
    return update(request, "workshops/room.html", scene(workshop, for_phone=True))


@for_experts()
@require_POST
def save(request: ExpertRequest, pk: int, item_pk: int) -> HttpResponse:
    items = AgendaItem.objects.select_related("workshop", "quantity__environment")
    items = items.defer("workshop__record")
    item = get_object_or_404(items, pk=item_pk, workshop=pk, workshop__study=request.study)
    item.workshop.study = request.study

    def store(form: AnswerForm, version: VersionForm) -> Saved:
        answer = posted_answer(request, item.about, form, version)
        about = version.cleaned_data
        return room.save_estimate(
            item, request.expert, request.user, answer, seen=about["seen"], key=about["key"]
        )

    return save_for_script(request, store)
