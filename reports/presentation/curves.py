"""Survival against distance."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from reports.analysis.model import UPDATED
from reports.analysis.rows import SurvivalRow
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
    def _look_up(self) -> Callable[[str, str], list[SurvivalRow]]:
        """The table is long, so each curve is looked up only once."""
        results = self.assessment.results
        group = self.group

        @cache
        def look_up(environment: str, stage: str) -> list[SurvivalRow]:
            return results.rows("survival", group=group, environment=environment, stage=stage)

        return look_up

    def _rows(self, environment: str, stage: str = UPDATED) -> list[SurvivalRow]:
        return self._look_up(environment, stage)

    @property
    def environments(self) -> list[str]:
        """Those that have a curve."""
        return [place for place in self.assessment.names if self._has_curve(place)]

    def _has_curve(self, environment: str) -> bool:
        return any(not is_blank(row["kaplan_meier"]) for row in self._rows(environment))

    def _steps(
        self,
        name: str,
        *,
        environment: str,
        stage: str = UPDATED,
        colour: str,
        style: int = 0,
        faint: bool = False,
    ) -> Series:
        """The Kaplan-Meier curve."""
        distances = [row["distance"] for row in self._rows(environment, stage)]
        survival = [row["kaplan_meier"] for row in self._rows(environment, stage)]
        x = [0, *distances]
        y = [1, *survival]
        return Series(name, "steps", x=x, y=y, colour=colour, style=style, faint=faint)

    def _smooth(
        self, name: str, *, environment: str, stage: str = UPDATED, colour: str, style: int = 0
    ) -> Series | None:
        """The Weibull curve, if one could be fitted."""
        (fit,) = self.assessment.results.rows(
            "weibull", environment=environment, group=self.group, stage=stage
        )
        if is_blank(fit["scale"]):
            return None
        longest = self._rows(environment, stage)[-1]["distance"]
        # Closer together at the start, where a shape below 1 makes the curve steep.
        distances = longest * np.linspace(0, 1, 50) ** 2
        hazards = (distances / fit["scale"]) ** fit["shape"]
        x = distances.tolist()
        y = np.exp(-hazards).tolist()
        labels = []
        for distance, survival in zip(x, y, strict=True):
            length = self.assessment.length(distance, figures=3)
            labels.append(f"{name}, {length}: {survival_percent(survival)}")
        return Series(name, "line", x=x, y=y, colour=colour, style=style, labels=labels)

    def _best(
        self, name: str, *, environment: str, stage: str = UPDATED, colour: str = "", style: int
    ) -> Series:
        """By the study's estimator, or as steps where there is no Weibull curve."""
        colour = colour or self.assessment.colour(environment)
        if self.assessment.snapshot.options.estimator == "weibull":
            smooth = self._smooth(
                name, environment=environment, stage=stage, colour=colour, style=style
            )
            if smooth:
                return smooth
        return self._steps(name, environment=environment, stage=stage, colour=colour, style=style)

    def _chart(
        self, summary: str, series: list[Series], table: TextTable, title: str = ""
    ) -> Chart:
        chances: list[float] = []
        for curve in series:
            chances.extend(curve.y)
        least = min(chance for chance in chances if not is_blank(chance))
        span = max(1 - least, 1e-3)
        bottom = max(0, 1 - span * 1.06)
        top = 1 + span * 0.03
        longest = max(series[0].x) or 1
        return Chart(
            summary,
            x=Axis(f"Mission length ({self.assessment.snapshot.unit})", limits=(0, longest)),
            y=Axis("Chance of survival", percent=True, limits=(bottom, top)),
            series=series,
            table=table,
            title=title,
        )

    def _final_length(self, curve: Series) -> str:
        return self.assessment.length(curve.x[-1])

    def _ends(self, series: list[Series], heading: str) -> TextTable:
        """Where each curve ends."""
        rows = [[curve.name, _final_survival(curve)] for curve in series]
        return TextTable([heading, f"Survival to {self._final_length(series[0])}"], rows)

    @cached_property
    def overview(self) -> Chart | None:
        """Every environment's curve on one chart."""
        series = []
        for environment in self.environments:
            name = self.assessment.names[environment]
            style = self.assessment.style(environment)
            series.append(self._best(name, environment=environment, style=style))
        if not series:
            return None
        worst = min(series, key=lambda curve: curve.y[-1])
        summary = (
            "The chance of surviving one mission of each length, "
            f"by {group_label(self.group, inline=True)}. "
            f"Over {self._final_length(worst)}, the longest in the log, "
            f"it falls to {_final_survival(worst)} in {worst.name}."
        )
        return self._chart(summary, series, self._ends(series, "Environment"))

    def compared(self, before: str, after: str) -> Chart | None:
        """Two environments on one chart, in that order. None unless both have a curve."""
        drawn = self.environments
        if before not in drawn or after not in drawn:
            return None
        names = self.assessment.names
        was = self._best(f"Before: {names[before]}", environment=before, style=1)
        now = self._best(f"After: {names[after]}", environment=after, style=0)
        summary = (
            f"The chance of surviving one mission, by {group_label(self.group, inline=True)}, "
            f"with fixes counted in. Over {self._final_length(was)} "
            f"it goes from {_final_survival(was)} to {_final_survival(now)}."
        )
        series = [was, now]
        return self._chart(summary, series, self._ends(series, "Environment"))

    @cached_property
    def with_bands(self) -> list[Chart]:
        """A chart for each environment, with both estimators and the band."""
        return [self._with_band(environment) for environment in self.environments]

    def _with_band(self, environment: str) -> Chart:
        colour = self.assessment.colour(environment)
        series = [self._steps("Kaplan-Meier", environment=environment, colour=INK, faint=True)]
        smooth = self._smooth("Weibull", environment=environment, colour=colour)
        if smooth:
            series.append(smooth)

        rows = self._rows(environment)
        last = rows[-1]
        survival = last["weibull"]
        if is_blank(survival):
            survival = last["kaplan_meier"]
        longest = self.assessment.length(last["distance"])
        summary = f"{survival_percent(survival)} of missions of {longest} come back"
        if not is_blank(last["low"]):
            series.append(_band(rows, colour))
            low = survival_percent(last["low"])
            high = survival_percent(last["high"])
            summary += f" by the Weibull curve, band {low} to {high}"
        title = self.assessment.names[environment]
        return self._chart(f"{summary}.", series, self.table(environment), title)

    def table(self, environment: str) -> TextTable:
        """Survival to each logged distance, with the band if there is one."""
        curve = self._rows(environment)
        has_band = any(not is_blank(row["low"]) for row in curve)
        headings = [f"Length ({self.assessment.snapshot.unit})", "Kaplan-Meier", "Weibull"]
        if has_band:
            headings += ["Low", "High"]
        rows = []
        for row in curve:
            cells = [
                plain(row["distance"]),
                survival_percent(row["kaplan_meier"]),
                survival_percent(row["weibull"]),
            ]
            if has_band:
                cells += [survival_percent(row["low"]), survival_percent(row["high"])]
            rows.append(cells)
        return TextTable(headings, rows, align="r")

    @property
    def by_stage(self) -> list[Chart]:
        """Before fixes, after them and after trials, where those differ."""
        if len(self.assessment.stages) < 2:
            return []
        return [self._stages_in(environment) for environment in self.environments]

    def _stages_in(self, environment: str) -> Chart:
        stages = self.assessment.stages
        series = []
        figures = []
        for number, stage in enumerate(stages, 1):
            # The last stage is solid and in colour. Earlier ones are grey, each with its own dash.
            later_count = len(stages) - number
            colour = MUTED if later_count else self.assessment.colour(environment)
            name = STAGE_LABELS[stage]
            curve = self._best(
                name, environment=environment, stage=stage, colour=colour, style=later_count
            )
            series.append(curve)
            figures.append(f"{_final_survival(curve)} {name.lower()}")
        summary = f"Over {self._final_length(series[0])}: {', '.join(figures)}."
        title = self.assessment.names[environment]
        return self._chart(summary, series, self._ends(series, "Stage"), title)


