"""Which of a workbook's sheets hold a table."""

import re
from dataclasses import replace

from riskweb.problems import Findings, InputError, Problem, quoted
from riskweb.tables import columns
from riskweb.tables.cells import Sheet, Stored, check_size
from riskweb.tables.columns import Table
from riskweb.tables.headers import find_layout, simplified
from riskweb.tables.hints import Hints
from riskweb.tables.marks import as_shown
from riskweb.tables.note_doubts import report_notes
from riskweb.tables.notes import with_notes_of
from riskweb.tables.oddities import note_high_chances
from riskweb.tables.reader import Row, choose_sheet, read_rows
from riskweb.wording import listed

# Words in a sheet's name that only say which part of a table it holds.
_PART = re.compile(
    r"[a-z]|st|nd|rd|th|of|to|and|sheet|page|part|cont|contd|continued|more|log|answers?"
    r"|year|season|cruise|spring|summer|autumn|winter|first|second|third|fourth|fifth|sixth"
    r"|jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sept?(ember)?"
    r"|oct(ober)?|nov(ember)?|dec(ember)?"
)


def read_table(
    sheets: list[Sheet], table: Table, findings: Findings, hints: Hints, unit: str = ""
) -> list[Row]:
    """The rows of every visible sheet that is a part of `table`. Otherwise as `read_rows`."""
    sheets = [as_shown(sheet, [table], hints, unit) for sheet in sheets]
    parts = _parts(sheets, table) if len(sheets) > 1 else sheets
    check_size(rows=sum(len(part.rows) for part in parts), columns=0, name=parts[0].file)
    unread = [sheet for sheet in sheets if not any(sheet is part for part in parts)]
    for sheet in unread:
        if sheet.rows:
            matters = _could_be_a_part(sheet, table, like=parts[0])
            findings.notices.append(unread_sheet(sheet, matters))
    if len(parts) > 1:
        message = f"The sheets {_names(parts)} were read as one table."
        findings.notices.append(Problem(message, parts[0].file))
        parts = [replace(part, file=f"{part.file}, sheet {part.tab}") for part in parts]

    rows = []
    for part in parts:
        rows += read_rows(part, table, findings, hints, unit)
        report_notes(with_notes_of(part, unread), table, findings, hints, unit)
    note_high_chances(rows, table)
    return rows


def holds(sheet: Sheet, table: Table) -> bool:
    """Whether it has rows under two or more of the table's columns, and all that are required."""
    layout = find_layout(sheet, table)
    has_body = len(sheet.rows) > layout.header + 1 or bool(sheet.hidden_rows or sheet.struck_rows)
    return has_body and len(layout.positions) > 1 and _required(table) <= layout.positions.keys()


def unread_sheet(sheet: Sheet, matters: bool) -> Problem:
    """A notice. The sheet `matters` if it seems to hold rows of the table that was wanted."""
    kind = "hidden sheet" if sheet.hidden else "sheet"
    message = f"The {kind} {quoted(sheet.tab)} was not read"
    message += ", though it looks like a part of the table." if matters else "."
    return Problem(message, sheet.file, left_out=matters)


def _parts(sheets: list[Sheet], table: Table) -> list[Sheet]:
    """At least one. Raises InputError where it would be a guess."""
    holding = [sheet for sheet in sheets if holds(sheet, table)]
    visible = [sheet for sheet in holding if not sheet.hidden]
    closest = choose_sheet(sheets, table, Findings())
    if holding and not visible:
        message = f"The table is only on the hidden sheet {_names(holding)}. Show that sheet."
        raise InputError([Problem(message, closest.file)])
    is_named = simplified(closest.tab) == simplified(table.name)
    if not visible or (is_named and not holds(closest, table)):
        return [closest]

    if is_named:
        # One that has some of the same rows is another version of it, and no further part.
        keys = _keys(closest, table)
        visible = [sheet for sheet in visible if sheet is closest or not keys & _keys(sheet, table)]
    if len(visible) > 1 and not all(_is_named_as_a_part(sheet, table) for sheet in visible):
        message = (
            f"The sheets {_names(visible)} each have this table's columns. If they all count, "
            f'name them "{table.name} 1", "{table.name} 2" and so on. If not, delete the others.'
        )
        raise InputError([Problem(message, closest.file)])
    return visible


def _is_named_as_a_part(sheet: Sheet, table: Table) -> bool:
    """A sheet called "Simulated" or "Plan" has the columns of a log, and must not join it."""
    explained = set()
    for name in (table.name, *table.header):
        explained.update(_words(name))
    # It may be named after the expert or the environment that all its rows are about.
    for cells in zip(*_keys(sheet, table), strict=True):
        if len(cells) > 1 and len(set(cells)) == 1:
            explained.update(_words(cells[0]))
    return all(word in explained or _PART.fullmatch(word) for word in _words(sheet.tab))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def _keys(sheet: Sheet, table: Table) -> set[tuple[str, ...]]:
    """For each row, the ids and the round that tell it from the others."""
    layout = find_layout(sheet, table)
    places = []
    for column in table.columns:
        is_id = column.read is columns.identifier and not column.optional
        if is_id or column.name in ("environment", "round"):
            places.append(layout.positions.get(column.name))
    keys = set()
    for _, cells in sheet.rows[layout.header + 1 :]:
        keys.add(tuple("" if place is None else cells[place].casefold() for place in places))
    return {key for key in keys if any(key)}


def _could_be_a_part(sheet: Sheet, table: Table, like: Sheet) -> bool:
    """Also where one heading is misspelt or missing, or the rows go on without headings."""
    if holds(sheet, table):
        return True
    layout = find_layout(sheet, table)
    if layout.positions:
        _, headings = sheet.rows[layout.header]
        unknown_count = sum(map(bool, headings)) - len(layout.positions)
        lacking = _required(table) - layout.positions.keys()
        return len(lacking) == 1 and unknown_count <= 1 and len(sheet.rows) > layout.header + 1
    if not like.rows:
        return False
    _, last_cells = like.rows[-1]
    figures = _places_of_figures(last_cells)
    return bool(figures) and all(_places_of_figures(cells) == figures for _, cells in sheet.rows)


def _places_of_figures(cells: list[str]) -> list[int]:
    return [place for place, cell in enumerate(cells) if isinstance(cell, Stored)]


def _required(table: Table) -> set[str]:
    return {column.name for column in table.columns if not column.optional}


def _names(sheets: list[Sheet]) -> str:
    return listed(quoted(sheet.tab) for sheet in sheets)
