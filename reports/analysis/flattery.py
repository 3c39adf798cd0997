"""Warnings that the published method makes legs look safer than the log gives reason for."""

from collections.abc import Iterator

from reports.analysis.model import UPDATED, Model
from riskweb.wording import distance, listed, percent
from survival.inputs import Campaign, Leg
from survival.methods.campaign import Run, stretch_at_risk

# A leg comes almost free below this part of the risk that an even spread would give it.
_ALMOST_FREE = 0.25
_MOST = 0.5
_LEGS_NAMED = 3


def flattery(model: Model, campaign: Campaign) -> Iterator[str]:
    runs = model.best.runs(campaign, model.options)
    by_leg = {leg: run for (leg, _), run in zip(campaign.legs, runs, strict=True)}
    yield from _steep_curve(model, campaign, by_leg)
    if model.options.monitoring == "within":
        yield from _watched_run(model, campaign, by_leg)


def leg_name(model: Model, leg: Leg) -> str:
    length = distance(leg.distance, model.snapshot.unit)
    return f"{length} leg in {model.environments[leg.environment].name}"


def _legs_named(model: Model, legs: list[Leg]) -> str:
    return listed((f"the {leg_name(model, leg)}" for leg in legs), most=_LEGS_NAMED)


def _hazard(run: Run, length: float) -> float:
    return float(run.curve.hazard(length)[0])


def _steep_curve(model: Model, campaign: Campaign, by_leg: dict[Leg, Run]) -> Iterator[str]:
    parts = {}
    for leg, run in by_leg.items():
        observed = model.best.tally(leg.environment, model.options, UPDATED, campaign.clean_trials)
        evenly = observed.level_rate * leg.distance
        counted = _hazard(run, leg.distance)
        # A stretch with no hazard at all has a warning of its own.
        if 0 < counted < _ALMOST_FREE * evenly:
            parts[leg] = counted / evenly
    if not parts:
        return
    largest = max(parts.values())
    part = "under 1%" if largest < 0.01 else f"at most {percent(largest)}"
    yield (
        "The survival curve is so steep that short legs come almost free: "
        f"the published figure gives {_legs_named(model, list(parts))} {part} "
        "of the log's average risk over that length. "
        "It puts every fault at its mission's end, though faults can come at any time."
    )


def _watched_run(model: Model, campaign: Campaign, by_leg: dict[Leg, Run]) -> Iterator[str]:
    mostly_watched = []
    safer_than_shorter = []
    for leg, run in by_leg.items():
        (start,), _ = stretch_at_risk(leg.distance, campaign.monitoring, "within")
        if start == 0:
            continue
        if start > _MOST * leg.distance:
            mostly_watched.append(leg)
        elif _hazard(run, start) > _MOST * _hazard(run, leg.distance):
            safer_than_shorter.append(leg)
    watched = distance(campaign.monitoring, model.snapshot.unit)
    for legs, part in ((mostly_watched, "length"), (safer_than_shorter, "risk")):
        if legs:
            yield (
                f"The published figure understates {_legs_named(model, legs)}: "
                f"it takes the watched {watched} as safe, which leaves out most of the {part}. "
                f"So such a leg can look safer than one of {watched}."
            )
