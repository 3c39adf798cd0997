"""Charts of individual answers, for the facilitator alone."""

from statistics import fmean

import numpy as np

from elicitation.inputs import CONSENSUS, LOSS, Answer, Elicitation, Quantity
from elicitation.panel import Panel
from riskweb.charts.description import (
    INK,
    MUTED,
    Axis,
    Chart,
    Series,
    colour_of,
    log_probability_axis,
    upright,
)
from riskweb.display import TextTable
from riskweb.wording import counted, percent

# The levels of the points that sum up an expert's answers, by their headings.
_SPREAD = {"Lowest": 0, "Lower quartile": 0.25, "Median": 0.5, "Upper quartile": 0.75, "Highest": 1}


def expert_names(study: Elicitation) -> dict[str, str]:
    """By code, with the consensus. An expert who has no name goes by their code."""
    names = {person.id: person.name or person.id for person in study.people}
    names[CONSENSUS] = "Consensus"
    return names


def environment_colours(study: Elicitation) -> dict[str, str]:
    return {
        environment.id: colour_of(place) for place, environment in enumerate(study.environments)
    }


def side_by_side(panel: Panel, quantity: Quantity, order: list[int], axis: Axis) -> Chart:
    """One row for each of the answers at the positions `order`."""
    names = expert_names(panel.study)
    colour = environment_colours(panel.study).get(quantity.environment, INK)
    answers = [panel.answers[index] for index in order]
    experts = [names[answer.expert] for answer in answers]
    values = panel.values[order].tolist()

    pool = float(panel.pool([quantity]).linear[0])
    series = [upright(f"Linear pool, {percent(pool)}", x=pool, rows=len(order), colour=MUTED)]
    spans = _quartile_spans(answers, colour)
    if spans:
        series.append(spans)
    for name, forced, style in [("Answer", False, 0), ("Forced choice", True, 1)]:
        rows = [row for row, answer in enumerate(answers) if answer.forced == forced]
        if not rows:
            continue
        x = [values[row] for row in rows]
        labels = [f"{experts[row]}: {percent(values[row])}" for row in rows]
        series.append(
            Series(name, "points", x=x, y=rows, colour=colour, style=style, labels=labels)
        )
    summary = _side_by_side_summary(answers, values)
    return Chart(summary, x=axis, y=Axis(rows=tuple(experts)), series=series)


def _quartile_spans(answers: list[Answer], colour: str) -> Series | None:
    rows = []
    starts = []
    ends = []
    for row, answer in enumerate(answers):
        if answer.quartiles:
            rows.append(row)
            starts.append(answer.quartiles.q1)
            ends.append(answer.quartiles.q3)
    if not rows:
        return None
    return Series("Between the quartiles", "spans", x=starts, y=rows, colour=colour, ends=ends)


def _side_by_side_summary(answers: list[Answer], values: list[float]) -> str:
    extent = f"from {percent(min(values))} to {percent(max(values))}"
    summary = f"{counted(len(answers), 'answer')}, {extent}, on a log scale."
    if any(answer.expert == CONSENSUS for answer in answers):
        summary += " The consensus takes the place of the others in the pool."
    elif len(answers) > 1:
        summary += " The linear pool is a weighted average."
        forced_count = sum(answer.forced for answer in answers)
        if 0 < forced_count < len(answers):
            summary += " It leaves out forced choices."
    return summary


def _own_losses(panel: Panel, expert: str, forced: bool) -> dict[Quantity, float]:
    losses = {}
    for answer, value in zip(panel.answers, panel.values, strict=True):
        if answer.expert == expert and answer.quantity.kind == LOSS and answer.forced == forced:
            losses[answer.quantity] = float(value)
    return losses


