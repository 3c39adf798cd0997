"""What a study's overview shows of its results."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from reports.analysis.standing import WITHIN
from reports.presentation.assessment import Assessment
from reports.presentation.curves import Curves
from reports.presentation.deployment import Deployment
from reports.presentation.scenarios import Outlook
from reports.presentation.shares import RiskSources
from reports.presentation.trees import trees_of
from reports.presentation.verdicts import Verdict, verdicts_of
from riskweb.charts.description import Chart
from riskweb.wording import is_blank


class Finding(NamedTuple):
    """What one of the study's models gives, and the route of the page that says more."""

    title: str
    text: str
    route: str


@dataclass(frozen=True)
class Dashboard:
    assessment: Assessment

    @cached_property
    def verdicts(self) -> list[Verdict]:
        return verdicts_of(self.assessment)

    @cached_property
    def survival(self) -> Chart | None:
        return Curves(self.assessment, self.assessment.snapshot.options.group).overview

    @cached_property
    def _deployment(self) -> Deployment:
        return Deployment(self.assessment)

    @cached_property
    def deployment_picture(self) -> Chart | None:
        return self._deployment.picture if self._deployment else None

    @cached_property
    def sources(self) -> RiskSources | None:
        """Of the first campaign that is held back, or else of the first."""
        held_back_first = sorted(self.verdicts, key=lambda verdict: verdict.standing == WITHIN)
        for verdict in held_back_first:
            sources = RiskSources(verdict)
            if sources.by_fault:
                return sources
        return None

    @cached_property
    def findings(self) -> list[Finding]:
        found = []
        if self._deployment:
            found.append(Finding("Deployment", f"{self._deployment.headline}.", "deployment"))
        for tree in trees_of(self.assessment):
            found.append(Finding(f"Fault tree {tree.code}", tree.statement, "trees"))
        for detail in Outlook(self.assessment).with_figures:
            found.append(Finding(detail.scenario.name, detail.statement, "scenarios"))
        return found

    @property
    def has_results(self) -> bool:
        has_figure = any(not is_blank(verdict.check) for verdict in self.verdicts)
        return has_figure or bool(self.survival or self.findings)


# An assessment never changes.
dashboard_of = lru_cache(maxsize=8)(Dashboard)
