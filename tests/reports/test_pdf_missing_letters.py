"""On a machine that has no font for a study's letters."""

import io
import subprocess
import unicodedata
from base64 import b64encode
from dataclasses import replace

import pytest
from django.core.management import call_command
from pypdf import PdfReader

from reports.analysis import analyse
from reports.folder import write_study
from reports.pdf import printed_report
from riskweb.charts.drawing import Drawing
from riskweb.jobs.workers import run_waiting
from riskweb.pdf import missing_letters, print_template
from tests.support.cast import text
from tests.support.room import Room
from tests.support.scripts import ARABIC, CHINESE, JAPANESE, THAI, latin_fonts_only
from tests.support.studies import small

NAMED = "no font for 器 (U+5668), 水 (U+6C34) and 潜 (U+6F5C)."
REMEDY = "sudo apt-get install fonts-noto-core fonts-noto-cjk"


@pytest.fixture
def no_fonts(monkeypatch, tmp_path):
    monkeypatch.setenv("FONTCONFIG_FILE", latin_fonts_only(tmp_path))


def claims_pdf_a(content):
    metadata = PdfReader(io.BytesIO(content)).xmp_metadata
    return metadata is not None and b"pdfaid" in metadata.stream.get_data()


def assert_admits_its_boxes(content):
    assert not claims_pdf_a(content)
    # pypdf cannot read text in a font that has boxes.
    read = subprocess.run(["pdftotext", "-", "-"], input=content, capture_output=True, check=True)
    words = " ".join(read.stdout.decode().split())
    assert "(U+6F5C)" in words
    assert "is then not PDF/A" in words


def test_letters_that_a_font_has_are_not_missing():
    assert missing_letters(f"Zoë\t≈\r\n{CHINESE}{JAPANESE}{THAI}{ARABIC}\u200c") == ""


def test_each_missing_letter_is_found_once_and_not_logged(no_fonts, caplog):
    foreign = CHINESE + JAPANESE + THAI + ARABIC.replace(" ", "")
    # One Thai vowel is drawn as two letters.
    drawn = set(unicodedata.normalize("NFKD", foreign))
    assert missing_letters(f"Zoë <b> {foreign}{foreign}") == "".join(sorted(drawn))
    assert caplog.text == ""


def test_a_letter_that_is_only_in_a_drawing_counts(no_fonts):
    drawing = Drawing("A name.", width=200, height=40)
    drawing.text(0, 20, CHINESE)
    context = {"drawing": drawing, "svg": b64encode(drawing.svg().encode()).decode()}
    printed = print_template("parts/drawing.html", context)
    assert set(printed.missing_letters) == set(CHINESE)
    assert not claims_pdf_a(printed.content)


def test_a_latin_report_needs_no_font_of_the_machines(no_fonts):
    printed = printed_report(small(), analyse(small()))
    assert printed.missing_letters == ""
    assert claims_pdf_a(printed.content)


def test_the_page_and_the_api_warn_before_issuing_and_no_file_claims_pdf_a(cast, no_fonts):
    assert "no font" not in text(cast.facilitator.get("new_report"))
    assert cast.facilitator.api("GET", "reports/check/").json() == {"warnings": []}
    cast.use(replace(small(), vehicle=CHINESE))
    (from_the_api,) = cast.facilitator.api("GET", "reports/check/").json()["warnings"]
    for warning in (text(cast.facilitator.get("new_report")), from_the_api):
        assert NAMED in warning
        assert REMEDY in warning

    report = cast.issue_report()
    assert NAMED in text(cast.owner.get("report", report.pk))
    assert cast.owner.api("GET", f"reports/{report.pk}/").json()["missing_letters"] == "器水潜"
    assert_admits_its_boxes(cast.owner.get("report_pdf", report.pk).content)
    cast.owner.post("decide", report.pk, accepted="reject", comment="Too risky.")
    assert_admits_its_boxes(cast.owner.get("decision_pdf", report.decisions.get().pk).content)


def test_a_draft_is_printed_again_once_a_font_is_installed(cast, no_fonts, monkeypatch):
    cast.use(replace(small(), vehicle=CHINESE))
    cast.owner.post("new_report", campaigns="season", paper="a4")
    run_waiting()
    monkeypatch.delenv("FONTCONFIG_FILE")
    cast.owner.post("new_report", campaigns="season", paper="a4")
    run_waiting()
    second, first = cast.study.reports.all()
    assert [claims_pdf_a(first.pdf), claims_pdf_a(second.pdf)] == [False, True]


def test_a_workshops_record_warns_beside_its_download(cast, no_fonts):
    cast.use(replace(small(), title=CHINESE))
    room = Room(cast)
    room.facilitator.post("request_record", room.pk, paper="a4")
    run_waiting()
    assert NAMED in text(room.facilitator.get("workshop", room.pk))
    assert_admits_its_boxes(room.facilitator.get("workshop_record", room.pk).content)


def test_the_command_warns_and_still_writes_the_report(no_fonts, tmp_path):
    write_study(replace(small(), title=CHINESE), tmp_path / "study")
    errors = io.StringIO()
    out = tmp_path / "out"
    call_command("analyse", tmp_path / "study", out=out, stdout=io.StringIO(), stderr=errors)
    assert f"Warning: report.pdf: The computer that runs Riskweb has {NAMED}" in errors.getvalue()
    assert_admits_its_boxes((out / "report.pdf").read_bytes())
