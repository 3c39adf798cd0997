"""Fixes and campaigns as immutable values."""

import datetime
from dataclasses import dataclass
from itertools import groupby


@dataclass(frozen=True)
class Mitigation:
    """`probability` is the chance that the fix works. If `asked`, it is put to the panel.

    `since` is the day from which it was fitted. The log's missions from then on are trials, besides
    those typed here.
    """

    fault: str
    action: str = ""
    probability: float | None = None
    variance: float | None = None
    trials: int = 0
    recurrences: int = 0
    asked: bool = False
    since: datetime.date | None = None


@dataclass(frozen=True)
class Leg:
    environment: str
    distance: float


@dataclass(frozen=True)
class PlannedMission:
    legs: tuple[Leg, ...]
    count: int = 1

    @property
    def merged_legs(self) -> list[Leg]:
        """Neighbouring legs in one environment, joined, so that splitting one changes no risk."""
        merged = []
        for environment, run in groupby(self.legs, key=lambda leg: leg.environment):
            distance = sum(leg.distance for leg in run)
            merged.append(Leg(environment, distance))
        return merged


@dataclass(frozen=True)
class Campaign:
    """A plan of missions.

    `monitoring` is how far the vehicle is watched, and could be recalled, before it is committed to
    a leg.
    """

    id: str
    name: str
    missions: tuple[PlannedMission, ...]
    acceptable_loss: float | None = None
    monitoring: float = 0.0
    clean_trials: tuple[float, ...] = ()

    @property
    def legs(self) -> list[tuple[Leg, int]]:
        """Each merged leg, with the number of times that it is run."""
        legs = []
        for mission in self.missions:
            for leg in mission.merged_legs:
                legs.append((leg, mission.count))
        return legs

    @property
    def environments(self) -> list[str]:
        """Each once, in the order in which the plan first enters them."""
        entered = []
        for mission in self.missions:
            entered += [leg.environment for leg in mission.legs]
        return list(dict.fromkeys(entered))
