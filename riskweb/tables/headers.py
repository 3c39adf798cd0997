"""Finding a table's header row, and which heading stands for which column."""

import re
from dataclasses import dataclass
from functools import lru_cache

from riskweb.tables.columns import UNIT_NAMES, Column, Table, distance, same_unit
from riskweb.tables.sheets import HEADER_SEARCH_ROWS, Sheet


@dataclass(frozen=True)
class Layout:
    """`header` indexes the sheet's rows. `positions` gives each known column's place in a row."""

    header: int
    positions: dict[str, int]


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


def _match(row: list[str], table: Table, unit: str) -> dict[str, int]:
    """The place of each column that this row names."""
    headings = [simplified(cell[:200]) for cell in row]
    positions: dict[str, int] = {}
    for name, spelling in _spellings(table):
        heading = simplified(spelling)
        if name not in positions and heading in headings:
            position = headings.index(heading)
            if position not in positions.values():
                positions[name] = position
    # A log may give each mission's length both as a distance and as a time.
    for column in table.columns:
        if column.read is distance and column.name in positions:
            positions[column.name] = _place_in_unit(column, row, positions[column.name], unit)
    return positions


def _spellings(table: Table) -> list[tuple[str, str]]:
    """Each column's name, with each heading that stands for it."""
    # Proper names come first, so that an alias never takes another column's heading.
    spellings = [(column.name, column.name) for column in table.columns]
    for column in table.columns:
        spellings += [(column.name, alias) for alias in column.aliases]
    return spellings


def _place_in_unit(column: Column, row: list[str], matched: int, unit: str) -> int:
    """If the matched heading names a unit, prefer the column's first heading that names `unit`."""
    if not unit_in(row[matched]):
        return matched
    names = {simplified(name) for name in (column.name, *column.aliases)}
    for position, heading in enumerate(row):
        if simplified(heading[:200]) in names and same_unit(unit_in(heading), unit):
            return position
    return matched
