"""GeNIe's XDSL, as far as it describes chance and deterministic nodes."""

from collections.abc import Iterator
from dataclasses import replace
from graphlib import TopologicalSorter
from xml.etree import ElementTree

import numpy as np

from bbn.files.foreign import (
    NOTE,
    Draft,
    assembled,
    by_name,
    check_arcs,
    network_note,
    node_note,
    plain_ids,
    written_rows,
)
from bbn.inputs import Network
from bbn.layout import places
from riskweb.markup import Element, add, read_xml, write_xml
from riskweb.problems import Findings, InputError, Problem, quoted

# It writes the first parent changing fastest, where GeNIe has the last.
_REVERSES_PARENTS = "aGrUM 3.3.1"
_KINDS = {"noisymax": "noisy-MAX", "noisyadder": "noisy-adder", "mau": "multi-attribute utility"}


def read(data: bytes, name: str, file: str, findings: Findings) -> Network:
    root = read_xml(data, file)
    if root.tag != "smile":
        raise InputError(
            [Problem("An XDSL file starts with <smile>. Save it from GeNIe.", file, root.line)]
        )
    elements = [element for nodes in root.all("nodes") for element in nodes.children]
    if problems := list(_unsupported(root, elements, file)):
        raise InputError(problems)
    drafts = by_name((_draft(element, file) for element in elements), file)
    check_arcs(drafts, file)
    for element in elements:
        if element.tag == "deterministic":
            _determine(
                drafts[element.get("id")], element.text_of("resultingstates").split(), drafts, file
            )
    waiting = root.all("extensions")
    while waiting:
        waiting += (element := waiting.pop()).children
        if element.tag == "node" and (draft := drafts.get(element.get("id"))):
            draft.label, draft.description = element.text_of("name"), element.text_of("comment")
    network = assembled(name, drafts, _note(root), file)
    writer = "".join(
        each.get("app") for holder in root.all("extensions") for each in holder.all("genie")
    )
    if not writer.startswith("aGrUM") or all(len(node.parents) < 2 for node in network.nodes):
        return network
    if writer != _REVERSES_PARENTS:
        message = f"{_REVERSES_PARENTS} orders a table's rows otherwise than GeNIe does, and {writer} may too."
        raise InputError([Problem(f"{message} Save the network as .bif or .net instead.", file)])
    findings.notices.append(
        Problem(
            f"Its tables were read in the order that {writer} writes, which is not GeNIe's.", file
        )
    )
    return replace(
        network, nodes=tuple(replace(node, parents=node.parents[::-1]) for node in network.nodes)
    )


def _unsupported(root: Element, elements: list[Element], file: str) -> Iterator[Problem]:
    for element in elements:
        if element.tag not in ("cpt", "deterministic"):
            kind = _KINDS.get(element.tag, element.tag)
            message = (
                f"{quoted(element.get('id'))} is a {kind} node, which Riskweb cannot represent."
            )
            yield Problem(
                f"{message} Make it a general chance node, or remove it.", file, element.line
            )
    for element in root.all("dynamic"):
        yield Problem(
            "Riskweb cannot represent a dynamic network. Unroll it first.", file, element.line
        )


def _note(element: Element) -> str:
    holders = [element, *element.all("properties")]
    return "".join(
        each.text for holder in holders for each in holder.all("property") if each.get("id") == NOTE
    )


def _draft(element: Element, file: str) -> Draft:
    states = [state.get("id") for state in element.all("state")]
    draft = Draft(
        element.get("id"),
        element.line,
        states,
        element.text_of("parents").split(),
        note=_note(element),
    )
    draft.numbers = draft.read_numbers(element.text_of("probabilities").split(), file)
    return draft


def _determine(draft: Draft, results: list[str], drafts: dict[str, Draft], file: str) -> None:
    """A deterministic node is exactly a table of ones and zeros."""
    rows = int(np.prod([len(drafts[parent].states) for parent in draft.parents]))
    places_of = {state: place for place, state in enumerate(draft.states)}
    if len(results) != rows or not places_of.keys() >= set(results):
        raise draft.refuse(
            file, f"it needs {rows:,} resulting states, each one of its own. Give them all."
        )
    table = np.zeros((rows, len(draft.states)))
    table[np.arange(rows), [places_of[state] for state in results]] = 1
    draft.numbers = table.ravel()


def write(network: Network) -> bytes:
    ids = plain_ids(network.by_name, "n")
    root = ElementTree.Element(
        "smile", version="1.0", id=plain_ids([network.name], "n")[network.name]
    )
    if note := network_note(network):
        add(add(root, "properties"), "property", note, id=NOTE)
    nodes = add(root, "nodes")
    drawn = add(add(root, "extensions"), "genie", version="1.0", app="Riskweb", name=network.name)
    centres = places(network, 160)
    # GeNIe wants each parent before its children.
    for name in TopologicalSorter(
        {node.name: node.parents for node in network.nodes}
    ).static_order():
        node, table = network[name], add(nodes, "cpt", id=ids[name])
        states = tuple(plain_ids(node.states, "s").values())
        for state in states:
            add(table, "state", id=state)
        if node.parents:
            add(table, "parents", " ".join(ids[parent] for parent in node.parents))
        add(table, "probabilities", " ".join(cell for row in written_rows(node) for cell in row))
        if note := node_note(node, ids[name], states):
            add(table, "property", note, id=NOTE)
        shape, (x, layer) = add(drawn, "node", id=ids[name]), centres[name]
        add(shape, "name", node.label or node.name)
        add(shape, "interior", color="e5f6f7")
        add(shape, "outline", color="000080")
        add(shape, "font", color="000000", name="Arial", size="8")
        add(shape, "position", f"{x - 60:.0f} {layer * 100 + 20} {x + 60:.0f} {layer * 100 + 70}")
    return write_xml(root)
