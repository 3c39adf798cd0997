"""What the user has said about a file on its preview page, and the guesses that stand till then."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from elicitation.importing.log_rows import LOG
from elicitation.importing.no_faults import says_no_fault
from elicitation.importing.questions import SETTLE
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
        "A column is not read, but looks as if it could change the figures. Could it?",
        {
            "no": "No: leave it out",
            "yes": "Yes: I will say below which column it is, or mend the file",
        },
    ),
    "hidden": (
        "Do its hidden rows and columns count?",
        {"skip": "No: leave them out", "read": "Yes: read them too"},
    ),
    "struck": (
        "Do the rows that are struck through count?",
        {"skip": "No: leave them out", "read": "Yes: read them too"},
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
        """The cells of its header, with a name such as "Column 3" for any that is empty."""
        _, cells = self.sheet.rows[self.layout.header]
        return [heading or f"Column {number}" for number, heading in enumerate(cells, start=1)]

    def filled_cells(self, position: int, most_rows: int | None = None) -> list[str]:
        """The cells that are not empty in one column, from the first rows under the header."""
        body = self.sheet.rows[self.layout.header + 1 :]
        filled = []
        for _, cells in body[:most_rows]:
            if position < len(cells) and cells[position]:
                filled.append(cells[position])
        return filled

    def field(self, column: str) -> str:
        """The name of the preview's field that says where this column is."""
        table_name = self.table.name if self.table else ""
        return f"{self.number}-{table_name}-{column}"


class Choices:
    """`given` holds the fields of the preview's form. What makes no sense in them is not used."""

    def __init__(self, given: Mapping[str, str]) -> None:
        self._given = given

    def answer(self, doubt: str) -> str:
        """The user's answer to one of `DOUBTS`, or blank if they have given none."""
        _, options = DOUBTS[doubt]
        given = self._given.get(doubt, "")
        return given if given in options else ""

    @property
    def hints(self) -> Hints:
        return Hints(
            encoding=self.answer("encoding"),
            decimal=self.answer("decimal"),
            dates=self.answer("dates"),
            percent=self.answer("percent") == "yes",
            unread=self.answer("unread") == "no",
            hidden=self.answer("hidden"),
            struck=self.answer("struck"),
        )

    @property
    def settled(self) -> dict[str, str]:
        """The user's answers about single rows, by their questions' keys or kinds."""
        answers = {}
        for name, answer in self._given.items():
            if name.startswith(f"{SETTLE}-"):
                answers[name.removeprefix(f"{SETTLE}-")] = answer
        return answers

    def skips(self, number: int) -> bool:
        """Whether the user has said that this sheet is not to be read."""
        return self._given.get(f"{number}-table") == SKIP

    def parts(self, sheets: Sequence[Sheet], tables: Sequence[Table], unit: str) -> list[Part]:
        """How each sheet that is not empty is to be read: as the user says, or else as guessed."""
        guesses = []
        for number, sheet in enumerate(sheets):
            if sheet.rows:
                guesses.append(_guess(number, sheet, tables, unit))
        worth_reading = _worth_reading([part for part in guesses if not part.sheet.hidden])
        tables_by_name = {table.name: table for table in tables}

        parts = []
        for guess in guesses:
            guessed_name = SKIP
            if guess.table and guess.number in worth_reading:
                guessed_name = guess.table.name
            name = self._given.get(f"{guess.number}-table") or guessed_name
            if name in tables_by_name:
                part = _guess(guess.number, guess.sheet, [tables_by_name[name]], unit)
                parts.append(self._corrected(part))
            else:
                parts.append(replace(guess, table=None))
        return parts

    def _corrected(self, part: Part) -> Part:
        """With each column where the user says it is. If they say it is nowhere, it is dropped."""
        assert part.table
        positions = dict(part.layout.positions)
        valid = {str(position): position for position in range(len(part.headings))}
        placed = set()
        for column in part.table.header:
            chosen = self._given.get(part.field(column))
            if chosen in valid:
                positions[column] = valid[chosen]
                placed.add(column)
            elif chosen is not None:
                positions.pop(column, None)
        layout = Layout(header=part.layout.header, positions=positions, chosen=frozenset(placed))
        return replace(part, layout=layout)


def _worth_reading(guesses: list[Part]) -> set[int]:
    """The numbers of the sheets that are read unless the user says otherwise."""
    fitting = {part.number for part in guesses if _fits(part)}
    if fitting or not guesses:
        return fitting
    # With nothing that fits, the closest sheet is kept, for the user to say which column is which.
    closest = max(guesses, key=lambda part: len(part.layout.positions))
    return {closest.number}


def _fits(part: Part) -> bool:
    """Whether the sheet has at least two of its table's columns, and all that are required."""
    if part.table is None:
        return False
    # A sheet of jobs to do has missions and actions too, and is no fault log.
    found = part.layout.positions.keys() - {"fix", "since", "vehicle", "estimated"}
    required = {column.name for column in part.table.columns if not column.optional}
    return len(found) > 1 and required <= found


def _guess(number: int, sheet: Sheet, tables: Sequence[Table], unit: str) -> Part:
    """The sheet as the likeliest of these tables."""
    candidates = []
    for table in tables:
        layout = find_layout(sheet, table, unit)
        candidates.append(Part(number=number, sheet=sheet, table=table, layout=layout))
    part = max(candidates, key=_likelihood)
    if part.table and part.table.name == LOG.name:
        _guess_distance(part, unit)
        _guess_description(part)
    return part


def _likelihood(part: Part) -> tuple[bool, bool, int]:
    """A key that sorts the readings of one sheet, with the likeliest greatest."""
    assert part.table
    is_named_after_it = simplified(part.table.name) == simplified(part.sheet.tab)
    # An outcome column must never be dropped: 0.99 that it survives would become 0.99 that it is
    # lost.
    reads_an_outcome = "outcome" in part.layout.positions
    return _fits(part), reads_an_outcome or is_named_after_it, len(part.layout.positions)


def _guess_distance(part: Part, unit: str) -> None:
    """Failing a known heading, take the one column in the study's unit. The preview shows it."""
    positions = part.layout.positions
    if "distance" in positions:
        return
    in_unit = []
    for position, heading in enumerate(part.headings):
        own_unit = unit_in(heading)
        if own_unit and same_unit(own_unit, unit):
            in_unit.append(position)
    if len(in_unit) == 1 and in_unit[0] not in positions.values():
        positions["distance"] = in_unit[0]


def _guess_description(part: Part) -> None:
    """A column headed "Fault" holds ids in some logs and descriptions in others."""
    positions = part.layout.positions
    if "fault" not in positions or "description" in positions:
        return
    cells = [cell for cell in part.filled_cells(positions["fault"]) if not says_no_fault(cell)]
    wordy = [cell for cell in cells if _looks_like_words(cell)]
    if len(wordy) > len(cells) / 2:
        positions["description"] = positions.pop("fault")


def _looks_like_words(cell: str) -> bool:
    return " " in cell or (cell.isalpha() and len(cell) > 3)
