"""What the results and the panel say of each fault, for one environment and one campaign."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from elicitation.inputs import CONSENSUS, Quantity
from elicitation.loading import load_panel
from elicitation.panel import Panel
from reports.analysis.cross_checks import LOST_SHARE, UNSEEN_SHARE
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from reports.studies.dashboard import dashboard_of
from riskweb.models import Study
from riskweb.studies.history import until_changed
from riskweb.wording import is_blank


class Spread(NamedTuple):
    """The experts' answers about one fault: those in its pooled chance, and the others."""

    pooled: list[float]
    others: list[float]

    @property
    def answers(self) -> list[float]:
        return self.pooled + self.others


@dataclass(frozen=True)
class Figures:
    """The figures of one assessment, from the group of experts that its verdicts use."""

    assessment: Assessment

    @property
    def group(self) -> str:
        return self.assessment.snapshot.options.group

    @property
    def whose(self) -> str:
        return group_label(self.group, inline=True)

    @cached_property
    def chances(self) -> dict[str, dict[str, float]]:
        """By environment, then fault. An environment with none is left out."""
        found: dict[str, dict[str, float]] = {}
        for row in self.assessment.results.rows("pools", group=self.group):
            if not is_blank(row["value"]):
                found.setdefault(row["environment"], {})[row["fault"]] = row["value"]
        return found

    @cached_property
    def shares(self) -> dict[str, dict[str, float]]:
        """By campaign, then original fault. A campaign with no cross-check is left out."""
        found: dict[str, dict[str, float]] = {}
        for row in self.assessment.results.rows("shares"):
            if not is_blank(row["share"]):
                found.setdefault(row["campaign"], {})[row["fault"]] = row["share"]
        return found

    @property
    def environments(self) -> list[tuple[str, str]]:
        """The id and name of each that may be chosen."""
        return [(code, self.assessment.names[code]) for code in self.chances]

    @property
    def campaigns(self) -> list[tuple[str, str]]:
        """The id and name of each that may be chosen."""
        plans = self.assessment.snapshot.campaigns
        return [(plan.id, plan.name) for plan in plans if plan.id in self.shares]

    def campaign(self, wanted: str) -> str:
        """The one wanted, or else the overview's. Blank if there is none."""
        if wanted in self.shares:
            return wanted
        sources = dashboard_of(self.assessment).sources
        return sources.verdict.campaign.id if sources else ""

    def environment(self, wanted: str, campaign: str) -> str:
        """The one wanted, or else the campaign's harshest. Blank if there is none."""
        if wanted in self.chances:
            return wanted
        visited = set()
        for plan in self.assessment.snapshot.campaigns:
            if plan.id == campaign:
                for mission in plan.missions:
                    visited |= {leg.environment for leg in mission.legs}
        candidates = [code for code in self.chances if code in visited] or list(self.chances)
        return max(candidates, key=lambda code: sum(self.chances[code].values()), default="")

    def other_shares(self, campaign: str) -> dict[str, float]:
        """The parts of a campaign's risk that belong to no fault, by what to call them."""
        shares = self.shares.get(campaign, {})
        names = {LOST_SHARE: "logged losses", UNSEEN_SHARE: "faults not yet seen"}
        return {name: shares[code] for code, name in names.items() if shares.get(code)}


# An assessment never changes.
figures_of = lru_cache(maxsize=8)(Figures)


@until_changed
def spreads_in(study: Study, environment: str, group: str) -> dict[str, Spread]:
    """By fault, from the answers as they stand now. A fault with none is left out."""
    panel = load_panel(study, quantity__environment__code=environment)
    spreads = {}
    quantities = panel.loss_quantities(environment)
    for fault, quantity in zip(panel.study.faults, quantities, strict=True):
        spread = _spread(panel, quantity, group)
        if spread.answers:
            spreads[fault.id] = spread
    return spreads


def _spread(panel: Panel, quantity: Quantity, group: str) -> Spread:
    counted = panel.counted(quantity, group)
    # Forced choices and stated chances are never pooled together, so only one kind is shown.
    forced = any(panel.answers[index].forced for index in counted)
    spread = Spread(pooled=[], others=[])
    for index in panel.by_quantity.get(quantity, []):
        answer = panel.answers[index]
        if answer.expert == CONSENSUS or answer.forced != forced:
            continue
        side = spread.pooled if index in counted else spread.others
        side.append(float(panel.values[index]))
    return spread
