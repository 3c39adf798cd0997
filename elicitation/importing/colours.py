"""Rows that are coloured unlike their fellows, which is how many logs mark a loss."""

import re
from collections import defaultdict

from elicitation.files.lookouts import hints_at_a_loss
from elicitation.files.totals import is_total
from elicitation.importing.choices import Part
from elicitation.importing.log_gaps import ENDINGS
from elicitation.importing.questions import Asker, Question
from elicitation.importing.steps import Plan
from riskweb.problems import quoted
from riskweb.tables.reader import Row
from riskweb.wording import listed

_FEWEST_STRIPES = 2
_LOSS = re.compile(r"\b(lost|loss|missing)\b", re.IGNORECASE)


def settle_colours(plan: Plan, asker: Asker) -> None:
    """Give a caution. If a legend speaks of a loss, ask how each such mission ended."""
    for part, rows in plan.read:
        missions = [row for row in rows if row["mission"] and _is_an_entry(row)]
        odd_rows = [row for row in _oddly_coloured(part, missions) if not row["outcome"]]
        by_mission = {row["mission"]: row for row in odd_rows}
        legend = _legend(part, missions) if odd_rows else ""
        if legend:
            for row in by_mission.values():
                row.values["outcome"] = asker.ask(row, "mission", _ending(row, legend)) or None
        elif odd_rows:
            plan.caution += (
                f"The colour of {listed(by_mission, most=8)} is unlike that of the other rows, "
                "and colours are not read. If it marks a loss, write lost in a column headed "
                "outcome. If it marks a mistake, delete the row. "
            )


def _is_an_entry(row: Row) -> bool:
    has_more = any(cell for name, cell in row.cells.items() if name != "mission")
    return has_more and not is_total(row["mission"])


def _oddly_coloured(part: Part, rows: list[Row]) -> list[Row]:
    places_by_colour = defaultdict(list)
    for place, row in enumerate(rows):
        for colour in part.sheet.colours.get(row.number, ()):
            places_by_colour[colour].append(place)
    odd = set()
    for places in places_by_colour.values():
        is_every_other = places == list(range(places[0] % 2, len(rows), 2))
        are_stripes = is_every_other and len(places) >= _FEWEST_STRIPES
        if len(places) <= len(rows) / 2 and not are_stripes:
            odd.update(places)
    return [rows[place] for place in sorted(odd)]


def _legend(part: Part, rows: list[Row]) -> str:
    """Words outside the table that speak of a loss, or blank."""
    header_number, _ = part.sheet.rows[part.layout.header]
    in_the_table = {header_number, *(row.number for row in rows)}
    for number, cells in part.sheet.rows:
        line = " ".join(filter(None, cells))
        if number not in in_the_table and (hints_at_a_loss(line) or _LOSS.search(line)):
            return line
    return ""


def _ending(row: Row, legend: str) -> Question:
    return Question(
        kind="colour",
        about=(row["mission"],),
        text=(
            f"This row is coloured, and the sheet says {quoted(legend, longest=200)}. "
            f"Was mission {row['mission']} recovered, aborted or lost?"
        ),
        options=ENDINGS,
        lasting=ENDINGS,
    )
