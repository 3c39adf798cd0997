"""A revised environment: each fault and the survival curve, before and after."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from bbn.inputs import Scenario
from bbn.wording import premise_claim, unconfirmed_premise
from reports.presentation.assessment import Assessment
from reports.presentation.curves import Curves
from reports.presentation.pools import Pools
from reports.presentation.risk_map import RiskMap
from reports.presentation.scenarios import ScenarioDetail
from riskweb.charts.description import Axis, Chart, Series, log_probability_axis
from riskweb.display import TextTable
from riskweb.wording import BLANK, counted, is_blank, percent, plain, survival_percent

_CHARTED = 20
_CHARTED_NODES = 8


class _Change(NamedTuple):
    """A fault's chance of loss as it was judged, and as it is revised."""

    fault: str
    before: float
    after: float


@dataclass(frozen=True)
class RevisionDetail(ScenarioDetail):
    """For one group, before any fix."""

    group: str

    @property
    def base(self) -> str:
        """The name of the environment that is revised."""
        return self.assessment.names[self.scenario.revises]

    @property
    def premise(self) -> str:
        if self.scenario.premise_confirmed:
            return f"The facilitator has confirmed that {premise_claim(self.network, self.base)}."
        return unconfirmed_premise(self.scenario, self.network, self.base)

    @cached_property
    def _changes(self) -> list[_Change]:
        changes = []
        for fault, by_environment in Pools(self.assessment, self.group).values.items():
            before = by_environment[self.scenario.revises]
            after = by_environment[self.scenario.id]
            changes.append(_Change(fault, before=before, after=after))
        return changes

    @cached_property
    def _judged(self) -> list[_Change]:
        return [change for change in self._changes if not is_blank(change.after)]

    @property
    def statement(self) -> str:
        if not self._judged:
            return f"Nobody has judged a fault in {self.base} yet, so there is nothing to revise."
        on_faults = f"Against {self.base}, it {self._effect_on_faults()}."
        if not self.survival:
            return on_faults
        before, after = self.survival.series
        longest = self.assessment.length(before.x[-1])
        was = survival_percent(before.y[-1])
        now = survival_percent(after.y[-1])
        # Survival comes first, since a few dangerous faults can outweigh many slight ones that
        # move the other way.
        return (
            f"The chance of surviving a mission of {longest}, the longest in the log, "
            f"goes from {was} to {now}. {on_faults}"
        )

    def _effect_on_faults(self) -> str:
        rises = [change.after - change.before for change in self._judged]
        raised_count = sum(rise > 1e-12 for rise in rises)
        lowered_count = sum(rise < -1e-12 for rise in rises)
        raised = counted(raised_count, "fault")
        lowered = counted(lowered_count, "fault")
        if raised_count and lowered_count:
            return f"raises the chance of loss on {raised} and lowers it on {lowered}"
        if raised_count:
            return f"raises the chance of loss on {raised}"
        if lowered_count:
            return f"lowers the chance of loss on {lowered}"
        return "changes nothing"

    @property
    def how(self) -> list[Chart]:
        """How the network gets from its inputs to the revision, node by node."""
        return [self.belief_chart(node) for node in self.between[:_CHARTED_NODES]]

    @property
    def faults_chart(self) -> Chart | None:
        """The faults that are most dangerous once revised, before and after."""
        if not self._judged:
            return None
        worst_first = sorted(self._judged, key=lambda change: -change.after)
        charted = worst_first[:_CHARTED]
        before = {change.fault: change.before for change in charted}
        after = {change.fault: change.after for change in charted}
        series = [
            self._points("Before", before, environment=self.scenario.revises, style=1),
            self._points("After", after, environment=self.scenario.id, style=0),
        ]
        which = "Each fault"
        if len(charted) < len(self._judged):
            which = f"The {len(charted)} most dangerous of {len(self._judged)} faults"
        chances = [*before.values(), *after.values()]
        return Chart(
            f"{which}, as judged and as revised, before any fix.",
            x=log_probability_axis("Chance of loss (log scale)", chances),
            y=Axis(rows=tuple(change.fault for change in charted)),
            series=series,
        )

    def _points(self, when: str, chances: dict[str, float], environment: str, style: int) -> Series:
        labels = [f"{fault}: {percent(chance)}" for fault, chance in chances.items()]
        return Series(
            f"{when}: {self.assessment.names[environment]}",
            "points",
            x=list(chances.values()),
            y=range(len(chances)),
            colour=self.assessment.colour(environment),
            style=style,
            labels=labels,
        )

    @property
    def faults_table(self) -> TextTable:
        rows = []
        for change in self._changes:
            factor = BLANK
            if change.before > 0:
                factor = plain(change.after / change.before, figures=2)
            cells = [
                change.fault,
                self.assessment.faults[change.fault].description,
                percent(change.before),
                percent(change.after),
                factor,
            ]
            rows.append(cells)
        headings = ["Fault", "Description", "Before", "After", "Factor"]
        return TextTable(headings, rows, align="lw", stacked=True)

    @cached_property
    def survival(self) -> Chart | None:
        curves = Curves(self.assessment, self.group)
        return curves.compared(before=self.scenario.revises, after=self.scenario.id)

    @cached_property
    def maps(self) -> list[RiskMap]:
        """For each campaign that has one, with the scenario's likeliest ship.

        Campaigns that use the scenario come first.
        """
        rows = self.assessment.results.rows("risk_map", scenario=self.scenario.id)
        mapped = {row["campaign"] for row in rows}
        campaigns = self.assessment.snapshot.campaigns
        maps = [RiskMap(self, campaign) for campaign in campaigns if campaign.id in mapped]
        return sorted(maps, key=lambda risk_map: not risk_map.uses_scenario)

    @property
    def printed_maps(self) -> list[RiskMap]:
        """A campaign that does not use the scenario is only a what-if, which the page offers."""
        in_use = [risk_map for risk_map in self.maps if risk_map.uses_scenario]
        return in_use or self.maps[:1]


def detail_of(assessment: Assessment, scenario: Scenario, group: str = "") -> ScenarioDetail:
    """A revision is shown for the group asked for, or else the one that verdicts use."""
    if not scenario.revises:
        return ScenarioDetail(assessment, scenario)
    if group not in assessment.groups:
        group = assessment.snapshot.options.group
    return RevisionDetail(assessment, scenario, group)
