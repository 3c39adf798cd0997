"""A tree as an Open-PSA file."""

import re
from collections.abc import Iterable
from itertools import count
from xml.etree import ElementTree

from availability.files.open_psa import ASKED, BASIC, GATE, HOUSE, IDENTIFIER, NAME
from availability.forest import Forest
from availability.inputs import AT_LEAST, OR, Event, Gate, Tree
from riskweb.markup import add, write_xml


def xml_names(names: Iterable[str]) -> dict[str, str]:
    """A name that the format allows for each. The user's own then travels in an attribute."""
    names = sorted(names)
    found = {name: name for name in names if IDENTIFIER.fullmatch(name) and name.isascii()}
    taken = {name.lower() for name in found}
    for name in (name for name in names if name not in found):
        stem = re.sub(r"\W+", "_", name, flags=re.ASCII).strip("_")
        stem = stem if stem[:1].isalpha() else f"n{stem}"
        found[name] = next(
            each
            for n in count(1)
            if (each := stem if n == 1 else f"{stem}_{n}").lower() not in taken
        )
        taken.add(found[name].lower())
    return found


def write_tree(tree: Tree, forest: Forest | None = None) -> bytes:
    """`forest` holds the trees whose gates it uses, if it uses any."""
    trees = (forest.trees if forest else {}) | {tree.id: tree}
    titles = xml_names(trees)
    needed = {tree.id, *(each.tree for gate in tree.gates for each in gate.inputs if each.tree)}
    names = {code: xml_names(trees[code].by_name) for code in needed}
    root = ElementTree.Element("opsa-mef")
    holder = add(root, "define-fault-tree", name=titles[tree.id])
    if tree.label:
        add(holder, "label", tree.label)

    def define(part: Gate | Event) -> ElementTree.Element:
        element = add(holder, f"define-{_kind(part)}", name=names[tree.id][part.name])
        if part.label:
            add(element, "label", part.label)
        extras = {NAME: part.name} if names[tree.id][part.name] != part.name else {}
        extras |= {ASKED: "true"} if isinstance(part, Event) and part.asked else {}
        attributes = add(element, "attributes") if extras else element
        for name, value in extras.items():
            add(attributes, "attribute", name=name, value=value)
        return element

    for gate in tree.gates:
        formula = define(gate)
        # Other programs refuse an OR with a single input.
        if len(gate.inputs) > 1 or gate.kind != OR:
            formula = add(
                formula, gate.kind, **({"min": str(gate.least)} if gate.kind == AT_LEAST else {})
            )
        for each in gate.inputs:
            code = each.tree or tree.id
            prefix = f"{titles[code]}." if each.tree else ""
            add(
                formula, _kind(trees[code].by_name[each.name]), name=prefix + names[code][each.name]
            )
    for event in tree.events:
        element = define(event)
        if event.house:
            add(element, "constant", value="true" if event.probability else "false")
        elif event.probability is not None:
            add(element, "float", value=repr(event.probability))
    return write_xml(root)


def _kind(part: Gate | Event) -> str:
    return GATE if isinstance(part, Gate) else HOUSE if part.house else BASIC
