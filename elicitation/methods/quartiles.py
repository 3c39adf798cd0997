"""Fitting a Beta to an expert's bounds and quartiles, as SHELF does (Oakley and O'Hagan).

See "Answers" in docs/methods.md. Below, `x` is always the three quartiles as shares of the
interval between the bounds, (n, 3), and `log_shapes` is ln a and ln b, (n, 2).
"""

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
# Lopsided quartiles have a local minimum near each pair of them that a Beta can meet, so each
# pair gives a start.
_PAIRS = ((0, 2), (0, 1), (1, 2))
# Stepping in location (a against b) and in concentration (both) keeps the system well scaled.
_DIRECTIONS = np.array([[1.0, -1.0], [1.0, 1.0]])
_MOST_STEPS = 200
_SMALLEST_STEP = 1e-7
# The step over which slopes are measured.
_NUDGE = 1e-6


def out_of_order(points: Sequence[float]) -> list[int]:
    """The positions of the points that are not above the one before. Empty if they all rise.

    The points may be any that should rise, such as lower, q1, median, q3 and upper.
    """
    positions = []
    for position in range(1, len(points)):
        rises = points[position - 1] < points[position]
        if not rises:
            positions.append(position)
    return positions


def fit_quartiles(points: ArrayLike) -> Betas:
    """Fit each row of `points`, shape (n, 5): lower, q1, median, q3, upper. n may be 0.

    Each fit is the Beta on [lower, upper] with the least squared misses of its CDF at the three
    quartiles, as in SHELF (Oakley and O'Hagan). It may still be poor: see `worst_miss`.

    Raises:
        ValueError: if a row does not rise strictly.
    """
    points = np.asarray(points, dtype=float).reshape(-1, 5)
    if not (np.diff(points) > 0).all():
        raise ValueError("Each row must have lower < q1 < median < q3 < upper.")
    lower = points[:, 0]
    quartiles = points[:, 1:4]
    upper = points[:, 4]
    x = (quartiles - lower[:, None]) / (upper - lower)[:, None]
    x = np.clip(x, 1e-300, 1 - 1e-16)

    # All the rows from the first start, then all from the second, and so on.
    starts = np.concatenate([_start(x, first, second) for first, second in _PAIRS])
    log_shapes, errors = _minimise(np.tile(x, (len(_PAIRS), 1)), starts)
    best_start = errors.reshape(len(_PAIRS), -1).argmin(axis=0)
    best_rows = best_start * len(x) + np.arange(len(x))
    a, b = np.exp(log_shapes[best_rows]).T
    return Betas(a=a, b=b, lower=lower, upper=upper)


def worst_miss(points: ArrayLike, fits: Betas) -> Floats:
    """How far each fit's CDF lies from the level of its worst-met quartile. Shape (n,).

    `points` is the (n, 5) that `fit_quartiles` was given, and n may be 0.
    """
    quartiles = np.asarray(points, dtype=float).reshape(-1, 5)[:, 1:4]
    fitted_levels = fits.cdf(quartiles.T).T
    return np.abs(fitted_levels - LEVELS).max(axis=1, initial=0)


def _start(x: Floats, first: int, second: int) -> Floats:
    """Log shapes, (n, 2), that roughly meet these two of the three quartiles.

    The logit of a Beta is roughly normal, with mean ln(a / b) and variance 1/a + 1/b.
    """
    logits = special.logit(x)
    z_scores = special.ndtri(LEVELS)
    spread = (logits[:, second] - logits[:, first]) / (z_scores[second] - z_scores[first])
    spread = np.maximum(spread, 1e-9)
    centre = logits[:, first] - spread * z_scores[first]
    # For small shapes the variance is nearer 1/a^2, hence the second term.
    log_size = np.log(1 / spread**2 + 0.5 / spread)
    # a is the size over b's share of a + b, and b is the size over a's.
    log_other_share = special.log_expit(np.stack([-centre, centre], axis=1))
    return np.clip(log_size[:, None] - log_other_share, *_LOG_SHAPE_RANGE)


def _misses(x: Floats, log_shapes: Floats) -> Floats:
    """How far the CDF at each quartile lies above that quartile's level. Shape (n, 3)."""
    shapes = np.exp(log_shapes)
    return special.betainc(shapes[:, :1], shapes[:, 1:], x) - LEVELS


def _minimise(x: Floats, log_shapes: Floats) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt on every row at once, which SciPy's optimisers cannot do.

    Improves `log_shapes` in place, and returns them with each row's sum of squared misses, (n,).
    A row whose start cannot be evaluated stays there, with an infinite error.
    """
    misses = _misses(x, log_shapes)
    errors = np.nan_to_num((misses**2).sum(axis=1), nan=np.inf)
    damping = np.full(len(x), 1e-3)
    # The rows that are still moving.
    active = np.flatnonzero(np.isfinite(errors))
    for _ in range(_MOST_STEPS):
        if not len(active):
            break
        here = log_shapes[active]
        units = _step_units(here)
        slopes = _slopes(x[active], log_shapes=here, misses=misses[active], units=units)
        step = _damped_step(slopes, misses=misses[active], damping=damping[active])

        trial = np.clip(here + (step * units) @ _DIRECTIONS, *_LOG_SHAPE_RANGE)
        trial_misses = _misses(x[active], trial)
        trial_errors = (trial_misses**2).sum(axis=1)
        better = trial_errors < errors[active]

        moved = active[better]
        log_shapes[moved] = trial[better]
        misses[moved] = trial_misses[better]
        errors[moved] = trial_errors[better]
        damping[active] = np.maximum(damping[active] * np.where(better, 0.2, 8), 1e-12)
        active = active[np.abs(step).max(axis=1) > _SMALLEST_STEP]
    return log_shapes, errors


def _step_units(log_shapes: Floats) -> Floats:
    """The length of a whole step in each direction, (n, 2).

    A step in location is shorter where both shapes are large, since the curve is then narrow.
    """
    location = np.minimum(1, np.exp(-log_shapes.min(axis=1) / 2))
    concentration = np.ones(len(log_shapes))
    return np.stack([location, concentration], axis=1)


def _slopes(x: Floats, *, log_shapes: Floats, misses: Floats, units: Floats) -> Floats:
    """How each miss changes with a step in each direction, (n, 3, 2). 0 where that is unknown."""
    slopes = []
    for index, direction in enumerate(_DIRECTIONS):
        nudged = log_shapes + _NUDGE * units[:, [index]] * direction
        slopes.append((_misses(x, nudged) - misses) / _NUDGE)
    return np.nan_to_num(np.stack(slopes, axis=2))


def _damped_step(slopes: Floats, *, misses: Floats, damping: Floats) -> Floats:
    """The step, (n, 2), that solves the damped normal equations, shortened to at most one unit."""
    normal = slopes.mT @ slopes + damping[:, None, None] * np.eye(2)
    gradient = slopes.mT @ misses[:, :, None]
    step = -np.linalg.solve(normal, gradient)[..., 0]
    longest = np.abs(step).max(axis=1, keepdims=True)
    return step / np.maximum(1, longest)
