"""An expert's screen in a workshop."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.calibration.actions import open_questions
from elicitation.calibration.forms import IntervalsForm
from elicitation.inputs import QUARTILES
from elicitation.loading import Saved
from elicitation.models import AgendaItem, Round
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
    workshop, expert = workshop_of(request, pk), request.expert
    if "join" in request.POST and workshop.current_id:
        room.note_presence(workshop, request.user, expert)
        return redirect("phone", request.study.pk, pk)
    if not workshop.attendance.filter(expert=expert).exists():
        return render(request, "workshops/join.html", {"workshop": workshop})
    context = scene(workshop, for_phone=True)
    item = context.get("item")
    context["own_label"] = "" if workshop.names else context.get("labels", {}).get(expert.code)
    if item and context["calibrating"]:
        context["intervals"] = IntervalsForm(expert, open_questions(request.study))
    elif item and item.step >= PRIVATE:
        context["card"] = _card(request, item)
    context["own_vote"] = next(
        (vote for vote in context.get("votes", ()) if vote.expert == expert.code), None
    )
    form = VoteForm(posted(request))

    def vote() -> HttpResponse:
        voted_on = get_object_or_404(workshop.items, pk=posted_number(request, "item"))
        room.vote(
            voted_on, expert, request.user, request.POST.get("figures", ""), **form.cleaned_data
        )
        messages.success(request, "Your vote is recorded.")
        return redirect("phone", request.study.pk, pk)

    return form_page(request, form, vote, "workshops/phone.html", **context)


def _card(request: ExpertRequest, item: AgendaItem) -> Card | None:
    """The private form; after the reveal, only for someone who has no answer within the present bounds."""
    own = room.own_answers(item, request.expert)
    saved = own.pop(item.rounds[-1], None)
    earlier = own[max(own)].answer if own else None
    bounds = item.lower, item.upper
    stands = earlier and (not earlier.quartiles or earlier.quartiles[::4] == bounds)
    if (saved and not item.awaits_reveal) or (item.step > PRIVATE and stands):
        return None
    question = Question(
        item.about, None, QUARTILES, Round(number=item.rounds[-1]), saved, earlier, None
    )
    form = within_bounds(
        event_of(item.about), prefix="q0", initial=field_values(saved.answer if saved else None)
    )
    card = card_for(request, question, form)
    card.version |= {"lower": typed(item.lower or 0.0), "upper": typed(item.upper or 0.0)}
    return card


@for_experts()
def live(request: ExpertRequest, pk: int) -> HttpResponse:
    joined = request.study.workshops.filter(attendance__expert=request.expert).distinct()
    return update(
        request, "workshops/room.html", scene(get_object_or_404(joined, pk=pk), for_phone=True)
    )


@for_experts()
@require_POST
def save(request: ExpertRequest, pk: int, item_pk: int) -> HttpResponse:
    items = AgendaItem.objects.select_related("workshop", "quantity__environment").defer(
        "workshop__record"
    )
    item = get_object_or_404(items, pk=item_pk, workshop=pk, workshop__study=request.study)
    item.workshop.study = request.study

    def store(form: AnswerForm, version: VersionForm) -> Saved:
        answer, about = posted_answer(request, item.about, form, version), version.cleaned_data
        return room.save_estimate(
            item, request.expert, request.user, answer, about["seen"], about["key"]
        )

    return save_for_script(request, store)
