"""What a table's columns are called, and how their cells are read."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from riskweb import limits
from riskweb.numbers import parse_number, parse_probability, sized
from riskweb.tables.dates import parse_date
from riskweb.tables.readings import AS_WRITTEN, PERCENT, Reading
from riskweb.tables.sheets import Stored
from riskweb.tables.units import UNIT_NAMES as UNIT_NAMES
from riskweb.tables.units import converted
from riskweb.tables.units import same_unit as same_unit
from riskweb.wording import listed

# What a column holds, which decides what its heading may say.
LENGTH = "length"
CHANCE = "chance"
RATING = "rating"
NUMBER = "number"
CODE = "code"
DATE = "date"
WORDS = "words"
FIGURES = (LENGTH, CHANCE, RATING, NUMBER)

BEST_RATING = 5

_CLOCK = re.compile(r"(?P<whole>\d{1,9}):(?P<sixtieths>[0-5]\d)(?::(?P<seconds>[0-5]\d))?")
_BARE = re.compile(r"[\d.,e+-]+", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(?P<number>.*\d)\s*(?P<unit>[^\W\d][^\d]*)")


@dataclass(frozen=True)
class Spelling:
    """How one column of one file writes its values, as far as that is known."""

    decimal: str = "."
    grouping: str = ""
    dates: str = ""
    percent: bool = False
    unit: str = ""
    reading: Reading = AS_WRITTEN


Reader = Callable[[str, Spelling], Any]


@dataclass(frozen=True)
class Column:
    """An `optional` column may be missing from the file.

    One that is `blank`, or optional, may have empty cells. A cell that holds one of `fillers`,
    in any letter case and with any punctuation, counts as empty.

    `holds` is needed only where `read` does not show it. `remarks` is a pattern for the words that
    are harmless in this column's heading, and `opposites` for those that turn its figures round.
    `akin` are headings that may well mean this column, but not surely. `decisive` marks a column
    of words or dates that can change a result.
    """

    name: str
    read: Reader
    optional: bool = False
    blank: bool = False
    aliases: tuple[str, ...] = ()
    fillers: tuple[str, ...] = ()
    holds: str = ""
    remarks: str = ""
    opposites: str = ""
    akin: tuple[str, ...] = ()
    decisive: bool = False

    @property
    def kind(self) -> str:
        if self.holds:
            return self.holds
        if isinstance(self.read, _Choice):
            return CODE
        return _KINDS.get(self.read, NUMBER)

    def is_filler(self, cell: str) -> bool:
        if not self.fillers:
            return False
        words = " ".join(re.findall(r"[^\W_]+", cell.casefold()))
        return cell.casefold() in self.fillers or words in self.fillers

    @property
    def matters(self) -> bool:
        """Whether a result could change if it were dropped, or taken from the wrong place."""
        return self.decisive or self.read not in (line, text, day)


@dataclass(frozen=True)
class Lookout:
    """Something too important to ignore. `sees` gets each unread column's heading and cells."""

    sees: Callable[[str, Sequence[str]], bool]
    message: str


@dataclass(frozen=True)
class Table:
    name: str
    columns: tuple[Column, ...]
    aliases: tuple[str, ...] = ()
    lookouts: tuple[Lookout, ...] = ()

    @property
    def header(self) -> list[str]:
        return [column.name for column in self.columns]

    def row(self, values: Mapping[str, Any]) -> tuple[Any, ...]:
        """Values by their columns' names, put in the order of the header."""
        return tuple(values[column.name] for column in self.columns)


def _limited(cell: str, longest: int) -> str:
    if len(cell) > longest:
        raise ValueError(f"This is longer than the limit of {longest:,} characters. Shorten it.")
    return str(cell)


def identifier(cell: str, spelling: Spelling) -> str:
    return _limited(" ".join(cell.split()), limits.ID_LENGTH)


def line(cell: str, spelling: Spelling) -> str:
    return _limited(" ".join(cell.split()), limits.NAME_LENGTH)


def text(cell: str, spelling: Spelling) -> str:
    return _limited(cell.replace("\r\n", "\n").replace("\r", "\n"), limits.TEXT_LENGTH)


def number(cell: str, spelling: Spelling) -> float:
    if isinstance(cell, Stored):
        return sized(float(cell))
    return parse_number(cell, decimal=spelling.decimal, grouping=spelling.grouping)


def own_unit(cell: str) -> str:
    """The unit that a cell writes after its number, or that its format prints there."""
    if isinstance(cell, Stored):
        return "%" if cell.is_percent else cell.label.strip(" .()[]~")
    with_unit = _WITH_UNIT.fullmatch(cell)
    return with_unit["unit"].rstrip(".") if with_unit else ""


