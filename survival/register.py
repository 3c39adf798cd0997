"""The register of fixes as a table and as charts, for its page and for reports."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np

from elicitation.methods.beta import Betas
from riskweb.charts.description import ACCENT, MUTED, Axis, Chart, Series
from riskweb.display import Cell, TextTable
from riskweb.wording import counted, percent, plain
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix


def register_table(
    mitigations: Iterable[Mitigation], fixes: Mapping[str, Fix | None], name: Callable[[str], Cell] = str
) -> TextTable:
    typed = {mitigation.fault: mitigation for mitigation in mitigations}
    rows = []
    for fault, fix in fixes.items():
        given = typed.get(fault, Mitigation(fault))
        unknown = "Asked" if given.asked else "Not given"
        before, after = (percent(fix.prior_mean), percent(fix.posterior_mean)) if fix else (unknown, "No credit")
        rows.append([name(fault), given.action, before, str(given.trials), str(given.recurrences), after])
    headings = ["Fault", "Action", "Chance it works", "Trials", "Recurred", "After trials"]
    if not any(row[1] for row in rows):
        return TextTable([headings[0], *headings[2:]], [[row[0], *row[2:]] for row in rows])
    return TextTable(headings, rows, "lw", stacked=True)


def belief_chart(mitigation: Mitigation, fix: Fix) -> Chart | None:
    """The prior and posterior densities of the chance that a fix works; None if it is taken as certain."""
    if not fix.uncertain:
        return None
    curves = Betas(
        np.array([fix.prior_a, fix.posterior_a]), np.array([fix.prior_b, fix.posterior_b]), np.zeros(2), np.ones(2)
    )
    edges = np.linspace(0, 1, 101)
    # Mass in each step rather than density, which has no top when a shape is below 1.
    heights, middles = np.diff(curves.cdf(edges[:, None]), axis=0).T, ((edges[1:] + edges[:-1]) / 2).tolist()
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
