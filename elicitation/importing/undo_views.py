"""The page that says what undoing an import would do, and does it."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from elicitation.importing.undo_log import effects
from elicitation.importing.undoing import obstacles, undo_import
from riskweb.models import Role
from riskweb.pages import attempt
from riskweb.studies.access import StudyRequest, for_roles


@for_roles(Role.FACILITATOR)
def undo(request: StudyRequest, pk: int) -> HttpResponse:
    imported = get_object_or_404(request.study.imports, pk=pk)
    back = f"import_{imported.holds}"
    if request.method == "POST":
        with attempt(request, done="The import is undone."):
            undo_import(request.study, request.user, imported)
        return redirect(back, request.study.pk)

    is_log = imported.holds == "log"
    context = {
        "back": back,
        "imported": imported,
        "obstacles": obstacles(imported),
        "effects": effects(imported.changes) if is_log and not imported.undone else None,
    }
    return render(request, "import/undo.html", context)
