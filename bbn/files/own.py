"""Riskweb's own TOML, the one format that holds all of a network."""

import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from bbn.inputs import LEVELS, ORDERS, Influence, Network, Node, Recipe, Rows
from bbn.methods.recipes import generate
from bbn.rules import recipe_faults, refuse_large
from riskweb import limits
from riskweb import sections as check
from riskweb.problems import Findings, quoted, suggestion
from riskweb.sections import Section, given, parse_toml

_numbers = check.several(check.distance)
_names = check.several(check.label)
# `fixed` is allowed but not read: the best and worst cases leave alone any input that is certain.
_NODE_KEYS = (
    "states",
    "label",
    "description",
    "order",
    "normalise",
    "placeholder",
    "parents",
    "fixed",
)


def read(text: str, name: str, file: str, findings: Findings) -> Network:
    root = parse_toml(text, findings, file)
    root.allow(
        "name", "target", "source", "reference", "weights", "templates", "loa_weights", "nodes"
    )
    nodes_table = root.table("nodes")
    reference = root.table("reference")
    if "nodes" not in root.values:
        root.refuse("nodes", "This is no network. Give each node a table, headed [nodes.its_name].")

    # The shape comes first, so that no table is made for a network that is too large.
    sections = {node: nodes_table.table(node) for node in nodes_table.values}
    states = {node: section.get("states", _names) or () for node, section in sections.items()}
    parents = {node: _parents(section, states) for node, section in sections.items()}
    findings.raise_problems()
    sizes = {}
    for node in sections:
        sizes[node] = [len(states[member]) for member in (node, *parents[node])]
    refuse_large(sizes, file)

    nodes = []
    for node, section in sections.items():
        nodes.append(_node(root, node, section, states, parents[node]))
    network = Network(
        name=name,
        nodes=tuple(nodes),
        target=root.get("target", check.label, ""),
        reference=tuple((node, reference.get(node, check.label)) for node in reference.values),
        source=root.get("source", check.text(), ""),
    )
    findings.raise_problems()
    return network


def _is_generated(section: Section) -> bool:
    """Whether the node has a recipe, in which case its parents are tables and not names."""
    parents = section.values.get("parents")
    return isinstance(parents, list) and any(isinstance(parent, dict) for parent in parents)


