"""Each fault's pooled probability of loss."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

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
        known = {
            fault: [v for v in own.values() if not is_blank(v)]
            for fault, own in self.values.items()
        }
        return {fault: max(values) for fault, values in known.items() if values}

    @cached_property
    def ranked(self) -> list[str]:
        """The judged faults, by their highest value in any environment."""
        return sorted(self._worst, key=lambda fault: -self._worst[fault])

    @property
    def chart(self) -> Chart | None:
        assessment, faults = self.assessment, self.ranked[:_CHARTED]
        if not faults:
            return None
        series = []
        for environment in assessment.valued:
            name, values = (
                assessment.names[environment],
                [self.values[fault][environment] for fault in faults],
            )
            labels = [
                f"{fault}, {name}: {percent(value)}"
                for fault, value in zip(faults, values, strict=True)
            ]
            style = assessment.colour(environment), assessment.style(environment)
            series.append(Series(name, "points", values, range(len(faults)), *style, labels=labels))
        which = (
            f"The {len(faults)} most dangerous of {counted(len(self.values), 'fault')}"
            if len(faults) < len(self.values)
            else "Each fault"
        )
        summary = f"{which}: the chance of loss before any fix, by {group_label(self.group, inline=True)}."
        axis = log_probability_axis(
            "Probability of loss (log scale)", (value for each in series for value in each.x)
        )
        return Chart(summary, axis, Axis(rows=tuple(faults)), series)

    @cached_property
    def left(self) -> list[tuple[str, float, float]]:
        """Each fault with its highest value before fixes and after them and the trials, the worst afterwards first."""
        rows = self.assessment.results.rows("mitigations")
        fixed = {
            row["fault"]: row["posterior_mean"]
            for row in rows
            if not is_blank(row["posterior_mean"])
        }
        found = (
            (fault, self._worst[fault], self._worst[fault] * (1 - fixed.get(fault, 0)))
            for fault in self.ranked
        )
        return sorted(found, key=lambda each: -each[2]) if any(fixed.values()) else []

    @property
    def after_fixes(self) -> Chart | None:
        if not self.left:
            return None
        faults, before, after = zip(*self.left[:_CHARTED], strict=True)
        rows, last = range(len(faults)), STAGE_LABELS[self.assessment.stages[-1]]
        series = [
            Series("Before fixes", "points", before, rows, INK, 1),
            Series(last, "points", after, rows),
        ]
        summary = f"The {counted(len(faults), 'fault')} most dangerous now, each in its worst environment."
        return Chart(
            summary,
            probability_axis("Chance that the fault loses the vehicle", before),
            Axis(rows=tuple(f"Fault {f}" for f in faults)),
            series,
        )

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
        headings = [
            "Fault",
            *["Description"] * described,
            *(assessment.names[each] for each in environments),
        ]
        return TextTable(headings, rows, "lw" if described else "l", stacked=described)
