"""Each fault's fix, from the register and from what the panel said of it."""

from collections.abc import Iterable
from dataclasses import replace

from elicitation.inputs import MITIGATION, Quantity
from elicitation.panel import Panel
from survival.inputs import Mitigation
from survival.methods.mitigation import Fix, update_fix


def assess_fixes(panel: Panel, mitigations: Iterable[Mitigation]) -> dict[str, Fix | None]:
    """By fault. The panel's answers override a typed figure. None where nobody has said how likely it is to work."""
    typed = {mitigation.fault: mitigation for mitigation in mitigations}
    faults = [fault.id for fault in panel.study.faults]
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