def distance(cell: str, spelling: Spelling) -> float:
    """A length of 0 or more, in the study's unit. It may name its own. Hours may be 36:30."""
    reading = spelling.reading
    unit = reading.unit or spelling.unit
    clock = _CLOCK.fullmatch(cell)
    named = own_unit(cell)
    if clock and (reading.clock or same_unit(unit, "h")):
        value = _clock_time(clock, unit)
    elif named:
        value = _with_own_unit(cell, named, spelling)
        unit = named
    else:
        value = number(cell, spelling)
        # 12.30 and 1230 may both stand for 12:30.
        if reading.clock and not (value.is_integer() and value < 100):
            raise ValueError("The heading calls for a colon. Write it as in 12:30.")
    if value < 0:
        raise ValueError("A distance cannot be negative. Write 0 or more.")
    return sized(converted(value, unit, spelling.unit, reading.scale))


def _clock_time(clock: re.Match[str], unit: str) -> float:
    if clock["seconds"] and not same_unit(unit, "h"):
        raise ValueError("This has three parts, and the heading two. Write it as in 12:30.")
    seconds = int(clock["seconds"] or 0)
    return int(clock["whole"]) + int(clock["sixtieths"]) / 60 + seconds / 3600


def _with_own_unit(cell: str, named: str, spelling: Spelling) -> float:
    """The number in a cell that names a unit."""
    reading = spelling.reading
    if reading.scale != 1:
        raise ValueError("The heading has a multiplier, so write the number without a unit.")
    if not isinstance(cell, Stored):
        digits, _, _ = cell.rpartition(named)
        return number(digits, spelling)
    # A format is easily left over from what the cell held before.
    if reading.unit and not same_unit(named, reading.unit):
        raise ValueError(
            f"Its format shows {named}, but the column is in {reading.unit}. Make them agree."
        )
    return number(cell, spelling)


def is_bare(cell: str) -> bool:
    """Whether a cell shows a number and nothing else."""
    if isinstance(cell, Stored):
        return not own_unit(cell)
    return bool(_BARE.fullmatch(cell))


def probability(cell: str, spelling: Spelling) -> float:
    reading = spelling.reading
    if isinstance(cell, Stored) and cell.is_percent:
        value = parse_probability(cell)
    elif isinstance(cell, Stored) and own_unit(cell):
        value = parse_probability(_as_shown(cell))
    elif reading.scale not in (1, PERCENT) and is_bare(cell):
        scaled = Decimal(repr(number(cell, spelling))) * Decimal(repr(reading.scale))
        value = parse_probability(str(scaled))
    else:
        value = parse_probability(cell, bare_percent=spelling.percent or reading.scale == PERCENT)
    if reading.opposite:
        return float(1 - Decimal(repr(value)))
    return value


def _as_shown(cell: Stored) -> str:
    """A chance with the label that its format prints."""
    label = own_unit(cell)
    if re.fullmatch(r"1 ?(in|/)", label):
        return f"{label} {cell}"
    return f"{cell} {label}"


def day(cell: str, spelling: Spelling) -> date:
    return parse_date(cell, spelling.dates)


def whole(least: int, most: int = limits.COUNT) -> Reader:
    def read(cell: str, spelling: Spelling) -> int:
        remedy = f"Write a whole number from {least} to {most:,}."
        try:
            value = number(cell, spelling)
        except ValueError:
            raise ValueError(remedy) from None
        if not value.is_integer() or not least <= value <= most:
            raise ValueError(remedy)
        return int(value)

    return read


_one_to_best = whole(1, BEST_RATING)


def rating(cell: str, spelling: Spelling) -> int:
    """From 1, the lowest, to `BEST_RATING`."""
    value: int = _one_to_best(cell, spelling)
    if spelling.reading.opposite:
        return BEST_RATING + 1 - value
    return value


class _Choice:
    def __init__(self, values: Sequence[str], also: Mapping[str, str]) -> None:
        self._values = values
        self._known = {value.lower(): value for value in values}
        self._known.update(also)

    def __call__(self, cell: str, spelling: Spelling) -> str:
        if cell.lower() not in self._known:
            raise ValueError(f"Write {listed(self._values, 'or')}.")
        return self._known[cell.lower()]


def choice(*values: str, also: Mapping[str, str] | None = None) -> Reader:
    """Reads one of `values`, in any letter case. `also` maps other spellings, in lower case."""
    return _Choice(values, also or {})


_yes_or_no = choice(
    "yes", "no", also={"y": "yes", "true": "yes", "1": "yes", "n": "no", "false": "no", "0": "no"}
)


def flag(cell: str, spelling: Spelling) -> bool:
    return _yes_or_no(cell, spelling) == "yes"


_KINDS: dict[Reader, str] = {
    identifier: WORDS,
    line: WORDS,
    text: WORDS,
    day: DATE,
    flag: CODE,
    distance: LENGTH,
    probability: CHANCE,
    rating: RATING,
}
