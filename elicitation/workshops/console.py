"""The facilitator's two screens in a workshop: the console and the projector."""

from collections.abc import Mapping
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
from elicitation.workshops.minutes import STEP_NAMES
from elicitation.workshops.screens import scene, update, workshop_of
from riskweb.models import Role
from riskweb.numbers import typed
from riskweb.pages import posted_number
from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.wording import plain

_SWITCHES = ("paused", "names", "cumulative", "log_axis")


def _forms(sent: Mapping[str, Any], shown: dict[str, Any]) -> dict[str, Any]:
    """Every form that the item can have. The one named by `do` is bound."""
    item = shown["item"]

    def data(name: str) -> Any:
        return sent if sent.get("do") == name else None

    bounds = {name: typed(getattr(item, name) or 0.0) for name in ("lower", "upper")}
    start = field_values(shown.get("agreed"))
    if not start and shown.get("revealed"):
        pool = pooled_quartiles(shown["revealed"])
        start = {name: f"{plain(getattr(pool, name) * 100, 3)}%" for name in ("q1", "median", "q3")}
    return {
        "evidence": EvidenceForm(data("evidence"), initial={"evidence": item.evidence}),
        "bounds": BoundsForm(data("bounds"), initial={"lower": item.lower, "upper": item.upper}),
        "note": NoteForm(data("note")),
        "proxy": PointsForm(data("proxy"), "proxy", bounds, shown["panel"]),
        "consensus": PointsForm(data("consensus"), "room", start | bounds),
        "vote": VoteForm(data("vote")),
    }


@for_roles(Role.FACILITATOR)
def console(request: StudyRequest, pk: int) -> HttpResponse:
    workshop = workshop_of(request, pk)
    shown = scene(workshop)
    item = shown.get("item")
    bound = _forms(request.POST, shown) if item else {}
    if request.method == "POST":
        form = bound.get(request.POST.get("do", ""))
        try:
            if form is None or form.is_valid():
                _act(request, workshop, form)
                return redirect("console", request.study.pk, pk)
        except InputError as error:
            messages.error(request, str(error))
        if request.POST.get("stage") != str(workshop.stage):
            # Or what was typed for one item would be offered for another. The browser keeps it for its own.
            if form and form.errors:
                messages.error(
                    request,
                    "That was not complete, and the room has moved on. Go back to its item.",
                )
            bound = _forms({}, shown) if item else {}
    context = {"forms": bound, "steps": STEP_NAMES, "following": _following(workshop, item)}
    return render(request, "workshops/console.html", shown | context)


def _following(workshop: Workshop, current: AgendaItem | None) -> AgendaItem | None:
    """The next item; or, for a workshop that is not under way, the one at which it left off."""
    reached = current or workshop.items.filter(step__gt=1).last()
    if reached is None:
        return workshop.items.first()
    return (
        workshop.items.filter(position__gt=reached.position).first()
        if current or reached.outcome
        else reached
    )


def _expert(request: StudyRequest, code: str) -> Expert:
    if found := panel_of(request.study).filter(code=code).first():
        return found
    raise InputError("Choose an expert.")


def _act(request: StudyRequest, workshop: Workshop, form: forms.Form | None) -> None:
    actor, given, stage = (
        request.user,
        form.cleaned_data if form else {},
        posted_number(request, "stage"),
    )
    value = request.POST.get("value", "")

    def item() -> AgendaItem:
        # By its id, so that a note or an answer goes to the item that it was typed for.
        return get_object_or_404(workshop.items, pk=posted_number(request, "item"))

    match request.POST.get("do"), form:
        case "go", _:
            leading.go_to_item(workshop, actor, stage, item())
        case "finish", _:
            leading.set_room(workshop, actor, stage, current=None, paused=False)
        case switch, _ if switch in _SWITCHES:
            leading.set_room(workshop, actor, **{str(switch): value == "on"})
        case "step", _ if posted_number(request, "value") in STEP_NAMES:
            leading.go_to_step(workshop, actor, stage, int(value))
        case "again", _:
            leading.another_round(workshop, actor, stage)
        case "earlier", _:
            leading.show_earlier(workshop, actor, stage, value == "on")
        case "defer", _:
            leading.settle(workshop, actor, stage, defer_to=_expert(request, value))
        case "none", _:
            leading.settle(workshop, actor, stage)
        case "evidence", EvidenceForm():
            leading.set_evidence(workshop, actor, stage, **given)
        case "bounds", BoundsForm():
            leading.set_bounds(workshop, actor, stage, **given)
        case "note", NoteForm():
            leading.add_note(item(), actor, given["note"])
        case "vote", VoteForm():
            room.vote(
                item(), _expert(request, value), actor, request.POST.get("figures", ""), **given
            )
        case "proxy", PointsForm() as points:
            answer = points.answer(
                given["expert"], item().about, QUARTILES, posted_number(request, "round")
            )
            room.save_estimate(item(), _expert(request, given["expert"]), actor, answer, seen=None)
        case "consensus", PointsForm() as points:
            agreed = points.answer(CONSENSUS, item().about, QUARTILES, 0)
            leading.settle(workshop, actor, stage, agreed.quartiles, agreed.reason)
        case _:
            raise InputError("The room has moved on, so that was not done.")


@for_roles(Role.FACILITATOR)
def console_live(request: StudyRequest, pk: int) -> HttpResponse:
    return update(request, "workshops/console_live.html", scene(workshop_of(request, pk)))


@for_roles(Role.FACILITATOR)
@require_POST
def curve(request: StudyRequest, pk: int) -> HttpResponse:
    """The curve of the consensus as it is being typed."""
    workshop_of(request, pk)
    return render(request, "workshops/typed_curve.html", feedback(PointsForm(request.POST, "room")))


@for_roles(Role.FACILITATOR)
def projector(request: StudyRequest, pk: int) -> HttpResponse:
    workshop = workshop_of(request, pk)
    return render(request, "workshops/projector.html", scene(workshop) | {"projecting": True})


@for_roles(Role.FACILITATOR)
def projector_live(request: StudyRequest, pk: int) -> HttpResponse:
    return update(
        request, "workshops/room.html", scene(workshop_of(request, pk)) | {"projecting": True}
    )
