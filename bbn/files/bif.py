"""The Bayesian Interchange Format, version 0.15."""

import math
from collections.abc import Mapping
from itertools import product
from operator import contains
from typing import NamedTuple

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
    written_rows,
)
from bbn.files.tokens import Tokens
from bbn.inputs import Network
from riskweb.arrays import Floats
from riskweb.problems import Findings, quoted

_COMMENT = r"//.*|/\*(?s:.*?)(?:\*/|\Z)"
# Published files have states such as Asy/Patch and >=7.5.
_WORD = r'(?:[^\s{}()\[\]|,;"/]|/(?![/*]))++'

# The parents' states, or else "table" or "default".
_Key = tuple[str, ...] | str


class _Entry(NamedTuple):
    """One statement of a probability block. `words` should be its numbers."""

    line: int
    key: _Key
    words: list[str]


def read(text: str, name: str, file: str, findings: Findings) -> Network:
    tokens = Tokens(text, file, comment=_COMMENT, word=_WORD)
    note = ""
    variables = []
    tables = []
    while not tokens.ended:
        if tokens.skip("network"):
            tokens.until("{")
            while not tokens.skip("}"):
                note = _property(tokens) or note
        elif tokens.skip("variable"):
            variables.append(_variable(tokens))
        elif tokens.skip("probability"):
            tables.append(_probability(tokens))
        else:
            raise tokens.refuse(
                "BIF has only network, variable and probability blocks. Remove this.", tokens.next
            )
    drafts = by_name(variables, file)
    _fill_tables(drafts, tables, file)
    return assembled(name, drafts, note, file)


def _fill_tables(
    drafts: Mapping[str, Draft], tables: list[tuple[Draft, list[_Entry]]], file: str
) -> None:
    """Give each variable the parents and the numbers of its probability block."""
    entries_of = {}
    for table, entries in tables:
        if table.name not in drafts or table.name in entries_of:
            raise table.refuse(
                file, "it has a second table, or a table but no variable. Give it one of each."
            )
        draft = drafts[table.name]
        draft.parents = table.parents
        draft.line = table.line
        entries_of[table.name] = entries
    check_arcs(drafts, file)
    for name, entries in entries_of.items():
        drafts[name].numbers = _numbers(drafts[name], entries, drafts, file)


def _property(tokens: Tokens) -> str:
    """Take a property. Returns Riskweb's note, if it is that."""
    tokens.expect("property")
    words = tokens.until(";")
    if words and words[0] == NOTE:
        return words[-1]
    return ""


def _variable(tokens: Tokens) -> Draft:
    draft = Draft(line=tokens.line, name=tokens.name())
    tokens.expect("{")
    while not tokens.skip("}"):
        if tokens.skip("type"):
            draft.states = _states(tokens, draft)
        else:
            draft.note = _property(tokens) or draft.note
    return draft


def _states(tokens: Tokens, draft: Draft) -> list[str]:
    """From, for example, `discrete [ 2 ] { yes, no };`."""
    if not tokens.skip("discrete"):
        message = "only discrete variables can be represented. Give it states."
        raise draft.refuse(tokens.file, message, found=tokens.next)
    tokens.expect("[")
    declared = tokens.names("]")
    tokens.expect("{")
    states = tokens.names("}")
    tokens.skip(";")
    if declared != [str(len(states))]:
        message = f"it lists {len(states)} states. Declare as many."
        raise draft.refuse(tokens.file, message, found=" ".join(declared))
    return states


def _probability(tokens: Tokens) -> tuple[Draft, list[_Entry]]:
    tokens.expect("(")
    draft = Draft(line=tokens.line, name=tokens.name())
    tokens.skip("|")
    draft.parents = tokens.names(")")
    tokens.expect("{")
    entries = []
    while not tokens.skip("}"):
        line = tokens.line
        key: _Key
        if tokens.skip("("):
            key = tuple(tokens.names(")"))
        elif tokens.next.lower() in ("table", "default"):
            key = tokens.take().lower()
        else:
            _property(tokens)
            continue
        entries.append(_Entry(line=line, key=key, words=tokens.names(";")))
    return draft, entries


def _numbers(draft: Draft, entries: list[_Entry], drafts: Mapping[str, Draft], file: str) -> Floats:
    """The whole table, in the order of `Draft.numbers`."""
    parent_states = [drafts[parent].states for parent in draft.parents]
    rows = _rows(draft, entries, parent_states, file)
    if "table" in rows:
        # Unlike the other formats, BIF lets the node's own state change slowest.
        return rows["table"].reshape(len(draft.states), -1).T.ravel()
    default = rows.get("default")
    table = []
    for given in product(*parent_states):
        row = rows.get(given, default)
        if row is None:
            missing = quoted(", ".join(given))
            raise draft.refuse(file, f"its table has no row for {missing}. Give every row.")
        table.append(row)
    return np.concatenate(table)


def _rows(
    draft: Draft, entries: list[_Entry], parent_states: list[list[str]], file: str
) -> dict[_Key, Floats]:
    """Each entry's numbers, by its key."""
    width = len(draft.states)
    height = math.prod(map(len, parent_states))
    rows: dict[_Key, Floats] = {}
    for line, key, words in entries:
        needed = width * height if key == "table" else width
        if len(words) != needed:
            message = f"this needs {needed:,} numbers, and has {len(words):,}. Give them all."
            raise draft.refuse(file, message, line=line)
        if key in rows or "table" in rows or (rows and key == "table"):
            raise draft.refuse(file, "this row is given twice. Keep one of them.", line=line)
        if isinstance(key, tuple) and not _names_one_state_each(key, parent_states):
            message = "name one state of each parent, in their order."
            raise draft.refuse(file, message, found=", ".join(key), line=line)
        rows[key] = draft.read_numbers(words, file, line)
    return rows


def _names_one_state_each(given: tuple[str, ...], parent_states: list[list[str]]) -> bool:
    if len(given) != len(parent_states):
        return False
    return all(map(contains, parent_states, given))


def write(network: Network) -> bytes:
    ids = plain_ids(network.by_name, "n")
    states = {node.name: plain_states(node.states) for node in network.nodes}

    lines = [f"network {network_id(network)} {{"]
    lines += _note_lines(network_note(network))
    lines.append("}")

    for node in network.nodes:
        own_states = states[node.name]
        lines.append(f"variable {ids[node.name]} {{")
        lines.append(f"  type discrete [ {len(own_states)} ] {{ {', '.join(own_states)} }};")
        lines += _note_lines(node_note(node, ids[node.name], own_states))
        lines.append("}")

    for node in network.nodes:
        heading = ids[node.name]
        if node.parents:
            heading += " | " + ", ".join(ids[parent] for parent in node.parents)
        lines.append(f"probability ( {heading} ) {{")
        parent_states = [states[parent] for parent in node.parents]
        for given, row in zip(product(*parent_states), written_rows(node), strict=True):
            key = f"({', '.join(given)})" if given else "table"
            lines.append(f"  {key} {', '.join(row)};")
        lines.append("}")
    return "\n".join([*lines, ""]).encode()


def _note_lines(note: str) -> list[str]:
    return [f"  property {NOTE} {note};"] if note else []
