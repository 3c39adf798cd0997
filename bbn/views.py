"""The pages that show a network, and bring one in or hand one out."""

from dataclasses import replace
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import urlencode

from bbn import actions, diagram
from bbn.check_tables import CheckTables
from bbn.editing.forms import ImportForm, NameForm
from bbn.files import FORMATS, read_network, write_network
from bbn.inputs import Network, Node, Scenario
from bbn.methods.inference import Engine, ImpossibleError
from bbn.storage import available_networks, load_scenarios
from bbn.wording import state_name
from elicitation.storing import pks
from riskweb.arrays import Floats
from riskweb.display import TextTable, problem_table
from riskweb.models import Role
from riskweb.pages import download, form_page, posted
from riskweb.problems import Findings, InputError
from riskweb.studies.access import READERS, StudyRequest, for_roles
from riskweb.wording import percent


def network_of(request: StudyRequest, name: str) -> Network:
    """The study's network of this name, or a built-in one, or else 404."""
    networks = available_networks(request.study)
    if name not in networks:
        raise Http404
    return networks[name]


def _heading(request: StudyRequest, name: str) -> dict[str, Any]:
    return {
        "network": network_of(request, name),
        "own": name in pks(request.study.networks),
        "formats": FORMATS,
    }


@for_roles(*READERS)
def networks(request: StudyRequest) -> HttpResponse:
    own = pks(request.study.networks)
    rows = [(network, name in own) for name, network in available_networks(request.study).items()]
    return render(request, "networks/list.html", {"rows": rows})


@for_roles(Role.FACILITATOR)
def new(request: StudyRequest) -> HttpResponse:
    """One page with two forms: to start an empty network, and to import one."""
    study = request.study
    importing = "import" in request.POST
    if importing:
        named = NameForm(None)
        upload = ImportForm(request.POST, request.FILES)
    else:
        named = NameForm(posted(request))
        upload = ImportForm()
    context = {"named": named, "upload": upload}

    def start() -> HttpResponse:
        name = named.cleaned_data["name"]
        actions.add_network(study, request.user, Network(name, nodes=()))
        return redirect("node", study.pk, name)

    def bring_in() -> HttpResponse:
        file = upload.cleaned_data["file"]
        findings = Findings()
        try:
            network = read_network(file.read(), file.name, findings)
        except InputError as error:
            problems = problem_table(error.problems)
            return render(request, "networks/new.html", context | {"problems": problems})
        name = actions.free_name(study, network.name)
        actions.add_network(study, request.user, replace(network, name=name))
        messages.info(request, f"The network is imported as {name}.")
        for notice in findings.notices:
            messages.info(request, str(notice))
        return redirect("network", study.pk, name)

    if importing:
        return form_page(request, upload, bring_in, "networks/new.html", **context)
    return form_page(request, named, start, "networks/new.html", **context)


def evidence_in(request: StudyRequest, network: Network) -> dict[str, str]:
    """The address's pairs of node=…&is=…, without any that the network does not have."""
    evidence = {}
    for name, state in zip(request.GET.getlist("node"), request.GET.getlist("is"), strict=False):
        if name in network.by_name and state in network[name].states:
            evidence[name] = state
    return evidence


@for_roles(*READERS)
def network(request: StudyRequest, name: str) -> HttpResponse:
    """The beliefs under the evidence in the address, and the inputs of any scenario it names."""
    context = _heading(request, name)
    shown: Network = context["network"]
    if not shown.nodes:
        return render(request, "networks/network.html", context)

    found = load_scenarios(request.study, code=request.GET.get("scenario", ""), network=name)
    scenario = found[0] if found else Scenario(id="", name="", network=name)
    observed = evidence_in(request, shown)
    # With `chosen`, the address holds all the evidence, so the scenario's own can be taken back.
    if "chosen" not in request.GET:
        observed = dict(scenario.observed) | observed
    beliefs, observed = _possible_beliefs(request, shown, scenario, observed)

    def link(node: Node, state: str) -> str:
        chosen = dict(observed)
        was_observed = chosen.pop(node.name, None)
        if state != was_observed:
            chosen[node.name] = state
        return f"?{_query(scenario, chosen)}#node{shown.nodes.index(node)}"

    new_scenario = reverse("new_scenario", args=[request.study.pk], query={"network": name})
    context |= {
        "drawn": diagram.draw(shown, beliefs, observed, link) if diagram.fits(shown) else None,
        "table": _belief_table(shown, beliefs),
        "scenario": scenario,
        "evidence": [_observation(shown[node], state) for node, state in observed.items()],
        "cleared": f"?{_query(scenario, {})}",
        "as_scenario": f"{new_scenario}&{_query(scenario, observed)}",
        "findings": CheckTables(shown).findings,
    }
    return render(request, "networks/network.html", context)


def _possible_beliefs(
    request: StudyRequest, network: Network, scenario: Scenario, observed: dict[str, str]
) -> tuple[dict[str, Floats], dict[str, str]]:
    """The beliefs, and the evidence behind them. The newest is dropped until it is possible."""
    engine = Engine(network)
    priors = scenario.priors(network)
    kept = dict(observed)
    while True:
        try:
            return engine.beliefs(priors, kept), kept
        except ImpossibleError:
            name, state = kept.popitem()
            messages.error(
                request,
                f"{_observation(network[name], state)} is impossible with the inputs and the "
                "other evidence, so it was not set.",
            )


def _observation(node: Node, state: str) -> str:
    return f"{node.title}: {state_name(node, state)}"


def _query(scenario: Scenario, evidence: dict[str, str]) -> str:
    pairs = [("scenario", scenario.id), ("chosen", "")]
    for name, state in evidence.items():
        pairs += [("node", name), ("is", state)]
    return urlencode(pairs)


def _belief_table(network: Network, beliefs: dict[str, Floats]) -> TextTable:
    rows = []
    for node in network.nodes:
        for place, state in enumerate(node.states):
            title = node.title if place == 0 else ""
            rows.append([title, state_name(node, state), percent(beliefs[node.name][place])])
    return TextTable(["Node", "State", "Belief"], rows, "ll")


@for_roles(*READERS)
def check(request: StudyRequest, name: str) -> HttpResponse:
    context = _heading(request, name)
    context["check"] = CheckTables(context["network"])
    return render(request, "networks/check.html", context)


@for_roles(*READERS)
def export(request: StudyRequest, name: str, extension: str) -> HttpResponse:
    if extension not in FORMATS:
        raise Http404
    return download(write_network(network_of(request, name), extension), name, extension)
