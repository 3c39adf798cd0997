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


def read(text: str, name: str, file: str, findings: Findings) -> Network:
    root = parse_toml(text, findings, file)
    root.allow(
        "name", "target", "source", "reference", "weights", "templates", "loa_weights", "nodes"
    )
    listed, reference = root.table("nodes"), root.table("reference")
    if "nodes" not in root.values:
        root.refuse("nodes", "This is no network. Give each node a table, headed [nodes.its_name].")
    sections = {each: listed.table(each) for each in listed.values}
    states = {each: section.get("states", _names) or () for each, section in sections.items()}
    parents = {each: _parents(section, states) for each, section in sections.items()}
    findings.raise_problems()
    refuse_large(
        {each: [len(states[node]) for node in (each, *parents[each])] for each in sections}, file
    )
    network = Network(
        name,
        tuple(
            _node(root, each, section, states, parents[each]) for each, section in sections.items()
        ),
        root.get("target", check.label, ""),
        tuple((node, reference.get(node, check.label)) for node in reference.values),
        root.get("source", check.text(), ""),
    )
    findings.raise_problems()
    return network


def _generated(section: Section) -> bool:
    parents = section.values.get("parents")
    return isinstance(parents, list) and any(isinstance(each, dict) for each in parents)


def _parents(section: Section, states: Mapping[str, tuple[str, ...]]) -> tuple[str, ...]:
    if _generated(section):
        found = tuple(each.get("node", check.label) for each in section.tables("parents", "parent"))
        weights_by = section.get("weights_by", check.label, "")
        found += (weights_by,) if weights_by and weights_by not in found else ()
    else:
        found = section.get("parents", _names, ())
    for parent in found:
        if parent and parent not in states:
            section.refuse(
                "parents",
                f"There is no node {quoted(parent)}.{suggestion(parent, states)} Define it.",
            )
        elif parent and found.count(parent) > 1:
            section.refuse("parents", f"Name {quoted(parent)} once.")
    return found


def _rows(value: Any) -> Rows:
    rows = check.several(_numbers)(value)
    if len(set(map(len, rows))) > 1:
        raise ValueError("Its rows differ in length. Give each a number for every state.")
    return Rows(rows)


def _node(
    root: Section,
    name: str,
    section: Section,
    states: Mapping[str, tuple[str, ...]],
    parents: tuple[str, ...],
) -> Node:
    recipe, table = None, Rows([])
    # An input is left alone in the best and worst cases whenever it is certain, so `fixed` says nothing more.
    keys = [
        "states",
        "label",
        "description",
        "order",
        "normalise",
        "placeholder",
        "parents",
        "fixed",
    ]
    if _generated(section):
        section.allow(*keys, "template", "templates", "weights_by")
        sizes = {parent: len(states[parent]) for parent in parents}
        if "table" in section.values:
            section.refuse(
                "parents", "Give either a table or the parents' strengths, and not both."
            )
        elif recipe := _recipe(root, section, sizes, len(states[name])):
            table = Rows(generate(recipe, sizes))
    elif parents or "table" in section.values:
        section.allow(*keys, "table")
        table = section.get("table", _rows) or table
    else:
        section.allow(*keys, "prior")
        table = Rows(section.get("prior", _numbers) or [])
    return Node(
        name,
        states[name],
        parents,
        table,
        section.get("label", check.text(limits.NAME_LENGTH), ""),
        section.get("description", check.text(), ""),
        section.get("order", check.choice(ORDERS), ""),
        section.get("normalise", check.flag, False),
        recipe,
        section.get("placeholder", check.flag, False),
    )


def _weights(value: Any) -> tuple[float, ...]:
    return _numbers(value if isinstance(value, list) else [value])


def _recipe(
    root: Section, section: Section, sizes: Mapping[str, int], states: int
) -> Recipe | None:
    """A node's own templates come before the file's, and a parent's own weight before those of its strength."""
    before, weights_by = len(root.findings.problems), section.get("weights_by", check.label, "")
    templates, influences = {}, []
    for each in section.tables("parents", "parent"):
        each.allow("node", "strength", "template", "weight", "map")
        parent, strength = each.get("node", check.label), each.get("strength", check.label, "")
        name = (
            each.get("template", check.label, "")
            or section.get("template", check.label, "")
            or strength
        )
        holder = next(
            (s for s in (section.table("templates"), root.table("templates")) if name in s.values),
            None,
        )
        if holder is None:
            each.refuse("strength", "Name one of the file's templates as this parent's strength.")
            continue
        if name not in templates:
            rows = {"rows": [holder.table(name).get(level, lambda row: row) for level in LEVELS]}
            templates[name] = replace(holder.table(name), values=rows).get("rows", _rows)
        if "weight" in each.values:
            weights = each.get("weight", _weights)
        elif weights_by and parent in root.table("loa_weights").values:
            weights = root.table("loa_weights").get(parent, _weights)
        else:
            weights = (
                root.table("weights").get(strength, _weights)
                if strength
                else each.get("weight", _weights)
            )
        levels = each.get("map", check.several(check.choice(LEVELS)), LEVELS[: sizes[parent]])
        influences.append(Influence(parent, name, levels, weights))
    if len(root.findings.problems) > before:
        return None
    recipe = Recipe(tuple(sorted(templates.items())), tuple(influences), weights_by)
    for message in (faults := list(recipe_faults(recipe, states, sizes))):
        replace(section, values={}).refuse("parents", message)
    return None if faults else recipe


def write(network: Network) -> bytes:
    """By hand, because TOML libraries put each number of a table on a line of its own."""
    details = {key: getattr(network, key) for key in ("name", "target", "source")}
    lines = [*_lines(details | {"reference": dict(network.reference)}), "", "[nodes]"]
    for node in network.nodes:
        plain = {key: getattr(node, key) for key in ("label", "description", "states", "order")}
        lines += [
            "",
            f"[nodes.{_key(node.name)}]",
            *_lines(
                plain | {key: getattr(node, key) or None for key in ("normalise", "placeholder")}
            ),
        ]
        lines += _recipe_lines(node.recipe) if node.recipe else _table_lines(network, node)
    return "\n".join([*lines, ""]).encode()


def _table_lines(network: Network, node: Node) -> Iterator[str]:
    rows = node.table.array.tolist()
    if not node.parents:
        yield from _lines({"prior": rows[0]})
        return
    yield from (*_lines({"parents": node.parents}), "table = [")
    yield from (
        f"  {row},  # {', '.join(c)}"
        for row, c in zip(rows, network.combinations(node), strict=True)
    )
    yield "]"


def _recipe_lines(recipe: Recipe) -> Iterator[str]:
    yield from _lines({"weights_by": recipe.weights_by})
    for name, rows in recipe.templates:
        yield f"templates.{_key(name)} = {_inline(dict(zip(LEVELS, rows.array.tolist(), strict=True)))}"
    yield "parents = ["
    for each in recipe.influences:
        weight = each.weights if len(each.weights) > 1 else each.weights[0]
        yield f"  {_inline({'node': each.parent, 'template': each.template, 'weight': weight, 'map': each.levels})},"
    yield "]"


def _lines(values: dict[str, Any]) -> Iterator[str]:
    return (f"{key} = {_inline(value)}" for key, value in given(values).items())


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _inline(name)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        return (
            "{ " + ", ".join(f"{_key(key)} = {_inline(each)}" for key, each in value.items()) + " }"
        )
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
