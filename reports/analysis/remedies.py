"""What would bring both of a campaign's figures within its limit. Each remedy stands on its own.

Where a remedy cannot, its row gives the figures for the best that it can do, and is not `enough`.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from reports.analysis.campaigns import PLAN_STEPS, figures_of, losses_without
from reports.analysis.cross_checks import after_curing, log_of, longest_planned, plan_of
from reports.analysis.model import UPDATED, Estimate, Model, Variation, reportable
from reports.analysis.results import Row
from reports.analysis.standing import NOT_SHOWN, OVER, standing_of
from riskweb import limits
from survival.inputs import Campaign
from survival.methods.campaign import campaign_loss, longest_watch, monitoring_needed, rounded_up
from survival.methods.cross_check import (
    cross_check,
    cross_checks_by_watch,
    least_count,
    trials_needed,
)

MONITORING, CURES, CUTS, TRIALS = "monitoring", "cures", "cuts", "trials"
_WATCHES_TRIED = 40
_CURES_SHOWN = 3


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """Both figures after `amount` of a remedy. `parts` counts the faults cured, or the runs dropped by mission."""

    amount: float
    published: float
    cross_check: float
    parts: tuple[tuple[str, int], ...] = ()

    @property
    def worse(self) -> float:
        return float(np.fmax(self.published, self.cross_check))


def tables(model: Model, fix_plans: list[Row]) -> dict[str, list[Row]]:
    """The tables `remedies` and `remedy_parts`, for the campaigns that have a figure over their limit."""
    found: dict[str, list[Row]] = {"remedies": [], "remedy_parts": []}
    for campaign in model.snapshot.campaigns:
        figures, limit = figures_of(model, campaign), campaign.acceptable_loss
        if (
            limit is None
            or math.isnan(figures.cross_check)
            or standing_of(figures, limit) not in (OVER, NOT_SHOWN)
        ):
            continue
        search = _Search(model, campaign, limit)
        outcomes = {
            TRIALS: search.by_trials(),
            CUTS: search.by_cutting(),
            MONITORING: search.by_monitoring(),
            CURES: search.by_curing(_cure_steps(campaign, fix_plans)),
        }
        for remedy, outcome in outcomes.items():
            if outcome is None:
                continue
            enough = search.is_enough(outcome)
            row = (
                campaign.id,
                remedy,
                outcome.amount,
                outcome.published,
                outcome.cross_check,
                enough,
            )
            found["remedies"].append(row)
            found["remedy_parts"] += [
                (campaign.id, remedy, item, count) for item, count in outcome.parts
            ]
    return found


def _cure_steps(campaign: Campaign, fix_plans: list[Row]) -> list[Outcome]:
    """The outcome after each step of the campaign's plan of fixes."""
    steps: list[Outcome] = []
    parts: tuple[tuple[str, int], ...] = ()
    for planned, step, fault, published, check in fix_plans:
        if planned == campaign.id:
            parts = (*parts, (fault, 1))
            steps.append(Outcome(amount=step, published=published, cross_check=check, parts=parts))
    return steps


