"""Revising pooled probabilities of loss through a network (after Brito and Griffiths 2016).

The numbered steps are those of "Revising an environment" in docs/methods.md, "Networks".
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from bbn.inputs import NOMINAL, REVISED, Scenario
from bbn.methods.inference import Engine
from elicitation.methods.beta import VARIANCE_CAP
from riskweb.arrays import Floats, Mask

# The classes of a probability of loss. Each is closed below.
EDGES = np.array(
    [0, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1]
)
MIDPOINTS = (EDGES[1:] + EDGES[:-1]) / 2
_ON_EDGE = 1e-12


def transitions(engine: Engine, scenario: Scenario, across: Sequence[str] = ()) -> Floats:
    """T[..., i, j] = P(revised class j | nominal class i), which is step 1.

    The shape is (16, 16), after a leading axis for each root in `across`. What the scenario sets or
    observes of those roots is ignored. A row is NaN if the scenario rules out its class.
    Raises ImpossibleError or TooLargeError.
    """
    observed = {name: state for name, state in scenario.observed if name not in across}
    priors = scenario.priors(engine.network)
    return engine.conditional(REVISED, given=[*across, NOMINAL], priors=priors, observed=observed)


def scaled_variance(value: Floats, linear: Floats, variance: Floats) -> Floats:
    """The linear pool's variance times (value / linear)², which is step 2 before its cap.

    The arrays and the result have one shape. The factor is 0 where the linear pool is 0.
    """
    ratio = np.divide(value, linear, out=np.zeros_like(value), where=linear > 0)
    return variance * ratio**2


def is_capped(mean: Floats, variance: Floats) -> Mask:
    """Where step 2 lowers the variance to its cap, elementwise. False for a mean of 0, 1 or NaN."""
    return (mean > 0) & (mean < 1) & (variance > VARIANCE_CAP * mean * (1 - mean))


def revise(mean: ArrayLike, variance: ArrayLike, moves: Floats) -> Floats:
    """The revised value of each (mean, variance), in their broadcast shape, which is step 3.

    `moves` is T, of shape (16, 16); or (k, 16, 16) for means of shape (n,), which gives (k, n).
    A mean of NaN stays NaN. Unlike in Brito and Griffiths (2016), mass that stays in its class
    keeps its own moment, so that a network which changes nothing returns the mean.
    """
    means, variances = np.broadcast_arrays(
        np.asarray(mean, dtype=float), np.asarray(variance, dtype=float)
    )
    mass, moment = _by_class(means, variances)
    chance_of_staying = np.diagonal(moves, axis1=-2, axis2=-1)
    moves_away = moves * (1 - np.eye(len(MIDPOINTS)))
    value_moved = moves_away @ MIDPOINTS
    revised = np.inner(chance_of_staying, moment) + np.inner(value_moved, mass)
    return np.clip(revised, 0, 1)


def _by_class(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The mass and the first moment in each class of the Beta with these moments (step 2).

    Each has shape (..., 16). With no variance, or a mean of 0 or 1, all the mass is at the mean,
    and a mean within 1e-12 of an edge counts as on it.
    """
    largest_variance = mean * (1 - mean)
    variance = np.minimum(variance, VARIANCE_CAP * largest_variance)
    edges = EDGES[1:-1]

    # The shares of the mass and of the moment below each inner edge, at first as for a point.
    mass_below = (mean[..., None] < edges - _ON_EDGE).astype(float)
    moment_below = mass_below.copy()

    # Narrower than this, a Beta is a point as far as floating point can tell.
    spread = (largest_variance > 1e-300) & (variance > 1e-18 * largest_variance)
    concentration = largest_variance[spread] / variance[spread] - 1
    a = (mean[spread] * concentration)[:, None]
    b = ((1 - mean[spread]) * concentration)[:, None]
    cdf = special.betainc(a, b, edges)
    mass_below[spread] = cdf

    # The moment's share is the CDF of Beta(a + 1, b). A recurrence gives it in half the time.
    log_step = a * np.log(edges) + b * np.log1p(-edges) - np.log(a) - special.betaln(a, b)
    shifted_cdf = np.maximum(cdf - np.exp(np.minimum(log_step, 0)), 0)
    # For huge shapes, that logarithm is noise.
    huge = concentration > 1e6
    shifted_cdf[huge] = special.betainc(a[huge] + 1, b[huge], edges)
    moment_below[spread] = shifted_cdf

    mass = np.diff(mass_below, prepend=0, append=1)
    moment_share = np.diff(moment_below, prepend=0, append=1)
    return mass, moment_share * mean[..., None]
