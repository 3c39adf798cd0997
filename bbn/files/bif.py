"""The Bayesian Interchange Format, version 0.15."""

import math
from collections.abc import Mapping
from itertools import product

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
from bbn.files.tokens import Tokens
from bbn.inputs import Network
from riskweb.arrays import Floats
from riskweb.problems import Findings, quoted

# A row of a table: its line, the parents' states or else "table" or "default", and its numbers.
_Entry = tuple[int, tuple[str, ...] | str, list[str]]


def read(text: str, name: str, file: str, findings: Findings) -> Network:
    # Published files have states such as Asy/Patch and >=7.5.
    tokens = Tokens(
        text, file, r"//.*|/\*(?s:.*?)(?:\*/|\Z)", r'(?:[^\s{}()\[\]|,;"/]|/(?![/*]))++'
    )
    note, variables, tables = "", [], []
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

    drafts, entries = by_name(variables, file), {}
    for table, rows in tables:
        if table.name not in drafts or table.name in entries:
            raise table.refuse(
                file, "it has a second table, or a table but no variable. Give it one of each."
            )
        drafts[table.name].parents, drafts[table.name].line, entries[table.name] = (
            table.parents,
            table.line,
            rows,
        )
    check_arcs(drafts, file)
    for node, rows in entries.items():
        drafts[node].numbers = _table(drafts[node], rows, drafts, file)
    return assembled(name, drafts, note, file)


def _property(tokens: Tokens) -> str:
    """Riskweb's note, if the property is that."""
    tokens.expect("property")
    words = tokens.until(";")
    return words[-1] if words[:1] == [NOTE] else ""


def _variable(tokens: Tokens) -> Draft:
    draft = Draft(line=tokens.line, name=tokens.name())
    tokens.expect("{")
    while not tokens.skip("}"):
        if not tokens.skip("type"):
            draft.note = _property(tokens) or draft.note
            continue
        if not tokens.skip("discrete"):
            raise draft.refuse(
                tokens.file,
                "only discrete variables can be represented. Give it states.",
                tokens.next,
            )
        tokens.expect("[")
        declared = tokens.names("]")
        tokens.expect("{")
        draft.states = tokens.names("}")
        tokens.skip(";")
        if declared != [str(len(draft.states))]:
            raise draft.refuse(
                tokens.file,
                f"it lists {len(draft.states)} states. Declare as many.",
                " ".join(declared),
            )
    return draft


def _probability(tokens: Tokens) -> tuple[Draft, list[_Entry]]:
    tokens.expect("(")
    draft, entries = Draft(line=tokens.line, name=tokens.name()), list[_Entry]()
    tokens.skip("|")
    draft.parents = tokens.names(")")
    tokens.expect("{")
    while not tokens.skip("}"):
        line = tokens.line
        if tokens.skip("("):
            entries.append((line, tuple(tokens.names(")")), tokens.names(";")))
        elif tokens.next.lower() in ("table", "default"):
            entries.append((line, tokens.take().lower(), tokens.names(";")))
        else:
            _property(tokens)
    return draft, entries


def _table(draft: Draft, entries: list[_Entry], drafts: Mapping[str, Draft], file: str) -> Floats:
    states = [drafts[parent].states for parent in draft.parents]
    width, height = len(draft.states), math.prod(map(len, states))
    rows: dict[tuple[str, ...] | str, Floats] = {}
    for line, key, words in entries:
        needed = width * height if key == "table" else width
        if len(words) != needed:
            raise draft.refuse(
                file,
                f"this needs {needed:,} numbers, and has {len(words):,}. Give them all.",
                line=line,
            )
        if key in rows or "table" in rows or (rows and key == "table"):
            raise draft.refuse(file, "this row is given twice. Keep one of them.", line=line)
        if not isinstance(key, str) and not (
            len(key) == len(states) and all(map(list.__contains__, states, key))
        ):
            raise draft.refuse(
                file, "name one state of each parent, in their order.", ", ".join(key), line
            )
        rows[key] = draft.read_numbers(words, file, line)
    if "table" in rows:
        # Unlike the other formats, BIF lets the node's own state change slowest.
        return rows["table"].reshape(width, height).T.ravel()
    keys = list(product(*states))
    if (
        "default" not in rows
        and (missing := next((key for key in keys if key not in rows), None)) is not None
    ):
        raise draft.refuse(
            file, f"its table has no row for {quoted(', '.join(missing))}. Give every row."
        )
    return np.concatenate([rows[key] if key in rows else rows["default"] for key in keys])


def write(network: Network) -> bytes:
    def noted(note: str) -> list[str]:
        return [f"  property {NOTE} {note};"] if note else []

    ids = plain_ids(network.by_name, "n")
    states = {node.name: tuple(plain_ids(node.states, "s").values()) for node in network.nodes}
    lines = [
        f"network {plain_ids([network.name], 'n')[network.name]} {{",
        *noted(network_note(network)),
        "}",
    ]
    for node in network.nodes:
        own = states[node.name]
        lines += [
            f"variable {ids[node.name]} {{",
            f"  type discrete [ {len(own)} ] {{ {', '.join(own)} }};",
        ]
        lines += [*noted(node_note(node, ids[node.name], own)), "}"]
    for node in network.nodes:
        given = f" | {', '.join(ids[parent] for parent in node.parents)}" if node.parents else ""
        lines.append(f"probability ( {ids[node.name]}{given} ) {{")
        for key, row in zip(
            product(*(states[parent] for parent in node.parents)), written_rows(node), strict=True
        ):
            lines.append(f"  {'(' + ', '.join(key) + ')' if key else 'table'} {', '.join(row)};")
        lines.append("}")
    return "\n".join([*lines, ""]).encode()
