"""What would bring both of a campaign's figures within its limit, in words. Each remedy stands on its own."""

from collections.abc import Callable
from typing import NamedTuple

from elicitation.inputs import Fault
from reports.analysis.cross_checks import longest_planned
from reports.analysis.remedies import CURES, CUTS, MONITORING, TRIALS
from reports.analysis.results import Record
from reports.presentation.basis import route_of
from reports.presentation.verdicts import Verdict
from riskweb.wording import BLANK, counted, is_blank, listed, percent
from survival.methods.campaign import longest_watch

NEW_FAULTS = "New kinds of fault will still come."


class Remedy(NamedTuple):
    """A whole `sentence`, blank if there is nothing to say, and the same in `brief`.

    For a table, `lead` says what to do, `faults` are those to be cured, and the two figures are what it would give.
    It is `enough` only if both are within the limit.
    """

    sentence: str = ""
    brief: str = BLANK
    lead: str = ""
    faults: tuple[Fault, ...] = ()
    published: str = BLANK
    cross_check: str = BLANK
    enough: bool = False


def remedies(verdict: Verdict) -> list[Remedy]:
    """By monitoring, by curing faults, by dropping missions, and by clean trials."""
    leads: dict[str, Callable[[Verdict, Record], str]] = {
        MONITORING: _by_monitoring,
        CURES: _by_curing,
        CUTS: _by_cutting,
        TRIALS: _by_trials,
    }
    rows = {row["remedy"]: row for row in verdict.rows("remedies")}
    found = []
    for remedy, lead in leads.items():
        if remedy in rows:
            found.append(_remedy(verdict, rows[remedy], lead(verdict, rows[remedy])))
        else:
            found.append(Remedy())
    return found


def offered(verdict: Verdict) -> list[Remedy]:
    """Those that have something to say: the ones that are enough first, and of those the surest first."""
    by_monitoring, by_curing, by_cutting, by_trials = remedies(verdict)
    found = [
        remedy for remedy in (by_cutting, by_trials, by_curing, by_monitoring) if remedy.sentence
    ]
    return sorted(found, key=lambda remedy: not remedy.enough)


def _remedy(verdict: Verdict, row: Record, lead: str) -> Remedy:
    published, check = verdict.in_words(row["loss"]), verdict.shown(row["cross_check"])
    result = "Enough" if row["enough"] else "Not enough"
    brief = f"{result}: {published} by the published method, and {check} by the cross-check."
    return Remedy(
        sentence=f"{lead} {brief}",
        brief=brief,
        lead=lead,
        faults=_cured(verdict) if row["remedy"] == CURES else (),
        published=published,
        cross_check=check,
        enough=row["enough"],
    )


def _by_monitoring(verdict: Verdict, row: Record) -> str:
    length, campaign, watch = verdict.assessment.length, verdict.campaign, row["amount"]
    within = verdict.assessment.snapshot.options.monitoring == "within"
    if watch == campaign.monitoring:
        lengths = [leg.distance for leg, _ in campaign.legs]
        reach = longest_watch(
            lengths, verdict.assessment.snapshot.options.monitoring, verdict.longest_logged
        )
        if reach <= watch:
            return "Keep the watch as it is: it is already as long as the log or the legs allow."
        return f"A longer watch, up to {length(reach, 3)}, does little for the higher figure."
    planned = f", rather than {length(campaign.monitoring)}" if campaign.monitoring else ""
    where = "at the start of" if within else "before"
    sentence = f"Watch the vehicle, ready to recall it, for {length(watch, 10)} {where} every leg{planned}."
    credited = [leg.distance for leg, _ in campaign.legs if leg.distance > watch]
    if within and credited and watch > 0.5 * min(credited):
        sentence += f" That is {percent(watch / min(credited))} of a {length(min(credited))} leg."
    return sentence


def _cured(verdict: Verdict) -> tuple[Fault, ...]:
    return tuple(
        verdict.assessment.faults[part["item"]]
        for part in verdict.rows("remedy_parts", remedy=CURES)
    )


def _by_curing(verdict: Verdict, row: Record) -> str:
    faults = [fault.id for fault in _cured(verdict)]
    sentence = f"Cure {'fault' if len(faults) == 1 else 'faults'} {listed(faults)} for certain. {NEW_FAULTS}"
    if is_blank(row["loss"]) and not is_blank(verdict.loss):
        sentence += " The log would then hold too little to give a published figure."
    return sentence


def _by_cutting(verdict: Verdict, row: Record) -> str:
    assessment, missions = verdict.assessment, verdict.campaign.missions
    dropped = []
    for part in verdict.rows("remedy_parts", remedy=CUTS):
        route = route_of(assessment, missions[int(part["item"]) - 1])
        dropped.append(f"{part['count']:,} × {route}")
    planned = counted(sum(mission.count for mission in missions), "mission")
    return f"Drop {row['amount']:,} of its {planned}: {listed(dropped, most=3)}."


def _by_trials(verdict: Verdict, row: Record) -> str:
    trials = counted(
        row["amount"], "more clean trial" if verdict.campaign.clean_trials else "clean trial"
    )
    length = verdict.assessment.length(longest_planned(verdict.campaign))
    return f"First fly {trials} of {length} in safe water, with no fault at all."
