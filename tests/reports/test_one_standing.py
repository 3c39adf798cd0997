"""A campaign has one standing wherever it is shown, and is green only if that is `within`."""

import io
import math
import re
from dataclasses import replace
from uuid import NAMESPACE_OID, uuid5

import pytest
from django.core.management import call_command
from django.urls import reverse
from openpyxl import load_workbook

from availability.inputs import Chain
from reports.analysis import analyse, preview
from reports.analysis.model import Model
from reports.folder import read_study, write_study
from reports.issuing.actions import request_report
from reports.models import Analysis
from reports.planning.forms import as_typed
from riskweb.jobs.workers import run_waiting
from tests.support.cast import text
from tests.support.studies import EXAMPLES, TABLES, one, pdf_pages, plan, small

# For one mission of 30 km the published figure is 15%. The cross-check is 27%, with a range up to
# about 63%. Each case is its changes to the small study, its badge, and its answer.
CASES = {
    "within": (
        {"campaign": plan(("ice", 30), acceptable_loss=0.9)},
        "Within the limit",
        "it may go as planned",
    ),
    "close": (
        {"campaign": plan(("ice", 30), acceptable_loss=0.4)},
        "Within, but not clearly",
        "but not clearly",
    ),
    "not_shown": (
        {"campaign": plan(("ice", 30), acceptable_loss=0.2)},
        "Not shown to be",
        "has not been shown",
    ),
    "over": (
        {"campaign": plan(("ice", 30), acceptable_loss=0.1)},
        "Over the limit",
        "should not go as planned",
    ),
    "no_limit": ({"campaign": plan(("ice", 30))}, "No limit set", "so no verdict"),
    "no_figure": (
        {"faults": TABLES["faults"] + "F4,M4,\n"},
        "No figure",
        "cannot be cleared to go",
    ),
}


def is_green(page):
    return bool(re.search(r'class="[^"]*\b(?<!-)(within|success)\b', page.content.decode()))


@pytest.mark.slow
@pytest.mark.parametrize("standing", CASES)
def test_every_place_gives_the_same_standing(cast, tmp_path, standing):
    changes, badge, answer = CASES[standing]
    study = small(**changes)
    report = cast.use(study).issue_report()
    season = cast.pk("campaigns", "season")
    form = cast.owner.get("report", report.pk)
    assert f"One season: {badge}" in text(form)
    decided = cast.owner.post("decide", report.pk, accepted="accept", comment="Go.")
    assert f"Decided against this standing: One season: {badge.lower()}" in text(decided)
    planner = cast.facilitator.client.post(
        cast.facilitator.url("edit_campaign", season),
        as_typed(study.campaigns[0]),
        headers={"HX-Request": "true"},
    )
    lists = cast.owner.client.get(reverse("home")), cast.owner.get("campaigns")
    pages = cast.owner.get("campaign", season), planner, form, decided
    assert all(badge in text(page) for page in lists)
    assert all(answer in text(page) for page in pages)
    for page in (*lists, *pages, cast.owner.get("reports")):
        assert is_green(page) == (standing == "within")

    first = pdf_pages(cast.owner.get("report_pdf", report.pk).content)[0]
    (record,) = pdf_pages(cast.owner.get("decision_pdf", report.decisions.get().pk).content)
    write_study(study, tmp_path / "study")
    printed = io.StringIO()
    call_command("analyse", tmp_path / "study", out=tmp_path / "out", no_pdf=True, stdout=printed)
    for words in (first, record, printed.getvalue()):
        assert answer in words
        assert ("may go as planned" in words) == (standing == "within")

    by_api = cast.owner.api("GET", f"reports/{report.pk}/").json()
    assert by_api["standings"] == by_api["decisions"][0]["standings"] == {"season": standing}
    assert cast.owner.api("GET", f"campaigns/{season}/").json()["standing"] == standing
    assert cast.owner.api("GET", "results/verdicts/").json()["results"][0]["standing"] == standing


