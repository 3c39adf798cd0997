"""Restarting the server, and so its worker, whenever the code changes.

Django's own reloader watches only the modules that the server has imported. That leaves out
the code of jobs, which only the worker imports.
"""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Thread
from typing import NoReturn

from django.apps import apps
from django.conf import settings

_POLL_SECONDS = 0.5
_STOP_SECONDS = 15


def serve_and_reload(host: str, listener: socket.socket) -> NoReturn:
    """Run one server after another on `listener`, until interrupted.

    The socket stays open here, so the port stays the same and requests wait for the next server.
    """
    while True:
        # Read first, so that a change made while the server starts is not missed.
        stamps = _stamps()
        with _server(host, listener) as server:
            changed = _wait_for_change(stamps, server)
            print(f"{changed} changed. Reloading.", flush=True)


def stop_with(reloader_pid: int) -> None:
    """Have this server stop if its reloader is killed, and so cannot stop it."""

    def watch() -> None:
        while os.getppid() == reloader_pid:
            time.sleep(_POLL_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)

    Thread(target=watch, daemon=True).start()


@contextmanager
def _server(host: str, listener: socket.socket) -> Iterator[subprocess.Popen[bytes]]:
    command = [sys.executable, "-m", "riskweb", "serve", "--dev", f"--host={host}"]
    command += [f"--reloader-pid={os.getpid()}", f"--reloader-socket={listener.fileno()}"]
    server = subprocess.Popen(
        command,
        env=os.environ | {"DJANGO_SETTINGS_MODULE": "riskweb.development.settings"},
        pass_fds=[listener.fileno()],
        # So that Ctrl-C reaches only this process, and the server is told to stop just once.
        start_new_session=True,
    )
    try:
        yield server
    finally:
        # The server stops its worker, and hands back the job that was running.
        server.terminate()
        try:
            server.wait(_STOP_SECONDS)
        except subprocess.TimeoutExpired:
            server.kill()
            server.wait()


def _wait_for_change(stamps: dict[Path, int], server: subprocess.Popen[bytes]) -> Path:
    """Return a file that has been changed, added or removed since `stamps` were read."""
    was_running = True
    while True:
        time.sleep(_POLL_SECONDS)
        differences = stamps.items() ^ _stamps().items()
        if differences:
            return min(path for path, _ in differences)
        if was_running and server.poll() is not None:
            was_running = False
            print("The server stopped. It starts again when you save a change.", flush=True)


def _stamps() -> dict[Path, int]:
    """When each watched file was last changed."""
    stamps = {}
    for path in _watched_files():
        # Editors move files aside as they save them.
        with suppress(FileNotFoundError):
            stamps[path] = path.stat().st_mtime_ns
    return stamps


def _watched_files() -> Iterator[Path]:
    """What a process reads only once: the code of Riskweb's own apps, and the manual."""
    project = Path(apps.get_app_config("riskweb").path).parent
    for app in apps.get_app_configs():
        folder = Path(app.path)
        if folder.parent == project:
            yield from folder.rglob("*.py")
    yield from (settings.ASSETS / "docs").glob("*.md")
