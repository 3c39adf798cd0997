"""What it means for a table that parts of its sheet are hidden or struck through."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from operator import itemgetter

from riskweb.problems import Findings, Problem, quoted
from riskweb.tables import columns
from riskweb.tables.cells import Amended, Hidden, Sheet, Stored, Struck, Unreadable
from riskweb.tables.columns import Column, Table
from riskweb.tables.headers import Layout, find_layout
from riskweb.tables.hints import Hints
from riskweb.wording import counted, listed

_READ = "read"
_SKIP = "skip"
# By the field of `Hints` that says what to do with it.
_MARKS = {"hidden": "hidden", "struck": "struck through"}
_WORDS = (columns.identifier, columns.line, columns.text)
# No figure depends on these.
_REMARKS = ("note", "reason")
# These only say what a row is about, and people hide them to make room.
_LABELS = ("expert", "kind", "description", "subsystem", "round", "stamp", *_REMARKS)
_PARTLY_STRUCK = (
    "This is struck through, but not all of its row is. "
    "Strike the whole row through, delete the cell, or take the line off."
)


def as_shown(sheet: Sheet, tables: Sequence[Table], hints: Hints, unit: str = "") -> Sheet:
    """The sheet in which to look for one of `tables`.

    It has the hidden or struck rows that `hints` ask for, and lacks each hidden or struck column
    for which a visible one stands.
    """
    if hints.hidden == _READ:
        rows = sorted(sheet.rows + sheet.hidden_rows, key=itemgetter(0))
        sheet = replace(sheet, rows=rows, hidden_rows=[])
    if hints.struck == _READ and sheet.tab:
        rows = []
        for number, cells in sorted(sheet.rows + sheet.struck_rows, key=itemgetter(0)):
            rows.append(
                (number, [cell.plain if isinstance(cell, Struck) else cell for cell in cells])
            )
        sheet = replace(sheet, rows=rows, struck_rows=[])
    if not sheet.rows or not sheet.tab:
        return sheet
    return _without_set_aside_columns(sheet, tables, hints, unit)


def _without_set_aside_columns(
    sheet: Sheet, tables: Sequence[Table], hints: Hints, unit: str
) -> Sheet:
    readings = [(table, find_layout(sheet, table, unit)) for table in tables]
    table, layout = max(readings, key=lambda reading: len(reading[1].positions))
    number, headings = sheet.rows[layout.header]
    required = {column.name for column in table.columns if not column.optional}
    # With experts or environments across the top, any column may hold figures.
    any_may_count = not required <= layout.positions.keys()

    def named_by(cells: list[str]) -> set[str]:
        return set(find_layout(Sheet(sheet.file, [(number, cells)]), table, unit).positions)

    shown = named_by(["" if isinstance(cell, Hidden | Struck) else cell for cell in headings])
    notices = {}
    for position, heading in enumerate(headings):
        if not isinstance(heading, Hidden | Struck):
            continue
        names = named_by([heading])
        doubt = "hidden" if isinstance(heading, Hidden) else "struck"
        answer = getattr(hints, doubt)
        if names:
            drop = names <= shown or (answer == _SKIP and not names <= set(_LABELS))
        else:
            drop = any_may_count and answer != _READ
        if drop:
            message = f"The column {quoted(heading)} is {_MARKS[doubt]}, and was left out."
            notices[position] = Problem(message, doubt=doubt, left_out=not answer)
    return _without_columns(sheet, notices) if notices else sheet


def _without_columns(sheet: Sheet, notices: dict[int, Problem]) -> Sheet:
    """`notices` are by the columns' positions. The others keep theirs."""
    rows = []
    for number, cells in sheet.rows:
        kept = ["" if position in notices else cell for position, cell in enumerate(cells)]
        if any(kept):
            rows.append((number, kept))
    return replace(sheet, rows=rows, notices=[*sheet.notices, *notices.values()])


