"""Whose answers count for which group, and with what weight.

The rules are those of "Answers" and "Pools" in docs/methods.md.
"""

import copy
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from elicitation.inputs import (
    ALL,
    CONSENSUS,
    FORCED_CHOICE,
    LOSS,
    MITIGATION,
    PRACTICE,
    Answer,
    Elicitation,
    Quantity,
    Thread,
)
from elicitation.methods.classical import Scores, score_experts
from elicitation.methods.pooling import Pool
from elicitation.methods.quartiles import fit_quartiles
from riskweb.arrays import Floats, Indices

DEFAULT_CONFIDENCE = 3


def standing(answers: Iterable[Answer]) -> list[Answer]:
    """The last word in each thread of answers, which may be that the expert declines."""
    last_word: dict[Thread, Answer] = {}
    for answer in sorted(answers, key=lambda answer: answer.precedence):
        last_word[answer.thread] = answer
    # Sorted, so that no sum or random draw depends on the order of rows.
    return [last_word[thread] for thread in sorted(last_word)]


def in_force(answers: Iterable[Answer]) -> list[Answer]:
    """The answers that count. Practice never does.

    Declining withdraws what the expert said in earlier rounds, in whatever form.
    """
    last_words = standing(answer for answer in answers if answer.quantity.kind != PRACTICE)

    given = []
    last_declined_in: dict[tuple[str, Quantity], int] = {}
    for answer in last_words:
        if answer.declined:
            key = (answer.expert, answer.quantity)
            last_declined_in[key] = max(answer.round, last_declined_in.get(key, answer.round))
        else:
            given.append(answer)

    counted = []
    for answer in given:
        if answer.round >= last_declined_in.get((answer.expert, answer.quantity), 0):
            counted.append(answer)
    return counted


@dataclass(frozen=True)
class PanelDraws:
    """Bootstrap draws.

    Attributes:
        experts: (draws, experts) a factor on each expert's weight.
        curves: (draws, curves) a value from each fitted curve.
    """

    experts: Floats
    curves: Floats


class LossAnswers(NamedTuple):
    """k answers about losses, as arrays (k,). Faults and experts go by their positions."""

    fault: Indices
    expert: Indices
    means: Floats
    weights: Floats


class _Selection(NamedTuple):
    """The k answers that count for `size` quantities.

    Attributes:
        question: (k,) the position of each answer's quantity among those asked for.
        chosen: (k,) each answer's position in `Panel.answers`.
    """

    question: Indices
    chosen: Indices
    size: int


