"""Editing a scenario, and confirming its premise. Its results are shown by `reports`."""

from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from bbn import actions
from bbn.files.ice_log import IceLog, read_ice_log
from bbn.inputs import Scenario
from bbn.scenarios.forms import PremiseForm, ScenarioForm, input_fields
from bbn.storage import load_scenarios, premise_of
from bbn.views import evidence_in, network_of
from bbn.wording import findings, mix_in_words, premise_claim, reference_conditions
from riskweb.display import problem_table
from riskweb.models import Role
from riskweb.pages import attempt, form_page, posted
from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest, for_roles


def _draft(request: StudyRequest) -> tuple[Scenario, bool]:
    """A new scenario, and whether it revises.

    It starts from the diagram's evidence, and from the scenario that the diagram showed.
    """
    network = network_of(request, request.GET.get("network", "sea_ice"))
    code = request.GET.get("scenario", "")
    shown = load_scenarios(request.study, code=code, network=network.name)
    if shown:
        draft = replace(shown[0], id="", name="")
    else:
        draft = Scenario(id="", name="", network=network.name)
    if "chosen" not in request.GET:
        return draft, network.can_revise

    evidence = evidence_in(request, network)
    if network.can_revise:
        # Evidence about a condition becomes that input.
        inputs = dict(draft.inputs)
        for node in network.conditions:
            if node.name in evidence:
                state = evidence.pop(node.name)
                inputs[node.name] = ((state, 1.0),)
        draft = replace(draft, inputs=tuple(inputs.items()))
    return replace(draft, observed=tuple(evidence.items())), network.can_revise


@for_roles(Role.FACILITATOR)
def edit(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    """Add, change or delete a scenario."""
    study = request.study
    row = get_object_or_404(study.scenarios, pk=pk) if pk else None
    if row and "delete" in request.POST:
        with attempt(request, f"The scenario {row} is deleted."):
            actions.delete_scenario(study, request.user, row)
        return redirect("scenarios", study.pk)

    saved = load_scenarios(study, pk=pk)
    if saved:
        scenario = saved[0]
        revising = bool(scenario.revises)
    else:
        scenario, revising = _draft(request)
    network = network_of(request, scenario.network)
    form = ScenarioForm(study, network, scenario, revising, posted(request), request.FILES or None)
    context: dict[str, object] = {
        "scenario": row,
        "network": network,
        "findings": findings(network),
    }
    # A log that was chosen but not yet read must not be dropped by Save.
    if "log" in form.fields and ("read" in request.POST or request.FILES):
        unbound = ScenarioForm(study, network, scenario, revising)
        unbound.initial = request.POST.dict()
        context["form"] = unbound
        context |= _fill_from_log(sent=form, shown=unbound)
        return render(request, "scenarios/edit.html", context)

    def save() -> HttpResponse:
        stored = actions.save_scenario(study, request.user, form.result())
        return redirect("scenario", study.pk, stored.pk)

    return form_page(request, form, save, "scenarios/edit.html", **context)


@for_roles(Role.FACILITATOR)
def premise(request: StudyRequest, pk: int) -> HttpResponse:
    study = request.study
    row = get_object_or_404(study.scenarios, pk=pk)
    found = load_scenarios(study, pk=pk)
    if not found or not found[0].revises:
        raise Http404
    scenario = found[0]
    if "withdraw" in request.POST:
        with attempt(request, "The confirmation is withdrawn."):
            actions.withdraw_premise(study, request.user, row)
        return redirect("scenario", study.pk, pk)

    shown = premise_of(study, scenario)
    environment = study.environments.get(code=scenario.revises)
    form = PremiseForm(shown, environment.name, posted(request))

    def confirm() -> HttpResponse:
        try:
            actions.confirm_premise(study, request.user, row, seen=form.cleaned_data["seen"])
        except InputError as error:
            # A fresh form, so that the tick is not carried over to what has changed.
            messages.error(request, str(error))
            return redirect("scenario_premise", study.pk, pk)
        messages.success(request, "The premise is confirmed.")
        return redirect("scenario", study.pk, pk)

    context = {
        "scenario": row,
        "confirmed": scenario.premise_confirmed,
        "premise": shown,
        "environment": environment,
        "reference": reference_conditions(shown.network),
        "claim": premise_claim(shown.network, environment.name),
    }
    return form_page(request, form, confirm, "scenarios/premise.html", **context)


def _fill_from_log(sent: ScenarioForm, shown: ScenarioForm) -> dict[str, object]:
    """Put the log's mix into the form that is shown, for the facilitator to see before saving.

    Returns what the page says of the log.
    """
    try:
        log = _uploaded_log(sent)
    except InputError as error:
        return {"problems": problem_table(error.problems)}
    mixes = []
    for name, mix in log.inputs.items():
        shown.initial.update(input_fields(sent.base, name, mix))
        node = sent.base[name]
        mixes.append((node.title, mix_in_words(node, mix)))
    return {"log": log, "mixes": mixes}


def _uploaded_log(form: ScenarioForm) -> IceLog:
    if "log" in form.errors:
        raise InputError(str(form.errors["log"][0]))
    file = form.cleaned_data["log"]
    if not file:
        raise InputError("Choose the log's file first.")
    return read_ice_log(file.read(), file.name, form.base)
