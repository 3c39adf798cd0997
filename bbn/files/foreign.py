"""What the other programs' formats share.

Their ids are narrow, and a note carries whatever they have no place for.
"""

import json
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from bbn.inputs import ORDERS, Network, Node, Rows
from bbn.rules import refuse_large
from riskweb.arrays import Floats
from riskweb.problems import InputError, Problem, quoted
from riskweb.sections import given
from riskweb.wording import counted

NOTE = "riskweb"
_KEYWORDS = (
    "network variable probability property type discrete default table net node potential "
    "continuous decision utility function class states label data position"
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def plain_ids(names: Iterable[str], prefix: str) -> dict[str, str]:
    """An id for each name that every program accepts. A name that is already such an id stays.

    `prefix` goes before one that would be a keyword, or would not start with a letter.
    """
    names = list(names)
    ids = {name: name for name in names if _is_plain(name)}
    taken = set(ids)
    for name in names:
        if name in ids:
            continue
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = re.sub(r"\W+", "_", letters).strip("_")
        if not _is_plain(stem):
            stem = prefix + stem
        candidate = stem
        number = 1
        while candidate in taken:
            number += 1
            candidate = f"{stem}_{number}"
        ids[name] = candidate
        taken.add(candidate)
    return {name: ids[name] for name in names}


def _is_plain(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII)) and name not in _KEYWORDS.split()


def plain_states(states: Iterable[str]) -> tuple[str, ...]:
    """The ids under which a node's states are written."""
    return tuple(plain_ids(states, "s").values())


def network_id(network: Network) -> str:
    """The id under which a network is written."""
    return plain_ids([network.name], "n")[network.name]


def node_note(node: Node, written_name: str, written_states: Sequence[str]) -> str:
    """What the file would otherwise lose of a node. Blank if nothing."""
    values: dict[str, Any] = {}
    if node.name != written_name:
        values["name"] = node.name
    if node.states != written_states:
        values["states"] = node.states
    values |= {"label": node.label, "description": node.description, "order": node.order}
    return _packed(values)


def network_note(network: Network) -> str:
    """What the file would otherwise lose of the network as a whole. Blank if nothing."""
    return _packed(
        {"target": network.target, "reference": network.reference, "source": network.source}
    )


def _packed(values: dict[str, Any]) -> str:
    kept = given(values)
    if not kept:
        return ""
    # As hexadecimal, which every program's parser takes for one harmless word.
    return "x" + json.dumps(kept).encode().hex()


def _unpacked(note: str) -> dict[str, Any]:
    """Nothing, if it is not a note that Riskweb wrote."""
    try:
        values = json.loads(bytes.fromhex(note[1:]))
        # Which also proves that no half of a surrogate pair is in it.
        json.dumps(values, ensure_ascii=False).encode()
    except (ValueError, RecursionError):
        return {}
    return values if isinstance(values, dict) else {}


def _text(values: Mapping[str, Any], key: str) -> str:
    value = values.get(key)
    if not isinstance(value, str):
        return ""
    return value.replace("\0", "")


def _is_texts(value: Any, length: int) -> bool:
    if not isinstance(value, list) or len(value) != length:
        return False
    return all(isinstance(item, str) for item in value)


@dataclass
class Draft:
    """A node as a file has it.

    `numbers` run through the node's own states fastest, and then through its last parent's.
    """

    name: str
    line: int
    states: list[str] = field(default_factory=list)
    parents: list[str] = field(default_factory=list)
    numbers: Floats | None = None
    label: str = ""
    description: str = ""
    note: str = ""

    def refuse(
        self, file: str, message: str, found: str = "", line: int | None = None
    ) -> InputError:
        """An error to raise, at `line` or else at the node's own."""
        message = f"Node {quoted(self.name)}: {message}"
        return InputError([Problem(message, file, row=line or self.line, found=found)])

    def read_numbers(self, words: Sequence[str], file: str, line: int | None = None) -> Floats:
        for word in words:
            if not _NUMBER.fullmatch(word):
                message = "its table holds something that is no number. Write one such as 0.25."
                raise self.refuse(file, message, found=word, line=line)
        return np.array(words, dtype=float)


