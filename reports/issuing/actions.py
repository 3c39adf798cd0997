from collections.abc import Collection
from dataclasses import replace
from uuid import UUID

from django.db.models import Max, QuerySet

from reports.apps import REPORT
from reports.folder import read_zip
from reports.models import Decision, Report
from reports.pdf import freeze
from reports.storage import take_snapshot
from riskweb.jobs import queue
from riskweb.models import Study, User
from riskweb.problems import InputError
from riskweb.studies.history import locked, record

_DRAFTS_KEPT = 10


def issued(study: Study) -> QuerySet[Report]:
    """The finished reports that are not drafts, newest first."""
    return study.reports.exclude(version=None).exclude(pdf_sha256="")


def latest_reports(study: Study) -> dict[str, tuple[Report, Report | None]]:
    """For each campaign's id, the newest issued report that covers it, and any that has superseded that report."""
    reports = list(issued(study).prefetch_related("decisions"))
    return {
        code: (each, superseded_by(each, reports))
        for each in reversed(reports)
        for code in each.campaigns
    }


def superseded_by(report: Report, reports: Collection[Report] | None = None) -> Report | None:
    """The newest issued report on any of the same campaigns, if that is a later one."""
    later = (
        each
        for each in (issued(report.study) if reports is None else reports)
        if each.pk > report.pk
    )
    return next(
        (each for each in later if each.version and each.ready and each.overlaps(report)), None
    )


def request_report(
    study: Study,
    actor: User | None,
    campaigns: Collection[str],
    paper: str = "a4",
    issue: bool = False,
    key: UUID | None = None,
    full: bool = False,
) -> Report:
    """Freeze the study as it is now, with these campaigns alone, and queue the job that prints it."""
    with locked(study):
        if issue and key and (repeated := study.reports.filter(key=key).first()):
            return repeated
        snapshot = take_snapshot(study)
        chosen = tuple(campaign for campaign in snapshot.campaigns if campaign.id in campaigns)
        frozen, sha256 = freeze(replace(snapshot, campaigns=chosen))
        # Read back now, since a snapshot that cannot be read would use up a version that could never be printed.
        read_zip(frozen)
        drafts = study.reports.filter(version=None)
        if not issue and (same := drafts.filter(sha256=sha256, paper=paper, full=full).first()):
            return same
        old = drafts.exclude(job__state__in=["queued", "running"]).values_list("pk", flat=True)[
            _DRAFTS_KEPT:
        ]
        drafts.filter(pk__in=list(old)).delete()
        report = study.reports.create(
            version=(study.reports.aggregate(last=Max("version"))["last"] or 0) + 1
            if issue
            else None,
            key=key if issue else None,
            campaigns={campaign.id: campaign.name for campaign in chosen},
            paper=paper,
            full=full,
            revision=study.revision,
            snapshot=frozen,
            sha256=sha256,
            author=actor,
        )
        report.job = queue.enqueue(study, REPORT, report=report.pk)
        report.save(update_fields=["job"])
        if issue:
            record(study, actor, f"Issued report {report.version}", inputs=False, sha256=sha256)
        return report


def decide(report: Report, owner: User, accepted: bool, comment: str) -> Decision:
    with locked(report.study):
        if not (report.version and report.ready):
            raise InputError("Only an issued report can be accepted or rejected.")
        if newer := superseded_by(report):
            raise InputError(
                f"{newer} has superseded this one. "
                "Decide on that, or ask for a new report on any campaign that it leaves out."
            )
        if report.decisions.filter(owner=owner).exists():
            raise InputError(
                "You have already decided on this report. A new decision needs a new report."
            )
        verb = "Accepted" if accepted else "Rejected"
        record(
            report.study,
            owner,
            f"{verb} report {report.version}",
            inputs=False,
            sha256=report.sha256,
        )
        return report.decisions.create(
            owner=owner,
            name=str(owner),
            accepted=accepted,
            comment=comment,
            sha256=report.sha256,
            pdf_sha256=report.pdf_sha256,
            standings=report.standings,
        )
