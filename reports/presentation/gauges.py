"""Campaigns' figures against their limits, as small pictures that share one axis.

They are laid out in percentages of their width, so a page needs no script to draw them.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from reports.presentation.verdicts import Verdict
from riskweb.wording import exact_percent, is_blank

_MOST_STEPS = 5


class Mark(NamedTuple):
    """A figure is `at` its place, and its range runs for `width` from `low`."""

    at: str
    low: str
    width: str


class Tick(NamedTuple):
    at: str
    label: str


class Gauge(NamedTuple):
    """A mark is None, and the limit blank, where the campaign has none."""

    verdict: Verdict
    published: Mark | None
    check: Mark | None
    limit: str
    ticks: list[Tick]


def gauges(verdicts: Sequence[Verdict]) -> list[Gauge]:
    """One for each verdict, on an axis from zero that holds every figure, range and limit."""
    chances = _tick_chances(_largest(verdicts))
    end = chances[-1]
    ticks = [Tick(_place(chance, end), exact_percent(chance)) for chance in chances]
    found = []
    for verdict in verdicts:
        published = verdict.figures
        check = verdict.check_figures
        gauge = Gauge(
            verdict=verdict,
            published=_mark(published["loss"], published["low"], published["high"], end),
            check=_mark(check["loss"], check["low"], check["high"], end),
            limit="" if verdict.limit is None else _place(verdict.limit, end),
            ticks=ticks,
        )
        found.append(gauge)
    return found


def _largest(verdicts: Sequence[Verdict]) -> float:
    values = []
    for verdict in verdicts:
        values += [verdict.loss, verdict.figures["high"], verdict.limit or 0]
        values += [verdict.check, verdict.check_figures["high"]]
    known = [value for value in values if not is_blank(value)]
    return max(known, default=0) or 1


def _tick_chances(largest: float) -> list[float]:
    """Round steps from zero to a little past `largest`, but never past certainty."""
    reach = min(largest * 1.05, 1)
    power = 10 ** math.floor(math.log10(reach / _MOST_STEPS))
    steps = [multiple * power for multiple in (1, 2, 5, 10)]
    step = next(step for step in steps if reach / step <= _MOST_STEPS * (1 + 1e-9))
    count = math.ceil(reach / step - 1e-9)
    return [float(f"{number * step:.6g}") for number in range(count + 1)]


def _mark(loss: float, low: float, high: float, end: float) -> Mark | None:
    if is_blank(loss):
        return None
    if is_blank(high):
        low = high = loss
    elif is_blank(low):
        low = 0
    return Mark(at=_place(loss, end), low=_place(low, end), width=_place(high - low, end))


def _place(chance: float, end: float) -> str:
    return f"{chance / end:.2%}"
