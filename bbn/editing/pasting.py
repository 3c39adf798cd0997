"""A node's table as text that goes to and from a spreadsheet."""

import re

import numpy as np

from bbn.inputs import Network, Node, Rows
from riskweb.numbers import parse_number, parse_probability, typed
from riskweb.problems import InputError, Problem, quoted
from riskweb.tables.references import Ids
from riskweb.wording import counted, listed


def as_text(network: Network, node: Node) -> str:
    rows = zip(network.combinations(node), node.table.array.tolist(), strict=True)
    return "\n".join(
        "\t".join(row)
        for row in [(*node.parents, *node.states), *((*c, *map(typed, r)) for c, r in rows)]
    )


def cell_value(text: str) -> float:
    """A probability, or a weight above 1 for a row that is to be scaled."""
    try:
        return parse_probability(text[:100])
    except ValueError:
        if re.fullmatch(r"\d{1,9}([.,]\d{1,2})?", text):
            return parse_number(text)
        raise


def cells_of(text: str) -> list[tuple[int, list[str]]]:
    """Commas separate cells only where nothing else does, since they are also decimal marks."""
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    spaced = all(" " in line.strip() and ", " not in line for _, line in lines[-1:])
    mark = "\t" if "\t" in text else ";" if ";" in text else None if spaced else ","
    return [
        (number, [" ".join(cell.split()) for cell in line.split(mark)]) for number, line in lines
    ]


def _refuse(line: int, message: str) -> InputError:
    return InputError([Problem(f"Line {line}: {message}" if line else message, column="text")])


def read_table(text: str, network: Network, node: Node) -> Rows:
    """Rows may start with their parents' states, and a header may name the columns. Both are then matched by name."""
    lines, keys = cells_of(text), {key: row for row, key in enumerate(network.combinations(node))}
    width, labels = len(node.states), len(node.parents)
    columns, parents = list(range(width)), list(node.parents)
    if len(lines) == len(keys) + 1 and (named := _header(lines[0][1], node)):
        (columns, parents), lines = named, lines[1:]
    if len(lines) != len(keys):
        header = f"A header must name the states {listed(node.states, most=6)}."
        raise _refuse(
            0, f"The table needs {counted(len(keys), 'row')}, and has {len(lines):,}. {header}"
        )

    table, states = (
        np.full((len(keys), width), np.nan),
        [Ids("state", network[parent].states) for parent in parents],
    )
    for row, (number, cells) in enumerate(lines):
        if len(cells) not in (width, width + labels) or len(cells) != len(lines[0][1]):
            raise _refuse(
                number,
                f"it has {counted(len(cells), 'cell')}. Give one number for each of {width} states.",
            )
        if len(cells) > width:
            given = {
                p: ids.find(cell) or ""
                for p, ids, cell in zip(parents, states, cells, strict=False)
            }
            row = keys.get(tuple(given[parent] for parent in node.parents), -1)
            if row < 0 or not np.isnan(table[row, 0]):
                said = quoted(", ".join(cells[:labels]))
                raise _refuse(
                    number,
                    f"{said} is a repeat, or is not one state each of {listed(parents)}. Mend it.",
                )
        for column, cell in zip(columns, cells[-width:], strict=True):
            try:
                table[row, column] = cell_value(cell)
            except ValueError as error:
                raise _refuse(number, f"found {quoted(cell)}. {error}") from None
    return Rows(table)


def _header(cells: list[str], node: Node) -> tuple[list[int], list[str]] | None:
    """The state of each column of numbers, and the parent of each column before them."""
    states = [Ids("state", node.states).find(cell) or "" for cell in cells[-len(node.states) :]]
    parents = [Ids("node", node.parents).find(cell) or "" for cell in cells[: -len(node.states)]]
    if sorted(states) != sorted(node.states):
        return None
    return list(map(node.states.index, states)), parents if sorted(parents) == sorted(
        node.parents
    ) else list(node.parents)
