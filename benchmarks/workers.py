"""Autosub3's reports per minute, on PostgreSQL and Redis, with the commands that docker-compose.yml runs."""

import subprocess
import sys
from collections.abc import Iterator

from benchmarks.timing import Result


def run() -> Iterator[Result]:
    # The tests' own harness starts the servers.
    lines = subprocess.run(
        [sys.executable, "-m", "tests.support.throughput"],
        check=True,
        capture_output=True,
        text=True,
    )
    one, two = map(float, lines.stdout.split())
    yield Result("Reports a minute, one Celery worker", f"{one:.1f}", "", True)
    yield Result(
        "Reports a minute, two Celery workers",
        f"{two:.1f} ({two / one:.1f} times)",
        "more than one's",
        two > one,
    )
