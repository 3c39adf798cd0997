"""Accounting for every word of one heading.

Each step takes from the heading what it understands. Whatever is left at the end is unknown.
"""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache

from riskweb.tables import vocabulary
from riskweb.tables.columns import (
    BEST_RATING,
    CHANCE,
    CODE,
    DATE,
    FIGURES,
    LENGTH,
    NUMBER,
    RATING,
    Column,
    Spelling,
)
from riskweb.tables.names import Name, find_name, plain_heading
from riskweb.tables.readings import AS_WRITTEN, PERCENT, Reading
from riskweb.tables.units import UNIT_NAMES, same_unit

_UNIT = "|".join(sorted(UNIT_NAMES, key=len, reverse=True))
_TO = r" ?(?:-|to|and|\.\.+|…) ?"
_POWERS_IN_WORDS = {"ten": 10, "hundred": 100, "thousand": 1000, "million": 10**6, "000": 1000}
_POWER = r"10\^[+-]?\d|1e[+-]?\d|1(?:[, ]000)+|10{1,6}|ten|hundred|thousand|million|000"
# Only before its unit. After it, as in "km x 1000", people use it both ways round.
_MULTIPLIER = re.compile(
    rf"^[\W]*(?:in )?(?:units of )?(?:[x*] ?)?'?(?P<power>{_POWER})s?+(?: of)? ?(?=(?:{_UNIT})\b)"
)
_CLOCKS = {"h": r"h{1,3}:mm?(:ss)?|hours:minutes", "min": r"m{1,3}:ss|min:sec|minutes:seconds"}
_SCALES_OF_CHANCE = (
    (1, rf"0(\.0)?{_TO}1(\.0)?|\[0, ?1\]"),
    (PERCENT, rf"0 ?%?{_TO}100 ?%?|per ?cent(age)?s?|pct|(out of|per) (100|hundred)"),
    (0.001, r"‰|per ?mille?|(out of|per) (1,?000|thousand)"),
    (1e-6, r"ppm|per million"),
)
_PUNCTUATION = re.compile(r"[()\[\]{},;:.?!'\"“”*#|~≈=/&-]")


@dataclass(frozen=True)
class Account:
    """What a heading says.

    `unknown` are the words that could not be accounted for, and `remarks` the harmless ones.
    `turning` are those that speak of an opposite or a running total. `dates` is "dmy" or "mdy".
    """

    reading: Reading = AS_WRITTEN
    unknown: tuple[str, ...] = ()
    remarks: frozenset[str] = frozenset()
    turning: tuple[str, ...] = ()
    dates: str = ""


class _Rest:
    """The part of a heading that has not been accounted for yet."""

    def __init__(self, text: str) -> None:
        self.text = text

    def take(self, pattern: str) -> list[str]:
        """Remove and return each match that is no part of a longer word or number."""
        if not pattern:
            return []
        whole = re.compile(rf"(?<![^\W_])(?<!\d[.,])(?:{pattern})(?![^\W_]|[.,]\d)")
        found = [match[0] for match in whole.finditer(self.text)]
        self.text = whole.sub(" ", self.text)
        return found

    def words(self) -> list[str]:
        return _PUNCTUATION.sub(" ", self.text).split()


@lru_cache(maxsize=4096)
def account_for(heading: str, column: Column, unit: str) -> Account:
    """What `heading` says of `column`, in a study whose unit is `unit`."""
    text = plain_heading(heading)
    if column.kind == DATE:
        return Account(dates=_date_order(text))
    if column.kind == CODE:
        return Account(unknown=_contrary_legends(text, column))
    if column.kind not in FIGURES:
        return Account()

    name = find_name(heading, column)
    if name:
        return _account(name.rest, column, unit)
    # The user chose this column, so its other words are their name for it.
    account = _account(text, column, unit)
    own_name = re.findall(r"[^\W\d_]+", re.split(r"[(\[]", text)[0])
    unknown = tuple(word for word in account.unknown if word not in own_name)
    return replace(account, unknown=unknown)


def is_qualified_name(name: Name, column: Column, unit: str) -> bool:
    """Whether all the words beside the name are understood, leaving aside any in brackets."""
    return not _account(name.beside, column, unit).unknown


@lru_cache(maxsize=4096)
def _account(text: str, column: Column, unit: str) -> Account:
    rest = _Rest(text)
    unknown = []
    turning = []
    reading = AS_WRITTEN
    # Alone in brackets it is inches.
    if re.search(r"[(\[] ?in\.? ?[)\]]", text):
        unknown.append("in")

    if column.kind == LENGTH:
        rest.take(r"(not|non)[ -]?cumulative")
        turning = rest.take(vocabulary.RUNNING_TOTAL)
        reading = replace(_length(rest, unit, unknown), cumulative=bool(turning))
    elif column.kind == CHANCE:
        _take_level(rest, column)
        turning = rest.take(column.opposites)
        reading = Reading(scale=_scale_of_chance(rest, unknown), opposite=bool(turning))
    elif column.kind == RATING:
        turning = _reversed_ratings(rest)
        reading = Reading(opposite=bool(turning))
    elif column.kind == NUMBER:
        _take_level(rest, column)

    remarks = rest.take(column.remarks) + rest.take(vocabulary.HARMLESS[column.kind])
    unknown += rest.words()
    return Account(reading, tuple(unknown), frozenset(remarks), tuple(turning))


