"""A real `riskweb serve`, on loopback."""

import atexit
import os
import re
import shutil
import socket
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path

RISKWEB = str(Path(sys.executable).with_name("riskweb"))
SKIP_JOBS = "UPDATE riskweb_job SET state = 'done'"
PASSWORD = "a long pass phrase"
ACCOUNT = {
    "name": "First account",
    "username": "first",
    "password1": PASSWORD,
    "password2": PASSWORD,
}


def environment(**settings):
    """The tests' own, less whatever would point Riskweb at the developer's services."""
    own = ("DJANGO_", "RISKWEB_", "DATABASE_", "REDIS_", "EMAIL_")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(own)}
    return kept | settings


def run(folder, *arguments, command=(RISKWEB,), **settings):
    return subprocess.run(
        [*command, *arguments],
        cwd=folder,
        env=environment(**settings),
        capture_output=True,
        text=True,
    )


def until(condition, patience=120):
    """The patience only ends a test that would hang. Nothing is timed."""
    deadline = time.monotonic() + patience
    while True:
        result = condition()
        if result:
            return result
        assert time.monotonic() < deadline, "It never happened."
        time.sleep(0.05)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def silent_port():
    """A port that takes connections and never says a word."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield listener.getsockname()[1]


@contextmanager
def running(command, log, **options):
    with (
        log.open("a") as output,
        subprocess.Popen(command, stdout=output, stderr=subprocess.STDOUT, **options) as process,
    ):
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()


class Server:
    def __init__(self, process, folder):
        self.process = process
        self.data = folder / "data"
        self._log = folder / "serve.log"
        until(lambda: "Ctrl-C" in self.output or process.poll() is not None)
        assert process.poll() is None, self.output
        self.url = re.search(r"running at (\S+)/", self.output)[1]
        self.first_link = "".join(re.findall(r"http\S+/link/\S+", self.output))

    @property
    def output(self):
        return self._log.read_text()

    def skip_jobs(self):
        with closing(sqlite3.connect(self.data / "riskweb.sqlite3", timeout=30)) as database:
            database.execute(SKIP_JOBS)
            database.commit()

    def job(self, kind):
        """The newest such job's state, attempts and holder."""
        with closing(sqlite3.connect(self.data / "riskweb.sqlite3", timeout=30)) as database:
            query = (
                "SELECT state, attempts, holder FROM riskweb_job WHERE kind = ? ORDER BY id DESC"
            )
            return database.execute(query, [kind]).fetchone()


@cache
def _set_up():
    """A migrated data folder with the examples, whose results are not to be worked out."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    assert run(folder, "setup", "--data", "data").returncode == 0
    with closing(sqlite3.connect(folder / "data" / "riskweb.sqlite3")) as database, database:
        database.execute(SKIP_JOBS)
    return folder / "data"


@contextmanager
def serve(folder, command=(RISKWEB,), from_nothing=False, port=0, **settings):
    """Unless `from_nothing`, a new data folder is a copy of one that is set up, to save seconds."""
    if not (from_nothing or (folder / "data").exists()):
        shutil.copytree(_set_up(), folder / "data")
    command = [*command, "serve", "--port", str(port), "--data", str(folder / "data")]
    (folder / "serve.log").write_text("")
    # In a session of its own, or its worker would give way to every other test as well.
    options = {"env": environment(**settings), "cwd": folder, "start_new_session": True}
    with running(command, folder / "serve.log", **options) as process:
        yield Server(process, folder)