def standing(sheet: Sheet, table: Table, layout: Layout, findings: Findings, hints: Hints) -> Sheet:
    """The sheet without its struck rows, and with a word in `findings` on every mark in it."""
    if not sheet.tab:
        return sheet
    present = [column for column in table.columns if column.name in layout.positions]
    read = {layout.positions[column.name]: column for column in present}
    rows = sheet.rows[: layout.header + 1]
    struck_rows = list(sheet.struck_rows)
    amended = []
    for number, cells in sheet.rows[layout.header + 1 :]:
        own = {place: cells[place] for place in read if place < len(cells) and cells[place]}
        # A remark such as "withdrawn" is often written beside what was struck.
        telling = [cell for place, cell in own.items() if read[place].name not in _REMARKS]
        if telling and all(isinstance(cell, Struck) for cell in telling):
            struck_rows.append((number, cells))
            continue
        cells = list(cells)
        for place, cell in own.items():
            cells[place] = _standing_cell(cell, read[place])
            if isinstance(cell, Amended) or not cells[place]:
                amended.append(number)
        rows.append((number, cells))

    sheet = replace(sheet, rows=rows, struck_rows=struck_rows)
    _check_headings(sheet, layout, findings, hints)
    findings.notices += _left_out(sheet, layout, hints)
    if amended:
        message = f"Words that are struck through were left out of {_rows(amended)}."
        findings.notices.append(Problem(message, sheet.file))
    return sheet


def _standing_cell(cell: str, column: Column) -> str:
    if isinstance(cell, Struck):
        return "" if column.name in _REMARKS else Unreadable.because(_PARTLY_STRUCK, cell)
    if isinstance(cell, Stored) and cell.labelled and column.read in _WORDS:
        return cell.labelled
    return cell


def _check_headings(sheet: Sheet, layout: Layout, findings: Findings, hints: Hints) -> None:
    """Ask about each column that is read although it is hidden or struck through."""
    number, headings = sheet.rows[layout.header]
    for name, position in layout.positions.items():
        heading = headings[position]
        about = Problem("", sheet.file, row=number, column=heading[:60])
        if isinstance(heading, Struck):
            message = "This heading is struck through. Delete the column, or take the line off."
            findings.problems.append(replace(about, message=message, doubt="struck"))
        elif isinstance(heading, Hidden) and (name in _LABELS or hints.hidden == _READ):
            findings.notices.append(replace(about, message="This column is hidden, and was read."))
        elif isinstance(heading, Hidden):
            message = "This column is hidden. Show it if it counts, or else delete it."
            findings.problems.append(replace(about, message=message, doubt="hidden"))


def _left_out(sheet: Sheet, layout: Layout, hints: Hints) -> Iterator[Problem]:
    """What the user chose to leave out is no surprise, and is not marked `left_out`."""
    for notice in sheet.notices:
        yield replace(notice, file=sheet.file)
    header_number, _ = sheet.rows[layout.header]
    for doubt, rows in (("hidden", sheet.hidden_rows), ("struck", sheet.struck_rows)):
        numbers = {number for number, _ in rows if number > header_number}
        if numbers:
            mark = _MARKS[doubt]
            verbs = f"is {mark}, and was" if len(numbers) == 1 else f"are {mark}, and were"
            message = f"{counted(len(numbers), 'row')} {verbs} left out: {_rows(numbers)}."
            yield Problem(message, sheet.file, doubt=doubt, left_out=not getattr(hints, doubt))
    if sheet.struck_by_rule:
        message = (
            f"Cells in {listed(sheet.struck_by_rule, most=3)} may be struck through by a rule of "
            "conditional formatting. The rule was not followed, so they all count."
        )
        yield Problem(message, sheet.file, doubt="struck", left_out=hints.struck != _READ)


def _rows(numbers: Iterable[int]) -> str:
    different = sorted(set(numbers))
    noun = "row" if len(different) == 1 else "rows"
    return f"{noun} {listed(map(str, different), most=8)}"
