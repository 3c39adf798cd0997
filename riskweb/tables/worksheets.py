"""One sheet of a workbook, as a person sees it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.xml.constants import SHEET_MAIN_NS

from riskweb import limits
from riskweb.tables.cells import (
    Amended,
    Hidden,
    Sheet,
    Struck,
    Unreadable,
    check_cells,
    check_size,
)
from riskweb.tables.decoding import normalised
from riskweb.tables.formulas import Calculation, Formulas
from riskweb.tables.number_formats import number_cell, text_cell
from riskweb.tables.workbook_parts import is_set

_MAIN = f"{{{SHEET_MAIN_NS}}}"


class Style(NamedTuple):
    number_format: str = "General"
    struck: bool = False
    colours: tuple[str, ...] = ()


class Run(NamedTuple):
    """A stretch of a cell's text. `struck` is None where it takes the cell's own font."""

    text: str
    struck: bool | None = None


@dataclass
class Book:
    """What a workbook's sheets share.

    `striking_rules` holds the ids of the conditional formats that strike through.
    """

    name: str
    epoch: datetime
    calculation: Calculation
    strings: list[tuple[Run, ...]] = field(default_factory=list)
    styles: dict[int, Style] = field(default_factory=dict)
    striking_rules: set[str] = field(default_factory=set)

    @cached_property
    def date_styles(self) -> set[int]:
        return {key for key, style in self.styles.items() if is_date_format(style.number_format)}

    @cached_property
    def duration_styles(self) -> set[int]:
        dates = self.date_styles
        return {key for key in dates if is_timedelta_format(self.styles[key].number_format)}


def is_struck(font: Element | None) -> bool:
    strike = None if font is None else font.find(f"{_MAIN}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def runs_of(string: Element) -> tuple[Run, ...]:
    runs = [Run(string.findtext(f"{_MAIN}t", ""))]
    for run in string.iterfind(f"{_MAIN}r"):
        font = run.find(f"{_MAIN}rPr")
        struck = None if font is None else is_struck(font)
        runs.append(Run(run.findtext(f"{_MAIN}t", ""), struck))
    return tuple(runs)


def read_worksheet(elements: Iterable[Element], book: Book, tab: str, hidden: bool) -> Sheet:
    grid = _Grid(book)
    for element in elements:
        grid.take(element)
    rows = []
    hidden_rows = []
    struck_rows = []
    for number, cells in grid.filled_rows():
        if number in grid.hidden_rows:
            hidden_rows.append((number, cells))
        elif all(isinstance(cell, Struck) for cell in cells if cell):
            struck_rows.append((number, cells))
        else:
            rows.append((number, cells))
    return Sheet(
        book.name,
        rows,
        tab=tab,
        hidden=hidden,
        hidden_rows=hidden_rows,
        struck_rows=struck_rows,
        struck_by_rule=grid.struck_by_rule,
        colours=grid.colours,
    )


class _Grid:
    """Gathers a sheet's cells from its XML, with all that changes how they look."""

    def __init__(self, book: Book) -> None:
        self.hidden_rows: set[int] = set()
        self.struck_by_rule: list[str] = []
        self.colours: dict[int, set[str]] = {}
        self._book = book
        self._formulas = Formulas(book.calculation)
        self._hidden_columns: set[int] = set()
        self._merged: list[CellRange] = []
        self._cells: defaultdict[int, dict[int, str]] = defaultdict(dict)
        # It is handed each row, so needs no source, and gives back a shared string as it finds it.
        self._parser: Any = WorkSheetParser(
            "",
            book.strings,  # type: ignore[arg-type]
            data_only=True,
            epoch=book.epoch,
            date_formats=book.date_styles,
            timedelta_formats=book.duration_styles,
        )

    def take(self, element: Element) -> None:
        tag = element.tag.removeprefix(_MAIN)
        if tag == "row":
            self._take_row(element)
            element.clear()
        elif tag == "col" and _is_hidden(element, size="width"):
            last = min(int(element.attrib["max"]), limits.TABLE_COLUMNS)
            self._hidden_columns.update(range(max(int(element.attrib["min"]), 1), last + 1))
        elif tag == "mergeCell":
            self._merged.append(CellRange(element.attrib["ref"]))
        elif tag == "conditionalFormatting" and self._strikes(element):
            self.struck_by_rule.append(element.get("sqref", ""))

    def _strikes(self, rules: Element) -> bool:
        return any(rule.get("dxfId") in self._book.striking_rules for rule in rules)

    def filled_rows(self) -> list[tuple[int, list[str]]]:
        for (row, column), cell in self._formulas.not_calculated().items():
            is_struck_through = isinstance(self._cells[row].get(column), Struck)
            self._cells[row][column] = Struck.of(cell) if is_struck_through else cell
        height = max(self._cells, default=0)
        width = max(map(max, self._cells.values()), default=0)
        check_size(rows=height, columns=width, name=self._book.name)
        self._fill_merged(height)
        check_cells(len(self._cells) * width, self._book.name)
        rows = []
        for number, filled in sorted(self._cells.items()):
            rows.append((number, [filled.get(column, "") for column in range(1, width + 1)]))
        return rows

    def _fill_merged(self, height: int) -> None:
        # A mission merged down several rows belongs to each of them.
        # Left blank, they would become bench faults.
        for merged in self._merged:
            # Some programs keep what the other cells held, though nobody can see it.
            for row, column in merged.cells:
                if (row, column) != (merged.min_row, merged.min_col) and row in self._cells:
                    self._cells[row].pop(column, None)
            first = self._cells.get(merged.min_row, {}).get(merged.min_col)
            if first:
                for row in range(merged.min_row + 1, min(merged.max_row, height) + 1):
                    self._cells[row][merged.min_col] = first
        for row in [row for row, filled in self._cells.items() if not filled]:
            del self._cells[row]

    def _take_row(self, row: Element) -> None:
        for element in row:
            _mark_if_no_number(element)
        number, parsed_cells = self._parser.parse_row(row)
        if _is_hidden(row, size="ht"):
            self.hidden_rows.add(number)
        for element, parsed in zip(row, parsed_cells, strict=True):
            self._formulas.take(element, parsed["row"], parsed["column"])
            cell = _cell(element, parsed, self._book)
            if not cell:
                continue
            style = self._book.styles.get(parsed["style_id"] or 0)
            if style and style.colours:
                self.colours.setdefault(number, set()).update(style.colours)
            if parsed["column"] in self._hidden_columns and type(cell) is str:
                cell = Hidden(cell)
            self._cells[parsed["row"]][parsed["column"]] = cell


