"""Survival against distance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np

from reports.analysis.model import UPDATED
from reports.analysis.results import Record
from reports.labels import STAGE_LABELS, group_label
from reports.presentation.assessment import Assessment
from riskweb.charts.description import INK, MUTED, Axis, Chart, Series
from riskweb.display import TextTable
from riskweb.wording import is_blank, plain, survival_percent


@dataclass(frozen=True)
class Curves:
    """One group's curves. Unless a stage is named, they are those that verdicts use."""

    assessment: Assessment
    group: str

    @cached_property
    def _rows_of(self) -> Callable[..., list[Record]]:
        return cache(partial(self.assessment.results.rows, "survival", group=self.group))

    def _rows(self, environment: str, stage: str = UPDATED) -> list[Record]:
        return self._rows_of(environment=environment, stage=stage)

    @property
    def environments(self) -> list[str]:
        """Those that have a curve."""
        return [
            e
            for e in self.assessment.names
            if any(not is_blank(row["kaplan_meier"]) for row in self._rows(e))
        ]

    def _steps(
        self,
        name: str,
        environment: str,
        stage: str,
        colour: str,
        style: int = 0,
        faint: bool = False,
    ) -> Series:
        rows = self._rows(environment, stage)
        x, y = [0, *(row["distance"] for row in rows)], [1, *(row["kaplan_meier"] for row in rows)]
        return Series(name, "steps", x, y, colour, style, faint=faint)

    def _smooth(
        self, name: str, environment: str, stage: str, colour: str, style: int = 0
    ) -> Series | None:
        (fit,) = self.assessment.results.rows(
            "weibull", environment=environment, group=self.group, stage=stage
        )
        if is_blank(fit["scale"]):
            return None
        # Closer together at the start, where a shape below 1 makes the curve steep.
        x = self._rows(environment, stage)[-1]["distance"] * np.linspace(0, 1, 50) ** 2
        y = np.exp(-((x / fit["scale"]) ** fit["shape"]))
        labels = [
            f"{name}, {self.assessment.length(at, 3)}: {survival_percent(value)}"
            for at, value in zip(x, y, strict=True)
        ]
        return Series(name, "line", x.tolist(), y.tolist(), colour, style, labels=labels)

    def _best(self, name: str, environment: str, stage: str, colour: str, style: int) -> Series:
        """By the study's estimator, or as steps where there is no Weibull curve."""
        smooth = self._smooth(name, environment, stage, colour, style)
        if self.assessment.snapshot.options.estimator == "weibull" and smooth:
            return smooth
        return self._steps(name, environment, stage, colour, style)

    def _chart(
        self, summary: str, series: list[Series], table: TextTable, title: str = ""
    ) -> Chart:
        least = min(value for each in series for value in each.y if not is_blank(value))
        span = max(1 - least, 1e-3)
        x = Axis(
            f"Mission length ({self.assessment.snapshot.unit})", limits=(0, max(series[0].x) or 1)
        )
        y = Axis(
            "Chance of survival", percent=True, limits=(max(0, 1 - span * 1.06), 1 + span * 0.03)
        )
        return Chart(summary, x, y, series, table, title)

    def _ends(self, series: list[Series], heading: str) -> TextTable:
        length = self.assessment.length(series[0].x[-1])
        return TextTable(
            [heading, f"Survival to {length}"],
            [[each.name, survival_percent(each.y[-1])] for each in series],
        )

    @cached_property
    def overview(self) -> Chart | None:
        assessment = self.assessment
        series = [
            self._best(assessment.names[e], e, UPDATED, assessment.colour(e), assessment.style(e))
            for e in self.environments
        ]
        if not series:
            return None
        worst = min(series, key=lambda each: each.y[-1])
        summary = (
            f"The chance of surviving one mission of each length, by {group_label(self.group, inline=True)}. Over "
            f"{assessment.length(worst.x[-1])}, the longest in the log, it falls to "
            f"{survival_percent(worst.y[-1])} in {worst.name}."
        )
        return self._chart(summary, series, self._ends(series, "Environment"))

    def compared(self, before: str, after: str) -> Chart | None:
        assessment = self.assessment
        if not {before, after} <= set(self.environments):
            return None
        series = [
            self._best(
                f"{when}: {assessment.names[each]}", each, UPDATED, assessment.colour(each), style
            )
            for when, each, style in (("Before", before, 1), ("After", after, 0))
        ]
        was, now = (survival_percent(each.y[-1]) for each in series)
        summary = (
            f"The chance of surviving one mission, by {group_label(self.group, inline=True)}, with fixes counted in. "
            f"Over {assessment.length(series[0].x[-1])} it goes from {was} to {now}."
        )
        return self._chart(summary, series, self._ends(series, "Environment"))

    @cached_property
    def with_bands(self) -> list[Chart]:
        charts = []
        for environment in self.environments:
            rows, colour = self._rows(environment), self.assessment.colour(environment)
            series = [self._steps("Kaplan-Meier", environment, UPDATED, INK, faint=True)]
            series += filter(None, [self._smooth("Weibull", environment, UPDATED, colour)])
            last = rows[-1]
            value = last["kaplan_meier"] if is_blank(last["weibull"]) else last["weibull"]
            summary = f"{survival_percent(value)} of missions of {self.assessment.length(last['distance'])} come back"
            if not is_blank(last["low"]):
                x, low, high = (
                    [start, *(row[c] for row in rows)]
                    for start, c in ((0, "distance"), (1, "low"), (1, "high"))
                )
                series.append(Series("90% band", "band", x, low, colour, ends=high))
                summary += f" by the Weibull curve, band {survival_percent(last['low'])} to {survival_percent(last['high'])}"
            charts.append(
                self._chart(
                    f"{summary}.",
                    series,
                    self.table(environment),
                    self.assessment.names[environment],
                )
            )
        return charts

    def table(self, environment: str) -> TextTable:
        found = self._rows(environment)
        columns = {"kaplan_meier": "Kaplan-Meier", "weibull": "Weibull"}
        if not all(is_blank(row["low"]) for row in found):
            columns |= {"low": "Low", "high": "High"}
        rows = [
            [plain(row["distance"]), *(survival_percent(row[column]) for column in columns)]
            for row in found
        ]
        return TextTable(
            [f"Length ({self.assessment.snapshot.unit})", *columns.values()], rows, "r"
        )

    @property
    def by_stage(self) -> list[Chart]:
        """Before fixes, after them and after trials, where those differ."""
        stages, charts = self.assessment.stages, []
        for environment in self.environments if len(stages) > 1 else ():
            series = [
                self._best(
                    STAGE_LABELS[stage],
                    environment,
                    stage,
                    self.assessment.colour(environment) if later == 0 else MUTED,
                    later,
                )
                for later, stage in reversed(list(enumerate(reversed(stages))))
            ]
            figures = ", ".join(
                f"{survival_percent(each.y[-1])} {each.name.lower()}" for each in series
            )
            summary = f"Over {self.assessment.length(series[0].x[-1])}: {figures}."
            charts.append(
                self._chart(
                    summary, series, self._ends(series, "Stage"), self.assessment.names[environment]
                )
            )
        return charts


def weibull_table(assessment: Assessment) -> TextTable:
    fits = {
        (row["environment"], row["group"], row["stage"]): row
        for row in assessment.results.rows("weibull")
    }
    rows = []
    for environment, name in assessment.names.items():
        for group in assessment.groups:
            own = [fits[environment, group, stage] for stage in assessment.stages]
            if any(not is_blank(fit["shape"]) for fit in own):
                rows.append(
                    [
                        name,
                        group_label(group),
                        *(plain(fit[part], 4) for fit in own for part in ("scale", "shape")),
                    ]
                )
    several = len(assessment.stages) > 1
    headings = (
        f"{part}, {STAGE_LABELS[s].lower()}" if several else part
        for s in assessment.stages
        for part in ("Scale", "Shape")
    )
    return TextTable(["Environment", "Group", *headings], rows, "ll")
