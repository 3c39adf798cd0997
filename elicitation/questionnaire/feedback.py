"""Telling an expert what they have just typed in another form, so that a slip shows."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.template.loader import render_to_string

from elicitation.inputs import Quartiles
from elicitation.methods.quartiles import LEVELS, POOR_FIT, fit_quartiles, worst_miss
from elicitation.questionnaire.forms import AnswerForm
from riskweb.forms import ProbabilityField
from riskweb.wording import exact_percent, odds, percent, plain, probability

_CURVE_POINTS = 120


def echo(text: str, value: float) -> str:
    if value in (0, 1):
        return "That is 0%: it cannot happen." if value == 0 else "That is 100%: it is certain."
    if value <= 0.5:
        as_odds = odds(value)
    else:
        as_odds = f"all but {odds(1 - value)}" if value > 0.9 else f"{plain(value * 100, 2)} in 100"
    if "%" in text:
        return f"That is {plain(value, 10)}, or {as_odds}."
    if "/" in text or "in" in text.lower():
        return f"That is {percent(value)}, or {plain(value, 2) if value < 0.9 else plain(value)}."
    return f"That is {exact_percent(value)}, or {as_odds}."


@dataclass(frozen=True)
class Sketch:
    """A fitted curve as SVG coordinates in a box of 100 by 100. Drawn here to spare a poor link a chart library."""

    outline: str
    middle_half: str
    ends: tuple[str, str]
    quartiles: list[str]
    low: str
    high: str
    poor: bool


def _both_ways(value: float) -> str:
    return f"{percent(value)} ({odds(value)})" if 1e-10 <= value <= 0.5 else percent(value)


def sketch(points: Quartiles) -> Sketch:
    fit = fit_quartiles([points])
    start, low, q1, median, q3, high, end = fit.quantile([0.001, 0.05, *LEVELS, 0.95, 0.995])
    # The bounds, unless nearly all the width would be empty.
    if end - start > (points.upper - points.lower) / 3 or end <= start:
        start, end = points.lower, points.upper
    edges = np.linspace(start, end, _CURVE_POINTS + 1)
    mass, middles = np.diff(fit.cdf(edges)), (edges[1:] + edges[:-1]) / 2
    # A shape below 1 has no top, and would flatten the rest.
    height = np.minimum(mass / max(min(mass.max(), 3 * np.quantile(mass, 0.9)), 1e-300), 1)

    def area(left: float, right: float) -> str:
        x = np.array([left, *middles[(middles > left) & (middles < right)], right])
        across, down = 100 * (x - start) / (end - start), 100 - 96 * np.interp(x, middles, height)
        return " ".join(
            f"{a:.1f},{b:.1f}"
            for a, b in zip([across[0], *across, across[-1]], [100, *down, 100], strict=True)
        )

    return Sketch(
        area(start, end),
        area(q1, q3),
        (percent(start), percent(end)),
        [percent(each) for each in (q1, median, q3)],
        _both_ways(low),
        _both_ways(high),
        bool(worst_miss([points], fit)[0] > POOR_FIT),
    )


def feedback(form: AnswerForm) -> dict[str, Any]:
    """For a bound form: an echo or an error for each field, what is still missing, and the fitted curve."""
    errors = {name: found[0] for name, found in form.errors.as_data().items()}
    given = form.cleaned_data
    numbers = {
        name: given[name]
        for name, field in form.fields.items()
        if isinstance(field, ProbabilityField) and given.get(name) is not None
    }
    echoes = {name: echo(form[name].data, value) for name, value in numbers.items()}
    if given.get("outcome") == "S" and "probability" in numbers:
        echoes["probability"] = (
            f"So the probability of loss is {probability(round(1 - numbers['probability'], 15))}."
        )
    curve = ""
    if numbers.keys() >= set(Quartiles._fields):
        curve = render_to_string("answer/curve.html", {"sketch": sketch(Quartiles(**numbers))})
    return {
        "echoes": echoes,
        "errors": {
            name: {
                "message": error.messages[0],
                "readings": (error.params or {}).get("readings", ()),
            }
            for name, error in errors.items()
            if error.code != "incomplete"
        },
        "missing": next(
            (
                errors[n].messages[0]
                for n in form.fields
                if n in errors and errors[n].code == "incomplete"
            ),
            "",
        ),
        "curve": curve,
    }
