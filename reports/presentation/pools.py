"""Each fault's pooled probability of loss."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from reports.labels import STAGE_LABELS, group_label
from reports.presentation.assessment import Assessment
from riskweb.charts.description import (
    INK,
    Axis,
    Chart,
    Series,
    log_probability_axis,
    probability_axis,
)
from riskweb.display import TextTable
from riskweb.wording import counted, is_blank, percent

_CHARTED = 20


class RiskLeft(NamedTuple):
    """A fault's highest value in any environment: before its fix, and after it and the trials."""

    fault: str
    before: float
    after: float


@dataclass(frozen=True)
class Pools:
    """One group's pooled values, before any fix."""

    assessment: Assessment
    group: str

    @cached_property
    def values(self) -> dict[str, dict[str, float]]:
        """By fault, then environment."""
        values: dict[str, dict[str, float]] = defaultdict(dict)
        for row in self.assessment.results.rows("pools", group=self.group):
            values[row["fault"]][row["environment"]] = row["value"]
        return values

    @cached_property
    def _worst(self) -> dict[str, float]:
        worst = {}
        for fault, by_environment in self.values.items():
            known = [value for value in by_environment.values() if not is_blank(value)]
            if known:
                worst[fault] = max(known)
        return worst

    @cached_property
    def ranked(self) -> list[str]:
        """The judged faults, by their highest value in any environment."""
        return sorted(self._worst, key=lambda fault: -self._worst[fault])

    @property
    def chart(self) -> Chart | None:
        """The most dangerous faults, with a point for each environment."""
        faults = self.ranked[:_CHARTED]
        if not faults:
            return None
        series = [self._points(faults, environment) for environment in self.assessment.valued]
        charted_values: list[float] = []
        for points in series:
            charted_values.extend(points.x)

        which = "Each fault"
        if len(faults) < len(self.values):
            which = f"The {len(faults)} most dangerous of {counted(len(self.values), 'fault')}"
        group = group_label(self.group, inline=True)
        return Chart(
            f"{which}: the chance of loss before any fix, by {group}.",
            x=log_probability_axis("Probability of loss (log scale)", charted_values),
            y=Axis(rows=tuple(faults)),
            series=series,
        )

    def _points(self, faults: list[str], environment: str) -> Series:
        name = self.assessment.names[environment]
        values = []
        labels = []
        for fault in faults:
            value = self.values[fault][environment]
            values.append(value)
            labels.append(f"{fault}, {name}: {percent(value)}")
        return Series(
            name,
            "points",
            x=values,
            y=range(len(faults)),
            colour=self.assessment.colour(environment),
            style=self.assessment.style(environment),
            labels=labels,
        )

    @cached_property
    def left(self) -> list[RiskLeft]:
        """Each judged fault, the worst after its fix first. Empty if no fix can work."""
        chance_fixed = {}
        for fix in self.assessment.results.rows("mitigations"):
            if not is_blank(fix["posterior_mean"]):
                chance_fixed[fix["fault"]] = fix["posterior_mean"]
        if not any(chance_fixed.values()):
            return []
        risks = []
        for fault in self.ranked:
            before = self._worst[fault]
            after = before * (1 - chance_fixed.get(fault, 0))
            risks.append(RiskLeft(fault, before=before, after=after))
        return sorted(risks, key=lambda risk: -risk.after)

    @property
    def after_fixes(self) -> Chart | None:
        """The faults that are most dangerous now, before and after their fixes."""
        risks = self.left[:_CHARTED]
        if not risks:
            return None
        names = tuple(f"Fault {risk.fault}" for risk in risks)
        before = [risk.before for risk in risks]
        after = [risk.after for risk in risks]
        places = range(len(risks))
        last_stage = STAGE_LABELS[self.assessment.stages[-1]]
        series = [
            Series("Before fixes", "points", x=before, y=places, colour=INK, style=1),
            Series(last_stage, "points", x=after, y=places),
        ]
        faults = counted(len(risks), "fault")
        return Chart(
            f"The {faults} most dangerous now, each in its worst environment.",
            x=probability_axis("Chance that the fault loses the vehicle", before),
            y=Axis(rows=names),
            series=series,
        )

    def table(self, environments: list[str], described: bool = True) -> TextTable:
        """A row for each fault, and a column for each of these environments."""
        rows = []
        for fault in self.assessment.snapshot.faults:
            cells = [fault.id]
            if described:
                cells.append(fault.description)
            for environment in environments:
                cells.append(percent(self.values[fault.id][environment]))
            rows.append(cells)
        names = [self.assessment.names[environment] for environment in environments]
        if described:
            return TextTable(["Fault", "Description", *names], rows, align="lw", stacked=True)
        return TextTable(["Fault", *names], rows)
