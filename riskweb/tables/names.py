"""Finding a column's name in a heading."""

import re
from dataclasses import dataclass
from functools import lru_cache

from riskweb.tables.columns import FIGURES, LENGTH, Column
from riskweb.tables.units import UNIT_NAMES

LONGEST_HEADING = 300
_MOST_WORDS_IN_A_NAME = 6
_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_AS_ASCII = str.maketrans(f"{_SUPERSCRIPTS}–—−×’_（）％", "0123456789----x' ()%")  # noqa: RUF001
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
_WORD = re.compile(r"[^\W_]+")


@dataclass(frozen=True)
class Name:
    """`spelling` is the column's name or alias that was found, and `rank` its place among them.

    `rest` is the heading without it, and `beside` the part of that which is outside brackets.
    `is_alone` says that no word stands beside it, unless a unit.
    """

    spelling: str
    rank: int
    rest: str
    beside: str
    is_alone: bool


@lru_cache(maxsize=4096)
def plain_heading(heading: str) -> str:
    """In lower case, with ASCII signs and single spaces."""
    text = heading[:LONGEST_HEADING]
    if len(heading) > LONGEST_HEADING:
        text += "…"
    text = re.sub(f"[{_SUPERSCRIPTS}]+", r"^\g<0>", text).translate(_AS_ASCII)
    # On a chart M is the nautical mile, and Mm is a thousand kilometres.
    if not text.isupper():
        text = re.sub(r"(?<=[(\[])Mm?(?=[)\]])", lambda unit: f"capital {unit[0]}", text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).casefold()
    text = re.sub(r"'s\b|(?<=hour)\(s\)|(?<=day)\(s\)", "", text)
    return " ".join(text.split())


def words_of(heading: str) -> list[str]:
    """Its words outside brackets."""
    return _WORD.findall(_BRACKETS.sub(" ", plain_heading(heading)))


@lru_cache(maxsize=4096)
def _runs(heading: str) -> dict[str, tuple[int, int]]:
    """Each run of words outside brackets, joined up, with its span in the plain heading."""
    outside = _BRACKETS.sub(lambda remark: " " * len(remark[0]), plain_heading(heading))
    words = list(_WORD.finditer(outside))
    runs: dict[str, tuple[int, int]] = {}
    for place, first in enumerate(words):
        joined = ""
        for last in words[place : place + _MOST_WORDS_IN_A_NAME]:
            joined += last[0]
            runs.setdefault(joined, (first.start(), last.end()))
    return runs


@lru_cache(maxsize=512)
def spellings_of(column: Column) -> dict[str, str]:
    """Its name and then its aliases, each under its words joined up."""
    return {"".join(words_of(spelling)): spelling for spelling in (column.name, *column.aliases)}


def find_name(heading: str, column: Column) -> Name | None:
    """The longest of the column's spellings that the heading holds, outside its brackets."""
    runs = _runs(heading)
    spellings = spellings_of(column)
    found = [joined for joined in spellings if joined in runs]
    if not found:
        return None
    # In "Range in hours" the name is not the unit.
    joined = max(found, key=lambda joined: (joined not in UNIT_NAMES, len(joined)))
    start, end = runs[joined]
    text = plain_heading(heading)
    kept = _BRACKETS.findall(text[start:end])
    if column.kind == LENGTH:
        kept += [word for word in spellings[joined].split() if word in UNIT_NAMES]
    rest = " ".join([text[:start], *kept, text[end:]]).strip()
    beside = " ".join(_BRACKETS.sub(" ", rest).split())

    words = _WORD.findall(beside)
    if column.kind in FIGURES and words and (words[-1] in UNIT_NAMES or words[-1] == "percent"):
        is_alone = words[:-1] in ([], ["in"])
    else:
        is_alone = not words
    rank = list(spellings).index(joined)
    return Name(spellings[joined], rank, rest, beside, is_alone)
