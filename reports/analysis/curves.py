"""The result tables about survival and fixes."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from reports.analysis.model import STAGES, UPDATED, Model
from reports.analysis.rows import MitigationRow, Row, SurvivalRow, WeibullRow, in_order
from reports.analysis.uncertainty import Draws, interval
from survival.methods.mitigation import Fix


def survival(model: Model, draws: Draws) -> Iterator[Row]:
    distances = np.unique(model.distances)
    for environment, group, stage in product(model.environments, model.groups, STAGES):
        options = replace(model.options, group=group)
        band = np.full((2, len(distances)), np.nan)
        if stage == UPDATED and (environment, group) in draws.curves:
            band = interval(draws.curves[environment, group].survival(distances))
        lows, highs = band.tolist()
        steps = model.best.kaplan_meier(environment, options, stage).survival(distances).tolist()
        smooth = model.best.weibull(environment, options, stage).survival(distances).tolist()
        for position, distance in enumerate(distances.tolist()):
            row = SurvivalRow(
                environment=environment,
                group=group,
                stage=stage,
                distance=distance,
                kaplan_meier=steps[position],
                weibull=smooth[position],
                low=lows[position],
                high=highs[position],
            )
            yield in_order("survival", row)


def weibull(model: Model) -> Iterator[Row]:
    for environment, group, stage in product(model.environments, model.groups, STAGES):
        curve = model.best.weibull(environment, replace(model.options, group=group), stage)
        row = WeibullRow(
            environment=environment,
            group=group,
            stage=stage,
            scale=float(curve.scale),
            shape=float(curve.shape),
        )
        yield in_order("weibull", row)


def mitigations(model: Model) -> Iterator[Row]:
    """A fix that nobody has rated has a blank row."""
    for fault, rated in model.fixes.items():
        fix = rated or Fix(prior_mean=np.nan)
        row = MitigationRow(
            fault=fault,
            prior_mean=fix.prior_mean,
            prior_a=fix.prior_a,
            prior_b=fix.prior_b,
            posterior_a=fix.posterior_a,
            posterior_b=fix.posterior_b,
            posterior_mean=fix.posterior_mean,
            posterior_variance=fix.posterior_variance,
        )
        yield in_order("mitigations", row)
