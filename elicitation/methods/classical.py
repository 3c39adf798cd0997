"""Performance weights by Cooke's classical model (Cooke 1991), with an optimised cut-off.

The formulas are under "Pools" in docs/methods.md.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from riskweb.arrays import Floats, Mask

# The chance of a true value in each of the four bins that the 5%, 50% and 95% points make.
BINS = np.array([0.05, 0.45, 0.45, 0.05])
# The CDF at the bins' edges.
_LEVELS = np.array([0, 0.05, 0.5, 0.95, 1])
_OVERSHOOT = 0.1
_TOLERANCE = 1e-12


class Scores(NamedTuple):
    """The three arrays have shape (experts,), and the weights sum to 1 unless all are zero.

    `questions` is the fewest that any of the experts answered.
    """

    calibration: Floats
    information: Floats
    weight: Floats
    questions: int


class _Score(NamedTuple):
    """That of one expert, or of a pool."""

    calibration: float
    information: float


@dataclass(frozen=True)
class _Exam:
    """What experts and pools are scored against. Questions on a log scale are in logs.

    Attributes:
        truth: (questions,) the true values.
        ranges: (questions, 2) the lower and upper end of each question's range.
        fewest_answered: the sample size that everyone's calibration is judged at.
    """

    truth: Floats
    ranges: Floats
    fewest_answered: int

    def score(self, points: Floats) -> _Score:
        """Score one set of answers, (questions, 3), leaving out the rows that are NaN."""
        answered = ~np.isnan(points[:, 0])
        points = points[answered]
        ranges = self.ranges[answered]

        bin_of_truth = (self.truth[answered, None] > points).sum(axis=1)
        shares = np.bincount(bin_of_truth, minlength=4) / len(points)
        chi_squared = 2 * self.fewest_answered * special.rel_entr(shares, BINS).sum()
        calibration = special.chdtrc(3, max(chi_squared, 0))

        bin_edges = np.column_stack([ranges[:, 0], points, ranges[:, 1]])
        density_ratios = BINS * np.diff(ranges) / np.diff(bin_edges)
        information = (BINS * np.log(density_ratios)).sum(axis=1).mean()
        return _Score(calibration=calibration, information=information)


def score_experts(quantiles: Floats, truth: Floats, logarithmic: Mask) -> Scores:
    """Score and weigh experts by their answers to questions whose truth is known (Cooke 1991).

    A true value equal to a quantile falls in the lower bin. No argument is changed.

    Args:
        quantiles: (experts, questions, 3) rising 5%, 50% and 95% points, with NaN where not
            answered. Each expert and each question must have at least one answer.
        truth: (questions,) the true values.
        logarithmic: (questions,) True for those on a log scale, whose values must be above 0.
    """
    quantiles = quantiles.copy()
    quantiles[:, logarithmic] = np.log(quantiles[:, logarithmic])
    truth = truth.copy()
    truth[logarithmic] = np.log(truth[logarithmic])

    answered = ~np.isnan(quantiles[..., 0])
    fewest_answered = int(answered.sum(axis=1).min())
    exam = _Exam(truth=truth, ranges=_ranges(quantiles, truth), fewest_answered=fewest_answered)

    scores = [exam.score(points) for points in quantiles]
    calibration = np.array([score.calibration for score in scores])
    information = np.array([score.information for score in scores])
    return Scores(
        calibration=calibration,
        information=information,
        weight=_best_weights(exam, quantiles, calibration=calibration, information=information),
        questions=fewest_answered,
    )


def _ranges(quantiles: Floats, truth: Floats) -> Floats:
    """For each question, what covers every answer and the truth, plus 10% at each end.

    Shape (questions, 2).
    """
    least = np.minimum(np.nanmin(quantiles, axis=(0, 2)), truth)
    most = np.maximum(np.nanmax(quantiles, axis=(0, 2)), truth)
    margin = _OVERSHOOT * (most - least)
    return np.stack([least - margin, most + margin], axis=1)


def _best_weights(
    exam: _Exam, quantiles: Floats, *, calibration: Floats, information: Floats
) -> Floats:
    """The weights, (experts,), at the cut-off on calibration whose pool itself scores best.

    Of cut-offs that tie, the lowest wins. All are zero if no expert scores above zero.
    """
    best_score = -1.0
    best_weights = np.zeros(len(quantiles))
    for cut_off in np.unique(calibration):
        pass_mark = cut_off - _TOLERANCE
        weights = np.where(calibration >= pass_mark, calibration * information, 0)
        if not weights.any():
            continue

        pooled = []
        for question, ends in enumerate(exam.ranges):
            pooled.append(_pooled(quantiles[:, question], ends, weights))
        pool = exam.score(np.array(pooled))
        pool_score = 0.0
        if pool.calibration >= pass_mark:
            pool_score = pool.calibration * pool.information

        if pool_score > best_score + _TOLERANCE:
            best_score = pool_score
            best_weights = weights / weights.sum()
    return best_weights


def _pooled(points: Floats, ends: Floats, weights: Floats) -> Floats:
    """The three quantiles of the weighted mixture of piecewise-linear CDFs, for one question.

    `points` is (experts, 3), `ends` (2,) and `weights` (experts,). The result is (3,), and NaN if
    nobody with weight answered.
    """
    counted = ~np.isnan(points[:, 0]) & (weights > 0)
    if not counted.any():
        return np.full(3, np.nan)
    lower, upper = ends
    knots = np.unique([lower, upper, *points[counted].ravel()])
    cdfs = [np.interp(knots, [lower, *own, upper], _LEVELS) for own in points[counted]]
    shares = weights[counted] / weights[counted].sum()
    mixture_cdf = np.average(cdfs, axis=0, weights=shares)
    return np.interp(_LEVELS[1:4], mixture_cdf, knots)
