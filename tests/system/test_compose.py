"""A server as docker-compose.yml describes it, on real PostgreSQL and Redis."""

import re
import subprocess
import sys
import time
import uuid
from collections import Counter
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from threading import Event

import psycopg
import pytest
import requests
import yaml

from reports.folder import study_zip
from tests.support.compose import MANUAL, PUBLIC, TEXT, stack
from tests.support.nginx import nginx
from tests.support.server import free_port, run, until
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
    dockerfile = (ROOT / "Dockerfile").read_text()
    assert re.findall(r"^USER (\w+)", dockerfile, re.MULTILINE) == ["riskweb"]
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
    assert done.returncode == 2
    assert re.search(remedy, done.stderr)
    assert "hunter2" not in done.stderr


def test_it_is_healthy_passes_djangos_checks_and_speaks_only_https(server):
    until(lambda: all(map(server.healthy, ("postgres", "redis", "web", "worker"))))
    done = server.run("riskweb check --deploy --fail-level WARNING")
    assert done.returncode == 0, done.stderr
    assert Visitor(server.url).send("GET", "/sign-in/").headers["Location"] == f"{PUBLIC}/sign-in/"
    page = server.visitor().send("GET", "/sign-in/")
    assert "Secure" in page.headers["Set-Cookie"]
    assert page.headers["Strict-Transport-Security"] == "max-age=15552000; includeSubDomains"
    assert server.visitor().send("GET", "/static/riskweb.css").status_code == 200


def persistently(send, *arguments, **fields):
    """Send until the server answers, as the page's outbox does."""
    answers = []

    def is_answered():
        with suppress(requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
            answers.append(send(*arguments, **fields))
        return bool(answers)

    until(is_answered)
    return answers[0]


class Load:
    """Experts who answer until they are stopped, and a facilitator who asks for reports."""

    def __init__(self, host, study, threads):
        self.host = host
        self.study = study
        self.threads = threads
        self.stop = Event()
        self.acknowledged = []
        self.requests_for_reports = []
        self.experts = []

    def add_expert(self, name):
        save = self.host.expert(self.study, name)
        self.experts.append(self.threads.submit(self._answer, save))

    def _answer(self, save):
        seen = ""
        for number in count():
            key = str(uuid.uuid4())
            response = persistently(save, key=key, seen=seen, probability=f"0.{number % 9 + 1}")
            assert response.status_code == 200, response.text
            self.acknowledged.append(key)
            seen = key
            if self.stop.wait(0.3):
                return

    def ask_twice_at_once(self):
        path = f"{self.study}reports/"
        body = {"issue": True, "key": str(uuid.uuid4())}
        first = self.threads.submit(persistently, self.host.api, path, body)
        second = self.threads.submit(persistently, self.host.api, path, body)
        self.requests_for_reports.append((first, second))

    def wait_for_answers(self):
        """Or for an expert to fail, after which none might come."""
        enough = len(self.acknowledged) + 8
        until(lambda: len(self.acknowledged) >= enough or any(map(Future.done, self.experts)))


def kill_and_restart(server, service, load):
    load.wait_for_answers()
    load.ask_twice_at_once()
    if service == "worker":
        printing = "SELECT 1 FROM riskweb_job WHERE kind = 'report' AND state = 'running'"
        until(lambda: rows(server, printing))
    server.kill(service)
    if service == "redis":
        load.ask_twice_at_once()
    else:
        time.sleep(0.5)
    if service != "web":
        load.wait_for_answers()
    server.start(service)


def check_each_request_made_one_report(load):
    asked_for = []
    for first, second in load.requests_for_reports:
        assert first.result()["id"] == second.result()["id"]
        asked_for.append(first.result()["id"])
    listed = load.host.api(f"{load.study}reports/")["results"]
    assert sorted(report["id"] for report in listed) == sorted(asked_for)
    for report in asked_for:
        pdf = load.host.api(f"{load.study}reports/{report}/pdf/")
        assert "Small study" in pdf_pages(pdf)[0]


def test_killing_each_service_under_load_loses_no_answer_and_repeats_no_report(server):
    host = server.host
    study = host.upload(study_zip(small(analysis='estimator = "kaplan_meier"\ndraws = 0')))
    with ThreadPoolExecutor(16) as threads:
        load = Load(host, study, threads)
        try:
            for number in range(4):
                load.add_expert(f"Expert {number}")
            for service in ("web", "worker", "redis"):
                kill_and_restart(server, service, load)
            load.wait_for_answers()
            backup = server.run("riskweb backup busy.zip")
            assert backup.returncode == 0, backup.stderr
        finally:
            load.stop.set()
    assert [expert.result() for expert in load.experts] == [None] * 4

    until(lambda: not rows(server, "SELECT 1 FROM riskweb_job WHERE state <> 'done'"))
    keys = rows(server, "SELECT key FROM elicitation_answer WHERE confidence IS NULL")
    times_stored = Counter(str(key) for (key,) in keys)
    assert len(load.acknowledged) > 40
    assert {times_stored[key] for key in load.acknowledged} == {1}
    check_each_request_made_one_report(load)
    assert rows(server, "SELECT 1 FROM riskweb_job WHERE kind = 'report' AND attempts > 1")
    assert not host.api(f"{study}results/")["stale"]

    # A restore checks every reference, so one taken while people answered must be of one instant.
    done = run(server.folder, "restore", "busy.zip", "--data", "laptop")
    assert done.returncode == 0, done.stderr
    logs = "".join(log.read_text() for log in server.folder.glob("*.log"))
    assert not re.search(r"/link/\w{8}", logs)


def test_preloading_is_a_choice_and_promises_long_enough_for_the_lists(server):
    code = (
        "from django.conf import settings as s; print(s.SECURE_HSTS_PRELOAD, s.SECURE_HSTS_SECONDS)"
    )
    done = server.run(["env", "RISKWEB_HSTS_PRELOAD=yes", "riskweb", "shell", "-v0", "-c", code])
    assert done.stdout == "True 63072000\n"


def test_behind_the_documented_nginx_a_link_works_and_reaches_no_log(server, tmp_path):
    study = server.host.upload(study_zip(small(analysis="draws = 0")))
    expert = server.host.api(f"{study}experts/", {"name": "Behind the proxy"})
    link = server.host.api(f"{study}experts/{expert['id']}/link/", {})["url"].removeprefix(PUBLIC)
    token = link.split("/")[2]
    with nginx(tmp_path / "up", server.url) as proxy:
        assert "Small study" in proxy.get(link).text
        assert proxy.get(link, secure=False).headers["Location"] == PUBLIC + link
        assert proxy.post(link, bytes(19_000_000)).status_code == 403
        assert proxy.post(link, bytes(27_000_000)).status_code == 413
    with nginx(tmp_path / "down", f"http://127.0.0.1:{free_port()}") as proxy:
        assert proxy.get(link).status_code == 502
        assert proxy.get("/", referrer=PUBLIC + link).status_code == 502
    logs = "".join(log.read_text() for log in tmp_path.rglob("*.log"))
    assert " GET 502 " in logs
    assert token not in logs


def shell_block(holding):
    blocks = re.findall(r"```sh\n(.*?)```", MANUAL, re.DOTALL)
    (block,) = [block for block in blocks if holding in block]
    return block


def test_the_documented_env_file_quotes_every_value(tmp_path):
    script, _ = shell_block("cat > .env").split("docker compose", 1)
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, check=True)
    lines = (tmp_path / ".env").read_text().splitlines()
    assert len(lines) == 3
    for line in lines:
        assert re.fullmatch(r"\w+='[^']{20,}'", line)


