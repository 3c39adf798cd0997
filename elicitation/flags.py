"""Direct answers ranked by how far they stand from the other experts', and each expert's lean."""

from collections import defaultdict
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from elicitation.inputs import CONSENSUS, DIRECT, Answer
from elicitation.methods import disagreement
from elicitation.panel import Panel
from riskweb.wording import counted, percent, plain


@dataclass(frozen=True)
class Flag:
    answer: Answer
    rank: int
    probability: float
    others_median: float
    others: int
    logit_gap: float

    @property
    def oddness(self) -> float:
        return float(disagreement.oddness(np.array(self.probability), np.array(self.others_median)))

    @property
    def why(self) -> str:
        own, median = self.probability, self.others_median
        theirs = (
            "the other expert's answer"
            if self.others == 1
            else f"the median of {counted(self.others, 'other')}"
        )
        if own == median:
            return f"{percent(own)} is the same as {theirs}."
        if min(own, median) == 0 or max(own, median) < 2 * min(own, median):
            comparison = "above" if own > median else "below"
        else:
            ratio = f"{float(plain(max(own, median) / min(own, median), 2)):,g} times"
            comparison = f"{ratio} higher than" if own > median else f"{ratio} lower than"
        return f"{percent(own, median)} is {comparison} {theirs}, {percent(median, own)}."


@dataclass(frozen=True)
class Lean:
    """Negative towards low risk. `suggestion` is optimists, pessimists, or blank if nobody leans."""

    expert: str
    lean: float
    suggestion: str


def flags(panel: Panel, environment: str) -> list[Flag]:
    """Every direct answer that has another to be compared with, the oddest first."""
    answers = [
        answer
        for answer in panel.answers
        if answer.form == DIRECT
        and answer.quantity.environment == environment
        and answer.expert != CONSENSUS
    ]
    if not answers:
        return []
    _, question, counts = np.unique(
        [a.quantity.item for a in answers], return_inverse=True, return_counts=True
    )
    values = np.array([answer.probability for answer in answers], dtype=float)
    medians = disagreement.others_median(question, values)
    compared = np.flatnonzero(~np.isnan(medians))
    ranks = disagreement.ranks(disagreement.oddness(values[compared], medians[compared]))
    gaps = disagreement.logit_gap(values, medians)
    found = [
        Flag(
            answers[i],
            int(rank),
            float(values[i]),
            float(medians[i]),
            int(counts[question[i]]) - 1,
            float(gaps[i]),
        )
        for i, rank in zip(compared, ranks, strict=True)
    ]
    return sorted(found, key=lambda flag: flag.rank)


def leans(panel: Panel, environment: str) -> list[Lean]:
    """From the most optimistic expert to the most pessimistic."""
    gaps = defaultdict(list)
    for flag in flags(panel, environment):
        gaps[flag.answer.expert].append(flag.logit_gap)
    means = sorted((fmean(own), expert) for expert, own in gaps.items())
    optimists = disagreement.split_leans(np.array([mean for mean, _ in means]))
    return [
        Lean(expert, mean, "optimists" if optimist else "pessimists" if optimists.any() else "")
        for (mean, expert), optimist in zip(means, optimists, strict=True)
    ]
