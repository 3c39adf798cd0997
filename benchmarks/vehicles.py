"""Invented vehicles whose true risk is known. Nothing here uses Riskweb's own mathematics.

`dive` draws the faults of one dive, and `risk` is the exact chance that those faults lose the
vehicle under ice.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

# The median length of a logged mission, in km.
TYPICAL_LENGTH = 40.0


@dataclass(frozen=True)
class Incident:
    """A fault as it happened. `chance` is its true chance of losing the vehicle under ice.

    `outcome` is what it did to a dive in the safe water where the log is made. Faults of one
    `cause` repeat each other.
    """

    at: float
    chance: float
    outcome: str = "recovered"
    cause: int | None = None


class Vehicle:
    """Has `rate` faults on a typical dive, whose chances of loss average `severity`."""

    name = "By the kilometre"
    # A dive's expected faults grow as this power of its length.
    power = 1.0
    # Faults within this distance of the launch cost nothing, because the vehicle is recalled.
    watched = 0.0

    def __init__(self, rate: float, severity: float, random: np.random.Generator) -> None:
        self.rate = rate
        self.severity = severity
        self.random = random

    def expected(self, length: float) -> float:
        """The mean number of faults on a dive of this length."""
        return self.rate * (length / TYPICAL_LENGTH) ** self.power

    def places(self, length: float) -> list[float]:
        """Draw the distances at which one dive's faults come, in order."""
        count = self.random.poisson(self.expected(length))
        shares = self.random.random(count) ** (1 / self.power)
        return sorted((length * shares).tolist())

    def chance(self) -> float:
        """Draw one fault's chance of loss.

        Skewed as real panels' answers are: most faults are slight, and a few hold most of the risk.
        """
        return float(self.random.beta(0.5, 0.5 * (1 - self.severity) / self.severity))

    def dive(self, length: float) -> list[Incident]:
        return [Incident(at=at, chance=self.chance()) for at in self.places(length)]

    def risk(self, length: float) -> float:
        return 1 - math.exp(-self.expected(length) * self.severity)

    def mend(self, incident: Incident) -> float | None:
        """The chance that the fix fitted after a new fault works, or None if none is fitted."""
        return None


class ByDive(Vehicle):
    name = "By the dive"

    def expected(self, length: float) -> float:
        return self.rate


class ByBoth(Vehicle):
    name = "Half by each"

    def expected(self, length: float) -> float:
        return self.rate * (1 + length / TYPICAL_LENGTH) / 2


class Early(Vehicle):
    name = "Early in a dive"
    power = 0.5


class EarlyAndWatched(Early):
    name = "Early, and watched"
    watched = 10.0

    def risk(self, length: float) -> float:
        unwatched = self.expected(length) - self.expected(self.watched)
        return 1 - math.exp(-unwatched * self.severity)


class Wearing(Vehicle):
    name = "With wear"
    power = 2.0


class Clustering(Vehicle):
    """A cluster is one fault and a Poisson number of followers, all at one place."""

    name = "In clusters"
    followers = 2.0

    def expected(self, length: float) -> float:
        return super().expected(length) / (1 + self.followers)

    def dive(self, length: float) -> list[Incident]:
        incidents = []
        for at in self.places(length):
            for _ in range(1 + self.random.poisson(self.followers)):
                incidents.append(Incident(at=at, chance=self.chance()))
        return incidents

    def risk(self, length: float) -> float:
        survives_cluster = (1 - self.severity) * math.exp(-self.followers * self.severity)
        return 1 - math.exp(-self.expected(length) * (1 - survives_cluster))


class Aborting(Vehicle):
    name = "Ending their missions"
    aborts = 0.5

    def dive(self, length: float) -> list[Incident]:
        incidents: list[Incident] = []
        for incident in super().dive(length):
            if self.random.random() < self.aborts:
                return [*incidents, replace(incident, outcome="aborted")]
            incidents.append(incident)
        return incidents

    def risk(self, length: float) -> float:
        # Competing risks: the first fault that loses the vehicle or brings it home ends the dive.
        ends = self.severity + (1 - self.severity) * self.aborts
        return self.severity / ends * (1 - math.exp(-self.expected(length) * ends))


class Cured(Vehicle):
    """Has a fixed stock of causes, some far commoner than others.

    A fix that works removes its cause for good.
    """

    name = "Repeating, and cured"
    causes = 30
    fitted = 0.7

    def __init__(self, rate: float, severity: float, random: np.random.Generator) -> None:
        super().__init__(rate, severity, random)
        self.shares = random.dirichlet(np.ones(self.causes))
        self.chances = [self.chance() for _ in range(self.causes)]
        self.cured: set[int | None] = set()

    def dive(self, length: float) -> list[Incident]:
        incidents = []
        for at in self.places(length):
            cause = int(self.random.choice(self.causes, p=self.shares))
            if cause not in self.cured:
                incidents.append(Incident(at=at, chance=self.chances[cause], cause=cause))
        return incidents

    def risk(self, length: float) -> float:
        severity = 0.0
        for cause in range(self.causes):
            if cause not in self.cured:
                severity += self.shares[cause] * self.chances[cause]
        return 1 - math.exp(-self.expected(length) * severity)

    def mend(self, incident: Incident) -> float | None:
        if self.random.random() >= self.fitted:
            return None
        works = self.random.uniform(0.5, 0.95)
        if self.random.random() < works:
            self.cured.add(incident.cause)
        return works


class Sinking(Vehicle):
    """Half of its risk comes from faults that sink it in any water.

    Another of its kind then carries on the log.
    """

    name = "Sinking the vehicle"

    def dive(self, length: float) -> list[Incident]:
        incidents: list[Incident] = []
        for incident in super().dive(length):
            if self.random.random() < self.severity / 2:
                return [*incidents, Incident(at=incident.at, chance=1.0, outcome="lost")]
            incidents.append(replace(incident, chance=incident.chance / 2))
        return incidents

    def risk(self, length: float) -> float:
        survives_fault = (1 - self.severity / 2) ** 2
        return 1 - math.exp(-self.expected(length) * (1 - survives_fault))


KINDS = (
    Vehicle,
    ByDive,
    ByBoth,
    Early,
    EarlyAndWatched,
    Wearing,
    Clustering,
    Aborting,
    Cured,
    Sinking,
)
