"""One way to write numbers and lists, for pages, charts, reports and messages."""

import math
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache

BLANK = "–"
# Below this, people judge "1 in 300" better than "0.33%".
SMALL = 0.01


def is_blank(value: float | None) -> bool:
    return value is None or math.isnan(value)


def _rounded(value: Decimal, figures: int) -> Decimal:
    """To so many significant figures, with halves going up."""
    rough = value.quantize(_last_place(value, figures), ROUND_HALF_UP)
    # Again, because 9.96 rounds to 10.0, which has a figure too many.
    return value.quantize(_last_place(rough, figures), ROUND_HALF_UP)


def _last_place(value: Decimal, figures: int) -> Decimal:
    """What the last significant figure counts: 0.1 for two figures of 9.96."""
    return Decimal(1).scaleb(value.adjusted() - figures + 1)


def _decimal(value: float) -> Decimal:
    return Decimal(repr(float(value)))


def _in_percent(value: float, figures: int = 12) -> Decimal:
    # Without the last digits' noise, so that 14.5% rounds as it would by hand on every machine.
    return Decimal(f"{value:.{figures}g}") * 100


def percent(value: float | None, apart_from: float | None = None) -> str:
    """Two significant figures, or as many as keep it from reading as 100% or as `apart_from`."""
    if value is None or math.isnan(value):
        return BLANK
    if value in (0, 1):
        return f"{value:.0%}"
    if value < 1e-10:
        return "under 0.00000001%"
    mark = None if apart_from is None else float(apart_from)
    return _shortest_percent(float(value), mark)


# A panel gives the same few round figures again and again, and an analysis words thousands of them.
@lru_cache(maxsize=4096)
def _shortest_percent(value: float, apart_from: float | None) -> str:
    exact = _in_percent(value)
    # Rounding must leave the figure on the same side of each of these.
    marks = [Decimal(100)]
    if apart_from is not None:
        marks.append(_in_percent(apart_from))
    for figures in range(2, 8):
        shown = _rounded(exact, figures)
        if all(shown.compare(mark) == exact.compare(mark) for mark in marks):
            break
    return "over 99.99999%" if shown == 100 else f"{shown:f}%"


def survival_percent(value: float | None) -> str:
    """Near 100% it is the shortfall that matters, so that gets the two figures: 98.4%."""
    if value is None or not 0.9 < value < 1 - 1e-7:
        return percent(value)
    shortfall = _in_percent(1 - value, figures=9)
    return f"{100 - _rounded(shortfall, 2):f}%"


def exact_percent(value: float | None) -> str:
    """A figure that someone chose, such as a limit or an answer, and so is not cut to two figures.

    Odds that no short percentage equals stay as odds: "1 in 300".
    """
    if value is None or math.isnan(value):
        return BLANK
    text = plain(value * 100)
    is_exact = math.isclose(float(text), value * 100, rel_tol=1e-12)
    if not is_exact:
        one_in = 1 / value
        if math.isclose(one_in, round(one_in, 0)):
            return f"1 in {one_in:,.0f}"
    if text == "100":
        # It may only have been rounded to that.
        text = plain(value * 100, figures=15)
    return f"{text}%"


def odds(value: float) -> str:
    """For example "1 in 300"."""
    one_in = _rounded(_decimal(1 / value), 2)
    return f"1 in {one_in.normalize():,f}"


def probability(value: float | None) -> str:
    """A percentage, with its odds when it is small."""
    if value is not None and 1e-10 <= value < SMALL:
        return f"{percent(value)} ({odds(value)})"
    return percent(value)


def plain(value: float | None, figures: int = 6) -> str:
    """A number without needless zeros, and without an exponent unless it is extreme."""
    if value is None or math.isnan(value):
        return BLANK
    if value != 0 and not 1e-9 <= abs(value) < 1e12:
        return f"{value:.{min(figures, 3)}g}"
    rounded = _rounded(_decimal(value), figures)
    return f"{rounded.normalize():f}"


def distance(value: float | None, unit: str, figures: int = 6) -> str:
    if is_blank(value):
        return BLANK
    return f"{plain(value, figures)} {unit}".strip()


def counted(count: int, noun: str, plural: str = "") -> str:
    """For example "1 fault" or "1,200 faults". Give `plural` where adding s will not do."""
    if count != 1:
        noun = plural or f"{noun}s"
    return f"{count:,} {noun}"


def listed(words: Iterable[str], joint: str = "and", most: int | None = None) -> str:
    """For example "a, b and c", or "a, b and 7 more"."""
    items = list(words)
    if most is not None and len(items) > most + 1:
        rest = f"{len(items) - most:,} more"
        items = [*items[:most], rest]
    if len(items) <= 1:
        return "".join(items)
    return f"{', '.join(items[:-1])} {joint} {items[-1]}"


def spoken(name: str) -> str:
    """very_low as "Very low", and LU7 as it is."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]
