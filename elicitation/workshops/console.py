"""The facilitator's two screens in a workshop: the console and the projector."""

from collections.abc import Callable, Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from elicitation.experts.actions import panel_of
from elicitation.inputs import CONSENSUS, QUARTILES
from elicitation.models import AgendaItem, Expert, Workshop
from elicitation.questionnaire.feedback import feedback
from elicitation.questionnaire.forms import field_values
from elicitation.workshops import leading, room
from elicitation.workshops.curves import pooled_quartiles
from elicitation.workshops.forms import BoundsForm, EvidenceForm, NoteForm, PointsForm, VoteForm
from elicitation.workshops.minutes import AGREEMENT, EVIDENCE, STEP_NAMES
from elicitation.workshops.screens import scene, update, workshop_of
from riskweb.models import Role, User
from riskweb.numbers import typed
from riskweb.pages import posted_number
from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.wording import plain

_SWITCHES = ("paused", "names", "cumulative", "log_axis")
# The commands on the current item that take no value.
_BARE_COMMANDS: dict[str, Callable[[Workshop, User, int], None]] = {
    "again": leading.another_round,
    "adopt": leading.adopt,
    "withdraw": leading.withdraw_proposal,
    "none": leading.settle,
}
_MOVED_ON = "The room has moved on, so that was not done."


def _forms(sent: Mapping[str, Any], shown: dict[str, Any]) -> dict[str, forms.Form]:
    """Every form that the current item can have, if there is one. That named by `do` is bound."""
    item = shown.get("item")
    if not item:
        return {}

    def data(name: str) -> Any:
        return sent if sent.get("do") == name else None

    bounds = {"lower": typed(item.lower or 0.0), "upper": typed(item.upper or 0.0)}
    proposal = _proposed_consensus(shown) | bounds
    return {
        "evidence": EvidenceForm(data("evidence"), initial={"evidence": item.evidence}),
        "bounds": BoundsForm(data("bounds"), initial={"lower": item.lower, "upper": item.upper}),
        "note": NoteForm(data("note")),
        "proxy": PointsForm(data("proxy"), prefix="proxy", initial=bounds, experts=shown["panel"]),
        "consensus": PointsForm(data("consensus"), prefix="room", initial=proposal),
        "vote": VoteForm(data("vote")),
    }


def _proposed_consensus(shown: dict[str, Any]) -> dict[str, str]:
    """What the form starts from: the room's figures so far, or else the revealed pool."""
    if shown.get("proposed"):
        return field_values(shown["proposed"])
    if shown.get("agreed"):
        return field_values(shown["agreed"])
    if shown.get("revealed"):
        pool = pooled_quartiles(shown["revealed"])
        points = {"q1": pool.q1, "median": pool.median, "q3": pool.q3}
        return {name: f"{plain(value * 100, 3)}%" for name, value in points.items()}
    return {}


@for_roles(Role.FACILITATOR)
def console(request: StudyRequest, pk: int) -> HttpResponse:
    workshop = workshop_of(request, pk)
    shown = scene(workshop)
    item_forms = _forms(request.POST, shown)
    if request.method == "POST":
        form = item_forms.get(request.POST.get("do", ""))
        try:
            if form is None or form.is_valid():
                _act(request, workshop, form)
                return redirect("console", request.study.pk, pk)
        except InputError as error:
            messages.error(request, str(error))
        if request.POST.get("stage") != str(workshop.stage):
            if form and form.errors:
                messages.error(
                    request,
                    "That was not complete, and the room has moved on. Go back to its item.",
                )
            # Unbound, or what was typed for one item would be offered for another. The browser
            # keeps it for its own.
            item_forms = _forms({}, shown)
    context = {
        "forms": item_forms,
        "steps": STEP_NAMES,
        "following": _following(workshop, shown.get("item")),
        "may_move_on": _may_move_on(shown),
    }
    return render(request, "workshops/console.html", shown | context)


def _may_move_on(shown: dict[str, Any]) -> bool:
    """Whether the next thing to do is to go to another item, or to finish."""
    item = shown.get("item")
    if item is None:
        return True
    if shown["workshop"].paused:
        return False
    if shown["calibrating"]:
        return True
    return item.step == AGREEMENT and bool(item.outcome) and not shown["proposed"]


def _following(workshop: Workshop, current: AgendaItem | None) -> AgendaItem | None:
    """The next item; or, for a workshop that is not under way, the one at which it left off."""
    if current:
        return workshop.items.filter(position__gt=current.position).first()
    reached = workshop.items.filter(step__gt=EVIDENCE).last()
    if reached is None:
        return workshop.items.first()
    if reached.outcome:
        return workshop.items.filter(position__gt=reached.position).first()
    return reached


