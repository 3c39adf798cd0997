"""The remedies of a report that has no cross-check, worded as it was issued."""

import math
from textwrap import shorten

from elicitation.inputs import Fault
from reports.analysis.rows import FixPlanRow
from reports.presentation.assessment import Assessment
from reports.presentation.remedies import Remedy
from reports.presentation.verdicts import Verdict
from riskweb.wording import counted, is_blank, listed, percent
from survival.inputs import PlannedMission


def remedies(verdict: Verdict) -> list[Remedy]:
    """Always three: by monitoring, by curing faults, and by dropping missions."""
    return [_by_monitoring(verdict), _by_fixing(verdict), _by_cutting(verdict)]


def _by_monitoring(verdict: Verdict) -> Remedy:
    assessment = verdict.assessment
    planned = verdict.campaign.monitoring
    needed = verdict.figures["monitoring_needed"]
    by_weibull = assessment.snapshot.options.estimator == "weibull"
    if is_blank(needed):
        return _no_watch_is_enough(verdict) if by_weibull else Remedy()
    if not by_weibull and needed <= planned:
        return Remedy()

    note = ""
    if planned:
        note = f", rather than {assessment.length(planned)}"
    if needed == 0:
        return Remedy(
            sentence=f"Plan with no monitoring{note}: in this log, the risk grows with distance.",
            brief="No monitoring",
        )
    if not by_weibull:
        note += " (by the Weibull curve)"
    return _watch_as_needed(verdict, note)


def _no_watch_is_enough(verdict: Verdict) -> Remedy:
    assessment = verdict.assessment
    reach = ""
    if assessment.snapshot.options.monitoring == "before":
        curve = verdict.results.rows("monitoring", campaign=verdict.campaign.id)
        searched = assessment.length(curve[-1]["monitoring"])
        reach = f" up to {searched}, the longest logged mission,"
    return Remedy(sentence=f"More monitoring{reach} would not be enough.", brief="Not enough")


def _watch_as_needed(verdict: Verdict, note: str) -> Remedy:
    assessment = verdict.assessment
    needed = verdict.figures["monitoring_needed"]
    watched = verdict.monitoring_text
    within = assessment.snapshot.options.monitoring == "within"
    where = "at the start of" if within else "before"
    sentence = f"Watch the vehicle, ready to recall it, for {watched} {where} every leg{note}."
    brief = f"{watched}{note}"

    credited = [leg.distance for leg, _ in verdict.campaign.legs if leg.distance > needed]
    if within and credited:
        shortest = min(credited)
        if needed > 0.75 * shortest:
            share = f"{percent(needed / shortest)} of a {assessment.length(shortest)} leg"
            sentence += f" That is {share}."
            brief += f": {share}"
    return Remedy(sentence=sentence, brief=brief)


def _by_fixing(verdict: Verdict) -> Remedy:
    steps = verdict.results.rows("fix_plans", campaign=verdict.campaign.id)
    if not steps:
        return Remedy()
    cured = []
    for step in steps:
        cured.append(step["fault"])
        if not verdict.exceeds(step["loss"]):
            return _cure(verdict, cured, step["loss"])
    return _no_cure_is_enough(verdict, steps)


def _no_cure_is_enough(verdict: Verdict, steps: list[FixPlanRow]) -> Remedy:
    faults = "fault that matters" if len(steps) == 1 else f"{len(steps)} faults that matter"
    left = verdict.shown(steps[-1]["loss"])
    return Remedy(
        sentence=f"Curing the {faults} most would still leave {left}.",
        brief=f"The top {len(steps)} leave {left}",
    )


def _cure(verdict: Verdict, codes: list[str], loss: float) -> Remedy:
    noun = "fault" if len(codes) == 1 else "faults"
    which = listed(codes)
    if is_blank(loss):
        return Remedy(
            sentence=(
                f"Cure {noun} {which}. The log would then hold too little to give a figure, "
                "so new evidence would be needed."
            ),
            brief=f"{which}: leaves no figure",
        )
    left = verdict.shown(loss)
    lead = f"Cure {noun} {which} for certain, which gives {left}."
    faults = tuple(verdict.assessment.faults[code] for code in codes)
    return Remedy(
        sentence=" ".join([lead, *_quotes(faults[:2])]),
        brief=f"{which}: gives {left}",
        lead=lead,
        faults=faults,
    )


def _quotes(faults: tuple[Fault, ...]) -> list[str]:
    room = 130 if len(faults) == 1 else 80
    quotes = []
    for fault in faults:
        if fault.description:
            shortened = shorten(fault.description, room, placeholder="…")
            quotes.append(f"{fault.id}: “{shortened}”")
    return quotes


def _by_cutting(verdict: Verdict) -> Remedy:
    """Drop missions, the riskiest first. Legs are independent, so their hazards simply add."""
    legs = verdict.results.rows("legs", campaign=verdict.campaign.id)
    if verdict.limit is None or any(leg["loss"] == 1 for leg in legs):
        return Remedy()
    missions = verdict.campaign.missions
    counts = [mission.count for mission in missions]
    hazards = [0.0] * len(missions)
    for leg in legs:
        if not is_blank(leg["loss"]):
            hazards[leg["mission"] - 1] += _hazard(leg["loss"])

    cuts, hazard_left = _cuts(hazards=hazards, counts=counts, allowed=_hazard(verdict.limit))
    dropped_count = sum(cuts.values())
    planned_count = sum(counts)
    if not 0 < dropped_count < planned_count or hazard_left < 1e-12:
        return Remedy()

    dropped = []
    for place, cut in cuts.items():
        route = _route(verdict.assessment, missions[place])
        dropped.append(f"{counted(cut, 'mission')} of {route}")
    planned = counted(planned_count, "mission")
    loss = verdict.shown(-math.expm1(-hazard_left))
    return Remedy(
        sentence=f"Of its {planned}, drop {listed(dropped)}, which gives {loss}.",
        brief=f"{dropped_count} of {planned_count}: gives {loss}",
    )


def _hazard(loss: float) -> float:
    return -math.log1p(-loss)


def _cuts(hazards: list[float], counts: list[int], allowed: float) -> tuple[dict[int, int], float]:
    """How many runs to drop, by the mission's place in the plan, and the hazard that is left."""
    left = sum(hazard * count for hazard, count in zip(hazards, counts, strict=True))
    riskiest_first = sorted(range(len(hazards)), key=lambda place: -hazards[place])
    cuts = {}
    for place in riskiest_first:
        hazard = hazards[place]
        if left > allowed and hazard > 0:
            enough = math.ceil((left - allowed) / hazard)
            cuts[place] = min(counts[place], enough)
            left -= cuts[place] * hazard
    return cuts, left


def _route(assessment: Assessment, mission: PlannedMission) -> str:
    legs = []
    for leg in mission.merged_legs:
        legs.append(f"{assessment.length(leg.distance)} in {assessment.names[leg.environment]}")
    return " then ".join(legs)
