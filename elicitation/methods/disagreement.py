"""Which answers stand out from the others, and which experts lean one way.

The formulas are those of "Odd answers", under "Pools" in docs/methods.md.
"""

import numpy as np
from scipy import special

from riskweb.arrays import Floats, Indices, Mask


def others_median(question: Indices, values: Floats) -> Floats:
    """For each answer, the median of the other answers to its question; NaN if it is the only one.

    `question` numbers each answer's question, from 0. It, `values` and the result have shape (k,).
    """
    # Sorted by question and then by value, each question's answers make one run.
    order = np.lexsort((values, question))
    ordered = values[order]
    run_lengths = np.bincount(question)
    run_starts = np.cumsum(run_lengths) - run_lengths

    # For each sorted answer: where its run starts, its own rank there, and how many others it has.
    start = run_starts[question[order]]
    own_rank = np.arange(len(values)) - start
    other_count = run_lengths[question[order]] - 1

    def other(rank: Indices) -> Floats:
        """For each sorted answer, the value of this rank among the others, counting from 0."""
        rank_in_run = np.where(rank >= own_rank, rank + 1, rank)
        # Only an answer that has no others can point outside the array.
        return ordered[np.clip(start + rank_in_run, 0, len(values) - 1)]

    lower_middle = other((other_count - 1) // 2)
    upper_middle = other(other_count // 2)
    medians = np.empty(len(values))
    medians[order] = np.where(other_count > 0, (lower_middle + upper_middle) / 2, np.nan)
    return medians


def logit_gap(values: Floats, medians: Floats) -> Floats:
    """L(p) - L(m), where L is the clipped logit. The arrays broadcast, and NaN gives NaN."""
    return _clipped_logit(values) - _clipped_logit(medians)


def _clipped_logit(probabilities: Floats) -> Floats:
    """The logit of each probability, once it is held within [0.001, 0.999].

    Unclipped, a choice between one in a thousand and one in a million would outrank all else.
    """
    return special.logit(np.clip(probabilities, 0.001, 0.999))


def oddness(values: Floats, medians: Floats) -> Floats:
    """(p - m)(L(p) - L(m)), which is never negative. The arrays broadcast, and NaN gives NaN.

    It is large only where an answer is far from the others both in difference and in ratio.
    """
    return (values - medians) * logit_gap(values, medians)


def ranks(scores: Floats) -> Indices:
    """The rank of each of k scores, (k,): 1 for the highest. Ties share the best rank."""
    # Rounded, because mirror-image answers such as 0.9 against 0.1 tie only up to floating point.
    negated = -np.round(scores, 12)
    higher_count = np.searchsorted(np.sort(negated), negated)
    return higher_count + 1


def split_leans(leans: Floats) -> Mask:
    """True for the optimists: the lower part of the split with the least variance within its parts.

    `leans` and the result have shape (experts,). Equal leans are never parted, so the result is
    all False if the leans are all the same.
    """
    ordered = np.sort(leans)
    cuts = [cut for cut in range(1, len(ordered)) if ordered[cut] > ordered[cut - 1]]
    if not cuts:
        return np.zeros(len(leans), dtype=bool)

    def squares_within(cut: int) -> float:
        """The sum of the squared deviations of the two parts, each from its own mean."""
        lower, upper = np.split(ordered, [cut])
        return lower.var() * len(lower) + upper.var() * len(upper)

    best_cut = min(cuts, key=squares_within)
    return leans < ordered[best_cut]


def spread(question: Indices, values: Floats, size: int) -> Floats:
    """The standard deviation of the clipped logits of each question's answers, (size,).

    `question` and `values` have shape (k,). A question with under two answers has NaN.
    """
    logits = _clipped_logit(values)
    counts = np.bincount(question, minlength=size)
    divisors = np.maximum(counts, 1)
    means = np.bincount(question, logits, minlength=size) / divisors
    squares = np.bincount(question, (logits - means[question]) ** 2, minlength=size)
    return np.where(counts > 1, np.sqrt(squares / divisors), np.nan)


def against_the_order(fault: Indices, expert: Indices, here: Floats, there: Floats) -> Mask:
    """True where an answer is lower here than there, though the others find it harsher here.

    Each of k pairs is one expert's answers about one fault in two environments. Faults and experts
    are numbered from 0, and every array has shape (k,). With no others, nothing is True.
    """
    higher = here > there
    lower = here < there

    # Only a lower pair is judged, so it is the one to leave out of its fault's counts.
    others = np.bincount(fault)[fault] - 1
    others_higher = np.bincount(fault, higher)[fault]
    others_lower = np.bincount(fault, lower)[fault] - 1
    harsher_for_fault = (others_higher >= 2) & (others_higher > others / 2)

    all_higher = higher.sum() - np.bincount(expert, higher)[expert]
    all_lower = lower.sum() - np.bincount(expert, lower)[expert]
    harsher_as_a_rule = (all_higher > 2 * all_lower) & (others_higher >= others_lower)
    return np.logical_and(lower, harsher_for_fault | harsher_as_a_rule)
