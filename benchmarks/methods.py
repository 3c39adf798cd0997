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
    magnitudes = 10 ** random.uniform(-5, 0, (1000, 1))
    points = np.sort(magnitudes * random.uniform(0, 1, (1000, 5)), axis=1)
    return under("1,000 quartile fits", seconds(lambda: fit_quartiles(points)), target=1)


def weibull_refits() -> Result:
    """Bootstrap refits of Autosub3's ice-shelf log, each fault an observation."""
    model = Model(AUTOSUB3)
    mission_count = len(model.distances)
    clean = np.setdiff1d(np.arange(mission_count), model.mission_of)
    missions = np.concatenate([model.mission_of, clean])
    distances = model.distances[missions]
    fault_losses = model.best.values("ice_shelf", model.options)
    losses = np.concatenate([fault_losses, np.zeros(len(clean))])
    mission_weights = np.random.default_rng(0).standard_exponential((4000, mission_count))
    weights = mission_weights[:, missions]

    all_refits = median(seconds(lambda: fit_weibull(tally(distances, losses, weights))))
    ours = all_refits / len(weights)
    shapes = fit_weibull(tally(distances, losses, weights)).shape
    draws = iter(range(20))

    def by_lifelines() -> None:
        draw = next(draws)
        # Each observation is split into a loss and a survival, which share its weight.
        durations = np.tile(distances, 2)
        lost = np.repeat([1, 0], len(distances))
        shares = np.concatenate([losses, 1 - losses]) * np.tile(weights[draw], 2)
        counts = shares > 0
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            fitted = WeibullFitter().fit(durations[counts], lost[counts], weights=shares[counts])
        if abs(fitted.rho_ / shapes[draw] - 1) > 1e-2:
            sys.exit(
                f"Draw {draw}: lifelines gives the shape {fitted.rho_}, and Riskweb {shapes[draw]}."
            )

    theirs = median(seconds(by_lifelines, 20))
    speedup = theirs / ours
    return Result(
        name="A Weibull refit, against lifelines",
        measured=f"{speedup:,.0f} times ({ours * 1e6:.1f} µs against {theirs * 1e3:.0f} ms)",
        target="1,000 times",
        met=speedup >= 1000,
    )


def revisions() -> Result:
    """6,300 pools through the sea ice network. Making the peer's priors is not timed."""
    (scenario,) = AUTOSUB3.scenarios
    (network,) = AUTOSUB3.networks
    random = np.random.default_rng(0)
    mean = 10 ** random.uniform(-3, -0.3, 6300)
    total = 10 ** random.uniform(0, 2, 6300)
    variance = mean * (1 - mean) / (total + 1)
    ours = median(seconds(lambda: revise(mean, variance, transitions(Engine(network), scenario))))

    with tempfile.NamedTemporaryFile(suffix=".bif") as file:
        file.write(write_network(network, "bif"))
        file.flush()
        peer = pyagrum.loadBN(file.name)
    for name, prior in scenario.priors(network).items():
        peer.cpt(name).fillWith(prior.tolist())
    a = mean * total
    b = (1 - mean) * total
    masses = np.diff(special.betainc(a[:, None], b[:, None], EDGES))
    inference = pyagrum.LazyPropagation(peer)
    inference.addTarget("revised_loss")
    posteriors = []

    def by_pyagrum() -> None:
        for mass in masses.tolist():
            inference.setEvidence({"nominal_loss": mass})
            posteriors.append(inference.posterior("revised_loss").tolist())

    (theirs,) = seconds(by_pyagrum, 1)
    their_means = np.array(posteriors) @ MIDPOINTS
    our_means = masses @ transitions(Engine(network), scenario) @ MIDPOINTS
    if not np.allclose(their_means, our_means, rtol=1e-5):
        sys.exit("pyAgrum and Riskweb move the classes differently.")
    speedup = theirs / ours
    return Result(
        name="6,300 revisions, against pyAgrum",
        measured=f"{speedup:,.0f} times ({ours * 1e3:.0f} ms against {theirs:.1f} s)",
        target="5 times",
        met=speedup >= 5,
    )


def revised_campaign() -> Result:
    mission = PlannedMission(legs=(Leg("amundsen_sea", 60),), count=3)
    plan = Campaign(
        id="ice",
        name="In the Amundsen Sea",
        missions=(mission,),
        acceptable_loss=0.2,
        monitoring=25,
    )
    study = replace(AUTOSUB3, campaigns=(plan,))
    times = seconds(lambda: analyse(study), repeats=3)
    return under("A campaign in a revised environment, with its range", times, target=5)


def large_tree() -> Result:
    outline = "top: 10 of\n"
    for group in range(50):
        outline += f" g{group}: 2 of\n"
        for event in range(10):
            outline += f"  e{group}_{event} = 0.01\n"
    study = Snapshot(title="Invented", trees=(read_outline(outline, "t"),))
    times = seconds(lambda: analyse(study))
    return under("A tree of 500 events and 10^26 cut sets", times, target=2)


def run() -> Iterator[Result]:
    times = seconds(lambda: analyse(AUTOSUB3))
    yield under("Autosub3's whole analysis, 4,000 draws", times, target=1)
    yield from default_report()
    yield weibull_refits()
    yield quartile_fits()
    yield revisions()
    yield revised_campaign()
    yield large_tree()
