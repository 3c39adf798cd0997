import hashlib
import io
import uuid

import pytest
from django.core.management import call_command
from django.urls import reverse
from openpyxl import load_workbook

from riskweb.archives import unzip
from riskweb.jobs.workers import run_waiting
from tests.support.cast import text
from tests.support.studies import csv_text, pdf_pages, read_csv, small

PLAN = {"name": "One season", "m0-count": "9", "m0-l0-environment": "ice", "m0-l0-distance": "30"}


def downloads(cast, report):
    return [cast.owner.get(route, report.pk).content for route in ("report_pdf", "report_zip")]


def test_an_issued_report_reruns_from_its_folder_after_the_live_study_has_changed(cast, tmp_path):
    report = cast.issue_report()
    before = downloads(cast, report)
    cast.expert("A").save("F1", "ice", probability="0.9", confidence=3)
    cast.facilitator.post("edit_campaign", cast.pk("campaigns", "season"), **PLAN)
    assert cast.pooled("F1", "ice") == pytest.approx(0.6)

    pdf, folder = downloads(cast, report)
    assert [pdf, folder] == before
    assert hashlib.sha256(folder).hexdigest() in "".join(pdf_pages(pdf))
    (tmp_path / "report.zip").write_bytes(folder)
    call_command(
        "analyse", tmp_path / "report.zip", out=tmp_path / "out", no_pdf=True, stdout=io.StringIO()
    )
    (rerun,) = read_csv(tmp_path / "out" / "verdicts.csv")
    workbook = load_workbook(io.BytesIO(cast.owner.get("report_workbook", report.pk).content))
    header, stored = workbook["verdicts"].values
    assert float(rerun["loss"]) == pytest.approx(1 - 0.855**2)
    assert [float(rerun[name]) for name in header[1:-1]] == pytest.approx(stored[1:-1], rel=1e-15)
    assert rerun["standing"] == stored[-1] == "over"
    page = text(cast.facilitator.get("report", report.pk))
    assert "has been edited since" in page
    remedy = "Cure fault F2 for certain. New kinds of fault will still come."
    assert f"{remedy} F2: Compass froze 9.8% 46% Not enough" in page
    assert "Invite an owner" not in page


@pytest.mark.slow
def test_a_decision_is_recorded_against_the_hashes_and_marked_when_superseded(cast):
    first = cast.issue_report()
    assert "Fill this in" in text(cast.owner.post("decide", first.pk, accepted="accept"))
    cast.owner.post("decide", first.pk, accepted="reject", comment="Too risky.")
    page = cast.owner.post("decide", first.pk, accepted="accept", comment="Changed my mind.")
    assert "already decided" in text(page)
    decision = first.decisions.get()
    pdf, folder = downloads(cast, first)
    (record,) = pdf_pages(cast.owner.get("decision_pdf", decision.pk).content)
    for words in (
        "Rejected by The owner",
        "Too risky.",
        hashlib.sha256(pdf).hexdigest(),
        hashlib.sha256(folder).hexdigest(),
    ):
        assert words in record
    assert f"{decision.at:%b %Y, %H:%M} UTC" in record
    assert "Report 1 Rejected by The owner" in text(cast.owner.client.get(reverse("home")))
    page = cast.facilitator.get("study")
    assert "Report 1 is issued. Rejected by The owner: “Too risky.” Make a new report" in text(page)

    cast.facilitator.post("fix", cast.pk("faults", "F2"), probability="1")
    assert "Study edited since" in text(cast.owner.client.get(reverse("home")))
    second = cast.issue_report()
    moved = pdf_pages(downloads(cast, second)[0])[1]
    for words in (
        "What moved since report 1",
        "went from 27% to 9.8%",
        "The cross-check is unchanged (46%)",
        "“Over the limit” to “Not shown to be within the limit”",
        "1 fix added",
    ):
        assert words in moved
    page = cast.owner.get("report", first.pk)
    assert "Report 2 has superseded this report and the decision on it" in text(page)
    record = pdf_pages(cast.owner.get("decision_pdf", decision.pk).content)[0]
    assert "Superseded: report 2" in record


@pytest.mark.slow
def test_a_superseded_report_cannot_be_decided_on(cast, blank_pdfs):
    first = cast.issue_report()
    cast.issue_report()
    page = cast.owner.post("decide", first.pk, accepted="accept", comment="Go.")
    assert "has superseded" in text(page)
    assert not first.decisions.exists()


@pytest.mark.slow
def test_an_owner_can_print_a_draft_which_is_marked_on_every_page_and_cannot_be_signed(cast):
    response = cast.owner.post("new_report", campaigns="season", paper="a4", issue="")
    assert response.status_code == 404
    assert "being printed" in text(cast.owner.post("new_report", campaigns="season", paper="a4"))
    draft = cast.study.reports.get()
    assert cast.owner.get("report_pdf", draft.pk).status_code == 404
    run_waiting()
    assert all("DRAFT" in page for page in pdf_pages(downloads(cast, draft)[0]))
    page = cast.owner.post("decide", draft.pk, accepted="accept", comment="Go.")
    assert "Only an issued report" in text(page)


def test_a_repeated_request_issues_one_report(cast):
    key = uuid.uuid4()
    cast.facilitator.post("new_report", campaigns="season", paper="a4", key=key)
    for _ in range(2):
        cast.facilitator.post("new_report", campaigns="season", paper="a4", key=key, issue="")
    assert list(cast.study.reports.values_list("version", flat=True)) == [1, None]


@pytest.mark.slow
def test_a_new_campaign_does_not_inherit_a_deleted_ones_reports(cast, blank_pdfs):
    cast.facilitator.post("new_campaign", **PLAN | {"name": "Trip"})
    cast.issue_report(campaigns="trip")
    cast.facilitator.post("edit_campaign", cast.pk("campaigns", "trip"), delete="")
    cast.facilitator.post("new_campaign", **PLAN | {"name": "Trip"})
    assert "Report 1" not in text(cast.owner.client.get(reverse("home")))


@pytest.mark.parametrize(("anonymous", "shown"), [(False, ["Willing expert"]), (True, [])])
@pytest.mark.slow
def test_names_are_frozen_only_with_consent_and_addresses_and_private_questions_never(
    cast, anonymous, shown
):
    people = csv_text("""
        expert,name,email,named
        A,Willing expert,a@example.org,yes
        B,Private expert,b@example.org,no
    """)
    question = "fault,expert,question\nF1,A,Unanswered question\n"
    cast.use(small(people=people, clarifications=question))
    cast.facilitator.post("details", title="Small", vehicle="Sub", unit="km", anonymous=anonymous)
    pdf, folder = downloads(cast, cast.issue_report())
    printed = "".join(pdf_pages(pdf))
    frozen = b"".join(unzip(folder, "").values()).decode()
    personal = ("Willing expert", "Private expert", "@example", "Unanswered")
    for contents in (printed, frozen):
        assert [words for words in personal if words in contents] == shown


def test_an_owner_who_changes_the_limit_returns_to_the_report_and_is_told_it_uses_the_old_one(
    cast, blank_pdfs
):
    report = cast.issue_report()
    page = cast.owner.post(
        "limit",
        cast.pk("campaigns", "season"),
        limit="30%",
        next=cast.owner.url("report", report.pk),
    )
    assert "judges One season against a limit of 25%, but the limit is now 30%" in text(page)
