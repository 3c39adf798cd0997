"""Writing tables that spreadsheets open without running anything in them."""

import csv
import io
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any

from riskweb.tables.sheets import FORMULA_START

Rows = Iterable[Sequence[Any]]
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def _value(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        if math.isnan(value):
            return None
        if value.is_integer() and abs(value) < 1e15:
            return int(value)
        # NumPy's floats become Python's.
        return float(value)
    if isinstance(value, date):
        return value.isoformat()
    return value


def _escaped(value: Any) -> Any:
    if isinstance(value, str) and FORMULA_START.match(value):
        return f"'{value}"
    return value


def write_csv(header: Sequence[str], rows: Rows) -> bytes:
    """UTF-8, at full precision. None and NaN are blank."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    for row in rows:
        writer.writerow([_escaped(_value(value)) for value in row])
    return buffer.getvalue().encode()


def write_xlsx(
    sheets: Mapping[str, tuple[Sequence[str], Rows]], text_columns: Sequence[str] = ()
) -> bytes:
    """A workbook with a sheet for each (header, rows).

    Excel leaves what is typed in `text_columns` as it is.
    """
    # Imported here because openpyxl adds a quarter of a second to every start.
    from riskweb.tables import xlsx

    tabs = []
    for title, (header, rows) in sheets.items():
        values = [list(map(_value, row)) for row in rows]
        tabs.append(xlsx.Tab(title, header, values))
    return xlsx.workbook(tabs, text_columns)
