"""The mathematics and the report, beside their peers."""

import sys
import tempfile
import warnings
from collections.abc import Iterator
from dataclasses import replace
from statistics import median

import numpy as np
import pyagrum
from lifelines import WeibullFitter
from scipy import special

from availability.outline import read_outline
from bbn.files import write_network
from bbn.methods.inference import Engine
from bbn.methods.revision import EDGES, MIDPOINTS, revise, transitions
from benchmarks.report import default_report
from benchmarks.timing import EXAMPLES, Result, seconds, under
from elicitation.methods.quartiles import fit_quartiles
from reports.analysis import analyse
from reports.analysis.model import Model
from reports.folder import read_study
from reports.snapshot import Snapshot
from survival.inputs import Campaign, Leg, PlannedMission
from survival.methods.observations import tally
from survival.methods.weibull import fit_weibull

AUTOSUB3 = read_study(EXAMPLES / "autosub3")


def quartile_fits() -> Result:
    random = np.random.default_rng(0)
    points = np.sort(
        10 ** random.uniform(-5, 0, (1000, 1)) * random.uniform(0, 1, (1000, 5)), axis=1
    )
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
    weights = np.random.default_rng(0).standard_exponential((4000, len(model.distances)))[
        :, missions
    ]
    ours = median(seconds(lambda: fit_weibull(tally(x, p, weights)))) / len(weights)
    shapes, draws = fit_weibull(tally(x, p, weights)).shape, iter(range(20))

    def by_lifelines() -> None:
        draw = next(draws)
        split = np.concatenate([p, 1 - p]) * np.tile(weights[draw], 2)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fitted = WeibullFitter().fit(
                np.tile(x, 2)[split > 0],
                np.repeat([1, 0], len(x))[split > 0],
                weights=split[split > 0],
            )
        if abs(fitted.rho_ / shapes[draw] - 1) > 1e-2:
            sys.exit(
                f"Draw {draw}: lifelines gives the shape {fitted.rho_}, and Riskweb {shapes[draw]}."
            )

    theirs = median(seconds(by_lifelines, 20))
    measured = f"{theirs / ours:,.0f} times ({ours * 1e6:.1f} µs against {theirs * 1e3:.0f} ms)"
    return Result(
        "A Weibull refit, against lifelines", measured, "1,000 times", theirs / ours >= 1000
    )


def revisions() -> Result:
    """6,300 pools through the sea ice network. The peer's loop is timed without making its priors."""
    random, (scenario,), (network,) = (
        np.random.default_rng(0),
        AUTOSUB3.scenarios,
        AUTOSUB3.networks,
    )
    mean, total = 10 ** random.uniform(-3, -0.3, 6300), 10 ** random.uniform(0, 2, 6300)
    variance = mean * (1 - mean) / (total + 1)
    ours = median(seconds(lambda: revise(mean, variance, transitions(Engine(network), scenario))))

    with tempfile.NamedTemporaryFile(suffix=".bif") as file:
        file.write(write_network(network, "bif"))
        file.flush()
        peer = pyagrum.loadBN(file.name)
    for name, prior in scenario.priors(network).items():
        peer.cpt(name).fillWith(prior.tolist())
    masses = np.diff(special.betainc((mean * total)[:, None], ((1 - mean) * total)[:, None], EDGES))
    inference, found = pyagrum.LazyPropagation(peer), []
    inference.addTarget("revised_loss")

    def by_pyagrum() -> None:
        for mass in masses.tolist():
            inference.setEvidence({"nominal_loss": mass})
            found.append(inference.posterior("revised_loss").tolist())

    (theirs,) = seconds(by_pyagrum, 1)
    if not np.allclose(
        np.array(found) @ MIDPOINTS,
        masses @ transitions(Engine(network), scenario) @ MIDPOINTS,
        rtol=1e-5,
    ):
        sys.exit("pyAgrum and Riskweb move the classes differently.")
    measured = f"{theirs / ours:,.0f} times ({ours * 1e3:.0f} ms against {theirs:.1f} s)"
    return Result("6,300 revisions, against pyAgrum", measured, "5 times", theirs / ours >= 5)


def revised_campaign() -> Result:
    plan = Campaign(
        "ice", "In the Amundsen Sea", (PlannedMission((Leg("amundsen_sea", 60),), 3),), 0.2, 25
    )
    study = replace(AUTOSUB3, campaigns=(plan,))
    return under(
        "A campaign in a revised environment, with its range", seconds(lambda: analyse(study), 3), 5
    )


def large_tree() -> Result:
    groups = (
        f" g{g}: 2 of\n" + "".join(f"  e{g}_{e} = 0.01\n" for e in range(10)) for g in range(50)
    )
    study = Snapshot(title="Invented", trees=(read_outline("top: 10 of\n" + "".join(groups), "t"),))
    return under("A tree of 500 events and 10^26 cut sets", seconds(lambda: analyse(study)), 2)


def run() -> Iterator[Result]:
    yield under("Autosub3's whole analysis, 4,000 draws", seconds(lambda: analyse(AUTOSUB3)), 1)
    yield from default_report()
    yield from (
        each() for each in (weibull_refits, quartile_fits, revisions, revised_campaign, large_tree)
    )
