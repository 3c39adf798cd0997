"""Opinion pools over many questions, and many draws, at once.

The pools follow Brito, Griffiths and Trembanis (2008). See "Pools" in docs/methods.md.
"""

from functools import cached_property

import numpy as np

from riskweb.arrays import Floats, Indices, totals

# A deviation smaller than this share of an answer is only the rounding of the average.
_ROUNDING = 1e-14


class Pool:
    """Pools k answers to `size` questions.

    Each pool has shape (..., size), with NaN where nobody answered. The leading axis, if there is
    one, runs over draws. See "Pools" in docs/methods.md.

    Attributes:
        experts: (size,) how many answers each question has.
        weightless: (size,) True where a question's weights are all zero, or it has no answers.
    """

    def __init__(
        self,
        question: Indices,
        size: int,
        values: Floats,
        weights: Floats,
        means: Floats | None = None,
        variances: Floats | float = 0.0,
        factors: Floats | float = 1.0,
        factor_of: Indices | None = None,
    ) -> None:
        """Gather the answers. Each pool is worked out when it is first read.

        Args:
            question: (k,) the question that each answer is to, from 0 to `size` - 1.
            size: how many questions there are.
            values: (..., k) what stands for each answer.
            weights: (k,) normalised over each question's answers, and equal where all are zero.
            means: (..., k) the mean of each answer's own distribution; by default, its value.
            variances: (..., k) its variance; by default 0, as for a single number.
            factors: (..., k) multiply the weights before they are normalised, as a bootstrap
                draw does.
            factor_of: (k,) where answers share their factors, as one expert's do, each answer's
                column in `factors`, which is then (draws, columns).
        """
        self.question = question
        self.values = values
        self.means = values if means is None else means
        self.variances = variances
        self.experts = np.bincount(question, minlength=size)
        self.weightless = self._sum(weights) == 0
        self._plain_weights = np.where(self.weightless[question], 1.0, weights)
        self._factors = np.asarray(factors)
        self._factor_of = factor_of

    @cached_property
    def _weights(self) -> Floats:
        """Each answer's weight times its factor, (..., k)."""
        if self._factor_of is None:
            return self._plain_weights * self._factors
        return self._plain_weights * self._factors[:, self._factor_of]

    def _weighted_sum(self, by_answer: Floats) -> Floats:
        """Add up each question's answers by their weights: (..., k) to (..., size)."""
        if self._factor_of is None or by_answer.ndim > 1:
            return self._sum(self._weights * by_answer)
        # Only the factors vary, so a small matrix product will do, and is much quicker.
        by_factor = np.zeros((self._factors.shape[1], len(self.experts)))
        np.add.at(by_factor, (self._factor_of, self.question), self._plain_weights * by_answer)
        return self._factors @ by_factor

    def _sum(self, by_answer: Floats) -> Floats:
        """Add up each question's answers: (..., k) to (..., size)."""
        return totals(by_answer, self.question, len(self.experts))

    @cached_property
    def _total_weight(self) -> Floats:
        """Each question's weight, (..., size). NaN if nobody answered, which blanks its pools."""
        total = self._weighted_sum(np.ones(len(self.question)))
        return np.where(self.experts > 0, total, np.nan)

    def _average(self, by_answer: Floats) -> Floats:
        """The weighted average of each question's answers: (..., k) to (..., size)."""
        return self._weighted_sum(by_answer) / self._total_weight

    @cached_property
    def linear(self) -> Floats:
        """The linear pool: the weighted average, Σ w p."""
        return self._average(self.values)

    @cached_property
    def voices(self) -> Floats:
        """How many answers carry weight: 0, not NaN, where nobody answered."""
        has_weight = self._weights > 0
        return self._sum(has_weight.astype(float))

    @cached_property
    def vetoes(self) -> Floats:
        """How many answers of zero carry weight: 0, not NaN, where nobody answered."""
        is_veto = (self.values == 0) & (self._weights > 0)
        return self._sum(is_veto.astype(float))

    @cached_property
    def log(self) -> Floats:
        """The log pool: the weighted geometric mean, Π p^w. One veto is enough to make it zero."""
        # Zero has no logarithm. Such an answer is a veto or has no weight, so 1 can stand in.
        logs = np.log(np.where(self.values > 0, self.values, 1.0))
        geometric_mean = np.exp(self._average(logs))
        return np.where(self.vetoes > 0, 0.0, geometric_mean)

    @cached_property
    def mean(self) -> Floats:
        """The unweighted average, which neither `weights` nor `factors` moves."""
        answer_count = np.where(self.experts > 0, self.experts, np.nan)
        return self._sum(self.values) / answer_count

    @cached_property
    def variance(self) -> Floats:
        """The variance of the weighted mixture of the answers: Σ w ((m - Σ w m)² + v).

        It is exactly 0 where all the answers are the same single number.
        """
        pooled_means = self._average(self.means)
        deviations = self.means - pooled_means[..., self.question]
        # Experts who agree have no spread, whatever the rounding of their average.
        deviations = np.where(np.abs(deviations) <= _ROUNDING * self.means, 0.0, deviations)
        return self._average(deviations**2 + self.variances)


def either(probabilities: list[Floats]) -> Floats:
    """The chance that at least one of several independent things happens: 1 - Π (1 - p).

    The arrays broadcast against each other, and the result has their common shape. A NaN in any
    of them gives NaN. Working in logs keeps tiny chances precise. This is how an environment
    combines its parts: see "Pools" in docs/methods.md.
    """
    with np.errstate(divide="ignore"):
        log_chance_of_none = sum(np.log1p(-probability) for probability in probabilities)
    # Adding zero turns -0.0 into 0.0.
    return -np.expm1(log_chance_of_none) + 0.0
