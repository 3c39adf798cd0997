"""A server as docker-compose.yml describes it, on real PostgreSQL and Redis."""

import re
import sys
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from threading import Event

import psycopg
import pytest
import requests
import yaml

from reports.folder import study_zip
from tests.support.compose import PUBLIC, TEXT, stack
from tests.support.server import run, until
from tests.support.studies import ROOT, pdf_pages, small
from tests.support.visitor import Visitor


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with stack(tmp_path_factory.mktemp("stack"), RISKWEB_JOB_LEASE="'3'") as services:
        services.up()
        services.host = services.first_account()
        yield services


def rows(server, query):
    with psycopg.connect(server.database) as database:
        return database.execute(query).fetchall()


def test_the_files_name_no_default_secret_and_no_root_user():
    for secret in ("RISKWEB_SECRET_KEY", "POSTGRES_PASSWORD"):
        assert set(re.findall(rf"\$\{{{secret}(:.)", TEXT)) == {":?"}
    assert re.findall(r"^USER (\w+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == [
        "riskweb"
    ]
    assert not {"ports", "container_name"} & yaml.safe_load(TEXT)["services"]["worker"].keys()


@pytest.mark.parametrize(
    ("settings", "remedy"),
    [
        (
            {"RISKWEB_URL": "riskweb.example.org", "EMAIL_PORT": "smtp"},
            r"(?s)RISKWEB_URL.*https://.*EMAIL_PORT.*587",
        ),
        (
            {"DATABASE_URL": "mysql://user:hunter2@host/name"},
            "DATABASE_URL cannot be used. Write postgres://",
        ),
        ({"RISKWEB_SECRET_KEY": "hunter2"}, "50 random characters"),
        ({"RISKWEB_SECRETKEY": "hunter2"}, "Did you mean RISKWEB_SECRET_KEY"),
        (
            {"DATABASE_URL": "postgres://user:hunter2@127.0.0.1/name"},
            "RISKWEB_SECRET_KEY is not set",
        ),
    ],
)
def test_a_bad_setting_stops_the_start_with_its_remedy_and_without_its_value(
    tmp_path, settings, remedy
):
    done = run(
        tmp_path,
        command=[sys.executable, "-m", "gunicorn", "--config", "python:riskweb.gunicorn"],
        **settings,
    )
    assert (done.returncode, bool(re.search(remedy, done.stderr)), "hunter2" in done.stderr) == (
        2,
        True,
        False,
    )


def test_it_is_healthy_passes_djangos_checks_and_speaks_only_https(server):
    until(lambda: all(map(server.healthy, ("postgres", "redis", "web", "worker"))))
    done = server.run("riskweb check --deploy --fail-level WARNING")
    assert done.returncode == 0, done.stderr
    assert Visitor(server.url).send("GET", "/sign-in/").headers["Location"] == f"{PUBLIC}/sign-in/"
    page = server.visitor().send("GET", "/sign-in/")
    assert (
        "Secure" in page.headers["Set-Cookie"],
        "max-age" in page.headers["Strict-Transport-Security"],
    ) == (
        True,
        True,
    )
    assert server.visitor().send("GET", "/static/riskweb.css").status_code == 200


def persistently(send):
    """As the page's outbox does."""

    def attempt():
        try:
            return send()
        except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            return None

    return until(lambda: [found] if (found := attempt()) is not None else None)[0]


def test_killing_each_service_under_load_loses_no_answer_and_repeats_no_report(server):
    host, stop, acknowledged, asked = server.host, Event(), [], []
    study = host.upload(study_zip(small(analysis='estimator = "kaplan_meier"\ndraws = 0')))

    def answer(save):
        seen = ""
        for number in count():
            fields = {"key": str(uuid.uuid4()), "seen": seen, "probability": f"0.{number % 9 + 1}"}
            response = persistently(lambda: save(**fields))  # noqa: B023
            assert response.status_code == 200, response.text
            acknowledged.append(seen := fields["key"])
            if stop.wait(0.3):
                return

    def ask_twice_at_once():
        body = {"issue": True, "key": str(uuid.uuid4())}
        twice = [
            threads.submit(persistently, lambda: host.api(f"{study}reports/", body))
            for _ in range(2)
        ]
        asked.append(twice)

    def busy():
        before = len(acknowledged)
        until(lambda: len(acknowledged) >= before + 8 or any(each.done() for each in experts))

    with ThreadPoolExecutor(16) as threads:
        experts = [threads.submit(answer, host.expert(study, f"Expert {n}")) for n in range(4)]
        try:
            for service in ("web", "worker", "redis"):
                busy()
                ask_twice_at_once()
                if service == "worker":
                    until(
                        lambda: rows(
                            server,
                            "SELECT 1 FROM riskweb_job WHERE kind = 'report' AND state = 'running'",
                        )
                    )
                server.kill(service)
                ask_twice_at_once() if service == "redis" else time.sleep(0.5)
                if service != "web":
                    busy()
                server.start(service)
            busy()
            backup = server.run("riskweb backup busy.zip")
            assert backup.returncode == 0, backup.stderr
        finally:
            stop.set()
    assert [each.result() for each in experts] == [None] * 4

    until(lambda: not rows(server, "SELECT 1 FROM riskweb_job WHERE state <> 'done'"))
    stored = [
        str(key)
        for (key,) in rows(server, "SELECT key FROM elicitation_answer WHERE confidence IS NULL")
    ]
    assert len(set(acknowledged)) == len([key for key in stored if key in set(acknowledged)]) > 40
    reports = [{each.result()["id"] for each in twice} for twice in asked]
    assert sorted(each["id"] for each in host.api(f"{study}reports/")["results"]) == sorted(
        one for (one,) in reports
    )
    for (report,) in reports:
        assert "Small study" in pdf_pages(host.api(f"{study}reports/{report}/pdf/"))[0]
    assert rows(server, "SELECT 1 FROM riskweb_job WHERE kind = 'report' AND attempts > 1")
    assert not host.api(f"{study}results/")["stale"]

    # A restore checks every reference, so one taken while people answered must be of one instant.
    done = run(server.folder, "restore", "busy.zip", "--data", "laptop")
    assert done.returncode == 0, done.stderr
    assert not re.search(
        r"/link/\w{8}", "".join(log.read_text() for log in server.folder.glob("*.log"))
    )


def test_the_documented_script_uploads_a_study_and_saves_its_pdf(server, tmp_path):
    (script,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL
    )
    token = re.search(r"rw_[\w-]+", server.host.post("/account/tokens/", name="Script").text)[0]
    (tmp_path / "report.py").write_text(script)
    (tmp_path / "study.zip").write_bytes(study_zip(small()))
    # In place of the proxy, which would add this header.
    proxy = "import requests, runpy; requests.sessions.default_headers = lambda: {'X-Forwarded-Proto': 'https'}; "
    command = [sys.executable, "-c", proxy + "runpy.run_path('report.py')"]
    done = run(
        tmp_path, server.url, "study.zip", "report.pdf", command=command, TOKEN=token, no_proxy="*"
    )
    assert (done.stderr, done.stdout) == (
        "",
        "season: 26.9% by the published method, standing over\n",
    )
    assert "is 27%" in pdf_pages((tmp_path / "report.pdf").read_bytes())[0]
