"""`serve` on a laptop."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from urllib.request import ProxyHandler, build_opener

import numpy as np

from benchmarks import room
from benchmarks.timing import Result, apart, first_line, seconds, under


def restart() -> Result:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "riskweb", "serve", "--port", "0", "--data", folder]

        def start() -> None:
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
                words = first_line(server).split()
                addresses = [word for word in words if word.startswith("http")]
                without_proxy = build_opener(ProxyHandler({}))
                without_proxy.open(f"{addresses[0]}healthz").close()
                server.terminate()

        # The first start sets up the data folder, so it does not count.
        restarts = seconds(start, repeats=4)[1:]
        return under("Starting `serve` again, and stopping it", restarts, target=5)


def full_room() -> Result:
    load = apart(room.measure)
    save_ms = float(np.quantile(load.saves, 0.95)) * 1000
    poll_ms = float(np.quantile(load.polls, 0.95)) * 1000
    print(
        f"  {len(load.saves)} saves and {len(load.polls):,} polls (95% under {poll_ms:.0f} ms); "
        f"{len(load.errors)} errors, {load.lost} lost"
    )
    return Result(
        name="Saves in a room of 100, 95th percentile",
        measured=f"{save_ms:.0f} ms",
        target="under 150 ms",
        met=save_ms < 150 and not load.errors and not load.lost,
    )


def run() -> Iterator[Result]:
    yield restart()
    yield full_room()
