"""From answers to curves to a campaign's loss. The same steps serve the verdict and every bootstrap draw."""

import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from availability.chains import ChainFigures
from availability.trees import Events, TreeFigures, assess_trees
from bbn.methods.inference import Engine
from bbn.methods.revision import revise, scaled_variance, transitions
from elicitation.inputs import LOST
from elicitation.methods.pooling import Pool, either
from elicitation.panel import Panel, PanelDraws
from reports.snapshot import Options, Snapshot
from riskweb.arrays import Floats, Mask
from survival.fixes import assess_fixes, with_logged_trials
from survival.inputs import Campaign
from survival.methods.campaign import Run, campaign_loss
from survival.methods.curves import Curve
from survival.methods.kaplan_meier import KaplanMeier, kaplan_meier
from survival.methods.observations import Tally, tally_log
from survival.methods.weibull import Weibull, fit_weibull

STAGES = UNMITIGATED, MITIGATED, UPDATED = "unmitigated", "mitigated", "updated"
# Arrays of draws by answers are worked through in batches of about this many cells, to bound memory.
BATCH_CELLS = 1_000_000


def cautious(options: Options) -> Options:
    return replace(options, count="missions", monitoring="before")


class Model:
    """A study laid out as arrays. Faults and missions keep the snapshot's order, less any that are archived."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.whole, snapshot = snapshot, snapshot.without_archived()
        self.snapshot, self.options = snapshot, snapshot.options
        self.groups = snapshot.group_names
        if self.options.group not in self.groups:
            raise ValueError(
                f"The study has no group {self.options.group!r}. It has {', '.join(self.groups)}."
            )
        self.panel = Panel(snapshot, self.options.weights, self.options.statistic)
        self.environments = {environment.id: environment for environment in snapshot.environments}
        self.faults = [fault.id for fault in snapshot.faults]
        places = {mission.id: place for place, mission in enumerate(snapshot.missions)}
        self.distances = np.array([mission.distance for mission in snapshot.missions], dtype=float)
        self.mission_of = np.array(
            [places[f.mission] if f.mission else -1 for f in snapshot.faults], dtype=np.intp
        )
        self.at_sea = self.mission_of >= 0
        positions = {fault: position for position, fault in enumerate(self.faults)}
        # A fault that repeats no other is its own original.
        self.original_of = np.array(
            [positions.get(f.repeats, positions[f.id]) for f in snapshot.faults], dtype=np.intp
        )
        self.is_repeat = self.original_of != np.arange(len(self.faults))
        self.lost = {environment: self._lost_in(environment) for environment in self.environments}
        # With the trials and recurrences that the log adds to the typed ones.
        self.mitigations = with_logged_trials(snapshot, snapshot.mitigations)
        self.fixes = assess_fixes(self.panel, snapshot.mitigations)
        self.moves = {
            each.id: transitions(Engine(snapshot.network_of(each)), each)
            for each in snapshot.scenarios
            if each.revises
        }
        self.best = Estimate(self)

    def _lost_in(self, environment: str) -> Mask:
        """For each mission, whether it was lost in a way that counts in this environment or one that it is made of."""
        counting, waiting = set(), [environment]
        while waiting:
            part = waiting.pop()
            counting.add(part)
            waiting += [
                source for source in self.environments[part].sources if source not in counting
            ]
        lost = np.zeros(len(self.distances), dtype=bool)
        for place, mission in enumerate(self.snapshot.missions):
            if mission.outcome == LOST:
                lost[place] = not mission.counts_in or not counting.isdisjoint(mission.counts_in)
        return lost

    def with_campaigns(self, *campaigns: Campaign) -> "Model":
        """The same study with these plans, and no figures in common with this model."""
        other = copy.copy(self)
        other.snapshot = replace(self.snapshot, campaigns=campaigns)
        other.best = Estimate(other)
        return other

    def with_draws(self, draws: int) -> "Model":
        other = copy.copy(self)
        other.options = replace(self.options, draws=draws)
        return other

    def without_expert(self, expert: str) -> "Model":
        """For campaigns' figures, as if this expert had never answered."""
        other = copy.copy(self)
        other.panel = self.panel.without(expert)
        other.fixes = assess_fixes(other.panel, self.snapshot.mitigations)
        other.best = Estimate(other)
        return other

    @cached_property
    def events(self) -> Events:
        return Events(self.panel, self.options.draws, self.options.seed)

    @cached_property
    def trees(self) -> dict[str, TreeFigures]:
        return assess_trees(self.snapshot.trees, self.events)

    @cached_property
    def chain(self) -> ChainFigures:
        tops = {code: tree.top for code, tree in self.trees.items()}
        draws, seed = self.options.draws, self.options.seed
        return ChainFigures(
            self.snapshot.chain, tops, draws, seed, lambda code: self.trees[code].variance
        )

    def fixed_share(self, stage: str) -> Floats:
        """For each fault, the chance at this stage that it has been fixed. A repeat has its original's fix."""
        fixed = np.zeros(len(self.faults))
        if stage == UNMITIGATED:
            return fixed
        for place, fault in enumerate(self.faults):
            if fix := self.fixes.get(fault):
                fixed[place] = fix.prior_mean if stage == MITIGATED else fix.posterior_mean
        return fixed[self.original_of]

    def longest(self, campaign: Campaign) -> float:
        """The longest mission in the log, as this campaign sees it."""
        return float(max([0.0, *self.distances, *campaign.clean_trials]))


