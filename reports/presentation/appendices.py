"""The tables at the back of a report."""

from collections import defaultdict
from dataclasses import replace

from elicitation.inputs import RECOVERED
from reports.labels import CHOICE_LABELS, STAGE_LABELS, group_label
from reports.presentation.assessment import Assessment
from reports.presentation.curves import Curves, weibull_table
from reports.presentation.pools import Pools
from riskweb.display import TextTable
from riskweb.wording import is_blank, listed, percent, plain

# As many as fit across a page.
_COLUMNS = 8


def appendices(assessment: Assessment, curves: Curves) -> list[tuple[str, list[TextTable]]]:
    """Each appendix's title, and its tables."""
    snapshot = assessment.snapshot
    places = [
        assessment.valued[start : start + _COLUMNS]
        for start in range(0, len(assessment.valued), _COLUMNS)
    ]
    pools = [
        (group_label(g), Pools(assessment, g).table(each, described=False))
        for g in assessment.groups
        for each in places
    ]
    log = [("Faults", _faults(assessment)), ("Missions", _missions(assessment))]
    survival = [
        (f"{assessment.names[e]}, by {group_label(curves.group, inline=True)}", curves.table(e))
        for e in curves.environments
    ]
    every = {
        "The log": log,
        "Pooled probabilities of loss": pools,
        "Survival": [("Weibull curves", weibull_table(assessment)), *survival],
        "Campaign losses by the published method": [
            (each.name, _losses(assessment, each.id)) for each in snapshot.campaigns
        ],
    }
    return [
        (title, kept)
        for title, tables in every.items()
        if (kept := [replace(table, caption=caption) for caption, table in tables if table])
    ]


def _faults(assessment: Assessment) -> TextTable:
    rows = []
    for fault in assessment.snapshot.faults:
        notes = [fault.description]
        if fault.repeats:
            notes.append(f"(A repeat of {fault.repeats}.)")
        if fault.at is not None:
            notes.append(f"(At {assessment.length(fault.at)}.)")
        rows.append([fault.id, fault.mission or "Bench", " ".join(notes)])
    return TextTable(["Fault", "Mission", "Description"], rows, "llw")


def _missions(assessment: Assessment) -> TextTable:
    rows = []
    for mission in assessment.snapshot.missions:
        notes = []
        if mission.vehicle:
            notes.append(f"{mission.vehicle}.")
        if mission.outcome != RECOVERED:
            notes.append(f"{mission.outcome.capitalize()}.")
        if mission.counts_in:
            notes.append(
                f"The loss counts only in {listed(assessment.names[each] for each in mission.counts_in)}."
            )
        rows.append([mission.id, plain(mission.distance), " ".join([*notes, mission.note])])
    return TextTable(["Mission", f"Length ({assessment.snapshot.unit})", "Note"], rows, "lrw")


def _losses(assessment: Assessment, campaign: str) -> TextTable:
    losses = defaultdict(list)
    columns: dict[str, None] = {}
    for row in assessment.results.rows("campaigns", campaign=campaign):
        watched = (
            f"monitored {assessment.length(row['monitoring'])}"
            if row["monitoring"]
            else "unmonitored"
        )
        columns[f"{CHOICE_LABELS[row['estimator']][0]},\n{watched}"] = None
        losses[row["group"], row["stage"]].append(row["loss"])
    rows = [
        [group_label(group), STAGE_LABELS[stage], *map(percent, own)]
        for (group, stage), own in losses.items()
        if stage in assessment.stages and not all(map(is_blank, own))
    ]
    return TextTable(["Group", "Stage", *columns], rows, "ll")