def test_a_decision_keeps_its_standing_and_the_api_gives_none_that_is_stale(cast, blank_pdfs):
    report = cast.issue_report()
    season = cast.pk("campaigns", "season")
    cast.owner.post("decide", report.pk, accepted="accept", comment="Go anyway.")
    campaign = cast.owner.api("PUT", f"campaigns/{season}/limit/", {"acceptable_loss": 0.99}).json()
    assert campaign["standing"] is None
    assert one(cast.results(), "verdicts")["standing"] == "within"
    assert report.decisions.get().standings == {"season": "over"}
    page = cast.owner.get("report", report.pk)
    assert "Decided against this standing: One season: over the limit" in text(page)


def test_stored_results_with_no_cross_check_give_no_verdict_while_they_are_replaced(cast):
    cast.results()
    stored = Analysis.objects.get()
    del stored.results["cross_checks"]
    stored.save()
    page = text(cast.owner.get("campaigns"))
    assert "being worked out" in page
    assert "the limit" not in page


@pytest.mark.parametrize("standing", ["within", "close"])
def test_switching_the_draws_off_changes_no_standing(standing):
    changes, _, _ = CASES[standing]
    verdict = one(analyse(small(analysis="draws = 0", **changes)), "verdicts")
    assert (verdict["standing"], math.isnan(verdict["high"])) == (standing, True)


def test_the_api_never_gives_a_report_with_no_cross_check_in_place_of_a_new_one(cast):
    cast.study.refresh_from_db()
    as_released = uuid5(NAMESPACE_OID, repr((cast.study.revision, ["season"], "a4", 0)))
    first = request_report(cast.study, None, ["season"], issue=True, key=as_released)
    second = cast.facilitator.api("POST", "reports/", {"issue": True}).json()
    assert second["version"] == first.version + 1


def test_the_planner_and_a_report_of_one_campaign_draw_what_the_whole_study_draws():
    study = read_study(EXAMPLES / "practice")
    options = replace(study.options, draws=3300)
    study = replace(study, options=options, trees=(), chain=Chain())
    whole = analyse(study)
    campaign = study.campaigns[1]
    alone = analyse(replace(study, campaigns=(campaign,)))
    planned = preview(Model(replace(study, campaigns=())), campaign, ranges=True)
    for table in ("verdicts", "cross_checks"):
        assert one(alone, table) == one(planned, table) == one(whole, table, campaign=campaign.id)


@pytest.mark.slow
def test_the_full_report_is_printed_only_when_asked_for(cast, tmp_path):
    cast.owner.post("new_report", campaigns="season", paper="a4")
    cast.owner.post("new_report", campaigns="season", paper="a4", full="on")
    assert cast.facilitator.api("POST", "reports/", {"issue": True}).json()["full"] is False
    full = cast.facilitator.api("POST", "reports/", {"issue": True, "full": True}).json()
    assert full["full"] is True
    run_waiting()
    reports = cast.study.reports.order_by("pk")
    pdfs = [cast.owner.get("report_pdf", report.pk).content for report in reports]
    write_study(small(), tmp_path / "study")
    call_command(
        "analyse", tmp_path / "study", "--full", out=tmp_path / "out", stdout=io.StringIO()
    )
    pdfs.append((tmp_path / "out" / "report.pdf").read_bytes())
    has_appendix = ["Appendix 1: The log" in "".join(pdf_pages(pdf)) for pdf in pdfs]
    assert has_appendix == [False, True, False, True, True]

    download = cast.owner.get("report_workbook", cast.study.reports.last().pk)
    annex = load_workbook(io.BytesIO(download.content))
    assert {"pools", "survival", "campaigns", "log_missions"} <= set(annex.sheetnames)
    _, *descriptions = [cell.value for cell in annex["log_faults"]["C"]]
    assert descriptions == ["Thruster stalled", "Compass froze", "Hull leaked"]
