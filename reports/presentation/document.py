"""The parts of a report. One that the study lacks is empty, and the template leaves it out."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from bbn.check_tables import CheckTables
from bbn.inputs import Scenario
from elicitation.inputs import QUARTILES
from reports.analysis.results import COLUMNS
from reports.analysis.scenario_warnings import network_subject
from reports.labels import CHOICE_LABELS, OPTION_LABELS, choice_label
from reports.presentation.appendices import appendices
from reports.presentation.assessment import Assessment
from reports.presentation.campaigns import CampaignDetail, what_figures_hang_on
from reports.presentation.curves import Curves
from reports.presentation.deployment import Deployment
from reports.presentation.panel import PanelDetail
from reports.presentation.pools import Pools
from reports.presentation.revisions import detail_of
from reports.presentation.scenarios import Outlook, ScenarioDetail
from reports.presentation.summary import Summary
from reports.presentation.trees import TreeDetail, trees_of
from reports.presentation.verdicts import verdicts_of
from reports.snapshot import CHOICES
from riskweb.charts.description import Chart
from riskweb.display import TextTable
from riskweb.wording import counted, is_blank, listed, percent, probability
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix
from survival.register import belief_chart, register_table

_KEY_FAULTS = 6
_BELIEFS = 4


@dataclass(frozen=True)
class Document:
    """Unless it is `full`, it leaves the long tables to the annex."""

    assessment: Assessment
    full: bool = True

    @property
    def in_brief(self) -> bool:
        """With campaigns to decide on, whatever does not bear on them waits for the full report."""
        return bool(self.assessment.snapshot.campaigns) and not self.full

    @cached_property
    def summary(self) -> Summary:
        return Summary(self.assessment, verdicts_of(self.assessment))

    @cached_property
    def campaigns(self) -> list[CampaignDetail]:
        return self.summary.details

    @property
    def has_shares(self) -> bool:
        return any(detail.sources.by_fault for detail in self.campaigns)

    @property
    def what_figures_hang_on(self) -> TextTable:
        return what_figures_hang_on(self.campaigns)

    @cached_property
    def curves(self) -> Curves:
        return Curves(self.assessment, self.assessment.snapshot.options.group)

    @cached_property
    def pools(self) -> Pools:
        return Pools(self.assessment, self.assessment.snapshot.options.group)

    @cached_property
    def panel(self) -> PanelDetail:
        return PanelDetail(self.assessment)

    @cached_property
    def used_environments(self) -> set[str]:
        snapshot = self.assessment.snapshot
        return set(
            snapshot.parts(
                [each for campaign in snapshot.campaigns for each in campaign.environments]
            )
        )

    @cached_property
    def _scenarios(self) -> list[Scenario]:
        scenarios = list(self.assessment.snapshot.scenarios)
        if self.in_brief:
            return [
                each for each in scenarios if not each.revises or each.id in self.used_environments
            ]
        return scenarios

    @cached_property
    def revisions(self) -> list[ScenarioDetail]:
        """Those that a campaign uses come first."""
        ordered = sorted(self._scenarios, key=lambda each: each.id not in self.used_environments)
        return [detail_of(self.assessment, each) for each in ordered if each.revises]

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook(self.assessment)

    @cached_property
    def networks(self) -> list[CheckTables]:
        snapshot = self.assessment.snapshot
        return [
            CheckTables(each) for each in dict.fromkeys(map(snapshot.network_of, self._scenarios))
        ]

    @cached_property
    def deployment(self) -> Deployment:
        return Deployment(self.assessment)

    @cached_property
    def trees(self) -> list[TreeDetail]:
        return trees_of(self.assessment)

    @property
    def findings(self) -> list[str]:
        """For the first page of a study with no campaign."""
        assessment, lines = self.assessment, []
        if self.pools.ranked:
            fault = self.pools.ranked[0]
            value, place = max(
                (v, e) for e, v in self.pools.values[fault].items() if not is_blank(v)
            )
            tied = [
                each for each in self.pools.ranked if self.pools.values[each].get(place) == value
            ]
            which = f"fault is {fault}" if len(tied) == 1 else f"faults are {listed(tied, most=5)}"
            lines.append(
                f"Before any fix, the most dangerous {which}, "
                f"with a {probability(value)} chance of loss ({assessment.names[place]})."
            )
        if known := [fix for fix in self.fixes.values() if fix]:
            before, after = (
                sum(getattr(fix, mean) for fix in known) / len(known)
                for mean in ("prior_mean", "posterior_mean")
            )
            trials = (
                f", and {percent(after)} after the trials" if "updated" in assessment.stages else ""
            )
            lines.append(
                f"{counted(len(known), 'fix', 'fixes')} in the register: "
                f"on average {percent(before)} likely to work{trials}."
            )
        for fault, _, after in self.pools.left[:1]:
            lines.append(
                f"With those counted in, the most dangerous fault is {fault}, at {probability(after)}."
            )
        if recurred := [each.fault for each in assessment.mitigations if each.recurrences]:
            lines.append(
                f"{counted(len(recurred), 'fault')} came back in the trials: {listed(recurred, most=8)}."
            )
        return lines + [each.statement for each in self.trees[:_KEY_FAULTS]]

    @property
    def gaps(self) -> list[str]:
        """For the first page of a study with no campaign: why curves or whole parts are missing."""
        drawn = self.curves.environments
        subjects = {
            "Missions",
            "Not analysed",
            *(name for each, name in self.assessment.names.items() if each not in drawn),
        }
        rows = self.assessment.results.rows("warnings")
        return [
            row["message"] for row in rows if row["subject"] in subjects or row["level"] != "note"
        ]

    @cached_property
    def _most_useful(self) -> list[str]:
        """The faults whose cure lowers the campaigns' loss, by how high they rank in each."""
        gains: dict[str, float] = defaultdict(float)
        for step in self.assessment.results.rows("fix_plans"):
            gains[step["fault"]] += 1 / step["step"]
        return sorted(gains, key=lambda fault: -gains[fault])[:_KEY_FAULTS]

    @cached_property
    def _largest_shares(self) -> list[str]:
        summed: dict[str, float] = defaultdict(float)
        for row in self.assessment.results.rows("shares"):
            if row["fault"] in self.assessment.faults and row["share"] > 0:
                summed[row["fault"]] += row["share"]
        return sorted(summed, key=lambda fault: -summed[fault])[:_KEY_FAULTS]

    @property
    def priorities(self) -> TextTable | None:
        verdicts = self.summary.verdicts
        if not self._most_useful:
            return None
        rows = []
        for verdict in verdicts:
            if is_blank(verdict.loss):
                continue
            cured = {row["fault"]: row for row in verdict.rows("priorities")}
            cells = [verdict.campaign.name, f"{verdict.loss_text}, {verdict.check_text}"]
            for fault in self._most_useful:
                published, check = cured[fault]["loss_if_fixed"], cured[fault]["cross_check"]
                cells.append(f"{verdict.in_words(published)}, {verdict.in_words(check)}")
            rows.append(cells)
        return TextTable(
            ["Campaign", "Now", *(f"Without {fault}" for fault in self._most_useful)], rows, "w"
        )

    @cached_property
    def key_faults(self) -> list[dict[str, Any]]:
        """Those that carry most of the campaigns' risk, or with no campaign's figure the most dangerous."""
        ranked = (
            self._largest_shares
            or self._most_useful
            or [fault for fault, _, _ in self.pools.left]
            or self.pools.ranked
        )
        assessment, snapshot = self.assessment, self.assessment.snapshot
        used = [
            e
            for e in assessment.valued
            if any(e in each.environments for each in snapshot.campaigns)
        ] or assessment.valued
        judged = [source for each in used for source in snapshot.judged_sources(each)]
        found = []
        for fault in ranked[:_KEY_FAULTS]:
            reasons, more = self.panel.reasons(fault, judged)
            values = [(self.pools.values[fault][each], assessment.names[each]) for each in used]
            chances = listed(
                f"{percent(value)} in {name}" for value, name in values if not is_blank(value)
            )
            found.append(
                {
                    "fault": assessment.faults[fault],
                    "chances": chances,
                    "reasons": reasons,
                    "more": more,
                }
            )
        return found

    @property
    def has_methods(self) -> bool:
        return bool(
            self.assessment.snapshot.faults or self.networks or self.trees or self.deployment
        )

    @property
    def has_reasons(self) -> bool:
        return any(each["reasons"] for each in self.key_faults)

    @cached_property
    def has_quartiles(self) -> bool:
        return any(answer.form == QUARTILES for answer in self.assessment.snapshot.answers)

    @cached_property
    def briefs(self) -> TextTable:
        rows = [
            [each.name, each.brief] for each in self.assessment.snapshot.environments if each.brief
        ]
        return TextTable(["Environment", "Brief"], rows, "lw")

    @cached_property
    def fixes(self) -> dict[str, Fix | None]:
        rows = self.assessment.results.rows("mitigations")
        names = COLUMNS["mitigations"][1:]
        return {
            row["fault"]: None if is_blank(row["prior_mean"]) else Fix(**{n: row[n] for n in names})
            for row in rows
        }

    @cached_property
    def register(self) -> TextTable:
        return register_table(self.assessment.mitigations, self.fixes)

    @property
    def beliefs(self) -> list[Chart]:
        """For the fixes that the trials moved most."""
        typed = {each.fault: each for each in self.assessment.mitigations}
        uncertain = [(fault, fix) for fault, fix in self.fixes.items() if fix and fix.uncertain]
        uncertain = [
            each for each in uncertain if each[1].posterior_mean != each[1].prior_mean
        ] or uncertain
        uncertain.sort(key=lambda each: -abs(each[1].posterior_mean - each[1].prior_mean))
        charts = (
            belief_chart(typed.get(fault, Mitigation(fault)), fix)
            for fault, fix in uncertain[:_BELIEFS]
        )
        return [chart for chart in charts if chart]

    @property
    def options(self) -> TextTable:
        snapshot = self.assessment.snapshot
        applies = {
            "statistic": self.has_quartiles,
            "monitoring": snapshot.campaigns,
            "count": snapshot.missions,
            "estimator": snapshot.missions,
        }
        chosen = {
            option: getattr(snapshot.options, option)
            for option in CHOICES
            if applies.get(option, snapshot.answers)
        }
        rows = [
            [OPTION_LABELS[option], *CHOICE_LABELS[choice]] for option, choice in chosen.items()
        ]
        if len(self.assessment.groups) > 1:
            meaning = "Where a group has no answer to a question, all experts' figure stands in."
            rows.append(
                [OPTION_LABELS["group"], choice_label("group", snapshot.options.group), meaning]
            )
        return TextTable(["Convention", "This study uses", "Which means"], rows, "llw")

    @cached_property
    def study_warnings(self) -> TextTable:
        networks = {network_subject(each.name) for each in self.assessment.snapshot.networks}
        # The networks that the report uses have a section of their own.
        found = (
            row
            for row in self.assessment.results.rows("warnings", campaign="")
            if row["subject"] not in networks
        )
        rows = [[row["subject"], row["message"]] for row in found]
        return TextTable(["About", "Warning"], rows, "lw")

    @cached_property
    def appendices(self) -> list[tuple[str, list[TextTable]]]:
        return appendices(self.assessment, self.curves) if self.full else []
