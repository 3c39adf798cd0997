"""A report follows from what was frozen, and a draft is reused only if it would be the same."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from reports.models import Report
from riskweb.jobs.workers import run_waiting
from riskweb.models import Job, Study, User
from tests.support.cast import text


@pytest.fixture
def printed(monkeypatch):
    """The words of each PDF that is printed, without the slow layout."""
    pages = []

    def write_pdf(page, **options):
        words = " ".join("".join(page.etree_element.itertext()).split())
        pages.append(words)
        return b"%PDF-" + words.encode()

    monkeypatch.setattr("weasyprint.HTML.write_pdf", write_pdf)
    return pages


def ask(cast, **fields):
    cast.facilitator.post("new_report", **{"campaigns": "season", "paper": "a4"} | fields)
    return cast.study.reports.first()


def set_limit(cast, limit):
    cast.owner.post("limit", cast.pk("campaigns", "season"), limit=limit)


def cure_a_fault(cast):
    cast.facilitator.post("fix", cast.pk("faults", "F2"), probability="1")


def test_a_limit_that_an_owner_sets_before_the_printing_leaves_the_frozen_one_proposed(
    cast, printed
):
    report = ask(cast, issue="")
    set_limit(cast, "5%")
    run_waiting()
    assert "Limit 25% proposed" in printed[0]
    assert "Limit 25% proposed" in text(cast.owner.get("report", report.pk))

    cast.owner.post("decide", report.pk, accepted="reject", comment="Not my limit.")
    cast.owner.get("decision_pdf", report.decisions.get().pk)
    assert "Its limit was the facilitator's proposal" in printed[1]


def test_an_owners_limit_is_not_called_proposed(cast, printed):
    set_limit(cast, "25%")
    report = cast.issue_report()
    assert "25% proposed" not in printed[0]
    assert "25% proposed" not in text(cast.owner.get("report", report.pk))


def test_a_campaign_that_is_deleted_before_the_printing_keeps_its_proposed_limit(cast, printed):
    ask(cast, issue="")
    cast.facilitator.post("edit_campaign", cast.pk("campaigns", "season"), delete="")
    run_waiting()
    assert "Limit 25% proposed" in printed[0]


def test_a_report_keeps_the_name_of_its_author_and_its_study(cast, printed):
    report = ask(cast, issue="")
    author = str(report.author)
    User.objects.filter(pk=report.author_id).update(name="Renamed since")
    Study.objects.update(title="Retitled since")
    run_waiting()
    assert f"by {author} on" in printed[0]
    assert f"Issued by {author} on" in text(cast.owner.get("report", report.pk))
    assert "etitled" not in cast.owner.get("report_pdf", report.pk)["Content-Disposition"]


def test_what_moved_does_not_hang_on_which_report_is_printed_first(cast, printed):
    first = ask(cast, issue="")
    cure_a_fault(cast)
    ask(cast, issue="")
    # As if another worker had the first, and were slow.
    Job.objects.filter(pk=first.job_id).update(state=Job.State.FAILED)
    run_waiting()
    (second,) = printed
    assert "What moved since report 1" in second
    assert "went from 27% to 9.8%" in second


def test_a_report_that_could_not_be_printed_is_not_the_one_compared_with(cast, printed):
    first = ask(cast, issue="")
    Job.objects.filter(pk=first.job_id).update(state=Job.State.FAILED)
    cast.issue_report()
    assert "What moved" not in printed[0]


def test_asking_again_for_the_same_draft_gives_the_first(cast):
    assert ask(cast) == ask(cast)


def confirm_the_limit(cast):
    set_limit(cast, "25%")


def issue_a_report(cast):
    ask(cast, issue="")


def edit_and_undo(cast):
    set_limit(cast, "5%")
    set_limit(cast, "25%")


def upgrade_riskweb(cast):
    Report.objects.update(code_fingerprint="other code")


def fail_to_print(cast):
    Job.objects.update(state=Job.State.FAILED)


def rename_the_author(cast):
    User.objects.update(name="Renamed since")


@pytest.mark.parametrize(
    "change",
    [
        confirm_the_limit,
        issue_a_report,
        edit_and_undo,
        upgrade_riskweb,
        fail_to_print,
        rename_the_author,
    ],
)
def test_a_draft_that_would_come_out_otherwise_is_not_handed_out_again(cast, change):
    old = ask(cast)
    change(cast)
    new = cast.facilitator.api("POST", "reports/", {}).json()
    assert new["id"] > old.pk
    assert (new["version"], new["outdated"], new["superseded_by"]) == (None, False, None)


def issue_by_api(cast, **given):
    return cast.facilitator.api("POST", "reports/", {"issue": True} | given).json()["version"]


def test_the_api_issues_anew_once_an_owner_has_confirmed_the_limit(cast):
    assert [issue_by_api(cast), issue_by_api(cast)] == [1, 1]
    confirm_the_limit(cast)
    assert issue_by_api(cast) == 2


def test_the_api_does_not_give_a_superseded_report_in_place_of_a_new_one(cast):
    versions = [issue_by_api(cast, paper=paper) for paper in ("a4", "letter", "a4", "a4")]
    assert versions == [1, 2, 3, 3]


@pytest.mark.parametrize(("set_first", "proposed"), [(True, []), (False, ["season"])])
def test_a_report_that_is_waiting_at_an_upgrade_keeps_its_limits_as_they_stood(
    cast, printed, set_first, proposed
):
    first = cast.issue_report()
    if set_first:
        set_limit(cast, "25%")
    waiting = ask(cast, issue="")
    set_limit(cast, "5%")
    Report.objects.update(proposed=[], previous=None)

    migration = import_module("reports.migrations.0006_waiting_reports")
    migration.freeze_waiting(apps, SimpleNamespace(connection=connection))
    waiting.refresh_from_db()
    assert (waiting.proposed, waiting.previous) == (proposed, first)
