"""Performance weights by Cooke's classical model (Cooke 1991), with an optimised cut-off."""

from typing import NamedTuple

import numpy as np
from scipy import special

from riskweb.arrays import Floats, Mask

BINS = np.array([0.05, 0.45, 0.45, 0.05])
_LEVELS = np.array([0, 0.05, 0.5, 0.95, 1])
_OVERSHOOT = 0.1
_TOLERANCE = 1e-12


class Scores(NamedTuple):
    """One value for each expert; the weights sum to 1. `questions` is the fewest that any of them answered."""

    calibration: Floats
    information: Floats
    weight: Floats
    questions: int


def score_experts(quantiles: Floats, truth: Floats, logarithmic: Mask) -> Scores:
    """Score 5%, 50% and 95% points, shape (experts, questions, 3) with NaN where not answered, against the truth.

    A true value equal to a quantile falls in the lower bin.
    """
    quantiles, truth = quantiles.copy(), truth.copy()
    quantiles[:, logarithmic], truth[logarithmic] = (
        np.log(quantiles[:, logarithmic]),
        np.log(truth[logarithmic]),
    )
    least = np.minimum(np.nanmin(quantiles, axis=(0, 2)), truth)
    most = np.maximum(np.nanmax(quantiles, axis=(0, 2)), truth)
    bounds = np.stack(
        [least - _OVERSHOOT * (most - least), most + _OVERSHOOT * (most - least)], axis=1
    )
    questions = int((~np.isnan(quantiles[..., 0])).sum(axis=1).min())

    def score(points: Floats) -> tuple[float, float]:
        answered = ~np.isnan(points[:, 0])
        points, ends = points[answered], bounds[answered]
        shares = np.bincount((truth[answered, None] > points).sum(axis=1), minlength=4) / len(
            points
        )
        calibration = special.chdtrc(
            3, max(2 * questions * special.rel_entr(shares, BINS).sum(), 0)
        )
        widths = np.diff(np.column_stack([ends[:, 0], points, ends[:, 1]]))
        return calibration, (BINS * np.log(BINS * np.diff(ends) / widths)).sum(axis=1).mean()

    calibration, information = np.array([score(points) for points in quantiles]).T
    best_score, best_weights = -1.0, np.zeros(len(quantiles))
    for cut_off in np.unique(calibration):
        weights = np.where(calibration >= cut_off - _TOLERANCE, calibration * information, 0)
        if not weights.any():
            continue
        pooled = np.array(
            [_pooled(quantiles[:, index], ends, weights) for index, ends in enumerate(bounds)]
        )
        pool_calibration, pool_information = score(pooled)
        pool_score = (
            pool_calibration * pool_information if pool_calibration >= cut_off - _TOLERANCE else 0.0
        )
        if pool_score > best_score + _TOLERANCE:
            best_score, best_weights = pool_score, weights / weights.sum()
    return Scores(calibration, information, best_weights, questions)


def _pooled(points: Floats, ends: Floats, weights: Floats) -> Floats:
    """The three quantiles of the weighted mixture of piecewise-linear CDFs, for one question."""
    counted = ~np.isnan(points[:, 0]) & (weights > 0)
    if not counted.any():
        return np.full(3, np.nan)
    knots = np.unique([*ends, *points[counted].ravel()])
    cdfs = [np.interp(knots, [ends[0], *own, ends[1]], _LEVELS) for own in points[counted]]
    return np.interp(
        _LEVELS[1:4],
        np.average(cdfs, axis=0, weights=weights[counted] / weights[counted].sum()),
        knots,
    )
