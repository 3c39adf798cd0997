"""What the user says of single columns: what each is, and how its figures are read."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple, Self

from elicitation.importing.log_rows import FAULTY
from riskweb.numbers import parse_number
from riskweb.problems import quoted
from riskweb.tables.columns import CHANCE, LENGTH, RATING, Column, Table
from riskweb.tables.headers import Layout
from riskweb.tables.readings import AS_WRITTEN, PERCENT, Reading
from riskweb.tables.units import convertible, units_for
from riskweb.wording import listed

SKIP = "skip"
YES = "yes"
# The meanings that several columns may have at once.
SHARED = (SKIP, "description", FAULTY)

# The aspects of one column, each of which is a field of the preview:
#   means:  a `Meaning`, or SKIP.
#   read:   the table's column for which the rest hold, so that they lapse with that meaning.
#   unit, scale, clock: as in a `Reading`. A blank scale leaves it to the question on percentages.
#   turned: lengths are a running total, or chances or ratings run the opposite way.
Aspects = dict[str, str]
# By the columns' places in a row.
Said = dict[int, Aspects]

_FIELD = re.compile(r"(\d{1,4})-(means|read|unit|scale|clock|turned)-(\d{1,4})")


class Meaning(NamedTuple):
    """One of the table's columns. In a wide sheet it is about one `noun`, such as "expert"."""

    column: str
    noun: str = ""
    id: str = ""

    def __str__(self) -> str:
        return ":".join(self) if self.noun else self.column

    @classmethod
    def parse(cls, text: str) -> Self:
        return cls(*text.split(":", 2))


def field_name(sheet: int, aspect: str, position: int) -> str:
    return f"{sheet}-{aspect}-{position}"


def as_fields(sheet: int, said: Said) -> dict[str, str]:
    fields = {}
    for position, aspects in said.items():
        for aspect, value in aspects.items():
            fields[field_name(sheet, aspect, position)] = value
    return fields


def said_in(fields: Mapping[str, str]) -> dict[int, Said]:
    """What these fields of the preview say, by the sheets' numbers."""
    by_sheet: dict[int, Said] = {}
    for name, value in fields.items():
        found = _FIELD.fullmatch(name)
        if found:
            sheet, aspect, position = found.groups()
            said = by_sheet.setdefault(int(sheet), {})
            said.setdefault(int(position), {})[aspect] = value
    return by_sheet


def overlaid(earlier: Said, later: Said) -> Said:
    """Both, where the later prevails. A meaning that it gives is taken from any other column.

    Only descriptions, and marks of whether there was a fault, may stand in several.
    """
    given_anew = {aspects.get("means") for aspects in later.values()} - {None, "", *SHARED}
    said = {}
    for position, aspects in earlier.items():
        said[position] = dict(aspects)
        if aspects.get("means") in given_anew:
            said[position]["means"] = ""
    for position, aspects in later.items():
        said.setdefault(position, {}).update(aspects)
    return said


def with_later_fields(held: Mapping[str, str], given: Mapping[str, str]) -> dict[str, str]:
    """All the fields of both, as `overlaid` has it."""
    fields = {**held, **given}
    earlier = said_in(held)
    for sheet, later in said_in(given).items():
        fields |= as_fields(sheet, overlaid(earlier.get(sheet, {}), later))
    return fields


def with_meanings(layout: Layout, table: Table, said: Said) -> Layout:
    """With each column where the user says it is. A meaning that the table lacks is passed over."""
    positions = dict(layout.positions)
    chosen = set(layout.chosen)
    left_out = set(layout.left_out)
    # From the right, so that the first of several descriptions is the one in the layout.
    for position, aspects in sorted(said.items(), reverse=True):
        meaning = Meaning.parse(aspects.get("means", ""))
        if meaning.column not in (SKIP, *table.header):
            continue
        positions = {name: place for name, place in positions.items() if place != position}
        if meaning.column == SKIP:
            left_out.add(position)
        elif not meaning.noun:
            positions[meaning.column] = position
            chosen.add(meaning.column)
    return replace(
        layout,
        positions=positions,
        chosen=frozenset(chosen & positions.keys()),
        left_out=frozenset(left_out),
    )


def aspects_of(reading: Reading, column: str) -> Aspects:
    """What the user would say to have this column read so."""
    return {
        "read": column,
        "unit": reading.unit,
        "scale": "" if reading.scale == 1 else repr(reading.scale),
        "clock": YES if reading.clock else "",
        "turned": YES if reading.opposite or reading.cumulative else "",
    }


def chosen_reading(aspects: Aspects, column: Column, unit: str, percent: bool) -> Reading | None:
    """None if the heading is to say. Raises ValueError for a unit or a scale that will not do.

    `unit` is the study's, and `percent` says that the file's bare chances are percentages.
    """
    if aspects.get("read") != column.name:
        return None
    is_turned = aspects.get("turned") == YES
    if column.kind == LENGTH:
        own_unit = aspects.get("unit", "")
        if own_unit and not convertible(own_unit, unit):
            raise ValueError(
                f"The unit {quoted(own_unit)} cannot be turned into the study's. "
                f"Choose {listed(units_for(unit), 'or')}."
            )
        return Reading(
            unit=own_unit,
            scale=_scale(aspects, default=1),
            cumulative=is_turned,
            clock=aspects.get("clock") == YES,
        )
    if column.kind == CHANCE:
        return Reading(scale=_scale(aspects, default=PERCENT if percent else 1), opposite=is_turned)
    if column.kind == RATING:
        return Reading(opposite=is_turned)
    return AS_WRITTEN


def _scale(aspects: Aspects, default: float) -> float:
    text = aspects.get("scale", "").strip()
    if not text:
        return default
    remedy = f"The scale {quoted(text)} will not do. Give a number above 0, such as 1000 or 0.01."
    try:
        scale = parse_number(text)
    except ValueError:
        raise ValueError(remedy) from None
    if scale <= 0:
        raise ValueError(remedy)
    return scale
