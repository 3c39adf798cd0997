"""What any file is read into, whether text or a workbook, and the limits on its size."""

from dataclasses import dataclass

from riskweb import limits
from riskweb.problems import InputError, Problem

HEADER_SEARCH_ROWS = 30


class Stored(str):
    """A number that a workbook stored as a number, so its decimal mark is beyond doubt.

    `is_percent` says that its format shows it times 100, so that it is a fraction already.
    `label` is any other text that its format prints beside it, such as a unit, or a % that
    does not scale it.
    """

    is_percent = False
    label = ""


class Unreadable(str):
    """A workbook cell that holds an error, or a formula without a result."""


@dataclass(frozen=True)
class Sheet:
    """`rows` holds the rows that are not empty, each with its number as a spreadsheet shows it."""

    file: str
    rows: list[tuple[int, list[str]]]
    delimiter: str = ""
    tab: str = ""
    hidden: bool = False


def check_size(rows: int, columns: int, name: str) -> None:
    if rows > limits.TABLE_ROWS + HEADER_SEARCH_ROWS:
        message = f"It has more than the limit of {limits.TABLE_ROWS:,} rows. Split it."
        raise InputError([Problem(message, name)])
    if columns > limits.TABLE_COLUMNS:
        message = (
            f"It has more than the limit of {limits.TABLE_COLUMNS} columns. Delete the unused ones."
        )
        raise InputError([Problem(message, name)])


def check_cells(cells: int, name: str) -> None:
    if cells > limits.TABLE_CELLS:
        message = (
            f"It has more than the limit of {limits.TABLE_CELLS:,} cells. "
            "Delete unused columns, or split it."
        )
        raise InputError([Problem(message, name)])
