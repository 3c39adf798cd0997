"""The result tables about the experts' answers."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

import elicitation.flags
from elicitation.inputs import CONSENSUS, POOL, Environment, Quantity
from elicitation.methods.beta import Betas, mixture_quantile
from reports.analysis.model import Model
from reports.analysis.rows import ExpertRow, FitRow, FlagRow, PoolRow, Row, in_order

_LEVELS = (0.05, 0.5, 0.95)
_POOL_DETAILS = ("linear", "log", "mean", "variance", "experts")


def pools(model: Model) -> Iterator[Row]:
    for environment in model.snapshot.environments:
        for group in model.groups:
            options = replace(model.options, group=group)
            values = model.best.values(environment.id, options).tolist()
            details = _pool_details(model, environment, group)
            for position, fault in enumerate(model.faults):
                row = PoolRow(
                    environment=environment.id,
                    group=group,
                    fault=fault,
                    value=values[position],
                    linear=details["linear"][position],
                    log=details["log"][position],
                    mean=details["mean"][position],
                    variance=details["variance"][position],
                    experts=details["experts"][position],
                )
                yield in_order("pools", row)


def _pool_details(model: Model, environment: Environment, group: str) -> dict[str, list[float]]:
    """For each fault. They are blank in an environment that takes its figures from others."""
    if environment.sources:
        return dict.fromkeys(_POOL_DETAILS, [math.nan] * len(model.faults))
    pool = model.panel.loss_pool(environment.id, group)
    return {name: getattr(pool, name).tolist() for name in _POOL_DETAILS}


def flags(model: Model) -> Iterator[Row]:
    for environment in model.snapshot.judged_environments:
        for flag in elicitation.flags.flags(model.panel, environment.id):
            row = FlagRow(
                environment=environment.id,
                fault=flag.answer.quantity.item,
                expert=flag.answer.expert,
                rank=flag.rank,
                probability=flag.probability,
                others_median=flag.others_median,
                why=flag.why,
            )
            yield in_order("flags", row)


def fits(model: Model) -> Iterator[Row]:
    """Each quartile answer's curve, and after each quantity's the pool of the experts' own."""
    curves = model.panel.curves
    means = curves.mean
    q05, q50, q95 = curves.quantile(np.array(_LEVELS)[:, None])
    positions = defaultdict(list)
    for position, answer in enumerate(model.panel.fitted):
        positions[answer.quantity].append(position)

    for quantity in sorted(positions):
        individual = []
        for position in positions[quantity]:
            expert = model.panel.fitted[position].expert
            if expert != CONSENSUS:
                individual.append(position)
            row = FitRow(
                kind=quantity.kind,
                item=quantity.item,
                environment=quantity.environment,
                expert=expert,
                a=curves.a[position],
                b=curves.b[position],
                mean=means[position],
                q05=q05[position],
                q50=q50[position],
                q95=q95[position],
            )
            yield in_order("fits", row)
        if individual:
            yield in_order("fits", _pooled_fit(quantity, curves[individual]))


def _pooled_fit(quantity: Quantity, curves: Betas) -> FitRow:
    q05, q50, q95 = [mixture_quantile(curves, level) for level in _LEVELS]
    return FitRow(
        kind=quantity.kind,
        item=quantity.item,
        environment=quantity.environment,
        expert=POOL,
        a=math.nan,
        b=math.nan,
        mean=curves.mean.mean(),
        q05=q05,
        q50=q50,
        q95=q95,
    )


def experts(model: Model) -> Iterator[Row]:
    """The performance scores, if anyone has any. Those who have none follow, with no weight."""
    panel = model.panel
    scores = panel.scores
    if not scores:
        return
    for position, expert in enumerate(panel.scored_experts):
        row = ExpertRow(
            expert=expert,
            calibration=scores.calibration[position],
            information=scores.information[position],
            weight=scores.weight[position],
        )
        yield in_order("experts", row)
    unscored = set(panel.experts) - set(panel.scored_experts) - {CONSENSUS}
    for expert in sorted(unscored):
        row = ExpertRow(expert=expert, calibration=math.nan, information=math.nan, weight=0.0)
        yield in_order("experts", row)
