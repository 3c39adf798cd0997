"""Headings that are nearly those of a column that the sheet lacks."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import SequenceMatcher

from riskweb.problems import Problem, quoted
from riskweb.tables.columns import CODE, FIGURES, Column, Spelling, Table, identifier
from riskweb.tables.headers import Layout, filled_cells
from riskweb.tables.names import spellings_of, words_of
from riskweb.tables.readings import Offer
from riskweb.tables.sheets import Sheet

_ALIKE = 0.8
_SHORTEST_STEM = 4
_CELLS_TRIED = 50


def near_misses(
    sheet: Sheet, table: Table, layout: Layout, unread: Mapping[int, str]
) -> Iterator[Problem]:
    """A problem for each `unread` heading that may be meant for an absent column that matters."""
    absent = []
    for column in table.columns:
        if column.matters and column.name not in layout.positions:
            absent.append(column)
    if not absent or not unread:
        return
    number, _ = sheet.rows[layout.header]
    filled = filled_cells(sheet, layout)
    for position, heading in unread.items():
        if position in layout.left_out:
            continue
        for column in absent:
            cells = [cell for cell in filled.get(position, []) if not column.is_filler(cell)]
            if cells and resembles(heading, cells, column):
                message = (
                    f"This looks like {quoted(column.name)}, which can change the figures. "
                    f"If it is, head it {quoted(column.name)}. "
                    "If it is something else, leave it out."
                )
                yield Problem(
                    message,
                    sheet.file,
                    row=number,
                    column=heading[:60],
                    doubt="unread",
                    about=column.name,
                    offers=(Offer(heading, position),),
                )
                break


def resembles(heading: str, cells: Sequence[str], column: Column) -> bool:
    """Whether `heading` is the column's name cut short, misspelt, or among other words."""
    words = words_of(heading)
    joined = "".join(words)
    if not joined or _is_a_tally(cells, column):
        return False
    if " ".join(words) in column.akin:
        return True
    name = next(iter(spellings_of(column)))
    is_one_word = name == column.name
    is_abbreviated = heading.endswith(".") and len(joined) > 2 and name.startswith(joined)
    is_as_short = len(words) <= len(words_of(column.name))
    if is_abbreviated or (is_as_short and _is_near(joined, name, may_be_cut=is_one_word)):
        return True

    # Among other words it may be about something else, as "Estimated cost" is. The cells decide.
    if column.kind not in (*FIGURES, CODE) or len(name) < _SHORTEST_STEM:
        return False
    for word in words:
        if word in column.akin or _is_near(word, name, may_be_cut=is_one_word):
            return column.kind in FIGURES or _could_hold(column, cells)
    return False


def _is_near(word: str, name: str, may_be_cut: bool) -> bool:
    if len(word) < _SHORTEST_STEM or word[0] != name[0]:
        return False
    if name.startswith(word) and may_be_cut:
        return True
    return SequenceMatcher(None, word, name).ratio() >= _ALIKE


def _is_a_tally(cells: Sequence[str], column: Column) -> bool:
    """Whether these are counts where ids would be, as under "Faults" in a list of missions."""
    if column.read is not identifier or not all(cell.isdigit() for cell in cells):
        return False
    return "0" in cells or len(set(cells)) < len(cells)


def _could_hold(column: Column, cells: Sequence[str]) -> bool:
    """Whether most of the first cells could be the column's."""
    tried = cells[:_CELLS_TRIED]
    unreadable_count = 0
    for cell in tried:
        try:
            column.read(cell, Spelling())
        except ValueError:
            unreadable_count += 1
    return unreadable_count < len(tried) / 2
