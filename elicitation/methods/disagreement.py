"""Which answers stand out from the others, and which experts lean one way."""

import numpy as np
from scipy import special

from riskweb.arrays import Floats, Indices, Mask


def others_median(question: Indices, values: Floats) -> Floats:
    """For each answer, the median of the other answers to its question; NaN if it is the only one."""
    order = np.lexsort((values, question))
    ordered = values[order]
    counts = np.bincount(question)
    first = (np.cumsum(counts) - counts)[question[order]]
    place, others = np.arange(len(values)) - first, counts[question[order]] - 1

    def other(rank: Indices) -> Floats:
        return ordered[np.clip(first + rank + (rank >= place), 0, len(values) - 1)]

    medians = np.empty(len(values))
    medians[order] = np.where(
        others > 0, (other((others - 1) // 2) + other(others // 2)) / 2, np.nan
    )
    return medians


def logit_gap(values: Floats, medians: Floats) -> Floats:
    """Clipped, so that a choice between one in a thousand and one in a million does not outrank all else."""
    return special.logit(np.clip(values, 0.001, 0.999)) - special.logit(
        np.clip(medians, 0.001, 0.999)
    )


def oddness(values: Floats, medians: Floats) -> Floats:
    """Large only where an answer is far from the others both in difference and in ratio."""
    return (values - medians) * logit_gap(values, medians)


def ranks(scores: Floats) -> Indices:
    """1 for the highest score. Ties share the best rank."""
    # Rounded, because mirror-image answers such as 0.9 against 0.1 tie only up to floating point.
    descending = -np.round(scores, 12)
    return np.searchsorted(np.sort(descending), descending) + 1


def split_leans(leans: Floats) -> Mask:
    """True for the optimists: the lower part of the split with the least variance within its two parts.

    All False if the leans are all the same, since then there is nothing to split.
    """
    ordered = np.sort(leans)
    cuts = [cut for cut in range(1, len(ordered)) if ordered[cut] > ordered[cut - 1]]
    if not cuts:
        return np.zeros(len(leans), dtype=bool)
    best = min(
        cuts, key=lambda cut: sum(part.var() * len(part) for part in np.split(ordered, [cut]))
    )
    return leans < ordered[best]