def _length(rest: _Rest, study_unit: str, unknown: list[str]) -> Reading:
    """Its unit and multiplier. Units that contradict each other are added to `unknown`."""
    scale = 1.0
    multiplier = _MULTIPLIER.match(rest.text)
    if multiplier:
        scale = _power(multiplier["power"])
        rest.text = rest.text[multiplier.end() :]

    clocks = [unit for unit, pattern in _CLOCKS.items() if rest.take(pattern)]
    # A rate, such as km/h.
    unknown += rest.take(rf"(?:{_UNIT}) ?/ ?(?:{_UNIT})")
    units = clocks + rest.take(_UNIT) + rest.take(re.escape(study_unit.casefold()))
    if not units:
        return AS_WRITTEN
    unknown += [other for other in units if not same_unit(other, units[0])]
    # The longest says most: "statute miles" beside "miles".
    return Reading(
        unit=clocks[0] if clocks else max(units, key=len), scale=scale, clock=bool(clocks)
    )


def _power(text: str) -> float:
    if text in _POWERS_IN_WORDS:
        return _POWERS_IN_WORDS[text]
    return float(re.sub("[, ]", "", text).replace("10^", "1e"))


def _take_level(rest: _Rest, column: Column) -> None:
    """Take what repeats the level of a point, as in "Median (50%)". Any other level is left."""
    if column.name in vocabulary.POINTS:
        level, words = vocabulary.POINTS[column.name]
    elif re.fullmatch(r"q\d\d", column.name):
        level = int(column.name[1:])
        words = "median" if level == 50 else ""
    else:
        return
    # The 100 of 0-100% is no level.
    ranges = rest.take(rf"\d[\d.]* ?%?{_TO}\d[\d.]*( ?%)?")
    suffix = r"(st|nd|rd|th)? ?(%|per ?cent)?( ?-?(ile|percentile|centile|quantile|point))?"
    as_fraction = re.escape(f"{level / 100:g}")
    rest.take(rf"[pq]?0?{level}{suffix}(?<! )|{as_fraction}0?( quantile)?")
    rest.take(words)
    rest.text = " ".join([rest.text, *ranges])


def _scale_of_chance(rest: _Rest, unknown: list[str]) -> float:
    """What its bare figures are multiplied by. Contradictions are added to `unknown`."""
    said: dict[float, str] = {}
    for scale, pattern in _SCALES_OF_CHANCE:
        for words in rest.take(pattern):
            said[scale] = words
    for words in rest.take(r"(x ?)?(10\^|1e)-\d"):
        said[_power(words.lstrip("x "))] = words
    # After a number it is a level or a limit, and no scale.
    unknown += rest.take(r"\d[\d.]* ?%")
    if "%" in rest.text:
        rest.text = rest.text.replace("%", " ")
        said[PERCENT] = "%"
    if len(said) > 1:
        unknown += said.values()
    return next(iter(said), 1)


def _reversed_ratings(rest: _Rest) -> list[str]:
    """Take a legend such as "1 = low, 5 = high". Returns the parts of it that run backwards."""
    backwards = rest.take(rf"{BEST_RATING}{_TO}1|high{_TO}low|reversed?|inverted|rank(ed|ing)?")
    rest.take(rf"low{_TO}high|higher (is|=|means) (better|surer|more (sure|confident|certain))")
    rest.take(rf"(out of|/) ?{BEST_RATING}")
    word = f"{vocabulary.LOW}|{vocabulary.MIDDLE}|{vocabulary.HIGH}|{vocabulary.BETWEEN_RATINGS}"
    phrase = rf"(?:(?:an?|the) )?(?:{word})(?: (?:an? )?(?:{word}))*"
    link = r"(?: is | for |[ =:(-]+)"
    entry = rf"\d{link}{phrase}"
    # "Low 1 - high 5" gives each word before its number.
    if re.match(rf"\W*{phrase}{link}\d", rest.text):
        entry = rf"{phrase}{link}\d"
    else:
        # Not where the range's own end begins the legend, as in "1-5 high".
        rest.take(rf"1{_TO}{BEST_RATING}(?! ?=)")
    for legend in rest.take(entry):
        if not _runs_upwards(legend):
            backwards.append(legend)
    rest.take(rf"1{_TO}{BEST_RATING}|(?<= )…(?= )")
    return backwards


def _runs_upwards(legend: str) -> bool:
    """Whether one entry of a legend, such as "1 = a guess", puts low words with low numbers."""
    rating = int(re.sub(r"\D", "", legend))
    if re.search(r"\b(not|least) (unsure|uncertain)\b", legend):
        return rating == BEST_RATING
    # Low words first, for "not sure" and "very low".
    if re.search(rf"\b({vocabulary.LOW})\b", legend):
        return rating in (1, 2)
    if re.search(rf"\b({vocabulary.MIDDLE})\b", legend):
        return 1 < rating < BEST_RATING
    return rating in (BEST_RATING - 1, BEST_RATING)


def _date_order(text: str) -> str:
    if re.search(r"\b(dd?\W?mm?\W?y+|day\Wmonth\Wyear)\b", text):
        return "dmy"
    if re.search(r"\b(mm?\W?dd?\W?y+|month\Wday\Wyear)\b", text):
        return "mdy"
    return ""


def _contrary_legends(text: str, column: Column) -> tuple[str, ...]:
    """Each entry such as "S = sunk" that gives one of the column's codes a meaning of its own."""
    contrary = []
    for entry in re.finditer(r"(\w+) ?= ?((?:(?!\w+ ?=)\w+\b ?)+)", text[:200]):
        code = _meaning(entry[1], column)
        words = entry[2].split()
        meanings = {_meaning(word, column) for word in (*words, " ".join(words))}
        if words == [column.name]:
            meanings = {True}
        is_denied = "not" in words
        if code is not None and (is_denied or meanings - {None} != {code}):
            contrary.append(entry[0].strip())
    return tuple(contrary)


def _meaning(word: str, column: Column) -> object:
    with suppress(ValueError):
        return column.read(word, Spelling())
    return None