@dataclass(frozen=True)
class Variation:
    """Departures from the best estimate, each with a leading axis of draws. None leaves that part as it is.

    `moves` revises an environment by these matrices, in place of its own or of none.
    """

    fixed: Floats
    panel: PanelDraws | None = None
    missions: Floats | None = None
    trials: Floats | None = None
    moves: dict[str, Floats] = field(default_factory=dict)


class Estimate:
    """The model's figures: its best estimate, or one for each draw of a `Variation` at stage updated."""

    def __init__(self, model: Model, variation: Variation | None = None) -> None:
        self.model, self.variation = model, variation
        self._fixed = (
            {UPDATED: variation.fixed}
            if variation
            else {stage: model.fixed_share(stage) for stage in STAGES}
        )
        self._values: dict[tuple[str, str, str], Floats] = {}
        self._tallies: dict[tuple[object, ...], Tally] = {}
        self._weibulls: dict[int, Weibull] = {}

    def values(self, environment: str, options: Options) -> Floats:
        """Each fault's probability of loss before mitigation. NaN where it is unknown, which no curve takes as 0."""
        key = environment, options.group, options.pool
        if key not in self._values:
            described = self.model.environments[environment]
            moves = (self.model.moves | (self.variation.moves if self.variation else {})).get(
                environment
            )
            if described.combines:
                self._values[key] = either(
                    [self.values(part, options) for part in described.combines]
                )
            elif moves is not None:
                self._values[key] = revise(
                    *self.moments(described.revises or environment, options), moves
                )
            else:
                self._values[key] = self._pooled(environment, options)[1]
        return self._values[key]

    def _pooled(self, judged: str, options: Options) -> tuple[Pool, Floats]:
        pool = self.model.panel.loss_pool(
            judged, options.group, self.variation.panel if self.variation else None
        )
        return pool, pool.log if options.pool == "log" else pool.linear

    def moments(self, judged: str, options: Options) -> tuple[Floats, Floats]:
        """The mean and the variance from which each fault in a judged environment is revised."""
        pool, value = self._pooled(judged, options)
        return value, scaled_variance(value, pool.linear, pool.variance)

    def tally(
        self,
        environment: str,
        options: Options,
        stage: str = UPDATED,
        trials: tuple[float, ...] = (),
    ) -> Tally:
        key = environment, options.group, options.pool, options.count, stage, trials
        if key not in self._tallies:
            weights = None
            if (
                self.variation
                and self.variation.missions is not None
                and self.variation.trials is not None
            ):
                weights = np.hstack(
                    [self.variation.missions, self.variation.trials[:, : len(trials)]]
                )
            losses = self.values(environment, options) * (1 - self._fixed[stage])
            distances = np.concatenate([self.model.distances, trials])
            lost = self.model.lost[environment]
            self._tallies[key] = tally_log(
                distances, self.model.mission_of, losses, options.count, weights, lost
            )
        return self._tallies[key]

    def weibull(
        self,
        environment: str,
        options: Options,
        stage: str = UPDATED,
        trials: tuple[float, ...] = (),
    ) -> Weibull:
        # Tallies are kept, so one's identity stands for everything that it was made from.
        observed = self.tally(environment, options, stage, trials)
        if id(observed) not in self._weibulls:
            self._weibulls[id(observed)] = fit_weibull(observed)
        return self._weibulls[id(observed)]

    def kaplan_meier(
        self,
        environment: str,
        options: Options,
        stage: str = UPDATED,
        trials: tuple[float, ...] = (),
    ) -> KaplanMeier:
        return kaplan_meier(self.tally(environment, options, stage, trials))

    def runs(self, campaign: Campaign, options: Options, stage: str = UPDATED) -> list[Run]:
        estimator = self.weibull if options.estimator == "weibull" else self.kaplan_meier
        curves: dict[str, Curve] = {
            e: estimator(e, options, stage, campaign.clean_trials) for e in campaign.environments
        }
        return [Run(curves[leg.environment], leg.distance, times) for leg, times in campaign.legs]

    def losses(self, campaign: Campaign, options: Options, stage: str = UPDATED) -> Floats:
        """The campaign's loss in each draw, which may be exactly 0."""
        return campaign_loss(
            self.runs(campaign, options, stage), campaign.monitoring, options.monitoring
        )[..., 0]

    def loss(self, campaign: Campaign, options: Options, stage: str = UPDATED) -> float:
        return float(reportable(self.losses(campaign, options, stage)))


def reportable(losses: Floats) -> Floats:
    """A loss of exactly 0 only means that the log has nothing to say about that stretch, so it is left blank."""
    return np.where(losses > 0, losses, np.nan)
