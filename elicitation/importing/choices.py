"""What the user has said about a file on its preview page, and the guesses that stand until they do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from riskweb.tables.columns import Table, same_unit
from riskweb.tables.decoding import CODE_PAGES
from riskweb.tables.headers import Layout, find_layout, simplified, unit_in
from riskweb.tables.hints import Hints
from riskweb.tables.sheets import Sheet

SKIP = "skip"

# For each doubt that a file can raise: the question, and its answers.
DOUBTS = {
    "decimal": (
        "How does this file write numbers?",
        {
            ".": "1,250 is over a thousand, and 1.25 a fraction",
            ",": "1.250 is over a thousand, and 1,25 a fraction",
        },
    ),
    "percent": (
        "Are the bare numbers percentages?",
        {"yes": "Yes: 30 means 30%, and 0.5 means 0.5%", "no": "No: I will correct the file"},
    ),
    "dates": (
        "Which comes first in its dates?",
        {"dmy": "The day: 01/02 is 1 February", "mdy": "The month: 01/02 is 2 January"},
    ),
    "blank_mission": (
        "What does an empty mission cell mean?",
        {
            "bench": "The fault was found on the bench",
            "above": "The same mission as in the row above",
        },
    ),
    "unread": (
        "A column seems to record losses, repeats or the dates of fixes, but is not read. Does it?",
        {
            "no": "No: leave it out",
            "yes": "Yes: I will say below which column it is, or mend the file",
        },
    ),
    "encoding": ("In which alphabet was it saved?", CODE_PAGES),
}


@dataclass(frozen=True)
class Part:
    """One sheet, the table that it is read as (None to skip it), and which column is which."""

    number: int
    sheet: Sheet
    table: Table | None
    layout: Layout

    @property
    def headings(self) -> list[str]:
        cells = self.sheet.rows[self.layout.header][1]
        return [heading or f"Column {position}" for position, heading in enumerate(cells, 1)]

    def field(self, column: str) -> str:
        return f"{self.number}-{self.table.name if self.table else ''}-{column}"


class Choices:
    def __init__(self, given: Mapping[str, str]) -> None:
        self._given = given

    def answer(self, doubt: str) -> str:
        return value if (value := self._given.get(doubt, "")) in DOUBTS[doubt][1] else ""

    @property
    def hints(self) -> Hints:
        return Hints(
            encoding=self.answer("encoding"),
            decimal=self.answer("decimal"),
            dates=self.answer("dates"),
            percent=self.answer("percent") == "yes",
            unread=self.answer("unread") == "no",
        )

    def parts(self, sheets: Sequence[Sheet], tables: Sequence[Table], unit: str) -> list[Part]:
        guesses = [
            _guess(number, sheet, tables, unit) for number, sheet in enumerate(sheets) if sheet.rows
        ]
        fitting = [part for part in guesses if _fits(part)]
        parts = []
        for guess in guesses:
            # With nothing that fits, the closest sheet is kept, for the user to say which column is which.
            wanted = (
                guess in fitting
                if fitting
                else guess is max(guesses, key=lambda part: len(part.layout.positions))
            )
            name = self._given.get(f"{guess.number}-table") or (
                guess.table.name if wanted and guess.table else SKIP
            )
            table = next((table for table in tables if table.name == name), None)
            parts.append(
                self._corrected(_guess(guess.number, guess.sheet, [table], unit))
                if table
                else Part(guess.number, guess.sheet, None, guess.layout)
            )
        return parts

    def _corrected(self, part: Part) -> Part:
        positions = dict(part.layout.positions)
        valid = {str(position): position for position in range(len(part.headings))}
        for column in part.table.header if part.table else ():
            if (chosen := self._given.get(part.field(column))) in valid:
                positions[column] = valid[chosen]
            elif chosen is not None:
                positions.pop(column, None)
        return Part(part.number, part.sheet, part.table, Layout(part.layout.header, positions))


def _fits(part: Part) -> bool:
    # A sheet of jobs to do has missions and actions too, and is no fault log.
    found = part.layout.positions.keys() - {"fix", "since", "vehicle"}
    return (
        part.table is not None
        and len(found) > 1
        and all(c.optional or c.name in found for c in part.table.columns)
    )


def _guess(number: int, sheet: Sheet, tables: Sequence[Table], unit: str) -> Part:
    def likelihood(part: Part) -> tuple[bool, bool, int]:
        named = part.table is not None and simplified(part.table.name) == simplified(sheet.tab)
        # An outcome column must never be dropped: 0.99 that it survives would become 0.99 that it is lost.
        return _fits(part), "outcome" in part.layout.positions or named, len(part.layout.positions)

    part = max(
        (Part(number, sheet, table, find_layout(sheet, table, unit)) for table in tables),
        key=likelihood,
    )
    positions = part.layout.positions
    if part.table and part.table.name == "fault log" and "distance" not in positions:
        # Only a guess, which the preview shows.
        in_unit = [
            at
            for at, heading in enumerate(part.headings)
            if unit_in(heading) and same_unit(unit_in(heading), unit)
        ]
        if len(in_unit) == 1 and in_unit[0] not in positions.values():
            positions["distance"] = in_unit[0]
    if (
        part.table
        and part.table.name == "fault log"
        and "fault" in positions
        and "description" not in positions
    ):
        # A column headed "Fault" holds ids in some logs and descriptions in others.
        cells = [
            cell
            for _, row in sheet.rows[part.layout.header + 1 :]
            for cell in row[positions["fault"] :][:1]
            if cell
        ]
        if (
            sum(" " in cell or (cell.isalpha() and len(cell) > 3) for cell in cells)
            > len(cells) / 2
        ):
            positions["description"] = positions.pop("fault")
    return part
