"""An invented vehicle's log, panel and plan, as the study that its owner would bring.

The order of the random draws fixes the figures in docs/validation.md.
"""

import datetime
import math
from dataclasses import dataclass, field, replace

import numpy as np

from benchmarks.vehicles import TYPICAL_LENGTH, Incident, Vehicle
from elicitation.inputs import LOSS, Answer, Environment, Fault, Mission, Quantity
from reports.snapshot import Options, Snapshot
from survival.inputs import Campaign, Leg, Mitigation, PlannedMission

ICE = "ice"
FIRST_DAY = datetime.date(2020, 1, 1)
# The limits tried are 2/3 and 4 times the truth, and both must be ones that an owner might set.
LEAST_TRUTH = 0.02
MOST_TRUTH = 0.15
# Standard deviations of the logarithms of a mission's length, of an expert's lean on every answer,
# and of each answer's own scatter.
LENGTH_SPREAD = 0.8
LEAN = 0.7
SCATTER = 0.7


@dataclass
class Log:
    """`chances` holds the true chance of each fault that is put to the panel.

    `originals` holds the first fault of each cause, which later ones repeat.
    """

    missions: list[Mission] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    fixes: list[Mitigation] = field(default_factory=list)
    chances: dict[str, float] = field(default_factory=dict)
    originals: dict[int, str] = field(default_factory=dict)

    def fly(self, vehicle: Vehicle, length: float) -> None:
        """Log one more mission, which a fault may end short of `length`."""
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
        self.missions.append(Mission(id=mission, distance=length, date=day, outcome=outcome))

    def _record(
        self, vehicle: Vehicle, incident: Incident, mission: str, day: datetime.date
    ) -> None:
        code = f"F{len(self.faults) + 1}"
        fault = Fault(id=code, mission=mission, description="Invented", at=incident.at)
        if incident.cause in self.originals:
            self.faults.append(replace(fault, repeats=self.originals[incident.cause]))
            return
        self.faults.append(fault)
        self.chances[code] = incident.chance
        if incident.cause is not None:
            self.originals[incident.cause] = code
        chance_it_works = vehicle.mend(incident)
        if chance_it_works is not None:
            next_day = day + datetime.timedelta(1)
            self.fixes.append(Mitigation(fault=code, probability=chance_it_works, since=next_day))


@dataclass(frozen=True)
class Case:
    """`truth` is the chance of losing `vehicle`, as its log leaves it, in the one campaign."""

    vehicle: Vehicle
    study: Snapshot
    truth: float


def draw_case(kind: type[Vehicle], random: np.random.Generator) -> Case:
    """Draw vehicles, logs and plans until the true risk is in range, and then ask a panel."""
    while True:
        vehicle = kind(
            rate=_log_uniform(0.3, 2, random),
            severity=_log_uniform(0.01, 0.2, random),
            random=random,
        )
        log = Log()
        mission_count = random.integers(10, 60, endpoint=True)
        for _ in range(mission_count):
            log.fly(vehicle, TYPICAL_LENGTH * random.lognormal(0, LENGTH_SPREAD))
        dives = int(random.integers(1, 6, endpoint=True))
        length = TYPICAL_LENGTH * _log_uniform(0.5, 2, random)
        truth = 1 - (1 - vehicle.risk(length)) ** dives
        if LEAST_TRUTH <= truth <= MOST_TRUTH:
            break
    plan = PlannedMission((Leg(ICE, length),), count=dives)
    seed = int(random.integers(2**31))
    answers = ask_panel(log.chances, random)
    study = Snapshot(
        title="An invented vehicle",
        options=Options(seed=seed),
        environments=(Environment(ICE, "Under ice"),),
        missions=tuple(log.missions),
        faults=tuple(log.faults),
        mitigations=tuple(log.fixes),
        answers=tuple(answers),
        campaigns=(Campaign("plan", "The plan", (plan,), monitoring=vehicle.watched),),
    )
    return Case(vehicle=vehicle, study=study, truth=truth)


def ask_panel(chances: dict[str, float], random: np.random.Generator) -> list[Answer]:
    """The experts are right on average, but for the few answers that must be cut down to 1."""
    answers = []
    expert_count = random.integers(3, 8, endpoint=True)
    for number in range(expert_count):
        lean = _factor(LEAN, random)
        for fault, chance in chances.items():
            probability = min(1.0, chance * lean * _factor(SCATTER, random))
            answer = Answer(
                expert=f"E{number + 1}",
                quantity=Quantity(kind=LOSS, item=fault, environment=ICE),
                probability=probability,
                confidence=3,
            )
            answers.append(answer)
    return answers


def _factor(spread: float, random: np.random.Generator) -> float:
    """Lognormal, with a mean of 1."""
    return random.lognormal(-(spread**2) / 2, spread)


def _log_uniform(least: float, most: float, random: np.random.Generator) -> float:
    return math.exp(random.uniform(math.log(least), math.log(most)))
