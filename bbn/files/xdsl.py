"""GeNIe's XDSL, as far as it describes chance and deterministic nodes."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import TopologicalSorter
from itertools import chain
from xml.etree import ElementTree

import numpy as np

from bbn.files.foreign import (
    NOTE,
    Draft,
    assembled,
    by_name,
    check_arcs,
    network_id,
    network_note,
    node_note,
    plain_ids,
    plain_states,
    row_count,
    written_rows,
)
from bbn.inputs import Network, Node
from bbn.layout import Place, places
from riskweb.markup import Element, add, read_xml, write_xml
from riskweb.problems import Findings, InputError, Problem, quoted

# It writes the first parent changing fastest, where GeNIe has the last.
_REVERSES_PARENTS = "aGrUM 3.3.1"
_KINDS = {"noisymax": "noisy-MAX", "noisyadder": "noisy-adder", "mau": "multi-attribute utility"}


def read(data: bytes, name: str, file: str, findings: Findings) -> Network:
    root = read_xml(data, file)
    if root.tag != "smile":
        message = "An XDSL file starts with <smile>. Save it from GeNIe."
        raise InputError([Problem(message, file, root.line)])
    elements = []
    for holder in root.all("nodes"):
        elements += holder.children
    problems = list(_unsupported(root, elements, file))
    if problems:
        raise InputError(problems)

    drafts = by_name((_draft(element, file) for element in elements), file)
    check_arcs(drafts, file)
    for element in elements:
        if element.tag == "deterministic":
            results = element.text_of("resultingstates").split()
            _determine(drafts[element.get("id")], results, drafts, file)
    _add_labels(root, drafts)
    network = assembled(name, drafts, _note(root), file)
    return _in_writers_order(network, writer=_writer(root), file=file, findings=findings)


def _unsupported(root: Element, elements: list[Element], file: str) -> Iterator[Problem]:
    for element in elements:
        if element.tag not in ("cpt", "deterministic"):
            kind = _KINDS.get(element.tag, element.tag)
            message = (
                f"{quoted(element.get('id'))} is a {kind} node, which Riskweb cannot represent. "
                "Make it a general chance node, or remove it."
            )
            yield Problem(message, file, element.line)
    for element in root.all("dynamic"):
        message = "Riskweb cannot represent a dynamic network. Unroll it first."
        yield Problem(message, file, element.line)


def _note(element: Element) -> str:
    note = ""
    for holder in (element, *element.all("properties")):
        for entry in holder.all("property"):
            if entry.get("id") == NOTE:
                note += entry.text
    return note


def _draft(element: Element, file: str) -> Draft:
    draft = Draft(
        name=element.get("id"),
        line=element.line,
        states=[state.get("id") for state in element.all("state")],
        parents=element.text_of("parents").split(),
        note=_note(element),
    )
    draft.numbers = draft.read_numbers(element.text_of("probabilities").split(), file)
    return draft


def _determine(draft: Draft, results: list[str], drafts: dict[str, Draft], file: str) -> None:
    """Give a deterministic node its table of ones and zeros. `results` has each row's state."""
    height = row_count(draft, drafts)
    column_of = {state: column for column, state in enumerate(draft.states)}
    if len(results) != height or not set(results) <= set(draft.states):
        raise draft.refuse(
            file, f"it needs {height:,} resulting states, each one of its own. Give them all."
        )
    columns = [column_of[state] for state in results]
    table = np.zeros((height, len(draft.states)))
    table[np.arange(height), columns] = 1
    draft.numbers = table.ravel()


def _add_labels(root: Element, drafts: dict[str, Draft]) -> None:
    """Labels and descriptions are kept with the drawing, at any depth."""
    waiting = root.all("extensions")
    while waiting:
        element = waiting.pop()
        waiting += element.children
        if element.tag == "node" and element.get("id") in drafts:
            draft = drafts[element.get("id")]
            draft.label = element.text_of("name")
            draft.description = element.text_of("comment")


def _writer(root: Element) -> str:
    """The program that wrote the file."""
    writer = ""
    for holder in root.all("extensions"):
        for genie in holder.all("genie"):
            writer += genie.get("app")
    return writer


def _in_writers_order(network: Network, writer: str, file: str, findings: Findings) -> Network:
    """The network with each node's parents in the order that its rows really follow."""
    order_matters = any(len(node.parents) > 1 for node in network.nodes)
    if not (writer.startswith("aGrUM") and order_matters):
        return network
    if writer != _REVERSES_PARENTS:
        message = (
            f"{_REVERSES_PARENTS} orders a table's rows otherwise than GeNIe does, "
            f"and {writer} may too. Save the network as .bif or .net instead."
        )
        raise InputError([Problem(message, file)])
    message = f"Its tables were read in the order that {writer} writes, which is not GeNIe's."
    findings.notices.append(Problem(message, file))
    nodes = tuple(replace(node, parents=node.parents[::-1]) for node in network.nodes)
    return replace(network, nodes=nodes)


def write(network: Network) -> bytes:
    ids = plain_ids(network.by_name, "n")
    root = ElementTree.Element("smile", version="1.0", id=network_id(network))
    note = network_note(network)
    if note:
        properties = add(root, "properties")
        add(properties, "property", note, id=NOTE)
    tables = add(root, "nodes")
    extensions = add(root, "extensions")
    drawing = add(extensions, "genie", version="1.0", app="Riskweb", name=network.name)

    centres = places(network, width=160)
    parents = {node.name: node.parents for node in network.nodes}
    # GeNIe wants each parent before its children.
    for name in TopologicalSorter(parents).static_order():
        _add_table(tables, network[name], ids)
        _add_shape(drawing, network[name], ids[name], centres[name])
    return write_xml(root)


def _add_table(tables: ElementTree.Element, node: Node, ids: dict[str, str]) -> None:
    table = add(tables, "cpt", id=ids[node.name])
    states = plain_states(node.states)
    for state in states:
        add(table, "state", id=state)
    if node.parents:
        add(table, "parents", " ".join(ids[parent] for parent in node.parents))
    cells = chain.from_iterable(written_rows(node))
    add(table, "probabilities", " ".join(cells))
    note = node_note(node, ids[node.name], states)
    if note:
        add(table, "property", note, id=NOTE)


def _add_shape(drawing: ElementTree.Element, node: Node, node_id: str, centre: Place) -> None:
    shape = add(drawing, "node", id=node_id)
    add(shape, "name", node.label or node.name)
    add(shape, "interior", color="e5f6f7")
    add(shape, "outline", color="000080")
    add(shape, "font", color="000000", name="Arial", size="8")
    top = centre.layer * 100 + 20
    add(shape, "position", f"{centre.x - 60:.0f} {top} {centre.x + 60:.0f} {top + 50}")
