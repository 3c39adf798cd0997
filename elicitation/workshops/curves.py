"""Everyone's fitted curves on one chart, with their pool and any consensus."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from elicitation.inputs import Answer, Quartiles
from elicitation.methods.beta import Betas, mixture_quantile
from elicitation.methods.quartiles import LEVELS, fit_quartiles
from riskweb.arrays import Floats
from riskweb.charts.description import INK, LIMIT, Axis, Chart, Series, colour_of, log_probability_axis
from riskweb.display import TextTable
from riskweb.wording import counted, percent

_POINTS = 160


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
    answers: Sequence[Answer], consensus: Answer | None, names: Mapping[str, str], cumulative: bool, log: bool
) -> Chart | None:
    everyone = [*answers, *filter(None, [consensus])]
    if not everyone:
        return None
    fits, axis_title = _fitted(everyone), "Probability"
    if log:
        axis = log_probability_axis(f"{axis_title} (log scale)", np.maximum(fits.quantile(0.05), 1e-9))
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
        return (x, below) if cumulative else ((x[1:] + x[:-1]) / 2, np.diff(below) / np.diff(np.log(x) if log else x))

    lines = [curve([place]) for place in range(len(everyone))]
    middles = fits.quantile(0.5)
    # Scaled to where the curves have their bulk; spikes at a bound, or of one very sure expert, run off the top.
    bulk = np.array([np.interp(middle, *line) for middle, line in zip(middles, lines, strict=True)])
    top = 1.0 if cumulative else min(max(y.max() for _, y in lines), 1.6 * bulk.max(), 5 * np.median(bulk)) or 1.0
    series = []
    # Names stand at staggered heights on their own curves, from left to right, so that neighbours do not collide.
    for turn, place in enumerate(np.argsort(middles[: len(answers)])):
        (x, y), colour, answer = lines[place], colour_of(turn), answers[place]
        series.append(Series("", "line", x.tolist(), (y / top).tolist(), colour, style=turn // 7))
        at = float(np.clip(fits[[place]].quantile((0.5, 0.7, 0.3)[turn % 3])[0], *ends))
        label = names[answer.expert] + "*" * bool(answer.mark)
        series.append(Series("", "names", [at], [min(float(np.interp(at, x, y)) / top, 1)], colour, labels=[label]))
    if len(answers) > 1:
        x, y = curve(list(range(len(answers))))
        series.append(Series("Linear pool", "line", x.tolist(), (y / top).tolist(), INK, style=1, heavy=True))
    if consensus:
        series.append(
            Series("Consensus", "line", lines[-1][0].tolist(), (lines[-1][1] / top).tolist(), LIMIT, heavy=True)
        )
    y_axis = Axis("Belief that it is lower", percent=True, limits=(0, 1.02))
    if not cumulative:
        y_axis = Axis("Belief", limits=(0, 1.1), ticks=((0, ""),))
    return Chart(_summary(answers), axis, y_axis, series, _table(everyone, names))


def _summary(answers: Sequence[Answer]) -> str:
    if not answers:
        return "The agreed curve."
    pool = pooled_quartiles(answers)
    marked = " * Late for the reveal, or entered by the facilitator." * any(answer.mark for answer in answers)
    quartiles = f"median {percent(pool.median)}, quartiles {percent(pool.q1)} to {percent(pool.q3)}"
    return f"The pool of {counted(len(answers), 'answer')}: {quartiles}.{marked}"


def _table(answers: Sequence[Answer], names: Mapping[str, str]) -> TextTable:
    rows = [[names[each.expert], *map(percent, each.quartiles[1:4]), each.mark] for each in answers if each.quartiles]
    return TextTable(["Expert", "Lower quartile", "Median", "Upper quartile", "Mark"], sorted(rows), "lrrrl")
