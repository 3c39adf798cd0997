"""The experts' own answers about losses, laid out so that they can be compared."""

from functools import cached_property
from itertools import permutations

import numpy as np

from elicitation.inputs import CONSENSUS, LOSS, Answer
from elicitation.loading import load_panel
from elicitation.methods import disagreement
from elicitation.panel import Panel
from riskweb.arrays import Indices
from riskweb.models import Study
from riskweb.studies.history import until_changed


def middle(answer: Answer) -> float:
    """The one number that stands for an answer: of quartiles, the median that was given."""
    if answer.quartiles:
        return answer.quartiles.median
    return answer.loss or 0.0


class Losses:
    """The k answers in force, without the consensus. Every array has shape (k,).

    Attributes:
        fault, environment: positions in the study's faults and judged environments.
        expert: positions in `experts`, which are ids.
        question: the same number for answers that may be compared. Forced choices are compared
            only with each other, since the form moves the answer.
    """

    def __init__(self, panel: Panel) -> None:
        self.panel = panel
        self.faults = panel.study.faults
        self.environments = panel.study.judged_environments
        fault_at = {fault.id: place for place, fault in enumerate(self.faults)}
        environment_at = {judged.id: place for place, judged in enumerate(self.environments)}

        self.answers = []
        for answer in panel.answers:
            if answer.expert != CONSENSUS and answer.quantity.environment in environment_at:
                self.answers.append(answer)
        self.experts = sorted({answer.expert for answer in self.answers})
        expert_at = {expert: place for place, expert in enumerate(self.experts)}

        quantities = [answer.quantity for answer in self.answers]
        self.fault = _indices([fault_at[quantity.item] for quantity in quantities])
        self.environment = _indices([environment_at[about.environment] for about in quantities])
        self.expert = _indices([expert_at[answer.expert] for answer in self.answers])
        self.forced = np.array([answer.forced for answer in self.answers], dtype=bool)
        self.values = np.array([middle(answer) for answer in self.answers], dtype=float)
        self.quantity = self.fault * len(self.environments) + self.environment
        self.question = 2 * self.quantity + self.forced

    @cached_property
    def foremost(self) -> Indices:
        """The answers' positions, but for forced choices that the expert also gave another way."""
        seat = self.quantity * len(self.experts) + self.expert
        is_spare = self.forced & np.isin(seat, seat[~self.forced])
        return np.flatnonzero(~is_spare)

    @cached_property
    def out_of_order(self) -> dict[Answer, Answer]:
        """Answers that are lower in a harsher environment, each with the highest milder one."""
        seat = (2 * self.fault + self.forced) * len(self.experts) + self.expert
        by_environment = []
        for place in range(len(self.environments)):
            by_environment.append(self.foremost[self.environment[self.foremost] == place])

        found: dict[Answer, Answer] = {}
        for all_here, all_there in permutations(by_environment, 2):
            _, in_here, in_there = np.intersect1d(
                seat[all_here], seat[all_there], assume_unique=True, return_indices=True
            )
            here = all_here[in_here]
            there = all_there[in_there]
            against = disagreement.against_the_order(
                self.fault[here], self.expert[here], self.values[here], self.values[there]
            )
            for low, high in zip(here[against], there[against], strict=True):
                answer = self.answers[low]
                if answer not in found or middle(found[answer]) < self.values[high]:
                    found[answer] = self.answers[high]
        return found


def _indices(positions: list[int]) -> Indices:
    return np.array(positions, dtype=np.intp)


def _read_losses(study: Study) -> Losses:
    return Losses(load_panel(study, quantity__kind=LOSS))


# Each holds nearly all of a study's answers, so few are kept.
STUDIES_KEPT = 2
losses_of = until_changed(_read_losses, most=STUDIES_KEPT)
