"""The words that stand beside a table: titles, footnotes, side notes, comments and notes sheets."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from riskweb.tables.cells import Note, Sheet
from riskweb.tables.columns import is_bare
from riskweb.tables.headers import Layout, filled_cells
from riskweb.tables.note_meanings import of_chances, scale_named

# A row with more cells than a label and its text is a row of some table.
_MOST_CELLS = 2
_FEWEST_WORDS = 3
_LIKE_AN_ID = re.compile(r"[\w./-]*\d[\w./-]*|\w{1,3}", re.ASCII)
# In a column of remarks, only what is about the figures as a whole is a note.
_ABOUT_ALL = re.compile(
    r"\b(all|my|these|the) (figures|numbers|values|answers|probabilities|distances|lengths)\b",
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
    """Rows with no figure, whose words stand alone, after a label, or in place of a fault's id."""
    _, headings = sheet.rows[layout.header]
    place_of_id = layout.positions.get("fault") if "distance" not in layout.positions else None
    for number, cells in sheet.rows[layout.header + 1 :]:
        filled = [cell for cell in cells if cell]
        if not filled or len(filled) > _MOST_CELLS or cells == headings:
            continue
        if any(map(is_bare, filled)):
            continue
        is_alone = len(set(filled)) == 1 and not _LIKE_AN_ID.fullmatch(filled[0])
        in_place_of_id = cells[place_of_id:][:1] if place_of_id is not None else []
        if is_alone or filled[0].endswith(":") or any(map(_is_prose, in_place_of_id)):
            yield Note(_joined(cells), number)


def _is_prose(text: str) -> bool:
    return len(text.split()) >= _FEWEST_WORDS


def _side_notes(sheet: Sheet, layout: Layout) -> Iterator[Note]:
    number, headings = sheet.rows[layout.header]
    filled = filled_cells(sheet, layout)
    read = set(layout.positions.values())
    # Riskweb writes that heading, over any words at all.
    if "reason" in layout.positions and headings[layout.positions["reason"]] != "reason":
        read.remove(layout.positions["reason"])
    for position, heading in enumerate(headings):
        if position in read or not heading:
            continue
        cells = filled.get(position, [])
        # A note of several lines has its first where a heading would be.
        is_sparse = 2 * len(cells) < len(sheet.rows) - layout.header - 1
        is_of_words = is_sparse and not any(cell[0].isdigit() for cell in cells)
        if is_of_words and (_is_prose(heading) or _is_telling(heading)):
            yield Note(" ".join([heading, *cells]), number)
    for position in sorted(filled.keys() - read):
        has_heading = position < len(headings) and headings[position]
        for cell in filled[position]:
            is_a_note = _is_about_all(cell) if has_heading else not is_bare(cell)
            if is_a_note:
                yield Note(" ".join(cell.split()))


def _is_telling(text: str) -> bool:
    said = of_chances(text)
    return said.survival or said.scale != 1


def _is_about_all(remark: str) -> bool:
    return bool(_ABOUT_ALL.search(remark)) or scale_named(remark) != 1
