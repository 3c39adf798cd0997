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
    """A row for each of `fixes`, with trials and recurrences as they are given.

    Pass `with_logged_trials` to include the log's. `name` makes the cell for a fault's id.
    """
    return _register(mitigations, logged={}, fixes=fixes, name=name)


def register_with_sources(
    study: Elicitation,
    typed: Sequence[Mitigation],
    fixes: Mapping[str, Fix | None],
    name: Callable[[str], Cell],
) -> TextTable:
    """The same from the fixes as they were typed, with the log's counts beside the typed ones."""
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
        row = _row(given, logged.get(fault), fix)
        row["Fault"] = name(fault)
        rows.append(row)

    headings = ["Fault"]
    for optional in ("Action", "Fitted"):
        if any(row[optional] for row in rows):
            headings.append(optional)
    headings += ["Chance it works", "Trials", "Recurred", "After trials"]
    cells = []
    for row in rows:
        cells.append([row[heading] for heading in headings])
    if "Action" in headings:
        return TextTable(headings, cells, align="lw", stacked=True)
    return TextTable(headings, cells, stacked="Fitted" in headings)


def _row(given: Mitigation, logged: Logged | None, fix: Fix | None) -> dict[str, Cell]:
    """By heading: all but the fault's own cell."""
    row: dict[str, Cell] = {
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
    if given.since and logged is not None:
        row["Trials"] = _by_source(logged=logged.trials, typed=given.trials)
        row["Recurred"] = _by_source(logged=logged.recurrences, typed=given.recurrences)
    return row


def _by_source(logged: int, typed: int) -> str:
    if typed:
        return f"{logged} logged + {typed} typed"
    return f"{logged} logged"


def belief_chart(mitigation: Mitigation, fix: Fix) -> Chart | None:
    """The prior and posterior of the chance that a fix works. None if it is taken as certain."""
    if not fix.uncertain:
        return None
    curves = Betas(
        a=np.array([fix.prior_a, fix.posterior_a]),
        b=np.array([fix.prior_b, fix.posterior_b]),
        lower=np.zeros(2),
        upper=np.ones(2),
    )
    edges = np.linspace(0, 1, 101)
    middles = ((edges[1:] + edges[:-1]) / 2).tolist()
    # Mass in each step rather than density, which has no top when a shape is below 1.
    masses = np.diff(curves.cdf(edges[:, None]), axis=0)
    prior, posterior = masses.T.tolist()

    series = [Series("Before trials", "line", x=middles, y=prior, colour=MUTED, style=1)]
    summary = f"{percent(fix.prior_mean)} likely to work"
    if mitigation.trials:
        series.append(Series("After trials", "line", x=middles, y=posterior, colour=ACCENT))
        trials = counted(mitigation.trials, "trial")
        recurrences = counted(mitigation.recurrences, "recurrence")
        summary += f", and {percent(fix.posterior_mean)} after {trials} with {recurrences}"
    return Chart(
        f"{summary}.",
        x=Axis("Chance that the fix works", percent=True, limits=(0, 1)),
        y=Axis("Belief in each 1% step", percent=True, limits=(0, float(masses.max()) * 1.08)),
        series=series,
        table=_belief_table([line.name for line in series], curves),
        title=f"Fix of fault {mitigation.fault}",
    )


def _belief_table(names: list[str], curves: Betas) -> TextTable:
    """A row for each name, from the curve in the same place."""
    low = curves.quantile(0.05)
    high = curves.quantile(0.95)
    rows = []
    for place, name in enumerate(names):
        row = [
            name,
            percent(curves.mean[place]),
            percent(low[place]),
            percent(high[place]),
            plain(curves.a[place], 4),
            plain(curves.b[place], 4),
        ]
        rows.append(row)
    return TextTable(["Belief", "Mean", "5% point", "95% point", "Beta a", "Beta b"], rows)
