"""`serve` on a laptop."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from urllib.request import ProxyHandler, build_opener

import numpy as np

from benchmarks import room
from benchmarks.timing import Result, apart, seconds, under


def restart() -> Result:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "riskweb", "serve", "--port", "0", "--data", folder]

        def start() -> None:
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
                address = next(
                    word
                    for word in next(iter(server.stdout or ())).split()
                    if word.startswith("http")
                )
                build_opener(ProxyHandler({})).open(f"{address}healthz").close()
                server.terminate()

        return under("Starting `serve` again, and stopping it", seconds(start, 4)[1:], 5)


def full_room() -> Result:
    load = apart(room.measure)
    saves, polls = (np.quantile(times, 0.95) * 1000 for times in (load.saves, load.polls))
    print(
        f"  {len(load.saves)} saves and {len(load.polls):,} polls (95% under {polls:.0f} ms); "
        f"{len(load.errors)} errors, {load.lost} lost"
    )
    met = saves < 150 and not load.errors and not load.lost
    return Result(
        "Saves in a room of 100, 95th percentile", f"{saves:.0f} ms", "under 150 ms", bool(met)
    )


def run() -> Iterator[Result]:
    yield from (each() for each in (restart, full_room))
