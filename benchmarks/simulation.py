"""An invented vehicle's log, panel and plan, as the study that its owner would bring to Riskweb."""

import datetime
import math
from dataclasses import dataclass, field

import numpy as np

from benchmarks.vehicles import TYPICAL_LENGTH, Incident, Vehicle
from elicitation.inputs import LOSS, Answer, Environment, Fault, Mission, Quantity
from reports.snapshot import Options, Snapshot
from survival.inputs import Campaign, Leg, Mitigation, PlannedMission

ICE = "ice"
FIRST_DAY = datetime.date(2020, 1, 1)
# The limits tried are 2/3 and 4 times the truth, and both must be ones that an owner might set.
LEAST_TRUTH, MOST_TRUTH = 0.02, 0.15
# Standard deviations of logarithms: a mission's length, an expert's lean on every answer, and the scatter of each.
LENGTH_SPREAD, LEAN, SCATTER = 0.8, 0.7, 0.7


@dataclass
class Log:
    """`chances` holds the true chance of each fault that is put to the panel."""

    missions: list[Mission] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    fixes: list[Mitigation] = field(default_factory=list)
    chances: dict[str, float] = field(default_factory=dict)
    originals: dict[int, str] = field(default_factory=dict)

    def fly(self, vehicle: Vehicle, length: float) -> None:
        mission = f"M{len(self.missions) + 1}"
        day = FIRST_DAY + datetime.timedelta(len(self.missions))
        outcome = "recovered"
        for incident in vehicle.dive(length):
            if incident.outcome != "recovered":
                outcome = incident.outcome
                length = incident.at
            # Nobody learns what sank a vehicle, so only the loss is logged.
            if incident.outcome != "lost":
                self._record(vehicle, incident, mission, day)
        self.missions.append(Mission(mission, length, day, outcome=outcome))

    def _record(
        self, vehicle: Vehicle, incident: Incident, mission: str, day: datetime.date
    ) -> None:
        fault = f"F{len(self.faults) + 1}"
        if incident.cause in self.originals:
            self.faults.append(
                Fault(
                    fault,
                    mission,
                    "Invented",
                    repeats=self.originals[incident.cause],
                    at=incident.at,
                )
            )
            return
        self.faults.append(Fault(fault, mission, "Invented", at=incident.at))
        self.chances[fault] = incident.chance
        if incident.cause is not None:
            self.originals[incident.cause] = fault
        works = vehicle.mend(incident)
        if works is not None:
            self.fixes.append(
                Mitigation(fault, probability=works, since=day + datetime.timedelta(1))
            )


@dataclass(frozen=True)
class Case:
    """`truth` is the chance of losing `vehicle`, as it is at the end of its log, in the study's one campaign."""

    vehicle: Vehicle
    study: Snapshot
    truth: float


def draw_case(kind: type[Vehicle], random: np.random.Generator) -> Case:
    while True:
        vehicle = kind(
            rate=_log_uniform(0.3, 2, random),
            severity=_log_uniform(0.01, 0.2, random),
            random=random,
        )
        log = Log()
        for _ in range(random.integers(10, 60, endpoint=True)):
            log.fly(vehicle, TYPICAL_LENGTH * random.lognormal(0, LENGTH_SPREAD))
        dives = int(random.integers(1, 6, endpoint=True))
        length = TYPICAL_LENGTH * _log_uniform(0.5, 2, random)
        truth = 1 - (1 - vehicle.risk(length)) ** dives
        if LEAST_TRUTH <= truth <= MOST_TRUTH:
            break
    plan = PlannedMission((Leg(ICE, length),), count=dives)
    study = Snapshot(
        title="An invented vehicle",
        options=Options(seed=int(random.integers(2**31))),
        environments=(Environment(ICE, "Under ice"),),
        missions=tuple(log.missions),
        faults=tuple(log.faults),
        mitigations=tuple(log.fixes),
        answers=tuple(ask_panel(log.chances, random)),
        campaigns=(Campaign("plan", "The plan", (plan,), monitoring=vehicle.watched),),
    )
    return Case(vehicle, study, truth)


def ask_panel(chances: dict[str, float], random: np.random.Generator) -> list[Answer]:
    """The experts are right on average, but for the few answers that must be cut down to 1."""
    answers = []
    for number in range(random.integers(3, 8, endpoint=True)):
        lean = _factor(LEAN, random)
        for fault, chance in chances.items():
            probability = min(1.0, chance * lean * _factor(SCATTER, random))
            answers.append(
                Answer(
                    f"E{number + 1}",
                    Quantity(LOSS, fault, ICE),
                    probability=probability,
                    confidence=3,
                )
            )
    return answers


def _factor(spread: float, random: np.random.Generator) -> float:
    """Lognormal, with a mean of 1."""
    return random.lognormal(-(spread**2) / 2, spread)


def _log_uniform(least: float, most: float, random: np.random.Generator) -> float:
    return math.exp(random.uniform(math.log(least), math.log(most)))
