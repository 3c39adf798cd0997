"""The cross-check's range: the luck of the log, and an error that the panel makes on every fault alike."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from elicitation.methods.pooling import Pool
from riskweb.arrays import Floats, Indices
from survival.methods.cross_check import Log, Plan, readings

# Before any are heard, experts' totals are taken to differ by a factor of about 2, with the weight of two experts.
_PRIOR_SPREAD, _PRIOR_EXPERTS = 0.7, 2
_LEAST_RATIO = 0.01
_LOGIT_CLIP = 1e-4


class PanelError(NamedTuple):
    """How far a panel's figures may be out.

    `spread` is the standard error of the log of their total. `hopeful` is the factor by which the total falls if
    answers are pooled as logits, which gives one gloomy answer less say.
    """

    spread: float
    experts: int
    hopeful: float

    def factors(self, levels: Floats) -> Floats:
        """What multiplies every chance at each level (draws,), by Student's t."""
        quantiles = special.stdtrit(self.experts + 1, levels)
        # Finite, so that a chance of 0 stays 0.
        return np.exp(np.minimum(self.spread * quantiles, 700))


class Variates(NamedTuple):
    """A batch of draws: `weights` (draws, m) are Exp(1), `levels` (draws,) uniform, `unseen` (draws,) Gamma(1/2)."""

    weights: Floats
    levels: Floats
    unseen: Floats


def panel_error(fault: Indices, expert: Indices, means: Floats, weights: Floats) -> PanelError:
    """From k answers, all arrays (k,). With no answers it is the error of one unheard expert."""
    size = int(fault.max(initial=-1)) + 1
    pool = Pool(fault, size, means, weights)
    pooled = pool.linear[fault]
    has_weight = (weights > 0) | pool.weightless[fault]

    leans = []
    for each in np.unique(expert[has_weight]):
        own = expert == each
        pooled_total = pooled[own].sum()
        if pooled_total > 0:
            leans.append(math.log(max(means[own].sum() / pooled_total, _LEAST_RATIO)))
    experts = max(len(leans), 1)
    squares = float(np.var(leans)) * experts if leans else 0.0
    spread = math.sqrt((_PRIOR_EXPERTS * _PRIOR_SPREAD**2 + squares) / ((experts + 1) * experts))

    logits = special.logit(np.clip(means, _LOGIT_CLIP, 1 - _LOGIT_CLIP))
    by_logits = special.expit(Pool(fault, size, logits, weights).linear)
    total = float(np.nansum(pool.linear))
    hopeful = float(np.nansum(np.minimum(pool.linear, by_logits))) / total if total > 0 else 1.0
    return PanelError(spread=spread, experts=experts, hopeful=hopeful)


def drawn_hazards(
    log: Log, plan: Plan, errors: Mapping[str, PanelError], variates: Variates
) -> Floats:
    """(logs, 2, draws) on the whole log and on any cut one, the hopeful reading and the careful one."""
    hopeful_chances, careful_chances = {}, {}
    for environment in plan.lengths:
        error = errors[environment]
        scaled = log.chances[environment] * error.factors(variates.levels)[:, None]
        hopeful_chances[environment] = np.minimum(1, scaled * error.hopeful)
        careful_chances[environment] = np.minimum(1, scaled)
    found = []
    for each in plan.logs(log):
        hopeful = readings(
            replace(each, chances=hopeful_chances), plan, variates.weights, unseen=0.0
        )
        careful = readings(
            replace(each, chances=careful_chances), plan, variates.weights, unseen=variates.unseen
        )
        found.append([hopeful.min(axis=0), careful.max(axis=0)])
    return np.array(found)


def range_of(hazards: Floats) -> tuple[float, float]:
    """The 5% point of the hopeful reading and the 95% point of the careful one, each from the log that is lower."""
    chances = -np.expm1(-hazards) + 0.0
    low = np.quantile(chances[:, 0], 0.05, axis=-1).min()
    high = np.quantile(chances[:, 1], 0.95, axis=-1).min()
    return float(low), float(high)
