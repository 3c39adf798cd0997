"""What a verdict counts on, so that nobody signs it without knowing the conditions."""

import math
from typing import NamedTuple

from elicitation.inputs import ALL
from reports.analysis.model import UNMITIGATED, UPDATED
from reports.labels import group_label
from reports.presentation.assessment import Assessment
from reports.presentation.verdicts import NO_FIGURE, Verdict
from riskweb.wording import counted, is_blank, listed
from survival.inputs import Campaign, PlannedMission


class Lengths(NamedTuple):
    """A campaign's whole length, and how much of it the published figure counts as at risk."""

    total: float
    at_risk: float


class Condition(NamedTuple):
    """Something that a verdict counts on, and both figures without it."""

    what: str
    published: float
    cross_check: float


def totals(verdict: Verdict) -> Lengths:
    """Summed over every run of every leg."""
    legs = verdict.results.rows("legs", campaign=verdict.campaign.id)
    return Lengths(
        total=sum(leg["distance"] * leg["count"] for leg in legs),
        at_risk=sum(leg["at_risk"] * leg["count"] for leg in legs),
    )


def mission_count(campaign: Campaign) -> int:
    """Each planned mission counts as often as it is run."""
    return sum(mission.count for mission in campaign.missions)


def route_of(assessment: Assessment, mission: PlannedMission) -> str:
    """For example "30 km in Open water". Several legs are put in brackets."""
    legs = []
    for leg in mission.merged_legs:
        legs.append(f"{assessment.length(leg.distance)} in {assessment.names[leg.environment]}")
    route = " then ".join(legs)
    if len(legs) > 1:
        return f"({route})"
    return route


def where_watched(assessment: Assessment) -> str:
    """Completes "watched for 10 km … every leg"."""
    if assessment.snapshot.options.monitoring == "within":
        return "at the start of"
    return "before"


def published_with(verdict: Verdict, stage: str, monitoring: float) -> float:
    """The published figure at a stage, with the planned monitoring or with none."""
    options = verdict.assessment.snapshot.options
    (row,) = verdict.results.rows(
        "campaigns",
        campaign=verdict.campaign.id,
        group=options.group,
        estimator=options.estimator,
        stage=stage,
        monitoring=monitoring,
    )
    return row["loss"]


def credited_fixes(assessment: Assessment) -> str:
    """The fixes that lower the figures, in words.

    One with no chance of working does not, nor one of a bench fault.
    """
    at_sea = {fault.repeats or fault.id for fault in assessment.snapshot.faults if fault.mission}
    faults = []
    for fix in assessment.results.rows("mitigations"):
        if fix["fault"] in at_sea and fix["posterior_mean"] > 0:
            faults.append(fix["fault"])
    if len(faults) > 5:
        return f"{len(faults):,} fixes in the register"
    if len(faults) > 1:
        return f"the fixes of faults {listed(faults)}"
    return f"the fix of fault {listed(faults)}"


def _is_same(one: float, other: float) -> bool:
    if is_blank(one) and is_blank(other):
        return True
    return math.isclose(one, other, rel_tol=1e-9)


def _counts_on(verdict: Verdict, condition: Condition) -> bool:
    same_published = _is_same(condition.published, verdict.loss)
    same_check = _is_same(condition.cross_check, verdict.check)
    return not (same_published and same_check)


def _watch(verdict: Verdict) -> Condition:
    watched = verdict.assessment.length(verdict.campaign.monitoring)
    where = where_watched(verdict.assessment)
    return Condition(
        what=f"the vehicle being watched, ready to be recalled, for {watched} {where} every leg",
        published=published_with(verdict, UPDATED, monitoring=0),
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
    possible = [_watch(verdict), _fixes(verdict)]
    return [condition for condition in possible if _counts_on(verdict, condition)]


def plan_in_words(verdict: Verdict) -> str:
    assessment = verdict.assessment
    missions = counted(mission_count(verdict.campaign), "mission")
    total = assessment.length(totals(verdict).total)
    routes = []
    for mission in verdict.campaign.missions:
        routes.append(f"{mission.count:,} × {route_of(assessment, mission)}")
    return f"The plan is {missions}, {total} in all: {listed(routes, most=4)}."


def basis(verdict: Verdict) -> list[str]:
    """Sentences that give the plan and all that its figures count on. None if it has no figure."""
    if verdict.status == NO_FIGURE:
        return []
    lines = [plan_in_words(verdict)]
    for condition in conditions(verdict):
        published = verdict.in_words(condition.published)
        check = verdict.in_words(condition.cross_check)
        lines.append(f"It counts on {condition.what}.")
        lines.append(
            f"Without that, the published method gives {published} and the cross-check {check}."
        )
    if verdict.trials_first:
        lines.append(f"It counts on {verdict.trials_first}.")
    group = verdict.assessment.snapshot.options.group
    if group != ALL:
        lines.append(
            f"The facilitator chose to use the answers of {group_label(group, inline=True)}."
        )
    return lines


def shared_basis(verdicts: list[Verdict]) -> str:
    """What several campaigns count on, in one sentence."""
    known = [verdict for verdict in verdicts if verdict.status != NO_FIGURE]
    with_watch = [verdict for verdict in known if _counts_on(verdict, _watch(verdict))]
    counted_on = []
    if with_watch:
        counted_on.append(_shared_watch(with_watch, among=verdicts))
    if any(_counts_on(verdict, _fixes(verdict)) for verdict in known):
        counted_on.append(_fixes(known[0]).what)
    if any(verdict.trials_first for verdict in known):
        counted_on.append("planned trials first running with no fault")
    if not counted_on:
        return ""
    return f"The figures count on {', and on '.join(counted_on)}."


def _shared_watch(with_watch: list[Verdict], among: list[Verdict]) -> str:
    campaigns = [verdict.campaign for verdict in with_watch]
    lengths = {campaign.monitoring for campaign in campaigns}
    watched = "the planned length"
    if len(lengths) == 1:
        watched = with_watch[0].assessment.length(lengths.pop())
    words = f"the vehicle being watched, ready to be recalled, for {watched} on every leg"
    if len(with_watch) == len(among):
        return words

    numbers = []
    for number, verdict in enumerate(among, 1):
        if verdict.campaign in campaigns:
            numbers.append(str(number))
    noun = "campaign" if len(numbers) == 1 else "campaigns"
    return f"{words} of {noun} {listed(numbers)}"
