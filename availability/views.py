"""Editing trees and the chain. Their results are shown by `reports`."""

import math
from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from availability import actions
from availability.files.tree_writer import write_tree
from availability.forest import Forest
from availability.forms import ChainForm, ImportForm, TreeForm, as_typed
from availability.outline import read_outline
from availability.storage import load_chain, load_trees
from availability.tree_drawing import draw_tree
from availability.trees import Events, TreeFigures
from elicitation.inputs import EVENT
from elicitation.loading import load_panel
from elicitation.storing import pks
from riskweb.display import problem_table
from riskweb.models import Role, Study
from riskweb.pages import attempt, download, form_page, posted, posted_number
from riskweb.problems import InputError
from riskweb.studies.access import READERS, StudyRequest, for_roles
from riskweb.tables.decoding import normalised
from riskweb.wording import counted


def _judged(study: Study) -> Events:
    return Events(load_panel(study, quantity__kind=EVENT), draws=0, seed=0)


@for_roles(Role.FACILITATOR)
def edit_tree(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """Add, change or delete a tree. To htmx, it gives only the preview of the outline."""
    study = request.study
    row = get_object_or_404(study.trees, pk=pk) if pk else None
    if row and "delete" in request.POST:
        with attempt(request, f"The tree {row} is deleted."):
            actions.delete_tree(study, request.user, row)
        return redirect("trees", study.pk)
    code = row.code if row else ""
    trees = {tree.id: tree for tree in load_trees(study)}
    form = TreeForm(trees.get(code), posted(request))
    outline = normalised(form["outline"].value() or "").replace("\r\n", "\n")
    preview = _preview(study, code, outline)
    if request.htmx:
        return render(request, "deployment/preview.html", preview)

    def save() -> HttpResponse:
        stored = actions.save_tree(study, request.user, new=row is None, **form.cleaned_data)
        return redirect("tree", study.pk, stored.pk)

    return form_page(request, form, save, "deployment/edit_tree.html", tree=row, **preview)


def _preview(study: Study, code: str, outline: str) -> dict[str, Any]:
    """The drawing alone: a large tree's probability is work for the worker."""
    trees = load_trees(study)
    events = _judged(study)
    try:
        # A name that no saved tree can have stands for a new one.
        tree = read_outline(outline, code=code or "/", study=trees)
    except InputError as error:
        if not outline.strip():
            return {"faults": []}
        return {"faults": [problem.message for problem in error.problems]}
    whole = Forest([*trees, tree]).whole(tree.id)
    figures = TreeFigures(whole, events)

    # Strays are judged events that the saved tree holds, and this outline does not.
    dropped: set[str] = set()
    for saved in trees:
        if saved.id == code:
            dropped = saved.by_name.keys() - tree.by_name.keys()
    return {
        "drawings": draw_tree(whole, figures.values),
        "figures": figures,
        "strays": [name for name in events.judged if name in dropped],
    }


@for_roles(Role.FACILITATOR)
def import_trees(request: StudyRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)

    def act() -> HttpResponse:
        files = {file.name: file.read() for file in form.cleaned_data["trees"]}
        try:
            rows, notices = actions.import_trees(request.study, request.user, files)
        except InputError as error:
            context = {"form": form, "problems": problem_table(error.problems)}
            return render(request, "deployment/import.html", context)
        messages.info(request, f"Imported {counted(len(rows), 'tree')}.")
        for notice in notices:
            messages.info(request, str(notice))
        if len(rows) > 1:
            return redirect("trees", request.study.pk)
        return redirect("tree", request.study.pk, rows[0].pk)

    return form_page(request, form, act, "deployment/import.html")


@for_roles(*READERS)
def export_tree(request: StudyRequest, pk: int) -> HttpResponse:
    """Whole, and with the panel's figures, so that another program gives the same probability."""
    code = get_object_or_404(request.study.trees, pk=pk).code
    whole = Forest(load_trees(request.study)).whole(code)
    values = TreeFigures(whole, _judged(request.study)).values
    events = []
    for event in whole.events:
        value = values[event.name]
        probability = None if math.isnan(value) else value
        events.append(replace(event, probability=probability, asked=False))
    exported = replace(whole, events=tuple(events))
    return download(write_tree(exported), code, "xml")


@for_roles(Role.FACILITATOR)
@require_POST
def ask(request: StudyRequest, pk: int) -> HttpResponse:
    """Put a tree's open events to the questionnaire or to a workshop, or stop asking about them."""
    study = request.study
    where = request.POST.get("where")
    code = get_object_or_404(study.trees, pk=pk).code
    if where == "nowhere":
        _stop_asking(request, code)
        return redirect("tree", study.pk, pk)
    names = actions.open_events(study, code)
    if not names:
        messages.info(
            request,
            "Every event has a probability. To ask about one, remove its number from the outline.",
        )
        return redirect("tree", study.pk, pk)
    if where == "questionnaire":
        _ask_in_questionnaire(request, names)
        return redirect("tree", study.pk, pk)
    if where == "workshop":
        return _ask_in_workshop(request, names)
    raise Http404


def _stop_asking(request: StudyRequest, code: str) -> None:
    whole = Forest(load_trees(request.study)).whole(code)
    names = [event.name for event in whole.events if event.asked]
    actions.ask_in_questionnaire(request.study, request.user, names, asked=False)
    messages.success(
        request,
        "The tree's events are out of the questionnaire. Answers already given still count.",
    )


def _ask_in_questionnaire(request: StudyRequest, names: list[str]) -> None:
    actions.ask_in_questionnaire(request.study, request.user, names)
    message = f"The questionnaire now asks about {counted(len(names), 'event')}."
    if not request.study.rounds.filter(open=True, asks="all").exists():
        message += " Experts will see them once you invite them, or open a round, under Experts."
    messages.success(request, message)


def _ask_in_workshop(request: StudyRequest, names: list[str]) -> HttpResponse:
    study = request.study
    chosen = None
    if "workshop" in request.POST:
        chosen = get_object_or_404(study.workshops, pk=posted_number(request, "workshop"))
    workshop = actions.put_on_agenda(study, request.user, names, chosen)
    messages.success(request, f"The agenda holds the tree's {counted(len(names), 'open event')}.")
    return redirect("workshop", study.pk, workshop.pk)


@for_roles(Role.FACILITATOR)
def edit_chain(request: StudyRequest) -> HttpResponse:
    study = request.study
    saved = load_chain(study)
    trees = list(pks(study.trees))
    values: dict[str, Any] = request.POST.dict()
    if not values:
        values = as_typed(saved)
        # A tree that the address names is offered as the chance of a new transition.
        if request.GET.get("tree") in trees:
            values[f"t{len(saved.transitions)}-chance"] = request.GET["tree"]
    if "more" in request.POST:
        # What was typed is shown again with more rows, and neither checked nor saved.
        form = ChainForm(saved, trees, values, bound=False, spare=9)
    else:
        form = ChainForm(saved, trees, values, bound=bool(request.POST))

    def save() -> HttpResponse:
        actions.save_chain(study, request.user, form.chain)
        return redirect("deployment", study.pk)

    return form_page(request, form, save, "deployment/edit_chain.html", trees=trees)
