"""A log with several columns of faults, or of marks that say whether there was one."""

from collections.abc import Collection
from dataclasses import replace

from elicitation.importing.choices import Part
from elicitation.importing.column_looks import says_no
from elicitation.importing.log_rows import FAULTY
from elicitation.importing.no_faults import is_placeholder
from riskweb.tables.headers import Layout
from riskweb.tables.sheets import Sheet


def with_one_column_of_marks(part: Part) -> Part:
    """A row is marked in the first such column if it is marked in any."""
    if not part.more_marks:
        return part
    first = part.layout.positions[FAULTY]
    places = [first, *part.more_marks]
    _, headings = part.sheet.rows[part.layout.header]
    kept = set(range(len(headings))) - set(places)
    rows = part.sheet.rows[: part.layout.header]
    for number, cells in part.sheet.rows[part.layout.header :]:
        padded = cells + [""] * (len(headings) - len(cells))
        marks = [padded[place] for place in places]
        merged = _only(padded, kept)[: len(headings)] + cells[len(headings) :]
        merged[first] = " / ".join(marks) if cells == headings else _strongest(marks)
        rows.append((number, merged))
    return replace(part, sheet=replace(part.sheet, rows=rows))


def _strongest(marks: list[str]) -> str:
    filled = [mark for mark in marks if mark]
    ticks = [mark for mark in filled if not says_no(mark)]
    ticks.sort(key=is_placeholder)
    return next(iter(ticks + filled), "")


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
