"""Headings that name an expert, an environment or a fault, as "Probability [Under ice]" does."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from riskweb.tables.columns import Table
from riskweb.tables.names import LONGEST_HEADING, find_name
from riskweb.tables.references import Ids
from riskweb.tables.remarks import is_qualified_name

FIGURE = "probability"
# These may be given for each figure of a row, or once for them all.
COMPANIONS = ("outcome", "confidence", "reason")

_IN_BRACKETS = re.compile(r"\[([^\]]*)\]|\(([^)]*)\)")
_BREAK = re.compile(r"[\s:/|,_–—-]+|(?=[(\[%])")


class Naming(NamedTuple):
    """A heading of the table's `column`, about `id`. `words` are its others, still to be read."""

    column: str
    id: str
    words: str


def naming(heading: str, known: Ids, table: Table) -> Naming | None:
    """None unless it names one of `known`, and nothing else outside brackets but a column."""
    if len(heading) > LONGEST_HEADING:
        return None
    for name, rest in _splits(heading):
        found = known.find(name.strip())
        column = _column_of(rest, table) if found else None
        if found and column:
            return Naming(column=column[0], id=found, words=column[1])
    return None


def _splits(heading: str) -> Iterator[tuple[str, str]]:
    """Each part that could be a name, with the rest. The longest come first."""
    # The whole before any part: "Ice cover 90%" says nothing of its figures.
    splits = [(heading, "")]
    brackets = list(_IN_BRACKETS.finditer(heading))
    for bracket in brackets:
        rest = f"{heading[: bracket.start()]} {heading[bracket.end() :]}"
        splits.append((bracket[1] or bracket[2] or "", rest))
    for gap in _BREAK.finditer(heading):
        if not any(bracket.start() < gap.start() < bracket.end() for bracket in brackets):
            before = heading[: gap.start()]
            after = heading[gap.end() :]
            splits += [(before, after), (after, before)]
    yield from sorted(splits, key=lambda split: -len(split[0]))


def _column_of(rest: str, table: Table) -> tuple[str, str] | None:
    """The column that these words name, and the heading that they make for it."""
    columns = {column.name: column for column in table.columns}
    for name in (*COMPANIONS, FIGURE):
        found = find_name(rest, columns[name]) if name in columns else None
        if found and (found.is_alone or name != FIGURE):
            return name, rest
    words = rest if find_name(rest, columns[FIGURE]) else f"{FIGURE} {rest}"
    found = find_name(words, columns[FIGURE])
    if found and is_qualified_name(found, columns[FIGURE], unit=""):
        return FIGURE, words
    return None
