"""Whether a change to a stored log keeps its rules.

Callers hold the study's lock. Each check raises InputError.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from elicitation import inputs, log_rules
from elicitation.importing import fixes
from elicitation.inputs import LOSS, MITIGATION
from elicitation.loading import load_faults, load_missions
from elicitation.models import AgendaItem, Environment, Fault, Mission
from elicitation.storing import pks
from riskweb.models import Study
from riskweb.problems import InputError, Problem
from riskweb.wording import listed

# The kinds of quantity whose item is a fault's code.
ABOUT_FAULTS = (LOSS, MITIGATION)


def faults_with_a_fix(study: Study) -> set[str]:
    """Those in the register, and those whose fix has been put to the panel."""
    registered = fixes.keeper().load(study)
    asked_about = study.quantities.filter(kind=MITIGATION).values_list("item", flat=True)
    return set(registered) | set(asked_about)


def awaiting_a_workshop(study: Study) -> dict[str, str]:
    """For each fault with an open agenda item, why it cannot leave the panel's questions yet."""
    open_items = AgendaItem.objects.filter(
        workshop__study=study, outcome="", quantity__kind__in=ABOUT_FAULTS
    )
    reasons = {}
    for fault, title in open_items.values_list("quantity__item", "workshop__title"):
        reasons[fault] = (
            f"The workshop {title} has still to judge it. Take it off the agenda, or end the item."
        )
    return reasons


def check_mission(study: Study, row: Mission, code: str, values: Mapping[str, Any]) -> None:
    """That the log would keep its rules if this mission, new or not, had these `values`."""
    unknown_environments = set(values.get("counts_in", ())) - pks(study.environments).keys()
    if unknown_environments:
        message = "The study has no such environment. Choose one that it has."
        raise InputError([Problem(message, column="counts_in")])

    missions = {mission.id: mission for mission in load_missions(study)}
    code = _stored_code(study.missions, row) or code
    before = missions.get(code, inputs.Mission(id=code, distance=0))
    missions[code] = replace(before, **values)
    breaches = log_rules.breaches(missions.values(), load_faults(study), study.unit)
    _refuse(breaches, noun=log_rules.MISSION, code=code)


def check_fault(study: Study, row: Fault, code: str, values: Mapping[str, Any]) -> None:
    """That the log would keep its rules if this fault, new or not, had these `values`.

    In `values`, `mission` and `repeats` are rows, or None.
    """
    changes = dict(values)
    if "mission" in values:
        changes["mission"] = _stored_code(study.missions, values["mission"])
    if "repeats" in values:
        changes["repeats"] = _stored_code(study.faults, values["repeats"])

    faults = {fault.id: fault for fault in load_faults(study)}
    code = _stored_code(study.faults, row) or code
    before = faults.get(code, inputs.Fault(id=code, mission="", description=""))
    faults[code] = replace(before, **changes)
    breaches = log_rules.breaches(
        load_missions(study), faults.values(), study.unit, fixed=faults_with_a_fix(study)
    )
    _refuse(breaches, noun=log_rules.FAULT, code=code)

    if faults[code].repeats:
        why_not = awaiting_a_workshop(study).get(code)
        if why_not:
            raise InputError([Problem(why_not, column="repeats")])


def check_archiving(study: Study, fault: Fault) -> None:
    """That no workshop has still to judge the fault, and that no fault which counts repeats it."""
    why_not = awaiting_a_workshop(study).get(fault.code)
    if why_not:
        raise InputError(why_not)
    repeats = list(study.faults.filter(repeats=fault, archived="").values_list("code", flat=True))
    if repeats:
        raise InputError(
            f"Fault {fault} cannot be archived while it is the original of "
            f"{listed(repeats, most=8)}. "
            "Archive its repeats first, or edit them to repeat another fault or none."
        )


def check_restoring(study: Study, fault: Fault) -> None:
    """That the fault does not repeat one that is archived."""
    original = study.faults.filter(repeated_by=fault).exclude(archived="").first()
    if original:
        raise InputError(
            f"Fault {fault} repeats {original}, which is archived. "
            f"Restore {original} first, or edit {fault} to repeat another fault or none."
        )


def check_no_loss_counts_in(study: Study, environment: Environment) -> None:
    """That no lost mission names this environment, which is about to be deleted."""
    missions = load_missions(study)
    losses = [mission.id for mission in missions if environment.code in mission.counts_in]
    if losses:
        raise InputError(
            f"The environment {environment} cannot be deleted, "
            f"because the loss on {listed(losses, most=8)} counts in it. "
            "First change where that counts, under Missions."
        )


def _stored_code(rows: Any, row: Mission | Fault | None) -> str:
    """The id by which the rest of the log knows this row now. Blank for none, or a new one."""
    if row is None:
        return ""
    return rows.filter(pk=row.pk).values_list("code", flat=True).first() or ""


def _refuse(breaches: Iterable[log_rules.Breach], noun: str, code: str) -> None:
    """Raise each breach that this mission or fault takes part in, at its first field that does."""
    problems = []
    for breach in breaches:
        for place in breach.places:
            if place.noun == noun and place.id == code:
                problems.append(Problem(breach.message, column=place.column))
                break
    if problems:
        raise InputError(problems)
