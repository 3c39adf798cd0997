"""Fitting a Beta to an expert's bounds and quartiles, as SHELF does (Oakley and O'Hagan)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.methods.beta import Betas
from riskweb.arrays import Floats

LEVELS = np.array([0.25, 0.5, 0.75])
# A fit that misses a quartile by more than this, in probability, gets a warning.
POOR_FIT = 0.05
_LOG_SHAPE_RANGE = (-12.0, 60.0)


def out_of_order(points: Sequence[float]) -> list[int]:
    """The positions, among lower, q1, median, q3 and upper, that are not above the one before."""
    return [
        position
        for position in range(1, len(points))
        if not points[position - 1] < points[position]
    ]


def fit_quartiles(points: ArrayLike) -> Betas:
    """Fit each row of `points`, shape (n, 5): lower, q1, median, q3, upper.

    Minimises the squared misses of the CDF at the three quartiles, for all rows at once.
    """
    points = np.asarray(points, dtype=float).reshape(-1, 5)
    if not (np.diff(points) > 0).all():
        raise ValueError("Each row must have lower < q1 < median < q3 < upper.")
    lower, upper = points[:, 0], points[:, 4]
    x = np.clip((points[:, 1:4] - lower[:, None]) / (upper - lower)[:, None], 1e-300, 1 - 1e-16)
    # Lopsided quartiles have a local minimum near each pair that a Beta can meet, so each pair gives a start.
    starts = np.concatenate([_start(x, *pair) for pair in ((0, 2), (0, 1), (1, 2))])
    log_shapes, errors = _minimise(np.tile(x, (3, 1)), starts)
    best = errors.reshape(3, -1).argmin(axis=0) * len(x) + np.arange(len(x))
    a, b = np.exp(log_shapes[best]).T
    return Betas(a, b, lower, upper)


def worst_miss(points: ArrayLike, fits: Betas) -> Floats:
    """How far each fit's CDF lies from the level of its worst-met quartile. Shape (n,)."""
    quartiles = np.asarray(points, dtype=float).reshape(-1, 5)[:, 1:4]
    return np.abs(fits.cdf(quartiles.T).T - LEVELS).max(axis=1, initial=0)


def _start(x: Floats, first: int, second: int) -> Floats:
    """The logit of a Beta is roughly normal, with mean ln(a / b) and variance 1/a + 1/b."""
    logits, scores = special.logit(x), special.ndtri(LEVELS)
    spread = np.maximum(
        (logits[:, second] - logits[:, first]) / (scores[second] - scores[first]), 1e-9
    )
    centre = logits[:, first] - spread * scores[first]
    # For small shapes the variance is nearer 1/a^2, hence the second term.
    size = np.log(1 / spread**2 + 0.5 / spread)
    return np.clip(
        size[:, None] - special.log_expit(np.stack([-centre, centre], axis=1)), *_LOG_SHAPE_RANGE
    )


def _misses(x: Floats, log_shapes: Floats) -> Floats:
    shapes = np.exp(log_shapes)
    return special.betainc(shapes[:, :1], shapes[:, 1:], x) - LEVELS


def _minimise(x: Floats, log_shapes: Floats) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt on every row at once, which SciPy's optimisers cannot do."""
    misses = _misses(x, log_shapes)
    errors = np.nan_to_num((misses**2).sum(axis=1), nan=np.inf)
    damping = np.full(len(x), 1e-3)
    active = np.flatnonzero(np.isfinite(errors))
    # Stepping in location (a against b) and in concentration (both) keeps the system well scaled.
    directions = np.array([[1.0, -1.0], [1.0, 1.0]])
    for _ in range(200):
        if not len(active):
            break
        here, points = log_shapes[active], x[active]
        units = np.stack(
            [np.minimum(1, np.exp(-here.min(axis=1) / 2)), np.ones(len(active))], axis=1
        )
        slopes = np.stack(
            [
                (_misses(points, here + 1e-6 * units[:, [k]] * directions[k]) - misses[active])
                / 1e-6
                for k in (0, 1)
            ],
            axis=2,
        )
        slopes = np.nan_to_num(slopes)
        normal = slopes.mT @ slopes + damping[active, None, None] * np.eye(2)
        step = -np.linalg.solve(normal, slopes.mT @ misses[active, :, None])[..., 0]
        step /= np.maximum(1, np.abs(step).max(axis=1, keepdims=True))
        trial = np.clip(here + (step * units) @ directions, *_LOG_SHAPE_RANGE)
        trial_misses = _misses(points, trial)
        trial_errors = (trial_misses**2).sum(axis=1)
        better = trial_errors < errors[active]
        moved = active[better]
        log_shapes[moved], misses[moved], errors[moved] = (
            trial[better],
            trial_misses[better],
            trial_errors[better],
        )
        damping[active] = np.maximum(damping[active] * np.where(better, 0.2, 8), 1e-12)
        active = active[np.abs(step).max(axis=1) > 1e-7]
    return log_shapes, errors
