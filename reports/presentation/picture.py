"""Both figures and their ranges against the limit, in one picture."""

from typing import NamedTuple

from reports.analysis.results import Record
from reports.presentation.verdicts import Verdict
from riskweb.charts.description import (
    ACCENT,
    LIMIT,
    SECOND,
    Axis,
    Chart,
    Series,
    probability_axis,
    upright,
)
from riskweb.wording import is_blank


class _Figure(NamedTuple):
    name: str
    colour: str
    style: int


_PUBLISHED = _Figure("Published figure", ACCENT, style=0)
_CROSS_CHECK = _Figure("Cross-check", SECOND, style=2)
# How far each of a campaign's two figures stands from the middle of its row.
_APART = 0.17


def picture(verdicts: list[Verdict]) -> Chart | None:
    """One campaign has a row for each figure. Several have a row each, which holds both."""
    if all(is_blank(verdict.loss) and is_blank(verdict.check) for verdict in verdicts):
        return None
    published = [verdict.figures for verdict in verdicts]
    checks = [verdict.check_figures for verdict in verdicts]
    limits = [verdict.figures["acceptable_loss"] for verdict in verdicts]
    has_limit = not all(map(is_blank, limits))
    if len(verdicts) == 1:
        rows = Axis(rows=(_PUBLISHED.name, _CROSS_CHECK.name))
        series = _marks(_PUBLISHED._replace(name=""), verdicts, published, [0])
        series += _marks(_CROSS_CHECK._replace(name=""), verdicts, checks, [1])
        limit = upright(f"Limit, {verdicts[0].limit_text}", limits[0], rows=2, style=0)
    else:
        places = range(len(verdicts))
        rows = Axis(
            rows=tuple(f"{place + 1}. {verdicts[place].campaign.name}" for place in places),
            paired=True,
        )
        series = _marks(_PUBLISHED, verdicts, published, [place - _APART for place in places])
        series += _marks(_CROSS_CHECK, verdicts, checks, [place + _APART for place in places])
        labels = [f"Limit: {verdict.limit_text}" for verdict in verdicts]
        limit = Series("Limit", "ticks", limits, places, LIMIT, labels=labels)

    values = [row[column] for row in (*published, *checks) for column in ("loss", "high")]
    axis = probability_axis(
        f"Chance of losing {verdicts[0].assessment.vehicle}", [*values, *limits]
    )
    has_range = any(not is_blank(row["high"]) for row in (*published, *checks))
    sentence = (
        "Each mark is a figure, and its bar is its range."
        if has_range
        else "Each mark is a figure."
    )
    if has_limit:
        series.append(limit)
        sentence += " Every mark must lie left of the limit."
    if has_limit and has_range:
        sentence += " A bar that passes it makes a close call."
    return Chart(sentence, axis, rows, series)


def _marks(
    figure: _Figure, verdicts: list[Verdict], rows: list[Record], places: list[float]
) -> list[Series]:
    labels = [verdict.shown(row["loss"]) for verdict, row in zip(verdicts, rows, strict=True)]
    lows = [0 if is_blank(row["low"]) else row["low"] for row in rows]
    figures, highs = [row["loss"] for row in rows], [row["high"] for row in rows]
    return [
        Series("", "spans", lows, places, figure.colour, ends=highs),
        Series(figure.name, "points", figures, places, figure.colour, figure.style, labels=labels),
    ]
