"""What would bring both of a campaign's figures within its limit. Each remedy stands on its own.

Where a remedy cannot, its row gives the figures for the best that it can do, and is not `enough`.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from reports.analysis.campaigns import figures_of
from reports.analysis.cross_checks import after_curing, log_of, longest_planned, plan_of
from reports.analysis.model import UPDATED, Estimate, Model, Variation, reportable
from reports.analysis.priorities import PLAN_STEPS, losses_without
from reports.analysis.rows import COLUMNS, RemedyPartRow, RemedyRow, Row, in_order
from reports.analysis.standing import NOT_SHOWN, OVER, standing_of
from riskweb import limits
from survival.inputs import Campaign
from survival.methods.campaign import (
    Run,
    campaign_loss,
    longest_watch,
    monitoring_needed,
    rounded_up,
)
from survival.methods.cross_check import (
    cross_check,
    cross_checks_by_watch,
    least_count,
    trials_needed,
)

MONITORING = "monitoring"
CURES = "cures"
CUTS = "cuts"
TRIALS = "trials"
_WATCHES_TRIED = 40
_CURES_SHOWN = 3
# A watch must take the higher figure below this part of what it is, or it is no remedy.
_WORTH_WATCHING = 0.95


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """Both figures after `amount` of a remedy.

    `parts` counts the faults cured, or by mission the runs dropped.
    """

    amount: float
    published: float
    cross_check: float
    parts: tuple[tuple[str, int], ...] = ()

    @property
    def worse(self) -> float:
        return float(np.fmax(self.published, self.cross_check))


def tables(model: Model, fix_plans: list[Row]) -> dict[str, list[Row]]:
    """`remedies` and `remedy_parts`, for the campaigns that have a figure over their limit."""
    found: dict[str, list[Row]] = {"remedies": [], "remedy_parts": []}
    for campaign in model.snapshot.campaigns:
        limit = campaign.acceptable_loss
        figures = figures_of(model, campaign)
        if limit is None or math.isnan(figures.cross_check):
            continue
        if standing_of(figures, limit) not in (OVER, NOT_SHOWN):
            continue
        search = _Search(model, campaign, limit)
        for remedy, outcome in search.outcomes(_cure_steps(campaign, fix_plans)).items():
            row = RemedyRow(
                campaign=campaign.id,
                remedy=remedy,
                amount=outcome.amount,
                loss=outcome.published,
                cross_check=outcome.cross_check,
                enough=search.is_enough(outcome),
            )
            found["remedies"].append(in_order("remedies", row))
            for item, count in outcome.parts:
                part = RemedyPartRow(campaign=campaign.id, remedy=remedy, item=item, count=count)
                found["remedy_parts"].append(in_order("remedy_parts", part))
    return found


def _cure_steps(campaign: Campaign, fix_plans: list[Row]) -> list[Outcome]:
    """The outcome after each step of the campaign's plan of fixes."""
    steps = []
    cured = []
    for values in fix_plans:
        row = dict(zip(COLUMNS["fix_plans"], values, strict=True))
        if row["campaign"] == campaign.id:
            cured.append((row["fault"], 1))
            outcome = Outcome(
                amount=row["step"],
                published=row["loss"],
                cross_check=row["cross_check"],
                parts=tuple(cured),
            )
            steps.append(outcome)
    return steps


