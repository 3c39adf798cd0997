"""Autosub3's reports per minute, on PostgreSQL and Redis, run as docker-compose.yml runs them."""

import subprocess
import sys
from collections.abc import Iterator

from benchmarks.timing import Result


def run() -> Iterator[Result]:
    # The tests' own harness starts the servers.
    process = subprocess.run(
        [sys.executable, "-m", "tests.support.throughput"],
        check=True,
        capture_output=True,
        text=True,
    )
    one_worker, two_workers = map(float, process.stdout.split())
    yield Result(
        name="Reports a minute, one Celery worker",
        measured=f"{one_worker:.1f}",
        target="",
        met=True,
    )
    yield Result(
        name="Reports a minute, two Celery workers",
        measured=f"{two_workers:.1f} ({two_workers / one_worker:.1f} times)",
        target="more than one's",
        met=two_workers > one_worker,
    )
