import os
import platform
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from typing import NamedTuple
from urllib.request import ProxyHandler, build_opener

import numpy as np
from lifelines import WeibullFitter

from benchmarks import room
from elicitation.methods.quartiles import fit_quartiles
from reports.analysis import analyse
from reports.analysis.model import Model
from reports.folder import read_study
from reports.pdf import report_pdf
from survival.methods.observations import tally
from survival.methods.weibull import fit_weibull

AUTOSUB3 = read_study(Path(__file__).parents[1] / "reports" / "examples" / "autosub3")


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
        name, f"{median(times):.2f} s (slowest {max(times):.2f} s)", f"under {target:g} s", max(times) < target
    )


def quartile_fits() -> Result:
    random = np.random.default_rng(0)
    points = np.sort(10 ** random.uniform(-5, 0, (1000, 1)) * random.uniform(0, 1, (1000, 5)), axis=1)
    return under("1,000 quartile fits", seconds(lambda: fit_quartiles(points)), 1)


def weibull_refits() -> Result:
    """Bootstrap refits of Autosub3's ice-shelf log, each fault an observation."""
    model = Model(AUTOSUB3)
    clean = np.setdiff1d(np.arange(len(model.distances)), model.mission_of)
    missions = np.concatenate([model.mission_of, clean])
    x, p = (
        model.distances[missions],
        np.concatenate([model.best.values("ice_shelf", model.options), np.zeros(len(clean))]),
    )
    weights = np.random.default_rng(0).standard_exponential((4000, len(model.distances)))[:, missions]
    ours = median(seconds(lambda: fit_weibull(tally(x, p, weights)))) / len(weights)
    shapes, draws = fit_weibull(tally(x, p, weights)).shape, iter(range(20))

    def by_lifelines() -> None:
        draw = next(draws)
        split = np.concatenate([p, 1 - p]) * np.tile(weights[draw], 2)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fitted = WeibullFitter().fit(
                np.tile(x, 2)[split > 0], np.repeat([1, 0], len(x))[split > 0], weights=split[split > 0]
            )
        if abs(fitted.rho_ / shapes[draw] - 1) > 1e-2:
            sys.exit(f"Draw {draw}: lifelines gives the shape {fitted.rho_}, and Riskweb {shapes[draw]}.")

    theirs = median(seconds(by_lifelines, 20))
    measured = f"{theirs / ours:,.0f} times ({ours * 1e6:.1f} µs against {theirs * 1e3:.0f} ms)"
    return Result("A Weibull refit, against lifelines", measured, "1,000 times", theirs / ours >= 1000)


def restart() -> Result:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "riskweb", "serve", "--port", "0", "--data", folder]

        def start() -> None:
            with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
                address = next(word for word in next(iter(server.stdout or ())).split() if word.startswith("http"))
                build_opener(ProxyHandler({})).open(f"{address}healthz").close()
                server.terminate()

        return under("Starting `serve` again, and stopping it", seconds(start, 4)[1:], 5)


def full_room() -> Result:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        load = process.submit(room.measure).result()
    saves, polls = (np.quantile(times, 0.95) * 1000 for times in (load.saves, load.polls))
    print(
        f"  {len(load.saves)} saves and {len(load.polls):,} polls (95% under {polls:.0f} ms); "
        f"{len(load.errors)} errors, {load.lost} lost"
    )
    met = saves < 150 and not load.errors and not load.lost
    return Result("Saves in a room of 100, 95th percentile", f"{saves:.0f} ms", "under 150 ms", bool(met))


def run() -> Iterator[Result]:
    yield under("Autosub3's whole analysis, 4,000 draws", seconds(lambda: analyse(AUTOSUB3)), 1)
    results = analyse(AUTOSUB3)
    yield under("Autosub3's PDF, all four campaigns", seconds(lambda: report_pdf(AUTOSUB3, results), 3), 8)
    yield from (benchmark() for benchmark in (weibull_refits, quartile_fits, restart, full_room))


print(f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores")
missed = False
for result in run():
    print(f"{result.name:<42}{result.measured:<42}{result.target:<14}{'met' if result.met else 'MISSED'}", flush=True)
    missed |= not result.met
sys.exit(missed)
