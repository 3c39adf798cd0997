"""Each fault's fix, from the register and from what the panel said of it."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from elicitation.inputs import MITIGATION, Elicitation, Quantity
from elicitation.panel import Panel
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix, update_fix


def with_logged_trials(study: Elicitation, mitigations: Iterable[Mitigation]) -> tuple[Mitigation, ...]:
    """Each dated fix, with the log's trials and recurrences added to the typed ones. Apply it only once.

    A mission dated on or after `since` is a trial. It is one recurrence if it holds any repeats of the fault.
    """
    came_back_on: dict[str, set[str]] = defaultdict(set)
    for fault in study.faults:
        if fault.repeats and not fault.archived:
            came_back_on[fault.repeats].add(fault.mission)
    counted = []
    for typed in mitigations:
        if typed.since is None:
            counted.append(typed)
            continue
        trials = {mission.id for mission in study.missions if mission.date and mission.date >= typed.since}
        recurrences = trials & came_back_on[typed.fault]
        counted.append(
            replace(typed, trials=typed.trials + len(trials), recurrences=typed.recurrences + len(recurrences))
        )
    return tuple(counted)


def assess_fixes(panel: Panel, mitigations: Iterable[Mitigation]) -> dict[str, Fix | None]:
    """By original fault, from the fixes as they were typed: the log's trials are added here.

    The panel's answers override a typed figure. None where nobody has said how likely it is to work.
    """
    typed = {mitigation.fault: mitigation for mitigation in with_logged_trials(panel.study, mitigations)}
    faults = [fault.id for fault in panel.study.faults if not fault.repeats]
    elicited = panel.pool([Quantity(MITIGATION, fault) for fault in faults])
    fixes: dict[str, Fix | None] = {}
    for place, fault in enumerate(faults):
        given = typed.get(fault, Mitigation(fault))
        if elicited.experts[place]:
            given = replace(given, probability=float(elicited.linear[place]), variance=float(elicited.variance[place]))
        if given.probability is not None:
            fixes[fault] = update_fix(given.probability, given.variance, given.trials, given.recurrences)
        elif fault in typed:
            fixes[fault] = None
    return fixes
