"""Numbers as people type them. What could mean two things is never guessed."""

import re
import unicodedata
from decimal import Decimal, DecimalException

from riskweb.wording import exact_percent, plain

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<gap>[ ',.])\d{3}((?P=gap)\d{3})*)((?P<mark>[.,])(?P<rest>\d+))?"
)
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_RATIO = re.compile(r"(.+?) ?(?:/|:|in|out of) ?(.+)")
_PERCENT = re.compile(r"(.+?) ?(?:%|percent|per cent)")

PROBABILITY_HELP = "Write a probability from 0 to 1, such as 0.003, 0.3% or 1 in 300."


class AmbiguousError(ValueError):
    """Text with two readings. `doubt` says which question would settle it."""

    def __init__(self, message: str, doubt: str, readings: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.doubt = doubt
        self.readings = readings


def _tidy(text: str) -> str:
    # Not NFKC as a whole, which would turn 10³ into 103.
    text = "".join(str(unicodedata.decimal(char)) if char.isdecimal() else char for char in text)
    return " ".join(text.translate(str.maketrans("−’％，．", "-'%,.")).lower().split())  # noqa: RUF001


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this text proves its writer uses, if it proves one."""
    text = _tidy(text).rstrip("% ")
    if _TWO_WAYS.fullmatch(text):
        return None
    if grouped := _GROUPED.fullmatch(text):
        return grouped["mark"]
    return next((mark for mark in ".," if mark in text), None) if _PLAIN.fullmatch(text) else None


def _exact(text: str, decimal: str, grouping: str) -> Decimal:
    if _TWO_WAYS.fullmatch(text):
        whole, fraction = text[:-4] + text[-3:], text.replace(",", ".")
        if text[-4] == decimal:
            return Decimal(fraction)
        if text[-4] == grouping:
            return Decimal(whole)
        readings = whole, plain(float(fraction))
        raise AmbiguousError(
            f"This could be {' or '.join(readings)}. Write the one you mean.", "decimal", readings
        )
    if _PLAIN.fullmatch(text):
        return Decimal(text.replace(",", "."))
    if (grouped := _GROUPED.fullmatch(text)) and grouped["mark"] != grouped["gap"]:
        return Decimal(f"{grouped['whole'].replace(grouped['gap'], '')}.{grouped['rest'] or 0}")
    raise ValueError("Write a number, such as 12 or 7.5.")


def parse_number(text: str, decimal: str = ".", grouping: str = "") -> float:
    """Read 7.5, 7,5, 1 250, 1,250.5 or 3e-3.

    1,250 and 1.250 are read only if their mark is the given `decimal` or `grouping` mark.
    """
    return sized(float(_exact(_tidy(text), decimal, grouping)))


def sized(value: float) -> float:
    """Refuse a number so large or so small that sums and squares of it would leave floating point."""
    if value != 0 and not 1e-100 <= abs(value) <= 1e100:
        raise ValueError("This number is too extreme. Write 0, or one from 1e-100 to 1e100.")
    return value + 0.0


def _share(text: str) -> Decimal:
    # No share is in the thousands, so either mark is the decimal one.
    return _exact(text.replace(",", "."), ".", "")


def _ratio(top: str, bottom: str) -> Decimal:
    # Nobody gives odds to three decimals, so "1 in 1,000" is a thousand.
    grouping = bottom[-4] if _TWO_WAYS.fullmatch(bottom) else ""
    return _share("1" if top == "one" else top) / _exact(bottom, "", grouping)


def parse_probability(text: str, bare_percent: bool = False) -> float:
    """Read 0.003, 0,003, 0.3%, 3e-3, 1/300 or 1 in 300. A bare 30 is 30% only if `bare_percent` says so."""
    text = _tidy(text)
    percent, ratio = _PERCENT.fullmatch(text), _RATIO.fullmatch(text)
    try:
        if percent:
            value = _share(percent[1]) / 100
        elif ratio:
            value = _ratio(ratio[1], ratio[2])
        else:
            value = _share(text) / (100 if bare_percent else 1)
    except (ValueError, DecimalException):
        raise ValueError(PROBABILITY_HELP) from None
    if 1 < value <= 100 and not (percent or ratio or bare_percent):
        bare = plain(float(value))
        readings = f"{bare}%", f"1 in {bare}"
        raise AmbiguousError(
            f"Do you mean {' or '.join(readings)}? Write the one you mean.", "percent", readings
        )
    if not 0 <= value <= 1:
        raise ValueError(PROBABILITY_HELP)
    return sized(float(value))


def typed(value: float) -> str:
    """A stored number as text that reads back as the very same number."""
    return text if float(text := plain(value, 17)) == value else repr(value)


def typed_probability(value: float | None) -> str:
    """As people would write it, if that reads back as the very same number."""
    if value is None:
        return ""
    return text if parse_probability(text := exact_percent(value)) == value else typed(value)
