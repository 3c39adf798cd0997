"""How bad input is reported: every problem at once, each with its place and its remedy."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches

from riskweb.tables.readings import Offer


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong with the input, or worth a notice.

    `message` says what, with the remedy. `file`, `row` and `column` say where, and `found` is
    what stood there; each is blank, or None for `row`, where it does not apply. `row` counts
    as a spreadsheet does, from 1. `doubt` names the `Hints` field that would settle an ambiguity.
    `left_out` marks a notice that data which could move a verdict was not read.

    A question about a heading has the doubt "reading" or "column", which a `Layout` settles.
    `about` is then the table's name for the column, and `offers` are the likeliest answers.
    """

    message: str
    file: str = ""
    row: int | None = None
    column: str = ""
    found: str = ""
    doubt: str = ""
    left_out: bool = False
    about: str = ""
    offers: tuple[Offer, ...] = ()

    def __str__(self) -> str:
        text = self.message
        if self.found:
            text = f"found {quoted(self.found)}. {text}"
        place = self._place()
        return f"{place}: {text}" if place else text

    def _place(self) -> str:
        parts = []
        if self.file:
            parts.append(self.file)
        if self.row:
            parts.append(f"row {self.row}")
        if self.row and self.column:
            parts.append(f"column {self.column}")
        elif self.column:
            # With no row it is a key or a field, and no column of a table.
            parts.append(self.column)
        return ", ".join(parts)


class InputError(Exception):
    """Input that cannot be used.

    `problems` is a tuple of everything that is wrong with it, and the error's text has a line
    for each. A plain message becomes one `Problem` with no place.
    """

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        if isinstance(problems, str):
            problems = [Problem(problems)]
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


@dataclass
class Findings:
    """What a reader has met so far. Problems stop the work; notices only inform."""

    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)

    def raise_problems(self) -> None:
        """Raise InputError if there are any."""
        if self.problems:
            raise InputError(in_reading_order(self.problems))


def in_reading_order(problems: Iterable[Problem]) -> list[Problem]:
    """By file, and then by row."""
    return sorted(problems, key=lambda problem: (problem.file, problem.row or 0))


def quoted(text: str, longest: int = 60) -> str:
    """Someone's text for a message: in quotes, cut short, and with nothing invisible in it."""
    shown = "".join(map(_visible, text[:longest]))
    if len(text) > longest:
        shown += "…"
    return f'"{shown}"'


def _visible(char: str) -> str:
    if char.isprintable():
        return char
    return repr(char).strip("'")


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.75) -> str:
    """A sentence naming the nearest known word, with a leading space, or nothing."""
    nearest = get_close_matches(word, list(known), n=1, cutoff=cutoff)
    return f" Did you mean {quoted(nearest[0])}?" if nearest else ""
