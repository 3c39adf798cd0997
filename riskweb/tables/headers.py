"""Finding a table's header row, and which heading stands for which column."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from riskweb.tables.candidates import Candidate, candidates_for
from riskweb.tables.columns import Table
from riskweb.tables.readings import Reading
from riskweb.tables.sheets import HEADER_SEARCH_ROWS, Sheet
from riskweb.tables.units import UNIT_NAMES


@dataclass(frozen=True)
class Layout:
    """`header` indexes the sheet's rows. `positions` gives each known column's place in a row.

    The rest is the user's word, which settles questions. `readings` replace what the headings say,
    by column. `chosen` are the columns whose places they gave, and `left_out` the places that they
    said are not to be read.

    `words` stand for a column's heading where a part of it is accounted for elsewhere, as an
    environment's name is.
    """

    header: int
    positions: dict[str, int]
    readings: Mapping[str, Reading] = field(default_factory=dict)
    chosen: frozenset[str] = frozenset()
    left_out: frozenset[int] = frozenset()
    words: Mapping[str, str] = field(default_factory=dict)


@lru_cache(maxsize=4096)
def simplified(heading: str) -> str:
    """A heading without its case, punctuation, unit or remark in brackets."""
    without_remarks = re.sub(r"[(\[].*?[)\]]", " ", heading)
    words = re.findall(r"[^\W_]+", without_remarks.casefold())
    if len(words) > 1 and (words[-1] in UNIT_NAMES or words[-1] == "percent"):
        words.pop()
        if words[-1] == "in":
            words.pop()
    return "".join(words)


def unit_in(heading: str) -> str:
    """The unit that a heading such as "Distance (km)" or "hours" names, if any."""
    words = re.findall(r"nautical miles?|[^\W_]+", heading.lower())
    for word in reversed(words):
        if word in UNIT_NAMES:
            return word
    return ""


def says_percent(heading: str) -> bool:
    return bool(re.search(r"%|per ?cent", heading.lower()))


def find_layout(sheet: Sheet, table: Table, unit: str = "") -> Layout:
    """Take as the header the first of the opening rows that names the most columns."""
    layouts = []
    for index, (_, cells) in enumerate(sheet.rows[:HEADER_SEARCH_ROWS]):
        layouts.append(Layout(index, _match(cells, table, unit)))

    def filled_count(layout: Layout) -> int:
        _, cells = sheet.rows[layout.header]
        return sum(map(bool, cells))

    def merit(layout: Layout) -> tuple[int, bool]:
        # A row with one cell is more likely a title.
        return len(layout.positions), filled_count(layout) > 1

    if any(layout.positions for layout in layouts):
        return max(layouts, key=merit)
    # With no known heading, the first full row is the best offer for the user to correct.
    return max(layouts, key=filled_count, default=Layout(0, {}))


def filled_cells(sheet: Sheet, layout: Layout) -> dict[int, list[str]]:
    """The cells below the header that are not empty, by their place in a row."""
    _, headings = sheet.rows[layout.header]
    filled: dict[int, list[str]] = {}
    for _, cells in sheet.rows[layout.header + 1 :]:
        if cells == headings:
            continue
        for position, cell in enumerate(cells):
            if cell:
                filled.setdefault(position, []).append(cell)
    return filled


def _match(row: list[str], table: Table, unit: str) -> dict[str, int]:
    """The place of each column that this row names."""
    claims: list[tuple[Candidate, str]] = []
    for column in table.columns:
        claims += [(candidate, column.name) for candidate in candidates_for(column, row, unit)]
    # The best claims come first, so that an alias never takes another column's heading.
    claims.sort(key=lambda claim: claim[0].order)
    positions: dict[str, int] = {}
    for candidate, name in claims:
        if name not in positions and candidate.position not in positions.values():
            positions[name] = candidate.position
    return positions
