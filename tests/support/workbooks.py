"""Invented workbooks, with the marks that people put on them and the XML that programs write."""

import io
import re
import zipfile

from openpyxl import Workbook
from openpyxl.styles import Font


def workbook(sheets, change=None):
    """`sheets` holds each sheet's rows by its name, or is one sheet's. `change` gets each sheet."""
    if not isinstance(sheets, dict):
        sheets = {"Sheet1": sheets}
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if change:
            change(sheet)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def hiding(*names):
    """A change that hides rows by number, columns by letter and sheets by name."""

    def change(sheet):
        for name in names:
            if isinstance(name, int):
                sheet.row_dimensions[name].hidden = True
            elif len(name) == 1:
                sheet.column_dimensions[name].hidden = True
            elif name == sheet.title:
                sheet.sheet_state = "hidden"

    return change


def striking(*cells):
    def change(sheet):
        for cell in cells:
            sheet[cell].font = Font(strike=True)

    return change


def formatting(number_format, *cells):
    def change(sheet):
        for cell in cells:
            sheet[cell].number_format = number_format

    return change


def rewritten(content, replacements):
    """The workbook with each regular expression replaced in all its parts. Each must be found."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for pattern, replacement in replacements.items():
        assert any(re.search(pattern, text) for text in parts.values()), pattern
        parts = {name: re.sub(pattern, replacement, text) for name, text in parts.items()}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return buffer.getvalue()
