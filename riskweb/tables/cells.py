"""What any file is read into, whether text or a workbook, and the limits on its size."""

from dataclasses import dataclass, field
from typing import NamedTuple, Self

from riskweb import limits
from riskweb.problems import InputError, Problem

HEADER_SEARCH_ROWS = 30


class Stored(str):
    """A number that a workbook stored as a number, so its decimal mark is beyond doubt.

    `is_percent` says that its format shows it times 100, so that it is a fraction already.
    `label` is any other text that its format prints beside it, such as a unit, or a % that
    does not scale it. `labelled` is the number with that text, as an id would be read.
    """

    is_percent = False
    label = ""
    labelled = ""


class Unreadable(str):
    """A workbook cell that shows no value to rely on. `reason` says why, with the remedy."""

    reason = "The cell holds an error. Mend its formula, or type its value instead."

    @classmethod
    def because(cls, reason: str, text: str) -> Self:
        cell = cls(text)
        cell.reason = reason
        return cell


class Struck(str):
    """A workbook cell that is struck through. `plain` is the same cell without the line."""

    plain: str

    @classmethod
    def of(cls, plain: str) -> Self:
        cell = cls(plain)
        cell.plain = plain
        return cell


class Amended(str):
    """What stands of a workbook cell in which some words are struck through."""


class Hidden(str):
    """Text in a workbook's hidden column."""


class Note(NamedTuple):
    """Words beside a table, and the number of their row if they have one."""

    text: str
    row: int | None = None


@dataclass(frozen=True)
class Sheet:
    """`rows` holds the rows that are not empty, each with its number as a spreadsheet shows it.

    Those that are hidden, or struck through from end to end, are kept apart from them.
    `struck_by_rule` lists the ranges in which conditional formatting may strike cells through.
    `notices` are to be given if the sheet is read. `notes` are words outside its cells, such as
    comments and text boxes. `colours` has those of each row's fills and fonts, by its number.
    """

    file: str
    rows: list[tuple[int, list[str]]]
    delimiter: str = ""
    tab: str = ""
    hidden: bool = False
    hidden_rows: list[tuple[int, list[str]]] = field(default_factory=list)
    struck_rows: list[tuple[int, list[str]]] = field(default_factory=list)
    struck_by_rule: list[str] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    colours: dict[int, set[str]] = field(default_factory=dict)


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
