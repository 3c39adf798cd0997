"""The result tables about the experts' answers."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import elicitation.flags
from elicitation.inputs import CONSENSUS, POOL
from elicitation.methods.beta import mixture_quantile
from reports.analysis.model import Model
from reports.analysis.results import Row

_LEVELS = (0.05, 0.5, 0.95)


def pools(model: Model) -> Iterator[Row]:
    for environment in model.snapshot.environments:
        for group in model.groups:
            values = model.best.values(environment.id, replace(model.options, group=group))
            details = [[None] * len(model.faults)] * 5
            if not environment.sources:
                pool = model.panel.loss_pool(environment.id, group)
                details = [
                    each.tolist()
                    for each in (pool.linear, pool.log, pool.mean, pool.variance, pool.experts)
                ]
            for row in zip(model.faults, values.tolist(), *details, strict=True):
                yield environment.id, group, *row


def flags(model: Model) -> Iterator[Row]:
    for environment in model.snapshot.judged_environments:
        for flag in elicitation.flags.flags(model.panel, environment.id):
            key = environment.id, flag.answer.quantity.item, flag.answer.expert
            yield *key, flag.rank, flag.probability, flag.others_median, flag.why


def fits(model: Model) -> Iterator[Row]:
    curves = model.panel.curves
    means, quantiles = curves.mean, curves.quantile(np.array(_LEVELS)[:, None]).T
    by_quantity = defaultdict(list)
    for place, answer in enumerate(model.panel.fitted):
        by_quantity[answer.quantity].append((answer.expert, place))
    for quantity, fitted in sorted(by_quantity.items()):
        for expert, place in fitted:
            yield (
                *quantity,
                expert,
                curves.a[place],
                curves.b[place],
                means[place],
                *quantiles[place],
            )
        if individual := [place for expert, place in fitted if expert != CONSENSUS]:
            points = (mixture_quantile(curves[individual], level) for level in _LEVELS)
            yield *quantity, POOL, None, None, means[individual].mean(), *points


def experts(model: Model) -> Iterator[Row]:
    panel = model.panel
    if scores := panel.scores:
        yield from zip(
            panel.scored_experts, scores.calibration, scores.information, scores.weight, strict=True
        )
        unscored = set(panel.experts) - set(panel.scored_experts) - {CONSENSUS}
        yield from ((expert, None, None, 0.0) for expert in sorted(unscored))
