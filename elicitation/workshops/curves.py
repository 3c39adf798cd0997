"""Everyone's fitted curves on one chart, with their pool and any consensus."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from elicitation.inputs import Answer, Quartiles
from elicitation.methods.beta import Betas, mixture_quantile
from elicitation.methods.quartiles import LEVELS, fit_quartiles
from riskweb.arrays import Floats
from riskweb.charts.description import (
    INK,
    LIMIT,
    PALETTE,
    Axis,
    Chart,
    Series,
    colour_of,
    log_probability_axis,
)
from riskweb.display import TextTable
from riskweb.wording import counted, listed, percent

_POINTS = 160
# A name that is this far from a curve or another name is clear of it. The chart's height is 1.
_CLEAR = 0.15
_MARKS = {
    "late": "given late",
    "entered": "entered by the facilitator",
    "outdated": "given for earlier bounds",
}


class _Line(NamedTuple):
    x: Floats
    y: Floats


class _Scale(NamedTuple):
    """The probabilities that the chart runs across."""

    start: float
    end: float
    log: bool

    def grid(self) -> Floats:
        if self.log:
            return np.geomspace(self.start, self.end, _POINTS)
        return np.linspace(self.start, self.end, _POINTS)

    def across(self, x: Floats) -> Floats:
        """From 0 at the chart's left to 1 at its right."""
        if self.log:
            return (np.log(x) - np.log(self.start)) / (np.log(self.end) - np.log(self.start))
        return (x - self.start) / (self.end - self.start)


def _fitted(answers: Sequence[Answer]) -> Betas:
    return fit_quartiles([answer.quartiles or () for answer in answers])


def pooled_quartiles(answers: Sequence[Answer]) -> Quartiles:
    """The equal mixture's, within the widest bounds given."""
    fits = _fitted(answers)
    q1, median, q3 = (mixture_quantile(fits, level) for level in LEVELS)
    return Quartiles(
        lower=float(fits.lower.min()), q1=q1, median=median, q3=q3, upper=float(fits.upper.max())
    )


def needs_log_axis(answers: Sequence[Answer]) -> bool:
    """Whether one median is more than 20 times another."""
    medians = [answer.quartiles.median for answer in answers if answer.quartiles]
    return bool(medians) and max(medians) > 20 * min(medians)


def curves_chart(
    answers: Sequence[Answer],
    consensus: Answer | None,
    names: Mapping[str, str],
    cumulative: bool,
    log: bool,
) -> Chart | None:
    """Each answer must have quartiles. `names` label them, by code. None if there is no curve."""
    everyone = list(answers)
    if consensus:
        everyone.append(consensus)
    if not everyone:
        return None
    fits = _fitted(everyone)
    x_axis, scale = _x_axis(fits, len(answers), log)

    # A line for each of `everyone`, and then one for the pool.
    lines = [_line(fits[[place]], scale, cumulative) for place in range(len(everyone))]
    top = 1.0 if cumulative else _top(fits, lines)
    has_pool = len(answers) > 1
    if has_pool:
        experts_fits = fits[list(range(len(answers)))]
        lines.append(_line(experts_fits, scale, cumulative))

    series = _experts_series(answers, names, fits, lines, scale, top)
    if has_pool:
        series.append(_drawn("Linear pool", lines[-1], top, INK, style=1, heavy=True))
    if consensus:
        series.append(_drawn(names[consensus.expert], lines[len(answers)], top, LIMIT, heavy=True))

    summary = _summary(answers)
    if not log and needs_log_axis(answers):
        summary += " They lie too far apart for a linear axis."
    table = _table(everyone, names)
    return Chart(summary, x=x_axis, y=_y_axis(cumulative), series=series, table=table)


def _x_axis(fits: Betas, expert_count: int, log: bool) -> tuple[Axis, _Scale]:
    """`fits` are the experts' curves, followed by any consensus."""
    if not log:
        start = float(fits.lower.min())
        end = float(fits.quantile(0.995).max())
        axis = Axis("Probability", percent=True, limits=(start, end))
        return axis, _Scale(start=start, end=end, log=False)
    # A wide consensus has a long tail, which would squeeze the experts' curves into a corner.
    levels = np.full(len(fits.lower), 0.05)
    levels[expert_count:] = 0.25
    lowest = np.maximum(fits.quantile(levels), 1e-9)
    axis = log_probability_axis("Probability (log scale)", lowest)
    start = axis.floor
    end = min(1.0, float(fits.upper.max()))
    return replace(axis, limits=(start, end)), _Scale(start=start, end=end, log=True)


def _y_axis(cumulative: bool) -> Axis:
    if cumulative:
        return Axis("Belief that it is lower", percent=True, limits=(0, 1.02))
    return Axis("Belief", limits=(0, 1.1), ticks=((0, ""),))


