"""The table of faults, the editor of one row, and the sheet that records many fixes."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from elicitation.inputs import MITIGATION
from elicitation.loading import load_panel
from reports.fault_table import actions
from reports.fault_table.forms import FixRowForm
from reports.fault_table.listing import Listing, Row
from riskweb.models import Role
from riskweb.studies.access import StudyRequest, for_roles
from riskweb.wording import counted

# This also keeps the sheet of any log far below the limit on posted fields.
_ROWS_A_PAGE = 50
# Fewer, since each is a form.
_FIXES_A_PAGE = 25


def _named_rows(request: StudyRequest, listing: Listing, header: str) -> list[Row]:
    """The rows whose faults' keys the page's script gives in a header."""
    by_key = {str(pk): row for pk, row in listing.by_pk.items()}
    keys = dict.fromkeys(request.headers.get(header, "").split())
    return [by_key[key] for key in keys if key in by_key]


def _context(
    request: StudyRequest, listing: Listing, per_page: int = _ROWS_A_PAGE
) -> dict[str, Any]:
    """A page of rows, after any with unsaved work. A page that renews itself names its own."""
    page = Paginator(listing.rows, per_page).get_page(request.GET.get("page"))
    rows = _named_rows(request, listing, "Riskweb-Rows") or list(page)
    shown = {row.entry.pk for row in rows}
    unsaved = _named_rows(request, listing, "Riskweb-Unsaved")
    kept = [row for row in unsaved if row.entry.pk not in shown]
    return {"listing": listing, "current": listing.current, "page": page, "rows": kept + rows}


@for_roles(Role.FACILITATOR)
def table(request: StudyRequest) -> HttpResponse:
    context = _context(request, Listing(request.study, request.GET.dict()))
    context["archived"] = request.study.faults.exclude(archived="")
    return render(request, "fault_table/faults.html", context)


@for_roles(Role.FACILITATOR)
def row(request: StudyRequest, pk: int) -> HttpResponse:
    """The form that opens in a row. Once it is saved, the answer is empty."""
    study = request.study
    fault = get_object_or_404(study.faults, pk=pk)
    code = fault.code
    if request.method == "POST":
        editor = actions.save_row(study, request.user, fault, request.POST)
        if not editor.refused:
            return HttpResponse(status=204)
    else:
        editor = actions.editor_of(study, fault)
    answers = load_panel(study, quantity__kind=MITIGATION, quantity__item=code).answers
    return render(request, "fault_table/editor.html", {"editor": editor, "by_panel": bool(answers)})


@for_roles(Role.FACILITATOR)
def fixes(request: StudyRequest) -> HttpResponse:
    study = request.study
    sheet = None
    if request.method == "POST":
        sheet = actions.save_sheet(study, request.user, request.POST)
        if not sheet.refused:
            _report(request, sheet.touched)
            return redirect(request.get_full_path())
        # Its revision may have been raised by a save that was then taken back.
        study.refresh_from_db()

    listing = Listing(study, request.GET.dict(), repeats=False)
    context = _context(request, listing, _FIXES_A_PAGE)
    lines = []
    if sheet and sheet.forms:
        for pk, form in sheet.forms.items():
            if pk in listing.by_pk:
                lines.append((listing.by_pk[pk], form))
    else:
        for shown in context["rows"]:
            stored = shown.entry.fix.typed if shown.entry.fix else None
            lines.append((shown, FixRowForm(shown.entry.pk, stored, data=None)))
    return render(request, "fault_table/fixes.html", context | {"lines": lines, "sheet": sheet})


def _report(request: StudyRequest, saved: int) -> None:
    if saved:
        messages.success(request, f"Saved {counted(saved, 'fix', 'fixes')}.")
    else:
        messages.info(request, "No fix was changed.")
