"""The cross-check a second time, loop by loop, written from the method's description and not from Riskweb's code."""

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
        self.places = {leg.environment for planned in campaign.missions for leg in planned.legs}
        self.values = {}
        self.unfixed = {}
        for fault in study.faults:
            if fault.mission:
                self.unfixed[fault.id] = self.panel.unfixed(fault)
                for place in self.places:
                    self.values[fault.id, place] = self.panel.value(fault, place)

    def has_figure(self):
        distance = sum(each.distance for each in self.logs()[0])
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
        for each in whole:
            if each.distance > watched:
                faults = [fault for fault in each.faults if fault.at is None or fault.at > watched]
                cut.append(Logged(each.mission, each.distance - watched, faults))
        if watched > 0 and cut:
            return [whole, cut]
        return [whole]

    def terms(self, log):
        """For the reading by dive and the one by distance, each set of environments with the factor on its W."""
        by_dive = []
        by_distance = []
        logged_distance = sum(each.distance for each in log)
        for planned in self.campaign.missions:
            by_dive.append(({leg.environment for leg in planned.legs}, planned.count / len(log)))
            for leg in planned.legs:
                by_distance.append(
                    ({leg.environment}, planned.count * leg.distance / logged_distance)
                )
        return by_dive, by_distance

    def lost_in(self, mission, places):
        if mission.outcome != "lost":
            return False
        if not mission.counts_in:
            return True
        return any(
            place in mission.counts_in or self.lost_in(mission, self.panel.parts[place])
            for place in places
        )

    def reading(self, log, terms):
        parts = defaultdict(float)
        for places, factor in terms:
            parts["(unseen)"] += factor * 0.25
            for each in log:
                cost = 0
                for fault in each.faults:
                    added = self.unfixed[fault.id] * max(
                        self.values[fault.id, place] for place in places
                    )
                    parts[fault.repeats or fault.id] += factor * added
                    cost += added
                if self.lost_in(each.mission, places) and cost < 1:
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
        longest = max(
            sum(leg.distance for leg in planned.legs) for planned in self.campaign.missions
        )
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
            smaller = np.minimum(
                *(
                    self.hazards(log, terms, lowered, weights, 0 * unseen)
                    for terms in self.terms(log)
                )
            )
            larger = np.maximum(
                *(self.hazards(log, terms, raised, weights, unseen) for terms in self.terms(log))
            )
            lows.append(1 - np.exp(-smaller))
            highs.append(1 - np.exp(-larger))
        return lows, highs

    def hazards(self, log, terms, factors, weights, unseen):
        hazard = 0
        for places, factor in terms:
            hazard += factor * unseen
            for each in log:
                cost = 0
                for fault in each.faults:
                    values = [
                        np.minimum(1, self.values[fault.id, place] * factors[place])
                        for place in places
                    ]
                    cost += self.unfixed[fault.id] * np.max(values, axis=0)
                if self.lost_in(each.mission, places):
                    cost = np.maximum(cost, 1)
                hazard += factor * cost * weights.get(each.mission.id, 0)
        return hazard
