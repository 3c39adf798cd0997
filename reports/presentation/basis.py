"""What a verdict counts on, so that nobody signs it without knowing the conditions."""

import math
from typing import NamedTuple

from elicitation.inputs import ALL
from reports.analysis.model import UNMITIGATED, UPDATED
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from reports.presentation.verdicts import NO_FIGURE, Verdict
from riskweb.wording import counted, is_blank, listed
from survival.inputs import PlannedMission


def totals(verdict: Verdict) -> tuple[float, float]:
    """The campaign's whole length, and how much of it the published figure counts as at risk."""
    legs = verdict.rows("legs")
    return sum(leg["distance"] * leg["count"] for leg in legs), sum(
        leg["at_risk"] * leg["count"] for leg in legs
    )


def route_of(assessment: Assessment, mission: PlannedMission) -> str:
    legs = mission.merged_legs
    route = " then ".join(
        f"{assessment.length(leg.distance)} in {assessment.names[leg.environment]}" for leg in legs
    )
    return f"({route})" if len(legs) > 1 else route


def published_with(verdict: Verdict, stage: str, monitoring: float) -> float:
    options = verdict.assessment.snapshot.options
    (row,) = verdict.rows(
        "campaigns",
        group=options.group,
        estimator=options.estimator,
        stage=stage,
        monitoring=monitoring,
    )
    return row["loss"]


def credited_fixes(assessment: Assessment) -> str:
    """The fixes that lower the figures. One with no chance of working does not, nor one of a bench fault."""
    at_sea = {fault.repeats or fault.id for fault in assessment.snapshot.faults if fault.mission}
    fixes = assessment.results.rows("mitigations")
    faults = [row["fault"] for row in fixes if row["fault"] in at_sea and row["posterior_mean"] > 0]
    if len(faults) > 5:
        return f"{len(faults):,} fixes in the register"
    return (
        f"the fixes of faults {listed(faults)}"
        if faults[1:]
        else f"the fix of fault {listed(faults)}"
    )


def _is_same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9) or (is_blank(one) and is_blank(other))


class Condition(NamedTuple):
    """Something that a verdict counts on, and both figures without it."""

    what: str
    published: float
    cross_check: float


def _moves(verdict: Verdict, condition: Condition) -> bool:
    return not (
        _is_same(condition.published, verdict.loss)
        and _is_same(condition.cross_check, verdict.check)
    )


def _watch(verdict: Verdict) -> Condition:
    assessment = verdict.assessment
    watched = assessment.length(verdict.campaign.monitoring)
    where = "at the start of" if assessment.snapshot.options.monitoring == "within" else "before"
    return Condition(
        what=f"the vehicle being watched, ready to be recalled, for {watched} {where} every leg",
        published=published_with(verdict, UPDATED, 0),
        cross_check=verdict.check_figures["unwatched"],
    )


def _fixes(verdict: Verdict) -> Condition:
    return Condition(
        what=f"{credited_fixes(verdict.assessment)} being in place",
        published=published_with(verdict, UNMITIGATED, verdict.campaign.monitoring),
        cross_check=verdict.check_figures["unfixed"],
    )


def conditions(verdict: Verdict) -> list[Condition]:
    """Those without which either figure would be different."""
    if verdict.status == NO_FIGURE:
        return []
    return [
        condition for condition in (_watch(verdict), _fixes(verdict)) if _moves(verdict, condition)
    ]


def plan_in_words(verdict: Verdict) -> str:
    assessment, campaign = verdict.assessment, verdict.campaign
    total, _ = totals(verdict)
    missions = counted(sum(each.count for each in campaign.missions), "mission")
    routes = listed(
        (f"{each.count:,} × {route_of(assessment, each)}" for each in campaign.missions), most=4
    )
    return f"The plan is {missions}, {assessment.length(total)} in all: {routes}."


def basis(verdict: Verdict) -> list[str]:
    if verdict.status == NO_FIGURE:
        return []
    lines = [plan_in_words(verdict)]
    for condition in conditions(verdict):
        published, check = (
            verdict.in_words(condition.published),
            verdict.in_words(condition.cross_check),
        )
        lines.append(f"It counts on {condition.what}.")
        lines.append(
            f"Without that, the published method gives {published} and the cross-check {check}."
        )
    if verdict.trials_first:
        lines.append(f"It counts on {verdict.trials_first}.")
    if (group := verdict.assessment.snapshot.options.group) != ALL:
        lines.append(
            f"The facilitator chose to use the answers of {group_label(group, inline=True)}."
        )
    return lines


def shared_basis(verdicts: list[Verdict]) -> str:
    """The same for several campaigns, in brief."""
    known = [verdict for verdict in verdicts if verdict.status != NO_FIGURE]
    counted_on = []
    if with_watch := [verdict for verdict in known if _moves(verdict, _watch(verdict))]:
        lengths = {verdict.campaign.monitoring for verdict in with_watch}
        watched = "for the planned length on every leg"
        if len(lengths) == 1:
            watched = f"for {known[0].assessment.length(max(lengths))} on every leg"
        if len(with_watch) < len(verdicts):
            watched_plans = [verdict.campaign for verdict in with_watch]
            numbers = [
                str(number)
                for number, verdict in enumerate(verdicts, 1)
                if verdict.campaign in watched_plans
            ]
            watched += f" of {'campaign' if len(numbers) == 1 else 'campaigns'} {listed(numbers)}"
        counted_on.append(f"the vehicle being watched, ready to be recalled, {watched}")
    if any(_moves(verdict, _fixes(verdict)) for verdict in known):
        counted_on.append(_fixes(known[0]).what)
    if any(verdict.trials_first for verdict in known):
        counted_on.append("planned trials first running with no fault")
    return f"The figures count on {', and on '.join(counted_on)}." if counted_on else ""
