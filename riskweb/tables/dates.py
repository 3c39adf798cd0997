"""Dates as people spell them."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from dateutil import parser

from riskweb.numbers import AmbiguousError

_YEAR_LAST = re.compile(r"(\d{1,2})([/.\- ]) ?(\d{1,2})\2 ?(\d{4}|\d{2})(?!\d)")
_HELP = "Write a date, such as 2024-03-25."


def date_order(texts: Iterable[str]) -> str:
    """The order, dmy or mdy, that a column proves by holding a day above 12; else blank."""
    found = [match for text in texts if (match := _YEAR_LAST.match(text))]
    day_first = any(int(match[1]) > 12 or match[2] == "." for match in found)
    month_first = any(int(match[3]) > 12 for match in found)
    return "" if day_first == month_first else "dmy" if day_first else "mdy"


def parse_date(text: str, order: str) -> date:
    # A spreadsheet's count of days, as an unformatted date cell holds it.
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):
        return date(1899, 12, 30) + timedelta(days=int(float(text)))
    year_last = _YEAR_LAST.match(text)
    if (
        year_last
        and not order
        and int(year_last[1]) != int(year_last[3])
        and max(int(year_last[1]), int(year_last[3])) <= 12
    ):
        raise AmbiguousError(
            "The day and the month could be either way round. Write it as 2024-03-25.", "dates"
        )
    try:
        # Two defaults show whether a part was missing, which the parser would fill in silently.
        first, second = (
            parser.parse(
                text, dayfirst=bool(year_last) and order == "dmy", default=default, ignoretz=True
            ).date()
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 3))  # noqa: DTZ001
        )
    except (ValueError, OverflowError, ArithmeticError):
        raise ValueError(_HELP) from None
    if first != second:
        raise ValueError(_HELP)
    return first
