"""The words that stand beside a table: titles, footnotes, side notes, comments and notes sheets."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from riskweb.tables.cells import Note, Sheet
from riskweb.tables.columns import is_bare
from riskweb.tables.headers import Layout, filled_cells

# A row with more cells than a label and its text is a row of some table.
_MOST_CELLS = 2
_FEWEST_WORDS = 3
# In a column of remarks, only what is about the figures as a whole is a note.
_ABOUT_ALL = re.compile(
    r"\b(all|my|these|the) (figures|numbers|values|answers|probabilities|distances|lengths)\b"
    r"|\bin (%|per ?cent)",
    re.IGNORECASE,
)


def notes_beside(sheet: Sheet, layout: Layout) -> list[Note]:
    """Each different note, once."""
    notes = []
    for number, cells in sheet.rows[: layout.header]:
        notes.append(Note(_joined(cells), number))
    notes += footnotes(sheet, layout)
    notes += _side_notes(sheet, layout)
    notes += sheet.notes
    return list({note.text: note for note in notes if note.text}.values())


def with_notes_of(sheet: Sheet, others: Iterable[Sheet]) -> Sheet:
    """With the prose on `others`, which are the workbook's sheets that hold no table."""
    notes = list(sheet.notes)
    for other in others:
        if other.hidden:
            continue
        notes += other.notes
        with_figures = [cells for _, cells in other.rows if any(map(is_bare, cells))]
        is_a_table = 2 * len(with_figures) >= len(other.rows)
        for _, cells in other.rows:
            is_prose = sum(map(bool, cells)) <= (1 if is_a_table else _MOST_CELLS)
            if is_prose and not all(is_bare(cell) for cell in cells if cell):
                notes.append(Note(_joined(cells)))
    return replace(sheet, notes=notes)


def _joined(cells: list[str]) -> str:
    """A merged cell counts once."""
    return " ".join(" ".join(dict.fromkeys(cells)).split())


def footnotes(sheet: Sheet, layout: Layout) -> Iterator[Note]:
    """Rows of words alone, in which most of the table's columns are empty."""
    _, headings = sheet.rows[layout.header]
    for number, cells in sheet.rows[layout.header + 1 :]:
        filled = [cell for cell in cells if cell]
        if len(filled) > _MOST_CELLS or cells == headings or any(map(is_bare, filled)):
            continue
        is_labelled = bool(filled) and filled[0].endswith(":")
        is_alone = len(set(filled)) == 1
        if is_labelled or (is_alone and _is_a_phrase(filled[0])):
            yield Note(_joined(cells), number)


def _is_a_phrase(text: str) -> bool:
    """As opposed to an id. Some scripts put no spaces between words."""
    return " " in text or "%" in text or not text.isascii()


def _side_notes(sheet: Sheet, layout: Layout) -> Iterator[Note]:
    number, headings = sheet.rows[layout.header]
    filled = filled_cells(sheet, layout)
    read = set(layout.positions.values())
    # Riskweb writes that heading, over any words at all.
    if "reason" in layout.positions and headings[layout.positions["reason"]] != "reason":
        read.remove(layout.positions["reason"])
    for position, heading in enumerate(headings):
        is_prose = len(heading.split()) >= _FEWEST_WORDS or heading.startswith(("in ", "("))
        if position not in read and position not in filled and is_prose:
            yield Note(heading, number)
    for position in sorted(filled.keys() - read):
        has_heading = position < len(headings) and headings[position]
        for cell in filled[position]:
            is_a_note = _ABOUT_ALL.search(cell) if has_heading else not is_bare(cell)
            if is_a_note:
                yield Note(" ".join(cell.split()))
