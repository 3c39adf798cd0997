"""The result tables, which feed the pages, the PDF and every download."""

import math
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from reports.analysis.lookup import Lookup
from reports.analysis.rows import COLUMNS, Row
from riskweb.tables.writer import write_csv, write_xlsx

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["COLUMNS", "Record", "Results", "Row", "Sheet"]

# A row of any table.
Record = dict[str, Any]
# Its headings and its rows.
Sheet = tuple[Sequence[str], Iterable[Sequence[Any]]]


class Results(Lookup, Mapping[str, "pd.DataFrame"]):
    """`results["verdicts"]` is a pandas DataFrame. A blank is NaN, and `warnings` says why."""

    def __init__(self, tables: Mapping[str, Iterable[Sequence[Any]]]) -> None:
        self._rows = {table: _plain_rows(table, rows) for table, rows in tables.items()}

    def __getitem__(self, table: str) -> "pd.DataFrame":
        # Imported here because only callers from Python need it, and it doubles the start-up.
        import pandas as pd

        return pd.DataFrame(self._rows[table], columns=COLUMNS[table])

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def csv_files(self) -> dict[str, bytes]:
        """Each table as UTF-8 CSV, by its file's name. A table with no rows has its headings."""
        files = {}
        for table, rows in self._rows.items():
            files[f"{table}.csv"] = write_csv(COLUMNS[table], rows)
        return files

    def workbook(self, more: Mapping[str, Sheet] | None = None) -> bytes:
        """The bytes of an .xlsx file: a sheet for each table that has rows, then `more` sheets.

        The verdicts come first. `warnings` is there even if it is empty, so that a workbook always
        has a sheet.
        """
        sheets: dict[str, Sheet] = {}
        for table in ["verdicts", "cross_checks", "warnings", *self._rows]:
            rows = self._rows.get(table, [])
            if rows or table == "warnings":
                sheets[table] = COLUMNS[table], rows
        sheets.update(more or {})
        return write_xlsx(sheets)

    def write(self, folder: str | os.PathLike[str]) -> None:
        """Write each table as CSV at full precision, with a blank for NaN.

        The folder is made if need be. Files with the tables' names are replaced, and others stay.
        """
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in self.csv_files().items():
            (Path(folder) / name).write_bytes(content)

    def to_json(self) -> dict[str, Any]:
        """With the columns' names, so that stored results open once a table has gained one."""
        stored = {}
        for table, rows in self._rows.items():
            stored[table] = {"columns": COLUMNS[table], "rows": [_with_nulls(row) for row in rows]}
        return stored

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Results":
        """A column that the stored results lack is blank, and a table that they lack is absent."""
        # Past the constructor, since these values are plain already and a page is waiting.
        opened = cls({})
        for table in COLUMNS:
            if table in stored:
                opened._rows[table] = _stored_rows(table, stored[table])
        return opened


def _plain(value: Any) -> Any:
    """NumPy's floats become Python's, and whatever is missing or infinite becomes NaN."""
    if type(value) is str:
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else math.nan
    return math.nan if value is None else value


def _plain_rows(table: str, rows: Iterable[Sequence[Any]]) -> list[Row]:
    """Columns are only added at the end, so a row that lacks the last ones has blanks there."""
    blanks = (math.nan,) * len(COLUMNS.get(table, ()))
    return [tuple(map(_plain, row)) + blanks[len(row) :] for row in rows]


def _with_nulls(row: Row) -> list[Any]:
    # Only NaN differs from itself.
    return [None if value != value else value for value in row]


def _stored_rows(table: str, stored: Mapping[str, Any]) -> list[Row]:
    columns = tuple(stored["columns"])
    columns_differ = columns != COLUMNS[table]
    rows = []
    for values in stored["rows"]:
        if columns_differ:
            by_name = dict(zip(columns, values, strict=True))
            values = [by_name.get(column) for column in COLUMNS[table]]
        if None in values:
            values = [math.nan if value is None else value for value in values]
        rows.append(tuple(values))
    return rows
