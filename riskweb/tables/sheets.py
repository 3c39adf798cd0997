"""From a file to rows of cells, before any column has a meaning."""

import csv
import io
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice

from riskweb import limits
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables.decoding import decode

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
HEADER_SEARCH_ROWS = 30
# A leading apostrophe keeps a spreadsheet from running text as a formula; the writer adds it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")


class Stored(str):
    """A number that a workbook stored as a number, so its decimal mark is beyond doubt."""

    is_percent = False


class Unreadable(str):
    """A workbook cell that holds an error, or a formula without a result."""


@dataclass(frozen=True)
class Sheet:
    """`rows` holds the rows that are not empty, each with its number as a spreadsheet shows it."""

    file: str
    rows: list[tuple[int, list[str]]]
    delimiter: str = ""
    tab: str = ""


def read_sheets(data: bytes, name: str, findings: Findings, encoding: str = "") -> list[Sheet]:
    """Every sheet of a workbook, or the one table of a text file. The contents decide which it is."""
    if data.startswith(b"PK\x03\x04"):
        # Imported here because openpyxl adds a quarter of a second to every start.
        from riskweb.tables.workbooks import read_workbook

        return read_workbook(data, name)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            [
                Problem(
                    "This is an old .xls workbook, or has a password. Save it as plain .xlsx.", name
                )
            ]
        )
    return [read_text(decode(data, name, findings, encoding), name)]


def read_text(text: str, name: str) -> Sheet:
    declared = re.match(r'"?sep=(.)"?[\r\n]+', text)
    delimiter = declared[1] if declared else _delimiter(text)
    text = text[declared.end() :] if declared else text
    check_cells(text.count(delimiter), name)
    try:
        rows = _split(text, delimiter, name)
    except InputError:
        # Spaces may pad a closing quote, which strict parsing refuses.
        rows = _split(
            re.sub(rf'"[ \xa0]+(?={re.escape(delimiter)}|\r|\n|$)', '"', text), delimiter, name
        )
    check_size(len(rows), 0, name)
    return Sheet(name, filled_rows(rows), delimiter)


def _split(text: str, delimiter: str, name: str) -> list[list[str]]:
    # Strict, because an unclosed quote would otherwise swallow the rows below it.
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True
    )
    rows: list[list[str]] = []
    try:
        for row in islice(reader, limits.TABLE_ROWS + HEADER_SEARCH_ROWS + 1):
            rows.append([_unescape(cell.strip()) for cell in row])
    except csv.Error:
        message = 'A quotation mark is not closed, or a cell is far too long. Inside quoted text, write " as "".'
        raise InputError([Problem(message, name, len(rows) + 1)]) from None
    return rows


def filled_rows(rows: Iterable[list[str]]) -> list[tuple[int, list[str]]]:
    return [(number, row) for number, row in enumerate(rows, 1) if any(row)]


def check_size(rows: int, columns: int, name: str) -> None:
    if rows > limits.TABLE_ROWS + HEADER_SEARCH_ROWS:
        raise InputError(
            [Problem(f"It has more than the limit of {limits.TABLE_ROWS:,} rows. Split it.", name)]
        )
    if columns > limits.TABLE_COLUMNS:
        message = (
            f"It has more than the limit of {limits.TABLE_COLUMNS} columns. Delete the unused ones."
        )
        raise InputError([Problem(message, name)])


def check_cells(cells: int, name: str) -> None:
    if cells > limits.TABLE_CELLS:
        message = f"It has more than the limit of {limits.TABLE_CELLS:,} cells. Delete unused columns, or split it."
        raise InputError([Problem(message, name)])


def _unescape(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA_START.match(cell, 1) else cell


def _delimiter(text: str) -> str:
    """The mark that splits the most opening lines into one same number of cells.

    csv.Sniffer takes decimal commas for delimiters, and is thrown by a title.
    """
    start = re.sub(r'"[^"]*("|$)', "", text[:20_000])
    lines = [line for line in re.split(r"[\r\n]", start) if line.strip()][:HEADER_SEARCH_ROWS]

    def agreeing(mark: str) -> int:
        counts = [count for line in lines if (count := line.count(mark))]
        return max(map(counts.count, counts), default=0)

    def in_a_header(mark: str) -> bool:
        return any(mark in line and not re.search(r"\d", line) for line in lines)

    # Ties go to the rarer mark, since commas also stand in numbers and in prose.
    return max("\t;|,", key=lambda mark: (agreeing(mark), in_a_header(mark))) if lines else ","
