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
from riskweb.display import TextTable, problem_table
from riskweb.models import Role
from riskweb.pages import download, form_page, posted
from riskweb.problems import Findings, InputError
from riskweb.studies.access import READERS, StudyRequest, for_roles
from riskweb.wording import percent


def network_of(request: StudyRequest, name: str) -> Network:
    if (found := available_networks(request.study).get(name)) is None:
        raise Http404
    return found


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
    study, importing = request.study, "import" in request.POST
    named = NameForm(None if importing else posted(request))
    upload = ImportForm(request.POST, request.FILES) if importing else ImportForm()
    context = {"named": named, "upload": upload}

    def start() -> HttpResponse:
        actions.add_network(study, request.user, Network(named.cleaned_data["name"], ()))
        return redirect("node", study.pk, named.cleaned_data["name"])

    def bring_in() -> HttpResponse:
        file, findings = upload.cleaned_data["file"], Findings()
        try:
            network = read_network(file.read(), file.name, findings)
        except InputError as error:
            return render(
                request, "networks/new.html", context | {"problems": problem_table(error.problems)}
            )
        name = actions.free_name(study, network.name)
        actions.add_network(study, request.user, replace(network, name=name))
        for text in (f"The network is imported as {name}.", *map(str, findings.notices)):
            messages.info(request, text)
        return redirect("network", study.pk, name)

    form, act = (upload, bring_in) if importing else (named, start)
    return form_page(request, form, act, "networks/new.html", **context)


def evidence_in(request: StudyRequest, network: Network) -> dict[str, str]:
    pairs = zip(request.GET.getlist("node"), request.GET.getlist("is"), strict=False)
    return {
        name: state
        for name, state in pairs
        if name in network.by_name and state in network[name].states
    }


@for_roles(*READERS)
def network(request: StudyRequest, name: str) -> HttpResponse:
    """The beliefs under the evidence in the address, and under the inputs of any scenario that it names."""
    context, asked = _heading(request, name), request.GET.get("scenario", "")
    shown: Network = context["network"]
    if not shown.nodes:
        return render(request, "networks/network.html", context)
    scenario = next(
        iter(load_scenarios(request.study, code=asked, network=name)), Scenario("", "", name)
    )
    observed = evidence_in(request, shown)
    observed = observed if "chosen" in request.GET else dict(scenario.observed) | observed

    def query(evidence: dict[str, str]) -> str:
        pairs = [
            each for node, state in evidence.items() for each in (("node", node), ("is", state))
        ]
        return urlencode([("scenario", scenario.id), ("chosen", ""), *pairs])

    def link(node: Node, state: str) -> str:
        others = {each: own for each, own in observed.items() if each != node.name}
        chosen = others if observed.get(node.name) == state else others | {node.name: state}
        return f"?{query(chosen)}#node{shown.nodes.index(node)}"

    engine, priors, beliefs = Engine(shown), scenario.priors(shown), None
    while beliefs is None:
        try:
            beliefs = engine.beliefs(priors, observed)
        except ImpossibleError:
            node, state = observed.popitem()
            said = f"{shown[node].title}: {state_name(shown[node], state)}"
            messages.error(
                request,
                f"{said} is impossible with the inputs and the other evidence, so it was not set.",
            )
    rows = [
        [node.title * (not place), state_name(node, state), percent(beliefs[node.name][place])]
        for node in shown.nodes
        for place, state in enumerate(node.states)
    ]
    context |= {
        "drawn": diagram.draw(shown, beliefs, observed, link) if diagram.fits(shown) else None,
        "table": TextTable(["Node", "State", "Belief"], rows, "ll"),
        "scenario": scenario,
        "evidence": [
            f"{shown[each].title}: {state_name(shown[each], state)}"
            for each, state in observed.items()
        ],
        "cleared": f"?{query({})}",
        "as_scenario": reverse("new_scenario", args=[request.study.pk], query={"network": name})
        + f"&{query(observed)}",
        "findings": CheckTables(shown).findings,
    }
    return render(request, "networks/network.html", context)


@for_roles(*READERS)
def check(request: StudyRequest, name: str) -> HttpResponse:
    context = _heading(request, name)
    return render(
        request, "networks/check.html", context | {"check": CheckTables(context["network"])}
    )


@for_roles(*READERS)
def export(request: StudyRequest, name: str, extension: str) -> HttpResponse:
    if extension not in FORMATS:
        raise Http404
    return download(write_network(network_of(request, name), extension), name, extension)
