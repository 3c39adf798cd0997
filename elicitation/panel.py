"""Whose answers count for which group, and with what weight."""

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
)
from elicitation.methods.classical import Scores, score_experts
from elicitation.methods.pooling import Pool
from elicitation.methods.quartiles import fit_quartiles
from riskweb.arrays import Floats, Indices

DEFAULT_CONFIDENCE = 3


def standing(answers: Iterable[Answer]) -> list[Answer]:
    """The last word in each thread of answers, which may be that the expert declines."""
    best = {
        answer.thread: answer for answer in sorted(answers, key=lambda answer: answer.precedence)
    }
    # Sorted, so that no sum or random draw depends on the order of rows.
    return [best[thread] for thread in sorted(best)]


def in_force(answers: Iterable[Answer]) -> list[Answer]:
    """Declining withdraws what the expert said in earlier rounds, in whatever form. Practice never counts."""
    last = standing(answer for answer in answers if answer.quantity.kind != PRACTICE)
    by_round = sorted(
        (answer for answer in last if answer.declined), key=lambda answer: answer.round
    )
    declined = {(answer.expert, answer.quantity): answer.round for answer in by_round}
    return [
        each
        for each in last
        if not each.declined and each.round >= declined.get((each.expert, each.quantity), 0)
    ]


@dataclass(frozen=True)
class PanelDraws:
    """Bootstrap draws: a factor on each expert's weight, and a value from each fitted curve."""

    experts: Floats
    curves: Floats


class LossAnswers(NamedTuple):
    """k answers about losses, as arrays (k,). Faults and experts go by their positions."""

    fault: Indices
    expert: Indices
    means: Floats
    weights: Floats


