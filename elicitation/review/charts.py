"""Charts of individual answers, for the facilitator alone."""

from statistics import fmean

import numpy as np

from elicitation.inputs import CONSENSUS, LOSS, Elicitation, Quantity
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


def expert_names(study: Elicitation) -> dict[str, str]:
    return {person.id: person.name or person.id for person in study.people} | {
        CONSENSUS: "Consensus"
    }


def environment_colours(study: Elicitation) -> dict[str, str]:
    return {
        environment.id: colour_of(place) for place, environment in enumerate(study.environments)
    }


def side_by_side(panel: Panel, quantity: Quantity, order: list[int], axis: Axis) -> Chart:
    """One row for each of the answers at the positions `order`."""
    names, colour = (
        expert_names(panel.study),
        environment_colours(panel.study).get(quantity.environment, INK),
    )
    answers, values = [panel.answers[index] for index in order], panel.values[order].tolist()
    pool = float(panel.pool([quantity]).linear[0])
    series = [upright(f"Linear pool, {percent(pool)}", pool, len(order), MUTED)]
    if spread := [
        (row, answer.quartiles) for row, answer in enumerate(answers) if answer.quartiles
    ]:
        starts, ends = [points.q1 for _, points in spread], [points.q3 for _, points in spread]
        series.append(
            Series(
                "Between the quartiles",
                "spans",
                starts,
                [row for row, _ in spread],
                colour,
                ends=ends,
            )
        )
    for style, (label, forced) in enumerate((("Answer", False), ("Forced choice", True))):
        if rows := [row for row, answer in enumerate(answers) if answer.forced == forced]:
            labels = [f"{names[answers[row].expert]}: {percent(values[row])}" for row in rows]
            series.append(
                Series(
                    label,
                    "points",
                    [values[row] for row in rows],
                    rows,
                    colour,
                    style,
                    labels=labels,
                )
            )
    summary = f"{counted(len(order), 'answer')}, from {percent(min(values))} to {percent(max(values))}, on a log scale."
    mixed = len({answer.forced for answer in answers}) > 1
    if any(answer.expert == CONSENSUS for answer in answers):
        summary += " The consensus takes the place of the others in the pool."
    elif len(order) > 1:
        summary += (
            " The linear pool is a weighted average." + " It leaves out forced choices." * mixed
        )
    return Chart(
        summary, axis, Axis(rows=tuple(names[answer.expert] for answer in answers)), series
    )


def _own_losses(panel: Panel, expert: str, forced: bool) -> dict[Quantity, float]:
    return {
        answer.quantity: float(value)
        for answer, value in zip(panel.answers, panel.values, strict=True)
        if answer.expert == expert and answer.quantity.kind == LOSS and answer.forced == forced
    }


def cumulative(panel: Panel, expert: str) -> Chart | None:
    """The share of an expert's answers at or below each probability, by environment."""
    own = _own_losses(panel, expert, forced=False) or _own_losses(panel, expert, forced=True)
    if not own:
        return None
    axis, colours = (
        log_probability_axis("Probability of loss", own.values()),
        environment_colours(panel.study),
    )
    series, rows = [], []
    for style, environment in enumerate(panel.study.judged_environments):
        if values := sorted(
            value for quantity, value in own.items() if quantity.environment == environment.id
        ):
            shares = np.linspace(0, 1, len(values) + 1).tolist()
            series.append(
                Series(
                    environment.name,
                    "steps",
                    [values[0], *values, 1],
                    [*shares, 1],
                    colours[environment.id],
                    style,
                )
            )
            rows.append(
                [
                    environment.name,
                    str(len(values)),
                    *map(percent, np.quantile(values, [0, 0.25, 0.5, 0.75, 1])),
                ]
            )
    table = TextTable(
        [
            "Environment",
            "Answers",
            "Lowest",
            "Lower quartile",
            "Median",
            "Upper quartile",
            "Highest",
        ],
        rows,
    )
    summary = "The share of answers at or below each probability. Further right is more dangerous."
    return Chart(
        summary, axis, Axis("Share of answers", percent=True, limits=(0, 1.02)), series, table
    )


def direct_against_forced(panel: Panel, expert: str) -> Chart | None:
    direct, forced = (
        _own_losses(panel, expert, forced=False),
        _own_losses(panel, expert, forced=True),
    )
    both = [quantity for quantity in direct if quantity in forced]
    if not both:
        return None
    values = [answers[quantity] for quantity in both for answers in (direct, forced)]
    x, y = (
        log_probability_axis("Direct answer", values),
        log_probability_axis("Forced choice", values),
    )
    series, rows = (
        [Series("The same on both", "line", (x.floor, 1), (x.floor, 1), MUTED, faint=True)],
        [],
    )
    colours = environment_colours(panel.study)
    for style, environment in enumerate(panel.study.judged_environments):
        if here := [quantity for quantity in both if quantity.environment == environment.id]:
            labels = [
                f"{q.item}: {percent(direct[q])} direct, {percent(forced[q])} forced" for q in here
            ]
            points = [direct[q] for q in here], [forced[q] for q in here]
            series.append(
                Series(
                    environment.name,
                    "points",
                    *points,
                    colours[environment.id],
                    style,
                    labels=labels,
                    faint=True,
                )
            )
            rows += [
                [q.item, environment.name, percent(direct[q]), percent(forced[q])] for q in here
            ]
    means = [percent(fmean(answers[quantity] for quantity in both)) for answers in (direct, forced)]
    summary = (
        f"Over {counted(len(both), 'question')} answered both ways, "
        f"the direct answers average {means[0]} and the forced choices {means[1]}."
    )
    return Chart(
        summary,
        x,
        y,
        series,
        TextTable(["Fault", "Environment", "Direct", "Forced choice"], rows, "ll"),
    )


def linear_against_log(
    faults: list[str], linear: list[float], log: list[float], colour: str
) -> Chart:
    x, y = (
        log_probability_axis("Linear pool", [*linear, *log]),
        log_probability_axis("Log pool", [*linear, *log]),
    )
    labels = [
        f"{fault}: {percent(a)} linear, {percent(b)} log"
        for fault, a, b in zip(faults, linear, log, strict=True)
    ]
    series = [
        Series("The same in both", "line", (x.floor, 1), (x.floor, 1), MUTED, faint=True),
        Series("Fault", "points", linear, log, colour, labels=labels),
    ]
    return Chart(
        "Each fault's log pool against its linear pool. The further below the line, the more the experts disagree.",
        x,
        y,
        series,
    )
