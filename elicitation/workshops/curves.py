"""Everyone's fitted curves on one chart, with their pool and any consensus."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from elicitation.inputs import Answer, Quartiles
from elicitation.methods.beta import Betas, mixture_quantile
from elicitation.methods.quartiles import LEVELS, fit_quartiles
from riskweb.arrays import Floats
from riskweb.charts.description import (
    INK,
    LIMIT,
    Axis,
    Chart,
    Series,
    colour_of,
    log_probability_axis,
)
from riskweb.display import TextTable
from riskweb.wording import counted, listed, percent

_POINTS = 160
_MARKS = {
    "late": "given late",
    "entered": "entered by the facilitator",
    "outdated": "given for earlier bounds",
}


def _fitted(answers: Sequence[Answer]) -> Betas:
    return fit_quartiles([answer.quartiles or () for answer in answers])


def pooled_quartiles(answers: Sequence[Answer]) -> Quartiles:
    """The equal mixture's, within the widest bounds given."""
    fits = _fitted(answers)
    q1, median, q3 = (mixture_quantile(fits, level) for level in LEVELS)
    return Quartiles(float(fits.lower.min()), q1, median, q3, float(fits.upper.max()))


def needs_log_axis(answers: Sequence[Answer]) -> bool:
    medians = [answer.quartiles.median for answer in answers if answer.quartiles]
    return bool(medians) and max(medians) > 20 * min(medians)


def curves_chart(
    answers: Sequence[Answer],
    consensus: Answer | None,
    names: Mapping[str, str],
    cumulative: bool,
    log: bool,
) -> Chart | None:
    everyone = [*answers, *filter(None, [consensus])]
    if not everyone:
        return None
    fits, axis_title = _fitted(everyone), "Probability"
    if log:
        # A wide consensus has a long tail, which would squeeze the experts' curves into a corner.
        tails = [0.05] * len(answers) + [0.25] * bool(consensus)
        axis = log_probability_axis(
            f"{axis_title} (log scale)", np.maximum(fits.quantile(tails), 1e-9)
        )
        ends = axis.floor, min(1.0, float(fits.upper.max()))
        axis, grid = replace(axis, limits=ends), np.geomspace(*ends, _POINTS)
    else:
        ends = float(fits.lower.min()), float(fits.quantile(0.995).max())
        axis, grid = Axis(axis_title, percent=True, limits=ends), np.linspace(*ends, _POINTS)

    def curve(which: list[int]) -> tuple[Floats, Floats]:
        """A mixture's height. Its own quantiles join the grid, so that a narrow curve is not missed."""
        own = fits[which].quantile(np.linspace(0.02, 0.98, 25)[:, None]).ravel()
        x = np.unique(np.clip(np.concatenate([grid, own]), *ends))
        x = x[np.diff(x, prepend=-1) > 1e-9 * x]
        below = fits[which].cdf(x[:, None]).mean(axis=1)
        # Mass over width, since the density itself has no top where a shape is below 1.
        return (
            (x, below)
            if cumulative
            else ((x[1:] + x[:-1]) / 2, np.diff(below) / np.diff(np.log(x) if log else x))
        )

    lines = [curve([place]) for place in range(len(everyone))]
    pool = [curve(list(range(len(answers))))] if len(answers) > 1 else []
    middles = fits.quantile(0.5)
    # Scaled to where the curves have their bulk; spikes at a bound, or of one very sure expert, run off the top.
    bulk = np.array([np.interp(middle, *line) for middle, line in zip(middles, lines, strict=True)])
    top = (
        1.0
        if cumulative
        else min(max(y.max() for _, y in lines), 1.6 * bulk.max(), 5 * np.median(bulk)) or 1.0
    )
    series = []
    taken: list[tuple[float, float]] = []
    scale = np.log if log else np.asarray
    for turn, place in enumerate(np.argsort(middles[: len(answers)])):
        (x, y), colour, answer = lines[place], colour_of(turn), answers[place]
        series.append(Series("", "line", x.tolist(), (y / top).tolist(), colour, style=turn // 7))
        spots = np.clip(fits[[place]].quantile(np.linspace(0.15, 0.85, 15)), *ends)
        heights = np.array([np.minimum(np.interp(spots, *line) / top, 1) for line in lines + pool])
        across = (scale(spots) - scale(ends[0])) / (scale(ends[1]) - scale(ends[0]))
        best = _clearest(across, heights, int(place), taken)
        taken.append((across[best], heights[place, best]))
        label = names[answer.expert] + "*" * bool(answer.mark)
        series.append(
            Series(
                "",
                "names",
                [float(spots[best])],
                [float(heights[place, best])],
                colour,
                labels=[label],
            )
        )
    for x, y in pool:
        series.append(
            Series("Linear pool", "line", x.tolist(), (y / top).tolist(), INK, style=1, heavy=True)
        )
    if consensus:
        series.append(
            Series(
                "Consensus",
                "line",
                lines[-1][0].tolist(),
                (lines[-1][1] / top).tolist(),
                LIMIT,
                heavy=True,
            )
        )
    y_axis = Axis("Belief that it is lower", percent=True, limits=(0, 1.02))
    if not cumulative:
        y_axis = Axis("Belief", limits=(0, 1.1), ticks=((0, ""),))
    hint = " They lie too far apart for a linear axis." * (not log and needs_log_axis(answers))
    return Chart(_summary(answers) + hint, axis, y_axis, series, _table(everyone, names))


def _clearest(across: Floats, heights: Floats, own: int, taken: list[tuple[float, float]]) -> int:
    """The spot on a curve for its name: away from the other curves, and more so from the names already placed."""
    from_curves = np.abs(np.delete(heights, own, axis=0) - heights[own]).min(axis=0, initial=0.15)
    from_names = np.min(
        [np.hypot(3 * (across - x), heights[own] - y) for x, y in taken] or [[1]], axis=0
    )
    return int(np.argmax(from_curves + 3 * np.minimum(from_names, 0.15) + 0.05 * heights[own]))


def _summary(answers: Sequence[Answer]) -> str:
    if not answers:
        return "The agreed curve."
    pool = pooled_quartiles(answers)
    given = {mark for answer in answers for mark in answer.mark.split()}
    meanings = listed((words for mark, words in _MARKS.items() if mark in given), "or")
    marked = f" * {meanings.capitalize()}." if given else ""
    quartiles = f"median {percent(pool.median)}, quartiles {percent(pool.q1)} to {percent(pool.q3)}"
    if len(answers) == 1:
        return f"The smooth curve nearest to the one answer, which it may not meet exactly: {quartiles}.{marked}"
    return f"The pool of {counted(len(answers), 'answer')} is the average of their curves: {quartiles}.{marked}"


def _table(answers: Sequence[Answer], names: Mapping[str, str]) -> TextTable:
    rows = [
        [names[each.expert], *map(percent, each.quartiles[1:4]), each.mark]
        for each in answers
        if each.quartiles
    ]
    return TextTable(
        ["Expert", "Lower quartile", "Median", "Upper quartile", "Mark"], sorted(rows), "lrrrl"
    )
