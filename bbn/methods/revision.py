"""Revising pooled probabilities of loss through a network (after Brito and Griffiths 2016)."""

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
    """T[..., i, j] = P(revised class j | nominal class i), with a leading axis for each root in `across`."""
    observed = {name: state for name, state in scenario.observed if name not in across}
    return engine.conditional(
        REVISED, [*across, NOMINAL], scenario.priors(engine.network), observed
    )


def scaled_variance(value: Floats, linear: Floats, variance: Floats) -> Floats:
    """The linear pool's variance, brought to the scale of the value in use. It is not yet capped."""
    return variance * np.divide(value, linear, out=np.zeros_like(value), where=linear > 0) ** 2


def is_capped(mean: Floats, variance: Floats) -> Mask:
    return (mean > 0) & (mean < 1) & (variance > VARIANCE_CAP * mean * (1 - mean))


def revise(mean: ArrayLike, variance: ArrayLike, moves: Floats) -> Floats:
    """The revised value of each (mean, variance), in their shape. NaN stays NaN.

    `moves` is T, of shape (16, 16); or (k, 16, 16) for means of shape (n,), which gives (k, n).
    Mass that stays in its class keeps its own moment, so that a network which changes nothing returns the mean.
    """
    mass, moment = _by_class(
        *np.broadcast_arrays(np.asarray(mean, dtype=float), np.asarray(variance, dtype=float))
    )
    stays = np.diagonal(moves, axis1=-2, axis2=-1)
    leaves = (moves * (1 - np.eye(len(MIDPOINTS)))) @ MIDPOINTS
    return np.clip(np.inner(stays, moment) + np.inner(leaves, mass), 0, 1)


def _by_class(mean: Floats, variance: Floats) -> tuple[Floats, Floats]:
    """The mass and the first moment in each class of the Beta with these moments. Shapes (..., 16)."""
    most = mean * (1 - mean)
    variance = np.minimum(variance, VARIANCE_CAP * most)
    inner = EDGES[1:-1]
    below = (mean[..., None] < inner - _ON_EDGE).astype(float)
    weighted = below.copy()

    # Narrower than this, a Beta is a point as far as floating point can tell.
    spread = (most > 1e-300) & (variance > 1e-18 * most)
    total = most[spread] / variance[spread] - 1
    a, b = (mean[spread] * total)[:, None], ((1 - mean[spread]) * total)[:, None]
    below[spread] = cdf = special.betainc(a, b, inner)
    # The CDF of Beta(a + 1, b) by recurrence, which halves the time. Its logarithm is noise for huge shapes.
    log_step = a * np.log(inner) + b * np.log1p(-inner) - np.log(a) - special.betaln(a, b)
    shifted = np.maximum(cdf - np.exp(np.minimum(log_step, 0)), 0)
    huge = total > 1e6
    shifted[huge] = special.betainc(a[huge] + 1, b[huge], inner)
    weighted[spread] = shifted

    mass, share = (np.diff(each, prepend=0, append=1) for each in (below, weighted))
    return mass, share * mean[..., None]
