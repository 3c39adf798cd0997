"""What a released Riskweb wrote must open whole. The files are as that commit left them, and are never remade."""

import hashlib
import lzma
import sqlite3
from contextlib import closing

import pytest

from reports.folder import read_study, read_zip, study_zip
from tests.support.cast import text
from tests.support.server import PASSWORD, SKIP_JOBS, run, serve
from tests.support.studies import ROOT, pdf_pages
from tests.support.visitor import Visitor

RELEASE = ROOT / "tests" / "data" / "releases" / "509431f"
SET_PASSWORD = f"""
from riskweb.models import User
user = User.objects.get(username="facilitator")
user.set_password({PASSWORD!r})
user.save()
"""


def migrate_the_database(folder):
    (folder / "data").mkdir()
    (folder / "data" / "riskweb.sqlite3").write_bytes(
        lzma.decompress((RELEASE / "riskweb.sqlite3.xz").read_bytes())
    )
    return run(folder, "setup", "--no-link", "--data", "data")


def restore_the_backup(folder):
    return run(folder, "restore", str(RELEASE / "backup.zip"), "--data", "data")


@pytest.mark.parametrize("bring_in", [migrate_the_database, restore_the_backup])
def test_the_released_data_opens_whole(bring_in, tmp_path):
    done = bring_in(tmp_path)
    assert done.returncode == 0, done.stderr
    assert run(tmp_path, "shell", "-c", SET_PASSWORD, RISKWEB_DATA="data").returncode == 0
    with closing(sqlite3.connect(tmp_path / "data" / "riskweb.sqlite3")) as database, database:
        # An issued report must open without its study being analysed again.
        database.execute(SKIP_JOBS)
        assert database.execute("SELECT count(*) FROM elicitation_answer").fetchone() == (2812,)
        ((decision, comment),) = database.execute(
            "SELECT id, comment FROM reports_decision"
        ).fetchall()

    with serve(tmp_path) as server:
        host = Visitor(server.url)
        assert host.post("/sign-in/", username="facilitator", password=PASSWORD).status_code == 302
        ids = [study["id"] for study in host.api("studies/")["results"]]
        studies = [read_zip(host.api(f"studies/{each}/export/")) for each in ids]
        # One answer was saved twice in its round, and an export holds only the later version.
        assert (len(studies), sum(len(study.answers) for study in studies)) == (5, 2812 - 1)
        for study in studies:
            assert_has_nothing_new(study)

        (report,) = host.api("studies/3/reports/")["results"]
        pdf = host.send("GET", f"/studies/3/reports/{report['id']}/report.pdf")
        assert hashlib.sha256(pdf.content).hexdigest().startswith("05bb71c0")
        page = host.send("GET", f"/studies/3/reports/{report['id']}/")
        assert (page.status_code, comment in page.text) == (200, True)
        as_issued = (RELEASE / "report-page.txt").read_text(encoding="utf-8").splitlines()
        assert [section in text(page) for section in as_issued] == [True] * 3
        assert "This report rests on the published figure alone" in text(page)
        signed = host.send("GET", f"/studies/3/reports/decisions/{decision}.pdf")
        assert comment in " ".join(pdf_pages(signed.content))
        assert (
            "The chance of losing Practice vehicle in this campaign is 26%"
            in pdf_pages(signed.content)[0]
        )
        assert host.api(f"studies/3/reports/{report['id']}/results/verdicts/")["results"]


def assert_has_nothing_new(study):
    assert {
        (mission.outcome, mission.counts_in, mission.vehicle) for mission in study.missions
    } <= {("recovered", (), "")}
    assert {(fault.repeats, fault.at) for fault in study.faults} <= {("", None)}
    assert {fix.since for fix in study.mitigations} <= {None}


def test_the_released_export_reads_and_is_written_again_without_loss():
    study = read_study(RELEASE / "practice.zip")
    assert all([study.missions, study.faults, study.answers, study.mitigations])
    assert study.notices == ()
    assert_has_nothing_new(study)
    assert read_zip(study_zip(study)) == study
