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
from riskweb.tables.cells import Sheet, Stored, Unreadable, check_cells, check_size
from riskweb.tables.decoding import normalised

_XML_FIRST_BYTES = b"<\xef\xff\xfe\0 \t\r\n"
_RANGE = re.compile(rb"(?:mergeCell|hyperlink)\s[^>]{0,300}?\bref\s*=\s*[\"']([^\"']+)")
_LAST_COLUMN = 16_384
_LAST_ROW = 1_048_576


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Every sheet, with each formula's stored result. Raises InputError."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            archives.check_size(archive, name)
            _check_parts(archive, name)
        with warnings.catch_warnings():
            # They concern styles and extensions, which are not read.
            warnings.simplefilter("ignore")
            # openpyxl gives either the formulas or their results, never both.
            written = load_workbook(io.BytesIO(data), keep_links=False)
            results = written
            if any(map(_has_formulas, written.worksheets)):
                results = load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
        if not written.worksheets:
            message = (
                "No sheet can be read. "
                "If it was saved as Strict Open XML, save it as a plain Excel workbook."
            )
            raise InputError([Problem(message, name)])
        return [_sheet(sheet, results[sheet.title], name) for sheet in written.worksheets]
    except InputError:
        raise
    except Exception:  # openpyxl has no error type of its own for a damaged file
        message = "This is not a readable .xlsx workbook. Save it again as .xlsx."
        raise InputError([Problem(message, name)]) from None


def _check_parts(archive: zipfile.ZipFile, name: str) -> None:
    """Count the elements and the cells in ranges, before openpyxl makes an object of each."""
    elements = 0
    cells_in_ranges = 0
    for member in archive.infolist():
        content = archives.read_member(archive, member)
        if content[:1] not in _XML_FIRST_BYTES:
            continue
        # With the zeros of UTF-16 taken out, both of XML's encodings read alike.
        content = content.replace(b"\0", b"")
        if b"<!ENTITY" in content:
            message = "It declares XML entities, which Riskweb does not read. Save it again."
            raise InputError([Problem(message, name)])
        check_size(rows=content.count(b"</row>"), columns=0, name=name)
        elements += content.count(b"<") - content.count(b"</")
        for found in _RANGE.finditer(content):
            cells_in_ranges += _area(found[1].decode())
        # A filled cell is two elements.
        if elements / 2 + cells_in_ranges > limits.WORKBOOK_CELLS:
            message = (
                f"It has more than the limit of {limits.WORKBOOK_CELLS:,} cells in a workbook. "
                "Save it as CSV."
            )
            raise InputError([Problem(message, name)])


def _area(reference: str) -> int:
    """How many cells a range holds, such as A1:C4, or B:B for a whole column."""
    left, top, right, bottom = range_boundaries(reference)
    width = (right or _LAST_COLUMN) - (left or 1) + 1
    height = (bottom or _LAST_ROW) - (top or 1) + 1
    return width * height


def _filled(sheet: Any) -> list[Any]:
    # iter_rows() would create every cell up to a stray formatted one, maybe a million rows down.
    return [cell for cell in sheet._cells.values() if cell.value is not None]


def _has_formulas(sheet: Any) -> bool:
    return any(cell.data_type == "f" for cell in _filled(sheet))


def _sheet(written: Any, results: Any, name: str) -> Sheet:
    texts = {}
    for cell in _filled(written):
        texts[cell.row, cell.column] = _text(cell, results[cell.coordinate])
    height = max((row for row, _ in texts), default=0)
    width = max((column for _, column in texts), default=0)
    check_size(rows=height, columns=width, name=name)
    # A mission merged down several rows belongs to each of them.
    # Left blank, they would become bench faults.
    for merged in written.merged_cells.ranges:
        first_text = texts.get((merged.min_row, merged.min_col), "")
        for row in range(merged.min_row + 1, min(merged.max_row, height) + 1):
            texts[row, merged.min_col] = first_text
    filled_rows = {row for (row, _), text in texts.items() if text}
    check_cells(len(filled_rows) * width, name)
    rows = []
    for row in sorted(filled_rows):
        cells = [texts.get((row, column), "") for column in range(1, width + 1)]
        rows.append((row, cells))
    return Sheet(name, rows, tab=written.title, hidden=written.sheet_state != "visible")


def _text(written: Any, result: Any) -> str:
    value = result.value
    if value is None:
        # A formula whose result is empty text has that type. One never calculated has none.
        return "" if result.data_type == "str" else Unreadable(written.value)
    if result.data_type == "e":
        return Unreadable(value)
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours}:{minutes:02}:{seconds:02}"
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _stored(value, result.number_format)
    text = unescape(str(value)).replace("\0", "")
    return normalised(text).strip()


def _stored(value: float, number_format: str) -> Stored:
    is_whole = value == int(value) and abs(value) < 1e15
    digits = str(int(value)) if is_whole else repr(value)
    # The format 000 is how a spreadsheet shows the id 007.
    if re.fullmatch("0+", number_format):
        digits = digits.zfill(len(number_format))
    stored = Stored(digits)
    # A quoted or escaped % is only a label, and does not scale the number.
    stored.is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", number_format)
    first_section = number_format.split(";")[0]
    literals = re.findall(r'"([^"]*)"|\\(.)', first_section)
    stored.label = "".join(text + character for text, character in literals).strip()
    return stored
