"""The pages around a workshop: its agenda, its attendance and its record."""

from collections import defaultdict

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from elicitation.experts.actions import panel_of
from elicitation.models import AgendaItem
from elicitation.workshops import planning, room
from elicitation.workshops.forms import AgendaForm, WorkshopForm
from elicitation.workshops.minutes import AGREEMENT, EVIDENCE, STEP_NAMES
from elicitation.workshops.screens import workshop_of
from riskweb.models import Role
from riskweb.pages import attempt, download, form_page, posted
from riskweb.pdf import PAPERS
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.wording import counted

_OUTCOMES = {"consensus": "Consensus", "deferred": "Deferred", "none": "No consensus"}


@for_roles(Role.FACILITATOR)
def workshops(request: StudyRequest) -> HttpResponse:
    form = WorkshopForm(posted(request))

    def create() -> HttpResponse:
        made = planning.create_workshop(request.study, request.user, form.cleaned_data["title"])
        return redirect("workshop", request.study.pk, made.pk)

    listed = request.study.workshops.all()
    return form_page(request, form, create, "workshops/list.html", workshops=listed)


@for_roles(Role.FACILITATOR)
def workshop(request: StudyRequest, pk: int) -> HttpResponse:
    study = request.study
    shown = workshop_of(request, pk)
    offered = planning.candidates(study)
    places = dict(study.environments.values_list("code", "name"))
    form = AgendaForm(offered, places, posted(request))

    def add() -> HttpResponse:
        added = planning.add_items(shown, request.user, form.cleaned_data["evidence"])
        messages.success(request, f"Added {counted(added, 'item')} to the agenda.")
        return redirect("workshop", study.pk, pk)

    days = defaultdict(list)
    for expert, date in shown.attendance.values_list("expert", "date"):
        days[expert].append(date)
    items = shown.items.select_related("quantity__environment", "proposal")
    context = {
        "workshop": shown,
        "items": [(item, room.title(item), _state(item)) for item in items],
        "panel": [(expert, days[expert.pk]) for expert in panel_of(study)],
        "papers": PAPERS,
    }
    return form_page(request, form, add, "workshops/agenda.html", **context)


def _state(item: AgendaItem) -> str:
    """How the item ended, or the step that it has reached. Blank if it has not begun."""
    if hasattr(item, "proposal") and item.outcome:
        return f"{_OUTCOMES[item.outcome]}; new proposal not adopted"
    if hasattr(item, "proposal"):
        return "Proposed, not adopted"
    if item.outcome in _OUTCOMES:
        return _OUTCOMES[item.outcome]
    if item.step == AGREEMENT:
        # The step's own name would pass for an outcome.
        return "Seeking consensus"
    if item.step > EVIDENCE:
        return STEP_NAMES[item.step]
    return ""


@for_roles(Role.FACILITATOR)
@require_POST
def change_item(request: StudyRequest, pk: int, item_pk: int) -> HttpResponse:
    """Remove an item, or move it to another place on the agenda."""
    item = get_object_or_404(workshop_of(request, pk).items, pk=item_pk)
    place = request.POST.get("to", "")
    with attempt(request):
        if "remove" in request.POST:
            planning.remove_item(item, request.user)
        elif place.isdecimal():
            planning.move_item(item, request.user, int(place[:9]))
    return redirect("workshop", request.study.pk, pk)


@for_roles(Role.FACILITATOR)
@require_POST
def attend(request: StudyRequest, pk: int) -> HttpResponse:
    expert = get_object_or_404(panel_of(request.study), code=request.POST.get("expert"))
    room.note_presence(workshop_of(request, pk), request.user, expert)
    return redirect("workshop", request.study.pk, pk)


@for_roles(Role.FACILITATOR)
@require_POST
def request_record(request: StudyRequest, pk: int) -> HttpResponse:
    paper = request.POST.get("paper")
    if paper not in PAPERS:
        raise Http404
    planning.request_record(workshop_of(request, pk), paper)
    return redirect("workshop", request.study.pk, pk)


@for_roles(Role.FACILITATOR)
def record(request: StudyRequest, pk: int) -> HttpResponse:
    printed = request.study.workshops.exclude(record_revision=None)
    shown = get_object_or_404(printed, pk=pk)
    return download(bytes(shown.record or b""), f"{shown.title[:100]} record", "pdf")
