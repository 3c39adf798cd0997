"""A Redis that hangs, and one that is reached over TLS."""

import sys
import uuid
from contextlib import contextmanager

import pytest
from redis import Redis

from reports.folder import study_zip
from riskweb.environment import Environment
from tests.support.certificates import certificate
from tests.support.server import (
    environment,
    free_port,
    is_listening,
    run,
    running,
    serve,
    silent_port,
    until,
)
from tests.support.studies import small
from tests.support.visitor import Visitor

CELERY = [sys.executable, "-m", "celery", "-A", "riskweb", "worker", "--concurrency", "1"]
PUBLISH = """
from riskweb import environment
from riskweb.jobs import broker

environment.prepare()
try:
    broker.publish(1)
    print("published")
except broker.UNREACHABLE as error:
    print(error)
"""


@contextmanager
def redis_server(folder, tls=None):
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--save", "", "--dir", str(folder)]
    if tls:
        command += ["--port", "0", "--tls-port", str(port), "--tls-auth-clients", "no"]
        command += ["--tls-cert-file", str(tls.file), "--tls-key-file", str(tls.key)]
    else:
        command += ["--port", str(port)]
    with running(command, folder / "redis.log"):
        until(lambda: is_listening(port))
        yield port


def publish(folder, url, **settings):
    done = run(folder, command=[sys.executable, "-c", PUBLISH], REDIS_URL=url, **settings)
    assert done.returncode == 0, done.stderr
    return done.stdout


def with_a_study(server):
    host = Visitor(server.url).first_account(server.first_link)
    return host, host.upload(study_zip(small()))


def test_a_silent_redis_hangs_no_save_and_loses_no_job(tmp_path):
    with (
        silent_port() as port,
        serve(tmp_path, REDIS_URL=f"redis://127.0.0.1:{port}/0") as server,
    ):
        host, study = with_a_study(server)
        save = host.expert(study, "An expert")
        server.skip_jobs()
        assert save(key=uuid.uuid4(), probability="0.5").status_code == 200
        assert host.send("GET", "/healthz").status_code == 200
        assert server.job("analysis")[0] == "queued"
        assert "is waiting for Redis: Timeout" in server.output


def test_a_redis_that_greets_and_then_hangs_is_given_up(tmp_path):
    with redis_server(tmp_path) as port, Redis("127.0.0.1", port) as redis:
        redis.client_pause(100_000, all=False)
        assert "Timeout" in publish(tmp_path, f"redis://127.0.0.1:{port}/0")


def test_a_worker_gives_up_a_silent_redis_and_tries_again(tmp_path):
    log = tmp_path / "celery.log"
    with silent_port() as port:
        settings = environment(REDIS_URL=f"redis://127.0.0.1:{port}/0")
        with running(CELERY, log, env=settings, cwd=tmp_path):
            until(lambda: "Trying again" in log.read_text())
    assert "Timeout reading" in log.read_text()


def test_over_tls_an_unknown_authority_is_refused(tmp_path):
    with redis_server(tmp_path, certificate(tmp_path)) as port:
        assert "certificate verify failed" in publish(tmp_path, f"rediss://127.0.0.1:{port}/0")


@pytest.mark.parametrize("named_in_url", [False, True])
def test_over_tls_another_hosts_certificate_is_refused(tmp_path, named_in_url):
    tls = certificate(tmp_path, "DNS:other.example.org")
    with redis_server(tmp_path, tls) as port:
        url = f"rediss://127.0.0.1:{port}/0"
        if named_in_url:
            outcome = publish(tmp_path, f"{url}?ssl_ca_certs={tls.authority}")
        else:
            outcome = publish(tmp_path, url, RISKWEB_CA_FILE=str(tls.authority))
    assert "not valid for '127.0.0.1'" in outcome


def test_over_tls_jobs_run_once_the_operator_names_the_authority(tmp_path):
    tls = certificate(tmp_path)
    with redis_server(tmp_path, tls) as port:
        settings = {
            "REDIS_URL": f"rediss://127.0.0.1:{port}/0",
            "RISKWEB_CA_FILE": str(tls.authority),
            "RISKWEB_DATA": str(tmp_path / "data"),
        }
        with (
            serve(tmp_path, **settings) as server,
            running(CELERY, tmp_path / "celery.log", env=environment(**settings), cwd=tmp_path),
        ):
            with_a_study(server)
            until(lambda: server.job("analysis")[0] == "done")
            assert "waiting for Redis" not in server.output
    assert "insecure" not in (tmp_path / "celery.log").read_text()


@pytest.mark.parametrize(
    "given",
    [
        {"RISKWEB_CA_FILE": "no such file"},
        {"RISKWEB_CA_FILE": __file__},
        {"REDIS_URL": "redis://:pass;word@127.0.0.1/0"},
    ],
)
def test_a_setting_that_could_not_work_is_named_at_the_start(given):
    (name,) = given
    (problem,) = Environment(given).problems
    assert problem.startswith(f"{name} cannot be used")
