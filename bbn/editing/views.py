"""The editor's pages. Only a study's own networks can be changed, so a built-in one is copied."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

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
    found = own_networks(request.study, code=name)
    if not found:
        raise Http404
    return found[0]


def _node(request: StudyRequest, network: Network) -> Node:
    """The node that the address names.

    It goes by name, since its place moves when another is deleted, and in the query, since a name
    may hold a slash.
    """
    name = request.GET.get("node", "")
    if name not in network.by_name:
        raise Http404
    return network[name]


def _unless_changed(
    seen: Network, change: Callable[[Network], Network]
) -> Callable[[Network], Network]:
    """The same change, but refused if the network is no longer the one that this request read."""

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
    original = network_of(request, name)
    new_name = actions.free_name(request.study, f"{name[:90]}_copy")
    source = ""
    if original.source:
        source = (
            f"A copy of {name}, which may have been changed since. "
            f"Of the original: {original.source}"
        )
    network = replace(original, name=new_name, source=source)
    actions.add_network(request.study, request.user, network)
    messages.success(
        request, "This is the copy. Once you have changed it, choose it in a scenario's form."
    )
    return redirect("edit_network", request.study.pk, new_name)


@for_roles(Role.FACILITATOR)
def edit(request: StudyRequest, name: str) -> HttpResponse:
    """List a network's nodes, change its details, or delete it."""
    study = request.study
    network = _own(request, name)
    if "delete" in request.POST:
        with attempt(request, f"The network {name} is deleted."):
            actions.delete_network(study, request.user, name)
        return redirect("networks", study.pk)
    form = DetailsForm(network, posted(request))

    def save() -> HttpResponse:
        actions.edit_network(study, request.user, name, "the details", form.applied)
        messages.success(request, "The details are saved.")
        return redirect("edit_network", study.pk, name)

    rows = []
    for node in network.nodes:
        parent_titles = [network[parent].title for parent in node.parents]
        rows.append((node, parent_titles))
    return form_page(
        request, form, save, "networks/edit.html", network=network, rows=rows, own=True
    )


@for_roles(Role.FACILITATOR)
def node(request: StudyRequest, name: str) -> HttpResponse:
    """Add a node, or change or delete the one that the address names."""
    study = request.study
    network = _own(request, name)
    before = _node(request, network) if "node" in request.GET else None
    if before and "delete" in request.POST:
        change = _unless_changed(network, partial(reshaping.without, name=before.name))
        what = f"the nodes, deleting {before.name},"
        with attempt(request, f"The node {before.title} is deleted."):
            actions.edit_network(study, request.user, name, what, change)
        return redirect("edit_network", study.pk, name)
    form = NodeForm(network, before, posted(request))

    def save() -> HttpResponse:
        after = form.node()
        old_name = before.name if before else ""
        reshape = partial(reshaping.with_shape, old_name=old_name, node=after)
        actions.edit_network(
            study,
            request.user,
            name,
            what=f"the node {after.name}",
            change=_unless_changed(network, reshape),
            follow=partial(reshaping.follow, before=before or after, after=after),
        )
        saved = _own(request, name)[after.name]
        if saved.placeholder:
            messages.success(request, f"The node {after.title} is saved. Now fill in its table.")
            url = reverse("node_table", args=[study.pk, name], query={"node": after.name})
            return redirect(url)
        messages.success(request, f"The node {after.title} is saved.")
        return redirect("edit_network", study.pk, name)

    return form_page(
        request, form, save, "networks/node.html", network=network, node=before, own=True
    )


@for_roles(Role.FACILITATOR)
def table(request: StudyRequest, name: str) -> HttpResponse:
    """Type, paste or generate a node's table."""
    network = _own(request, name)
    shown = _node(request, network)
    ways = _ways(shown)
    way = request.GET.get("way")
    if way not in ways:
        way = "generate" if shown.recipe and "generate" in ways else ways[0]

    form: GridForm | PasteForm | RecipeForm
    if way == "type":
        form = GridForm(network, shown, posted(request))
    elif way == "paste":
        form = PasteForm(network, shown, posted(request), initial={"text": as_text(network, shown)})
    else:
        form = RecipeForm(network, shown, posted(request))

    def save() -> HttpResponse:
        change = _unless_changed(network, lambda current: current.with_node(form.result()))
        what = f"the table of {shown.name}"
        actions.edit_network(request.study, request.user, name, what, change)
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
        ways=ways,
        own=True,
    )


def _ways(node: Node) -> list[str]:
    """The ways in which this node's table can be given."""
    ways = []
    if node.table.array.size <= GRID_CELLS:
        ways.append("type")
    ways.append("paste")
    if node.parents:
        ways.append("generate")
    return ways
