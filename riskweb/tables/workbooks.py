"""Reading .xlsx workbooks."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime, timedelta
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils import range_boundaries
from openpyxl.utils.escape import unescape

from riskweb import archives, limits
from riskweb.problems import InputError, Problem
from riskweb.tables.decoding import normalised
from riskweb.tables.sheets import Sheet, Stored, Unreadable, check_cells, check_size


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            archives.check_size(archive, name)
            _check_parts(archive, name)
        with warnings.catch_warnings():
            # They concern styles and extensions, which are not read.
            warnings.simplefilter("ignore")
            written = load_workbook(io.BytesIO(data), keep_links=False)
            has_formulas = any(
                cell.data_type == "f" for sheet in written.worksheets for cell in _filled(sheet)
            )
            results = (
                load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
                if has_formulas
                else written
            )
        if not written.worksheets:
            message = "No sheet can be read. If it was saved as Strict Open XML, save it as a plain Excel workbook."
            raise InputError([Problem(message, name)])
        return [_sheet(sheet, results[sheet.title], name) for sheet in written.worksheets]
    except InputError:
        raise
    except Exception:  # openpyxl has no error type of its own for a damaged file
        raise InputError(
            [Problem("This is not a readable .xlsx workbook. Save it again as .xlsx.", name)]
        ) from None


def _check_parts(archive: zipfile.ZipFile, name: str) -> None:
    """openpyxl makes an object of every element, and of every cell in a merged range, so they are counted first."""
    elements = cells = 0
    for member in archive.infolist():
        content = archives.read_member(archive, member)
        if content[:1] not in b"<\xef\xff\xfe\0 \t\r\n":
            continue
        # With the zeros of UTF-16 taken out, both of XML's encodings read alike.
        content = content.replace(b"\0", b"")
        if b"<!ENTITY" in content:
            raise InputError(
                [
                    Problem(
                        "It declares XML entities, which Riskweb does not read. Save it again.",
                        name,
                    )
                ]
            )
        check_size(content.count(b"</row>"), 0, name)
        elements += content.count(b"<") - content.count(b"</")
        for found in re.finditer(
            rb"(?:mergeCell|hyperlink)\s[^>]{0,300}?\bref\s*=\s*[\"']([^\"']+)", content
        ):
            left, top, right, bottom = range_boundaries(found[1].decode())
            cells += ((right or 16_384) - (left or 1) + 1) * (
                (bottom or 1_048_576) - (top or 1) + 1
            )
        # A filled cell is two elements.
        if elements / 2 + cells > limits.WORKBOOK_CELLS:
            message = f"It has more than the limit of {limits.WORKBOOK_CELLS:,} cells in a workbook. Save it as CSV."
            raise InputError([Problem(message, name)])


def _filled(sheet: Any) -> list[Any]:
    # iter_rows() would create every cell up to a stray formatted one, which may lie a million rows down.
    return [cell for cell in sheet._cells.values() if cell.value is not None]


def _sheet(written: Any, results: Any, name: str) -> Sheet:
    texts = {
        (cell.row, cell.column): _text(cell, results[cell.coordinate]) for cell in _filled(written)
    }
    height = max((row for row, _ in texts), default=0)
    width = max((column for _, column in texts), default=0)
    check_size(height, width, name)
    # A mission merged down several rows belongs to each of them; left blank, they would become bench faults.
    for merged in written.merged_cells.ranges:
        for row in range(merged.min_row + 1, min(merged.max_row, height) + 1):
            texts[row, merged.min_col] = texts.get((merged.min_row, merged.min_col), "")
    filled = sorted({row for (row, _), text in texts.items() if text})
    check_cells(len(filled) * width, name)
    rows = [
        (row, [texts.get((row, column), "") for column in range(1, width + 1)]) for row in filled
    ]
    return Sheet(name, rows, tab=written.title)


def _text(written: Any, result: Any) -> str:
    value = result.value
    if value is None:
        # A formula whose result is empty text is stored with that type; one never calculated has none.
        return "" if result.data_type == "str" else Unreadable(written.value)
    if result.data_type == "e":
        return Unreadable(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, date):
        return (value.date() if isinstance(value, datetime) else value).isoformat()
    if isinstance(value, bool) or not isinstance(value, int | float):
        return normalised(unescape(str(value)).replace("\0", "")).strip()
    digits = str(int(value)) if value == int(value) and abs(value) < 1e15 else repr(value)
    # The format 000 is how a spreadsheet shows the id 007.
    stored = Stored(
        digits.zfill(len(result.number_format))
        if re.fullmatch("0+", result.number_format)
        else digits
    )
    # A quoted or escaped % is only a label, and does not scale the number.
    stored.is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", result.number_format)
    return stored