class Panel:
    """The answers in force, ready to pool.

    `weights` and `statistic` are the analysis options of those names.

    Attributes:
        answers: the answers in force. Everything else names an answer by its position here.
        experts: the ids of those who gave them, sorted.
        fitted: those of `answers` that are quartiles.
        curves: the Beta fitted to each of `fitted`.
        values: (answers,) the number that stands for each answer in a pool.
        by_quantity: the positions of the answers about each quantity.
    """

    def __init__(
        self, study: Elicitation, weights: str = "confidence", statistic: str = "mean"
    ) -> None:
        self.study = study.without_unrevealed()
        self.statistic = statistic
        self._weighing = weights

        self.answers = in_force(self.study.answers)
        self.by_quantity: dict[Quantity, list[int]] = defaultdict(list)
        for index, answer in enumerate(self.answers):
            self.by_quantity[answer.quantity].append(index)

        # For each answer, its expert's position in `experts`.
        self.experts = sorted({answer.expert for answer in self.answers})
        position_of = {expert: position for position, expert in enumerate(self.experts)}
        expert_positions = [position_of[answer.expert] for answer in self.answers]
        self._expert = np.array(expert_positions, dtype=np.intp)

        # For each answer, its curve's position in `curves`, or -1 if it is a single number.
        self.fitted = [answer for answer in self.answers if answer.quartiles]
        self.curves = fit_quartiles([answer.quartiles or () for answer in self.fitted])
        has_curve = np.array([answer.quartiles is not None for answer in self.answers], dtype=bool)
        self._curve = np.where(has_curve, np.cumsum(has_curve) - 1, -1)

        self._means = np.array([answer.loss for answer in self.answers], dtype=float)
        self._means[has_curve] = self.curves.mean
        self._variances = np.zeros(len(self.answers))
        self._variances[has_curve] = self.curves.variance
        self.values = self._means.copy()
        if statistic == "q95":
            self.values[has_curve] = self._careful_values()
        self._weights = self._weigh_answers()

        self._members = {
            (member.environment, member.group, member.expert) for member in study.groups
        }
        # Caches. The first goes by environment and group, and the second by quantity and group.
        self._pools: dict[tuple[str, str], tuple[_Selection, Pool]] = {}
        self._own: dict[Quantity, dict[str, list[int]]] = defaultdict(dict)

    def _careful_values(self) -> Floats:
        """Each curve's 95% point, or its mean if it is about a fix."""
        # The 95% point of a fix's chance of working would be the hopeful end, not the careful one.
        is_fix = [answer.quantity.kind == MITIGATION for answer in self.fitted]
        return np.where(is_fix, self.curves.mean, self.curves.quantile(0.95))

    def _weigh_answers(self) -> Floats:
        return np.array([self._weight(answer) for answer in self.answers], dtype=float)

    def _weight(self, answer: Answer) -> float:
        if self._weighing == "performance":
            return self.performance_weights.get(answer.expert, 0.0)
        if self._weighing == "confidence":
            return answer.confidence or DEFAULT_CONFIDENCE
        return 1

    def without(self, expert: str) -> "Panel":
        """The panel as if this expert had never answered.

        It shares `answers` and their curves, which stay whole.
        """
        rest = copy.copy(self)
        rest._pools = {}
        rest._own = self._own.copy()
        rest.by_quantity = self.by_quantity.copy()
        for index, answer in enumerate(self.answers):
            if answer.expert == expert:
                # The copies are shallow, so replace what is in them rather than change it.
                others = rest.by_quantity[answer.quantity].copy()
                if index in others:
                    others.remove(index)
                rest.by_quantity[answer.quantity] = others
                rest._own[answer.quantity] = {}
        if self._weighing == "performance" and expert in self.scored_experts:
            rest._rescore_without(expert)
        return rest

    def _rescore_without(self, expert: str) -> None:
        """The others' scores depend on who else answered the calibration questions."""
        calibration = tuple(answer for answer in self.study.calibration if answer.expert != expert)
        self.study = replace(self.study, calibration=calibration)
        for cached in ("scored_experts", "scores", "performance_weights"):
            vars(self).pop(cached, None)
        self._weights = self._weigh_answers()

    @cached_property
    def scored_experts(self) -> list[str]:
        """Those who answered a calibration question, sorted."""
        return sorted({answer.expert for answer in self.study.calibration})

    @cached_property
    def scores(self) -> Scores | None:
        """Cooke's scores for `scored_experts`, if the study has calibration answers."""
        by_id = {question.id: question for question in self.study.calibration_questions}
        answered = {answer.question for answer in self.study.calibration}
        question_ids = sorted(answered & by_id.keys())
        if not question_ids:
            return None

        quantiles = np.full((len(self.scored_experts), len(question_ids), 3), np.nan)
        for answer in self.study.calibration:
            row = self.scored_experts.index(answer.expert)
            column = question_ids.index(answer.question)
            quantiles[row, column] = (answer.q05, answer.q50, answer.q95)

        questions = [by_id[question_id] for question_id in question_ids]
        truth = np.array([question.true_value for question in questions], dtype=float)
        logarithmic = np.array([question.scale == "log" for question in questions])
        return score_experts(quantiles, truth, logarithmic)

    @cached_property
    def performance_weights(self) -> dict[str, float]:
        """Each scored expert's weight. Empty if nobody was scored."""
        if self.scores is None:
            return {}
        return dict(zip(self.scored_experts, self.scores.weight.tolist(), strict=True))

    def own(self, quantity: Quantity, group: str) -> list[int]:
        """The answers that a group itself gave, as positions in `answers`."""
        by_group = self._own[quantity]
        if group not in by_group:
            by_group[group] = self._find_own(quantity, group)
        return by_group[group]

    def _find_own(self, quantity: Quantity, group: str) -> list[int]:
        forced = []
        stated: dict[str, int] = {}  # each expert's direct or quartile answer
        for index in self.by_quantity.get(quantity, []):
            answer = self.answers[index]
            if answer.forced:
                forced.append(index)
            else:
                stated[answer.expert] = index

        if group == FORCED_CHOICE:
            return forced
        if group == ALL:
            if CONSENSUS in stated:
                return [stated[CONSENSUS]]
            return list(stated.values()) or forced

        from_members = []
        for expert, index in stated.items():
            if (quantity.environment, group, expert) in self._members:
                from_members.append(index)
        return from_members

    def counted(self, quantity: Quantity, group: str) -> list[int]:
        """The answers behind a group's figure: its own, or else everyone's."""
        return self.own(quantity, group) or self.own(quantity, ALL)

    def loss_quantities(self, environment: str) -> list[Quantity]:
        """What gives each fault its figure.

        A repeat with no answers of its own takes its original's.
        """
        quantities = []
        for fault in self.study.faults:
            quantity = Quantity(LOSS, fault.id, environment)
            if fault.repeats and not self.by_quantity.get(quantity):
                quantity = Quantity(LOSS, fault.repeats, environment)
            quantities.append(quantity)
        return quantities

    def loss_answers(self, faults: Sequence[str], environment: str, group: str) -> LossAnswers:
        """The answers behind a group's figures for these faults.

        A quartile answer counts as its mean.
        """
        quantities = [Quantity(LOSS, fault, environment) for fault in faults]
        selection = self._select(quantities, group)
        return LossAnswers(
            fault=selection.question,
            expert=self._expert[selection.chosen],
            means=self._means[selection.chosen],
            weights=self._weights[selection.chosen],
        )

    def pool(self, quantities: Sequence[Quantity], group: str = ALL) -> Pool:
        """A group's pool of each of these quantities, in their order."""
        return self._pool(self._select(quantities, group))

    def loss_pool(self, environment: str, group: str, draws: PanelDraws | None = None) -> Pool:
        """The pool of every fault in a judged environment, in the order of the study's faults."""
        key = (environment, group)
        if key not in self._pools:
            selection = self._select(self.loss_quantities(environment), group)
            # Stored in one step, because threads share a panel.
            self._pools[key] = (selection, self._pool(selection))
        selection, pool = self._pools[key]
        if draws is None:
            return pool
        return self._pool(selection, draws)

    def draw(self, random: np.random.Generator, draws: int) -> PanelDraws:
        """Bootstrap draws of the whole panel, for `loss_pool`."""
        factors = random.standard_exponential((draws, len(self.experts)))
        curve_values = self.curves.sample(random, draws)
        return PanelDraws(experts=factors, curves=curve_values)

    def sample(self, quantity: Quantity, random: np.random.Generator, draws: int) -> Floats:
        """Values from the consensus, or else from the weighted mixture of everyone's curves.

        Shape (draws,).
        """
        chosen = np.array(self.counted(quantity, ALL), dtype=np.intp)
        weights = self._weights[chosen]
        if not weights.any():
            weights = np.ones(len(chosen))
        picked = random.choice(chosen, draws, p=weights / weights.sum())

        values = self._means[picked]
        curve = self._curve[picked]
        has_curve = curve >= 0
        picked_curves = self.curves[curve[has_curve]]
        values[has_curve] = picked_curves.sample(random, 1)[0]
        return values

    def _select(self, quantities: Sequence[Quantity], group: str) -> _Selection:
        question = []
        chosen = []
        for position, quantity in enumerate(quantities):
            for index in self.counted(quantity, group):
                question.append(position)
                chosen.append(index)
        return _Selection(
            question=np.array(question, dtype=np.intp),
            chosen=np.array(chosen, dtype=np.intp),
            size=len(quantities),
        )

    def _pool(self, selection: _Selection, draws: PanelDraws | None = None) -> Pool:
        chosen = selection.chosen
        values = self.values[chosen]
        means = self._means[chosen]
        variances = self._variances[chosen]
        factors: Floats | float = 1.0
        factor_of = None
        if draws is not None:
            factors = draws.experts
            factor_of = self._expert[chosen]
            curve = self._curve[chosen]
            has_curve = curve >= 0
            if self.statistic == "mean" and has_curve.any():
                # In each draw, one value from a curve stands for the whole of it.
                values = np.where(has_curve, draws.curves[:, curve], values)
                means = values
                variances = np.zeros(len(chosen))
        return Pool(
            question=selection.question,
            size=selection.size,
            values=values,
            weights=self._weights[chosen],
            means=means,
            variances=variances,
            factors=factors,
            factor_of=factor_of,
        )
