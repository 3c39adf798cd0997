from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from elicitation.files import answers
from elicitation.importing.actions import apply_import, keep_upload
from elicitation.importing.choices import DOUBTS, Choices, Part
from elicitation.importing.log_rows import LOG
from elicitation.importing.plan import TABLES, Plan, plan_import
from elicitation.models import Expert
from elicitation.questionnaire.access import ExpertRequest, for_experts
from riskweb.display import TextTable, problem_table
from riskweb.forms import Form, UploadField
from riskweb.models import Role
from riskweb.pages import attempt, download, form_page, posted
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.tables.writer import write_xlsx

_STEPS_SHOWN = 500
_LABELS = {
    "fault": "fault id",
    "mission": "mission id",
    "distance": "mission's length",
    "fix": "what was done to fix it",
    "since": "date of the fix",
    "repeats": "id of the fault that it repeats",
    "at": "how far into the mission",
    "counts_in": "where a loss counts",
    "expert": "expert's code",
}
_TEMPLATES = {"log": LOG} | {table.name: table for table in answers.TABLES.values()}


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
        if not self.errors and bool(self.cleaned_data["file"]) == bool(
            self.cleaned_data["pasted"].strip()
        ):
            raise forms.ValidationError("Choose a file or paste rows: one of the two.")
        return self.cleaned_data


@for_roles(Role.FACILITATOR)
def upload(request: StudyRequest, holds: str) -> HttpResponse:
    return _upload(request, holds, "import_preview", f"import/{holds}.html")


@for_experts()
def upload_own(request: ExpertRequest) -> HttpResponse:
    return _upload(request, "answers", "own_preview", "answer/upload.html")


def _upload(request: StudyRequest, holds: str, preview_route: str, template: str) -> HttpResponse:
    form = FileForm(posted(request), request.FILES or None)

    def keep() -> HttpResponse:
        file, pasted = form.cleaned_data["file"], form.cleaned_data["pasted"]
        name, content = (file.name, file.read()) if file else ("Pasted rows", pasted.encode())
        return redirect(
            preview_route,
            request.study.pk,
            keep_upload(request.study, request.user, holds, name, content).pk,
        )

    return form_page(request, form, keep, template)


@for_roles(Role.FACILITATOR)
def preview(request: StudyRequest, pk: int) -> HttpResponse:
    return _preview(request, pk, None)


@for_experts()
def preview_own(request: ExpertRequest, pk: int) -> HttpResponse:
    return _preview(request, pk, request.expert)


def _preview(request: StudyRequest, pk: int, uploader: Expert | None) -> HttpResponse:
    kept = get_object_or_404(request.study.uploads, pk=pk, user=request.user)
    choices = Choices(request.GET.dict())
    if request.method == "POST":
        with attempt(request):
            plan = apply_import(
                kept, request.user, choices, request.POST.get("fingerprint", ""), uploader
            )
            messages.success(
                request,
                "The file is imported." if plan.steps else "The study already holds all of this.",
            )
            return redirect("study", request.study.pk)
    plan = plan_import(kept, choices, uploader)
    steps = _steps(plan)
    context = {
        "base": "answer/base.html" if uploader else "base.html",
        "again": "upload_own" if uploader else f"import_{kept.holds}",
        "upload": kept,
        "hide_columns": uploader and not plan.findings.problems,
        "plan": plan,
        "tables": TABLES[kept.holds],
        "parts": [(part, _columns(part)) for part in plan.parts],
        "doubts": _doubts(plan, choices),
        "problems": problem_table(plan.findings.problems),
        "steps": steps,
        "steps_hidden": len(plan.steps) - len(steps.rows),
    }
    return render(request, "import/preview.html", context)


def _steps(plan: Plan) -> TextTable:
    shown = sorted(plan.steps, key=lambda step: step.before is None)[:_STEPS_SHOWN]
    if all(step.before is None for step in shown):
        return TextTable(
            ["To be added", "As it was read"],
            [[step.name, step.after] for step in shown],
            "lw",
            stacked=True,
        )
    rows = [[step.name, step.before or "Not in the study", step.after] for step in shown]
    return TextTable(["What", "Now", "After the import"], rows, "lww", stacked=True)


def _columns(part: Part) -> list[dict[str, Any]]:
    body = [cells for _, cells in part.sheet.rows[part.layout.header + 1 :][:50]]
    found = []
    for column in part.table.columns if part.table else ():
        position = part.layout.positions.get(column.name)
        cells = (
            []
            if position is None
            else [cell for row in body for cell in row[position : position + 1] if cell]
        )
        sample = " · ".join(list(dict.fromkeys(cells))[:3])
        found.append(
            {
                "name": _LABELS.get(column.name, column.name),
                "field": part.field(column.name),
                "position": position,
                "sample": sample,
            }
        )
    return found


def _doubts(plan: Plan, choices: Choices) -> list[dict[str, Any]]:
    raised = {problem.doubt for problem in (*plan.findings.problems, *plan.findings.notices)}
    return [
        {"name": name, "question": question, "options": options, "chosen": choices.answer(name)}
        for name, (question, options) in DOUBTS.items()
        if name in raised or choices.answer(name)
    ]


@for_roles(Role.FACILITATOR)
def template(request: StudyRequest, name: str) -> HttpResponse:
    if name not in _TEMPLATES:
        raise Http404
    table = _TEMPLATES[name]
    content = write_xlsx(
        {table.name: ([name for name in table.header if name != answers.MARK.name], [])},
        text_columns=("mission", "fault", "repeats", "item", "expert"),
    )
    return download(content, f"{table.name} template", "xlsx")
