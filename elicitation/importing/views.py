"""The pages that take a file, preview its import, and offer an empty template."""

from collections.abc import Mapping
from typing import Any, TypedDict

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from elicitation.files import answers
from elicitation.importing.actions import apply_import, keep_choices, keep_upload
from elicitation.importing.asking import Asking
from elicitation.importing.choices import DOUBTS, RECALL, Choices
from elicitation.importing.column_forms import column_forms
from elicitation.importing.file_totals import chart_of, totals_of
from elicitation.importing.log_rows import FAULTY, LOG
from elicitation.importing.plan import TABLES, Plan, plan_import
from elicitation.importing.say_back import say_back
from elicitation.models import Expert, Upload
from elicitation.questionnaire.access import ExpertRequest, for_experts
from riskweb.display import TextTable, problem_table
from riskweb.forms import Form, UploadField
from riskweb.models import Role
from riskweb.pages import attempt, download, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.tables.writer import write_xlsx

_STEPS_SHOWN = 500
_IMPORTS_SHOWN = 20
_TEMPLATES = {"log": LOG} | {table.name: table for table in answers.TABLES.values()}


class _Doubt(TypedDict):
    name: str
    question: str
    options: Mapping[str, str]
    chosen: str


class FileForm(Form):
    file = UploadField(
        required=False, label="Choose a file", help_text="Excel (.xlsx) or CSV, as you saved it."
    )
    pasted = forms.CharField(
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 6, "wrap": "off"}),
        label="Or paste rows from a spreadsheet",
        help_text="Include the row of headings.",
    )

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        has_file = bool(self.cleaned_data["file"])
        has_rows = bool(self.cleaned_data["pasted"].strip())
        if has_file == has_rows:
            raise forms.ValidationError("Choose a file or paste rows: one of the two.")
        return self.cleaned_data


@for_roles(Role.FACILITATOR)
def upload(request: StudyRequest, holds: str) -> HttpResponse:
    return _upload(request, holds, preview_route="import_preview", template=f"import/{holds}.html")


@for_experts()
def upload_own(request: ExpertRequest) -> HttpResponse:
    return _upload(request, "answers", preview_route="own_preview", template="answer/upload.html")


def _upload(request: StudyRequest, holds: str, preview_route: str, template: str) -> HttpResponse:
    form = FileForm(posted(request), request.FILES or None)

    def keep() -> HttpResponse:
        file = form.cleaned_data["file"]
        if file:
            name = file.name
            content = file.read()
        else:
            name = "Pasted rows"
            content = form.cleaned_data["pasted"].encode()
        kept = keep_upload(request.study, request.user, holds=holds, name=name, content=content)
        return redirect(preview_route, request.study.pk, kept.pk)

    earlier = request.study.imports.filter(holds=holds).defer("changes", "settled").reverse()
    return form_page(request, form, keep, template, earlier=earlier[:_IMPORTS_SHOWN])


@for_roles(Role.FACILITATOR)
def preview(request: StudyRequest, pk: int) -> HttpResponse:
    return _preview(request, pk, uploader=None)


@for_experts()
def preview_own(request: ExpertRequest, pk: int) -> HttpResponse:
    return _preview(request, pk, uploader=request.expert)


def _preview(request: StudyRequest, pk: int, uploader: Expert | None) -> HttpResponse:
    """Show what an import would do, or carry it out. If that fails, it is shown afresh."""
    kept = get_object_or_404(request.study.uploads, pk=pk, user=request.user)
    if "choose" in request.POST:
        return _choose(request, kept)
    # An address may hold choices too, for a bookmark or a script.
    choices = Choices(kept.choices | request.GET.dict())
    if request.method == "POST":
        with attempt(request):
            fingerprint = request.POST.get("fingerprint", "")
            plan = apply_import(kept, request.user, choices, fingerprint, uploader)
            if plan.import_id:
                messages.success(request, "The file is imported. The import page can undo that.")
            elif plan.steps:
                messages.success(request, "The file is imported.")
            else:
                messages.success(request, "The study already holds all of this.")
            return redirect("study", request.study.pk)

    plan = plan_import(kept, choices, uploader)
    steps = _steps(plan)
    unit = request.study.unit
    percent = choices.hints.percent
    said_back = say_back(plan, unit, percent)
    context = {
        "base": "answer/base.html" if uploader else "base.html",
        "again": "upload_own" if uploader else f"import_{kept.holds}",
        "upload": kept,
        "hide_columns": uploader and not plan.findings.problems and not kept.choices,
        "plan": plan,
        "tables": TABLES[kept.holds],
        "sheets": [(sheet.part, column_forms(sheet, unit, percent)) for sheet in said_back],
        "totals": totals_of(plan, unit),
        "chart": chart_of(plan, unit),
        "recalls": choices.recalls,
        "recalled": any(part.recalled for part in plan.parts),
        "open_count": len(plan.open_questions) + len(plan.column_questions),
        "notices": [notice for notice in plan.findings.notices if notice.doubt != RECALL],
        "doubts": _doubts(plan, choices),
        "problems": problem_table(plan.other_problems),
        "asking": Asking.of(plan.questions),
        "steps": steps,
        "steps_hidden": len(plan.steps) - len(steps.rows),
    }
    return render(request, "import/preview.html", context)


def _choose(request: StudyRequest, kept: Upload) -> HttpResponse:
    """Hold what one of the preview's forms says, and show the preview again."""
    given = request.GET.dict() | request.POST.dict()
    del given["choose"]
    given.pop("csrfmiddlewaretoken", None)
    with attempt(request):
        keep_choices(kept, given)
    return redirect(request.path)


def _steps(plan: Plan) -> TextTable:
    # Changes come before additions, so that they are the last to be cut from a long list.
    shown = sorted(plan.steps, key=lambda step: step.before is None)[:_STEPS_SHOWN]
    if all(step.before is None for step in shown):
        rows = [[step.name, step.after] for step in shown]
        return TextTable(["To be added", "As it was read"], rows, "lw", stacked=True)
    rows = [[step.name, step.before or "Not in the study", step.after] for step in shown]
    return TextTable(["What", "Now", "After the import"], rows, "lww", stacked=True)


def _doubts(plan: Plan, choices: Choices) -> list[_Doubt]:
    """Those that the file raises, and those already answered, so that an answer can be changed."""
    raised = {problem.doubt for problem in (*plan.other_problems, *plan.findings.notices)}
    doubts = []
    for name, (question, options) in DOUBTS.items():
        chosen = choices.answer(name)
        if name in raised or chosen:
            doubts.append(_Doubt(name=name, question=question, options=options, chosen=chosen))
    return doubts


@for_roles(Role.FACILITATOR)
def template(request: StudyRequest, name: str) -> HttpResponse:
    """An empty workbook with the headings of the log, or of a table of answers."""
    if name not in _TEMPLATES:
        raise Http404
    table = _TEMPLATES[name]
    header = [column for column in table.header if column not in (answers.MARK.name, FAULTY)]
    content = write_xlsx(
        {table.name: (header, [])},
        text_columns=("mission", "fault", "repeats", "item", "expert"),
    )
    return download(content, f"{table.name} template", "xlsx")
