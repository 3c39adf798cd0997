"""`riskweb serve --dev`, as a real server on a copy of the source that the tests edit."""

import os
import shutil
import signal
import socket
import sqlite3
from contextlib import closing, contextmanager

import psutil
import pytest

from reports.folder import study_zip
from tests.support.server import RISKWEB, run, serve, until
from tests.support.studies import ROOT, small
from tests.support.visitor import Visitor

# Adds --dev after the arguments that `serve` gives.
WITH_DEV = ("sh", "-c", 'exec "$0" "$@" --dev', RISKWEB)
PACKAGES = ("riskweb", "elicitation", "survival", "bbn", "availability", "reports")
BROKEN_VIEW = """
@login_not_required
def health(request):
    raise RuntimeError("A slip in a view")
"""
ENDLESS_JOB = """
def recompute(job, progress):
    import time
    time.sleep(3600)
"""
FAILING_JOB = """
def recompute(job, progress):
    raise RuntimeError("The edited job ran")
"""


@pytest.fixture
def source(tmp_path):
    copy = tmp_path / "source"
    for folder in (*PACKAGES, "templates", "static", "docs"):
        shutil.copytree(ROOT / folder, copy / folder)
    return copy


def append(path, text):
    path.write_text(path.read_text() + text)


@contextmanager
def reloading(server):
    """Waits, after the block, for the next server to be up."""
    starts = server.output.count("Ctrl-C")
    yield
    until(lambda: server.output.count("Ctrl-C") > starts)


def server_and_worker(server):
    reloader = psutil.Process(server.process.pid)
    until(lambda: len(reloader.children(recursive=True)) == 2)
    return reloader.children(recursive=True)


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def job_errors(server):
    with closing(sqlite3.connect(server.data / "riskweb.sqlite3", timeout=30)) as database:
        return {error for (error,) in database.execute("SELECT error FROM riskweb_job")}


def test_edits_show_at_the_same_address_and_a_slip_is_outlived(tmp_path, source):
    with serve(tmp_path, WITH_DEV, PYTHONPATH=str(source)) as server:
        visitor = Visitor(server.url)
        assert "URLconf" in visitor.send("GET", "/nowhere/").text

        assert "Edited" not in visitor.send("GET", "/sign-in/").text
        (source / "templates/accounts/sign_in.html").write_text("Edited")
        assert visitor.send("GET", "/sign-in/").text == "Edited"
        for rule in ("a {}", "table {}"):
            (source / "static/new.css").write_text(rule)
            response = visitor.send("GET", "/static/new.css")
            assert response.text == rule
            assert "max-age=0" in response.headers["Cache-Control"]
        assert "Reloading" not in server.output

        first_processes = server_and_worker(server)
        views = source / "riskweb/views.py"
        sound = views.read_text()
        views.write_text("def unfinished(")
        until(lambda: "The server stopped" in server.output)
        assert "SyntaxError" in server.output
        assert all(map(gone, first_processes))

        with reloading(server):
            views.write_text(sound + BROKEN_VIEW)
        response = visitor.send("GET", "/healthz")
        assert response.status_code == 500
        assert "A slip in a view" in response.text
        assert "Traceback" in response.text
        assert server.output.count("RuntimeError: A slip in a view") == 1


def test_a_running_job_starts_again_with_the_edited_code_even_if_redis_is_named(tmp_path, source):
    # Only the worker imports this module.
    job = source / "reports/results/job.py"
    append(job, ENDLESS_JOB)
    with socket.create_server(("127.0.0.1", 0)) as no_redis:
        redis_url = f"redis://127.0.0.1:{no_redis.getsockname()[1]}/0"
        with serve(tmp_path, WITH_DEV, PYTHONPATH=str(source), REDIS_URL=redis_url) as server:
            Visitor(server.url).first_account(server.first_link).upload(study_zip(small()))
            until(lambda: server.job("analysis")[0] == "running")
            first_processes = server_and_worker(server)
            with reloading(server):
                append(job, FAILING_JOB)
            assert all(map(gone, first_processes))
            until(lambda: server.job("analysis")[0] == "failed")
            assert "RuntimeError: The edited job ran" in job_errors(server)
            attempts = server.job("analysis")[1]
            assert attempts == 1


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_stopping_leaves_no_process_behind(tmp_path, stop):
    with serve(tmp_path, WITH_DEV) as server:
        processes = server_and_worker(server)
        os.kill(server.process.pid, stop)
        status = server.process.wait(30)
        if stop == signal.SIGINT:
            assert status == 0
            assert all(map(gone, processes))
        until(lambda: all(map(gone, processes)))
        assert "Traceback" not in server.output


@pytest.mark.parametrize(
    ("host", "settings", "remedy"),
    [
        ("0.0.0.0", {}, "Leave out --host"),
        ("127.0.0.1", {"RISKWEB_URL": "http://riskweb.invalid"}, "Unset RISKWEB_URL"),
        ("localhost", {"RISKWEB_PROXIES": "1"}, "Unset RISKWEB_PROXIES"),
    ],
)
def test_it_refuses_to_serve_other_computers(tmp_path, host, settings, remedy):
    # The port is taken, so that nothing would be served even if the refusal failed.
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        refused = run(tmp_path, "serve", "--dev", "--host", host, "--port", port, **settings)
    assert refused.returncode == 2
    assert remedy in refused.stderr


def test_an_ordinary_server_shows_no_debug_page(tmp_path, source):
    append(source / "riskweb/views.py", BROKEN_VIEW)
    with serve(tmp_path, PYTHONPATH=str(source)) as server:
        visitor = Visitor(server.url)
        missing = visitor.send("GET", "/nowhere/")
        assert "There is no such page" in missing.text
        assert "URLconf" not in missing.text
        broken = visitor.send("GET", "/healthz")
        assert broken.status_code == 500
        assert "Something went wrong" in broken.text
        assert "A slip in a view" not in broken.text
