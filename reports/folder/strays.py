"""Files that were not read, but may have been meant as a table.

A study read without its fixes, or with half its answers, would give figures that look right.
"""

import re
from collections.abc import Collection, Sequence
from itertools import product
from pathlib import PurePosixPath

from riskweb.problems import Findings, InputError, Problem, quoted, suggestion
from riskweb.tables.columns import Table
from riskweb.tables.headers import find_layout
from riskweb.tables.sheets import SUFFIXES, Sheet, read_sheets
from riskweb.tables.tabs import holds

# A file with one of these endings may be meant as a table, though Riskweb cannot open it.
_OTHER_SPREADSHEETS = (".xls", ".xlsm", ".xlsb", ".ods", ".numbers")
_SPREADSHEETS = (*SUFFIXES, *_OTHER_SPREADSHEETS, "")
_CLOSE = 0.85


def account_for(
    name: str, content: bytes, tables: Sequence[Table], absent: Collection[str], findings: Findings
) -> None:
    """Refuse the file, or give notice of it. `absent` names the tables that no file held."""
    path = PurePosixPath(name)
    ignored = f"The file {quoted(name)} is no part of a study and was ignored"
    if path.suffix.lower() not in _SPREADSHEETS:
        findings.notices.append(Problem(f"{ignored}."))
        return
    hint = suggestion(path.stem.lower(), absent, cutoff=_CLOSE)
    if hint:
        findings.problems.append(Problem(_misnamed(hint), name))
        return

    # What is in a subfolder was put away on purpose.
    candidates = [] if "/" in name else tables
    sheets = _sheets(name, content) if candidates else []
    cannot_be_opened = path.suffix.lower() in _OTHER_SPREADSHEETS
    by_name = []
    for table in candidates:
        if _is_named_after(path.stem, table) and (
            cannot_be_opened or _has_columns_of(sheets, table)
        ):
            by_name.append(table)
    meant = by_name[0] if by_name else _table_in(sheets, candidates)

    if meant is None:
        # Its headings may only be unusual.
        is_suspect = path.suffix.lower() != ".txt" and any(
            table in name.lower() for table in absent
        )
        findings.notices.append(Problem(f"{ignored}.", left_out=is_suspect))
    elif by_name or meant.name in absent:
        findings.problems.append(Problem(_why_refused(meant, absent), name))
    else:
        message = f"{ignored}, though it has the columns of the table {meant.name}."
        findings.notices.append(Problem(message, left_out=True))


def _misnamed(hint: str) -> str:
    return (
        f"Riskweb cannot use this file.{hint} "
        "Give it that name, as .csv, .tsv or .xlsx, or move it out of the folder."
    )


def _why_refused(table: Table, absent: Collection[str]) -> str:
    if table.name in absent:
        return _misnamed(f" Did you mean {quoted(table.name)}?")
    return (
        f"This looks like a second file of the table {table.name}. "
        "Put the rows that count in one file, and move the other out of the folder."
    )


def _sheets(name: str, content: bytes) -> list[Sheet]:
    try:
        sheets = read_sheets(content, name, Findings())
    except InputError:
        return []
    # A report's annex repeats the log under such names.
    return [sheet for sheet in sheets if sheet.rows and not sheet.tab.startswith("log_")]


def _is_named_after(stem: str, table: Table) -> bool:
    """As "Copy of faults", "missions2024" and "JudgementsFinal" are."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", stem)
    words = re.findall(r"[^\W\d_]+", spaced.lower())
    for name in (table.name, *table.aliases):
        joined = name.replace("_", "")
        if joined in "".join(words) or suggestion(joined, words, cutoff=_CLOSE):
            return True
    return False


def _has_columns_of(sheets: list[Sheet], table: Table) -> bool:
    """With a name that says so, one in three of its headings is enough."""
    for sheet in sheets:
        layout = find_layout(sheet, table)
        _, headings = sheet.rows[layout.header]
        has_body = len(sheet.rows) > layout.header + 1
        heading_count = sum(map(bool, headings))
        if has_body and heading_count > 1 and 3 * len(layout.positions) >= heading_count:
            return True
    return False


def _table_in(sheets: list[Sheet], tables: Sequence[Table]) -> Table | None:
    """With no help from the file's name, two in three of its headings must be the table's."""
    best = None
    most_known = 0
    for sheet, table in product(sheets, tables):
        layout = find_layout(sheet, table)
        _, headings = sheet.rows[layout.header]
        known = len(layout.positions)
        if known > most_known and 3 * known >= 2 * sum(map(bool, headings)) and holds(sheet, table):
            best = table
            most_known = known
    return best
