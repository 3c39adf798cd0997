"""On random studies, bad news never lowers the cross-check, and good news never raises it."""

from dataclasses import replace
from functools import cache

import pytest

from elicitation.inputs import Mission
from reports.analysis.cross_checks import check_of
from reports.analysis.model import Model
from survival.inputs import Mitigation
from tests.support.random_studies import PLACES, Dice, random_study

SEEDS = range(120)
ROUNDING = 1e-12


def swapped(things, old, *new):
    place = things.index(old)
    return (*things[:place], *new, *things[place + 1 :])


def replanned(study, **changes):
    return replace(study, campaigns=(replace(study.campaigns[0], **changes),))


def add_a_fault(study, dice):
    fault = dice.fault("new", dice.choice(study.missions))
    faults = (*study.faults, fault)
    answers = (*study.answers, *dice.answers("new"))
    return replace(study, faults=faults, answers=answers)


def add_a_fault_that_is_fixed(study, dice):
    return replace(add_a_fault(study, dice), mitigations=(*study.mitigations, dice.fix("new")))


def add_a_repeat(study, dice):
    original = dice.choice([fault for fault in study.faults if not fault.repeats])
    repeat = dice.fault("new", dice.choice(study.missions), repeats=original.id)
    return replace(study, faults=(*study.faults, repeat))


def mark_a_mission_lost(study, dice):
    mission = dice.choice(study.missions)
    counts_in = ()
    if mission.outcome != "lost":
        counts_in = dice.sometimes(0.5, (dice.choice(PLACES),), ())
    lost = replace(mission, outcome="lost", counts_in=counts_in)
    return replace(study, missions=swapped(study.missions, mission, lost))


def raise_an_answer(study, dice):
    answer = dice.choice(study.answers)
    if answer.quartiles:
        old = answer.quartiles
        new = old._replace(q1=1.5 * old.q1, median=1.5 * old.median, q3=1.5 * old.q3)
        raised = replace(answer, quartiles=new)
    elif answer.outcome == "S":
        raised = replace(answer, outcome="L")
    else:
        raised = replace(answer, probability=dice.uniform(answer.probability, 1))
    return replace(study, answers=swapped(study.answers, answer, raised))


def add_a_planned_mission(study, dice):
    return replanned(study, missions=(*study.campaigns[0].missions, dice.planned_mission()))


def lengthen_a_leg(study, dice):
    missions = study.campaigns[0].missions
    mission = dice.choice(missions)
    leg = dice.choice(mission.legs)
    longer_leg = replace(leg, distance=leg.distance + dice.distance())
    longer = replace(mission, legs=swapped(mission.legs, leg, longer_leg))
    return replanned(study, missions=swapped(missions, mission, longer))


def add_a_leg(study, dice):
    missions = study.campaigns[0].missions
    mission = dice.choice(missions)
    longer = replace(mission, legs=(*mission.legs, dice.planned_mission().legs[0]))
    return replanned(study, missions=swapped(missions, mission, longer))


def split_a_planned_mission(study, dice):
    """Between two legs, or part of the way along one."""
    missions = study.campaigns[0].missions
    mission = dice.choice(missions)
    legs = mission.legs
    if len(legs) == 1 or dice.random() < 0.5:
        leg = dice.choice(legs)
        part = dice.uniform(0.1, 0.9) * leg.distance
        start = replace(leg, distance=part)
        rest = replace(leg, distance=leg.distance - part)
        legs = swapped(legs, leg, start, rest)
    cut = dice.randrange(1, len(legs))
    halves = replace(mission, legs=legs[:cut]), replace(mission, legs=legs[cut:])
    return replanned(study, missions=swapped(missions, mission, *halves))


def log_a_clean_mission(study, dice):
    distance = dice.distance() * dice.choice([0, 1, 1, 5])
    clean = Mission("new", distance, dice.sometimes(0.5, dice.day()))
    return replace(study, missions=(*study.missions, clean))


def plan_a_clean_trial(study, dice):
    return replanned(study, clean_trials=(*study.campaigns[0].clean_trials, dice.distance()))


def try_every_fix_again(study, dice):
    fixes = [replace(fix, trials=fix.trials + dice.randint(1, 20)) for fix in study.mitigations]
    return replace(study, mitigations=tuple(fixes))


def rate_every_fix_higher(study, dice):
    """Above the old posterior and with nearly no variance, so that the posterior must rise."""
    posteriors = Model(study).fixes
    fixes = []
    for fix in study.mitigations:
        posterior = posteriors[fix.fault].posterior_mean if posteriors[fix.fault] else 0
        higher = posterior + dice.uniform(0.1, 0.9) * (1 - posterior)
        fixes.append(replace(fix, probability=higher, variance=1e-9))
    return replace(study, mitigations=tuple(fixes))


def fix_what_has_no_fix(study, dice):
    fixed = {fix.fault for fix in study.mitigations}
    unfixed = [fault for fault in study.faults if not fault.repeats and fault.id not in fixed]
    fixes = [Mitigation(fault.id, probability=dice.random()) for fault in unfixed]
    return replace(study, mitigations=(*study.mitigations, *fixes))


def cross_check(study):
    return check_of(Model(study), study.campaigns[0]).loss


@cache
def unchanged(seed):
    study = random_study(seed)
    return study, cross_check(study)


def rises(change):
    found = {}
    for seed in SEEDS:
        study, before = unchanged(seed)
        changed = change(study, Dice(f"{change.__name__} {seed}"))
        found[seed] = cross_check(changed) - before
    return found


@pytest.mark.parametrize(
    "change",
    [
        add_a_fault,
        add_a_fault_that_is_fixed,
        add_a_repeat,
        mark_a_mission_lost,
        raise_an_answer,
        add_a_planned_mission,
        lengthen_a_leg,
        add_a_leg,
        split_a_planned_mission,
    ],
)
def test_it_never_falls(change):
    found = rises(change)
    # Written so that a blank fails too.
    assert [seed for seed, rise in found.items() if not rise >= -ROUNDING] == []
    assert sum(rise > ROUNDING for rise in found.values()) >= 10


@pytest.mark.parametrize(
    "change",
    [
        log_a_clean_mission,
        plan_a_clean_trial,
        try_every_fix_again,
        rate_every_fix_higher,
        fix_what_has_no_fix,
    ],
)
def test_it_never_rises(change):
    found = rises(change)
    assert [seed for seed, rise in found.items() if not rise <= ROUNDING] == []
    assert sum(rise < -ROUNDING for rise in found.values()) >= 10
