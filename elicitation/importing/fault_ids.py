"""A sheet whose column "Fault" describes each fault, while another holds its id."""

from dataclasses import replace

from elicitation.files.fault_log import FAULT_ALIASES
from elicitation.importing.column_looks import are_marks, looks_like_words, mostly_words
from elicitation.importing.no_faults import says_no_fault
from riskweb.tables.columns import Table
from riskweb.tables.headers import Layout, simplified
from riskweb.tables.sheets import Sheet

_SURELY_IDS = "faultid"
_OF_A_FAULT = {simplified(alias) for alias in FAULT_ALIASES}
# These may as well be a mission's, or a report's.
_OF_ANYTHING = {"id", "ref", "refno", "reference"}


def with_fault_ids(sheet: Sheet, table: Table, layout: Layout) -> Layout:
    """With the ids taken from their own column, if there is just one that could hold them."""
    taken = layout.positions.get("fault")
    _, headings = sheet.rows[layout.header]
    if taken is None or simplified(headings[taken]) != "fault":
        return layout
    faults = _cells(sheet, layout, taken)
    is_described = mostly_words(faults)
    if not (is_described or are_marks(faults)):
        return layout

    # Each fault has one row of a log, but may have many answers.
    may_repeat = "mission" not in table.header
    places = []
    for place, heading in enumerate(map(simplified, headings)):
        is_named = heading in _OF_A_FAULT or (is_described and heading in _OF_ANYTHING)
        if place in layout.positions.values() or not is_named:
            continue
        ids = _cells(sheet, layout, place)
        if any(ids) and (heading == _SURELY_IDS or _are_ids_of(faults, ids, may_repeat)):
            places.append(place)
    places = [place for place in places if simplified(headings[place]) in _OF_A_FAULT] or places
    if len(places) != 1:
        return layout
    positions = layout.positions | {"fault": places[0]}
    if is_described and "description" in table.header:
        positions.setdefault("description", taken)
    return replace(layout, positions=positions)


def _cells(sheet: Sheet, layout: Layout, place: int) -> list[str]:
    """One for each row, and blank where it says that there was no fault."""
    _, headings = sheet.rows[layout.header]
    found = []
    for _, cells in sheet.rows[layout.header + 1 :]:
        if cells != headings:
            cell = cells[place] if place < len(cells) else ""
            found.append("" if says_no_fault(cell) else cell)
    return found


def _are_ids_of(faults: list[str], ids: list[str], may_repeat: bool) -> bool:
    """Whether each fault has one, no other row has, and no two faults share one."""
    pairs = [pair for pair in zip(ids, faults, strict=True) if any(pair)]
    if not all(map(all, pairs)) or any(map(looks_like_words, ids)):
        return False
    fault_count = len(set(pairs)) if may_repeat else len(pairs)
    return len(set(ids) - {""}) == fault_count
