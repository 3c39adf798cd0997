from collections.abc import Callable
from dataclasses import replace
from functools import partial

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from bbn import actions
from bbn.editing import reshaping
from bbn.editing.forms import GRID_CELLS, DetailsForm, GridForm, NodeForm, PasteForm, RecipeForm
from bbn.editing.pasting import as_text
from bbn.inputs import Network, Node
from bbn.storage import own_networks
from bbn.views import network_of
from riskweb.models import Role
from riskweb.pages import attempt, form_page, posted
from riskweb.problems import InputError
from riskweb.studies.access import StudyRequest, for_roles


def _own(request: StudyRequest, name: str) -> Network:
    if not (found := own_networks(request.study, code=name)):
        raise Http404
    return found[0]


def _node(request: StudyRequest, network: Network) -> Node:
    """By name and in the query, since a node's place moves when another is deleted, and a name may hold a slash."""
    if (name := request.GET.get("node", "")) not in network.by_name:
        raise Http404
    return network[name]


def _to_node(request: StudyRequest, route: str, network: str, node: str) -> HttpResponse:
    return redirect(reverse(route, args=[request.study.pk, network], query={"node": node}))


def _unless_changed(
    seen: Network, change: Callable[[Network], Network]
) -> Callable[[Network], Network]:
    def checked(network: Network) -> Network:
        if network != seen:
            raise InputError(
                "Someone changed the network at the same moment, and nothing was saved. Save again."
            )
        return change(network)

    return checked


@for_roles(Role.FACILITATOR)
@require_POST
def copy(request: StudyRequest, name: str) -> HttpResponse:
    network, made = network_of(request, name), actions.free_name(request.study, f"{name[:90]}_copy")
    source = (
        f"A copy of {name}, which may have been changed since. Of the original: {network.source}"
    )
    actions.add_network(
        request.study,
        request.user,
        replace(network, name=made, source=source * bool(network.source)),
    )
    messages.success(
        request, "This is the copy. Once you have changed it, choose it in a scenario's form."
    )
    return redirect("edit_network", request.study.pk, made)


@for_roles(Role.FACILITATOR)
def edit(request: StudyRequest, name: str) -> HttpResponse:
    study, network = request.study, _own(request, name)
    if "delete" in request.POST:
        with attempt(request, f"The network {name} is deleted."):
            actions.delete_network(study, request.user, name)
        return redirect("networks", study.pk)
    form = DetailsForm(network, posted(request))

    def save() -> HttpResponse:
        actions.edit_network(study, request.user, name, "the details", form.applied)
        messages.success(request, "The details are saved.")
        return redirect("edit_network", study.pk, name)

    rows = [(node, [network[parent].title for parent in node.parents]) for node in network.nodes]
    return form_page(
        request, form, save, "networks/edit.html", network=network, rows=rows, own=True
    )


@for_roles(Role.FACILITATOR)
def node(request: StudyRequest, name: str) -> HttpResponse:
    study, network = request.study, _own(request, name)
    before = _node(request, network) if "node" in request.GET else None
    if before and "delete" in request.POST:
        with attempt(request, f"The node {before.title} is deleted."):
            change = _unless_changed(network, lambda each: reshaping.without(each, before.name))
            actions.edit_network(
                study, request.user, name, f"the nodes, deleting {before.name},", change
            )
        return redirect("edit_network", study.pk, name)
    form = NodeForm(network, before, posted(request))

    def save() -> HttpResponse:
        after = form.node()
        change = _unless_changed(
            network, lambda each: reshaping.with_shape(each, before.name if before else "", after)
        )
        follow = partial(reshaping.follow, before=before or after, after=after)
        actions.edit_network(study, request.user, name, f"the node {after.name}", change, follow)
        if _own(request, name)[after.name].placeholder:
            messages.success(request, f"The node {after.title} is saved. Now fill in its table.")
            return _to_node(request, "node_table", name, after.name)
        messages.success(request, f"The node {after.title} is saved.")
        return redirect("edit_network", study.pk, name)

    return form_page(
        request, form, save, "networks/node.html", network=network, node=before, own=True
    )


@for_roles(Role.FACILITATOR)
def table(request: StudyRequest, name: str) -> HttpResponse:
    network = _own(request, name)
    shown = _node(request, network)
    ways = {
        "type": shown.table.array.size <= GRID_CELLS,
        "paste": True,
        "generate": bool(shown.parents),
    }
    offered = [way for way, possible in ways.items() if possible]
    way = next(
        each
        for each in (request.GET.get("way"), "generate" * bool(shown.recipe), *offered)
        if each in offered
    )
    form: forms.Form
    if way == "paste":
        form = PasteForm(network, shown, posted(request), initial={"text": as_text(network, shown)})
    else:
        form = (GridForm if way == "type" else RecipeForm)(network, shown, posted(request))

    def save() -> HttpResponse:
        change = _unless_changed(network, lambda each: each.with_node(form.result()))
        actions.edit_network(
            request.study, request.user, name, f"the table of {shown.name}", change
        )
        messages.success(request, f"The table of {shown.title} is saved.")
        return redirect("edit_network", request.study.pk, name)

    return form_page(
        request,
        form,
        save,
        "networks/table.html",
        network=network,
        node=shown,
        way=way,
        ways=offered,
        own=True,
    )