def _parents(section: Section, states: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    if _is_generated(section):
        entries = section.tables("parents", "parent")
        parents = [entry.get("node", check.label) for entry in entries]
        weights_by = section.get("weights_by", check.label, "")
        if weights_by and weights_by not in parents:
            parents.append(weights_by)
    else:
        parents = list(section.get("parents", _names, ()))
    for parent in parents:
        if parent and parent not in states:
            hint = suggestion(parent, states)
            section.refuse("parents", f"There is no node {quoted(parent)}.{hint} Define it.")
        elif parent and parents.count(parent) > 1:
            section.refuse("parents", f"Name {quoted(parent)} once.")
    return tuple(parents)


def _rows(value: Any) -> Rows:
    rows = check.several(_numbers)(value)
    lengths = {len(row) for row in rows}
    if len(lengths) > 1:
        raise ValueError("Its rows differ in length. Give each a number for every state.")
    return Rows(rows)


def _node(
    root: Section,
    name: str,
    section: Section,
    states: Mapping[str, tuple[str, ...]],
    parents: tuple[str, ...],
) -> Node:
    """Its table is empty if it could not be read."""
    recipe = None
    table = Rows([])
    if _is_generated(section):
        section.allow(*_NODE_KEYS, "template", "templates", "weights_by")
        sizes = {parent: len(states[parent]) for parent in parents}
        if "table" in section.values:
            message = "Give either a table or the parents' strengths, and not both."
            section.refuse("parents", message)
        else:
            recipe = _recipe(root, section, sizes, state_count=len(states[name]))
        if recipe:
            table = Rows(generate(recipe, sizes))
    elif parents or "table" in section.values:
        section.allow(*_NODE_KEYS, "table")
        table = section.get("table", _rows) or table
    else:
        section.allow(*_NODE_KEYS, "prior")
        table = Rows(section.get("prior", _numbers) or [])
    return Node(
        name=name,
        states=states[name],
        parents=parents,
        table=table,
        label=section.get("label", check.text(limits.NAME_LENGTH), ""),
        description=section.get("description", check.text(), ""),
        order=section.get("order", check.choice(ORDERS), ""),
        normalise=section.get("normalise", check.flag, False),
        recipe=recipe,
        placeholder=section.get("placeholder", check.flag, False),
    )


def _recipe(
    root: Section, section: Section, sizes: Mapping[str, int], state_count: int
) -> Recipe | None:
    """None if anything is wrong with it. `sizes` gives each parent's number of states."""
    problem_count = len(root.findings.problems)
    weights_by = section.get("weights_by", check.label, "")
    templates = {}
    influences = []
    for entry in section.tables("parents", "parent"):
        entry.allow("node", "strength", "template", "weight", "map")
        parent = entry.get("node", check.label)
        strength = entry.get("strength", check.label, "")
        template = (
            entry.get("template", check.label, "")
            or section.get("template", check.label, "")
            or strength
        )
        holder = _templates_with(template, node=section, root=root)
        if holder is None:
            entry.refuse("strength", "Name one of the file's templates as this parent's strength.")
            continue
        if template not in templates:
            templates[template] = _template(holder, template)
        weights = _weights_of(entry, root, parent=parent, strength=strength, weights_by=weights_by)
        levels = entry.get("map", check.several(check.choice(LEVELS)), LEVELS[: sizes[parent]])
        influences.append(
            Influence(parent=parent, template=template, levels=levels, weights=weights)
        )
    if len(root.findings.problems) > problem_count:
        return None

    recipe = Recipe(
        templates=tuple(sorted(templates.items())),
        influences=tuple(influences),
        weights_by=weights_by,
    )
    faults = list(recipe_faults(recipe, state_count, sizes))
    for message in faults:
        # With no values, so that the problem does not quote all the parents as what it found.
        replace(section, values={}).refuse("parents", message)
    return None if faults else recipe


def _templates_with(name: str, node: Section, root: Section) -> Section | None:
    """The table of templates that has this one. A node's own come before the file's."""
    for templates in (node.table("templates"), root.table("templates")):
        if name in templates.values:
            return templates
    return None


def _template(templates: Section, name: str) -> Rows:
    """Its three rows, checked together as one table."""
    rows = [templates.table(name).get(level, lambda row: row) for level in LEVELS]
    together = replace(templates.table(name), values={"rows": rows})
    return together.get("rows", _rows)


def _weights_of(
    entry: Section, root: Section, parent: str, strength: str, weights_by: str
) -> tuple[float, ...]:
    """A parent's own weight comes first, then the file's for that parent, then its strength's."""
    if "weight" not in entry.values:
        if weights_by and parent in root.table("loa_weights").values:
            return root.table("loa_weights").get(parent, _weights)
        if strength:
            return root.table("weights").get(strength, _weights)
    return entry.get("weight", _weights)


def _weights(value: Any) -> tuple[float, ...]:
    return _numbers(value if isinstance(value, list) else [value])


def write(network: Network) -> bytes:
    """By hand, because TOML libraries put each number of a table on a line of its own."""
    details = {
        "name": network.name,
        "target": network.target,
        "source": network.source,
        "reference": dict(network.reference),
    }
    lines = [*_lines(details), "", "[nodes]"]
    for node in network.nodes:
        lines += ["", f"[nodes.{_key(node.name)}]"]
        lines += _detail_lines(node)
        if node.recipe:
            lines += _recipe_lines(node.recipe)
        else:
            lines += _table_lines(network, node)
    return "\n".join([*lines, ""]).encode()


def _detail_lines(node: Node) -> list[str]:
    details: dict[str, Any] = {
        "label": node.label,
        "description": node.description,
        "states": node.states,
        "order": node.order,
    }
    if node.normalise:
        details["normalise"] = True
    if node.placeholder:
        details["placeholder"] = True
    return _lines(details)


def _table_lines(network: Network, node: Node) -> Iterator[str]:
    rows = node.table.array.tolist()
    if not node.parents:
        yield from _lines({"prior": rows[0]})
        return
    yield from _lines({"parents": node.parents})
    yield "table = ["
    for row, states in zip(rows, network.combinations(node), strict=True):
        yield f"  {row},  # {', '.join(states)}"
    yield "]"


def _recipe_lines(recipe: Recipe) -> Iterator[str]:
    yield from _lines({"weights_by": recipe.weights_by})
    for name, rows in recipe.templates:
        by_level = dict(zip(LEVELS, rows.array.tolist(), strict=True))
        yield f"templates.{_key(name)} = {_inline(by_level)}"
    yield "parents = ["
    for influence in recipe.influences:
        weights = influence.weights
        entry = {
            "node": influence.parent,
            "template": influence.template,
            "weight": weights if len(weights) > 1 else weights[0],
            "map": influence.levels,
        }
        yield f"  {_inline(entry)},"
    yield "]"


def _lines(values: dict[str, Any]) -> list[str]:
    """A line for each key whose value is not empty."""
    return [f"{key} = {_inline(value)}" for key, value in given(values).items()]


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _inline(name)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = [f"{_key(key)} = {_inline(item)}" for key, item in value.items()]
        return "{ " + ", ".join(pairs) + " }"
    # JSON's strings and lists are TOML's too, except that TOML wants DEL escaped.
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
