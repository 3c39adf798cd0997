"""Dates as people spell them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from dateutil import parser

from riskweb.numbers import AmbiguousError

_YEAR_LAST = re.compile(
    r"(?P<first>\d{1,2})(?P<mark>[/.\- ]) ?(?P<second>\d{1,2})(?P=mark) ?(\d{4}|\d{2})(?!\d)"
)
# They differ in year, month and day, so a date that lacks a part reads differently with each.
_DEFAULT = datetime(2000, 1, 1)  # noqa: DTZ001
_OTHER_DEFAULT = datetime(2004, 3, 3)  # noqa: DTZ001
_HELP = "Write a date, such as 2024-03-25."


def date_order(texts: Iterable[str]) -> str:
    """The order, dmy or mdy, that a column proves by a day above 12 or by points; else blank."""
    proven = set()
    for text in texts:
        year_last = _YEAR_LAST.match(text)
        if not year_last:
            continue
        if int(year_last["first"]) > 12 or year_last["mark"] == ".":
            proven.add("dmy")
        if int(year_last["second"]) > 12:
            proven.add("mdy")
    return proven.pop() if len(proven) == 1 else ""


def parse_date(text: str, order: str) -> date:
    """`order` is dmy, mdy or blank. With none, 01/02/2024 raises AmbiguousError."""
    # A spreadsheet's count of days, as an unformatted date cell holds it.
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):
        return date(1899, 12, 30) + timedelta(days=int(float(text)))
    year_last = _YEAR_LAST.match(text)
    if year_last and not order:
        first = int(year_last["first"])
        second = int(year_last["second"])
        if first != second and max(first, second) <= 12:
            message = "The day and the month could be either way round. Write it as 2024-03-25."
            raise AmbiguousError(message, doubt="dates")
    day_first = bool(year_last) and order == "dmy"
    try:
        # Twice, to show whether a part was missing, which the parser would fill in silently.
        reading = parser.parse(text, dayfirst=day_first, default=_DEFAULT, ignoretz=True)
        other = parser.parse(text, dayfirst=day_first, default=_OTHER_DEFAULT, ignoretz=True)
    except (ValueError, OverflowError, ArithmeticError):
        raise ValueError(_HELP) from None
    if reading.date() != other.date():
        raise ValueError(_HELP)
    return reading.date()