def _is_hidden(line: Element, size: str) -> bool:
    """Of a row or a column, which may also have been dragged shut."""
    return is_set(line, "hidden") or float(line.get(size) or 1) == 0


def _mark_if_no_number(cell: Element) -> None:
    """Programs store NaN, NA and Inf as numbers. Each is one cell's error, not the file's."""
    stored = cell.findtext(f"{_MAIN}v")
    if not stored or cell.get("t", "n") != "n":
        return
    try:
        is_number = math.isfinite(float(stored))
    except ValueError:
        is_number = False
    if not is_number:
        cell.set("t", "e")


def _cell(element: Element, parsed: dict[str, Any], book: Book) -> str:
    style = book.styles.get(parsed["style_id"] or 0, Style())
    value = parsed["value"]
    inline = element.find(f"{_MAIN}is")
    if inline is not None:
        value = runs_of(inline)
    if isinstance(value, tuple):
        return _text(value, style)
    if value is None:
        return ""
    is_error = parsed["data_type"] == "e"
    cell = Unreadable(value) if is_error else _value(value, style.number_format)
    if cell and style.struck:
        return Struck.of(cell)
    return cell


def _value(value: Any, number_format: str) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        hours, minutes = divmod(minutes, 60)
        return f"{hours}:{minutes:02}:{seconds:02}"
    if isinstance(value, datetime):
        return value.date().isoformat()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_cell(value, number_format)
    return _plain(str(value))


def _text(runs: tuple[Run, ...], style: Style) -> str:
    """Without any words that are struck through, unless all are."""
    standing = ""
    struck = ""
    for run in runs:
        if run.struck or (run.struck is None and style.struck):
            struck += run.text
        else:
            standing += run.text
    standing = text_cell(_plain(standing), style.number_format)
    struck = _plain(struck)
    if not struck:
        return standing
    return Amended(standing) if standing else Struck.of(struck)


def _plain(text: str) -> str:
    return normalised(unescape(text).replace("\0", "")).strip()
