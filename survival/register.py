"""The register of fixes as a table and as charts, for its page and for reports."""

from collections.abc import Callable, Iterable, Mapping, Sequence

import numpy as np

from elicitation.inputs import Elicitation
from elicitation.methods.beta import Betas
from riskweb.charts.description import ACCENT, MUTED, Axis, Chart, Series
from riskweb.display import Cell, TextTable
from riskweb.wording import counted, percent, plain
from survival.fixes import Logged, logged_trials
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix


def register_table(
    mitigations: Iterable[Mitigation],
    fixes: Mapping[str, Fix | None],
    name: Callable[[str], Cell] = str,
) -> TextTable:
    """With trials and recurrences as they are given. Pass `with_logged_trials` to include the log's."""
    return _register(mitigations, {}, fixes, name)


def register_with_sources(
    study: Elicitation,
    typed: Sequence[Mitigation],
    fixes: Mapping[str, Fix | None],
    name: Callable[[str], Cell],
) -> TextTable:
    """The same from the fixes as they were typed, with what the log adds beside each typed count."""
    return _register(typed, logged_trials(study, typed), fixes, name)


def _register(
    mitigations: Iterable[Mitigation],
    logged: Mapping[str, Logged],
    fixes: Mapping[str, Fix | None],
    name: Callable[[str], Cell],
) -> TextTable:
    by_fault = {mitigation.fault: mitigation for mitigation in mitigations}
    rows: list[dict[str, Cell]] = []
    for fault, fix in fixes.items():
        given = by_fault.get(fault, Mitigation(fault))
        row = {
            "Fault": name(fault),
            "Action": given.action,
            "Fitted": str(given.since or ""),
            "Chance it works": "Asked" if given.asked else "Not given",
            "Trials": str(given.trials),
            "Recurred": str(given.recurrences),
            "After trials": "No credit",
        }
        if fix:
            row["Chance it works"] = percent(fix.prior_mean)
            row["After trials"] = percent(fix.posterior_mean)
        if given.since and fault in logged:
            row["Trials"] = _by_source(logged[fault].trials, given.trials)
            row["Recurred"] = _by_source(logged[fault].recurrences, given.recurrences)
        rows.append(row)

    headings = ["Fault"]
    for optional in ("Action", "Fitted"):
        if any(row[optional] for row in rows):
            headings.append(optional)
    headings += ["Chance it works", "Trials", "Recurred", "After trials"]
    cells = [[row[heading] for heading in headings] for row in rows]
    if "Action" in headings:
        return TextTable(headings, cells, "lw", stacked=True)
    return TextTable(headings, cells, stacked="Fitted" in headings)


def _by_source(logged: int, typed: int) -> str:
    if typed:
        return f"{logged} logged + {typed} typed"
    return f"{logged} logged"


def belief_chart(mitigation: Mitigation, fix: Fix) -> Chart | None:
    """The prior and posterior densities of the chance that a fix works; None if it is taken as certain."""
    if not fix.uncertain:
        return None
    curves = Betas(
        np.array([fix.prior_a, fix.posterior_a]),
        np.array([fix.prior_b, fix.posterior_b]),
        np.zeros(2),
        np.ones(2),
    )
    edges = np.linspace(0, 1, 101)
    # Mass in each step rather than density, which has no top when a shape is below 1.
    heights, middles = (
        np.diff(curves.cdf(edges[:, None]), axis=0).T,
        ((edges[1:] + edges[:-1]) / 2).tolist(),
    )
    series = [Series("Before trials", "line", middles, heights[0].tolist(), MUTED, style=1)]
    summary = f"{percent(fix.prior_mean)} likely to work"
    if mitigation.trials:
        series.append(Series("After trials", "line", middles, heights[1].tolist(), ACCENT))
        tried = f"{counted(mitigation.trials, 'trial')} with {counted(mitigation.recurrences, 'recurrence')}"
        summary += f", and {percent(fix.posterior_mean)} after {tried}"
    points = curves.quantile(np.array([[0.05], [0.95]])).T
    rows = [
        [
            each.name,
            percent(curves.mean[place]),
            *map(percent, points[place]),
            plain(curves.a[place], 4),
            plain(curves.b[place], 4),
        ]
        for place, each in enumerate(series)
    ]
    table = TextTable(["Belief", "Mean", "5% point", "95% point", "Beta a", "Beta b"], rows)
    y = Axis("Belief in each 1% step", percent=True, limits=(0, float(heights.max()) * 1.08))
    return Chart(
        f"{summary}.",
        Axis("Chance that the fix works", percent=True, limits=(0, 1)),
        y,
        series,
        table,
        f"Fix of fault {mitigation.fault}",
    )
