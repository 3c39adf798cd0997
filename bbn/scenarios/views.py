from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from bbn import actions
from bbn.files.ice_log import read_ice_log
from bbn.inputs import Scenario
from bbn.scenarios.forms import PremiseForm, ScenarioForm, input_fields
from bbn.storage import load_scenarios, premise_of
from bbn.views import evidence_in, network_of
from bbn.wording import findings, mix_in_words, premise_claim, reference_conditions
from riskweb.display import problem_table
from riskweb.models import Role
from riskweb.pages import attempt, form_page, posted
from riskweb.problems import InputError, Problem
from riskweb.studies.access import StudyRequest, for_roles


def _draft(request: StudyRequest) -> tuple[Scenario, bool]:
    """A new scenario, from the diagram's evidence and the scenario that it showed, and whether it revises."""
    network = network_of(request, request.GET.get("network", "sea_ice"))
    shown = load_scenarios(
        request.study, code=request.GET.get("scenario", ""), network=network.name
    )
    draft = replace(shown[0], id="", name="") if shown else Scenario("", "", network.name)
    if "chosen" not in request.GET:
        return draft, network.can_revise
    chosen = evidence_in(request, network)
    if network.can_revise:
        inputs = {
            each.name: ((chosen.pop(each.name), 1.0),)
            for each in network.conditions
            if each.name in chosen
        }
        draft = replace(draft, inputs=tuple((dict(draft.inputs) | inputs).items()))
    return replace(draft, observed=tuple(chosen.items())), network.can_revise


@for_roles(Role.FACILITATOR)
def edit(request: StudyRequest, pk: int | None = None) -> HttpResponse:
    study = request.study
    row = get_object_or_404(study.scenarios, pk=pk) if pk else None
    if row and "delete" in request.POST:
        with attempt(request, f"The scenario {row} is deleted."):
            actions.delete_scenario(study, request.user, row)
        return redirect("scenarios", study.pk)
    scenario, revising = next(
        ((s, bool(s.revises)) for s in load_scenarios(study, pk=pk)), None
    ) or _draft(request)
    network = network_of(request, scenario.network)
    form = ScenarioForm(study, network, scenario, revising, posted(request), request.FILES or None)
    context = {"scenario": row, "network": network, "findings": findings(network)}
    # A log that was chosen but not yet read must not be dropped by Save.
    if "log" in form.fields and ("read" in request.POST or request.FILES):
        blank = ScenarioForm(study, network, scenario, revising)
        blank.initial = request.POST.dict()
        return render(
            request,
            "scenarios/edit.html",
            context | {"form": blank} | _read_log(request, form, blank),
        )

    def save() -> HttpResponse:
        return redirect(
            "scenario", study.pk, actions.save_scenario(study, request.user, form.result()).pk
        )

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


def _read_log(request: StudyRequest, sent: ScenarioForm, shown: ScenarioForm) -> dict[str, object]:
    """Put the log's mix into the form, for the facilitator to look at before saving."""
    try:
        if "log" in sent.errors or not (file := sent.cleaned_data["log"]):
            raise InputError(
                [Problem(str(sent.errors.get("log", ["Choose the log's file first."])[0]))]
            )
        log = read_ice_log(file.read(), file.name, sent.base)
    except InputError as error:
        return {"problems": problem_table(error.problems)}
    for name, mix in log.inputs.items():
        shown.initial.update(input_fields(sent.base, name, mix))
    mixes = [
        (sent.base[name].title, mix_in_words(sent.base[name], mix))
        for name, mix in log.inputs.items()
    ]
    return {"log": log, "mixes": mixes}
