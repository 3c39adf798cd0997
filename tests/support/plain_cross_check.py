"""The cross-check a second time, loop by loop.

It is written from the method's description, and not from Riskweb's code.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import stats

from elicitation.inputs import Mission
from tests.support.plain_panel import PlainPanel


class Logged(NamedTuple):
    mission: Mission
    distance: float
    faults: list


def chance(hazard):
    return 1 - math.exp(-hazard)


def total(parts):
    return sum(parts.values())


class PlainCrossCheck:
    """A reading is a dictionary of each fault's part of H."""

    def __init__(self, study, campaign):
        self.study = study
        self.campaign = campaign
        self.panel = PlainPanel(study)
        self.places = set()
        for planned in campaign.missions:
            self.places.update(leg.environment for leg in planned.legs)
        self.values = {}
        self.unfixed = {}
        for fault in study.faults:
            if fault.mission:
                self.unfixed[fault.id] = self.panel.unfixed(fault)
                for place in self.places:
                    self.values[fault.id, place] = self.panel.value(fault, place)

    def has_figure(self):
        whole_log = self.logs()[0]
        distance = sum(logged.distance for logged in whole_log)
        return distance > 0 and not any(math.isnan(value) for value in self.values.values())

    def logs(self, more_trials=()):
        """The whole log, and then the cut log if there is one."""
        whole = []
        for mission in self.study.missions:
            faults = [fault for fault in self.study.faults if fault.mission == mission.id]
            whole.append(Logged(mission, mission.distance, faults))
        for distance in [*self.campaign.clean_trials, *more_trials]:
            whole.append(Logged(Mission("trial", distance), distance, []))
        watched = self.campaign.monitoring
        cut = []
        for logged in whole:
            if logged.distance > watched:
                faults = [
                    fault for fault in logged.faults if fault.at is None or fault.at > watched
                ]
                cut.append(Logged(logged.mission, logged.distance - watched, faults))
        if watched > 0 and cut:
            return [whole, cut]
        return [whole]

    def terms(self, log):
        """For the readings by dive and by distance: sets of environments, with W's factor."""
        by_dive = []
        by_distance = []
        logged_distance = sum(logged.distance for logged in log)
        for planned in self.campaign.missions:
            places = {leg.environment for leg in planned.legs}
            by_dive.append((places, planned.count / len(log)))
            for leg in planned.legs:
                factor = planned.count * leg.distance / logged_distance
                by_distance.append(({leg.environment}, factor))
        return by_dive, by_distance

    def lost_in(self, mission, places):
        if mission.outcome != "lost":
            return False
        if not mission.counts_in:
            return True
        for place in places:
            if place in mission.counts_in or self.lost_in(mission, self.panel.parts[place]):
                return True
        return False

    def reading(self, log, terms):
        parts = defaultdict(float)
        for places, factor in terms:
            parts["(unseen)"] += factor * 0.25
            for logged in log:
                cost = 0
                for fault in logged.faults:
                    worst = max(self.values[fault.id, place] for place in places)
                    added = self.unfixed[fault.id] * worst
                    parts[fault.repeats or fault.id] += factor * added
                    cost += added
                if self.lost_in(logged.mission, places) and cost < 1:
                    parts["(lost)"] += factor * (1 - cost)
        return parts

    def kept(self, more_trials=()):
        """The readings by dive and by distance, on the log whose larger reading is lower."""
        pairs = []
        for log in self.logs(more_trials):
            pairs.append([self.reading(log, terms) for terms in self.terms(log)])
        return min(pairs, key=lambda pair: max(map(total, pair)))

    def figures(self, more_trials=()):
        if not self.has_figure():
            return {"loss": math.nan, "by_dive": math.nan, "by_distance": math.nan}
        by_dive, by_distance = (chance(total(reading)) for reading in self.kept(more_trials))
        return {"loss": max(by_dive, by_distance), "by_dive": by_dive, "by_distance": by_distance}

    def shares(self):
        if not self.has_figure():
            return {}
        parts = max(self.kept(), key=total)
        return {fault: part / total(parts) for fault, part in parts.items() if part > 0}

    def trials_needed(self):
        limit = self.campaign.acceptable_loss
        if limit is None or not self.has_figure():
            return math.nan
        longest = 0
        for planned in self.campaign.missions:
            longest = max(longest, sum(leg.distance for leg in planned.legs))
        trials = []
        while self.figures(trials)["loss"] > limit:
            trials.append(longest)
        return len(trials)

    def drawn(self, draws, random):
        """For each log, the draws whose 5% point is `low` and those whose 95% point is `high`."""
        level = random.random(draws)
        unseen = random.gamma(0.5, 1, draws)
        weights = {mission.id: random.exponential(1, draws) for mission in self.study.missions}
        raised = {}
        lowered = {}
        for place in self.places:
            spread = self.panel.spread(place)
            raised[place] = np.exp(spread.error * stats.t.ppf(level, spread.experts + 1))
            lowered[place] = spread.shrink * raised[place]
        lows = []
        highs = []
        for log in self.logs():
            least = []
            most = []
            for terms in self.terms(log):
                least.append(self.hazards(log, terms, lowered, weights, unseen=np.zeros(draws)))
                most.append(self.hazards(log, terms, raised, weights, unseen=unseen))
            lows.append(1 - np.exp(-np.min(least, axis=0)))
            highs.append(1 - np.exp(-np.max(most, axis=0)))
        return lows, highs

    def hazards(self, log, terms, factors, weights, unseen):
        hazard = 0
        for places, factor in terms:
            hazard += factor * unseen
            for logged in log:
                cost = 0
                for fault in logged.faults:
                    values = [self.values[fault.id, place] * factors[place] for place in places]
                    worst = np.minimum(1, np.max(values, axis=0))
                    cost += self.unfixed[fault.id] * worst
                if self.lost_in(logged.mission, places):
                    cost = np.maximum(cost, 1)
                hazard += factor * cost * weights.get(logged.mission.id, 0)
        return hazard
