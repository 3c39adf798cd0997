"""Why a campaign's two figures differ, in this study's own terms."""

import math
from typing import NamedTuple

from reports.analysis import gap_factors
from reports.presentation.basis import totals
from reports.presentation.verdicts import Verdict
from reports.snapshot import Snapshot
from riskweb.wording import counted, is_blank, plain

# Figures differ much from this ratio on, or if the limit lies between them.
_MUCH = 1.5
# A reason is given from this factor on, up or down.
_WORTH_SAYING = 1.1
_NAMES = {
    gap_factors.FREQUENCY: "How often faults come",
    gap_factors.CURVE: "Where the legs fall on the curve",
    gap_factors.WATCHED_RUN: "The watched run",
    gap_factors.FIXES: "The fixes",
    gap_factors.SHORT_DIVES: "Risk by the dive",
    gap_factors.UNSEEN: "Faults not yet seen",
    gap_factors.POOL: "The log pool",
}
# The reasons that are explained alike in every study.
_EXPLANATIONS = {
    gap_factors.SHORT_DIVES: (
        "The cross-check allows for risk that comes with every dive, however short."
    ),
    gap_factors.UNSEEN: "The cross-check allows for a fatal fault that the log has not shown yet.",
    gap_factors.POOL: (
        "The published figure leans to the lowest answers. The cross-check takes their average."
    ),
}


class Gap(NamedTuple):
    """One reason. It raises the cross-check `factor` times over the published figure."""

    name: str
    why: str
    factor: float

    @property
    def size(self) -> float:
        """For ranking: halving counts as much as doubling."""
        return abs(math.log(self.factor))

    @property
    def times(self) -> str:
        if self.factor >= 1000:
            return "over ×1,000"
        if self.factor < 0.001:
            return "under ×0.001"
        return f"×{plain(self.factor, 2)}"


def differ_much(verdict: Verdict) -> bool:
    """Whether the two figures are far enough apart to need explaining."""
    if is_blank(verdict.loss) or is_blank(verdict.check):
        return False
    least, most = sorted((verdict.loss, verdict.check))
    limit_lies_between = verdict.exceeds(most) != verdict.exceeds(least)
    return most >= _MUCH * least or limit_lies_between


def gaps(verdict: Verdict) -> list[Gap]:
    """The reasons that matter, the largest first. None where the figures are alike."""
    if not differ_much(verdict):
        return []
    found = []
    for row in verdict.results.rows("gap_factors", campaign=verdict.campaign.id):
        reason = row["reason"]
        factor = row["factor"]
        if abs(math.log(factor)) >= math.log(_WORTH_SAYING):
            why = _explained(verdict, reason, raises=factor > 1)
            found.append(Gap(name=_NAMES[reason], why=why, factor=factor))
    # Those that work against the difference come last.
    return sorted(found, key=lambda gap: gap.factor, reverse=verdict.check > verdict.loss)


def _explained(verdict: Verdict, reason: str, raises: bool) -> str:
    match reason:
        case gap_factors.FREQUENCY:
            return _frequency(verdict.assessment.snapshot)
        case gap_factors.CURVE:
            risk = "less" if raises else "more"
            return (
                f"The survival curve gives runs of this length {risk} risk than the log's average."
            )
        case gap_factors.WATCHED_RUN:
            return _watched_run(verdict, raises)
        case gap_factors.FIXES if raises:
            return "The cross-check assumes that new faults will take the place of the fixed ones."
        case gap_factors.FIXES:
            return "Here they do more for the cross-check than for the curve."
    return _EXPLANATIONS[reason]


def _frequency(snapshot: Snapshot) -> str:
    at_sea = [fault for fault in snapshot.faults if fault.mission]
    faults = counted(len(at_sea), "fault")
    missions = counted(len(snapshot.missions), "mission")
    return f"The log has {faults} in {missions}. Only the cross-check adds up a mission's faults."


def _watched_run(verdict: Verdict, raises: bool) -> str:
    length = verdict.assessment.length
    watched = length(verdict.campaign.monitoring)
    if not raises:
        if verdict.check < verdict.check_figures["unwatched"]:
            return (
                "The cross-check leaves out the part of the log "
                f"that lies within the watched {watched}."
            )
        return (
            f"After the watched {watched}, the legs fall on a steeper part of the survival curve."
        )
    lengths = totals(verdict)
    if lengths.at_risk < lengths.total:
        return (
            f"The published figure has {length(lengths.at_risk)} of {length(lengths.total)} "
            "at risk. The cross-check has it all."
        )
    return f"The curve takes the watched {watched} to clear more risk than the log's faults show."
