"""Each fault's pooled probability of loss."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from reports.labels import group_label
from reports.presentation.assessment import Assessment
from riskweb.charts.description import Axis, Chart, Series, log_probability_axis
from riskweb.display import TextTable
from riskweb.wording import counted, is_blank, percent

_CHARTED = 20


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
    def ranked(self) -> list[str]:
        """The judged faults, by their highest value in any environment."""
        worst = {
            f: max((v for v in own.values() if not is_blank(v)), default=math.nan) for f, own in self.values.items()
        }
        return sorted((fault for fault in worst if not is_blank(worst[fault])), key=lambda fault: -worst[fault])

    @property
    def chart(self) -> Chart | None:
        assessment, faults = self.assessment, self.ranked[:_CHARTED]
        if not faults:
            return None
        series = []
        for environment in assessment.valued:
            name, values = assessment.names[environment], [self.values[fault][environment] for fault in faults]
            labels = [f"{fault}, {name}: {percent(value)}" for fault, value in zip(faults, values, strict=True)]
            style = assessment.colour(environment), assessment.style(environment)
            series.append(Series(name, "points", values, range(len(faults)), *style, labels=labels))
        which = (
            f"The {len(faults)} most dangerous of {counted(len(self.values), 'fault')}"
            if len(faults) < len(self.values)
            else "Each fault"
        )
        summary = f"{which}: its chance of loss before any fix, by {group_label(self.group, inline=True)}."
        axis = log_probability_axis("Probability of loss (log scale)", (value for each in series for value in each.x))
        return Chart(summary, axis, Axis(rows=tuple(faults)), series)

    def table(self, environments: list[str], described: bool = True) -> TextTable:
        assessment = self.assessment
        rows = [
            [
                fault.id,
                *[fault.description] * described,
                *(percent(self.values[fault.id][each]) for each in environments),
            ]
            for fault in assessment.snapshot.faults
        ]
        headings = ["Fault", *["Description"] * described, *(assessment.names[each] for each in environments)]
        return TextTable(headings, rows, "lw" if described else "l")