def test_the_documented_restore_brings_back_what_was_backed_up(server):
    def titles():
        return rows(server, "SELECT id, title FROM riskweb_study ORDER BY id")

    assert server.run("riskweb backup monday.zip").returncode == 0
    on_monday = titles()
    server.host.upload(study_zip(small(analysis="draws = 0\nseed = 2")))
    assert titles() != on_monday
    for line in shell_block("riskweb restore /backups").splitlines():
        server.compose(line)
    assert titles() == on_monday
    server.host = server.visitor().sign_in()


# In place of the proxy, which would add this header.
RUN_AS_IF_PROXIED = """
import requests, runpy
requests.sessions.default_headers = lambda: {"X-Forwarded-Proto": "https"}
runpy.run_path("report.py")
"""


def test_the_documented_script_uploads_a_study_and_saves_its_pdf(server, tmp_path):
    manual = (ROOT / "docs" / "api.md").read_text()
    (script,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    token = re.search(r"rw_[\w-]+", server.host.post("/account/tokens/", name="Script").text)[0]
    (tmp_path / "report.py").write_text(script)
    (tmp_path / "study.zip").write_bytes(study_zip(small()))
    command = [sys.executable, "-c", RUN_AS_IF_PROXIED]
    done = run(
        tmp_path, server.url, "study.zip", "report.pdf", command=command, TOKEN=token, no_proxy="*"
    )
    assert done.stderr == ""
    assert done.stdout == "season: 26.9% by the published method, standing over\n"
    assert "is 27%" in pdf_pages((tmp_path / "report.pdf").read_bytes())[0]