class Panel:
    """The answers in force, ready to pool. `weights` and `statistic` are the analysis options of those names."""

    def __init__(
        self, study: Elicitation, weights: str = "confidence", statistic: str = "mean"
    ) -> None:
        self.study, self.statistic, self._weighing = study, statistic, weights
        self.answers = in_force(study.answers)
        self.experts = sorted({answer.expert for answer in self.answers})
        positions = {expert: position for position, expert in enumerate(self.experts)}
        self._expert = np.array(
            [positions[answer.expert] for answer in self.answers], dtype=np.intp
        )

        self.fitted = [answer for answer in self.answers if answer.quartiles]
        self.curves = fit_quartiles([answer.quartiles or () for answer in self.fitted])
        has_curve = np.array([answer.quartiles is not None for answer in self.answers], dtype=bool)
        self._curve = np.where(has_curve, np.cumsum(has_curve) - 1, -1)
        self._means = np.array([answer.loss for answer in self.answers], dtype=float)
        self._variances = np.zeros(len(self.answers))
        self._means[has_curve], self._variances[has_curve] = self.curves.mean, self.curves.variance
        self.values = self._means.copy()
        if statistic == "q95":
            # The 95% point of a fix's chance of working would be the hopeful end, not the careful one.
            is_fix = [answer.quantity.kind == MITIGATION for answer in self.fitted]
            self.values[has_curve] = np.where(is_fix, self.curves.mean, self.curves.quantile(0.95))
        self._weights = np.array(
            [self._weight(answer, weights) for answer in self.answers], dtype=float
        )

        self.by_quantity: dict[Quantity, list[int]] = defaultdict(list)
        for index, answer in enumerate(self.answers):
            self.by_quantity[answer.quantity].append(index)
        self._members = {
            (member.environment, member.group, member.expert) for member in study.groups
        }
        self._selections: dict[tuple[str, str], tuple[Indices, Indices]] = {}
        self._pools: dict[tuple[str, str], Pool] = {}
        self._own: dict[Quantity, dict[str, list[int]]] = defaultdict(dict)

    def without(self, expert: str) -> "Panel":
        """The panel as if this expert had never answered. It shares `answers` and their curves, which stay whole."""
        rest = copy.copy(self)
        rest._selections, rest._pools = {}, {}
        rest.by_quantity, rest._own = self.by_quantity.copy(), self._own.copy()
        for index, answer in enumerate(self.answers):
            if answer.expert == expert:
                rest.by_quantity[answer.quantity] = [
                    at for at in rest.by_quantity[answer.quantity] if at != index
                ]
                rest._own[answer.quantity] = {}
        if self._weighing == "performance" and expert in self.scored_experts:
            # The others' scores depend on who else answered the calibration questions.
            calibration = tuple(
                answer for answer in self.study.calibration if answer.expert != expert
            )
            rest.study = replace(self.study, calibration=calibration)
            for cached in ("scored_experts", "scores", "performance_weights"):
                vars(rest).pop(cached, None)
            rest._weights = np.array(
                [rest._weight(answer, "performance") for answer in self.answers], dtype=float
            )
        return rest

    def _weight(self, answer: Answer, weights: str) -> float:
        if weights == "performance":
            return self.performance_weights.get(answer.expert, 0.0)
        return (answer.confidence or DEFAULT_CONFIDENCE) if weights == "confidence" else 1

    @cached_property
    def scored_experts(self) -> list[str]:
        return sorted({answer.expert for answer in self.study.calibration})

    @cached_property
    def scores(self) -> Scores | None:
        """Cooke's scores for `scored_experts`, if the study has calibration answers."""
        answered = {answer.question for answer in self.study.calibration}
        questions = {
            each.id: each for each in self.study.calibration_questions if each.id in answered
        }
        if not questions:
            return None
        names = sorted(questions)
        quantiles = np.full((len(self.scored_experts), len(names), 3), np.nan)
        for answer in self.study.calibration:
            place = self.scored_experts.index(answer.expert), names.index(answer.question)
            quantiles[place] = answer.q05, answer.q50, answer.q95
        truth = np.array([questions[name].true_value for name in names], dtype=float)
        return score_experts(
            quantiles, truth, np.array([questions[name].scale == "log" for name in names])
        )

    @cached_property
    def performance_weights(self) -> dict[str, float]:
        return (
            dict(zip(self.scored_experts, self.scores.weight.tolist(), strict=True))
            if self.scores
            else {}
        )

    def own(self, quantity: Quantity, group: str) -> list[int]:
        """The answers that a group itself gave, as positions in `answers`."""
        known = self._own[quantity]
        if group not in known:
            known[group] = self._find_own(quantity, group)
        return known[group]

    def _find_own(self, quantity: Quantity, group: str) -> list[int]:
        given = self.by_quantity.get(quantity, [])
        forced = [index for index in given if self.answers[index].forced]
        if group == FORCED_CHOICE:
            return forced
        stated = {
            self.answers[index].expert: index for index in given if not self.answers[index].forced
        }
        if group == ALL:
            return [stated[CONSENSUS]] if CONSENSUS in stated else list(stated.values()) or forced
        return [
            index
            for expert, index in stated.items()
            if (quantity.environment, group, expert) in self._members
        ]

    def counted(self, quantity: Quantity, group: str) -> list[int]:
        """The answers behind a group's figure: its own, or else everyone's."""
        return self.own(quantity, group) or self.own(quantity, ALL)

    def loss_quantities(self, environment: str) -> list[Quantity]:
        """What gives each fault its figure. A repeat with no answers of its own takes its original's."""
        quantities = []
        for fault in self.study.faults:
            quantity = Quantity(LOSS, fault.id, environment)
            if fault.repeats and not self.by_quantity.get(quantity):
                quantity = Quantity(LOSS, fault.repeats, environment)
            quantities.append(quantity)
        return quantities

    def loss_answers(self, faults: Sequence[str], environment: str, group: str) -> LossAnswers:
        """The answers behind a group's figures for these faults. A quartile answer counts as its mean."""
        fault, chosen = self._select([Quantity(LOSS, each, environment) for each in faults], group)
        return LossAnswers(
            fault=fault,
            expert=self._expert[chosen],
            means=self._means[chosen],
            weights=self._weights[chosen],
        )

    def pool(self, quantities: Sequence[Quantity], group: str = ALL) -> Pool:
        return self._pool(*self._select(quantities, group), len(quantities), None)

    def loss_pool(self, environment: str, group: str, draws: PanelDraws | None = None) -> Pool:
        """The pool of every fault in a judged environment, in the order of the study's faults."""
        if (environment, group) not in self._selections:
            self._selections[environment, group] = self._select(
                self.loss_quantities(environment), group
            )
            self._pools[environment, group] = self._pool(
                *self._selections[environment, group], len(self.study.faults), None
            )
        if draws is None:
            return self._pools[environment, group]
        return self._pool(*self._selections[environment, group], len(self.study.faults), draws)

    def draw(self, random: np.random.Generator, draws: int) -> PanelDraws:
        return PanelDraws(
            random.standard_exponential((draws, len(self.experts))),
            self.curves.sample(random, draws),
        )

    def sample(self, quantity: Quantity, random: np.random.Generator, draws: int) -> Floats:
        """Values from the consensus, or else from the weighted mixture of everyone's curves. Shape (draws,)."""
        chosen = np.array(self.counted(quantity, ALL), dtype=np.intp)
        weights = self._weights[chosen] if self._weights[chosen].any() else np.ones(len(chosen))
        picked = random.choice(chosen, draws, p=weights / weights.sum())
        values, fitted = self._means[picked], self._curve[picked] >= 0
        values[fitted] = self.curves[self._curve[picked][fitted]].sample(random, 1)[0]
        return values

    def _select(self, quantities: Sequence[Quantity], group: str) -> tuple[Indices, Indices]:
        pairs = [
            (place, index)
            for place, quantity in enumerate(quantities)
            for index in self.counted(quantity, group)
        ]
        question, chosen = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        return question, chosen

    def _pool(
        self, question: Indices, chosen: Indices, size: int, draws: PanelDraws | None
    ) -> Pool:
        values, means, variances = self.values[chosen], self._means[chosen], self._variances[chosen]
        if draws is None:
            return Pool(question, size, values, self._weights[chosen], means, variances)
        curve = self._curve[chosen]
        if self.statistic == "mean" and (curve >= 0).any():
            values = means = np.where(curve >= 0, draws.curves[:, curve], values)
            variances = np.zeros(len(chosen))
        factors = draws.experts[:, self._expert[chosen]]
        return Pool(question, size, values, self._weights[chosen], means, variances, factors)
