"""The commands, settings and health checks of docker-compose.yml, run as plain processes on loopback."""

import os
import re
import secrets
import shlex
import signal
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psycopg
import yaml

from tests.support.postgres import PASSWORD, postgres, program
from tests.support.server import RISKWEB, SKIP_JOBS, environment, free_port, running, until
from tests.support.studies import ROOT
from tests.support.visitor import Visitor

PUBLIC = "https://riskweb.example.org"
TEXT = (ROOT / "docker-compose.yml").read_text()


class Stack:
    def __init__(self, folder, exits, dotenv):
        self.folder, self._exits, self.processes = folder, exits, {}
        ports = {usual: str(free_port()) for usual in ("8000", "6379", "5432")}
        text = re.sub(r"(?:postgres|redis|0\.0\.0\.0)(?=:\d{4}\b)", "127.0.0.1", TEXT)
        text = re.sub(r"\b(8000|6379|5432)\b", lambda found: ports[found[0]], text)
        text = re.sub(
            r"\$\{(\w+):([?-])[^}]*\}",
            lambda m: dotenv[m[1]] if m[2] == "?" else dotenv.get(m[1], "''"),
            text,
        )
        self.services, self.url = (
            yaml.safe_load(text.replace("$$", "$"))["services"],
            f"http://127.0.0.1:{ports['8000']}",
        )
        self.database = exits.enter_context(postgres(int(ports["5432"])))
        paths = [str(Path(each).parent) for each in (RISKWEB, program("pg_isready"))]
        self.settings = self.services["web"]["environment"] | {
            "PATH": os.pathsep.join([*paths, os.environ["PATH"]])
        }
        self._options = {
            "cwd": folder,
            "env": environment(**self.settings, no_proxy="*", HOME=str(folder)),
        }

    def run(self, command):
        words = shlex.split(command) if isinstance(command, str) else command
        return subprocess.run(words, capture_output=True, text=True, **self._options)

    def start(self, service, *more):
        command = [
            *shlex.split(self.services[service]["command"]),
            *more,
            *["--bind", "127.0.0.1"] * (service == "redis"),
        ]
        started = running(
            command, self.folder / f"{service}.log", start_new_session=True, **self._options
        )
        self.processes[service] = self._exits.enter_context(started)

    def healthy(self, service):
        kind, *command = self.services[service]["healthcheck"]["test"]
        return self.run(["sh", "-c", *command] if kind == "CMD-SHELL" else command).returncode == 0

    def kill(self, service):
        """All its processes, as when a container dies."""
        os.killpg(self.processes[service].pid, signal.SIGKILL)
        self.processes[service].wait()

    def up(self):
        done = self.run(self.services["setup"]["command"])
        assert done.returncode == 0, done.stderr
        for service in ("redis", "web", "worker"):
            self.start(service)
        until(lambda: self.healthy("web"))

    def visitor(self):
        return Visitor(self.url, PUBLIC)

    def first_account(self):
        link = re.search(rf"{PUBLIC}\S+", self.run("riskweb setup").stdout)[0]
        with psycopg.connect(self.database) as database:
            database.execute(SKIP_JOBS)
        return self.visitor().first_account(link)


@contextmanager
def stack(folder, **dotenv):
    given = {
        "RISKWEB_URL": PUBLIC,
        "RISKWEB_SECRET_KEY": "k" + secrets.token_hex(32),
        "POSTGRES_PASSWORD": PASSWORD,
    }
    with ExitStack() as exits:
        yield Stack(folder, exits, given | dotenv)
