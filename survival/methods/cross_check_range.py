"""The cross-check's range: the log's luck, and an error that the panel makes on every fault alike.

See "Its range" in docs/methods.md, where the spread is e, the experts K and the hopeful factor g.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from elicitation.methods.pooling import Pool
from riskweb.arrays import Floats, Indices
from survival.methods.cross_check import Log, Plan, readings

# Before any are heard, experts' totals are taken to differ by a factor of about 2.
_PRIOR_SPREAD = 0.7
# That belief has the weight of this many experts.
_PRIOR_EXPERTS = 2
_LEAST_RATIO = 0.01
_LOGIT_CLIP = 1e-4


class PanelError(NamedTuple):
    """How far a panel's figures may be out.

    `spread` is the standard error of the log of their total. `hopeful` is the factor by which the
    total falls if answers are pooled as logits, which gives one gloomy answer less say.
    """

    spread: float
    experts: int
    hopeful: float

    def factors(self, levels: Floats) -> Floats:
        """(draws,) what multiplies every chance at each of `levels` (draws,), by Student's t."""
        quantiles = special.stdtrit(self.experts + 1, levels)
        # Finite, so that a chance of 0 stays 0.
        return np.exp(np.minimum(self.spread * quantiles, 700))


class Variates(NamedTuple):
    """A batch of draws: Exp(1) `weights` (draws, m), uniform `levels` and Gamma(1/2) `unseen`."""

    weights: Floats
    levels: Floats
    unseen: Floats


def panel_error(fault: Indices, expert: Indices, means: Floats, weights: Floats) -> PanelError:
    """From k answers, as arrays (k,) in which faults and experts go by their positions.

    With no answers, or none above 0, it is the error of one unheard expert.
    """
    fault_count = int(fault.max(initial=-1)) + 1
    pool = Pool(fault, fault_count, means, weights)
    leans = _leans(pool, expert, means, weights)
    expert_count = max(len(leans), 1)
    squares = float(np.var(leans)) * expert_count if leans else 0.0
    variance = (_PRIOR_EXPERTS * _PRIOR_SPREAD**2 + squares) / ((expert_count + 1) * expert_count)

    logits = special.logit(np.clip(means, _LOGIT_CLIP, 1 - _LOGIT_CLIP))
    by_logits = special.expit(Pool(fault, fault_count, logits, weights).linear)
    total = float(np.nansum(pool.linear))
    hopeful_total = float(np.nansum(np.minimum(pool.linear, by_logits)))
    hopeful = hopeful_total / total if total > 0 else 1.0
    return PanelError(spread=math.sqrt(variance), experts=expert_count, hopeful=hopeful)


def _leans(pool: Pool, expert: Indices, means: Floats, weights: Floats) -> list[float]:
    """For each expert with any weight, the log of their total over the pool's on those faults."""
    pooled = pool.linear[pool.question]
    has_weight = (weights > 0) | pool.weightless[pool.question]
    leans = []
    for position in np.unique(expert[has_weight]):
        own = expert == position
        pooled_total = pooled[own].sum()
        if pooled_total > 0:
            ratio = means[own].sum() / pooled_total
            leans.append(math.log(max(ratio, _LEAST_RATIO)))
    return leans


def drawn_hazards(
    log: Log, plan: Plan, errors: Mapping[str, PanelError], variates: Variates
) -> Floats:
    """(logs, 2, draws) on the whole log and any cut one, the hopeful and the careful reading.

    The log must have a cross-check. `errors` has one for each of the plan's environments.
    """
    hopeful_chances = {}
    careful_chances = {}
    for environment in plan.lengths:
        error = errors[environment]
        # Each fault's draws lie together in memory, which is how they are added up.
        scaled = np.outer(log.chances[environment], error.factors(variates.levels)).T
        hopeful_chances[environment] = np.minimum(1, scaled * error.hopeful)
        careful_chances[environment] = np.minimum(1, scaled)

    hazards = []
    for candidate in plan.logs(log):
        hopeful_log = replace(candidate, chances=hopeful_chances)
        careful_log = replace(candidate, chances=careful_chances)
        hopeful = readings(hopeful_log, plan, variates.weights, unseen=0.0)
        careful = readings(careful_log, plan, variates.weights, unseen=variates.unseen)
        hazards.append([hopeful.min(axis=0), careful.max(axis=0)])
    return np.array(hazards)


def range_of(hazards: Floats) -> tuple[float, float]:
    """From `drawn_hazards`, the hopeful reading's 5% point and the careful one's 95% point.

    Each is taken from the log that gives the lower. The first is 0 for a log with no fault.
    """
    chances = -np.expm1(-hazards) + 0.0
    low = np.quantile(chances[:, 0], 0.05, axis=-1).min()
    high = np.quantile(chances[:, 1], 0.95, axis=-1).min()
    return float(low), float(high)
