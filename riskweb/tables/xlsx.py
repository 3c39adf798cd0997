"""Writing .xlsx workbooks. `writer.write_xlsx` is the way in."""

import io
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

# XML cannot hold control characters. Excel spells them as _xHHHH_,
# and likewise the _ of whatever only looks like that spelling.
_UNSAFE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_TEXT_FORMAT = "@"
# In UTF-16 units. Excel calls a workbook damaged if a cell holds more.
_CELL_LENGTH = 32_767
_CUT = "… [Cut short: a cell can hold no more.]"
_BOLD = Font(bold=True)
_WRAPPED = Alignment(wrap_text=True, vertical="top")


class Tab(NamedTuple):
    title: str
    header: Sequence[str]
    rows: list[list[Any]]


def workbook(tabs: Iterable[Tab], text_columns: Sequence[str]) -> bytes:
    book = Workbook(write_only=True)
    for tab in tabs:
        sheet = book.create_sheet(tab.title)
        sheet.freeze_panes = "A2"
        _format_columns(sheet, tab, text_columns)
        sheet.append([_cell(sheet, heading, is_heading=True) for heading in tab.header])
        for row in tab.rows:
            cells = []
            for heading, value in zip(tab.header, row, strict=True):
                cells.append(_cell(sheet, value, as_text=heading in text_columns))
            sheet.append(cells)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _format_columns(sheet: Any, tab: Tab, text_columns: Sequence[str]) -> None:
    opening_rows = [tab.header, *tab.rows[:200]]
    for position, heading in enumerate(tab.header):
        longest = max(len(str(row[position] or "")) for row in opening_rows)
        least_width = 40 if heading in ("reason", "description") else 12
        column = sheet.column_dimensions[get_column_letter(position + 1)]
        column.width = min(max(longest + 3, least_width), 70)
        if heading in text_columns:
            column.number_format = _TEXT_FORMAT


def _cell(sheet: Any, value: Any, as_text: bool = False, is_heading: bool = False) -> Any:
    if not (isinstance(value, str) or as_text):
        return value
    text = "" if value is None else str(value)
    text = _fitted(text)
    cell = WriteOnlyCell(sheet, text or None)
    if text:
        # Or text that starts with = would be a formula.
        cell.data_type = "s"
    if as_text:
        cell.number_format = _TEXT_FORMAT
    if is_heading:
        cell.font = _BOLD
    elif len(text) > 60:
        cell.alignment = _WRAPPED
    return cell


def _fitted(text: str) -> str:
    """The text as a workbook spells it, with a mark if it had to be cut."""
    spelt = _UNSAFE.sub(_spelt_out, text)
    units = spelt.encode("utf-16-le")
    if len(units) <= 2 * _CELL_LENGTH:
        return spelt
    # Neither half a character nor half a spelling may be left at the end.
    kept = units[: 2 * (_CELL_LENGTH - len(_CUT))].decode("utf-16-le", errors="ignore")
    return re.sub(r"_x[0-9A-F]{0,4}$", "", kept) + _CUT


def _spelt_out(character: re.Match[str]) -> str:
    return f"_x{ord(character[0]):04X}_"
