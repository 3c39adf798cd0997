"""Each fault's fix, from the register and from what the panel said of it."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from elicitation.inputs import MITIGATION, Elicitation, Quantity
from elicitation.panel import Panel
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix, update_fix


class Logged(NamedTuple):
    """What the log says of one fix."""

    trials: int = 0
    recurrences: int = 0


def logged_trials(study: Elicitation, mitigations: Iterable[Mitigation]) -> dict[str, Logged]:
    """What the log says of each fix, by fault.

    A mission dated on or after `since` is a trial, and one recurrence if it holds any repeats.
    """
    came_back_on: dict[str, set[str]] = defaultdict(set)
    for fault in study.faults:
        if fault.repeats and not fault.archived:
            came_back_on[fault.repeats].add(fault.mission)
    logged = {}
    for typed in mitigations:
        trials = _missions_since(study, typed.since) if typed.since else set()
        recurrences = trials & came_back_on[typed.fault]
        logged[typed.fault] = Logged(trials=len(trials), recurrences=len(recurrences))
    return logged


def _missions_since(study: Elicitation, day: datetime.date) -> set[str]:
    return {mission.id for mission in study.missions if mission.date and mission.date >= day}


def with_logged_trials(
    study: Elicitation, mitigations: Iterable[Mitigation]
) -> tuple[Mitigation, ...]:
    """The fixes, with the log's trials and recurrences added to the typed ones.

    Apply it only once.
    """
    mitigations = tuple(mitigations)
    logged = logged_trials(study, mitigations)
    counted = []
    for typed in mitigations:
        trials = typed.trials + logged[typed.fault].trials
        recurrences = typed.recurrences + logged[typed.fault].recurrences
        counted.append(replace(typed, trials=trials, recurrences=recurrences))
    return tuple(counted)


def assess_fixes(panel: Panel, mitigations: Iterable[Mitigation]) -> dict[str, Fix | None]:
    """By original fault, from the fixes as they were typed: the log's trials are added here.

    The panel's answers override a typed figure. None where nobody has said how likely the fix is to
    work. A fault with no fix is left out.
    """
    counted = with_logged_trials(panel.study, mitigations)
    registered = {mitigation.fault: mitigation for mitigation in counted}
    faults = [fault.id for fault in panel.study.faults if not fault.repeats]
    elicited = panel.pool([Quantity(MITIGATION, fault) for fault in faults])
    fixes: dict[str, Fix | None] = {}
    for place, fault in enumerate(faults):
        given = registered.get(fault, Mitigation(fault))
        if elicited.experts[place]:
            given = replace(
                given,
                probability=float(elicited.linear[place]),
                variance=float(elicited.variance[place]),
            )
        if given.probability is not None:
            fixes[fault] = update_fix(
                given.probability,
                given.variance,
                trials=given.trials,
                recurrences=given.recurrences,
            )
        elif fault in registered:
            fixes[fault] = None
    return fixes
