"""Writing tables that spreadsheets open without running anything in them."""

import csv
import io
import math
import re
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
        return (
            None
            if math.isnan(value)
            else int(value)
            if value.is_integer() and abs(value) < 1e15
            else float(value)
        )
    return value.isoformat() if isinstance(value, date) else value


def _escaped(value: Any) -> Any:
    return f"'{value}" if isinstance(value, str) and FORMULA_START.match(value) else value


def write_csv(header: Sequence[str], rows: Rows) -> bytes:
    """UTF-8, at full precision. None and NaN are blank."""
    buffer = io.StringIO()
    writer = csv.writer(buffer, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_escaped(_value(value)) for value in row] for row in rows)
    return buffer.getvalue().encode()


def write_xlsx(
    sheets: Mapping[str, tuple[Sequence[str], Rows]], text_columns: Sequence[str] = ()
) -> bytes:
    """A workbook with a sheet for each (header, rows). Excel leaves what is typed in `text_columns` as it is."""
    # Imported here because openpyxl adds a quarter of a second to every start.
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    bold, wrapped = Font(bold=True), Alignment(wrap_text=True, vertical="top")

    def cell(sheet: Any, value: Any, as_text: bool = False, is_heading: bool = False) -> Any:
        if not (isinstance(value, str) or as_text):
            return value
        # XML cannot hold control characters; Excel spells them, and whatever looks like that spelling, as _xHHHH_.
        safe = re.sub(
            r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)",
            lambda m: f"_x{ord(m[0]):04X}_",
            "" if value is None else str(value),
        )
        made = WriteOnlyCell(sheet, safe or None)
        if safe:
            made.data_type = "s"
        if as_text:
            made.number_format = "@"
        if is_heading:
            made.font = bold
        elif len(safe) > 60:
            made.alignment = wrapped
        return made

    for title, (header, rows) in sheets.items():
        body = [[_value(value) for value in row] for row in rows]
        sheet = book.create_sheet(title)
        sheet.freeze_panes = "A2"
        for position, heading in enumerate(header):
            longest = max(len(str(row[position] or "")) for row in [header, *body[:200]])
            dimension = sheet.column_dimensions[get_column_letter(position + 1)]
            dimension.width = min(
                max(longest + 3, 40 if heading in ("reason", "description") else 12), 70
            )
            if heading in text_columns:
                dimension.number_format = "@"
        sheet.append([cell(sheet, heading, is_heading=True) for heading in header])
        for row in body:
            sheet.append(
                [
                    cell(sheet, value, heading in text_columns)
                    for heading, value in zip(header, row, strict=True)
                ]
            )
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()
