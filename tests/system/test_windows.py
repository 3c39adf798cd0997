"""Real processes under Windows' rules, as tests/support/windows imitates them."""

import socket
import sys
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest

from reports.folder import study_zip
from tests.support.server import run, serve, until
from tests.support.studies import ROOT, small
from tests.support.visitor import Visitor


@pytest.fixture
def windows(tmp_path):
    """The variables that bring the rules into force."""
    launcher = tmp_path / "python.exe"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    return {
        "PYTHONPATH": f"{ROOT / 'tests/support/windows'}:{ROOT}",
        "PYTHONWARNDEFAULTENCODING": "1",
        "PYTHONIOENCODING": "cp1252",
        "LAUNCHER": str(launcher),
    }


def test_the_worker_works_and_a_backup_made_meanwhile_comes_back(tmp_path, windows):
    with serve(tmp_path, **windows) as server:
        host = Visitor(server.url).first_account(server.first_link)
        host.upload(study_zip(small()))
        until(lambda: server.job("analysis")[0] == "done" or "Traceback" in server.output)
        assert "Traceback" not in server.output

        # A thread that waits on the standard input would hang the loading of SciPy.
        _, _, holder = server.job("analysis")
        worker = psutil.Process(int(holder.split(":")[1]))
        assert worker.nice() >= 10
        if sys.platform == "linux":
            assert Path(f"/proc/{worker.pid}/fd/0").readlink().name == "null"

        for path, kind in {
            "/static/riskweb.js": "text/javascript",
            "/static/riskweb.css": "text/css",
            "/help/images/campaign.png": "image/png",
        }.items():
            assert host.send("GET", path).headers["Content-Type"].startswith(kind)
        made = run(tmp_path, "backup", "backup.zip", "--data", "data", **windows)
        assert made.returncode == 0, made.stderr
    assert not list(tmp_path.glob(".backup*"))
    restored = run(tmp_path, "restore", "backup.zip", "--data", "new", **windows)
    assert "Restored 7 studies" in restored.stdout, restored.stderr


def test_an_older_backup_comes_back_through_a_database_that_is_closed_first(tmp_path, windows):
    run(tmp_path, "migrate", RISKWEB_DATA="old")
    run(tmp_path, "migrate", "reports", "0004", RISKWEB_DATA="old")
    run(tmp_path, "backup", "backup.zip", "--data", "old")
    restored = run(tmp_path, "restore", "backup.zip", "--data", "new", **windows)
    assert "Restored 0 studies" in restored.stdout, restored.stderr


def test_stopping_hands_back_the_job_of_a_worker_that_a_launcher_started(tmp_path, windows):
    with serve(tmp_path, **windows) as server:
        host = Visitor(server.url).first_account(server.first_link)
        study = host.upload(study_zip(small()))
        host.api(f"{study}reports/", {"issue": True})
        until(lambda: server.job("report")[0] == "running")
    assert server.job("report")[:2] == ("queued", 0)


def test_more_connections_than_windows_can_watch_do_not_end_the_server(tmp_path, windows):
    with serve(tmp_path, **windows) as server:
        address = ("127.0.0.1", urlsplit(server.url).port)
        with ExitStack() as room:
            for _ in range(530):
                room.enter_context(socket.create_connection(address))
            process = psutil.Process(server.process.pid)
            until(lambda: server.process.poll() is not None or process.num_fds() > 490)
        assert Visitor(server.url).send("GET", "/healthz").text == "ok\n"


def test_the_development_server_says_that_it_cannot_run(tmp_path, windows):
    refused = run(tmp_path, "serve", "--dev", "--port", "0", "--data", "data", **windows)
    assert refused.returncode == 2
    assert "Leave out --dev" in refused.stderr
