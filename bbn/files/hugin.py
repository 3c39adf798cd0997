"""Hugin's NET language, as far as it describes discrete chance nodes."""

from itertools import pairwise

from bbn.files.foreign import (
    NOTE,
    Draft,
    assembled,
    by_name,
    network_note,
    node_note,
    plain_ids,
    plain_states,
    written_rows,
)
from bbn.files.tokens import Quoted, Tokens
from bbn.inputs import Network, Node
from riskweb.problems import Findings, InputError, quoted

_COMMENT = "%.*"
_WORD = r'[^\s{}()\[\]|,;="%]++'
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
    tokens = Tokens(text, file, comment=_COMMENT, word=_WORD)
    note = ""
    nodes = []
    potentials = []
    while not tokens.ended:
        tokens.skip("discrete")
        if tokens.skip("net"):
            note = "".join(_attributes(tokens).get(NOTE, ()))
        elif tokens.skip("node"):
            nodes.append(_node(tokens))
        elif tokens.skip("potential"):
            potentials.append(_potential(tokens))
        else:
            raise _refuse_block(tokens)

    drafts = by_name(nodes, file)
    for potential in potentials:
        draft = drafts.get(potential.name)
        if draft is None or draft.numbers is not None:
            raise potential.refuse(
                file, "it has a second potential, or a potential but no node. Give it one of each."
            )
        draft.parents = potential.parents
        draft.numbers = potential.numbers
        draft.line = potential.line
    return assembled(name, drafts, note, file)


def _refuse_block(tokens: Tokens) -> InputError:
    """The error for a block that is no net, chance node or potential."""
    kind = _REFUSED.get(tokens.next.lower())
    if kind is None:
        return tokens.refuse(
            "A net, node or potential block should start here. Mend the line.", tokens.next
        )
    tokens.take()
    tokens.skip("node")
    return tokens.refuse(
        f"{quoted(tokens.next)} is {kind}, which Riskweb cannot represent. "
        "Keep only discrete chance nodes."
    )


def _attributes(tokens: Tokens) -> dict[str, list[str]]:
    """Each one's values, without the brackets that only group them."""
    attributes = {}
    tokens.expect("{")
    while not tokens.skip("}"):
        key = tokens.name()
        tokens.expect("=")
        values = tokens.until(";")
        attributes[key] = [
            value for value in values if isinstance(value, Quoted) or value not in ("(", ")")
        ]
    return attributes


def _node(tokens: Tokens) -> Draft:
    draft = Draft(line=tokens.line, name=tokens.name())
    attributes = {}
    for key, values in _attributes(tokens).items():
        attributes[key] = [" ".join(value.split()) for value in values]
    draft.states = _states(attributes)
    draft.label = "".join(attributes.get("label", ()))
    draft.description = "".join(attributes.get("HR_Desc", ()))
    draft.note = "".join(attributes.get(NOTE, ()))
    return draft


def _states(attributes: dict[str, list[str]]) -> list[str]:
    """Numbered and interval nodes may leave their states unnamed. Their values then name them."""
    states = attributes.get("states", [])
    if any(states):
        return states
    values = attributes.get("state_values", [])
    if len(values) == len(states) + 1 or attributes.get("subtype") == ["interval"]:
        return [f"{low} to {high}" for low, high in pairwise(values)]
    return values


def _potential(tokens: Tokens) -> Draft:
    tokens.expect("(")
    draft = Draft(line=tokens.line, name=tokens.name())
    if tokens.skip("|"):
        draft.parents = tokens.names(")")
    else:
        tokens.expect(")")
    attributes = _attributes(tokens)
    if attributes.get("model_data"):
        message = "its table is an expression, which Riskweb cannot represent. Save the numbers."
        raise draft.refuse(tokens.file, message)
    draft.numbers = draft.read_numbers(attributes.get("data", []), tokens.file)
    return draft


def write(network: Network) -> bytes:
    ids = plain_ids(network.by_name, "n")
    lines = ["net {", *_note_lines(network_note(network)), "}"]
    for node in network.nodes:
        lines += _node_lines(node, ids[node.name])
    for node in network.nodes:
        heading = ids[node.name]
        if node.parents:
            heading += " | " + " ".join(ids[parent] for parent in node.parents)
        lines += [f"potential ({heading}) {{", f"  data = {_nested_rows(network, node)};", "}"]
    return "\n".join([*lines, ""]).encode()


def _note_lines(note: str) -> list[str]:
    return [f'  {NOTE} = "{note}";'] if note else []


def _can_be_quoted(text: str) -> bool:
    return text.isascii() and text.isprintable() and '"' not in text and "\\" not in text


def _node_lines(node: Node, node_id: str) -> list[str]:
    states = node.states
    if not all(map(_can_be_quoted, states)):
        states = plain_states(states)
    label = node.label or node.name
    if not _can_be_quoted(label):
        label = node_id
    quoted_states = " ".join(f'"{state}"' for state in states)
    return [
        f"node {node_id} {{",
        f'  label = "{label}";',
        f"  states = ({quoted_states});",
        *_note_lines(node_note(node, node_id, states)),
        "}",
    ]


def _nested_rows(network: Network, node: Node) -> str:
    """The table, with a level of brackets for each parent, the last parent's innermost."""
    parts = [f"({' '.join(row)})" for row in written_rows(node)]
    for parent in reversed(node.parents):
        size = len(network[parent].states)
        groups = [parts[start : start + size] for start in range(0, len(parts), size)]
        parts = ["(" + "\n    ".join(group) + ")" for group in groups]
    return parts[0]
