"""From answers to curves to a campaign's loss, for the published figure and for every draw."""

import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from availability.chains import ChainFigures
from availability.trees import Events, TreeFigures, assess_trees
from bbn.methods.inference import Engine
from bbn.methods.revision import revise, scaled_variance, transitions
from elicitation.inputs import LOST
from elicitation.methods.pooling import Pool, either
from elicitation.panel import Panel, PanelDraws
from reports.snapshot import Options, Snapshot
from riskweb.arrays import Floats, Indices, Mask
from survival.fixes import assess_fixes, with_logged_trials
from survival.inputs import Campaign
from survival.methods.campaign import Run, campaign_loss
from survival.methods.curves import Curve
from survival.methods.kaplan_meier import KaplanMeier, kaplan_meier
from survival.methods.observations import Tally, tally_log
from survival.methods.weibull import Weibull, fit_weibull

UNMITIGATED = "unmitigated"
MITIGATED = "mitigated"
UPDATED = "updated"
STAGES = (UNMITIGATED, MITIGATED, UPDATED)
# To bound memory, draws by answers are worked through in batches of about this many cells.
BATCH_CELLS = 1_000_000


def cautious(options: Options) -> Options:
    """The conventions of the cautious figure."""
    return replace(options, count="missions", monitoring="before")


class Model:
    """A study laid out as arrays. Faults and missions keep their order, less any that are archived.

    Threads may share one. Its arrays are read-only, and all that it remembers is stored in one
    step, under a key made of the values that it follows from. A model for other plans or experts
    remembers on its own, so that a shared one does not grow with every plan that is typed.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self.whole = snapshot.without_unrevealed()
        self.snapshot = self.whole.without_archived()
        self.options = self.snapshot.options
        self.groups = self.snapshot.group_names
        if self.options.group not in self.groups:
            known = ", ".join(self.groups)
            raise ValueError(f"The study has no group {self.options.group!r}. It has {known}.")
        self.panel = Panel(self.snapshot, self.options.weights, self.options.statistic)
        self.environments = {place.id: place for place in self.snapshot.environments}
        self.faults = [fault.id for fault in self.snapshot.faults]

        distances = [mission.distance for mission in self.snapshot.missions]
        self.distances = _read_only(np.array(distances, dtype=float))
        self.mission_of = _read_only(_missions_of_faults(self.snapshot))
        self.at_sea = _read_only(self.mission_of >= 0)
        self.original_of = _read_only(_originals_of_faults(self.snapshot))
        self.is_repeat = _read_only(self.original_of != np.arange(len(self.faults)))
        self.lost = {place: _read_only(self._lost_in(place)) for place in self.environments}

        # With the trials and recurrences that the log adds to the typed ones.
        self.mitigations = with_logged_trials(self.snapshot, self.snapshot.mitigations)
        self.fixes = assess_fixes(self.panel, self.snapshot.mitigations)
        self.moves: dict[str, Floats] = {}
        for scenario in self.snapshot.scenarios:
            if scenario.revises:
                engine = Engine(self.snapshot.network_of(scenario))
                self.moves[scenario.id] = _read_only(transitions(engine, scenario))
        self.best = Estimate(self)

    def _lost_in(self, environment: str) -> Mask:
        """For each mission, whether its loss counts in this environment or one that makes it."""
        counting = set()
        waiting = [environment]
        while waiting:
            part = waiting.pop()
            if part not in counting:
                counting.add(part)
                waiting += self.environments[part].sources
        lost = np.zeros(len(self.distances), dtype=bool)
        for position, mission in enumerate(self.snapshot.missions):
            if mission.outcome == LOST:
                lost[position] = not mission.counts_in or not counting.isdisjoint(mission.counts_in)
        return lost

    def _with(self, **changes: Any) -> "Model":
        other = copy.copy(self)
        vars(other).update(changes)
        other.best = Estimate(other)
        return other

    def with_campaigns(self, *campaigns: Campaign) -> "Model":
        """The same study with these plans."""
        return self._with(snapshot=replace(self.snapshot, campaigns=campaigns))

    def with_draws(self, draws: int) -> "Model":
        """The same study with this many draws for its ranges."""
        return self._with(options=replace(self.options, draws=draws))

    def without_expert(self, expert: str) -> "Model":
        """For campaigns' figures, as if this expert had never answered."""
        panel = self.panel.without(expert)
        return self._with(panel=panel, fixes=assess_fixes(panel, self.snapshot.mitigations))

    @cached_property
    def events(self) -> Events:
        return Events(self.panel, self.options.draws, self.options.seed)

    @cached_property
    def trees(self) -> dict[str, TreeFigures]:
        return assess_trees(self.snapshot.trees, self.events)

    @cached_property
    def chain(self) -> ChainFigures:
        tops = {code: tree.top for code, tree in self.trees.items()}

        def variance_of(code: str) -> float | None:
            return self.trees[code].variance

        options = self.options
        return ChainFigures(self.snapshot.chain, tops, options.draws, options.seed, variance_of)

    def fixed_share(self, stage: str) -> Floats:
        """For each fault, the chance at this stage that it, or its original, is fixed."""
        fixed = np.zeros(len(self.faults))
        if stage == UNMITIGATED:
            return fixed
        for position, fault in enumerate(self.faults):
            fix = self.fixes.get(fault)
            if fix:
                fixed[position] = fix.prior_mean if stage == MITIGATED else fix.posterior_mean
        return fixed[self.original_of]

    def longest(self, campaign: Campaign) -> float:
        """The longest mission in the log, with this campaign's planned trials."""
        return float(max([self.distances.max(initial=0.0), *campaign.clean_trials]))


