"""What would bring a campaign that is over its limit within it. Each remedy stands on its own."""

import math
from typing import NamedTuple

from reports.presentation.verdicts import Verdict
from riskweb.wording import BLANK, counted, is_blank, listed


class Remedy(NamedTuple):
    """A whole `sentence`, blank if there is nothing to say, and the same in `brief` for a table."""

    sentence: str = ""
    brief: str = BLANK


def remedies(verdict: Verdict) -> list[Remedy]:
    return [_by_monitoring(verdict), _by_fixing(verdict), _by_cutting(verdict)]


def _by_monitoring(verdict: Verdict) -> Remedy:
    assessment, campaign = verdict.assessment, verdict.campaign
    needed, options = verdict.figures["monitoring_needed"], assessment.snapshot.options
    by_weibull = options.estimator == "weibull"
    if is_blank(needed):
        return Remedy("More monitoring alone would not be enough.", "Not enough") if by_weibull else Remedy()
    if not by_weibull and needed <= campaign.monitoring:
        return Remedy()
    planned = f", rather than {assessment.length(campaign.monitoring)}" if campaign.monitoring else ""
    if needed == 0:
        return Remedy(f"Plan with no monitoring{planned}: in this log, the risk grows with distance.", "No monitoring")
    where = "at the start of" if options.monitoring == "within" else "before"
    note = planned + ("" if by_weibull else " (by the Weibull curve)")
    sentence = f"Watch the vehicle, ready to recall it, for {verdict.monitoring_text} {where} every leg{note}."
    return Remedy(sentence, verdict.monitoring_text + note)


def _by_fixing(verdict: Verdict) -> Remedy:
    steps = verdict.assessment.results.rows("fix_plans", campaign=verdict.campaign.id)
    steps = [step for step in steps if not is_blank(step["loss"])]
    if not steps:
        return Remedy()
    enough = next((step for step in steps if not verdict.exceeds(step["loss"])), None)
    if enough is None:
        faults = "fault that matters" if len(steps) == 1 else f"{len(steps)} faults that matter"
        left = verdict.shown(steps[-1]["loss"])
        return Remedy(f"Curing the {faults} most would still leave {left}.", f"The top {len(steps)} leave {left}")
    cured, left = [step["fault"] for step in steps if step["step"] <= enough["step"]], verdict.shown(enough["loss"])
    sentence = f"Cure {'fault' if len(cured) == 1 else 'faults'} {listed(cured)} for certain, which gives {left}."
    return Remedy(sentence, f"{listed(cured)}: gives {left}")


def _by_cutting(verdict: Verdict) -> Remedy:
    """Drop missions, the riskiest first. Legs are independent, so their hazards simply add."""
    legs = verdict.assessment.results.rows("legs", campaign=verdict.campaign.id)
    if verdict.limit is None or any(leg["loss"] == 1 for leg in legs):
        return Remedy()
    counts, hazards = [mission.count for mission in verdict.campaign.missions], [0.0] * len(verdict.campaign.missions)
    for leg in legs:
        hazards[leg["mission"] - 1] -= 0 if is_blank(leg["loss"]) else math.log1p(-leg["loss"])
    missions = sorted(zip(hazards, counts, strict=True), reverse=True)
    left, allowed, dropped = sum(hazard * count for hazard, count in missions), -math.log1p(-verdict.limit), 0
    for hazard, count in missions:
        if left > allowed and hazard > 0:
            cut = min(count, math.ceil((left - allowed) / hazard))
            left, dropped = left - cut * hazard, dropped + cut
    if not 0 < dropped < sum(counts) or left < 1e-12:
        return Remedy()
    which, loss = "the riskiest" if dropped == 1 else f"the {dropped} riskiest", verdict.shown(-math.expm1(-left))
    sentence = f"Drop {which} of its {counted(sum(counts), 'mission')}, which gives {loss}."
    return Remedy(sentence, f"{dropped} of {sum(counts)}: gives {loss}")
