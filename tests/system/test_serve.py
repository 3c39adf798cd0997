"""`riskweb serve` and the workers, as real processes."""

import os
import signal
import sys

import psutil
import pytest

from reports.folder import study_zip
from tests.support.server import environment, free_port, run, running, serve, until
from tests.support.studies import pdf_pages, small
from tests.support.visitor import Visitor


def gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def with_a_study(server):
    host = Visitor(server.url).first_account(server.first_link)
    return host, host.upload(study_zip(small()))


def request_report(host, study):
    report = host.api(f"{study}reports/", {"issue": True})
    return f"{study}reports/{report['id']}/pdf/"


def kill_the_worker_at_its_job(server, parent):
    until(lambda: server.job("report")[0] == "running")
    _, _, holder = server.job("report")
    pid = int(holder.split(":")[1])
    assert pid in [child.pid for child in psutil.Process(parent.pid).children(recursive=True)]
    os.kill(pid, signal.SIGKILL)


def finished_report(server, host, address):
    until(lambda: server.job("report")[0] in ("done", "failed"))
    return pdf_pages(host.api(address))[0]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_stopping_leaves_no_process_behind(tmp_path, stop):
    with serve(tmp_path) as server:
        host, _ = with_a_study(server)
        assert host.send("GET", "/healthz").text == "ok\n"
        until(lambda: server.job("analysis")[0] == "done")
        children = psutil.Process(server.process.pid).children(recursive=True)
        assert len(children) == 1
        server.process.send_signal(stop)
        assert server.process.wait(30) == (-stop if stop == signal.SIGKILL else 0)
        until(lambda: all(map(gone, children)))
        assert "Traceback" not in server.output


def test_a_second_start_keeps_the_key_the_account_and_the_job_that_was_running(tmp_path):
    with serve(tmp_path, from_nothing=True) as first:
        host, study = with_a_study(first)
        assert (first.data / "secret_key").stat().st_mode & 0o077 == 0
        assert "There is no such page" in host.send("GET", "/nowhere/").text
        clash = run(tmp_path, "serve", "--port", first.url.rsplit(":", 1)[1])
        assert clash.returncode == 2
        assert "--port" in clash.stderr
        address = request_report(host, study)
        until(lambda: first.job("report")[0] == "running")
    with serve(tmp_path) as second:
        assert not second.first_link
        host.url = second.url
        assert host.send("GET", "/").text.count(">Example<") == 6
        assert "is 27%" in finished_report(second, host, address)
        example_report = pdf_pages(host.api("studies/3/reports/1/pdf/"))
        assert "Riskweb itself (an example)" in "".join(example_report)
        assert "“Open-water survey” may go" in pdf_pages(host.api("studies/6/reports/2/pdf/"))[0]


def test_a_job_whose_worker_was_killed_runs_again(tmp_path):
    with serve(tmp_path) as server:
        host, study = with_a_study(server)
        address = request_report(host, study)
        kill_the_worker_at_its_job(server, server.process)
        assert "is 27%" in finished_report(server, host, address)
        assert server.job("report")[:2] == ("done", 2)


def test_the_same_jobs_run_on_celery_and_outlast_a_missing_redis_and_a_killed_worker(tmp_path):
    port = free_port()
    settings = {
        "REDIS_URL": f"redis://127.0.0.1:{port}/0",
        "RISKWEB_JOB_LEASE": "4",
        "RISKWEB_DATA": str(tmp_path / "data"),
    }
    redis = ["redis-server", "--bind", "127.0.0.1", "--port", str(port)]
    redis += ["--save", "", "--dir", str(tmp_path)]
    celery = [sys.executable, "-m", "celery", "-A", "riskweb", "worker", "--concurrency", "1"]
    with serve(tmp_path, **settings) as server:
        # Its analysis is queued while Redis is still away.
        host, study = with_a_study(server)
        with (
            running(redis, tmp_path / "redis.log"),
            running(
                celery, tmp_path / "celery.log", env=environment(**settings), cwd=tmp_path
            ) as worker,
        ):
            assert not psutil.Process(server.process.pid).children()
            until(lambda: server.job("analysis")[0] == "done")
            assert "Over the limit" in host.send("GET", f"/{study}campaigns/").text
            address = request_report(host, study)
            kill_the_worker_at_its_job(server, worker)
            assert "is 27%" in finished_report(server, host, address)
            assert server.job("report")[:2] == ("done", 2)


FORK_IN_MID_SWEEP = """
import os, threading, time
import django
from django.db.backends.signals import connection_created
from riskweb import environment

environment.prepare()
django.setup()
from riskweb.jobs.workers import sweep_for_celery

opened, connections = threading.Event(), []

def linger(connection, **_):
    connections.append(connection)
    opened.set()
    time.sleep(0.5)

connection_created.connect(linger)
threading.Thread(target=sweep_for_celery, daemon=True).start()
opened.wait()
if not os.fork():
    os._exit(connections[0].connection is not None)
print("inherited" if os.wait()[1] else "clean")
"""


def test_a_worker_that_celery_forks_during_a_sweep_inherits_none_of_it(tmp_path):
    forked = run(
        tmp_path,
        "-c",
        FORK_IN_MID_SWEEP,
        command=[sys.executable],
        RISKWEB_DATA=str(tmp_path / "data"),
    )
    assert forked.stdout == "clean\n"
