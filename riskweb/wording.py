"""One way to write numbers and lists, for pages, charts, reports and messages."""

import math
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Decimal

BLANK = "–"
# Below this, people judge "1 in 300" better than "0.33%".
SMALL = 0.01


def is_blank(value: float | None) -> bool:
    return value is None or math.isnan(value)


def _rounded(value: Decimal, figures: int) -> Decimal:
    def once(number: Decimal) -> Decimal:
        return value.quantize(Decimal(1).scaleb(number.adjusted() - figures + 1), ROUND_HALF_UP)

    # Twice, because 9.96 rounds to 10.0, which has a figure too many.
    return once(once(value))


def _decimal(value: float) -> Decimal:
    return Decimal(repr(float(value)))


def percent(value: float | None, apart_from: float | None = None) -> str:
    """Two significant figures, or as many more as keep it from reading as 100% or as `apart_from`."""
    if value is None or math.isnan(value):
        return BLANK
    if value in (0, 1):
        return f"{value:.0%}"
    if value < 1e-10:
        return "under 0.00000001%"
    # Without the last digits' noise, so that 14.5% rounds as it would by hand on every machine.
    exact = Decimal(f"{value:.12g}") * 100
    marks = [Decimal(100)] + ([] if apart_from is None else [Decimal(f"{apart_from:.12g}") * 100])
    for figures in range(2, 8):
        shown = _rounded(exact, figures)
        if all(shown.compare(mark) == exact.compare(mark) for mark in marks):
            break
    return "over 99.99999%" if shown == 100 else f"{shown:f}%"


def survival_percent(value: float | None) -> str:
    """Near 100% it is the shortfall that matters, so that gets the two figures: 98.4%."""
    if value is None or not 0.9 < value < 1 - 1e-7:
        return percent(value)
    return f"{100 - _rounded(Decimal(f'{1 - value:.9g}') * 100, 2):f}%"


def exact_percent(value: float | None) -> str:
    """A figure that someone chose, such as a limit or an answer, which must not be rounded to two figures."""
    if value is None or math.isnan(value):
        return BLANK
    short = plain(value * 100)
    if not math.isclose(float(short), value * 100, rel_tol=1e-12) and math.isclose(
        1 / value, round(1 / value, 0)
    ):
        return f"1 in {1 / value:,.0f}"
    return f"{plain(value * 100, 15) if short == '100' else short}%"


def odds(value: float) -> str:
    """For example "1 in 300"."""
    return f"1 in {_rounded(_decimal(1 / value), 2).normalize():,f}"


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
    return f"{_rounded(_decimal(value), figures).normalize():f}"


def distance(value: float | None, unit: str, figures: int = 6) -> str:
    return BLANK if is_blank(value) else f"{plain(value, figures)} {unit}".strip()


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Iterable[str], joint: str = "and", most: int | None = None) -> str:
    """For example "a, b and c", or "a, b and 7 more"."""
    items = list(words)
    if most is not None and len(items) > most + 1:
        items = [*items[:most], f"{len(items) - most:,} more"]
    return f"{', '.join(items[:-1])} {joint} {items[-1]}" if len(items) > 1 else "".join(items)


def spoken(name: str) -> str:
    """very_low as "Very low", and LU7 as it is."""
    words = name.replace("_", " ")
    return words[:1].upper() + words[1:]
