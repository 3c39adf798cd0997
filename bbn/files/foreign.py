"""What the other programs' formats share: their narrow ids, and a note that carries what they have no place for."""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import count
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
    "network variable probability property type discrete default table net node potential continuous decision "
    "utility function class states label data position"
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


def plain_ids(names: Iterable[str], prefix: str) -> dict[str, str]:
    """An id for each name that every program accepts. A name that is already such an id stays."""
    names = list(names)
    ids = {
        n: n
        for n in names
        if re.fullmatch(r"[A-Za-z]\w*", n, re.ASCII) and n not in _KEYWORDS.split()
    }
    taken = set(ids)
    for name in (name for name in names if name not in ids):
        letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
        stem = re.sub(r"\W+", "_", letters).strip("_")
        stem = stem if stem[:1].isalpha() and stem not in _KEYWORDS.split() else prefix + stem
        ids[name] = next(
            each for n in count(1) if (each := stem if n == 1 else f"{stem}_{n}") not in taken
        )
        taken.add(ids[name])
    return {name: ids[name] for name in names}


def node_note(node: Node, written_name: str, written_states: Sequence[str]) -> str:
    renamed = {
        "name": node.name * (node.name != written_name),
        "states": node.states * (node.states != written_states),
    }
    return _packed(
        renamed | {"label": node.label, "description": node.description, "order": node.order}
    )


def network_note(network: Network) -> str:
    return _packed(
        {"target": network.target, "reference": network.reference, "source": network.source}
    )


def _packed(values: dict[str, Any]) -> str:
    # As hexadecimal, which every program's parser takes for one harmless word.
    return "x" + json.dumps(kept).encode().hex() if (kept := given(values)) else ""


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
    return value.replace("\0", "") if isinstance(value := values.get(key), str) else ""


def _is_texts(value: Any, length: int) -> bool:
    return (
        isinstance(value, list)
        and len(value) == length
        and all(isinstance(each, str) for each in value)
    )


@dataclass
class Draft:
    """A node as a file has it. `numbers` run through the node's own states fastest, then its last parent's."""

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
        return InputError(
            [Problem(f"Node {quoted(self.name)}: {message}", file, line or self.line, found=found)]
        )

    def read_numbers(self, words: Sequence[str], file: str, line: int | None = None) -> Floats:
        if (bad := next((word for word in words if not _NUMBER.fullmatch(word)), None)) is not None:
            raise self.refuse(
                file,
                "its table holds something that is no number. Write one such as 0.25.",
                bad,
                line,
            )
        return np.array(words, dtype=float)


def by_name(drafts: Iterable[Draft], file: str) -> dict[str, Draft]:
    found: dict[str, Draft] = {}
    for draft in drafts:
        if found.setdefault(draft.name, draft) is not draft:
            raise draft.refuse(file, "it is defined twice. Keep one of them.")
        if len(draft.states) < 2:
            raise draft.refuse(file, "it needs at least two states. List them.")
    if not found:
        raise InputError([Problem("It defines no node. Check that it is the whole file.", file)])
    return found


def check_arcs(drafts: Mapping[str, Draft], file: str) -> None:
    """That each parent exists, and that the tables will fit."""
    for draft in drafts.values():
        if unknown := [parent for parent in draft.parents if parent not in drafts]:
            raise draft.refuse(
                file,
                f"its parent {quoted(unknown[0])} is not defined. Define it, or remove the arc.",
            )
    refuse_large(
        {n: [len(drafts[each].states) for each in (n, *d.parents)] for n, d in drafts.items()}, file
    )


def assembled(name: str, drafts: Mapping[str, Draft], note: str, file: str) -> Network:
    check_arcs(drafts, file)
    notes = {each: _unpacked(draft.note) for each, draft in drafts.items()}
    names = {each: _text(own, "name") or each for each, own in notes.items()}
    nodes = []
    for draft in drafts.values():
        own, width = notes[draft.name], len(draft.states)
        rows = int(np.prod([len(drafts[parent].states) for parent in draft.parents]))
        if draft.numbers is None or draft.numbers.size != rows * width:
            has = counted(0 if draft.numbers is None else draft.numbers.size, "number")
            raise draft.refuse(
                file,
                f"its table has {has}, and needs {counted(rows, 'row')} of {width}. Give them all.",
            )
        # If another program has changed the states since, the note's names no longer apply.
        renamed = (
            _is_texts(own.get("states"), width)
            and [*plain_ids(own["states"], "s").values()] == draft.states
        )
        node = Node(
            names[draft.name],
            tuple(own["states"] if renamed else draft.states),
            tuple(names[parent] for parent in draft.parents),
            Rows(draft.numbers.reshape(rows, width)),
            _text(own, "label") if own else draft.label * (draft.label != draft.name),
            _text(own, "description") or draft.description,
            own["order"] if own.get("order") in ORDERS else "",
        )
        nodes.append(node)
    own = _unpacked(note)
    pairs = own["reference"] if isinstance(own.get("reference"), list) else []
    states = {node.name: node.states for node in nodes if not node.parents}
    reference = tuple(
        (p[0], p[1]) for p in pairs if _is_texts(p, 2) and p[1] in states.get(p[0], ())
    )
    target = _text(own, "target") * (_text(own, "target") in names.values())
    return Network(name, tuple(nodes), target, reference, _text(own, "source"))


def written_rows(node: Node) -> list[list[str]]:
    """No other format can ask for its rows to be scaled, so those are written scaled."""
    return [
        list(map(repr, row))
        for row in (node.probabilities if node.normalise else node.table.array).tolist()
    ]