def _read_only(array: Any) -> Any:
    array.flags.writeable = False
    return array


def _missions_of_faults(snapshot: Snapshot) -> Indices:
    """The position of each fault's mission, or -1 for a bench fault."""
    positions = {mission.id: position for position, mission in enumerate(snapshot.missions)}
    positions[""] = -1
    return np.array([positions[fault.mission] for fault in snapshot.faults], dtype=np.intp)


def _originals_of_faults(snapshot: Snapshot) -> Indices:
    """The position of the fault that each repeats. One that repeats no other is its own."""
    positions = {fault.id: position for position, fault in enumerate(snapshot.faults)}
    originals = [positions.get(fault.repeats, positions[fault.id]) for fault in snapshot.faults]
    return np.array(originals, dtype=np.intp)


@dataclass(frozen=True)
class Variation:
    """Departures from the best estimate, each with a leading axis of draws. None changes nothing.

    `missions` and `trials` weigh the logged missions and the planned trials. `moves` revises an
    environment by these matrices, in place of its own or of none.
    """

    fixed: Floats
    panel: PanelDraws | None = None
    missions: Floats | None = None
    trials: Floats | None = None
    moves: dict[str, Floats] = field(default_factory=dict)


class _CurveKey(NamedTuple):
    """All that one of an estimate's curves follows from."""

    environment: str
    group: str
    pool: str
    counting: str
    stage: str
    trials: tuple[float, ...]

    @classmethod
    def of(
        cls, environment: str, options: Options, stage: str, trials: tuple[float, ...]
    ) -> "_CurveKey":
        return cls(
            environment=environment,
            group=options.group,
            pool=options.pool,
            counting=options.count,
            stage=stage,
            trials=trials,
        )


