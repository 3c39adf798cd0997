"""Telling a formula's result from what a program stored in place of one."""

import re
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from openpyxl.xml.constants import SHEET_MAIN_NS

from riskweb.tables.cells import Unreadable
from riskweb.tables.workbook_parts import is_set

_MAIN = f"{{{SHEET_MAIN_NS}}}"
_REASON = (
    "This formula has not been calculated. "
    "Recalculate and save the workbook in a spreadsheet program, or type the value."
)
# Quotes, a function or an ampersand can give text. Sums and ratios cannot.
_MAY_GIVE_TEXT = re.compile(r'["&]|\w\(|^[^-+*/^]*$')


@dataclass(frozen=True)
class Calculation:
    """What a workbook says of its formulas.

    `awaited`: its writer left them for a spreadsheet to work out.
    `stale`: it was saved with calculation turned off or unfinished.
    `evident`: it holds the order of calculation, which only a spreadsheet writes.
    """

    awaited: bool
    stale: bool
    evident: bool


def calculation_of(settings: Element | None, has_chain: bool) -> Calculation:
    given = {} if settings is None else settings.attrib
    no = ("0", "false")
    turned_off = given.get("calcMode") == "manual" and given.get("calcOnSave") in no
    return Calculation(
        awaited=is_set(settings, "fullCalcOnLoad"),
        stale=turned_off or given.get("calcCompleted") in no,
        evident=has_chain,
    )


class Formulas:
    """One sheet's formulas, by row and column."""

    def __init__(self, calculation: Calculation) -> None:
        self._calculation = calculation
        self._without_result: dict[tuple[int, int], str] = {}
        self._zeros: dict[tuple[int, int], str] = {}
        self._has_other_results = False

    def take(self, cell: Element, row: int, column: int) -> None:
        formula = cell.findtext(f"{_MAIN}f")
        if formula is None:
            return
        result = cell.findtext(f"{_MAIN}v")
        if result is None or self._calculation.stale:
            self._without_result[row, column] = formula
        elif not result:
            is_empty_text = cell.get("t") == "str" and _MAY_GIVE_TEXT.search(formula)
            if self._calculation.awaited or not is_empty_text:
                self._without_result[row, column] = formula
        elif re.fullmatch(r"0(\.0*)?", result):
            self._zeros[row, column] = formula
        else:
            self._has_other_results = True

    def not_calculated(self) -> dict[tuple[int, int], Unreadable]:
        formulas = dict(self._without_result)
        # Programs that cannot calculate store 0, and not all of them ask for it to be done again.
        only_zeros = len(self._zeros) > 1 and not self._has_other_results
        if self._calculation.awaited or (only_zeros and not self._calculation.evident):
            formulas |= self._zeros
        return {place: Unreadable.because(_REASON, f"={text}") for place, text in formulas.items()}
