"""What an owner's home page shows: the reports to decide on, and how each campaign stands."""

from collections.abc import Iterable
from typing import NamedTuple

from reports.issuing.actions import LatestReport, issued, latest_reports, superseded_by
from reports.models import Report
from reports.planning.standing_rows import StandingRow, standing_rows
from reports.presentation.verdicts import verdicts_of
from reports.results.current import Current, current
from riskweb.models import Job, Study
from survival.models import Campaign


class OwnedStudy(NamedTuple):
    """It has no `rows` while its results are out of date."""

    study: Study
    current: Current
    campaigns: list[Campaign]
    rows: list[StandingRow]
    reports: list[LatestReport]


def with_campaigns(studies: Iterable[Study]) -> list[OwnedStudy]:
    owned = []
    for study in studies:
        campaigns = list(study.campaigns.all())
        if campaigns:
            owned.append(_owned(study, campaigns))
    return owned


def _owned(study: Study, campaigns: list[Campaign]) -> OwnedStudy:
    state = current(study)
    rows = []
    if state.assessment and not state.stale:
        rows = standing_rows(study, verdicts_of(state.assessment))
    latest = latest_reports(study)
    reports = [latest[campaign.code] for campaign in campaigns if campaign.code in latest]
    return OwnedStudy(
        study=study,
        current=state,
        campaigns=campaigns,
        rows=rows,
        reports=list(dict.fromkeys(reports)),
    )


def awaiting_a_decision(studies: Iterable[Study]) -> list[Report]:
    """The issued reports that nobody has decided on and that none has superseded, newest first."""
    awaiting = []
    for study in studies:
        reports = list(issued(study).prefetch_related("decisions"))
        planned = set(study.campaigns.values_list("code", flat=True))
        for report in reports:
            # Nothing hangs on a report whose campaigns have all been deleted.
            if report.campaigns and planned.isdisjoint(report.campaigns):
                continue
            if not report.decisions.all() and not superseded_by(report, reports):
                awaiting.append(report)
    return sorted(awaiting, key=lambda report: report.pk, reverse=True)


def first_pending_job(owned: list[OwnedStudy]) -> Job | None:
    for owned_study in owned:
        job = owned_study.current.job
        if job and job.pending:
            return job
    return None
