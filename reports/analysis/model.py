"""From answers to curves to a campaign's loss. The same steps serve the verdict and every bootstrap draw."""

from dataclasses import dataclass, replace

import numpy as np

from elicitation.methods.pooling import either
from elicitation.panel import Panel, PanelDraws
from reports.snapshot import Options, Snapshot
from riskweb.arrays import Floats
from survival.fixes import assess_fixes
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
    """A study laid out as arrays. Faults and missions keep the snapshot's order."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot, self.options = snapshot, snapshot.options
        self.groups = snapshot.group_names
        if self.options.group not in self.groups:
            raise ValueError(f"The study has no group {self.options.group!r}. It has {', '.join(self.groups)}.")
        self.panel = Panel(snapshot, self.options.weights, self.options.statistic)
        self.environments = {environment.id: environment for environment in snapshot.environments}
        self.faults = [fault.id for fault in snapshot.faults]
        places = {mission.id: place for place, mission in enumerate(snapshot.missions)}
        self.distances = np.array([mission.distance for mission in snapshot.missions], dtype=float)
        self.mission_of = np.array([places[f.mission] if f.mission else -1 for f in snapshot.faults], dtype=np.intp)
        self.at_sea = self.mission_of >= 0
        self.fixes = assess_fixes(self.panel, snapshot.mitigations)
        self.best = Estimate(self)

    def fixed_share(self, stage: str) -> Floats:
        """For each fault, the chance at this stage that it has been fixed."""
        fixes = [self.fixes.get(fault) if stage != UNMITIGATED else None for fault in self.faults]
        return np.array(
            [(fix.prior_mean if stage == MITIGATED else fix.posterior_mean) if fix else 0.0 for fix in fixes]
        )

    def longest(self, campaign: Campaign) -> float:
        """The longest mission in the log, as this campaign sees it."""
        return float(max([0.0, *self.distances, *campaign.clean_trials]))


@dataclass(frozen=True)
class Variation:
    """Departures from the best estimate, each with a leading axis of draws. None leaves that part as it is."""

    fixed: Floats
    panel: PanelDraws | None = None
    missions: Floats | None = None
    trials: Floats | None = None


class Estimate:
    """The model's figures: its best estimate, or one for each draw of a `Variation` at stage updated."""

    def __init__(self, model: Model, variation: Variation | None = None) -> None:
        self.model, self.variation = model, variation
        self._fixed = {UPDATED: variation.fixed} if variation else {stage: model.fixed_share(stage) for stage in STAGES}
        self._values: dict[tuple[str, str, str], Floats] = {}
        self._tallies: dict[tuple[object, ...], Tally] = {}
        self._weibulls: dict[tuple[object, ...], Weibull] = {}

    def values(self, environment: str, options: Options) -> Floats:
        """Each fault's probability of loss before mitigation. NaN where it is unknown, which no curve takes as 0."""
        key = environment, options.group, options.pool
        if key not in self._values:
            described = self.model.environments[environment]
            if described.revises:
                self._values[key] = np.full(len(self.model.faults), np.nan)
            elif described.combines:
                self._values[key] = either([self.values(part, options) for part in described.combines])
            else:
                draws = self.variation.panel if self.variation else None
                pool = self.model.panel.loss_pool(environment, options.group, draws)
                self._values[key] = pool.log if options.pool == "log" else pool.linear
        return self._values[key]

    def tally(self, environment: str, options: Options, stage: str = UPDATED, trials: tuple[float, ...] = ()) -> Tally:
        key = environment, options.group, options.pool, options.count, stage, trials
        if key not in self._tallies:
            weights = None
            if self.variation and self.variation.missions is not None and self.variation.trials is not None:
                weights = np.hstack([self.variation.missions, self.variation.trials[:, : len(trials)]])
            losses = self.values(environment, options) * (1 - self._fixed[stage])
            distances = np.concatenate([self.model.distances, trials])
            self._tallies[key] = tally_log(distances, self.model.mission_of, losses, options.count, weights)
        return self._tallies[key]

    def weibull(
        self, environment: str, options: Options, stage: str = UPDATED, trials: tuple[float, ...] = ()
    ) -> Weibull:
        key = environment, options.group, options.pool, options.count, stage, trials
        if key not in self._weibulls:
            self._weibulls[key] = fit_weibull(self.tally(environment, options, stage, trials))
        return self._weibulls[key]

    def kaplan_meier(
        self, environment: str, options: Options, stage: str = UPDATED, trials: tuple[float, ...] = ()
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
        return campaign_loss(self.runs(campaign, options, stage), campaign.monitoring, options.monitoring)[..., 0]

    def loss(self, campaign: Campaign, options: Options, stage: str = UPDATED) -> float:
        return float(reportable(self.losses(campaign, options, stage)))


def reportable(losses: Floats) -> Floats:
    """A loss of exactly 0 only means that the log has nothing to say about that stretch, so it is left blank."""
    return np.where(losses > 0, losses, np.nan)
