"""A tree as an Open-PSA file."""

import re
from collections.abc import Iterable
from dataclasses import replace
from xml.etree import ElementTree

from availability.files.open_psa import ASKED, BASIC, GATE, HOUSE, IDENTIFIER, KIND, NAME
from availability.forest import Forest
from availability.inputs import AND, AT_LEAST, OR, Event, Gate, Tree
from riskweb.markup import add, write_xml


def xml_names(names: Iterable[str]) -> dict[str, str]:
    """A name that the format allows for each. The user's own then travels in an attribute."""
    names = sorted(names)
    found = {name: name for name in names if IDENTIFIER.fullmatch(name) and name.isascii()}
    taken = {name.lower() for name in found}
    for name in names:
        if name in found:
            continue
        stem = re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")
        if not stem[:1].isalpha():
            stem = f"n{stem}"
        candidate = stem
        number = 1
        while candidate.lower() in taken:
            number += 1
            candidate = f"{stem}_{number}"
        found[name] = candidate
        taken.add(candidate.lower())
    return found


def write_tree(tree: Tree, forest: Forest | None = None) -> bytes:
    """`forest` holds the trees whose gates it uses, if it uses any."""
    trees = dict(forest.trees) if forest else {}
    trees[tree.id] = tree
    tree_names = xml_names(trees)
    part_names = {code: xml_names(trees[code].by_name) for code in _trees_used(tree)}
    own_names = part_names[tree.id]

    root = ElementTree.Element("opsa-mef")
    holder = add(root, "define-fault-tree", name=tree_names[tree.id])
    if tree.label:
        add(holder, "label", tree.label)
    for gate in map(_without_repeats, tree.gates):
        definition = _add_definition(holder, gate, own_names[gate.name])
        formula = _add_formula(definition, gate)
        for gate_input in gate.inputs:
            code = gate_input.tree or tree.id
            name = part_names[code][gate_input.name]
            if gate_input.tree:
                name = f"{tree_names[code]}.{name}"
            add(formula, _kind(trees[code].by_name[gate_input.name]), name=name)
    for event in tree.events:
        definition = _add_definition(holder, event, own_names[event.name])
        _add_value(definition, event)
    return write_xml(root)


def _trees_used(tree: Tree) -> set[str]:
    """Its own id, and those of the trees that it takes gates from."""
    codes = {tree.id}
    for gate in tree.gates:
        codes.update(gate_input.tree for gate_input in gate.inputs if gate_input.tree)
    return codes


def _add_definition(
    holder: ElementTree.Element, part: Gate | Event, xml_name: str
) -> ElementTree.Element:
    definition = add(holder, f"define-{_kind(part)}", name=xml_name)
    if part.label:
        add(definition, "label", part.label)
    extras = {}
    if xml_name != part.name:
        extras[NAME] = part.name
    if isinstance(part, Event) and part.asked:
        extras[ASKED] = "true"
    if isinstance(part, Gate) and _plainest_kind(part) != part.kind:
        extras[KIND] = part.kind
    if extras:
        attributes = add(definition, "attributes")
        for name, value in extras.items():
            add(attributes, "attribute", name=name, value=value)
    return definition


def _without_repeats(gate: Gate) -> Gate:
    """Other programs refuse an input that is listed twice, which changes no AND or OR."""
    if gate.kind == AT_LEAST:
        return gate
    return replace(gate, inputs=tuple(dict.fromkeys(gate.inputs)))


def _plainest_kind(gate: Gate) -> str:
    """Other programs refuse a vote of one or of all, and an AND with a single input."""
    if gate.needed == 1:
        return OR
    if gate.needed == len(gate.inputs):
        return AND
    return gate.kind


def _add_formula(definition: ElementTree.Element, gate: Gate) -> ElementTree.Element:
    """Returns the element that is to hold the gate's inputs."""
    kind = _plainest_kind(gate)
    # They refuse an OR with a single input too.
    if kind == OR and len(gate.inputs) <= 1:
        return definition
    if kind == AT_LEAST:
        return add(definition, kind, min=str(gate.least))
    return add(definition, kind)


def _add_value(definition: ElementTree.Element, event: Event) -> None:
    if event.house:
        add(definition, "constant", value="true" if event.probability else "false")
    elif event.probability is not None:
        add(definition, "float", value=repr(event.probability))


def _kind(part: Gate | Event) -> str:
    if isinstance(part, Gate):
        return GATE
    return HOUSE if part.house else BASIC