def _expert(request: StudyRequest, code: str) -> Expert:
    expert = panel_of(request.study).filter(code=code).first()
    if expert is None:
        raise InputError("Choose an expert.")
    return expert


def _posted_item(request: StudyRequest, workshop: Workshop) -> AgendaItem:
    """By its id, so that a note or an answer goes to the item that it was typed for."""
    return get_object_or_404(workshop.items, pk=posted_number(request, "item"))


def _act(request: StudyRequest, workshop: Workshop, form: forms.Form | None) -> None:
    """Do what the posted `do` names. `form` is its valid form, or None for a bare button."""
    stage = posted_number(request, "stage")
    action = request.POST.get("do", "")
    if form is not None:
        _act_on_form(request, workshop, stage, form)
    elif action == "go":
        leading.go_to_item(workshop, request.user, stage, _posted_item(request, workshop))
    elif action == "finish":
        leading.set_room(workshop, request.user, stage, current=None, paused=False)
    elif action in _BARE_COMMANDS:
        _BARE_COMMANDS[action](workshop, request.user, stage)
    elif action in _SWITCHES:
        switch = {action: request.POST.get("value") == "on"}
        leading.set_room(workshop, request.user, stage=None, **switch)
    else:
        _act_on_current_item(request, workshop, stage)


def _act_on_current_item(request: StudyRequest, workshop: Workshop, stage: int) -> None:
    actor = request.user
    value = request.POST.get("value", "")
    match request.POST.get("do"):
        case "step":
            step = posted_number(request, "value")
            if step not in STEP_NAMES:
                raise InputError(_MOVED_ON)
            leading.go_to_step(workshop, actor, stage=stage, step=step)
        case "earlier":
            leading.show_earlier(workshop, actor, stage, shown=value == "on")
        case "defer":
            leading.settle(workshop, actor, stage, defer_to=_expert(request, value))
        case _:
            raise InputError(_MOVED_ON)


def _act_on_form(request: StudyRequest, workshop: Workshop, stage: int, form: forms.Form) -> None:
    actor = request.user
    given = form.cleaned_data
    match form:
        case EvidenceForm():
            leading.set_evidence(workshop, actor, stage, given["evidence"])
        case BoundsForm():
            leading.set_bounds(workshop, actor, stage, lower=given["lower"], upper=given["upper"])
        case NoteForm():
            leading.add_note(_posted_item(request, workshop), actor, given["note"])
        case VoteForm():
            item = _posted_item(request, workshop)
            voter = _expert(request, request.POST.get("value", ""))
            room.vote(item, voter, actor, figures=request.POST.get("figures", ""), **given)
        case PointsForm() if request.POST["do"] == "proxy":
            _enter_for_expert(request, workshop, form)
        case PointsForm():
            quantity = _posted_item(request, workshop).about
            agreed = form.answer(CONSENSUS, quantity, form=QUARTILES, round_number=0)
            leading.settle(workshop, actor, stage, points=agreed.quartiles, reason=agreed.reason)


def _enter_for_expert(request: StudyRequest, workshop: Workshop, form: PointsForm) -> None:
    code = form.cleaned_data["expert"]
    quantity = _posted_item(request, workshop).about
    round_number = posted_number(request, "round")
    answer = form.answer(code, quantity, form=QUARTILES, round_number=round_number)
    room.save_estimate(
        _posted_item(request, workshop), _expert(request, code), request.user, answer, seen=None
    )


@for_roles(Role.FACILITATOR)
def console_live(request: StudyRequest, pk: int) -> HttpResponse:
    return update(request, "workshops/console_live.html", scene(workshop_of(request, pk)))


@for_roles(Role.FACILITATOR)
@require_POST
def curve(request: StudyRequest, pk: int) -> HttpResponse:
    """The curve of the consensus as it is being typed."""
    workshop_of(request, pk)
    form = PointsForm(request.POST, prefix="room")
    return render(request, "workshops/typed_curve.html", feedback(form))


def _projected(request: StudyRequest, pk: int) -> dict[str, Any]:
    return scene(workshop_of(request, pk)) | {"projecting": True}


@for_roles(Role.FACILITATOR)
def projector(request: StudyRequest, pk: int) -> HttpResponse:
    return render(request, "workshops/projector.html", _projected(request, pk))


@for_roles(Role.FACILITATOR)
def projector_live(request: StudyRequest, pk: int) -> HttpResponse:
    return update(request, "workshops/room.html", _projected(request, pk))
