"""Hugin's NET language, as far as it describes discrete chance nodes."""

from itertools import pairwise

import numpy as np

from bbn.files.foreign import (
    NOTE,
    Draft,
    assembled,
    by_name,
    network_note,
    node_note,
    plain_ids,
    written_rows,
)
from bbn.files.tokens import Quoted, Tokens
from bbn.inputs import Network
from riskweb.problems import Findings, quoted

_REFUSED = {
    "continuous": "a continuous node",
    "decision": "a decision node",
    "utility": "a utility node",
    "function": "a function node",
    "class": "a class",
    "instance": "an instance of a class",
    "temporal": "a temporal clone",
}


def read(text: str, name: str, file: str, findings: Findings) -> Network:
    tokens = Tokens(text, file, "%.*", r'[^\s{}()\[\]|,;="%]++')
    note, nodes, potentials = "", [], []
    while not tokens.ended:
        tokens.skip("discrete")
        if tokens.skip("net"):
            note = "".join(_attributes(tokens).get(NOTE, ()))
        elif tokens.skip("node"):
            nodes.append(_node(tokens))
        elif tokens.skip("potential"):
            potentials.append(_potential(tokens))
        elif kind := _REFUSED.get(tokens.next.lower()):
            tokens.take()
            tokens.skip("node")
            message = f"{quoted(tokens.next)} is {kind}, which Riskweb cannot represent. Keep only discrete chance nodes."
            raise tokens.refuse(message)
        else:
            raise tokens.refuse(
                "A net, node or potential block should start here. Mend the line.", tokens.next
            )
    drafts = by_name(nodes, file)
    for potential in potentials:
        if potential.name not in drafts or drafts[potential.name].numbers is not None:
            raise potential.refuse(
                file, "it has a second potential, or a potential but no node. Give it one of each."
            )
        draft = drafts[potential.name]
        draft.parents, draft.numbers, draft.line = (
            potential.parents,
            potential.numbers,
            potential.line,
        )
    return assembled(name, drafts, note, file)


def _attributes(tokens: Tokens) -> dict[str, list[str]]:
    """Each one's values, without the brackets that only group them."""
    found = {}
    tokens.expect("{")
    while not tokens.skip("}"):
        key = tokens.name()
        tokens.expect("=")
        found[key] = [
            each for each in tokens.until(";") if isinstance(each, Quoted) or each not in ("(", ")")
        ]
    return found


def _node(tokens: Tokens) -> Draft:
    draft = Draft(line=tokens.line, name=tokens.name())
    found = {
        key: [" ".join(each.split()) for each in values]
        for key, values in _attributes(tokens).items()
    }
    draft.states = found.get("states", [])
    if not any(draft.states):
        # Numbered and interval nodes may leave their states unnamed.
        values = found.get("state_values", [])
        is_interval = len(values) == len(draft.states) + 1 or found.get("subtype") == ["interval"]
        draft.states = [f"{a} to {b}" for a, b in pairwise(values)] if is_interval else values
    draft.label, draft.description, draft.note = (
        "".join(found.get(key, ())) for key in ("label", "HR_Desc", NOTE)
    )
    return draft


def _potential(tokens: Tokens) -> Draft:
    tokens.expect("(")
    draft = Draft(line=tokens.line, name=tokens.name())
    if tokens.skip("|"):
        draft.parents = tokens.names(")")
    else:
        tokens.expect(")")
    found = _attributes(tokens)
    if found.get("model_data"):
        raise draft.refuse(
            tokens.file,
            "its table is an expression, which Riskweb cannot represent. Save the numbers.",
        )
    draft.numbers = draft.read_numbers(found.get("data", []), tokens.file)
    return draft


def write(network: Network) -> bytes:
    def noted(note: str) -> list[str]:
        return [f'  {NOTE} = "{note}";'] if note else []

    def fit(text: str) -> bool:
        return not set(text) & set('"\\') and text.isascii() and text.isprintable()

    ids = plain_ids(network.by_name, "n")
    lines = ["net {", *noted(network_note(network)), "}"]
    for node in network.nodes:
        states = (
            node.states
            if all(map(fit, node.states))
            else tuple(plain_ids(node.states, "s").values())
        )
        label = next(filter(fit, (node.label or node.name, ids[node.name])))
        lines += [f"node {ids[node.name]} {{", f'  label = "{label}";']
        lines += ["  states = (" + " ".join(f'"{state}"' for state in states) + ");"]
        lines += [*noted(node_note(node, ids[node.name], states)), "}"]
    for node in network.nodes:
        rows = np.array([f"({' '.join(row)})" for row in written_rows(node)], dtype=object)
        for parent in reversed(node.parents):
            groups = rows.reshape(-1, len(network[parent].states))
            rows = np.array(["(" + "\n    ".join(group) + ")" for group in groups], dtype=object)
        given = f" | {' '.join(ids[parent] for parent in node.parents)}" if node.parents else ""
        lines += [f"potential ({ids[node.name]}{given}) {{", f"  data = {rows[0]};", "}"]
    return "\n".join([*lines, ""]).encode()
