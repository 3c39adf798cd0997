"""Figures by lifelines, which shares no code with Riskweb."""

import warnings

import numpy as np
from lifelines import WeibullFitter


def weibull(distances, losses):
    """Each observation as a loss of weight p and a survivor of weight 1 - p."""
    p = np.asarray(losses, dtype=float)
    x = np.tile(distances, 2)
    lost = np.repeat([1, 0], len(p))
    weights = np.concatenate([p, 1 - p])
    kept = weights > 0
    with warnings.catch_warnings():
        # It warns of weights that are not whole numbers.
        warnings.simplefilter("ignore")
        return WeibullFitter().fit(
            x[kept], lost[kept], weights=weights[kept], fit_options={"ftol": 1e-15}
        )


def survival(fitted, distance):
    return float(np.exp(-((distance / fitted.lambda_) ** fitted.rho_)))
