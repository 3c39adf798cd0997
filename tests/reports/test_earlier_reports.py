"""A report that an earlier Riskweb issued never changes, but may hold more than owners may see."""

import hashlib
from dataclasses import replace

import pytest

from reports.folder import study_zip
from reports.storage import take_snapshot
from tests.support.cast import text
from tests.support.markers import marker, markers_in
from tests.support.room import Room
from tests.support.studies import small

pytestmark = pytest.mark.usefixtures("blank_pdfs")


def issued_earlier(cast, **private):
    """It kept no fingerprint, and froze these private parts with the rest."""
    report = cast.issue_report()
    discreet = take_snapshot(cast.study).without_identities()
    frozen = study_zip(replace(discreet, **private), compress=False)
    report.snapshot = frozen
    report.sha256 = hashlib.sha256(frozen).hexdigest()
    report.code_fingerprint = ""
    # Its contents are remembered by this.
    report.pdf_sha256 = report.sha256
    report.save()
    return report


def opened_by(person, report):
    responses = {
        "zip": person.get("report_zip", report.pk),
        "API zip": person.api("GET", f"reports/{report.pk}/zip/"),
        "annex": person.get("report_workbook", report.pk),
        "fits": person.api("GET", f"reports/{report.pk}/results/fits/"),
        "verdicts": person.api("GET", f"reports/{report.pk}/results/verdicts/"),
        "PDF": person.get("report_pdf", report.pk),
    }
    return {name for name, response in responses.items() if response.status_code == 200}


EVERYTHING = {"zip", "API zip", "annex", "fits", "verdicts", "PDF"}


def with_a_message(cast):
    about = {"kind": "loss", "item": "F1", "environment": "ice", "form": "direct"}
    cast.facilitator.post("send_query", expert="A", message=marker("private"), **about)
    return issued_earlier(cast, queries=take_snapshot(cast.study).queries)


def with_an_unread_file(cast):
    cast.use(small(others={"unread/contacts.txt": marker("private")}))
    return issued_earlier(cast, kept=take_snapshot(cast.study).kept)


@pytest.mark.parametrize("issue", [with_a_message, with_an_unread_file])
def test_only_a_facilitator_gets_a_folder_that_holds_private_words(cast, issue):
    report = issue(cast)
    assert opened_by(cast.owner, report) == EVERYTHING - {"zip", "API zip"}
    page = cast.owner.get("report", report.pk)
    assert "only a facilitator can download" in text(page)
    assert cast.owner.url("report_zip", report.pk) not in page.content.decode()
    refusal = cast.owner.api("GET", f"reports/{report.pk}/zip/")
    assert "Ask for a new report" in refusal.json()["detail"]

    assert opened_by(cast.facilitator, report) == EVERYTHING
    assert "Keep that private" in text(cast.facilitator.get("report", report.pk))
    frozen = cast.facilitator.get("report_zip", report.pk).content
    assert hashlib.sha256(frozen).hexdigest() == report.sha256
    assert markers_in(frozen) == {"private"}


def test_unrevealed_answers_are_kept_from_an_owner_until_the_reveal(cast):
    room = Room(cast)
    room.open()
    room.answer(room.join("A"), "0.2", "0.4", "0.6")
    report = issued_earlier(cast, answers=take_snapshot(cast.study).answers)
    assert opened_by(cast.owner, report) == {"verdicts", "PDF"}
    assert opened_by(cast.facilitator, report) == EVERYTHING
    room.do("step", value=4)
    assert opened_by(cast.owner, report) == EVERYTHING


def test_an_owner_gets_all_of_one_that_holds_nothing_private(cast):
    cast.query("A", "F1", "ice")
    report = issued_earlier(cast)
    assert opened_by(cast.owner, report) == EVERYTHING
    assert "private" not in text(cast.owner.get("report", report.pk))
