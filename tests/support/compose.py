"""docker-compose.yml's commands, settings and health checks, run as plain processes on loopback."""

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
MANUAL = (ROOT / "docs" / "server.md").read_text()


def _services(ports, dotenv):
    """The file's services, moved to loopback and these ports, with their variables filled in."""

    def fill_in(variable):
        if variable["rule"] == "?":
            return dotenv[variable["name"]]
        return dotenv.get(variable["name"], "''")

    text = re.sub(r"(?:postgres|redis|0\.0\.0\.0)(?=:\d{4}\b)", "127.0.0.1", TEXT)
    text = re.sub(r"\b(8000|6379|5432)\b", lambda port: ports[port[0]], text)
    text = re.sub(r"\$\{(?P<name>\w+):(?P<rule>[?-])[^}]*\}", fill_in, text)
    return yaml.safe_load(text.replace("$$", "$"))["services"]


class Stack:
    def __init__(self, folder, exits, dotenv):
        self.folder = folder
        self._exits = exits
        self.processes = {}
        ports = {usual: str(free_port()) for usual in ("8000", "6379", "5432")}
        self.services = _services(ports, dotenv)
        self.url = f"http://127.0.0.1:{ports['8000']}"
        self.database = exits.enter_context(postgres(int(ports["5432"])))
        folders = [str(Path(command).parent) for command in (RISKWEB, program("pg_isready"))]
        path = os.pathsep.join([*folders, os.environ["PATH"]])
        self.settings = self.services["web"]["environment"] | {"PATH": path}
        self._options = {
            "cwd": folder,
            "env": environment(**self.settings, no_proxy="*", HOME=str(folder)),
        }

    def run(self, command):
        words = shlex.split(command) if isinstance(command, str) else command
        return subprocess.run(words, capture_output=True, text=True, **self._options)

    def start(self, service, *more):
        command = shlex.split(self.services[service]["command"]) + list(more)
        if service == "redis":
            command += ["--bind", "127.0.0.1"]
        log = self.folder / f"{service}.log"
        started = running(command, log, start_new_session=True, **self._options)
        self.processes[service] = self._exits.enter_context(started)

    def healthy(self, service):
        kind, *command = self.services[service]["healthcheck"]["test"]
        if kind == "CMD-SHELL":
            command = ["sh", "-c", *command]
        return self.run(command).returncode == 0

    def kill(self, service):
        """All its processes, as when a container dies."""
        os.killpg(self.processes[service].pid, signal.SIGKILL)
        self.processes[service].wait()

    def up(self):
        done = self.run(self.services["setup"]["command"])
        assert done.returncode == 0, done.stderr
        for service in ("redis", "web", "worker"):
            if service not in self.processes or self.processes[service].poll() is not None:
                self.start(service)
        until(lambda: self.healthy("web"))

    def compose(self, line):
        """Do what this `docker compose` line would. The folder stands for the volume of backups."""
        verb, rest = line.removeprefix("docker compose ").split(" ", 1)
        if verb == "stop":
            for service in rest.split():
                self.kill(service)
        elif verb == "run":
            _, command = rest.split(" setup ", 1)
            done = self.run(["sh", "-c", command.replace("/backups/", "")])
            assert done.returncode == 0, done.stderr
        else:
            assert verb == "up"
            self.up()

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
