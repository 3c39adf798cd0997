"""What the user has said about a file on its preview page, and the guesses that stand till then."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from elicitation.importing.column_choices import SKIP as SKIP
from elicitation.importing.column_choices import Said, overlaid, said_in, with_meanings
from elicitation.importing.column_looks import (
    are_marks,
    mostly_words,
    names_trouble,
    only_names_trouble,
    says_no,
    says_yes,
    wordy,
)
from elicitation.importing.fault_ids import with_fault_ids
from elicitation.importing.log_rows import FAULTY, LOG
from elicitation.importing.questions import SETTLE
from elicitation.importing.remembering import Memory, header_key
from elicitation.importing.spreads import (
    ASKED_FOR,
    Spread,
    can_spread,
    find_spread,
    layout_of_answers,
    named_by_tab,
)
from elicitation.importing.stacked_headings import with_one_header
from riskweb.problems import Problem
from riskweb.tables.columns import Column, Table, same_unit
from riskweb.tables.decoding import CODE_PAGES
from riskweb.tables.headers import Layout, find_layout, simplified, unit_in
from riskweb.tables.hints import Hints
from riskweb.tables.notes import with_notes_of
from riskweb.tables.references import Ids
from riskweb.tables.sheets import Sheet
from riskweb.wording import listed

# The field that is "no" if the choices of earlier imports are not to be used.
RECALL = "recall"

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
    """One sheet, the table that it is read as (None to skip it), and which column is which.

    Attributes:
        said: all that the user says of its columns, or said of them in an earlier import.
        recalled: the places of the columns for which only that earlier word stands.
        confirmed: the places of those whose reading the user has given for this very file.
        known: the names of all that could stand across its top, by their ids.
        key: what a later sheet with the same headings is known by.
    """

    number: int
    sheet: Sheet
    table: Table | None
    layout: Layout
    spread: Spread = field(default_factory=Spread)
    said: Said = field(default_factory=dict)
    recalled: frozenset[int] = frozenset()
    known: Mapping[str, str] = field(default_factory=dict)
    key: str = ""
    is_table_chosen: bool = False
    confirmed: frozenset[int] = frozenset()

    @property
    def titles(self) -> list[str]:
        """The text of each row above the header. A merged cell counts once."""
        above = self.sheet.rows[: self.layout.header]
        return [" ".join(dict.fromkeys(filter(None, cells))) for _, cells in above]

    @property
    def more_faults(self) -> list[int]:
        """The places of a log's columns of descriptions, after the first."""
        return self._after_the_first("description")

    @property
    def more_marks(self) -> list[int]:
        """The places of a log's columns that say whether there was a fault, after the first."""
        return self._after_the_first(FAULTY)

    def _after_the_first(self, meaning: str) -> list[int]:
        if self.table is not LOG:
            return []
        places = [place for place, said in self.said.items() if said.get("means") == meaning]
        return sorted(places)[1:]

    def column(self, name: str) -> Column:
        assert self.table
        return self.table.columns[self.table.header.index(name)]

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

    def doubt_about_reading(self, positions: Iterable[int], message: str) -> Problem:
        """A question on how these columns are to be read, placed at their headings."""
        number, _ = self.sheet.rows[self.layout.header]
        column = listed((self.headings[position][:60] for position in positions), most=3)
        return Problem(message, self.sheet.file, row=number, column=column, doubt="reading")

    def field(self, column: str) -> str:
        """The name of the preview's field that says where this column is."""
        table_name = self.table.name if self.table else ""
        return f"{self.number}-{table_name}-{column}"