def _final_survival(curve: Series) -> str:
    return survival_percent(curve.y[-1])


def _band(rows: list[SurvivalRow], colour: str) -> Series:
    distances = [row["distance"] for row in rows]
    lows = [row["low"] for row in rows]
    highs = [row["high"] for row in rows]
    return Series(
        "90% band", "band", x=[0, *distances], y=[1, *lows], ends=[1, *highs], colour=colour
    )


def weibull_table(assessment: Assessment) -> TextTable:
    """The scale and shape at each stage, for each environment and group that has a fit."""
    all_fits = {}
    for row in assessment.results.rows("weibull"):
        all_fits[row["environment"], row["group"], row["stage"]] = row

    rows = []
    for environment, name in assessment.names.items():
        for group in assessment.groups:
            fits = [all_fits[environment, group, stage] for stage in assessment.stages]
            if all(is_blank(fit["shape"]) for fit in fits):
                continue
            cells = [name, group_label(group)]
            for fit in fits:
                cells += [plain(fit["scale"], figures=4), plain(fit["shape"], figures=4)]
            rows.append(cells)
    return TextTable(_weibull_headings(assessment.stages), rows, align="ll")


def _weibull_headings(stages: list[str]) -> list[str]:
    headings = ["Environment", "Group"]
    if len(stages) == 1:
        return [*headings, "Scale", "Shape"]
    for stage in stages:
        when = STAGE_LABELS[stage].lower()
        headings += [f"Scale, {when}", f"Shape, {when}"]
    return headings
