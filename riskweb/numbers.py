"""Numbers as people type them. What could mean two things is never guessed."""

import re
import unicodedata
from decimal import Decimal, DecimalException

from riskweb.wording import exact_percent, plain

_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,3})?")
_GROUPED = re.compile(
    r"(?P<whole>[+-]?[1-9]\d{0,2}(?P<gap>[ ',.])\d{3}((?P=gap)\d{3})*)"
    r"((?P<mark>[.,])(?P<rest>\d+))?"
)
# Such as 1,250 or 1.250, whose mark may be the decimal one or may group thousands.
_TWO_WAYS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_RATIO = re.compile(r"(?P<top>.+?) ?(?P<link>/|:|in|out of) ?(?P<bottom>.+)")
_PERCENT = re.compile(r"(?P<number>.+?) ?(?:%|percent|per cent)")
_AS_ASCII = str.maketrans("−’％，．", "-'%,.")  # noqa: RUF001
# Up to 1:50, odds and a fraction differ by no more than 2% of themselves.
_SAME_AS_ODDS = Decimal("0.02")

PROBABILITY_HELP = "Write a probability from 0 to 1, such as 0.003, 0.3% or 1 in 300."


class AmbiguousError(ValueError):
    """Text with two readings. `doubt` says which question would settle it."""

    def __init__(self, message: str, doubt: str, readings: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.doubt = doubt
        self.readings = readings


def _tidy(text: str) -> str:
    """With ASCII digits and signs, in lower case, and with single spaces."""
    # Not NFKC as a whole, which would turn 10³ into 103.
    if not text.isascii():
        text = "".join(map(_ascii_digit, text)).translate(_AS_ASCII)
    return " ".join(text.lower().split())


def _ascii_digit(char: str) -> str:
    return str(unicodedata.decimal(char)) if char.isdecimal() else char


def decimal_mark(text: str) -> str | None:
    """The decimal mark that this text proves its writer uses, if it proves one."""
    text = _tidy(text).rstrip("% ")
    if _TWO_WAYS.fullmatch(text):
        return None
    grouped = _GROUPED.fullmatch(text)
    if grouped:
        return grouped["mark"]
    if _PLAIN.fullmatch(text):
        for mark in ".,":
            if mark in text:
                return mark
    return None


def _exact(text: str, decimal: str, grouping: str) -> Decimal:
    if _TWO_WAYS.fullmatch(text):
        mark = _doubtful_mark(text)
        as_whole = text.replace(mark, "")
        as_fraction = text.replace(mark, ".")
        if mark == decimal:
            return Decimal(as_fraction)
        if mark == grouping:
            return Decimal(as_whole)
        readings = (as_whole, plain(float(as_fraction)))
        message = f"This could be {' or '.join(readings)}. Write the one you mean."
        raise AmbiguousError(message, doubt="decimal", readings=readings)
    if _PLAIN.fullmatch(text):
        return Decimal(text.replace(",", "."))
    grouped = _GROUPED.fullmatch(text)
    if grouped and grouped["mark"] != grouped["gap"]:
        whole = grouped["whole"].replace(grouped["gap"], "")
        return Decimal(f"{whole}.{grouped['rest'] or 0}")
    raise ValueError("Write a number, such as 12 or 7.5.")


def _doubtful_mark(text: str) -> str:
    """The one mark in text that can be read two ways, which stands before its last three digits."""
    return text[-4]


def parse_number(text: str, decimal: str = ".", grouping: str = "") -> float:
    """Read 7.5, 7,5, 1 250, 1,250.5 or 3e-3.

    1,250 and 1.250 are read only if their mark is the given `decimal` or `grouping` mark.
    """
    exact = _exact(_tidy(text), decimal=decimal, grouping=grouping)
    return sized(float(exact))


def sized(value: float) -> float:
    """Refuse a number so large or small that sums and squares of it would leave floating point."""
    if value != 0 and not 1e-100 <= abs(value) <= 1e100:
        raise ValueError("This number is too extreme. Write 0, or one from 1e-100 to 1e100.")
    # Adding zero turns -0.0 into 0.0.
    return value + 0.0


def _share(text: str) -> Decimal:
    # No share is in the thousands, so either mark is the decimal one.
    return _exact(text.replace(",", "."), decimal=".", grouping="")


def _ratio(top: str, bottom: str) -> Decimal:
    if top == "one":
        top = "1"
    # Nobody gives odds to three decimals, so "1 in 1,000" is a thousand.
    grouping = _doubtful_mark(bottom) if _TWO_WAYS.fullmatch(bottom) else ""
    return _share(top) / _exact(bottom, decimal="", grouping=grouping)


def _refuse_odds(ratio: re.Match[str], value: Decimal) -> None:
    """50/50 and 1:3 may set one side against the other, and not against the whole."""
    if ratio["link"] not in ("/", ":") or value <= _SAME_AS_ODDS:
        return
    top = _share(ratio["top"].replace("one", "1"))
    both_sides = top + top / value
    if ratio["link"] == "/" and round(both_sides, 9) not in (1, 100):
        return
    readings = [f"{plain(float(100 * top / both_sides), figures=3)}%"]
    if ratio["link"] == ":" and value < 1 and round(both_sides, 9) != 100:
        readings.append(f"{plain(float(100 * value), figures=3)}%")
    message = f"This looks like odds. Do you mean {' or '.join(readings)}? Write the one you mean."
    raise AmbiguousError(message, doubt="odds", readings=tuple(readings))


def parse_probability(text: str, bare_percent: bool = False) -> float:
    """Read 0.003, 0,003, 0.3%, 3e-3, 1/300 or 1 in 300.

    A bare 30 is 30% if `bare_percent` says so, and otherwise raises AmbiguousError. So do odds
    such as 50/50.
    """
    text = _tidy(text)
    percent = _PERCENT.fullmatch(text)
    ratio = _RATIO.fullmatch(text)
    try:
        if percent:
            value = _share(percent["number"]) / 100
        elif ratio:
            value = _ratio(ratio["top"], ratio["bottom"])
        else:
            scale = 100 if bare_percent else 1
            value = _share(text) / scale
    except (ValueError, DecimalException):
        raise ValueError(PROBABILITY_HELP) from None
    if ratio and not percent:
        _refuse_odds(ratio, value)
    if 1 < value <= 100 and not (percent or ratio or bare_percent):
        bare = plain(float(value))
        readings = (f"{bare}%", f"1 in {bare}")
        message = f"Do you mean {' or '.join(readings)}? Write the one you mean."
        raise AmbiguousError(message, doubt="percent", readings=readings)
    if not 0 <= value <= 1:
        raise ValueError(PROBABILITY_HELP)
    return sized(float(value))


def typed(value: float) -> str:
    """A stored number as text that reads back as the very same number."""
    text = plain(value, figures=17)
    return text if float(text) == value else repr(value)


def typed_probability(value: float | None) -> str:
    """As people would write it, if that reads back as the very same number."""
    if value is None:
        return ""
    text = exact_percent(value)
    return text if parse_probability(text) == value else typed(value)
