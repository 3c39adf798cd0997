"""Finding a table's header row, and which heading stands for which column."""

import re
from dataclasses import dataclass
from functools import lru_cache

from riskweb.tables.columns import UNIT_NAMES, Table, distance, same_unit
from riskweb.tables.sheets import HEADER_SEARCH_ROWS, Sheet


@dataclass(frozen=True)
class Layout:
    """`header` indexes the sheet's rows. `positions` gives each recognised column's place in a row."""

    header: int
    positions: dict[str, int]


@lru_cache(maxsize=4096)
def simplified(heading: str) -> str:
    """A heading without its case, punctuation, unit or remark in brackets."""
    words = re.findall(r"[^\W_]+", re.sub(r"[(\[].*?[)\]]", " ", heading).casefold())
    if len(words) > 1 and (words[-1] in UNIT_NAMES or words[-1] == "percent"):
        words = words[: -2 if words[-2] == "in" else -1]
    return "".join(words)


def unit_in(heading: str) -> str:
    """The unit that a heading such as "Distance (km)" or "hours" names, if any."""
    words = re.findall(r"nautical miles?|[^\W_]+", heading.lower())
    return next((word for word in reversed(words) if word in UNIT_NAMES), "")


def says_percent(heading: str) -> bool:
    return bool(re.search(r"%|per ?cent", heading.lower()))


def find_layout(sheet: Sheet, table: Table, unit: str = "") -> Layout:
    """Take as the header the first of the opening rows that names the most columns."""
    layouts = [
        Layout(index, _match(row, table, unit))
        for index, (_, row) in enumerate(sheet.rows[:HEADER_SEARCH_ROWS])
    ]
    if not any(layout.positions for layout in layouts):
        # With no known heading, the first full row is the best offer for the user to correct.
        return max(
            layouts,
            key=lambda layout: sum(map(bool, sheet.rows[layout.header][1])),
            default=Layout(0, {}),
        )
    return max(
        layouts,
        key=lambda layout: (
            len(layout.positions),
            sum(map(bool, sheet.rows[layout.header][1])) > 1,
        ),
    )


def _match(row: list[str], table: Table, unit: str) -> dict[str, int]:
    headings = [simplified(cell[:200]) for cell in row]
    positions: dict[str, int] = {}
    # Proper names are given out first, so that an alias never takes another column's heading.
    wanted = [(column.name, column.name) for column in table.columns]
    wanted += [(column.name, alias) for column in table.columns for alias in column.aliases]
    for name, spelling in wanted:
        if name not in positions and (heading := simplified(spelling)) in headings:
            position = headings.index(heading)
            if position not in positions.values():
                positions[name] = position
    # A log may give each mission's length both as a distance and as a time.
    for column in table.columns:
        if (
            column.read is distance
            and column.name in positions
            and unit_in(row[positions[column.name]])
        ):
            names = set(map(simplified, (column.name, *column.aliases)))
            fitting = (
                place
                for place, each in enumerate(headings)
                if each in names and same_unit(unit_in(row[place]), unit)
            )
            positions[column.name] = next(fitting, positions[column.name])
    return positions
