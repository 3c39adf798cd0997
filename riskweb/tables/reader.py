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
from riskweb.tables.sheets import Sheet, Stored, Unreadable
from riskweb.wording import listed

_PROSE = (columns.identifier, columns.line, columns.text, columns.day)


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
        heading, found = self.headings.get(column) or column, str(self.cells.get(column, ""))
        self.findings.problems.append(
            Problem(message, self.file, self.number, heading, found, doubt)
        )


def choose_sheet(sheets: list[Sheet], table: Table, findings: Findings) -> Sheet:
    """The sheet named after the table, or else the first with the most of its columns."""
    filled = [sheet for sheet in sheets if sheet.rows] or sheets
    chosen = max(
        filled,
        key=lambda sheet: (
            simplified(sheet.tab) == simplified(table.name),
            len(find_layout(sheet, table).positions),
        ),
    )
    if len(filled) > 1:
        others = listed(quoted(sheet.tab) for sheet in filled if sheet is not chosen)
        findings.notices.append(
            Problem(f"The sheet {quoted(chosen.tab)} was read, and not {others}.", chosen.file)
        )
    return chosen


def read_rows(
    sheet: Sheet,
    table: Table,
    findings: Findings,
    hints: Hints,
    unit: str = "",
    layout: Layout | None = None,
) -> list[Row]:
    """Read a sheet as `table`. Bad cells go to `findings`; a header that cannot be used raises InputError."""
    if not sheet.rows:
        raise InputError(
            [
                Problem(
                    f"It is empty. Give it the header row: {', '.join(table.header)}.", sheet.file
                )
            ]
        )
    layout = layout or find_layout(sheet, table, unit)
    headings = sheet.rows[layout.header][1]
    _check_header(sheet, table, layout, unit, findings)
    if not hints.unread:
        findings.problems += overlooked(sheet, layout, table.lookouts)
    body = [
        (number, cells) for number, cells in sheet.rows[layout.header + 1 :] if cells != headings
    ]
    present = [column for column in table.columns if column.name in layout.positions]
    own_words = {name: headings[position][:60] for name, position in layout.positions.items()}

    rows = []
    for number, cells in body:
        row = Row(sheet.file, number, findings, own_words)
        padded = cells + [""] * (len(headings) - len(cells))
        row.cells = {column.name: padded[layout.positions[column.name]] for column in present}
        if sheet.delimiter and any(cells[len(headings) :]):
            row.cells[""] = sheet.delimiter.join(cells)
            row.refuse(
                "",
                f"The row has more cells than the header. Put quotes round any that hold {quoted(sheet.delimiter)}.",
            )
        rows.append(row)

    spelling = _number_spelling(sheet, rows, present, hints, unit)
    if spelling.decimal == "," and not hints.decimal:
        lengths = (
            row.cells[column.name]
            for column in present
            if column.read is columns.distance
            for row in rows
        )
        if doubtful := next(
            (cell for cell in lengths if re.match(r"[1-9]\d{0,2},\d{3}(?!\d)", cell)), None
        ):
            message = f"The file writes decimal commas, so {doubtful} was read as a fraction and not as thousands."
            findings.notices.append(Problem(message, sheet.file, doubt="decimal"))
    for column in present:
        percent = hints.percent or says_percent(headings[layout.positions[column.name]])
        dates = hints.dates or (
            date_order(row.cells[column.name] for row in rows) if column.read is columns.day else ""
        )
        _read_column(column, rows, replace(spelling, percent=percent, dates=dates))
    return rows


def overlooked(sheet: Sheet, layout: Layout, lookouts: Sequence[Lookout]) -> Iterator[Problem]:
    """A problem for each column that `layout` leaves out, and in which a lookout sees something."""
    if not lookouts:
        return
    number, headings = sheet.rows[layout.header]
    filled: dict[int, list[str]] = {}
    for _, cells in sheet.rows[layout.header + 1 :]:
        for position, cell in enumerate(cells):
            if cell:
                filled.setdefault(position, []).append(cell)
    for position in sorted(filled.keys() - layout.positions.values()):
        heading = headings[position] if position < len(headings) else ""
        lookout = next((each for each in lookouts if each.sees(heading, filled[position])), None)
        if lookout:
            message = f"{lookout.message} If it is something else, leave it out."
            yield Problem(
                message, sheet.file, number, heading[:60] or str(position + 1), doubt="unread"
            )


