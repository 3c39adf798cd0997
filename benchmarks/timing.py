"""What the benchmarks share: a clock, a line of results, and a Riskweb to measure."""

import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, TypeVar

import django

T = TypeVar("T")
EXAMPLES = Path(__file__).parents[1] / "reports" / "examples"


class Result(NamedTuple):
    name: str
    measured: str
    target: str
    met: bool


def seconds(work: Callable[[], object], repeats: int = 5) -> list[float]:
    """How long `work` takes, on each of several runs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return times


def under(name: str, times: list[float], target: float) -> Result:
    """Every run must meet the target, the first and coldest included."""
    return Result(
        name=name,
        measured=f"{median(times):.2f} s (slowest {max(times):.2f} s)",
        target=f"under {target:g} s",
        met=max(times) < target,
    )


def wait_for(condition: Callable[[], bool]) -> None:
    while not condition():
        time.sleep(0.2)


def apart(work: Callable[..., T], *arguments: Any) -> T:
    """Call `work` in a new process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


def use_data_folder(folder: str) -> None:
    """Point this process's Django, and any that it starts, at SQLite in `folder`."""
    os.environ.update(
        RISKWEB_DATA=folder,
        DJANGO_SETTINGS_MODULE="riskweb.settings",
        DATABASE_URL="",
        REDIS_URL="",
    )


def first_line(server: subprocess.Popen[str]) -> str:
    """Wait until `serve` prints its address."""
    assert server.stdout is not None
    return next(server.stdout)


@contextmanager
def laptop() -> Iterator[int]:
    """Start `serve` on a new data folder and yield its port.

    It points Django there too, so run it `apart`.
    """
    with tempfile.TemporaryDirectory() as folder:
        use_data_folder(folder)
        command = [sys.executable, "-m", "riskweb", "serve", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                ports = re.findall(r":(\d+)/", first_line(server))
                django.setup()
                yield int(ports[0])
            finally:
                server.terminate()
