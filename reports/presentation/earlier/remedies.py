"""The remedies of a report that has no cross-check, worded as it was issued."""

import math
from textwrap import shorten

from reports.presentation.remedies import Remedy
from reports.presentation.verdicts import Verdict
from riskweb.wording import counted, is_blank, listed, percent


def remedies(verdict: Verdict) -> list[Remedy]:
    return [_by_monitoring(verdict), _by_fixing(verdict), _by_cutting(verdict)]


def _by_monitoring(verdict: Verdict) -> Remedy:
    assessment, campaign = verdict.assessment, verdict.campaign
    needed, options = verdict.figures["monitoring_needed"], assessment.snapshot.options
    by_weibull = options.estimator == "weibull"
    if is_blank(needed):
        searched = assessment.results.rows("monitoring", campaign=campaign.id)[-1]["monitoring"]
        reach = f" up to {assessment.length(searched)}, the longest logged mission," * (
            options.monitoring == "before"
        )
        return (
            Remedy(f"More monitoring{reach} would not be enough.", "Not enough")
            if by_weibull
            else Remedy()
        )
    if not by_weibull and needed <= campaign.monitoring:
        return Remedy()
    planned = (
        f", rather than {assessment.length(campaign.monitoring)}" if campaign.monitoring else ""
    )
    if needed == 0:
        return Remedy(
            f"Plan with no monitoring{planned}: in this log, the risk grows with distance.",
            "No monitoring",
        )
    where = "at the start of" if options.monitoring == "within" else "before"
    note = planned + ("" if by_weibull else " (by the Weibull curve)")
    sentence = f"Watch the vehicle, ready to recall it, for {verdict.monitoring_text} {where} every leg{note}."
    credited = [leg.distance for leg, _ in campaign.legs if leg.distance > needed]
    if options.monitoring == "within" and credited and needed > 0.75 * min(credited):
        share = f"{percent(needed / min(credited))} of a {assessment.length(min(credited))} leg"
        return Remedy(f"{sentence} That is {share}.", f"{verdict.monitoring_text}{note}: {share}")
    return Remedy(sentence, verdict.monitoring_text + note)


def _by_fixing(verdict: Verdict) -> Remedy:
    steps = verdict.assessment.results.rows("fix_plans", campaign=verdict.campaign.id)
    if not steps:
        return Remedy()
    enough = next((step for step in steps if not verdict.exceeds(step["loss"])), None)
    if enough is None:
        faults = "fault that matters" if len(steps) == 1 else f"{len(steps)} faults that matter"
        left = verdict.shown(steps[-1]["loss"])
        return Remedy(
            f"Curing the {faults} most would still leave {left}.",
            f"The top {len(steps)} leave {left}",
        )
    cured = [step["fault"] for step in steps if step["step"] <= enough["step"]]
    faults = f"{'fault' if len(cured) == 1 else 'faults'} {listed(cured)}"
    if is_blank(enough["loss"]):
        sentence = f"Cure {faults}. The log would then hold too little to give a figure, so new evidence would be needed."
        return Remedy(sentence, f"{listed(cured)}: leaves no figure")
    left = verdict.shown(enough["loss"])
    sentence = f"Cure {faults} for certain, which gives {left}."
    described = {fault: verdict.assessment.faults[fault].description for fault in cured[:2]}
    room = 130 if len(described) == 1 else 80
    quotes = [
        f"{fault}: “{shorten(words, room, placeholder='…')}”"
        for fault, words in described.items()
        if words
    ]
    in_full = tuple(verdict.assessment.faults[fault] for fault in cured)
    return Remedy(
        " ".join([sentence, *quotes]), f"{listed(cured)}: gives {left}", sentence, in_full
    )


def _by_cutting(verdict: Verdict) -> Remedy:
    """Drop missions, the riskiest first. Legs are independent, so their hazards simply add."""
    legs = verdict.assessment.results.rows("legs", campaign=verdict.campaign.id)
    if verdict.limit is None or any(leg["loss"] == 1 for leg in legs):
        return Remedy()
    counts, hazards = (
        [mission.count for mission in verdict.campaign.missions],
        [0.0] * len(verdict.campaign.missions),
    )
    for leg in legs:
        hazards[leg["mission"] - 1] -= 0 if is_blank(leg["loss"]) else math.log1p(-leg["loss"])
    left, allowed = (
        sum(h * n for h, n in zip(hazards, counts, strict=True)),
        -math.log1p(-verdict.limit),
    )
    cuts = {}
    for mission in sorted(range(len(counts)), key=lambda mission: -hazards[mission]):
        if left > allowed and hazards[mission] > 0:
            cuts[mission] = min(counts[mission], math.ceil((left - allowed) / hazards[mission]))
            left -= cuts[mission] * hazards[mission]
    if not 0 < sum(cuts.values()) < sum(counts) or left < 1e-12:
        return Remedy()
    names, length = verdict.assessment.names, verdict.assessment.length
    which = listed(
        f"{counted(cut, 'mission')} of "
        + " then ".join(
            f"{length(leg.distance)} in {names[leg.environment]}"
            for leg in verdict.campaign.missions[mission].merged_legs
        )
        for mission, cut in cuts.items()
    )
    loss, total = verdict.shown(-math.expm1(-left)), counted(sum(counts), "mission")
    brief = f"{sum(cuts.values())} of {sum(counts)}: gives {loss}"
    return Remedy(f"Of its {total}, drop {which}, which gives {loss}.", brief)