class _Search:
    def __init__(self, model: Model, campaign: Campaign, limit: float) -> None:
        self.model = model
        self.campaign = campaign
        self.limit = limit
        self.log = log_of(model, campaign)
        self.plan = plan_of(campaign)
        self.now = self._flown_as(campaign, amount=campaign.monitoring)

    def outcomes(self, cure_steps: list[Outcome]) -> dict[str, Outcome]:
        """Of each remedy that there is to try."""
        tried = {
            TRIALS: self._by_trials(),
            CUTS: self._by_cutting(),
            MONITORING: self._by_monitoring(),
            CURES: self._by_curing(cure_steps),
        }
        return {remedy: outcome for remedy, outcome in tried.items() if outcome}

    def is_enough(self, outcome: Outcome) -> bool:
        if outcome.cross_check > self.limit:
            return False
        if math.isnan(outcome.published):
            # A remedy that blanks the published figure has not brought it within the limit.
            return math.isnan(self.now.published)
        return outcome.published <= self.limit

    def _flown_as(self, campaign: Campaign, amount: float) -> Outcome:
        return Outcome(
            amount=amount,
            published=self.model.best.loss(campaign, self.model.options),
            cross_check=cross_check(self.log, plan_of(campaign)).loss,
        )

    def _by_trials(self) -> Outcome | None:
        """Further clean missions, each as long as the plan's longest."""
        needed = trials_needed(self.log, self.plan, longest_planned(self.campaign), self.limit)
        if needed is None:
            return None
        fewest = max(needed, 1)
        outcome = self._with_trials(fewest)
        if self.is_enough(outcome):
            return outcome

        def are_enough(more: int) -> bool:
            return self.is_enough(self._with_trials(fewest + more))

        more = least_count(are_enough, most=limits.COUNT)
        if more is None:
            return outcome
        return self._with_trials(fewest + more)

    def _with_trials(self, count: int) -> Outcome:
        model = self.model
        length = longest_planned(self.campaign)
        tried = replace(self.campaign, clean_trials=(*self.campaign.clean_trials, length))
        # The last trial has the weight of them all, since there may be millions.
        weights = np.ones((1, len(tried.clean_trials)))
        weights[0, -1] = count
        variation = Variation(
            fixed=model.fixed_share(UPDATED),
            missions=np.ones((1, len(model.distances))),
            trials=weights,
        )
        (published,) = reportable(Estimate(model, variation).losses(tried, model.options))
        check = cross_check(self.log.with_trials((length,), count), self.plan)
        return Outcome(amount=count, published=float(published), cross_check=check.loss)

    def _by_cutting(self) -> Outcome | None:
        """Drop runs of missions, the riskiest first, and keep at least one."""
        missions = self.campaign.missions
        all_but_one = sum(mission.count for mission in missions) - 1
        if not all_but_one:
            return None
        risks = []
        for mission in missions:
            one_run = replace(self.campaign, missions=(replace(mission, count=1),))
            risks.append(self._flown_as(one_run, amount=0).worse)
        order = sorted(range(len(missions)), key=lambda position: -risks[position])

        def are_enough(dropped: int) -> bool:
            return self.is_enough(self._without_runs(order, dropped))

        needed = least_count(are_enough, most=all_but_one)
        return self._without_runs(order, all_but_one if needed is None else needed)

    def _without_runs(self, order: list[int], dropped: int) -> Outcome:
        kept = []
        parts = []
        still_to_drop = dropped
        for position in order:
            mission = self.campaign.missions[position]
            cut = min(mission.count, still_to_drop)
            still_to_drop -= cut
            if cut:
                parts.append((str(position + 1), cut))
            if cut < mission.count:
                kept.append(replace(mission, count=mission.count - cut))
        outcome = self._flown_as(replace(self.campaign, missions=tuple(kept)), amount=dropped)
        return replace(outcome, parts=tuple(parts))

    def _by_monitoring(self) -> Outcome:
        """The shortest watch that is enough; else the published figure's own; else the best."""
        runs = self.model.best.runs(self.campaign, self.model.options)
        needed = self._watch_for_published(runs)
        outcomes = self._with_longer_watches(runs, needed)
        for outcome in outcomes.values():
            if self.is_enough(outcome):
                return outcome
        if self.now.published > self.limit and needed in outcomes:
            return outcomes[needed]
        better = []
        for outcome in outcomes.values():
            has_same_figures = math.isnan(outcome.published) == math.isnan(self.now.published)
            if has_same_figures and outcome.worse < _WORTH_WATCHING * self.now.worse:
                better.append(outcome)
        return min(better, key=lambda outcome: outcome.worse, default=self.now)

    def _watch_for_published(self, runs: list[Run]) -> float:
        """As it would be printed. It is 0 if none is needed, or if none is enough."""
        longest = self.model.longest(self.campaign)
        needed = monitoring_needed(runs, self.limit, self.model.options.monitoring, longest)
        if needed > 0:
            return rounded_up(needed, [run.length for run in runs])
        return 0.0

    def _with_longer_watches(self, runs: list[Run], needed: float) -> dict[float, Outcome]:
        """By watch, rising. Watching less can lower a figure, but never the risk."""
        convention = self.model.options.monitoring
        lengths = [run.length for run in runs]
        reach = longest_watch(lengths, convention, self.model.longest(self.campaign))
        candidates = {needed}
        for length in np.linspace(0, reach, _WATCHES_TRIED + 1)[1:-1].tolist():
            candidates.add(rounded_up(length, lengths, figures=2))
        watches = sorted(watch for watch in candidates if watch > self.campaign.monitoring)

        published = reportable(campaign_loss(runs, watches, convention)).tolist()
        checks = cross_checks_by_watch(self.log, self.plan, np.array(watches)).tolist()
        outcomes = {}
        for watch, loss, check in zip(watches, published, checks, strict=True):
            outcomes[watch] = Outcome(amount=watch, published=loss, cross_check=check)
        return outcomes

    def _by_curing(self, steps: list[Outcome]) -> Outcome | None:
        """First as many `steps` as the published figure needs, then the worst repeaters."""
        for_published = self.now
        for step in steps:
            if for_published.published > self.limit:
                for_published = step
        further = self._curing_repeaters(after=for_published)
        last = further[-1] if further else for_published
        if self.is_enough(last):
            return last
        # Nothing is enough, so show the most telling attempt.
        if for_published.parts:
            return for_published
        first_few = (further or steps)[:_CURES_SHOWN]
        return first_few[-1] if first_few else None

    def _curing_repeaters(self, after: Outcome) -> list[Outcome]:
        """The outcome as each further fault is cured, until that is enough or the list too long."""
        cured = [fault for fault, _ in after.parts]
        latest = after
        outcomes = []
        for fault in self._costliest_repeaters():
            if self.is_enough(latest) or len(cured) >= PLAN_STEPS:
                break
            if fault not in cured:
                cured.append(fault)
                latest = self._with_cures(cured)
                outcomes.append(latest)
        return outcomes

    def _costliest_repeaters(self) -> list[str]:
        model = self.model
        originals = np.unique(model.original_of[model.is_repeat])
        checks = after_curing(model, self.campaign, originals[:, None] == model.original_of)
        helping = []
        for original, check in zip(originals, checks, strict=True):
            if check < self.now.cross_check:
                helping.append((check, model.faults[original]))
        return [fault for _, fault in sorted(helping)]

    def _with_cures(self, cured: list[str]) -> Outcome:
        model = self.model
        positions = [model.faults.index(fault) for fault in cured]
        # One case, which marks these faults and their repeats.
        removed = np.isin(model.original_of, positions)[None]
        published = losses_without(model, (self.campaign,), removed).item()
        (check,) = after_curing(model, self.campaign, removed)
        parts = tuple((fault, 1) for fault in cured)
        return Outcome(amount=len(cured), published=published, cross_check=check, parts=parts)