def cumulative(panel: Panel, expert: str) -> Chart | None:
    """The share of an expert's answers at or below each probability, by environment.

    Forced choices are drawn only if they gave nothing else. None if they gave nothing at all.
    """
    own = _own_losses(panel, expert, forced=False) or _own_losses(panel, expert, forced=True)
    if not own:
        return None
    colours = environment_colours(panel.study)
    series = []
    rows = []
    for style, environment in enumerate(panel.study.judged_environments):
        values = sorted(own[quantity] for quantity in own if quantity.environment == environment.id)
        if not values:
            continue
        shares = np.linspace(0, 1, len(values) + 1).tolist()
        steps = Series(
            environment.name,
            "steps",
            x=[values[0], *values, 1],
            y=[*shares, 1],
            colour=colours[environment.id],
            style=style,
        )
        series.append(steps)
        spread = np.quantile(values, list(_SPREAD.values()))
        rows.append([environment.name, str(len(values)), *map(percent, spread)])
    return Chart(
        "The share of answers at or below each probability. Further right is more dangerous.",
        x=log_probability_axis("Probability of loss", own.values()),
        y=Axis("Share of answers", percent=True, limits=(0, 1.02)),
        series=series,
        table=TextTable(["Environment", "Answers", *_SPREAD], rows),
    )


def _diagonal(name: str, axis: Axis) -> Series:
    ends = (axis.floor, 1)
    return Series(name, "line", x=ends, y=ends, colour=MUTED, faint=True)


def direct_against_forced(panel: Panel, expert: str) -> Chart | None:
    """A point for each question that the expert answered both ways. None if there are none."""
    direct = _own_losses(panel, expert, forced=False)
    forced = _own_losses(panel, expert, forced=True)
    both = [quantity for quantity in direct if quantity in forced]
    if not both:
        return None
    direct_values = [direct[quantity] for quantity in both]
    forced_values = [forced[quantity] for quantity in both]
    x_axis = log_probability_axis("Direct answer", direct_values + forced_values)
    y_axis = log_probability_axis("Forced choice", direct_values + forced_values)

    colours = environment_colours(panel.study)
    series = [_diagonal("The same on both", x_axis)]
    rows = []
    for style, environment in enumerate(panel.study.judged_environments):
        here = [quantity for quantity in both if quantity.environment == environment.id]
        if not here:
            continue
        labels = []
        for quantity in here:
            direct_text = percent(direct[quantity])
            forced_text = percent(forced[quantity])
            labels.append(f"{quantity.item}: {direct_text} direct, {forced_text} forced")
            rows.append([quantity.item, environment.name, direct_text, forced_text])
        points = Series(
            environment.name,
            "points",
            x=[direct[quantity] for quantity in here],
            y=[forced[quantity] for quantity in here],
            colour=colours[environment.id],
            style=style,
            labels=labels,
            faint=True,
        )
        series.append(points)
    summary = (
        f"Over {counted(len(both), 'question')} answered both ways, "
        f"the direct answers average {percent(fmean(direct_values))} "
        f"and the forced choices {percent(fmean(forced_values))}."
    )
    table = TextTable(["Fault", "Environment", "Direct", "Forced choice"], rows, align="ll")
    return Chart(summary, x=x_axis, y=y_axis, series=series, table=table)


def linear_against_log(
    faults: list[str], linear: list[float], log: list[float], colour: str
) -> Chart:
    """A point for each fault. `linear` and `log` are their pools, in the same order."""
    x_axis = log_probability_axis("Linear pool", linear + log)
    y_axis = log_probability_axis("Log pool", linear + log)
    labels = []
    for fault, linear_pool, log_pool in zip(faults, linear, log, strict=True):
        labels.append(f"{fault}: {percent(linear_pool)} linear, {percent(log_pool)} log")
    series = [
        _diagonal("The same in both", x_axis),
        Series("Fault", "points", x=linear, y=log, colour=colour, labels=labels),
    ]
    summary = (
        "Each fault's log pool against its linear pool. "
        "The further below the line, the more the experts disagree."
    )
    return Chart(summary, x=x_axis, y=y_axis, series=series)
