"""A full disk, and a job that never ends."""

import resource
import sys
import uuid

import pytest

from reports.folder import study_zip
from tests.support.server import run, serve, until
from tests.support.studies import ROOT, small
from tests.support.visitor import Visitor


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux can cap a running process")
def test_a_full_disk_gives_an_error_and_the_same_answer_is_saved_once_there_is_room(tmp_path):
    with serve(tmp_path) as server:
        host = Visitor(server.url).first_account(server.first_link)
        study = host.upload(study_zip(small()))
        save = host.expert(study, "Invented")
        answer = {"probability": "0.3", "key": str(uuid.uuid4())}
        until(lambda: not host.api(f"{study}results/")["stale"])
        usual = resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE)
        _, hard_limit = usual
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (4096, hard_limit))
        refused = [
            save(**answer),
            host.send("POST", f"/api/v1/{study}missions/", json={"code": "M9", "distance": 1}),
        ]
        for response in refused:
            assert response.status_code == 503
            assert "That was not saved" in response.text
        assert host.api(f"{study}answers/")["count"] == 9
        resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, usual)
        assert save(**answer).status_code == 200
        assert host.api(f"{study}answers/")["count"] == 10

        backup = 'ulimit -f 100; exec "$0" -m riskweb backup b.zip --data data'
        done = run(tmp_path, "-c", backup, sys.executable, command=["sh"])
        assert done.returncode == 2
        assert "No backup was made" in done.stderr
        assert list(tmp_path.glob("*b.zip*")) == []


def test_a_job_that_overruns_is_given_up_with_its_reason_and_holds_up_no_other(tmp_path):
    endless = {"DJANGO_SETTINGS_MODULE": "tests.support.endless", "PYTHONPATH": str(ROOT)}
    with serve(tmp_path, RISKWEB_JOB_TIME_LIMIT="4", **endless) as server:
        host = Visitor(server.url).first_account(server.first_link)
        study = host.upload(study_zip(small()))
        job = host.api(f"{study}reports/", {})["job"]
        host.api(f"{study}missions/", {"code": "M9", "distance": 1})
        until(lambda: not host.api(f"{study}results/")["stale"])
        assert host.api(f"{study}jobs/{job}/")["state"] != "failed"
        ended = host.finished(study, job)
        assert (ended["state"], ended["attempts"]) == ("failed", 3)
        assert "past the time limit of 4 seconds" in ended["error"]
