"""The facilitator's pages for calibration questions, and the expert's for answering them."""

from django.contrib import messages
from django.db.models import Count
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from elicitation.calibration import actions
from elicitation.calibration.forms import IntervalsForm, QuestionForm
from elicitation.models import CalibrationQuestion
from elicitation.questionnaire.access import ExpertRequest, for_experts
from elicitation.workshops.room import note_presence
from riskweb.display import Anchor, Cell, TextTable
from riskweb.models import Role
from riskweb.pages import attempt, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles


@for_roles(Role.FACILITATOR)
def questions(request: StudyRequest) -> HttpResponse:
    expert_count = Count("answers__expert", distinct=True)
    entries = request.study.calibration_questions.annotate(experts=expert_count).order_by("pk")
    url = reverse("calibration", args=[request.study.pk])
    rows = []
    for entry in entries:
        row: list[Cell] = [
            Anchor(entry.code, f"{url}{entry.pk}/"),
            entry.text or "No wording given, so it cannot be asked",
            "Yes" if entry.asked else "No",
            str(entry.experts),
        ]
        rows.append(row)
    table = TextTable(["Id", "Question", "In the questionnaire", "Answers"], rows, align="lwl")
    return render(request, "experts/calibration.html", {"table": table})


@for_roles(Role.FACILITATOR)
def question(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """Change or delete a question, or with no `pk` add one."""
    study = request.study
    if pk:
        entry = get_object_or_404(study.calibration_questions, pk=pk)
    else:
        entry = CalibrationQuestion(asked=True)
    if pk and "delete" in request.POST:
        with attempt(request, f"The question {entry} is deleted."):
            actions.delete_question(study, request.user, entry)
        return redirect("calibration", study.pk)
    form = QuestionForm(posted(request), initial=model_to_dict(entry))

    def save() -> HttpResponse:
        actions.save_question(study, request.user, entry, **form.cleaned_data)
        messages.success(request, f"The question {entry} is saved.")
        if "another" in request.POST:
            return redirect("new_question", study.pk)
        return redirect("calibration", study.pk)

    context = {
        "entry": entry,
        "noun": "calibration question",
        "listing": "calibration",
    }
    return form_page(request, form, save, "log/entry.html", **context)


@for_experts()
def calibrate(request: ExpertRequest) -> HttpResponse:
    study = request.study
    finishing = request.expert if request.method == "POST" else None
    asked = actions.open_questions(study, finishing=finishing)
    form = IntervalsForm(request.expert, asked, posted(request))
    under_way = study.workshops.exclude(current=None)
    workshop = under_way.filter(attendance__expert=request.expert).first()

    def save() -> HttpResponse:
        if not form.fields:
            messages.error(
                request,
                "These questions have closed, so nothing was saved. "
                "Ask the facilitator to open them again.",
            )
            return redirect("calibrate", study.pk)
        actions.save_intervals(request.expert, request.user, form.intervals)
        messages.success(request, "Your answers are saved.")
        if workshop:
            note_presence(workshop, request.user, request.expert)
            return redirect("phone", study.pk, workshop.pk)
        return redirect("tasks", study.pk)

    return form_page(request, form, save, "answer/calibrate.html")
