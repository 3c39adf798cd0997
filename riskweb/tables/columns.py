"""What a table's columns are called, and how their cells are read."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from riskweb import limits
from riskweb.numbers import parse_number, parse_probability, sized
from riskweb.tables.dates import parse_date
from riskweb.tables.sheets import Stored
from riskweb.wording import listed

_UNITS = (
    ("km", "kms", "kilometre", "kilometres", "kilometer", "kilometers"),
    ("m", "metre", "metres", "meter", "meters"),
    ("nmi", "nautical mile", "nautical miles", "nm"),
    ("mi", "mile", "miles"),
    ("h", "hr", "hrs", "hour", "hours"),
    ("min", "mins", "minute", "minutes"),
    ("d", "day", "days"),
    ("s", "sec", "second", "seconds"),
)
# Each spelling of a unit, with its usual one.
UNIT_NAMES = {name: names[0] for names in _UNITS for name in names}
_CLOCK = re.compile(r"(?P<hours>\d{1,9}):(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d))?")
_WITH_UNIT = re.compile(r"(?P<number>.*\d)\s*(?P<unit>[^\W\d][^\d]*)")


@dataclass(frozen=True)
class Spelling:
    """How one column of one file writes its values, as far as that is known."""

    decimal: str = "."
    grouping: str = ""
    dates: str = ""
    percent: bool = False
    unit: str = ""


Reader = Callable[[str, Spelling], Any]


@dataclass(frozen=True)
class Column:
    """An `optional` column may be missing from the file.

    One that is `blank`, or optional, may have empty cells. A cell that holds one of `fillers`,
    in any letter case, counts as empty.
    """

    name: str
    read: Reader
    optional: bool = False
    blank: bool = False
    aliases: tuple[str, ...] = ()
    fillers: tuple[str, ...] = ()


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


def same_unit(first: str, second: str) -> bool:
    first = first.lower()
    second = second.lower()
    return UNIT_NAMES.get(first, first) == UNIT_NAMES.get(second, second)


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


def distance(cell: str, spelling: Spelling) -> float:
    """A length of 0 or more, which may name the study's unit. Hours may be written as 36:30."""
    if same_unit(spelling.unit, "h"):
        clock = _CLOCK.fullmatch(cell)
        if clock:
            seconds = int(clock["seconds"] or 0)
            return int(clock["hours"]) + int(clock["minutes"]) / 60 + seconds / 3600
    with_unit = _WITH_UNIT.fullmatch(cell)
    if with_unit:
        if not same_unit(with_unit["unit"], spelling.unit):
            raise ValueError(f"Write a number in the study's unit, {spelling.unit}.")
        cell = with_unit["number"]
    value = number(cell, spelling)
    if value < 0:
        raise ValueError("A distance cannot be negative. Write 0 or more.")
    return value


def probability(cell: str, spelling: Spelling) -> float:
    already_scaled = isinstance(cell, Stored) and cell.is_percent
    return parse_probability(cell, bare_percent=spelling.percent and not already_scaled)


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


def choice(*values: str, also: Mapping[str, str] | None = None) -> Reader:
    """Reads one of `values`, in any letter case. `also` maps other spellings, in lower case."""
    known = {value.lower(): value for value in values}
    known.update(also or {})

    def read(cell: str, spelling: Spelling) -> str:
        if cell.lower() not in known:
            raise ValueError(f"Write {listed(values, 'or')}.")
        return known[cell.lower()]

    return read


_yes_or_no = choice(
    "yes", "no", also={"y": "yes", "true": "yes", "1": "yes", "n": "no", "false": "no", "0": "no"}
)


def flag(cell: str, spelling: Spelling) -> bool:
    return _yes_or_no(cell, spelling) == "yes"
