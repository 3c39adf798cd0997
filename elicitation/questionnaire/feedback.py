"""Telling an expert what they have just typed in another form, so that a slip shows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypedDict

import numpy as np
from django.template.loader import render_to_string

from elicitation.inputs import Quartiles
from elicitation.methods.quartiles import LEVELS, POOR_FIT, fit_quartiles, worst_miss
from elicitation.questionnaire.forms import AnswerForm
from riskweb.forms import ProbabilityField
from riskweb.wording import exact_percent, odds, percent, plain, probability

_CURVE_POINTS = 120


def echo(text: str, value: float) -> str:
    """Say a probability in the ways in which it was not typed. `text` is what was typed."""
    if value == 0:
        return "That is 0%: it cannot happen."
    if value == 1:
        return "That is 100%: it is certain."
    if "%" in text:
        return f"That is {plain(value, 10)}, or {_as_odds(value)}."
    if "/" in text or "in" in text.lower():
        decimal = plain(value, 2) if value < 0.9 else plain(value)
        return f"That is {percent(value)}, or {decimal}."
    return f"That is {exact_percent(value)}, or {_as_odds(value)}."


def _as_odds(value: float) -> str:
    if value <= 0.5:
        return odds(value)
    if value > 0.9:
        return f"all but {odds(1 - value)}"
    return f"{plain(value * 100, 2)} in 100"


@dataclass(frozen=True)
class Sketch:
    """A fitted curve as SVG coordinates in a box of 100 by 100.

    Drawn here to spare a poor link a chart library. `low` and `high` are its 5% and 95% points.
    """

    outline: str
    middle_half: str
    ends: tuple[str, str]
    quartiles: list[str]
    low: str
    high: str
    poor: bool


def _both_ways(value: float) -> str:
    if 1e-10 <= value <= 0.5:
        return f"{percent(value)} ({odds(value)})"
    return percent(value)


def sketch(points: Quartiles) -> Sketch:
    fit = fit_quartiles([points])
    q1, median, q3 = fit.quantile(LEVELS)
    low, high = fit.quantile([0.05, 0.95])
    start, end = fit.quantile([0.001, 0.995])
    # The bounds, unless nearly all the width would be empty.
    if end - start > (points.upper - points.lower) / 3 or end <= start:
        start = points.lower
        end = points.upper

    edges = np.linspace(start, end, _CURVE_POINTS + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    mass = np.diff(fit.cdf(edges))
    # A shape below 1 has no top, and would flatten the rest.
    top = min(mass.max(), 3 * np.quantile(mass, 0.9))
    heights = np.minimum(mass / max(top, 1e-300), 1)

    def area(left: float, right: float) -> str:
        """The polygon under the curve. In SVG y runs downwards, so the baseline is at 100."""
        inside = middles[(middles > left) & (middles < right)]
        values = np.array([left, *inside, right])
        across = 100 * (values - start) / (end - start)
        down = 100 - 96 * np.interp(values, middles, heights)
        corners = [(across[0], 100), *zip(across, down, strict=True), (across[-1], 100)]
        return " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)

    (miss,) = worst_miss([points], fit)
    return Sketch(
        outline=area(start, end),
        middle_half=area(q1, q3),
        ends=(percent(start), percent(end)),
        quartiles=[percent(q1), percent(median), percent(q3)],
        low=_both_ways(low),
        high=_both_ways(high),
        poor=bool(miss > POOR_FIT),
    )


class FieldError(TypedDict):
    """`readings` are the ways in which a doubtful number could be read."""

    message: str
    readings: Sequence[Any]


class Feedback(TypedDict):
    """`echoes`, `errors` and `values` go by the field's name. `curve` is HTML."""

    echoes: dict[str, str]
    errors: dict[str, FieldError]
    missing: str
    curve: str
    values: dict[str, float]


def feedback(form: AnswerForm) -> Feedback:
    """For a bound form: an echo or an error for each field, what is missing, and the curve."""
    errors: dict[str, FieldError] = {}
    missing = {}
    for name, found in form.errors.as_data().items():
        error = found[0]
        if error.code == "incomplete":
            missing[name] = error.messages[0]
        else:
            params = error.params or {}
            errors[name] = {"message": error.messages[0], "readings": params.get("readings", ())}
    missing_in_order = [missing[name] for name in form.fields if name in missing]

    numbers = _probabilities_in(form)
    echoes = {name: echo(form[name].data, value) for name, value in numbers.items()}
    if form.cleaned_data.get("outcome") == "S" and "probability" in numbers:
        loss = round(1 - numbers["probability"], 15)
        echoes["probability"] = f"So the probability of loss is {probability(loss)}."

    curve = ""
    if all(name in numbers for name in Quartiles._fields):
        curve = render_to_string("answer/curve.html", {"sketch": sketch(Quartiles(**numbers))})
    return {
        "echoes": echoes,
        "errors": errors,
        "missing": missing_in_order[0] if missing_in_order else "",
        "curve": curve,
        "values": numbers,
    }


def _probabilities_in(form: AnswerForm) -> dict[str, float]:
    """Those that are filled in and valid, by the field's name."""
    numbers = {}
    for name, field in form.fields.items():
        value = form.cleaned_data.get(name)
        if isinstance(field, ProbabilityField) and value is not None:
            numbers[name] = value
    return numbers
