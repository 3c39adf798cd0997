"""From a sheet to typed rows, noting every problem on the way."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from riskweb.numbers import AmbiguousError, decimal_mark
from riskweb.problems import Findings, InputError, Problem, quoted, suggestion
from riskweb.tables import columns
from riskweb.tables.columns import Column, Lookout, Spelling, Table
from riskweb.tables.dates import date_order
from riskweb.tables.headers import Layout, find_layout, says_percent, simplified, unit_in
from riskweb.tables.hints import Hints
from riskweb.tables.marks import standing
from riskweb.tables.sheets import Sheet, Stored, Unreadable
from riskweb.wording import listed

# Readers of cells that say nothing of how the file writes numbers.
_PROSE = (columns.identifier, columns.line, columns.text, columns.day)
_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2},\d{3}(?!\d)")


@dataclass
class Row:
    """One row's values by column. An empty, missing or unreadable cell gives None."""

    file: str
    number: int
    findings: Findings
    headings: dict[str, str]
    cells: dict[str, str] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)
    ok: bool = True

    def __getitem__(self, column: str) -> Any:
        return self.values.get(column)

    def text(self, column: str) -> str:
        return self.values.get(column) or ""

    def refuse(self, column: str, message: str, doubt: str = "") -> None:
        self.ok = False
        problem = Problem(
            message,
            file=self.file,
            row=self.number,
            column=self.headings.get(column) or column,
            found=str(self.cells.get(column, "")),
            doubt=doubt,
        )
        self.findings.problems.append(problem)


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
    _check_header(sheet, table, layout, unit)
    findings.notices.extend(_ignored(sheet, table, layout))
    if not hints.unread:
        findings.problems.extend(overlooked(sheet, layout, table.lookouts))

    present = [column for column in table.columns if column.name in layout.positions]
    rows = _unread_rows(sheet, layout, present, findings)
    spelling = _number_spelling(sheet, rows, present, hints, unit)
    if spelling.decimal == "," and not hints.decimal:
        _note_doubtful_comma(sheet, rows, present, findings)

    _, headings = sheet.rows[layout.header]
    for column in present:
        heading = headings[layout.positions[column.name]]
        percent = hints.percent or says_percent(heading)
        dates = hints.dates
        if not dates and column.read is columns.day:
            dates = date_order(row.cells[column.name] for row in rows)
        _read_column(column, rows, replace(spelling, percent=percent, dates=dates))
    return rows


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
    filled = _filled_cells(sheet, layout)
    for position in sorted(filled.keys() - layout.positions.values()):
        heading = headings[position] if position < len(headings) else ""
        for lookout in lookouts:
            if lookout.sees(heading, filled[position]):
                message = f"{lookout.message} If it is something else, leave it out."
                column = heading[:60] or str(position + 1)
                yield Problem(message, sheet.file, row=number, column=column, doubt="unread")
                break


def _filled_cells(sheet: Sheet, layout: Layout) -> dict[int, list[str]]:
    """The cells below the header that are not empty, by their place in a row."""
    filled: dict[int, list[str]] = {}
    for _, cells in sheet.rows[layout.header + 1 :]:
        for position, cell in enumerate(cells):
            if cell:
                filled.setdefault(position, []).append(cell)
    return filled


def _check_header(sheet: Sheet, table: Table, layout: Layout, unit: str) -> None:
    number, headings = sheet.rows[layout.header]
    problems = []
    for column in table.columns:
        if column.name in layout.positions:
            heading = headings[layout.positions[column.name]]
            for message in _objections(column, heading, headings, unit):
                problems.append(
                    Problem(message, sheet.file, row=number, column=column.name, found=heading)
                )
        elif not column.optional:
            message = f"This column is missing. Head a column {quoted(column.name)}."
            problems.append(Problem(message, sheet.file, row=number, column=column.name))
    if problems:
        raise InputError(problems)


def _objections(column: Column, heading: str, headings: list[str], unit: str) -> Iterator[str]:
    """Why `heading` cannot stand for `column`."""
    namesake_count = sum(other.casefold() == heading.casefold() for other in headings)
    if heading and namesake_count > 1:
        yield "Two columns have this heading. Rename or delete one."
    if column.read is not columns.distance:
        return
    named_unit = unit_in(heading)
    if named_unit and not columns.same_unit(named_unit, unit):
        yield f"The study's unit is {unit}. Convert the column, or change the study's unit."
    elif _is_share_or_time_of_day(heading):
        yield (
            f"This must be a length in the study's unit, {unit}. "
            "Convert the column, or leave it out."
        )


def _ignored(sheet: Sheet, table: Table, layout: Layout) -> Iterator[Problem]:
    """A notice for each column that is not read, and for any rows above the header."""
    number, headings = sheet.rows[layout.header]
    body = sheet.rows[layout.header + 1 :]
    absent = [name for name in table.header if name not in layout.positions]
    for position, heading in enumerate(headings):
        if position in layout.positions.values():
            continue
        if heading:
            hint = suggestion(heading.lower(), absent)
            yield Problem(f"The column {quoted(heading)} was ignored.{hint}", sheet.file)
        elif any(position < len(cells) and cells[position] for _, cells in body):
            yield Problem(f"Column {position + 1} has no heading and was ignored.", sheet.file)
    if layout.header:
        yield Problem(f"The rows above the header in row {number} were ignored.", sheet.file)


def _is_share_or_time_of_day(heading: str) -> bool:
    if says_percent(heading):
        return True
    return bool(re.search(r"\b(fraction|share|utc|gmt|local time)\b", heading.lower()))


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


def _read_column(column: Column, rows: list[Row], spelling: Spelling) -> None:
    # Most columns repeat a few values thousands of times.
    known: dict[str, Any] = {}
    for row in rows:
        cell = row.cells[column.name]
        if isinstance(cell, Unreadable):
            row.refuse(column.name, cell.reason)
            continue
        if not cell or cell.casefold() in column.fillers:
            if not (column.blank or column.optional):
                row.refuse(column.name, "This cell is empty. Fill it in, or delete the row.")
            continue
        try:
            # A stored number equals the same digits as text, but may mean something else.
            if isinstance(cell, Stored):
                value = column.read(cell, spelling)
            elif cell in known:
                value = known[cell]
            else:
                value = known[cell] = column.read(cell, spelling)
            row.values[column.name] = value
        except ValueError as error:
            _refuse_cell(row, column, error)


def _refuse_cell(row: Row, column: Column, error: ValueError) -> None:
    message = str(error)
    doubt = error.doubt if isinstance(error, AmbiguousError) else ""
    if doubt == "percent":
        message += f' If the column is in percent, head it "{column.name} (%)".'
    row.refuse(column.name, message, doubt)
