"""Whole studies in the web application: import, export, copy and options."""

import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from reports.folder import read_zip
from reports.snapshot import Snapshot
from reports.storage import take_snapshot
from riskweb.archives import zipped
from riskweb.models import Study
from tests.support import published
from tests.support.cast import text
from tests.support.furnished import PAGES
from tests.support.studies import EXAMPLES, TABLES, one, small, small_files


def import_zip(person, content):
    upload = {"file": SimpleUploadedFile("study.zip", content)}
    return person.client.post(reverse("import_study"), upload, follow=True)


def test_the_migrations_match_the_models(db):
    assert call_command("makemigrations", check=True, dry_run=True) is None


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.iterdir()))
def test_the_database_holds_all_of_an_example_and_every_page_opens(cast, name):
    study = published.example(name)
    assert read_zip(cast.use(study).facilitator.get("export").content) == study
    assert cast.results().csv_files() == published.results(name).csv_files()
    assert [page for page in PAGES if cast.facilitator.get(page).status_code != 200] == []


@pytest.mark.parametrize(
    "lacking", [["judgments"], ["judgments", "faults"], ["judgments", "faults", "missions"]]
)
def test_every_page_opens_on_an_unfinished_study_before_and_after_its_analysis(cast, lacking):
    cast.use(small(**dict.fromkeys(lacking)))
    for _ in range(2):
        assert [page for page in PAGES if cast.facilitator.get(page).status_code != 200] == []
        cast.results()


def test_every_page_of_an_empty_study_says_what_to_do(cast):
    cast.use(Snapshot(title="Empty")).results()
    for route in PAGES:
        main = cast.facilitator.get(route).content.decode().split("<main")[1]
        assert re.search('class="empty"|<form|primary|steps|<table', main), route


def test_all_that_was_done_on_the_pages_survives_export_and_import(cast):
    expert = cast.expert("C", "quartiles")
    expert.post(
        "welcome",
        consent="on",
        named="True",
        experience="=Ten; seasons\x0bat sea",
        interests="cafe\u0301\r\nowner",
    )
    expert.save(
        "F1",
        "ice",
        lower="0",
        q1="1/7",
        median="0.2",
        q3="0.3",
        upper="1",
        confidence=2,
        reason="'Quoted'",
    )
    expert.post("ask", "loss", expert.fault("F1"), question="How deep?")
    expert.post("check")
    given = {
        "faults": [cast.pk("faults", "F1")],
        "name": "Third expert",
        "experience": "=Ten; seasons\x0bat sea",
        "interests": "cafe\u0301\r\nowner",
        "email": "third@example.org",
    }
    cast.facilitator.post("expert", cast.pk("experts", "C"), form="quartiles", **given)
    cast.query("A", "F1", "ice")
    cast.facilitator.post("round", 2, reveals="pool")
    cast.expert("A").save("F1", "ice", declined="on")
    cast.facilitator.post("fix", cast.pk("faults", "F2"), action="-New compass", asked="on")
    before = take_snapshot(cast.study)
    results = cast.results().csv_files()

    content = cast.facilitator.get("export").content
    cast.study = import_zip(cast.outsider, content).context["study"]
    assert take_snapshot(cast.study) == before
    assert cast.results().csv_files() == results
    assert "imported this file before" in text(import_zip(cast.outsider, content))
    assert Study.objects.count() == 2


def test_a_bad_zip_lists_its_problems_and_makes_no_study(cast):
    files = small_files(missions=TABLES["missions"] + "M5,-1\nM6,far\n")
    page = import_zip(cast.outsider, zipped(files))
    assert "missions.csv 6 distance -1" in text(page)
    assert "missions.csv 7 distance far" in text(page)
    assert Study.objects.count() == 1


@pytest.mark.parametrize(("answers", "count"), [("keep", 9), ("drop", 0)])
def test_a_copy_has_the_log_and_the_panel_but_not_the_other_peoples_roles(cast, answers, count):
    page = cast.facilitator.post("copy_study", title="Next season", answers=answers)
    copy = page.context["study"]
    found = take_snapshot(copy)
    original = take_snapshot(cast.study)
    assert (found.title, len(found.answers)) == ("Next season", count)
    assert found.faults == original.faults
    assert found.people == original.people
    assert found.campaigns == original.campaigns
    assert [membership.user for membership in copy.memberships.all()] == [cast.facilitator.user]


def test_the_options_are_explained_and_change_the_verdict(cast):
    page = cast.facilitator.get("options")
    assert "Linear pool (default). The weighted average" in text(page)
    cast.facilitator.post("options", **page.context["form"].initial | {"pool": "log"})
    survival = (1 - 0.03**0.5 / 4) * (1 - 0.08**0.5 / 3)
    assert one(cast.results(), "verdicts")["loss"] == pytest.approx(1 - survival**2)
