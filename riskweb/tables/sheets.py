"""From a file to rows of cells, before any column has a meaning."""

import csv
import io
import re
from collections.abc import Iterable
from itertools import islice

from riskweb import limits
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables.cells import (
    HEADER_SEARCH_ROWS,
    Sheet,
    Stored,
    Unreadable,
    check_cells,
    check_size,
)
from riskweb.tables.decoding import decode

__all__ = [
    "FORMULA_START",
    "HEADER_SEARCH_ROWS",
    "SUFFIXES",
    "Sheet",
    "Stored",
    "Unreadable",
    "check_cells",
    "check_size",
    "filled_rows",
    "read_sheets",
    "read_text",
]

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")
# A leading apostrophe keeps a spreadsheet from running text as a formula; the writer adds it.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_XLSX_START = b"PK\x03\x04"
_XLS_START = b"\xd0\xcf\x11\xe0"


def read_sheets(data: bytes, name: str, findings: Findings, encoding: str = "") -> list[Sheet]:
    """Every sheet of a workbook, or the one table of a text file. The contents decide which."""
    if data.startswith(_XLSX_START):
        # Imported here because openpyxl adds a quarter of a second to every start.
        from riskweb.tables.workbooks import read_workbook

        return read_workbook(data, name)
    if data.startswith(_XLS_START):
        message = "This is an old .xls workbook, or has a password. Save it as plain .xlsx."
        raise InputError([Problem(message, name)])
    text = decode(data, name, findings, encoding)
    return [read_text(text, name)]


def read_text(text: str, name: str) -> Sheet:
    """Split text at the delimiter that its first line declares, or else at the likeliest."""
    declared = re.match(r'"?sep=(.)"?[\r\n]+', text)
    if declared:
        delimiter = declared[1]
        text = text[declared.end() :]
    else:
        delimiter = _delimiter(text)
    check_cells(text.count(delimiter), name)
    try:
        rows = _split(text, delimiter, name)
    except InputError:
        # Spaces may pad a closing quote, which strict parsing refuses.
        unpadded = re.sub(rf'"[ \xa0]+(?={re.escape(delimiter)}|\r|\n|$)', '"', text)
        rows = _split(unpadded, delimiter, name)
    check_size(rows=len(rows), columns=0, name=name)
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
        message = (
            "A quotation mark is not closed, or a cell is far too long. "
            'Inside quoted text, write " as "".'
        )
        raise InputError([Problem(message, name, row=len(rows) + 1)]) from None
    return rows


def filled_rows(rows: Iterable[list[str]]) -> list[tuple[int, list[str]]]:
    """The rows that are not empty, each with its number, counting from 1."""
    return [(number, row) for number, row in enumerate(rows, 1) if any(row)]


def _unescape(cell: str) -> str:
    if cell.startswith("'") and FORMULA_START.match(cell, 1):
        return cell[1:]
    return cell


def _delimiter(text: str) -> str:
    """The mark that splits the most opening lines into one same number of cells.

    csv.Sniffer takes decimal commas for delimiters, and is thrown by a title.
    """
    unquoted = re.sub(r'"[^"]*("|$)', "", text[:20_000])
    lines = [line for line in re.split(r"[\r\n]", unquoted) if line.strip()]
    lines = lines[:HEADER_SEARCH_ROWS]
    if not lines:
        return ","

    def evidence(mark: str) -> tuple[int, bool]:
        marked = [line for line in lines if mark in line]
        counts = [line.count(mark) for line in marked]
        agreeing_lines = max(map(counts.count, counts), default=0)
        in_a_header = any(not re.search(r"\d", line) for line in marked)
        return agreeing_lines, in_a_header

    # Ties go to the rarer mark, since commas also stand in numbers and in prose.
    return max("\t;|,", key=evidence)
