"""A log with several columns of faults, which is read once for each of them."""

from collections.abc import Collection
from dataclasses import replace

from elicitation.importing.choices import Part
from riskweb.tables.headers import Layout
from riskweb.tables.sheets import Sheet


def by_fault_column(part: Part) -> list[Part]:
    """The part with its first column of faults, then each other one beside the missions' ids."""
    if not part.more_faults or "mission" not in part.layout.positions:
        return [part]
    rows = []
    for number, cells in part.sheet.rows:
        rows.append((number, _only(cells, set(range(len(cells))) - set(part.more_faults))))
    first = replace(part, sheet=replace(part.sheet, rows=rows))
    return [first, *(_further(part, place) for place in part.more_faults)]


def _further(part: Part, place: int) -> Part:
    positions = {"mission": part.layout.positions["mission"], "description": place}
    rows: list[tuple[int, list[str]]] = []
    for number, cells in part.sheet.rows[part.layout.header :]:
        if not rows or (place < len(cells) and cells[place]):
            rows.append((number, _only(cells, positions.values())))
    sheet = Sheet(part.sheet.file, rows, tab=part.sheet.tab)
    layout = Layout(header=0, positions=positions, chosen=frozenset(positions))
    return replace(part, sheet=sheet, layout=layout)


def _only(cells: list[str], places: Collection[int]) -> list[str]:
    return [cell if place in places else "" for place, cell in enumerate(cells)]
