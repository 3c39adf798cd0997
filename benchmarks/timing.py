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
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return times


def under(name: str, times: list[float], target: float) -> Result:
    """Every run must meet the target, the first and coldest included."""
    return Result(
        name,
        f"{median(times):.2f} s (slowest {max(times):.2f} s)",
        f"under {target:g} s",
        max(times) < target,
    )


def wait_for(condition: Callable[[], bool]) -> None:
    while not condition():
        time.sleep(0.2)


def apart(work: Callable[..., T], *arguments: Any) -> T:
    """In a new process."""
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(work, *arguments).result()


@contextmanager
def laptop() -> Iterator[int]:
    """Start `serve` on a new data folder and yield its port. It points Django there too, so run it `apart`."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            RISKWEB_DATA=folder,
            DJANGO_SETTINGS_MODULE="riskweb.settings",
            DATABASE_URL="",
            REDIS_URL="",
        )
        command = [sys.executable, "-m", "riskweb", "serve", "--port", "0"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                port = int(re.findall(r":(\d+)/", next(iter(server.stdout or ())))[0])
                django.setup()
                yield port
            finally:
                server.terminate()