class Choices:
    """`given` holds the fields of the preview's form. What makes no sense in them is not used."""

    def __init__(self, given: Mapping[str, str]) -> None:
        self._given = given
        self._said = said_in(given)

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

    @property
    def recalls(self) -> bool:
        return self._given.get(RECALL) != "no"

    def parts(
        self,
        sheets: Sequence[Sheet],
        tables: Sequence[Table],
        unit: str,
        names: Mapping[str, Ids] | None = None,
        memory: Memory | None = None,
    ) -> list[Part]:
        """How each sheet that is not empty is to be read: as the user says, or else as guessed.

        `names` are what a heading or a sheet may name in place of a column.
        """
        names = names or {}
        guesses = []
        for number, sheet in enumerate(sheets):
            if sheet.rows:
                joined = with_one_header(sheet, tables, names)
                guesses.append(_guess(number, joined, tables, unit, names))
        worth_reading = _worth_reading([part for part in guesses if not part.sheet.hidden])
        guesses = self._with_notes_sheets(guesses, worth_reading, sheets)
        tables_by_name = {table.name: table for table in tables}

        parts = []
        for guess in guesses:
            recalled_name = ""
            recalled: Said = {}
            if memory and self.recalls and not guess.sheet.hidden:
                recalled_name, recalled = memory.recall(guess, unit)
            chosen_name = self._given.get(f"{guess.number}-table") or recalled_name
            guessed_name = SKIP
            if guess.table and guess.number in worth_reading:
                guessed_name = guess.table.name
            table = tables_by_name.get(chosen_name or guessed_name)
            if table is None:
                parts.append(replace(guess, table=None, spread=Spread()))
                continue
            part = _unaided(guess.number, guess.sheet, table, unit)
            part = replace(part, key=header_key(guess, unit), is_table_chosen=bool(chosen_name))
            part = self._as_said(_as_log(part, unit), recalled)
            parts.append(_spread_out(part, names))
        return parts

    def _with_notes_sheets(
        self, guesses: list[Part], worth_reading: set[int], sheets: Sequence[Sheet]
    ) -> list[Part]:
        """Each with the words on the sheets that hold no table, but for Riskweb's own guide."""
        others = []
        for number, sheet in enumerate(sheets):
            is_chosen = self._given.get(f"{number}-table", SKIP) != SKIP
            if number not in worth_reading and not is_chosen:
                others.append(sheet)
        noted = []
        for guess in guesses:
            own_others = [] if "stamp" in guess.layout.positions else others
            noted.append(replace(guess, sheet=with_notes_of(guess.sheet, own_others)))
        return noted

    def _as_said(self, part: Part, recalled: Said) -> Part:
        part = self._corrected(part)
        assert part.table
        given: Said = {}
        for name in part.layout.chosen:
            given[part.layout.positions[name]] = {"means": name}
        is_one_each = len(given) == len(part.layout.chosen)
        given = overlaid(given if is_one_each else {}, self._said.get(part.number, {}))
        said = {}
        for position, aspects in overlaid(recalled, given).items():
            if position < len(part.headings):
                said[position] = aspects
        still_recalled = set()
        for position, aspects in recalled.items():
            if aspects.keys() - given.get(position, {}).keys():
                still_recalled.add(position)
        layout = with_meanings(part.layout, part.table, said)
        confirmed = frozenset(position for position, aspects in given.items() if "read" in aspects)
        return replace(
            part, layout=layout, said=said, recalled=frozenset(still_recalled), confirmed=confirmed
        )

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
    fitting = fitting or {part.number for part in guesses if _fits(part, but_for=ASKED_FOR)}
    if fitting or not guesses:
        return fitting
    # With nothing that fits, the closest sheet is kept, for the user to say which column is which.
    closest = max(guesses, key=lambda part: len(part.layout.positions))
    return {closest.number}


def _fits(part: Part, but_for: frozenset[str] = frozenset()) -> bool:
    """Whether the sheet has at least two of its table's columns, and all that are required."""
    if part.table is None:
        return False
    # A sheet of jobs to do has missions and actions too, and is no fault log.
    found = part.layout.positions.keys() - {"fix", "since", "vehicle", "estimated", FAULTY}
    found |= part.spread.supplies
    required = {column.name for column in part.table.columns if not column.optional}
    return len(found) > 1 and required - but_for <= found