class Estimate:
    """The model's figures: its best estimate, or one for each draw of a `Variation`.

    A variation has only the stage `updated`.
    """

    def __init__(self, model: Model, variation: Variation | None = None) -> None:
        self.model = model
        self.variation = variation
        if variation:
            self._fixed = {UPDATED: variation.fixed}
            self._moves = model.moves | variation.moves
        else:
            self._fixed = {stage: model.fixed_share(stage) for stage in STAGES}
            self._moves = model.moves
        self._values: dict[tuple[str, str, str], Floats] = {}
        self._tallies: dict[_CurveKey, Tally] = {}
        self._weibulls: dict[_CurveKey, Weibull] = {}

    def values(self, environment: str, options: Options) -> Floats:
        """Each fault's probability of loss before any fix. NaN if unknown, which is never 0."""
        key = environment, options.group, options.pool
        if key not in self._values:
            self._values[key] = _read_only(self._work_out_values(environment, options))
        return self._values[key]

    def _work_out_values(self, environment: str, options: Options) -> Floats:
        described = self.model.environments[environment]
        if described.combines:
            return either([self.values(part, options) for part in described.combines])
        if environment in self._moves:
            mean, variance = self.moments(described.revises or environment, options)
            return revise(mean, variance, self._moves[environment])
        return _value_of(self._pool(environment, options), options)

    def _pool(self, judged: str, options: Options) -> Pool:
        draws = self.variation.panel if self.variation else None
        return self.model.panel.loss_pool(judged, options.group, draws)

    def moments(self, judged: str, options: Options) -> tuple[Floats, Floats]:
        """The mean and the variance from which each fault in a judged environment is revised."""
        pool = self._pool(judged, options)
        value = _value_of(pool, options)
        return value, scaled_variance(value, pool.linear, pool.variance)

    def tally(
        self,
        environment: str,
        options: Options,
        stage: str = UPDATED,
        trials: tuple[float, ...] = (),
    ) -> Tally:
        """The log's observations, with planned trials of these lengths as clean missions."""
        key = _CurveKey.of(environment, options, stage, trials)
        if key not in self._tallies:
            self._tallies[key] = tally_log(
                distances=np.concatenate([self.model.distances, trials]),
                mission_of=self.model.mission_of,
                losses=self.values(environment, options) * (1 - self._fixed[stage]),
                count=options.count,
                weights=self._weights(len(trials)),
                lost=self.model.lost[environment],
            )
        return self._tallies[key]

    def _weights(self, trial_count: int) -> Floats | None:
        variation = self.variation
        if variation is None or variation.missions is None or variation.trials is None:
            return None
        return np.hstack([variation.missions, variation.trials[:, :trial_count]])

    def weibull(
        self,
        environment: str,
        options: Options,
        stage: str = UPDATED,
        trials: tuple[float, ...] = (),
    ) -> Weibull:
        key = _CurveKey.of(environment, options, stage, trials)
        if key not in self._weibulls:
            self._weibulls[key] = fit_weibull(self.tally(environment, options, stage, trials))
        return self._weibulls[key]

    def kaplan_meier(
        self,
        environment: str,
        options: Options,
        stage: str = UPDATED,
        trials: tuple[float, ...] = (),
    ) -> KaplanMeier:
        return kaplan_meier(self.tally(environment, options, stage, trials))

    def runs(self, campaign: Campaign, options: Options, stage: str = UPDATED) -> list[Run]:
        """Each of the campaign's merged legs, on its curve."""
        estimator = self.weibull if options.estimator == "weibull" else self.kaplan_meier
        curves: dict[str, Curve] = {}
        for environment in campaign.environments:
            curves[environment] = estimator(environment, options, stage, campaign.clean_trials)
        runs = []
        for leg, times in campaign.legs:
            runs.append(Run(curve=curves[leg.environment], length=leg.distance, times=times))
        return runs

    def losses(self, campaign: Campaign, options: Options, stage: str = UPDATED) -> Floats:
        """The campaign's loss in each draw, which may be exactly 0."""
        runs = self.runs(campaign, options, stage)
        return campaign_loss(runs, campaign.monitoring, options.monitoring)[..., 0]

    def loss(self, campaign: Campaign, options: Options, stage: str = UPDATED) -> float:
        """The best estimate's published figure, or NaN."""
        return float(reportable(self.losses(campaign, options, stage)))


def _value_of(pool: Pool, options: Options) -> Floats:
    return pool.log if options.pool == "log" else pool.linear


def reportable(losses: Floats) -> Floats:
    """A loss of exactly 0 only means that the log is silent on that stretch, so it is blank."""
    return np.where(losses > 0, losses, np.nan)
