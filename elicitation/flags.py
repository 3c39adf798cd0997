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
    """An answer beside the median of the `others` to its question. The oddest has `rank` 1."""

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
        """A sentence, such as: 30% is 3 times higher than the median of 4 others, 10%."""
        own = self.probability
        median = self.others_median
        if self.others == 1:
            theirs = "the other expert's answer"
        else:
            theirs = f"the median of {counted(self.others, 'other')}"
        if own == median:
            return f"{percent(own)} is the same as {theirs}."
        comparison = _comparison(own, median)
        return f"{percent(own, median)} is {comparison} {theirs}, {percent(median, own)}."


def _comparison(own: float, median: float) -> str:
    """As a ratio if one is at least twice the other, and otherwise just "above" or "below"."""
    smaller, larger = sorted((own, median))
    if smaller == 0 or larger < 2 * smaller:
        return "above" if own > median else "below"
    ratio = float(plain(larger / smaller, figures=2))
    direction = "higher" if own > median else "lower"
    return f"{ratio:,g} times {direction} than"


@dataclass(frozen=True)
class Lean:
    """Negative towards low risk.

    `suggestion` is optimists, pessimists, or blank if nobody leans.
    """

    expert: str
    lean: float
    suggestion: str


def flags(panel: Panel, environment: str) -> list[Flag]:
    """Every direct answer that has another to be compared with, the oddest first."""
    answers = []
    for answer in panel.answers:
        is_an_experts_number = answer.form == DIRECT and answer.expert != CONSENSUS
        if is_an_experts_number and answer.quantity.environment == environment:
            answers.append(answer)
    if not answers:
        return []

    faults = [answer.quantity.item for answer in answers]
    _, question, answer_counts = np.unique(faults, return_inverse=True, return_counts=True)
    values = np.array([answer.probability for answer in answers], dtype=float)
    medians = disagreement.others_median(question, values)
    gaps = disagreement.logit_gap(values, medians)
    compared = np.flatnonzero(~np.isnan(medians))
    ranks = disagreement.ranks(disagreement.oddness(values[compared], medians[compared]))

    found = []
    for index, rank in zip(compared, ranks, strict=True):
        flag = Flag(
            answer=answers[index],
            rank=int(rank),
            probability=float(values[index]),
            others_median=float(medians[index]),
            others=int(answer_counts[question[index]]) - 1,
            logit_gap=float(gaps[index]),
        )
        found.append(flag)
    return sorted(found, key=lambda flag: flag.rank)


def leans(panel: Panel, environment: str) -> list[Lean]:
    """From the most optimistic expert to the most pessimistic."""
    gaps = defaultdict(list)
    for flag in flags(panel, environment):
        gaps[flag.answer.expert].append(flag.logit_gap)
    lean_of = {expert: fmean(own_gaps) for expert, own_gaps in gaps.items()}
    experts = sorted(lean_of, key=lambda expert: (lean_of[expert], expert))
    optimists = disagreement.split_leans(np.array([lean_of[expert] for expert in experts]))

    found = []
    for expert, is_optimist in zip(experts, optimists, strict=True):
        if is_optimist:
            suggestion = "optimists"
        elif optimists.any():
            suggestion = "pessimists"
        else:
            suggestion = ""
        found.append(Lean(expert=expert, lean=lean_of[expert], suggestion=suggestion))
    return found
