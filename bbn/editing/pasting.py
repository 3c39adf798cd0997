"""A node's table as text that goes to and from a spreadsheet."""

import re
from typing import NamedTuple

import numpy as np

from bbn.inputs import Network, Node, Rows
from riskweb.numbers import parse_number, parse_probability, typed
from riskweb.problems import InputError, Problem, quoted
from riskweb.tables.references import Ids
from riskweb.wording import counted, listed


class Line(NamedTuple):
    """`number` counts from 1, blank lines included."""

    number: int
    cells: list[str]


class _Columns(NamedTuple):
    """The parent of each column of labels, and the place of each column of numbers' state."""

    parents: list[str]
    states: list[int]


def as_text(network: Network, node: Node) -> str:
    """With a header, each row's parents' states, and tabs between the cells."""
    lines = ["\t".join([*node.parents, *node.states])]
    for given, values in zip(network.combinations(node), node.table.array.tolist(), strict=True):
        lines.append("\t".join([*given, *map(typed, values)]))
    return "\n".join(lines)


def cell_value(text: str) -> float:
    """A probability, or a weight above 1 for a row that is to be scaled."""
    try:
        return parse_probability(text[:100])
    except ValueError:
        if re.fullmatch(r"\d{1,9}([.,]\d{1,2})?", text):
            return parse_number(text)
        raise


def cells_of(text: str) -> list[Line]:
    """The lines that are not blank, each split into its cells."""
    separator = _separator(text)
    lines = []
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip():
            cells = [" ".join(cell.split()) for cell in line.split(separator)]
            lines.append(Line(number, cells))
    return lines


def _separator(text: str) -> str | None:
    """None stands for spaces. Commas come last, since they are also decimal marks."""
    if "\t" in text:
        return "\t"
    if ";" in text:
        return ";"
    lines = [line for line in text.split("\n") if line.strip()]
    last_line = lines[-1] if lines else ""
    if " " in last_line.strip() and ", " not in last_line:
        return None
    return ","


def read_table(text: str, network: Network, node: Node) -> Rows:
    """Rows may start with their parents' states, and a header may name the columns.

    Both are then matched by name. Raises InputError.
    """
    row_of = {given: row for row, given in enumerate(network.combinations(node))}
    columns, lines = _columns_and_body(cells_of(text), node, row_count=len(row_of))
    width = len(node.states)
    allowed_lengths = (width, width + len(node.parents))
    states_of = {parent: Ids("state", network[parent].states) for parent in columns.parents}

    table = np.full((len(row_of), width), np.nan)
    for place, line in enumerate(lines):
        length = len(line.cells)
        if length not in allowed_lengths or length != len(lines[0].cells):
            message = f"it has {counted(length, 'cell')}."
            raise _refuse(line, f"{message} Give one number for each of {width} states.")
        labels = line.cells[:-width]
        row = row_of.get(_given(labels, states_of, node)) if labels else place
        if row is None or not np.isnan(table[row, 0]):
            said = quoted(", ".join(labels))
            message = f"{said} is a repeat, or is not one state each of {listed(columns.parents)}."
            raise _refuse(line, f"{message} Mend it.")
        for column, cell in zip(columns.states, line.cells[-width:], strict=True):
            try:
                table[row, column] = cell_value(cell)
            except ValueError as error:
                raise _refuse(line, f"found {quoted(cell)}. {error}") from None
    return Rows(table)


def _refuse(line: Line, message: str) -> InputError:
    return InputError([Problem(f"Line {line.number}: {message}", column="text")])


def _columns_and_body(lines: list[Line], node: Node, row_count: int) -> tuple[_Columns, list[Line]]:
    """What the columns mean, and the lines below any header. There must be one for each row."""
    if len(lines) == row_count:
        in_order = _Columns(parents=list(node.parents), states=list(range(len(node.states))))
        return in_order, lines
    if len(lines) == row_count + 1:
        columns = _header(lines[0].cells, node)
        if columns is not None:
            return columns, lines[1:]
    message = (
        f"The table needs {counted(row_count, 'row')}, and has {len(lines):,}. "
        f"A header must name the states {listed(node.states, most=6)}."
    )
    raise InputError([Problem(message, column="text")])


def _header(cells: list[str], node: Node) -> _Columns | None:
    """None unless it names all the states. Unless it names all the parents, they go in order."""
    width = len(node.states)
    state_ids = Ids("state", node.states)
    states = [state_ids.find(cell) or "" for cell in cells[-width:]]
    if sorted(states) != sorted(node.states):
        return None
    parent_ids = Ids("node", node.parents)
    parents = [parent_ids.find(cell) or "" for cell in cells[:-width]]
    if sorted(parents) != sorted(node.parents):
        parents = list(node.parents)
    return _Columns(parents=parents, states=[node.states.index(state) for state in states])


def _given(labels: list[str], states_of: dict[str, Ids], node: Node) -> tuple[str, ...]:
    """The states that a row's labels name, in the order of the node's parents. Blank if unknown.

    `states_of` has each parent's states, in the order of the labels.
    """
    named = {}
    for parent, label in zip(states_of, labels, strict=True):
        named[parent] = states_of[parent].find(label) or ""
    return tuple(named[parent] for parent in node.parents)
