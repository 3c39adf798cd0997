"""The result tables about survival and fixes."""

from collections.abc import Iterator
from dataclasses import astuple, replace
from itertools import product

import numpy as np

from reports.analysis.model import STAGES, UPDATED, Model
from reports.analysis.results import Row
from reports.analysis.uncertainty import Draws, interval
from survival.methods.mitigation import Fix


def survival(model: Model, draws: Draws) -> Iterator[Row]:
    distances = np.unique(model.distances)
    for environment, group, stage in product(model.environments, model.groups, STAGES):
        options = replace(model.options, group=group)
        band = np.full((2, len(distances)), np.nan)
        if stage == UPDATED and (environment, group) in draws.curves:
            band = interval(draws.curves[environment, group].survival(distances))
        steps = model.best.kaplan_meier(environment, options, stage).survival(distances)
        smooth = model.best.weibull(environment, options, stage).survival(distances)
        for row in np.vstack([distances, steps, smooth, band]).T.tolist():
            yield environment, group, stage, *row


def weibull(model: Model) -> Iterator[Row]:
    for environment, group, stage in product(model.environments, model.groups, STAGES):
        curve = model.best.weibull(environment, replace(model.options, group=group), stage)
        yield environment, group, stage, float(curve.scale), float(curve.shape)


def mitigations(model: Model) -> Iterator[Row]:
    for fault, fix in model.fixes.items():
        yield fault, *astuple(fix or Fix(np.nan))[:7]