def _guess(
    number: int, sheet: Sheet, tables: Sequence[Table], unit: str, names: Mapping[str, Ids]
) -> Part:
    """The sheet as the likeliest of these tables."""
    candidates = [_spread_out(_unaided(number, sheet, table, unit), names) for table in tables]
    return _as_log(max(candidates, key=_likelihood), unit)


def _unaided(number: int, sheet: Sheet, table: Table, unit: str) -> Part:
    layout = (
        layout_of_answers(sheet, table) if can_spread(table) else find_layout(sheet, table, unit)
    )
    layout = with_fault_ids(sheet, table, layout)
    return Part(number=number, sheet=sheet, table=table, layout=layout)


def _as_log(part: Part, unit: str) -> Part:
    if part.table and part.table.name == LOG.name:
        _guess_distance(part, unit)
        _guess_faulty(part)
        _guess_description(part)
        _guess_trouble(part)
    return part


def _spread_out(part: Part, names: Mapping[str, Ids]) -> Part:
    """With what the sheet's name and its headings say in place of columns."""
    assert part.table
    if not can_spread(part.table):
        return part
    # One outcome for a row of several figures is too odd to be taken unasked.
    if "outcome" in part.table.header and not part.is_table_chosen:
        missing = {noun: names[noun] for noun in names if noun not in part.layout.positions}
        return replace(part, spread=Spread(named_by_tab(part.sheet, missing)))
    layout, spread = find_spread(part.sheet, part.table, part.layout, names, part.said)
    known = names[spread.noun].names if spread.noun else {}
    return replace(part, layout=layout, spread=spread, known=known)


def with_every_row(part: Part, noun: str, value: str, names: Mapping[str, Ids]) -> Part:
    """With the expert or the environment that the user gives to the whole sheet."""
    given = part.spread.given | {noun: value}
    if not part.spread.noun:
        part = _spread_out(part, {other: names[other] for other in names if other not in given})
    return replace(part, spread=replace(part.spread, given=given))


def _likelihood(part: Part) -> tuple[bool, bool, bool, int]:
    """A key that sorts the readings of one sheet, with the likeliest greatest."""
    assert part.table
    is_named_after_it = simplified(part.table.name) == simplified(part.sheet.tab)
    # An outcome column must never be dropped: 0.99 that it survives would become 0.99 that it is
    # lost.
    reads_an_outcome = "outcome" in part.layout.positions
    is_marked = reads_an_outcome or is_named_after_it
    return _fits(part), _fits(part, but_for=ASKED_FOR), is_marked, len(part.layout.positions)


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


def _guess_faulty(part: Part) -> None:
    """A column of yes and no under "Failure?" holds neither ids nor descriptions."""
    positions = part.layout.positions
    for position, heading in enumerate(part.headings):
        if FAULTY in positions or not names_trouble(heading):
            continue
        cells = part.filled_cells(position)
        # Ids may be 1, or A and B.
        has_yes_or_no = any(says_no(cell) or (says_yes(cell) and cell != "1") for cell in cells)
        taken_for = [name for name, place in positions.items() if place == position]
        if are_marks(cells) and (has_yes_or_no or not taken_for):
            for name in taken_for:
                del positions[name]
            positions[FAULTY] = position


def _guess_description(part: Part) -> None:
    """A column headed "Fault" holds ids in some logs and descriptions in others."""
    positions = part.layout.positions
    if "fault" not in positions or "description" in positions:
        return
    if mostly_words(part.filled_cells(positions["fault"])):
        positions["description"] = positions.pop("fault")


def _guess_trouble(part: Part) -> None:
    """Failing a known heading, take the one column of words headed such as "Problems"."""
    positions = part.layout.positions
    if "description" in positions:
        return
    named = []
    for position, heading in enumerate(part.headings):
        is_unread = position not in positions.values()
        if is_unread and only_names_trouble(heading) and wordy(part.filled_cells(position)):
            named.append(position)
    if len(named) == 1:
        positions["description"] = named[0]
