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
    study = request.study
    row = get_object_or_404(study.trees, pk=pk) if pk else None
    if row and "delete" in request.POST:
        with attempt(request, f"The tree {row} is deleted."):
            actions.delete_tree(study, request.user, row)
        return redirect("trees", study.pk)
    trees, code = load_trees(study), row.code if row else ""
    form = TreeForm(next((tree for tree in trees if tree.id == code), None), posted(request))
    preview = _preview(study, code, normalised(form["outline"].value() or "").replace("\r\n", "\n"))
    if request.htmx:
        return render(request, "deployment/preview.html", preview)

    def save() -> HttpResponse:
        return redirect(
            "tree",
            study.pk,
            actions.save_tree(study, request.user, new=not row, **form.cleaned_data).pk,
        )

    return form_page(request, form, save, "deployment/edit_tree.html", tree=row, **preview)


def _preview(study: Study, code: str, outline: str) -> dict[str, Any]:
    """The drawing alone: a large tree's probability is work for the worker."""
    trees, events = load_trees(study), _judged(study)
    try:
        # A name that no saved tree can have stands for a new one.
        tree = read_outline(outline, code or "/", "", trees)
    except InputError as error:
        return {
            "faults": [problem.message for problem in error.problems] if outline.strip() else []
        }
    figures = TreeFigures(Forest([*trees, tree]).whole(tree.id), events)
    strays = [
        name
        for name in events.judged
        if any(name in t.by_name for t in trees if t.id == code) and name not in tree.by_name
    ]
    return {
        "drawings": draw_tree(figures.tree, figures.values),
        "figures": figures,
        "strays": strays,
    }


@for_roles(Role.FACILITATOR)
def import_trees(request: StudyRequest) -> HttpResponse:
    form = ImportForm(posted(request), request.FILES or None)

    def act() -> HttpResponse:
        files = {file.name: file.read() for file in form.cleaned_data["trees"]}
        try:
            made, notices = actions.import_trees(request.study, request.user, files)
        except InputError as error:
            return render(
                request,
                "deployment/import.html",
                {"form": form, "problems": problem_table(error.problems)},
            )
        for text in (f"Imported {counted(len(made), 'tree')}.", *map(str, notices)):
            messages.info(request, text)
        return (
            redirect("trees", request.study.pk)
            if made[1:]
            else redirect("tree", request.study.pk, made[0].pk)
        )

    return form_page(request, form, act, "deployment/import.html")


@for_roles(*READERS)
def export_tree(request: StudyRequest, pk: int) -> HttpResponse:
    """Whole, and with the panel's figures in place, so that another program gives the same probability from it."""
    code = get_object_or_404(request.study.trees, pk=pk).code
    figures = TreeFigures(Forest(load_trees(request.study)).whole(code), _judged(request.study))
    events = (
        replace(
            each,
            probability=None if math.isnan(value := figures.values[each.name]) else value,
            asked=False,
        )
        for each in figures.tree.events
    )
    return download(write_tree(replace(figures.tree, events=tuple(events))), code, "xml")


@for_roles(Role.FACILITATOR)
@require_POST
def ask(request: StudyRequest, pk: int) -> HttpResponse:
    study, where = request.study, request.POST.get("where")
    code = get_object_or_404(study.trees, pk=pk).code
    if where == "nowhere":
        events = Forest(load_trees(study)).whole(code).events
        actions.ask_in_questionnaire(
            study, request.user, [event.name for event in events if event.asked], asked=False
        )
        messages.success(
            request,
            "The tree's events are out of the questionnaire. Answers already given still count.",
        )
    elif not (names := actions.open_events(study, code)):
        messages.info(
            request,
            "Every event has a probability. To ask about one, remove its number from the outline.",
        )
    elif where == "questionnaire":
        actions.ask_in_questionnaire(study, request.user, names)
        asking = study.rounds.filter(open=True, asks="all").exists()
        advice = (
            ""
            if asking
            else " Experts will see them once you invite them, or open a round, under Experts."
        )
        messages.success(
            request, f"The questionnaire now asks about {counted(len(names), 'event')}.{advice}"
        )
    elif where == "workshop":
        chosen = (
            get_object_or_404(study.workshops, pk=posted_number(request, "workshop"))
            if "workshop" in request.POST
            else None
        )
        workshop = actions.put_on_agenda(study, request.user, names, chosen)
        messages.success(
            request, f"The agenda holds the tree's {counted(len(names), 'open event')}."
        )
        return redirect("workshop", study.pk, workshop.pk)
    else:
        raise Http404
    return redirect("tree", study.pk, pk)


@for_roles(Role.FACILITATOR)
def edit_chain(request: StudyRequest) -> HttpResponse:
    study, more = request.study, "more" in request.POST
    saved, trees = load_chain(study), list(pks(study.trees))
    offered = {
        f"t{len(saved.transitions)}-chance": tree
        for tree in trees
        if tree == request.GET.get("tree")
    }
    values = request.POST.dict() or as_typed(saved) | offered
    form = ChainForm(
        saved, trees, values, bound=bool(request.POST) and not more, spare=9 if more else 3
    )

    def save() -> HttpResponse:
        actions.save_chain(study, request.user, form.chain)
        return redirect("deployment", study.pk)

    return form_page(request, form, save, "deployment/edit_chain.html", trees=trees)
