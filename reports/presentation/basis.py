"""What a verdict counts on, so that nobody signs it without knowing the conditions."""

import math

from elicitation.inputs import ALL
from reports.analysis.model import UNMITIGATED, UPDATED
from reports.labels import group_label
from reports.presentation.verdicts import Verdict
from riskweb.wording import counted, is_blank, listed


def totals(verdict: Verdict) -> tuple[float, float]:
    """The campaign's whole length, and how much of it is counted as at risk."""
    legs = verdict.assessment.results.rows("legs", campaign=verdict.campaign.id)
    return sum(leg["distance"] * leg["count"] for leg in legs), sum(leg["at_risk"] * leg["count"] for leg in legs)


def _without(verdict: Verdict, what: str, stage: str, monitoring: float) -> str:
    """A clause giving the loss without `what`; blank if that changes nothing."""
    options = verdict.assessment.snapshot.options
    where = {"group": options.group, "estimator": options.estimator, "stage": stage, "monitoring": monitoring}
    (row,) = verdict.assessment.results.rows("campaigns", campaign=verdict.campaign.id, **where)
    if math.isclose(row["loss"], verdict.loss, rel_tol=1e-9):
        return ""
    return f"Without {what} {'there is no figure' if is_blank(row['loss']) else 'it is ' + verdict.shown(row['loss'])}."


def _credited(verdict: Verdict) -> str:
    """The fixes that lower the figures. One with no chance of working does not, nor one of a bench fault."""
    at_sea = {fault.id for fault in verdict.assessment.snapshot.faults if fault.mission}
    fixes = verdict.assessment.results.rows("mitigations")
    faults = [row["fault"] for row in fixes if row["fault"] in at_sea and row["posterior_mean"] > 0]
    if len(faults) > 5:
        return f"{len(faults):,} fixes in the register"
    return f"the fixes of faults {listed(faults)}" if faults[1:] else f"the fix of fault {listed(faults)}"


def basis(verdict: Verdict) -> list[str]:
    if is_blank(verdict.loss):
        return []
    assessment, campaign = verdict.assessment, verdict.campaign
    total, at_risk = totals(verdict)
    missions = counted(sum(each.count for each in campaign.missions), "mission")
    lines = [f"The plan is {missions}, {assessment.length(total)} in all."]
    if unwatched := _without(verdict, "that", UPDATED, 0):
        watched = assessment.length(campaign.monitoring)
        where = "before every leg"
        if assessment.snapshot.options.monitoring == "within":
            where = f"at the start of every leg, which leaves {assessment.length(at_risk)} at risk"
        lines += [
            f"The figure counts on the vehicle being watched, ready to be recalled, for {watched} {where}.",
            unwatched,
        ]
    if unfixed := _without(verdict, "fixes", UNMITIGATED, campaign.monitoring):
        lines += [f"It counts on {_credited(verdict)} being in place.", unfixed]
    if (group := assessment.snapshot.options.group) != ALL:
        lines.append(f"The facilitator chose to use the answers of {group_label(group, inline=True)}.")
    return lines


def shared_basis(verdicts: list[Verdict]) -> str:
    """The same for several campaigns, in brief."""
    known = [verdict for verdict in verdicts if not is_blank(verdict.loss)]
    conditions = []
    if any(_without(verdict, "", UPDATED, 0) for verdict in known):
        lengths = {verdict.campaign.monitoring for verdict in known}
        watched = (
            f"for {known[0].assessment.length(max(lengths))} on every leg" if len(lengths) == 1 else "as each plan says"
        )
        conditions.append(f"the vehicle being watched, ready to be recalled, {watched}")
    if any(_without(verdict, "", UNMITIGATED, verdict.campaign.monitoring) for verdict in known):
        conditions.append(f"{_credited(known[0])} being in place")
    return f"They count on {', and on '.join(conditions)}." if conditions else ""
