"""Which notes put a column's reading in doubt, and how else it could be read."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from riskweb.problems import Findings, Problem, quoted
from riskweb.tables import note_meanings
from riskweb.tables.cells import Note, Sheet
from riskweb.tables.columns import CHANCE, LENGTH, Column, Table, is_bare
from riskweb.tables.headers import filled_cells, find_layout
from riskweb.tables.hints import Hints
from riskweb.tables.names import plain_heading
from riskweb.tables.notes import notes_beside
from riskweb.tables.readings import Reading
from riskweb.tables.remarks import account_for
from riskweb.tables.units import same_unit

QUOTED_LENGTH = 200
_MOST_NOTICES = 5


class Doubt(NamedTuple):
    """`reading` is what the note suggests. If `is_plain`, the heading's own would be wrong."""

    note: Note
    reading: Reading
    is_plain: bool = False


class Figures(NamedTuple):
    """One column of a sheet. `words` are those of its heading."""

    column: Column
    words: str
    cells: Sequence[str]

    def reading(self, unit: str = "") -> Reading:
        return account_for(self.words, self.column, unit).reading

    @property
    def may_be_scaled(self) -> bool:
        return self.reading().scale == 1 and any(map(is_bare, self.cells))

    @property
    def may_be_turned(self) -> bool:
        says_loss = re.search(r"\b(loss|lost)\b", plain_heading(self.words))
        return bool(self.column.opposites) and not says_loss


def about_chances(notes: Iterable[Note], figures: Figures, known: Collection[str]) -> list[Doubt]:
    """`known` are the words in the names of the study's own things."""
    may_be_scaled = figures.may_be_scaled
    may_be_turned = figures.may_be_turned
    own = figures.reading()
    doubts = []
    for note in notes if may_be_scaled or may_be_turned else ():
        said = note_meanings.of_chances(note.text, known)
        scales = may_be_scaled and said.scale != 1
        turns = may_be_turned and said.survival
        if scales or turns or said.unknown:
            reading = Reading(scale=said.scale if scales else own.scale, opposite=turns)
            doubts.append(Doubt(note, reading, is_plain=scales or (turns and said.is_plain)))
    return doubts


def about_lengths(notes: Iterable[Note], figures: Figures, unit: str) -> list[Doubt]:
    own = figures.reading(unit)
    if not any(map(is_bare, figures.cells)):
        return []
    doubts = []
    for note in notes:
        named = note_meanings.unit_named(note.text, unit)
        of_lengths = note_meanings.speaks_of_lengths(note.text)
        is_another = bool(named) and not same_unit(named, own.unit or unit)
        if own.scale == 1 and note_meanings.has_multiplier(note.text):
            doubts.append(Doubt(note, own, is_plain=of_lengths))
        elif is_another and (of_lengths or not own.unit):
            is_plain = of_lengths and not own.unit
            doubts.append(Doubt(note, replace(own, unit=named), is_plain))
        elif not (own.unit or named) and note_meanings.may_name_a_unit(note.text):
            doubts.append(Doubt(note, own))
    return doubts


def report_notes(sheet: Sheet, table: Table, findings: Findings, hints: Hints, unit: str) -> None:
    """With nobody to ask, refuse a note that plainly changes the figures, and quote others."""
    first_doubts: dict[Note, tuple[Doubt, Column]] = {}
    for doubt, column in _doubts(sheet, table, hints, unit):
        if doubt.note not in first_doubts or doubt.is_plain:
            first_doubts[doubt.note] = doubt, column
    notices = []
    for note, (doubt, column) in first_doubts.items():
        words = quoted(note.text, QUOTED_LENGTH)
        if doubt.is_plain:
            remedy = "each figure its unit" if column.kind == LENGTH else "chances of loss with %"
            message = (
                f"The note {words} changes what the figures under {quoted(column.name)} mean. "
                f"Give {remedy}, and delete the note."
            )
            findings.problems.append(Problem(message, sheet.file, note.row))
        else:
            message = f"The note {words} was not followed. Check that it changes no figure."
            notices.append(Problem(message, sheet.file, note.row))
    findings.notices += notices[:_MOST_NOTICES]
    if len(notices) > _MOST_NOTICES:
        findings.notices.append(Problem("Nor were its other notes followed.", sheet.file))


def _doubts(sheet: Sheet, table: Table, hints: Hints, unit: str) -> Iterator[tuple[Doubt, Column]]:
    layout = find_layout(sheet, table, unit)
    notes = notes_beside(sheet, layout)
    if not notes:
        return
    _, headings = sheet.rows[layout.header]
    filled = filled_cells(sheet, layout)
    for column in table.columns:
        position = layout.positions.get(column.name)
        if position is None or position not in filled:
            continue
        figures = Figures(column, headings[position], filled[position])
        if column.kind == LENGTH:
            yield from ((doubt, column) for doubt in about_lengths(notes, figures, unit))
        elif column.kind == CHANCE:
            figures = figures._replace(cells=[]) if hints.percent else figures
            yield from ((doubt, column) for doubt in about_chances(notes, figures, known=()))
