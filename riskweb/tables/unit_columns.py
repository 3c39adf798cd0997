"""A column that gives the unit of each figure in another."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from riskweb.tables.columns import LENGTH, Column
from riskweb.tables.names import find_name, words_of
from riskweb.tables.units import dimension, same_unit

_UNIT_WORDS = {"unit", "units", "uom"}
_SCALE_WORDS = {"scale", "multiplier", "factor"}
_LINKS = {"of", "for", "measure", "measurement", "dist"}
_UNIT_OF_CHANCE = re.compile(r"%|‰|per ?cent(age)?|per ?mille|1 in \w?|odds")


@dataclass(frozen=True)
class UnitColumn:
    """`is_certain` says that its heading, and its name or place, tie it to the figures."""

    position: int
    heading: str
    cells: frozenset[str]
    is_certain: bool

    def all_are(self, unit: str) -> bool:
        return all(same_unit(cell, unit) for cell in self.cells)


def find_unit_column(
    column: Column, place: int, unread: Mapping[int, str], filled: Mapping[int, list[str]]
) -> UnitColumn | None:
    """The nearest of the `unread` headings that may give units to `column`, which is at `place`."""
    # One on the right comes before one on the left.
    for position in sorted(unread, key=lambda position: abs(position - place - 0.25)):
        heading = unread[position]
        cells = frozenset(cell.casefold().rstrip(".") for cell in filled[position])
        words = set(words_of(heading))
        names_column = bool(find_name(heading, column))
        is_general = words <= _UNIT_WORDS | _SCALE_WORDS | _LINKS
        is_next = position == place + 1
        holds_units = [_is_a_unit(cell, column) for cell in cells]

        if words & _UNIT_WORDS and (names_column or is_general):
            # A "unit" may also be a hull or a part, so that alone is not enough.
            has_serials = all(re.search(r"[a-z].*\d|^\d+$", cell) for cell in cells)
            if any(holds_units) or names_column or (is_next and not has_serials):
                is_certain = any(holds_units) and (names_column or is_next)
                return UnitColumn(position, heading, cells, is_certain)
        elif is_next:
            names_a_scale = words & _SCALE_WORDS and (names_column or is_general)
            if names_a_scale or all(holds_units):
                return UnitColumn(position, heading, cells, is_certain=False)
    return None


def _is_a_unit(cell: str, column: Column) -> bool:
    if column.kind == LENGTH:
        return bool(dimension(cell))
    return bool(_UNIT_OF_CHANCE.fullmatch(cell))
