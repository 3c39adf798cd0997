"""Asking for a report, finding the one that stands, and deciding on it."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple
from uuid import UUID

from django.db.models import Max, QuerySet

from reports.folder import read_zip
from reports.job_kinds import REPORT
from reports.models import Decision, Report, proposed_limits
from reports.pdf import freeze
from reports.results.upgrades import code_fingerprint
from reports.storage import take_snapshot
from riskweb.jobs import queue
from riskweb.models import Job, Study, User
from riskweb.problems import InputError
from riskweb.studies.history import locked, record

_DRAFTS_KEPT = 10


class LatestReport(NamedTuple):
    """The newest issued report on a campaign, and any later one that has superseded it."""

    report: Report
    newer: Report | None


def issued(study: Study) -> QuerySet[Report]:
    """The finished reports that are not drafts, newest first."""
    return study.reports.exclude(version=None).exclude(pdf_sha256="")


def latest_reports(study: Study) -> dict[str, LatestReport]:
    """For each campaign that an issued report covers, by the campaign's id."""
    reports = list(issued(study).prefetch_related("decisions"))
    latest = {}
    # From the oldest, so that a newer report takes an older one's place.
    for report in reversed(reports):
        newer = superseded_by(report, reports)
        for code in report.campaigns:
            latest[code] = LatestReport(report=report, newer=newer)
    return latest


def superseded_by(report: Report, reports: Collection[Report] | None = None) -> Report | None:
    """The newest issued report on any of the same campaigns, if that is a later one.

    To save a query, pass the study's `reports`, newest first.
    """
    if reports is None:
        reports = list(issued(report.study))
    for other in reports:
        is_issued = other.version and other.ready
        if other.pk > report.pk and is_issued and other.overlaps(report):
            return other
    return None


def request_report(
    study: Study,
    actor: User | None,
    campaigns: Collection[str],
    paper: str = "a4",
    issue: bool = False,
    key: UUID | None = None,
    full: bool = False,
) -> Report:
    """Freeze the study as it is now, with these campaigns alone, and queue the job that prints it.

    Issuing again with the same `key`, or asking again for the same draft, gives the first report.
    """
    with locked(study):
        if issue and key:
            already_issued = study.reports.filter(key=key).first()
            if already_issued:
                return already_issued

        snapshot = take_snapshot(study)
        chosen = tuple(campaign for campaign in snapshot.campaigns if campaign.id in campaigns)
        frozen, sha256 = freeze(replace(snapshot, campaigns=chosen))
        # Read back now, or an unreadable snapshot would use up a version and never be printed.
        read_zip(frozen)

        names = {campaign.id: campaign.name for campaign in chosen}
        # All that the printed report follows from.
        made_from = {
            "sha256": sha256,
            "revision": study.revision,
            "paper": paper,
            "full": full,
            "frozen_title": study.title,
            "frozen_author": str(actor or ""),
            "proposed": list(proposed_limits(study, names).values_list("code", flat=True)),
            "previous": _previous_report(study, names),
            "code_fingerprint": code_fingerprint(),
        }

        drafts = study.reports.filter(version=None)
        if not issue:
            # One that lacks letters is printed again, since a font may have been installed.
            sound = _without_failed(drafts).filter(missing_letters="")
            same_draft = sound.filter(**made_from).first()
            if same_draft:
                return same_draft
        _delete_oldest(drafts)

        report = study.reports.create(
            version=_next_version(study) if issue else None,
            key=key if issue else None,
            campaigns=names,
            snapshot=frozen,
            author=actor,
            **made_from,
        )
        report.job = queue.enqueue(study, REPORT, report=report.pk)
        report.save(update_fields=["job"])
        if issue:
            record(study, actor, f"Issued report {report.version}", inputs=False, sha256=sha256)
        return report


def _without_failed(reports: QuerySet[Report]) -> QuerySet[Report]:
    return reports.exclude(job__state=Job.State.FAILED)


def _previous_report(study: Study, campaigns: Collection[str]) -> Report | None:
    """The newest issued report on any of these campaigns or on none, printed or about to be."""
    for earlier in _without_failed(study.reports.exclude(version=None)):
        if not earlier.campaigns or any(code in earlier.campaigns for code in campaigns):
            return earlier
    return None


def _delete_oldest(drafts: QuerySet[Report]) -> None:
    """Keep the newest few, and any that are still being printed."""
    settled = drafts.exclude(job__state__in=[Job.State.QUEUED, Job.State.RUNNING])
    newest_first = settled.values_list("pk", flat=True)
    drafts.filter(pk__in=list(newest_first[_DRAFTS_KEPT:])).delete()


def _next_version(study: Study) -> int:
    last_version = study.reports.aggregate(last=Max("version"))["last"] or 0
    return last_version + 1


def decide(report: Report, owner: User, accepted: bool, comment: str) -> Decision:
    """Record an owner's one decision on an issued report that has not been superseded."""
    with locked(report.study):
        if not (report.version and report.ready):
            raise InputError("Only an issued report can be accepted or rejected.")
        newer = superseded_by(report)
        if newer:
            raise InputError(
                f"{newer} has superseded this one. "
                "Decide on that, or ask for a new report on any campaign that it leaves out."
            )
        if report.decisions.filter(owner=owner).exists():
            raise InputError(
                "You have already decided on this report. A new decision needs a new report."
            )
        verb = "Accepted" if accepted else "Rejected"
        summary = f"{verb} report {report.version}"
        record(report.study, owner, summary, inputs=False, sha256=report.sha256)
        return report.decisions.create(
            owner=owner,
            name=str(owner),
            accepted=accepted,
            comment=comment,
            sha256=report.sha256,
            pdf_sha256=report.pdf_sha256,
            standings=report.standings,
        )
