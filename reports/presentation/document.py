"""The parts of a report. One that the study lacks is empty, and the template leaves it out."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import TypedDict

from bbn.check_tables import CheckTables
from bbn.inputs import Scenario
from elicitation.inputs import QUARTILES, Fault
from reports.analysis.model import UPDATED
from reports.analysis.rows import MitigationRow
from reports.analysis.scenario_warnings import network_subject
from reports.labels import CHOICE_LABELS, OPTION_LABELS, choice_label
from reports.presentation.appendices import Appendix, appendices
from reports.presentation.assessment import Assessment
from reports.presentation.campaigns import CampaignDetail, what_figures_hang_on
from reports.presentation.curves import Curves
from reports.presentation.deployment import Deployment
from reports.presentation.panel import PanelDetail, Quote
from reports.presentation.pools import Pools
from reports.presentation.revisions import detail_of
from reports.presentation.scenarios import Outlook, ScenarioDetail
from reports.presentation.summary import Summary
from reports.presentation.trees import TreeDetail, trees_of
from reports.presentation.verdicts import Verdict, verdicts_of
from reports.snapshot import CHOICES
from riskweb.charts.description import Chart
from riskweb.display import TextTable
from riskweb.wording import counted, is_blank, listed, percent, probability
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix
from survival.register import belief_chart, register_table

_KEY_FAULTS = 6
_FIRST_PAGE_TREES = 6
_BELIEFS = 4


class KeyFault(TypedDict):
    """A fault that matters, with its chances of loss in words and the experts' reasons."""

    fault: Fault
    chances: str
    reasons: list[Quote]
    # How many reasons are not quoted.
    more: int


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
    def _planned_environments(self) -> set[str]:
        planned = set()
        for campaign in self.assessment.snapshot.campaigns:
            planned.update(campaign.environments)
        return planned

    @cached_property
    def used_environments(self) -> set[str]:
        """Those that the campaigns run in, with each combined one replaced by its parts."""
        return set(self.assessment.snapshot.parts(self._planned_environments))

    @cached_property
    def _scenarios(self) -> list[Scenario]:
        printed = []
        for scenario in self.assessment.snapshot.scenarios:
            unused_revision = scenario.revises and scenario.id not in self.used_environments
            if self.in_brief and unused_revision:
                continue
            printed.append(scenario)
        return printed

    @cached_property
    def revisions(self) -> list[ScenarioDetail]:
        """Those that a campaign uses come first."""
        revising = [scenario for scenario in self._scenarios if scenario.revises]
        revising.sort(key=lambda scenario: scenario.id not in self.used_environments)
        return [detail_of(self.assessment, scenario) for scenario in revising]

    @cached_property
    def outlook(self) -> Outlook:
        return Outlook(self.assessment)

    @cached_property
    def networks(self) -> list[CheckTables]:
        """The check of each network that a printed scenario uses."""
        used = [self.assessment.snapshot.network_of(scenario) for scenario in self._scenarios]
        return [CheckTables(network) for network in dict.fromkeys(used)]

    @cached_property
    def deployment(self) -> Deployment:
        return Deployment(self.assessment)

    @cached_property
    def trees(self) -> list[TreeDetail]:
        return trees_of(self.assessment)

    @property
    def findings(self) -> list[str]:
        """For the first page of a study with no campaign."""
        lines = []
        if self.pools.ranked:
            lines.append(self._worst_before_fixes())
        if self._rated_fixes:
            lines.append(self._fixes_on_average())
        if self.pools.left:
            worst = self.pools.left[0]
            lines.append(
                "With those counted in, the most dangerous fault "
                f"is {worst.fault}, at {probability(worst.after)}."
            )
        recurred = [fix.fault for fix in self.assessment.mitigations if fix.recurrences]
        if recurred:
            faults = counted(len(recurred), "fault")
            lines.append(f"{faults} came back in the trials: {listed(recurred, most=8)}.")
        for tree in self.trees[:_FIRST_PAGE_TREES]:
            lines.append(tree.statement)
        return lines

    def _worst_before_fixes(self) -> str:
        values = self.pools.values
        ranked = self.pools.ranked
        chances = values[ranked[0]]
        judged_in = [place for place, chance in chances.items() if not is_blank(chance)]
        environment = max(judged_in, key=lambda place: (chances[place], place))
        highest = chances[environment]
        tied = [fault for fault in ranked if values[fault].get(environment) == highest]
        subject = "fault is" if len(tied) == 1 else "faults are"
        return (
            f"Before any fix, the most dangerous {subject} {listed(tied, most=5)}, "
            f"with a {probability(highest)} chance of loss ({self.assessment.names[environment]})."
        )

    def _fixes_on_average(self) -> str:
        fixes = self._rated_fixes.values()
        before = sum(fix.prior_mean for fix in fixes) / len(fixes)
        after = sum(fix.posterior_mean for fix in fixes) / len(fixes)
        sentence = (
            f"{counted(len(fixes), 'fix', 'fixes')} in the register: "
            f"on average {percent(before)} likely to work"
        )
        if UPDATED in self.assessment.stages:
            sentence += f", and {percent(after)} after the trials"
        return f"{sentence}."

    @property
    def gaps(self) -> list[str]:
        """For the first page of a study with no campaign: why curves or whole parts are missing."""
        drawn = self.curves.environments
        subjects = {"Missions", "Not analysed"}
        for environment, name in self.assessment.names.items():
            if environment not in drawn:
                subjects.add(name)
        messages = []
        for warning in self.assessment.results.rows("warnings"):
            if warning["subject"] in subjects or warning["level"] != "note":
                messages.append(warning["message"])
        return messages

    @cached_property
    def _most_useful(self) -> list[str]:
        """The faults whose cure lowers the campaigns' loss, by how high they rank in each."""
        gains: dict[str, float] = defaultdict(float)
        for step in self.assessment.results.rows("fix_plans"):
            gains[step["fault"]] += 1 / step["step"]
        ranked = sorted(gains, key=lambda fault: -gains[fault])
        return ranked[:_KEY_FAULTS]

    @cached_property
    def _largest_shares(self) -> list[str]:
        """The faults that carry most of the cross-check, summed over the campaigns."""
        summed: dict[str, float] = defaultdict(float)
        for row in self.assessment.results.rows("shares"):
            if row["fault"] in self.assessment.faults and row["share"] > 0:
                summed[row["fault"]] += row["share"]
        ranked = sorted(summed, key=lambda fault: -summed[fault])
        return ranked[:_KEY_FAULTS]

    @property
    def priorities(self) -> TextTable | None:
        """Both figures of each campaign, now and with each of the most useful cures alone."""
        if not self._most_useful:
            return None
        headings = ["Campaign", "Now"]
        for fault in self._most_useful:
            headings.append(f"Without {fault}")
        rows = []
        for verdict in self.summary.verdicts:
            if not is_blank(verdict.loss):
                rows.append(self._priorities_of(verdict))
        return TextTable(headings, rows, align="w")

    def _priorities_of(self, verdict: Verdict) -> list[str]:
        rows = verdict.results.rows("priorities", campaign=verdict.campaign.id)
        cured = {row["fault"]: row for row in rows}
        cells = [verdict.campaign.name, f"{verdict.loss_text}, {verdict.check_text}"]
        for fault in self._most_useful:
            published = verdict.in_words(cured[fault]["loss_if_fixed"])
            check = verdict.in_words(cured[fault]["cross_check"])
            cells.append(f"{published}, {check}")
        return cells

    @cached_property
    def key_faults(self) -> list[KeyFault]:
        """Those that carry most of the campaigns' risk, or failing that the most dangerous."""
        valued = self.assessment.valued
        planned = [place for place in valued if place in self._planned_environments]
        environments = planned or valued
        ranked = self._faults_by_importance()
        return [self._key_fault(fault, environments) for fault in ranked[:_KEY_FAULTS]]

    def _faults_by_importance(self) -> list[str]:
        """By the best measure that the study has."""
        if self._largest_shares:
            return self._largest_shares
        if self._most_useful:
            return self._most_useful
        if self.pools.left:
            return [risk.fault for risk in self.pools.left]
        return self.pools.ranked

    def _key_fault(self, fault: str, environments: list[str]) -> KeyFault:
        assessment = self.assessment
        chances = []
        judged_in = []
        for environment in environments:
            judged_in += assessment.snapshot.judged_sources(environment)
            chance = self.pools.values[fault][environment]
            if not is_blank(chance):
                chances.append(f"{percent(chance)} in {assessment.names[environment]}")
        reasons = self.panel.reasons(fault, judged_in)
        return KeyFault(
            fault=assessment.faults[fault],
            chances=listed(chances),
            reasons=reasons.quotes,
            more=reasons.more,
        )

    @property
    def has_methods(self) -> bool:
        """Whether anything was analysed, and so has a method to describe."""
        return bool(
            self.assessment.snapshot.faults or self.networks or self.trees or self.deployment
        )

    @property
    def has_reasons(self) -> bool:
        return any(key_fault["reasons"] for key_fault in self.key_faults)

    @cached_property
    def has_quartiles(self) -> bool:
        return any(answer.form == QUARTILES for answer in self.assessment.snapshot.answers)

    @cached_property
    def briefs(self) -> TextTable:
        rows = []
        for environment in self.assessment.snapshot.environments:
            if environment.brief:
                rows.append([environment.name, environment.brief])
        return TextTable(["Environment", "Brief"], rows, align="lw")

    @cached_property
    def fixes(self) -> dict[str, Fix | None]:
        """By fault. None for a fix that nobody has rated yet."""
        return {row["fault"]: _fix_of(row) for row in self.assessment.results.rows("mitigations")}

    @cached_property
    def _rated_fixes(self) -> dict[str, Fix]:
        return {fault: fix for fault, fix in self.fixes.items() if fix}

    @cached_property
    def register(self) -> TextTable:
        return register_table(self.assessment.mitigations, self.fixes)

    @property
    def beliefs(self) -> list[Chart]:
        """For the fixes that the trials moved most. If they moved none, for any uncertain ones."""
        fixes = self._rated_fixes
        uncertain = [fault for fault, fix in fixes.items() if fix.uncertain]
        moved = [fault for fault in uncertain if _moved_by_trials(fixes[fault]) != 0]
        ranked = sorted(moved or uncertain, key=lambda fault: -_moved_by_trials(fixes[fault]))

        mitigations = {mitigation.fault: mitigation for mitigation in self.assessment.mitigations}
        charts = []
        for fault in ranked[:_BELIEFS]:
            mitigation = mitigations.get(fault, Mitigation(fault))
            chart = belief_chart(mitigation, fixes[fault])
            if chart:
                charts.append(chart)
        return charts

    @property
    def options(self) -> TextTable:
        """The conventions that have anything to act on in this study."""
        options = self.assessment.snapshot.options
        rows = []
        for option in CHOICES:
            if self._applies(option):
                name, meaning = CHOICE_LABELS[getattr(options, option)]
                rows.append([OPTION_LABELS[option], name, meaning])
        if len(self.assessment.groups) > 1:
            name = choice_label("group", options.group)
            meaning = "Where a group has no answer to a question, all experts' figure stands in."
            rows.append([OPTION_LABELS["group"], name, meaning])
        return TextTable(["Convention", "This study uses", "Which means"], rows, align="llw")

    def _applies(self, option: str) -> bool:
        snapshot = self.assessment.snapshot
        if option == "statistic":
            return self.has_quartiles
        if option == "monitoring":
            return bool(snapshot.campaigns)
        if option in ("count", "estimator"):
            return bool(snapshot.missions)
        return bool(snapshot.answers)

    @cached_property
    def study_warnings(self) -> TextTable:
        """Those that are about no one campaign."""
        # The networks that the report uses have a section of their own.
        networks = {network_subject(network.name) for network in self.assessment.snapshot.networks}
        rows = []
        for warning in self.assessment.results.rows("warnings", campaign=""):
            if warning["subject"] not in networks:
                rows.append([warning["subject"], warning["message"]])
        return TextTable(["About", "Warning"], rows, align="lw")

    @cached_property
    def appendices(self) -> list[Appendix]:
        if not self.full:
            return []
        return appendices(self.assessment, self.curves)


def _fix_of(row: MitigationRow) -> Fix | None:
    if is_blank(row["prior_mean"]):
        return None
    return Fix(
        prior_mean=row["prior_mean"],
        prior_a=row["prior_a"],
        prior_b=row["prior_b"],
        posterior_a=row["posterior_a"],
        posterior_b=row["posterior_b"],
        posterior_mean=row["posterior_mean"],
        posterior_variance=row["posterior_variance"],
    )


def _moved_by_trials(fix: Fix) -> float:
    return abs(fix.posterior_mean - fix.prior_mean)