def _check_header(
    sheet: Sheet, table: Table, layout: Layout, unit: str, findings: Findings
) -> None:
    number, headings = sheet.rows[layout.header]
    problems = []
    for column in table.columns:
        if column.name not in layout.positions:
            if not column.optional:
                message = f"This column is missing. Head a column {quoted(column.name)}."
                problems.append(Problem(message, sheet.file, number, column.name))
            continue
        heading = headings[layout.positions[column.name]]
        if heading and sum(other.casefold() == heading.casefold() for other in headings) > 1:
            message = "Two columns have this heading. Rename or delete one."
            problems.append(Problem(message, sheet.file, number, column.name, heading))
        if (
            column.read is columns.distance
            and unit_in(heading)
            and not columns.same_unit(unit_in(heading), unit)
        ):
            message = f"The study's unit is {unit}. Convert the column, or change the study's unit."
            problems.append(Problem(message, sheet.file, number, column.name, heading))
        elif column.read is columns.distance and _is_share_or_time_of_day(heading):
            message = f"This must be a length in the study's unit, {unit}. Convert the column, or leave it out."
            problems.append(Problem(message, sheet.file, number, column.name, heading))
    if problems:
        raise InputError(problems)

    absent = [name for name in table.header if name not in layout.positions]
    for position, heading in enumerate(headings):
        if position in layout.positions.values():
            continue
        if heading:
            message = (
                f"The column {quoted(heading)} was ignored.{suggestion(heading.lower(), absent)}"
            )
            findings.notices.append(Problem(message, sheet.file))
        elif any(
            any(cells[position : position + 1]) for _, cells in sheet.rows[layout.header + 1 :]
        ):
            findings.notices.append(
                Problem(f"Column {position + 1} has no heading and was ignored.", sheet.file)
            )
    if layout.header:
        findings.notices.append(
            Problem(f"The rows above the header in row {number} were ignored.", sheet.file)
        )


def _is_share_or_time_of_day(heading: str) -> bool:
    return says_percent(heading) or bool(
        re.search(r"\b(fraction|share|utc|gmt|local time)\b", heading.lower())
    )


def _number_spelling(
    sheet: Sheet, rows: list[Row], present: list[Column], hints: Hints, unit: str
) -> Spelling:
    """Settle what 1,250 and 1.250 mean. Only the user's word ever makes either a thousand."""
    if hints.decimal:
        return Spelling(hints.decimal, "," if hints.decimal == "." else ".", unit=unit)
    cells = {
        row.cells[column.name] for column in present if column.read not in _PROSE for row in rows
    }
    marks = {decimal_mark(cell) for cell in cells if not isinstance(cell, Stored)}
    if "," in marks:
        return Spelling("" if "." in marks else ",", unit=unit)
    # Semicolons are what spreadsheets write where the point groups thousands.
    return Spelling("" if sheet.delimiter == ";" and "." not in marks else ".", unit=unit)


def _read_column(column: Column, rows: list[Row], spelling: Spelling) -> None:
    # Most columns repeat a few values thousands of times.
    known: dict[str, Any] = {}
    for row in rows:
        cell = row.cells[column.name]
        if isinstance(cell, Unreadable):
            row.refuse(
                column.name,
                "The cell holds an error, or a formula with no result. Type its value instead.",
            )
        elif not cell or cell.casefold() in column.fillers:
            if not (column.blank or column.optional):
                row.refuse(column.name, "This cell is empty. Fill it in, or delete the row.")
        else:
            try:
                if isinstance(cell, Stored):
                    row.values[column.name] = column.read(cell, spelling)
                    continue
                if cell not in known:
                    known[cell] = column.read(cell, spelling)
                row.values[column.name] = known[cell]
            except AmbiguousError as error:
                advice = f' If the column is in percent, head it "{column.name} (%)".' * (
                    error.doubt == "percent"
                )
                row.refuse(column.name, f"{error}{advice}", error.doubt)
            except ValueError as error:
                row.refuse(column.name, str(error))