def _line(fits: Betas, scale: _Scale, cumulative: bool) -> _Line:
    """The height of the equal mixture of `fits`."""
    # Their own quantiles join the grid, so that a narrow curve is not missed.
    levels = np.linspace(0.02, 0.98, 25)
    quantiles = fits.quantile(levels[:, None]).ravel()
    x = np.concatenate([scale.grid(), quantiles])
    x = np.unique(np.clip(x, scale.start, scale.end))
    distinct = np.diff(x, prepend=-1) > 1e-9 * x
    x = x[distinct]

    below = fits.cdf(x[:, None]).mean(axis=1)
    if cumulative:
        return _Line(x=x, y=below)
    # Mass over width, since the density itself has no top where a shape is below 1.
    widths = np.diff(np.log(x) if scale.log else x)
    return _Line(x=(x[1:] + x[:-1]) / 2, y=np.diff(below) / widths)


def _top(fits: Betas, lines: list[_Line]) -> float:
    """The density to draw at full height, chosen for where the curves have their bulk.

    Spikes at a bound, or of one very sure expert, run off the top.
    """
    at_medians = []
    for median, line in zip(fits.quantile(0.5), lines, strict=True):
        at_medians.append(np.interp(median, line.x, line.y))
    highest = max(line.y.max() for line in lines)
    top = min(highest, 1.6 * np.max(at_medians), 5 * np.median(at_medians))
    return top or 1.0


def _drawn(
    name: str, line: _Line, top: float, colour: str, style: int = 0, heavy: bool = False
) -> Series:
    x = line.x.tolist()
    y = (line.y / top).tolist()
    return Series(name, "line", x=x, y=y, colour=colour, style=style, heavy=heavy)


def _experts_series(
    answers: Sequence[Answer],
    names: Mapping[str, str],
    fits: Betas,
    lines: list[_Line],
    scale: _Scale,
    top: float,
) -> list[Series]:
    """Each expert's line and name. They go by median, so that no colour tells whose it is."""
    medians = fits.quantile(0.5)[: len(answers)]
    series = []
    taken: list[tuple[float, float]] = []
    for turn, place in enumerate(np.argsort(medians, kind="stable").tolist()):
        colour = colour_of(turn)
        series.append(_drawn("", lines[place], top, colour, style=turn // len(PALETTE)))

        spots = fits[[place]].quantile(np.linspace(0.15, 0.85, 15))
        spots = np.clip(spots, scale.start, scale.end)
        heights = np.array([np.interp(spots, line.x, line.y) for line in lines])
        heights = np.minimum(heights / top, 1)
        across = scale.across(spots)
        best = _clearest(across, heights, place, taken)
        height = float(heights[place, best])
        taken.append((across[best], height))

        answer = answers[place]
        label = names[answer.expert]
        if answer.mark:
            label += "*"
        series.append(
            Series("", "names", x=[float(spots[best])], y=[height], colour=colour, labels=[label])
        )
    return series


def _clearest(across: Floats, heights: Floats, own: int, taken: list[tuple[float, float]]) -> int:
    """The spot on a curve for its name: away from other curves, and more so from other names.

    `across` has shape (spots,), and `heights` (curves, spots). `taken` are the names' places.
    """
    own_heights = heights[own]
    other_heights = np.delete(heights, own, axis=0)
    from_curves = np.abs(other_heights - own_heights).min(axis=0, initial=_CLEAR)
    from_names = np.full(len(across), _CLEAR)
    for x, y in taken:
        distances = np.hypot(3 * (across - x), own_heights - y)
        from_names = np.minimum(from_names, distances)
    return int(np.argmax(from_curves + 3 * from_names + 0.05 * own_heights))


def _summary(answers: Sequence[Answer]) -> str:
    if not answers:
        return "The room's curve."
    if len(answers) == 1:
        opening = "The smooth curve nearest to the one answer, which it may not meet exactly"
    else:
        opening = f"The pool of {counted(len(answers), 'answer')} is the average of their curves"
    pool = pooled_quartiles(answers)
    quartiles = f"median {percent(pool.median)}, quartiles {percent(pool.q1)} to {percent(pool.q3)}"
    summary = f"{opening}: {quartiles}."

    marks = set()
    for answer in answers:
        marks.update(answer.mark.split())
    if marks:
        meanings = [words for mark, words in _MARKS.items() if mark in marks]
        summary += f" * {listed(meanings, 'or').capitalize()}."
    return summary


def _table(answers: Sequence[Answer], names: Mapping[str, str]) -> TextTable:
    rows = []
    for answer in answers:
        points = answer.quartiles
        if points:
            figures = [percent(points.q1), percent(points.median), percent(points.q3)]
            rows.append([names[answer.expert], *figures, answer.mark])
    # By label, since the order of their codes would tell whose each letter is.
    rows.sort()
    headings = ["Expert", "Lower quartile", "Median", "Upper quartile", "Mark"]
    return TextTable(headings, rows, align="lrrrl")
