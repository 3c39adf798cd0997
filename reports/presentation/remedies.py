"""What would bring both of a campaign's figures within its limit. Each remedy stands on its own."""

from collections.abc import Callable
from typing import NamedTuple

from elicitation.inputs import Fault
from reports.analysis.cross_checks import longest_planned
from reports.analysis.remedies import CURES, CUTS, MONITORING, TRIALS
from reports.analysis.rows import RemedyRow
from reports.presentation.basis import mission_count, route_of, where_watched
from reports.presentation.verdicts import Verdict
from riskweb.wording import BLANK, counted, is_blank, listed, percent
from survival.methods.campaign import longest_watch

NEW_FAULTS = "New kinds of fault will still come."


class Remedy(NamedTuple):
    """A whole `sentence`, blank if there is nothing to say, and the same in `brief`.

    For a table, `lead` says what to do, `faults` are those to be cured, and the two figures are
    what it would give. It is `enough` only if both are within the limit.
    """

    sentence: str = ""
    brief: str = BLANK
    lead: str = ""
    faults: tuple[Fault, ...] = ()
    published: str = BLANK
    cross_check: str = BLANK
    enough: bool = False


def remedies(verdict: Verdict) -> list[Remedy]:
    """Always four: by monitoring, by curing faults, by dropping missions, and by clean trials."""
    leads: dict[str, Callable[[Verdict, RemedyRow], str]] = {
        MONITORING: _by_monitoring,
        CURES: _by_curing,
        CUTS: _by_cutting,
        TRIALS: _by_trials,
    }
    rows = verdict.results.rows("remedies", campaign=verdict.campaign.id)
    by_kind = {row["remedy"]: row for row in rows}
    found = []
    for kind, lead_of in leads.items():
        if kind in by_kind:
            row = by_kind[kind]
            found.append(_remedy(verdict, row, lead_of(verdict, row)))
        else:
            found.append(Remedy())
    return found


def offered(verdict: Verdict) -> list[Remedy]:
    """Those that have something to say: first those that are enough, and of those the surest."""
    by_monitoring, by_curing, by_cutting, by_trials = remedies(verdict)
    surest_first = [by_cutting, by_trials, by_curing, by_monitoring]
    worded = [remedy for remedy in surest_first if remedy.sentence]
    return sorted(worded, key=lambda remedy: not remedy.enough)


def _remedy(verdict: Verdict, row: RemedyRow, lead: str) -> Remedy:
    published = verdict.in_words(row["loss"])
    check = verdict.shown(row["cross_check"])
    result = "Enough" if row["enough"] else "Not enough"
    brief = f"{result}: {published} by the published method, and {check} by the cross-check."
    faults = _cured(verdict) if row["remedy"] == CURES else ()
    return Remedy(
        sentence=f"{lead} {brief}",
        brief=brief,
        lead=lead,
        faults=faults,
        published=published,
        cross_check=check,
        enough=row["enough"],
    )


def _by_monitoring(verdict: Verdict, row: RemedyRow) -> str:
    assessment = verdict.assessment
    campaign = verdict.campaign
    watch = row["amount"]
    if watch == campaign.monitoring:
        return _why_no_longer_watch(verdict)

    watched = assessment.length(watch, figures=10)
    advice = (
        "Watch the vehicle, ready to recall it, "
        f"for {watched} {where_watched(assessment)} every leg"
    )
    if campaign.monitoring:
        advice += f", rather than {assessment.length(campaign.monitoring)}"

    credited = [leg.distance for leg, _ in campaign.legs if leg.distance > watch]
    if assessment.snapshot.options.monitoring == "within" and credited:
        shortest = min(credited)
        if watch > 0.5 * shortest:
            share = percent(watch / shortest)
            return f"{advice}. That is {share} of a {assessment.length(shortest)} leg."
    return f"{advice}."


def _why_no_longer_watch(verdict: Verdict) -> str:
    assessment = verdict.assessment
    lengths = [leg.distance for leg, _ in verdict.campaign.legs]
    reach = longest_watch(lengths, assessment.snapshot.options.monitoring, verdict.longest_logged)
    if reach <= verdict.campaign.monitoring:
        return "Keep the watch as it is: it is already as long as the log or the legs allow."
    longest = assessment.length(reach, figures=3)
    return f"A longer watch, up to {longest}, does little for the higher figure."


def _cured(verdict: Verdict) -> tuple[Fault, ...]:
    parts = verdict.results.rows("remedy_parts", campaign=verdict.campaign.id, remedy=CURES)
    return tuple(verdict.assessment.faults[part["item"]] for part in parts)


def _by_curing(verdict: Verdict, row: RemedyRow) -> str:
    faults = [fault.id for fault in _cured(verdict)]
    noun = "fault" if len(faults) == 1 else "faults"
    sentence = f"Cure {noun} {listed(faults)} for certain. {NEW_FAULTS}"
    if is_blank(row["loss"]) and not is_blank(verdict.loss):
        sentence += " The log would then hold too little to give a published figure."
    return sentence


def _by_cutting(verdict: Verdict, row: RemedyRow) -> str:
    campaign = verdict.campaign
    dropped = []
    for part in verdict.results.rows("remedy_parts", campaign=campaign.id, remedy=CUTS):
        mission_number = int(part["item"])
        route = route_of(verdict.assessment, campaign.missions[mission_number - 1])
        dropped.append(f"{part['count']:,} × {route}")
    planned = counted(mission_count(campaign), "mission")
    return f"Drop {row['amount']:,} of its {planned}: {listed(dropped, most=3)}."


def _by_trials(verdict: Verdict, row: RemedyRow) -> str:
    noun = "more clean trial" if verdict.campaign.clean_trials else "clean trial"
    trials = counted(int(row["amount"]), noun)
    length = verdict.assessment.length(longest_planned(verdict.campaign))
    return f"First fly {trials} of {length} in safe water, with no fault at all."
