"""Questions about headings, each with the answers that would settle it."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from elicitation.importing.column_choices import SKIP, Said, as_fields, aspects_of
from riskweb.problems import Problem, quoted
from riskweb.tables.headers import Layout, filled_cells
from riskweb.tables.sheets import Sheet

LEAVE_OUT = "Leave it out"
_MOST_COLUMNS_OFFERED = 8
# Up to the first full stop or question mark that is not within quotes.
_FIRST_SENTENCE = re.compile(r'(?:"[^"]*"|[^"])*?[.?](?= |$)')


class Option(NamedTuple):
    label: str
    says: Said


@dataclass(frozen=True)
class ColumnQuestion:
    """`sheet` is the sheet's number. `options` have the likeliest first."""

    problem: Problem
    sheet: int
    options: list[Option]

    @property
    def about(self) -> str:
        return self.problem.found or self.problem.column

    @property
    def text(self) -> str:
        """Without the ways to settle it in the file."""
        first = _FIRST_SENTENCE.match(self.problem.message)
        return first[0] if first else self.problem.message

    @property
    def positions(self) -> set[int]:
        """The places of the columns in doubt."""
        return {position for option in self.options for position in option.says}

    @property
    def forms(self) -> list[tuple[str, list[tuple[str, str]]]]:
        """Each option's label, with the names and values of the fields that choose it."""
        forms = []
        for option in self.options:
            fields = as_fields(self.sheet, option.says)
            forms.append((option.label, list(fields.items())))
        return forms


def question_for(
    problem: Problem, number: int, sheet: Sheet, layout: Layout
) -> ColumnQuestion | None:
    """A problem that the reader met on this sheet, if some choice about a column would end it."""
    if not problem.about:
        return None
    _, headings = sheet.rows[layout.header]
    options = []
    for offer in problem.offers:
        if offer.reading:
            says = {offer.position: aspects_of(offer.reading, problem.about)}
            options.append(Option(offer.label, says))
        elif problem.doubt == "unread":
            label = f"It is {quoted(problem.about)}"
            options.append(Option(label, {offer.position: {"means": problem.about}}))
            options.append(Option(LEAVE_OUT, {offer.position: {"means": SKIP}}))
        else:
            options.append(_use(offer.position, headings, problem.about))
    if not options:
        unread = filled_cells(sheet, layout).keys() - layout.positions.values()
        places = [place for place in sorted(unread) if place < len(headings)]
        options = [_use(place, headings, problem.about) for place in places[:_MOST_COLUMNS_OFFERED]]
    return ColumnQuestion(problem, number, options) if options else None


def _use(position: int, headings: list[str], column: str) -> Option:
    heading = headings[position]
    name = quoted(heading)
    if not heading:
        name = f"column {position + 1}"
    elif [other.casefold() for other in headings].count(heading.casefold()) > 1:
        name += f" in column {position + 1}"
    return Option(f"Use {name}", {position: {"means": column}})