def by_name(drafts: Iterable[Draft], file: str) -> dict[str, Draft]:
    """Refuses a repeated name, a node with fewer than two states, and a file with no node."""
    found: dict[str, Draft] = {}
    for draft in drafts:
        if draft.name in found:
            raise draft.refuse(file, "it is defined twice. Keep one of them.")
        if len(draft.states) < 2:
            raise draft.refuse(file, "it needs at least two states. List them.")
        found[draft.name] = draft
    if not found:
        raise InputError([Problem("It defines no node. Check that it is the whole file.", file)])
    return found


def check_arcs(drafts: Mapping[str, Draft], file: str) -> None:
    """That each parent exists, and that the tables will fit."""
    sizes = {}
    for name, draft in drafts.items():
        for parent in draft.parents:
            if parent not in drafts:
                message = f"its parent {quoted(parent)} is not defined."
                raise draft.refuse(file, f"{message} Define it, or remove the arc.")
        sizes[name] = [len(drafts[member].states) for member in (name, *draft.parents)]
    refuse_large(sizes, file)


def row_count(draft: Draft, drafts: Mapping[str, Draft]) -> int:
    """How many rows its table needs."""
    return math.prod(len(drafts[parent].states) for parent in draft.parents)


def assembled(name: str, drafts: Mapping[str, Draft], note: str, file: str) -> Network:
    """The network, with whatever its `note` and those of its nodes restore."""
    check_arcs(drafts, file)
    notes = {written: _unpacked(draft.note) for written, draft in drafts.items()}
    names = {written: _text(noted, "name") or written for written, noted in notes.items()}
    nodes = []
    for draft in drafts.values():
        noted = notes[draft.name]
        node = Node(
            name=names[draft.name],
            states=_states(draft, noted),
            parents=tuple(names[parent] for parent in draft.parents),
            table=_table(draft, drafts, file),
            label=_label(draft, noted),
            description=_text(noted, "description") or draft.description,
            order=noted["order"] if noted.get("order") in ORDERS else "",
        )
        nodes.append(node)

    noted = _unpacked(note)
    target = _text(noted, "target")
    return Network(
        name=name,
        nodes=tuple(nodes),
        target=target if target in names.values() else "",
        reference=_reference(noted, nodes),
        source=_text(noted, "source"),
    )


def _table(draft: Draft, drafts: Mapping[str, Draft], file: str) -> Rows:
    height = row_count(draft, drafts)
    width = len(draft.states)
    numbers = np.empty(0) if draft.numbers is None else draft.numbers
    if numbers.size != height * width:
        has = counted(numbers.size, "number")
        needs = f"{counted(height, 'row')} of {width}"
        raise draft.refuse(file, f"its table has {has}, and needs {needs}. Give them all.")
    return Rows(numbers.reshape(height, width))


def _states(draft: Draft, noted: Mapping[str, Any]) -> tuple[str, ...]:
    """The note's names for the states, unless another program has changed the states since."""
    written = tuple(draft.states)
    if _is_texts(noted.get("states"), len(written)) and plain_states(noted["states"]) == written:
        return tuple(noted["states"])
    return written


def _label(draft: Draft, noted: Mapping[str, Any]) -> str:
    if noted:
        return _text(noted, "label")
    return "" if draft.label == draft.name else draft.label


def _reference(noted: Mapping[str, Any], nodes: list[Node]) -> tuple[tuple[str, str], ...]:
    """Those of the note's reference conditions that are still a state of a root."""
    pairs = noted.get("reference")
    if not isinstance(pairs, list):
        return ()
    root_states = {node.name: node.states for node in nodes if not node.parents}
    reference = []
    for pair in pairs:
        if _is_texts(pair, 2):
            name, state = pair
            if state in root_states.get(name, ()):
                reference.append((name, state))
    return tuple(reference)


def written_rows(node: Node) -> list[list[str]]:
    """No other format can ask for its rows to be scaled, so those are written scaled."""
    table = node.probabilities if node.normalise else node.table.array
    return [list(map(repr, row)) for row in table.tolist()]
