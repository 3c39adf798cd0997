"""Pools, fixes and the panel's spread, loop by loop, for the plain cross-check.

It knows one round of answers.
"""

import math
from collections import defaultdict
from typing import NamedTuple

from scipy.special import expit, logit

from elicitation.methods.quartiles import fit_quartiles


class Given(NamedTuple):
    expert: str
    value: float
    weight: float
    forced: bool


class Spread(NamedTuple):
    """The method's e, K and g."""

    error: float
    experts: int
    shrink: float


def weighted_mean(answers, transform=float):
    total = sum(answer.weight * transform(answer.value) for answer in answers)
    return total / sum(answer.weight for answer in answers)


def clipped_logit(probability):
    return logit(min(max(probability, 0.0001), 0.9999))


class PlainPanel:
    def __init__(self, study):
        self.study = study
        self.parts = {environment.id: environment.combines for environment in study.environments}
        self.given = defaultdict(list)
        for answer in study.answers:
            value = answer.probability
            if answer.quartiles:
                value = float(fit_quartiles([answer.quartiles]).mean[0])
            if answer.outcome == "S":
                value = 1 - value
            weight = 1
            if study.options.weights == "confidence":
                weight = answer.confidence or 3
            forced = answer.form == "forced_choice"
            given = Given(expert=answer.expert, value=value, weight=weight, forced=forced)
            self.given[answer.quantity.item, answer.quantity.environment].append(given)

    def resting_on(self, fault, environment, with_consensus=True):
        """The answers behind the figure of the study's group."""
        given = self.given[fault, environment]
        forced = [answer for answer in given if answer.forced]
        consensus = [answer for answer in given if answer.expert == "consensus"]
        stated = [answer for answer in given if not answer.forced and answer.expert != "consensus"]
        group = self.study.options.group
        members = set()
        for member in self.study.groups:
            if member.environment == environment and member.group == group:
                members.add(member.expert)
        own = [answer for answer in stated if answer.expert in members]
        if group == "forced_choice":
            own = forced
        if own:
            return own
        if consensus and with_consensus:
            return consensus
        return stated or forced

    def value(self, fault, environment):
        """NaN if nobody judged it."""
        if self.parts[environment]:
            survives = 1
            for part in self.parts[environment]:
                survives *= 1 - self.value(fault, part)
            return 1 - survives
        answers = self.resting_on(fault.id, environment)
        if not answers and fault.repeats:
            answers = self.resting_on(fault.repeats, environment)
        if not answers:
            return math.nan
        return weighted_mean(answers)

    def unfixed(self, fault):
        """The method's u."""
        fixes = [fix for fix in self.study.mitigations if fix.fault == fault.repeats]
        if not fixes or fixes[0].probability is None:
            return 1
        fix = fixes[0]
        trials = fix.trials
        recurrences = fix.recurrences
        repeated_on = {other.mission for other in self.study.faults if other.repeats == fix.fault}
        for mission in self.study.missions:
            if fix.since and mission.date and mission.date >= fix.since:
                trials += 1
                if mission.id in repeated_on:
                    recurrences += 1
        if recurrences:
            return 1
        return 1 - after_clean_trials(fix.probability, fix.variance, trials)

    def spread(self, environment):
        if self.parts[environment]:
            spreads = [self.spread(part) for part in self.parts[environment]]
            return max(spreads, key=lambda spread: spread.error)
        answered = defaultdict(float)
        pooled = defaultdict(float)
        total = 0
        shrunk = 0
        for fault in self.study.faults:
            answers = self.resting_on(fault.id, environment, with_consensus=False)
            if not fault.mission or fault.repeats or not answers:
                continue
            pool = weighted_mean(answers)
            total += pool
            shrunk += min(pool, expit(weighted_mean(answers, clipped_logit)))
            for answer in answers:
                answered[answer.expert] += answer.value
                pooled[answer.expert] += pool
        leans = []
        for expert in pooled:
            if pooled[expert] > 0:
                leans.append(math.log(max(0.01, answered[expert] / pooled[expert])))
        experts = max(1, len(leans))
        squares = sum((lean - sum(leans) / experts) ** 2 for lean in leans)
        error = math.sqrt((2 * 0.7**2 + squares) / ((experts + 1) * experts))
        shrink = shrunk / total if total else 1
        return Spread(error=error, experts=experts, shrink=shrink)


def after_clean_trials(mean, variance, trials):
    if mean in (0, 1):
        return mean
    if variance is None:
        variance = 0.00606
        if mean < 0.7:
            variance = 0.00209
        if mean < 0.25:
            variance = 0.002449
        if mean < 0.1:
            variance *= mean * (1 - mean) / 0.09
    variance = min(variance, 0.99 * mean * (1 - mean))
    worth = mean * (1 - mean) / variance - 1
    return (mean * worth + trials) / (worth + trials)
