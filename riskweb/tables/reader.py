"""From a sheet to typed rows, noting every problem on the way."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from riskweb.numbers import decimal_mark
from riskweb.problems import Findings, InputError, Problem, quoted, suggestion
from riskweb.tables import columns
from riskweb.tables.columns import Column, Lookout, Spelling, Table
from riskweb.tables.dates import date_order
from riskweb.tables.headers import Layout, filled_cells, find_layout, simplified
from riskweb.tables.hints import Hints
from riskweb.tables.marks import standing
from riskweb.tables.near_misses import near_misses
from riskweb.tables.oddities import note_odd_figures
from riskweb.tables.rows import Row as Row
from riskweb.tables.sheets import Sheet, Stored
from riskweb.tables.understanding import Understanding, understand
from riskweb.tables.values import read_column
from riskweb.wording import listed

# Readers of cells that say nothing of how the file writes numbers.
_PROSE = (columns.identifier, columns.line, columns.text, columns.day)
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}(?!\d)")


def choose_sheet(sheets: list[Sheet], table: Table, findings: Findings) -> Sheet:
    """The sheet named after the table, or else the first with the most of its columns.

    Any that is visible comes before one that is hidden.
    """

    def merit(sheet: Sheet) -> tuple[bool, bool, int]:
        named_after_table = simplified(sheet.tab) == simplified(table.name)
        return not sheet.hidden, named_after_table, len(find_layout(sheet, table).positions)

    filled = [sheet for sheet in sheets if sheet.rows]
    candidates = filled or sheets
    chosen = max(candidates, key=merit)
    if len(candidates) > 1:
        others = listed(quoted(sheet.tab) for sheet in candidates if sheet is not chosen)
        message = f"The sheet {quoted(chosen.tab)} was read, and not {others}."
        findings.notices.append(Problem(message, chosen.file))
    return chosen


def read_rows(
    sheet: Sheet,
    table: Table,
    findings: Findings,
    hints: Hints,
    unit: str = "",
    layout: Layout | None = None,
) -> list[Row]:
    """Read a sheet as `table`.

    Bad cells go to `findings`. A header that cannot be used raises InputError.
    """
    if not sheet.rows:
        message = f"It is empty. Give it the header row: {', '.join(table.header)}."
        raise InputError([Problem(message, sheet.file)])
    layout = layout or find_layout(sheet, table, unit)
    sheet = standing(sheet, table, layout, findings, hints)
    understanding = understand(sheet, table, layout, unit)
    if understanding.questions:
        raise InputError(understanding.questions)
    findings.notices.extend(_ignored(sheet, table, layout, understanding))
    if not hints.unread:
        findings.problems.extend(_wrongly_left_out(sheet, table, layout, understanding))

    present = [column for column in table.columns if column.name in layout.positions]
    rows = _unread_rows(sheet, layout, present, findings)
    spelling = _number_spelling(sheet, rows, present, hints, unit)
    if spelling.decimal == "," and not hints.decimal:
        _note_doubtful_comma(sheet, rows, present, findings)

    for column in present:
        understood = understanding.columns[column.name]
        dates = hints.dates
        if not dates and column.read is columns.day:
            dates = date_order(row.cells[column.name] for row in rows) or understood.dates
        percent = hints.percent and not understood.is_chosen
        own = replace(spelling, percent=percent, dates=dates, reading=understood.reading)
        read_column(column, rows, own, understood, key=table.columns[0].name)
    note_odd_figures(rows, present, understanding.columns, hints)
    return rows


def _wrongly_left_out(
    sheet: Sheet, table: Table, layout: Layout, understanding: Understanding
) -> list[Problem]:
    """A problem for each column that is not read, but seems to matter."""
    problems = list(overlooked(sheet, layout, table.lookouts))
    named = {problem.column for problem in problems}
    for problem in near_misses(sheet, table, layout, understanding.left_out):
        if problem.column not in named:
            problems.append(problem)
    return problems


def _unread_rows(
    sheet: Sheet, layout: Layout, present: list[Column], findings: Findings
) -> list[Row]:
    """The rows below the header, less any repeat of it, with their cells but no values yet."""
    _, headings = sheet.rows[layout.header]
    width = len(headings)
    own_words = {name: headings[position][:60] for name, position in layout.positions.items()}
    rows = []
    for number, cells in sheet.rows[layout.header + 1 :]:
        if cells == headings:
            continue
        row = Row(sheet.file, number, findings, own_words)
        padded = cells + [""] * (width - len(cells))
        row.cells = {column.name: padded[layout.positions[column.name]] for column in present}
        if sheet.delimiter and any(cells[width:]):
            row.cells[""] = sheet.delimiter.join(cells)
            message = (
                "The row has more cells than the header. "
                f"Put quotes round any that hold {quoted(sheet.delimiter)}."
            )
            row.refuse("", message)
        rows.append(row)
    return rows


def _note_doubtful_comma(
    sheet: Sheet, rows: list[Row], present: list[Column], findings: Findings
) -> None:
    """Give notice of the first length, such as 1,250, whose comma might have meant thousands."""
    for column in present:
        if column.read is not columns.distance:
            continue
        for row in rows:
            cell = row.cells[column.name]
            if _LIKE_THOUSANDS.match(cell):
                message = (
                    "The file writes decimal commas, "
                    f"so {cell} was read as a fraction and not as thousands."
                )
                findings.notices.append(Problem(message, sheet.file, doubt="decimal"))
                return


def overlooked(sheet: Sheet, layout: Layout, lookouts: Sequence[Lookout]) -> Iterator[Problem]:
    """A problem for each column that `layout` leaves out, and in which a lookout sees something."""
    if not lookouts:
        return
    number, headings = sheet.rows[layout.header]
    filled = filled_cells(sheet, layout)
    for position in sorted(filled.keys() - layout.positions.values() - layout.left_out):
        heading = headings[position] if position < len(headings) else ""
        for lookout in lookouts:
            if lookout.sees(heading, filled[position]):
                message = f"{lookout.message} If it is something else, leave it out."
                column = heading[:60] or str(position + 1)
                yield Problem(message, sheet.file, row=number, column=column, doubt="unread")
                break


def _ignored(
    sheet: Sheet, table: Table, layout: Layout, understanding: Understanding
) -> Iterator[Problem]:
    """A notice for each column that is not read, and for any rows above the header."""
    number, _ = sheet.rows[layout.header]
    absent = [name for name in table.header if name not in layout.positions]
    for position, heading in understanding.left_out.items():
        if heading:
            hint = suggestion(heading.lower(), absent)
            yield Problem(f"The column {quoted(heading)} was ignored.{hint}", sheet.file)
        else:
            yield Problem(f"Column {position + 1} has no heading and was ignored.", sheet.file)
    if layout.header:
        yield Problem(f"The rows above the header in row {number} were ignored.", sheet.file)


def _number_spelling(
    sheet: Sheet, rows: list[Row], present: list[Column], hints: Hints, unit: str
) -> Spelling:
    """Settle what 1,250 and 1.250 mean. Only the user's word ever makes either a thousand."""
    if hints.decimal:
        grouping = "," if hints.decimal == "." else "."
        return Spelling(decimal=hints.decimal, grouping=grouping, unit=unit)
    cells: set[str] = set()
    for column in present:
        if column.read not in _PROSE:
            cells |= {row.cells[column.name] for row in rows}
    marks = {decimal_mark(cell) for cell in cells if not isinstance(cell, Stored)}
    if "," in marks and "." in marks:
        decimal = ""
    elif "," in marks:
        decimal = ","
    elif "." not in marks and sheet.delimiter == ";":
        # Semicolons are what spreadsheets write where the point groups thousands.
        decimal = ""
    else:
        decimal = "."
    return Spelling(decimal=decimal, unit=unit)
