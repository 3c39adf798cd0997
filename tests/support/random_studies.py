"""Small invented studies, drawn from a seed, that use all on which the cross-check depends."""

import datetime
import random

from elicitation.inputs import (
    LOSS,
    Answer,
    Environment,
    Fault,
    GroupMember,
    Mission,
    Quantity,
    Quartiles,
)
from reports.snapshot import Options, Snapshot
from survival.inputs import Campaign, Leg, Mitigation, PlannedMission

JUDGED = ("open", "coast", "ice")
ENVIRONMENTS = (
    *(Environment(place, place.title()) for place in JUDGED),
    Environment("icy_coast", "Icy coast", combines=("coast", "ice")),
)
PLACES = tuple(environment.id for environment in ENVIRONMENTS)
EXPERTS = ("A", "B", "C", "D")


class Dice(random.Random):
    def sometimes(self, chance, value, otherwise=None):
        return value if self.random() < chance else otherwise

    def day(self):
        return datetime.date(2024, 1, self.randint(1, 12))

    def distance(self):
        """Often round, so that missions and faults fall exactly at the end of the watched run."""
        return self.sometimes(0.3, self.choice([5.0, 10.0, 20.0]), self.uniform(1, 80))

    def probability(self):
        return self.sometimes(0.06, self.choice([0.0, 1.0]), 10 ** self.uniform(-3, -0.3))

    def some(self, things, least=1):
        return self.sample(things, self.randint(least, len(things)))

    def mission(self, name):
        outcome = self.choices(["recovered", "aborted", "lost"], [8, 1, 1])[0]
        counts_in = ()
        if outcome == "lost":
            counts_in = self.sometimes(0.6, tuple(self.sample(PLACES, self.randint(1, 2))), ())
        return Mission(
            name,
            self.distance(),
            self.sometimes(0.8, self.day()),
            outcome=outcome,
            counts_in=counts_in,
        )

    def fault(self, name, mission, repeats=""):
        along = self.distance() / self.choice([1, 4])
        at = self.sometimes(0.6, min(mission.distance, along))
        return Fault(name, mission.id, "Invented", repeats=repeats, at=at)

    def answers(self, fault, places=JUDGED):
        answers = []
        for place in places:
            quantity = Quantity(LOSS, fault, place)
            for expert in self.some(EXPERTS):
                answers.append(self.answer(expert, quantity))
            if self.random() < 0.15:
                answers.append(Answer("consensus", quantity, probability=self.probability()))
        return answers

    def answer(self, expert, quantity):
        form = self.choices(["direct", "forced_choice", "quartiles"], [40, 4, 1])[0]
        if form == "forced_choice":
            return Answer(
                expert,
                quantity,
                form,
                probability=self.uniform(0.5, 1),
                outcome=self.choice("SSSL"),
            )
        confidence = self.sometimes(0.8, self.randint(1, 5))
        if form == "quartiles":
            median = self.uniform(0.01, 0.3)
            quartiles = Quartiles(lower=0, q1=median / 2, median=median, q3=median * 1.8, upper=1)
            return Answer(expert, quantity, form, quartiles=quartiles, confidence=confidence)
        return Answer(expert, quantity, probability=self.probability(), confidence=confidence)

    def fix(self, fault):
        trials = self.sometimes(0.4, self.randint(1, 6), 0)
        return Mitigation(
            fault,
            probability=self.choice([None, 0.0, 1.0, 0.05, 0.2, 0.5, 0.6, 0.8, 0.9]),
            variance=self.sometimes(0.3, self.uniform(0.001, 0.1)),
            trials=trials,
            recurrences=self.sometimes(0.2, min(trials, 1), 0),
            since=self.sometimes(0.5, self.day()),
        )

    def planned_mission(self):
        legs = [Leg(self.choice(PLACES), self.distance()) for _ in range(self.randint(1, 3))]
        return PlannedMission(tuple(legs), count=self.randint(1, 2))

    def campaign(self):
        return Campaign(
            "plan",
            "The plan",
            tuple(self.planned_mission() for _ in range(self.randint(1, 2))),
            acceptable_loss=self.sometimes(0.9, self.uniform(0.1, 0.6)),
            monitoring=self.choice([0.0, 0.0, 5.0, 10.0, 20.0, self.uniform(1, 100)]),
            clean_trials=tuple(self.distance() for _ in range(self.choice([0, 0, 1, 3]))),
        )

    def originals(self, missions):
        """Faults that repeat no other, with their answers and their fixes."""
        faults = []
        answers = []
        fixes = []
        for number in range(self.randint(1, 6)):
            name = f"F{number}"
            on_the_bench = Fault(name, "", "Invented")
            at_sea = self.fault(name, self.choice(missions))
            faults.append(self.sometimes(0.2, on_the_bench, at_sea))
            answers += self.answers(name)
            if self.random() < 0.7:
                fixes.append(self.fix(name))
        return faults, answers, fixes

    def repeats(self, missions, originals):
        """Repeats of those faults, and the answers that a few have of their own."""
        faults = []
        answers = []
        for number in range(self.randint(0, 5)):
            name = f"R{number}"
            mission = self.choice(missions)
            faults.append(self.fault(name, mission, repeats=self.choice(originals).id))
            if self.random() < 0.3:
                answers += self.answers(name, self.some(JUDGED))
        return faults, answers

    def members(self):
        members = []
        for place in JUDGED:
            for expert in self.sample(EXPERTS, 2):
                members.append(GroupMember(environment=place, group="hopeful", expert=expert))
        return members

    def options(self, answers, draws):
        groups = ["all", "all", "hopeful", "hopeful"]
        if any(answer.forced for answer in answers):
            groups.append("forced_choice")
        return Options(
            pool=self.choice(["linear", "log"]),
            weights=self.choice(["confidence", "equal"]),
            count=self.choice(["faults", "missions"]),
            monitoring=self.choice(["within", "before"]),
            group=self.choice(groups),
            draws=draws,
        )


def random_study(seed, draws=0):
    dice = Dice(seed)
    missions = [dice.mission(f"M{number}") for number in range(dice.randint(2, 12))]
    originals, answers, fixes = dice.originals(missions)
    repeats, answers_on_repeats = dice.repeats(missions, originals)
    answers += answers_on_repeats
    members = dice.members()
    return Snapshot(
        title="A random study",
        options=dice.options(answers, draws),
        environments=ENVIRONMENTS,
        missions=tuple(missions),
        faults=(*originals, *repeats),
        answers=tuple(answers),
        groups=tuple(members),
        mitigations=tuple(fixes),
        campaigns=(dice.campaign(),),
    )
