"""A revised environment: each fault and the survival curve, before and after."""

from dataclasses import dataclass
from functools import cached_property

from bbn.inputs import Scenario
from bbn.wording import premise_claim, unconfirmed_premise
from reports.presentation.assessment import Assessment
from reports.presentation.curves import Curves
from reports.presentation.pools import Pools
from reports.presentation.risk_map import RiskMap
from reports.presentation.scenarios import ScenarioDetail
from riskweb.charts.description import Axis, Chart, Series, log_probability_axis
from riskweb.display import TextTable
from riskweb.wording import BLANK, counted, is_blank, listed, percent, plain, survival_percent

_CHARTED = 20


@dataclass(frozen=True)
class RevisionDetail(ScenarioDetail):
    """For one group, before any fix."""

    group: str

    @property
    def base(self) -> str:
        return self.assessment.names[self.scenario.revises]

    @property
    def premise(self) -> str:
        if self.scenario.premise_confirmed:
            return f"The facilitator has confirmed that {premise_claim(self.network, self.base)}."
        return unconfirmed_premise(self.scenario, self.network, self.base)

    @cached_property
    def _values(self) -> dict[str, tuple[float, float]]:
        values = Pools(self.assessment, self.group).values
        return {
            fault: (own[self.scenario.revises], own[self.scenario.id])
            for fault, own in values.items()
        }

    @property
    def statement(self) -> str:
        judged = [pair for pair in self._values.values() if not is_blank(pair[1])]
        if not judged:
            return f"Nobody has judged a fault in {self.base} yet, so there is nothing to revise."
        counts = {
            verb: sum(sign * (after - before) > 1e-12 for before, after in judged)
            for verb, sign in (("raises", 1), ("lowers", -1))
        }
        moves = listed(
            f"{verb} it on {counted(count, 'fault')}" for verb, count in counts.items() if count
        )
        sentence = f"Against {self.base}, it {moves.replace(' it ', ' the chance of loss ', 1) or 'changes nothing'}."
        if not (chart := self.survival):
            return sentence
        # First, since a few dangerous faults can outweigh many slight ones that move the other way.
        (was, now), length = (
            (survival_percent(each.y[-1]) for each in chart.series),
            chart.series[0].x[-1],
        )
        return (
            f"The chance of surviving a mission of {self.assessment.length(length)}, the longest in the log, "
            f"goes from {was} to {now}. {sentence}"
        )

    @property
    def how(self) -> list[Chart]:
        return [self.belief_chart(node) for node in self.between[:8]]

    @property
    def faults_chart(self) -> Chart | None:
        known = {fault: pair for fault, pair in self._values.items() if not is_blank(pair[1])}
        if not (faults := sorted(known, key=lambda fault: -known[fault][1])[:_CHARTED]):
            return None
        assessment, series = self.assessment, []
        for side, place in enumerate((self.scenario.revises, self.scenario.id)):
            values, name = (
                [known[fault][side] for fault in faults],
                ("Before: ", "After: ")[side] + assessment.names[place],
            )
            labels = [
                f"{fault}: {percent(value)}" for fault, value in zip(faults, values, strict=True)
            ]
            series.append(
                Series(
                    name,
                    "points",
                    values,
                    range(len(faults)),
                    assessment.colour(place),
                    1 - side,
                    labels=labels,
                )
            )
        which = (
            f"The {len(faults)} most dangerous of {len(known)} faults"
            if len(known) > len(faults)
            else "Each fault"
        )
        axis = log_probability_axis(
            "Chance of loss (log scale)", (value for each in series for value in each.x)
        )
        return Chart(
            f"{which}, as judged and as revised, before any fix.",
            axis,
            Axis(rows=tuple(faults)),
            series,
        )

    @property
    def faults_table(self) -> TextTable:
        rows = [
            [
                fault,
                self.assessment.faults[fault].description,
                percent(a),
                percent(b),
                plain(b / a, 2) if a > 0 else BLANK,
            ]
            for fault, (a, b) in self._values.items()
        ]
        return TextTable(
            ["Fault", "Description", "Before", "After", "Factor"], rows, "lw", stacked=True
        )

    @cached_property
    def survival(self) -> Chart | None:
        return Curves(self.assessment, self.group).compared(self.scenario.revises, self.scenario.id)

    @cached_property
    def maps(self) -> list[RiskMap]:
        """For each campaign that has one, those that use the scenario first, with the scenario's likeliest ship."""
        mapped = {
            row["campaign"]
            for row in self.assessment.results.rows("risk_map", scenario=self.scenario.id)
        }
        found = [
            RiskMap(self, each) for each in self.assessment.snapshot.campaigns if each.id in mapped
        ]
        return sorted(found, key=lambda each: not each.uses_scenario)

    @property
    def printed_maps(self) -> list[RiskMap]:
        """A campaign that does not use the scenario is only a what-if, which the page offers."""
        return [each for each in self.maps if each.uses_scenario] or self.maps[:1]


def detail_of(assessment: Assessment, scenario: Scenario, group: str = "") -> ScenarioDetail:
    """A revision is shown for the group asked for, or else the one that verdicts use."""
    if not scenario.revises:
        return ScenarioDetail(assessment, scenario)
    return RevisionDetail(
        assessment,
        scenario,
        group if group in assessment.groups else assessment.snapshot.options.group,
    )
