"""Both figures and their ranges against the limit, in one picture."""

from collections.abc import Sequence
from typing import NamedTuple

from reports.analysis.rows import CrossCheckRow, VerdictRow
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

# Both have a figure as `loss`, and its range as `low` and `high`.
_Ranged = VerdictRow | CrossCheckRow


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
    limits = [row["acceptable_loss"] for row in published]

    if len(verdicts) == 1:
        y_axis = Axis(rows=(_PUBLISHED.name, _CROSS_CHECK.name))
        # The rows name the figures, so the legend need not.
        series = _marks(_PUBLISHED._replace(name=""), verdicts, published, places=[0])
        series += _marks(_CROSS_CHECK._replace(name=""), verdicts, checks, places=[1])
        limit = upright(f"Limit, {verdicts[0].limit_text}", limits[0], rows=2, style=0)
    else:
        names = [f"{number}. {verdict.campaign.name}" for number, verdict in enumerate(verdicts, 1)]
        y_axis = Axis(rows=tuple(names), paired=True)
        places = range(len(verdicts))
        above = [place - _APART for place in places]
        below = [place + _APART for place in places]
        series = _marks(_PUBLISHED, verdicts, published, places=above)
        series += _marks(_CROSS_CHECK, verdicts, checks, places=below)
        labels = [f"Limit: {verdict.limit_text}" for verdict in verdicts]
        limit = Series("Limit", "ticks", x=limits, y=places, colour=LIMIT, labels=labels)

    has_limit = not all(map(is_blank, limits))
    if has_limit:
        series.append(limit)

    rows: list[_Ranged] = [*published, *checks]
    losses = [row["loss"] for row in rows]
    highs = [row["high"] for row in rows]
    title = f"Chance of losing {verdicts[0].assessment.vehicle}"
    x_axis = probability_axis(title, losses + highs + limits)
    has_range = not all(map(is_blank, highs))
    summary = _how_to_read(has_range=has_range, has_limit=has_limit)
    return Chart(summary, x=x_axis, y=y_axis, series=series)


def _how_to_read(has_range: bool, has_limit: bool) -> str:
    if has_range:
        sentences = ["Each mark is a figure, and its bar is its range."]
    else:
        sentences = ["Each mark is a figure."]
    if has_limit:
        sentences.append("Every mark must lie left of the limit.")
    if has_limit and has_range:
        sentences.append("A bar that passes it makes a close call.")
    return " ".join(sentences)


def _marks(
    figure: _Figure, verdicts: list[Verdict], rows: Sequence[_Ranged], places: list[float]
) -> list[Series]:
    """For each campaign, a bar for the figure's range and a point for the figure."""
    losses = [row["loss"] for row in rows]
    lows = [_zero_if_blank(row["low"]) for row in rows]
    highs = [row["high"] for row in rows]
    labels = [verdict.shown(loss) for verdict, loss in zip(verdicts, losses, strict=True)]
    bars = Series("", "spans", x=lows, ends=highs, y=places, colour=figure.colour)
    points = Series(
        figure.name,
        "points",
        x=losses,
        y=places,
        colour=figure.colour,
        style=figure.style,
        labels=labels,
    )
    return [bars, points]


def _zero_if_blank(value: float) -> float:
    return 0 if is_blank(value) else value
