"""The tables at the back of a report."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from elicitation.inputs import RECOVERED
from reports.analysis.rows import CampaignRow
from reports.labels import STAGE_LABELS, choice_label, group_label
from reports.presentation.assessment import Assessment
from reports.presentation.curves import Curves, weibull_table
from reports.presentation.pools import Pools
from riskweb.display import TextTable
from riskweb.wording import is_blank, listed, percent, plain
from survival.inputs import Campaign

# As many as fit across a page.
_COLUMNS = 8


class Appendix(NamedTuple):
    title: str
    tables: list[TextTable]


def appendices(assessment: Assessment, curves: Curves) -> list[Appendix]:
    """Empty tables are left out, and so is an appendix that has no others."""
    losses = [_losses(assessment, campaign) for campaign in assessment.snapshot.campaigns]
    tables_by_title = {
        "The log": [_faults(assessment), _missions(assessment)],
        "Pooled probabilities of loss": _pools(assessment),
        "Survival": _survival(assessment, curves),
        "Campaign losses by the published method": losses,
    }
    found = []
    for title, tables in tables_by_title.items():
        filled = [table for table in tables if table.rows]
        if filled:
            found.append(Appendix(title, filled))
    return found


def _faults(assessment: Assessment) -> TextTable:
    rows = []
    for fault in assessment.snapshot.faults:
        notes = [fault.description]
        if fault.repeats:
            notes.append(f"(A repeat of {fault.repeats}.)")
        if fault.at is not None:
            notes.append(f"(At {assessment.length(fault.at)}.)")
        rows.append([fault.id, fault.mission or "Bench", " ".join(notes)])
    return TextTable(["Fault", "Mission", "Description"], rows, align="llw", caption="Faults")


def _missions(assessment: Assessment) -> TextTable:
    rows = []
    for mission in assessment.snapshot.missions:
        notes = []
        if mission.vehicle:
            notes.append(f"{mission.vehicle}.")
        if mission.outcome != RECOVERED:
            notes.append(f"{mission.outcome.capitalize()}.")
        if mission.counts_in:
            names = [assessment.names[environment] for environment in mission.counts_in]
            notes.append(f"The loss counts only in {listed(names)}.")
        if mission.estimated:
            notes.append("Its length is an estimate.")
        notes.append(mission.note)
        rows.append([mission.id, plain(mission.distance), " ".join(notes)])
    headings = ["Mission", f"Length ({assessment.snapshot.unit})", "Note"]
    return TextTable(headings, rows, align="lrw", caption="Missions")


def _pools(assessment: Assessment) -> list[TextTable]:
    tables = []
    for group in assessment.groups:
        pools = Pools(assessment, group)
        for start in range(0, len(assessment.valued), _COLUMNS):
            environments = assessment.valued[start : start + _COLUMNS]
            table = pools.table(environments, described=False)
            tables.append(replace(table, caption=group_label(group)))
    return tables


def _survival(assessment: Assessment, curves: Curves) -> list[TextTable]:
    tables = [replace(weibull_table(assessment), caption="Weibull curves")]
    for environment in curves.environments:
        caption = f"{assessment.names[environment]}, by {group_label(curves.group, inline=True)}"
        tables.append(replace(curves.table(environment), caption=caption))
    return tables


def _losses(assessment: Assessment, campaign: Campaign) -> TextTable:
    """A row for each group and stage, and a column for each estimator and length of monitoring."""
    headings = ["Group", "Stage"]
    losses_by_case = defaultdict(list)
    for row in assessment.results.rows("campaigns", campaign=campaign.id):
        heading = _loss_heading(assessment, row)
        if heading not in headings:
            headings.append(heading)
        losses_by_case[row["group"], row["stage"]].append(row["loss"])

    rows = []
    for (group, stage), losses in losses_by_case.items():
        if stage in assessment.stages and not all(map(is_blank, losses)):
            figures = [percent(loss) for loss in losses]
            rows.append([group_label(group), STAGE_LABELS[stage], *figures])
    return TextTable(headings, rows, align="ll", caption=campaign.name)


def _loss_heading(assessment: Assessment, row: CampaignRow) -> str:
    estimator = choice_label("estimator", row["estimator"])
    if row["monitoring"]:
        return f"{estimator},\nmonitored {assessment.length(row['monitoring'])}"
    return f"{estimator},\nunmonitored"
