"""What an expert takes back leaves every draft, record and result. The people are invented."""

from dataclasses import replace

import pytest
from django.core.management.sql import emit_post_migrate_signal

from reports.folder import study_zip
from reports.storage import take_snapshot
from riskweb.jobs.workers import run_waiting
from tests.support.cast import text
from tests.support.markers import marker, markers_in, markers_in_database
from tests.support.room import Room

PROFILE = {"consent": "on", "named": "True", "experience": marker("experience")}


@pytest.fixture
def expert(cast, blank_pdfs):
    """C has agreed to be named, and has given no answer."""
    person = cast.expert("C")
    cast.facilitator.send("expert", cast.pk("experts", "C"), name=marker("name"), form="direct")
    person.send("welcome", **PROFILE)
    return person


def draft(cast):
    cast.owner.post("new_report", campaigns="season", paper="a4")
    return cast.study.reports.first()


def withdraw(cast, expert):
    expert.send("welcome", **PROFILE | {"named": "False"})


def make_anonymous(cast, expert):
    cast.facilitator.submit(cast.facilitator.get("details"), vehicle="AUV", anonymous="on")


def rename(cast, expert):
    cast.facilitator.submit(cast.facilitator.get("expert", cast.pk("experts", "C")), name="Other")


def rename_by_the_api(cast, expert):
    cast.facilitator.api("PUT", f"experts/{cast.pk('experts', 'C')}/", {"name": ""})


def remove(cast, expert):
    cast.facilitator.send("expert", cast.pk("experts", "C"), delete="")


def copies_of(name):
    found = [place for place in markers_in_database() if place.startswith(f"{name} ")]
    return set(found) - {f"{name} in Expert"}


@pytest.mark.parametrize("take_back", [withdraw, make_anonymous, rename, rename_by_the_api, remove])
def test_a_name_leaves_drafts_and_results_at_once(cast, expert, take_back):
    printed = draft(cast)
    run_waiting()
    assert copies_of("name") == {"name in Report", "name in Analysis"}
    # And one that is still waiting for its job.
    cast.owner.post("new_report", campaigns="season", paper="letter")

    take_back(cast, expert)
    assert copies_of("name") == set()
    assert cast.owner.get("report_zip", printed.pk).status_code == 404
    assert cast.pooled("F1", "ice") == pytest.approx(0.2)
    assert copies_of("name") == set()
    assert not cast.study.jobs.exclude(state="done")


def test_a_workshops_record_goes_too(cast, expert):
    room = Room(cast)
    cast.facilitator.post("request_record", room.pk, paper="a4")
    run_waiting()
    assert cast.facilitator.get("workshop_record", room.pk).content.startswith(b"%PDF")
    withdraw(cast, expert)
    assert cast.facilitator.get("workshop_record", room.pk).status_code == 404


def test_words_taken_out_of_a_profile_leave_drafts_but_words_added_delete_none(cast, expert):
    printed = draft(cast)
    expert.send("welcome", **PROFILE | {"experience": f"{marker('experience')}, and gliders"})
    assert list(cast.study.reports.all()) == [printed]
    expert.send("welcome", **PROFILE | {"experience": "Gliders"})
    assert copies_of("experience") == set()


def test_an_issued_report_stays_and_its_page_says_so(cast, expert):
    report = cast.issue_report()
    before = cast.owner.get("report_zip", report.pk).content
    assert "name" in markers_in(before)
    assert "no longer to be named" not in text(cast.owner.get("report", report.pk))
    assert "already issued does not change" in text(expert.get("welcome"))

    withdraw(cast, expert)
    assert cast.owner.get("report_zip", report.pk).content == before
    assert "1 expert who is no longer to be named" in text(cast.owner.get("report", report.pk))
    later = cast.issue_report()
    assert "name" not in markers_in(cast.owner.get("report_zip", later.pk).content)
    assert "no longer to be named" not in text(cast.owner.get("report", later.pk))


def as_an_earlier_riskweb_froze(cast, snapshot):
    """It kept no fingerprint, and took out only names, addresses and unanswered requests."""
    frozen = study_zip(snapshot, compress=False)
    return cast.study.reports.create(paper="a4", revision=1, snapshot=frozen)


def test_an_upgrade_deletes_the_drafts_that_show_too_much(cast, expert):
    with_a_name = as_an_earlier_riskweb_froze(cast, take_snapshot(cast.study))
    # It let the draft outlive the consent.
    cast.study.experts.update(named=False)
    cast.query("A", "F1", "ice")
    room = Room(cast)
    room.open()
    room.answer(room.join("A"), "0.2", "0.4", "0.6")
    whole = take_snapshot(cast.study)
    discreet = whole.without_identities()
    harmless = as_an_earlier_riskweb_froze(cast, discreet)
    as_an_earlier_riskweb_froze(cast, replace(discreet, queries=whole.queries))
    as_an_earlier_riskweb_froze(cast, replace(discreet, answers=whole.answers))
    issued = cast.study.reports.create(version=1, revision=1, snapshot=with_a_name.snapshot)

    emit_post_migrate_signal(0, False, "default")
    assert list(cast.study.reports.all()) == [issued, harmless]
