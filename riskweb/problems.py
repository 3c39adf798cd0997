"""How bad input is reported: every problem at once, each with its place and its remedy."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """`row` counts as a spreadsheet does, from 1. `doubt` names the `Hints` field that would settle an ambiguity."""

    message: str
    file: str = ""
    row: int | None = None
    column: str = ""
    found: str = ""
    doubt: str = ""

    def __str__(self) -> str:
        column = f"column {self.column}" if self.row and self.column else self.column
        place = ", ".join(
            part for part in (self.file, f"row {self.row}" if self.row else "", column) if part
        )
        found = f"found {quoted(self.found)}. " if self.found else ""
        return f"{place}: {found}{self.message}" if place else f"{found}{self.message}"


class InputError(Exception):
    """Input that cannot be used. `problems` lists everything that is wrong with it."""

    def __init__(self, problems: Iterable[Problem] | str) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


@dataclass
class Findings:
    """What a reader has met so far. Problems stop the work; notices only inform."""

    problems: list[Problem] = field(default_factory=list)
    notices: list[Problem] = field(default_factory=list)

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(
                sorted(self.problems, key=lambda problem: (problem.file, problem.row or 0))
            )


def quoted(text: str, longest: int = 60) -> str:
    shown = "".join(char if char.isprintable() else repr(char)[1:-1] for char in text[:longest])
    return f'"{shown}…"' if len(text) > longest else f'"{shown}"'


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.75) -> str:
    """A sentence naming the nearest known word, with a leading space, or nothing."""
    nearest = get_close_matches(word, list(known), n=1, cutoff=cutoff)
    return f" Did you mean {quoted(nearest[0])}?" if nearest else ""
