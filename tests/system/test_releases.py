"""What a released Riskweb wrote must open whole.

The files are as that commit left them, and are never remade.
"""

import hashlib
import lzma
import sqlite3
from contextlib import closing

import pytest

from elicitation.inputs import ALL, CONSENSUS
from elicitation.panel import Panel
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
    database = lzma.decompress((RELEASE / "riskweb.sqlite3.xz").read_bytes())
    (folder / "data" / "riskweb.sqlite3").write_bytes(database)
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
        decisions = database.execute("SELECT id, comment FROM reports_decision").fetchall()
    ((decision, comment),) = decisions

    with serve(tmp_path) as server:
        host = Visitor(server.url)
        assert host.post("/sign-in/", username="facilitator", password=PASSWORD).status_code == 302
        ids = [study["id"] for study in host.api("studies/")["results"]]
        studies = [read_zip(host.api(f"studies/{pk}/export/")) for pk in ids]
        # One answer was saved twice in its round, and an export holds only the later version.
        assert len(studies) == 5
        assert sum(len(study.answers) for study in studies) == 2812 - 1
        for study in studies:
            assert_has_nothing_new(study)
        (practice,) = [study for study in studies if study.workshops]
        assert medians_that_count_alone(practice) == {"F23": 0.197, "F01": 0.927, "B2": 0.113}

        (report,) = host.api("studies/3/reports/")["results"]
        pdf = host.send("GET", f"/studies/3/reports/{report['id']}/report.pdf")
        assert hashlib.sha256(pdf.content).hexdigest().startswith("05bb71c0")
        page = host.send("GET", f"/studies/3/reports/{report['id']}/")
        assert page.status_code == 200
        assert comment in page.text
        as_issued = (RELEASE / "report-page.txt").read_text(encoding="utf-8").splitlines()
        assert [section in text(page) for section in as_issued] == [True] * 3
        assert "This report rests on the published figure alone" in text(page)
        signed = host.send("GET", f"/studies/3/reports/decisions/{decision}.pdf")
        record = pdf_pages(signed.content)
        assert comment in " ".join(record)
        assert "The chance of losing Practice vehicle in this campaign is 26%" in record[0]
        assert host.api(f"studies/3/reports/{report['id']}/results/verdicts/")["results"]


def medians_that_count_alone(study):
    """Of each consensus that stands in for the experts' answers, by its item."""
    panel = Panel(study)
    medians = {}
    for item in study.workshops[0].items:
        for index in panel.counted(item.quantity, ALL):
            answer = panel.answers[index]
            if answer.expert == CONSENSUS:
                medians[item.quantity.item] = answer.quartiles.median
    return medians


def assert_has_nothing_new(study):
    for mission in study.missions:
        assert (mission.outcome, mission.counts_in, mission.vehicle) == ("recovered", (), "")
    for fault in study.faults:
        assert (fault.repeats, fault.at) == ("", None)
    for fix in study.mitigations:
        assert fix.since is None


def test_the_released_export_reads_and_is_written_again_without_loss():
    study = read_study(RELEASE / "practice.zip")
    assert all([study.missions, study.faults, study.answers, study.mitigations])
    assert study.notices == ()
    assert_has_nothing_new(study)
    assert read_zip(study_zip(study)) == study