class _Search:
    def __init__(self, model: Model, campaign: Campaign, limit: float) -> None:
        self.model, self.campaign, self.limit = model, campaign, limit
        self.log, self.plan = log_of(model, campaign), plan_of(campaign)
        self.now = self._flown_as(campaign, amount=campaign.monitoring)

    def is_enough(self, outcome: Outcome) -> bool:
        """A remedy that blanks the published figure has not brought it within the limit."""
        if outcome.cross_check > self.limit:
            return False
        return outcome.published <= self.limit or (
            math.isnan(outcome.published) and math.isnan(self.now.published)
        )

    def _flown_as(self, campaign: Campaign, amount: float) -> Outcome:
        return Outcome(
            amount=amount,
            published=self.model.best.loss(campaign, self.model.options),
            cross_check=cross_check(self.log, plan_of(campaign)).loss,
        )

    def by_trials(self) -> Outcome | None:
        """Further clean missions, each as long as the plan's longest."""
        needed = trials_needed(self.log, self.plan, longest_planned(self.campaign), self.limit)
        if needed is None:
            return None
        fewest = max(needed, 1)
        if self.is_enough(outcome := self._with_trials(fewest)):
            return outcome
        more = least_count(
            lambda more: self.is_enough(self._with_trials(fewest + more)), most=limits.COUNT
        )
        return outcome if more is None else self._with_trials(fewest + more)

    def _with_trials(self, count: int) -> Outcome:
        model, length = self.model, longest_planned(self.campaign)
        # One trial with the weight of them all, since there may be millions.
        weights = np.array([[*np.ones(len(self.campaign.clean_trials)), count]], dtype=float)
        variation = Variation(
            model.fixed_share(UPDATED), missions=np.ones((1, len(model.distances))), trials=weights
        )
        tried = replace(self.campaign, clean_trials=(*self.campaign.clean_trials, length))
        (published,) = reportable(Estimate(model, variation).losses(tried, model.options))
        check = cross_check(self.log.with_trials((length,), count), self.plan)
        return Outcome(amount=count, published=float(published), cross_check=check.loss)

    def by_cutting(self) -> Outcome | None:
        """Drop runs of missions, the riskiest first, and keep at least one."""
        missions = self.campaign.missions
        most = sum(mission.count for mission in missions) - 1
        if not most:
            return None
        one_run = [
            replace(self.campaign, missions=(replace(mission, count=1),)) for mission in missions
        ]
        risks = [self._flown_as(each, amount=0).worse for each in one_run]
        order = sorted(range(len(missions)), key=lambda place: -risks[place])
        needed = least_count(
            lambda dropped: self.is_enough(self._without_runs(order, dropped)), most
        )
        return self._without_runs(order, most if needed is None else needed)

    def _without_runs(self, order: list[int], dropped: int) -> Outcome:
        kept, parts, to_drop = [], [], dropped
        for place in order:
            mission = self.campaign.missions[place]
            cut = min(mission.count, to_drop)
            to_drop -= cut
            if cut:
                parts.append((str(place + 1), cut))
            if cut < mission.count:
                kept.append(replace(mission, count=mission.count - cut))
        outcome = self._flown_as(replace(self.campaign, missions=tuple(kept)), amount=dropped)
        return replace(outcome, parts=tuple(parts))

    def by_monitoring(self) -> Outcome:
        """Of the longer watches, the shortest that is enough; else the published figure's own; else the best."""
        model, campaign, convention = self.model, self.campaign, self.model.options.monitoring
        runs = model.best.runs(campaign, model.options)
        lengths = [run.length for run in runs]
        reach = longest_watch(lengths, convention, model.longest(campaign))
        candidates = set()
        for length in np.linspace(0, reach, _WATCHES_TRIED + 1)[1:-1].tolist():
            candidates.add(rounded_up(length, lengths, figures=2))
        needed = monitoring_needed(runs, self.limit, convention, model.longest(campaign))
        if needed > 0:
            needed = rounded_up(needed, lengths)
            candidates.add(needed)

        # Watching less can lower a figure, but never the risk.
        watches = sorted(watch for watch in candidates if watch > campaign.monitoring)
        published = reportable(campaign_loss(runs, watches, convention)).tolist()
        checks = cross_checks_by_watch(self.log, self.plan, np.array(watches)).tolist()
        outcomes = {}
        for watch, loss, check in zip(watches, published, checks, strict=True):
            outcomes[watch] = Outcome(amount=watch, published=loss, cross_check=check)
            if self.is_enough(outcomes[watch]):
                return outcomes[watch]
        if self.now.published > self.limit and needed in outcomes:
            return outcomes[needed]
        with_both = [
            each
            for each in outcomes.values()
            if math.isnan(each.published) == math.isnan(self.now.published)
        ]
        # A watch that gains next to nothing is no remedy.
        better = [each for each in with_both if each.worse < 0.95 * self.now.worse]
        return min(better, key=lambda each: each.worse, default=self.now)

    def by_curing(self, steps: list[Outcome]) -> Outcome | None:
        """Cure faults for certain: first as many `steps` as the published figure needs, then the worst repeaters."""
        outcome = self.now
        for step in steps:
            if outcome.published > self.limit:
                outcome = step
        tried = [outcome] if outcome.parts else []
        for fault in self._costliest_repeaters():
            cured = [item for item, _ in outcome.parts]
            if self.is_enough(outcome) or len(cured) >= PLAN_STEPS:
                break
            if fault not in cured:
                outcome = self._with_cures([*cured, fault])
                tried.append(outcome)
        if self.is_enough(outcome):
            return outcome
        if self.now.published > self.limit and steps:
            return tried[0]
        few = (tried or steps)[:_CURES_SHOWN]
        return few[-1] if few else None

    def _costliest_repeaters(self) -> list[str]:
        model = self.model
        originals = np.unique(model.original_of[model.is_repeat])
        checks = after_curing(model, self.campaign, originals[:, None] == model.original_of)
        left = {
            model.faults[original]: check for original, check in zip(originals, checks, strict=True)
        }
        helping = [fault for fault in left if left[fault] < self.now.cross_check]
        return sorted(helping, key=lambda fault: (left[fault], fault))

    def _with_cures(self, cured: list[str]) -> Outcome:
        model = self.model
        removed = np.isin(model.original_of, [model.faults.index(fault) for fault in cured])[None]
        published = float(losses_without(model, (self.campaign,), removed)[0, 0])
        (check,) = after_curing(model, self.campaign, removed)
        parts = tuple((fault, 1) for fault in cured)
        return Outcome(amount=len(cured), published=published, cross_check=check, parts=parts)
