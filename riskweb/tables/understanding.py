"""What a sheet's header says of each column, and what has to be asked before it can be read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from riskweb.problems import Problem, quoted
from riskweb.tables import questions
from riskweb.tables.candidates import twins_of
from riskweb.tables.columns import CHANCE, LENGTH, Column, Table
from riskweb.tables.headers import Layout, filled_cells
from riskweb.tables.near_misses import resembles
from riskweb.tables.questions import Question
from riskweb.tables.readings import AS_WRITTEN, Offer, Understood
from riskweb.tables.remarks import account_for
from riskweb.tables.sheets import Sheet
from riskweb.tables.unit_columns import find_unit_column
from riskweb.wording import listed


@dataclass
class Understanding:
    """`columns` go by the table's names. `left_out` has the other headings, by their places.

    Nothing can be read while there are `questions`.
    """

    columns: dict[str, Understood] = field(default_factory=dict)
    left_out: dict[int, str] = field(default_factory=dict)
    questions: list[Problem] = field(default_factory=list)


def understand(sheet: Sheet, table: Table, layout: Layout, unit: str = "") -> Understanding:
    """`unit` is the study's. The sheet must have a row. Never raises."""
    header = _Header(sheet, layout, unit)
    result = Understanding(left_out=dict(header.unread))
    for column in table.columns:
        if column.name in layout.positions:
            result.columns[column.name] = _understood(header, column, result)
        elif not column.optional:
            result.questions.append(header.missing(column))
    return result


class _Header:
    def __init__(self, sheet: Sheet, layout: Layout, unit: str) -> None:
        self.sheet = sheet
        self.layout = layout
        self.unit = unit
        self.number, self.headings = sheet.rows[layout.header]
        self.filled = filled_cells(sheet, layout)
        self.unread = {}
        for position, heading in enumerate(self.headings):
            is_read = position in layout.positions.values()
            if not is_read and (heading or position in self.filled):
                self.unread[position] = heading
        # Those that the user has not left out, and whose dropping would lose something.
        self.open = {}
        for position, heading in self.unread.items():
            if position in self.filled and position not in layout.left_out:
                self.open[position] = heading

    def problem(self, column: Column, message: str, doubt: str, offers: list[Offer]) -> Problem:
        position = self.layout.positions.get(column.name)
        return Problem(
            message,
            file=self.sheet.file,
            row=self.number,
            column=column.name,
            found="" if position is None else self.headings[position],
            doubt=doubt,
            about=column.name,
            offers=tuple(offers),
        )

    def missing(self, column: Column) -> Problem:
        message = f"This column is missing. Head a column {quoted(column.name)}."
        offers = []
        for position, heading in self.open.items():
            if resembles(heading, self.filled[position], column):
                offers.append(Offer(heading, position))
        others = [quoted(heading) for heading in self.unread.values() if heading]
        if offers:
            message += f" Is it {listed((quoted(offer.label) for offer in offers), 'or', most=3)}?"
        elif others:
            message += f" Riskweb does not know {listed(others, 'or', most=8)}."
        return self.problem(column, message, "column" if offers else "", offers)

    def twins(self, column: Column) -> Problem | None:
        if column.name in self.layout.chosen:
            return None
        taken = self.layout.positions[column.name]
        heading = self.headings[taken]
        rivals = twins_of(taken, column, self.headings, self.unit)
        twins = [position for position in rivals if position in self.open]
        namesakes = []
        for position, other in self.unread.items():
            is_namesake = heading and other.casefold() == heading.casefold()
            if is_namesake and position not in self.layout.left_out:
                namesakes.append(position)
        if namesakes:
            message = "Two columns have this heading. Rename or delete one."
        elif twins:
            others = listed((quoted(self.headings[position]) for position in twins), most=3)
            message = (
                f"Two columns could be meant: this, or {others}. "
                "Say which counts: keep that one, and rename or delete the rest."
            )
        else:
            return None
        positions = sorted({taken, *twins, *namesakes})
        offers = [Offer(self.headings[position], position) for position in positions]
        return self.problem(column, message, "column", offers)

    def titles(self) -> Iterator[str]:
        """The text of each row above the header."""
        for _, cells in self.sheet.rows[: self.layout.header]:
            yield re.sub(r"\s+", " ", " ".join(cells)).strip()


def _understood(header: _Header, column: Column, result: Understanding) -> Understood:
    """Adds any question about the column to `result`."""
    position = header.layout.positions[column.name]
    heading = header.headings[position]
    words = header.layout.words.get(column.name, heading)
    account = account_for(words, column, header.unit)
    understood = Understood(position, heading, account.reading, dates=account.dates)

    twins = header.twins(column)
    if twins:
        result.questions.append(twins)
        return understood
    if column.name in header.layout.readings:
        chosen = replace(understood, reading=header.layout.readings[column.name], is_chosen=True)
        if column.kind == LENGTH and not chosen.reading.unit:
            chosen, _ = _with_units(header, column, chosen, result)
        return chosen

    cells = header.filled.get(position, [])
    if not cells:
        return understood
    asked = [
        questions.about_direction(words, cells, column, header.unit),
        questions.about_measure(words, column, header.unit),
        questions.about_titles(header.titles(), account, column, header.unit),
    ]
    if column.kind in (LENGTH, CHANCE):
        understood, about_units = _with_units(header, column, understood, result)
        asked.append(about_units)
    question = questions.as_one(asked)
    if question:
        offers = [Offer(label, position, reading) for label, reading in question.answers.items()]
        result.questions.append(header.problem(column, question.message, "reading", offers))
    return understood


def _with_units(
    header: _Header, column: Column, understood: Understood, result: Understanding
) -> tuple[Understood, Question | None]:
    """With each row's unit, if a column gives them. That column is then no longer left out."""
    found = find_unit_column(column, understood.position, header.open, header.filled)
    if found is None:
        return understood, None
    own_unit = understood.reading.unit or header.unit
    if column.kind == LENGTH and found.all_are(own_unit):
        result.left_out.pop(found.position, None)
        return understood, None
    is_plain = replace(understood.reading, cumulative=False) == AS_WRITTEN
    if not (column.kind == LENGTH and found.is_certain and is_plain):
        return understood, questions.about_unit_column(found.heading, column, header.unit)

    units = {}
    for number, cells in header.sheet.rows[header.layout.header + 1 :]:
        units[number] = cells[found.position] if found.position < len(cells) else ""
    result.left_out.pop(found.position, None)
    return replace(understood, units=units), None
