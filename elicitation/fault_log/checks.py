"""Whether a change to a stored log keeps its rules. Callers hold the study's lock. Each check raises InputError."""

from collections.abc import Mapping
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
    asked = study.quantities.filter(kind=MITIGATION).values_list("item", flat=True)
    return {*fixes.keeper().load(study), *asked}


def awaiting_a_workshop(study: Study) -> dict[str, str]:
    """For each fault with an agenda item that has not ended, why it cannot leave the panel's questions yet."""
    items = AgendaItem.objects.filter(
        workshop__study=study, outcome="", quantity__kind__in=ABOUT_FAULTS
    )
    return {
        fault: f"The workshop {title} has still to judge it. Take it off the agenda, or end the item."
        for fault, title in items.values_list("quantity__item", "workshop__title")
    }


def check_mission(study: Study, row: Mission, code: str, values: Mapping[str, Any]) -> None:
    if set(values.get("counts_in", ())) - pks(study.environments).keys():
        raise InputError(
            [
                Problem(
                    "The study has no such environment. Choose one that it has.", column="counts_in"
                )
            ]
        )
    missions = {mission.id: mission for mission in load_missions(study)}
    code = _stored_code(study.missions, row) or code
    missions[code] = replace(missions.get(code, inputs.Mission(code, 0)), **values)
    found = log_rules.breaches(missions.values(), load_faults(study), study.unit)
    _refuse(list(found), log_rules.MISSION, code)


def check_fault(study: Study, row: Fault, code: str, values: Mapping[str, Any]) -> None:
    """In `values`, `mission` and `repeats` are rows, or None."""
    changes = dict(values)
    for name, rows in (("mission", study.missions), ("repeats", study.faults)):
        if name in changes:
            changes[name] = _stored_code(rows, changes[name])
    faults = {fault.id: fault for fault in load_faults(study)}
    code = _stored_code(study.faults, row) or code
    faults[code] = replace(faults.get(code, inputs.Fault(code, "", "")), **changes)
    found = log_rules.breaches(
        load_missions(study), faults.values(), study.unit, faults_with_a_fix(study)
    )
    _refuse(list(found), log_rules.FAULT, code)
    if faults[code].repeats and (why_not := awaiting_a_workshop(study).get(code)):
        raise InputError([Problem(why_not, column="repeats")])


def check_archiving(study: Study, fault: Fault) -> None:
    if why_not := awaiting_a_workshop(study).get(fault.code):
        raise InputError(why_not)
    repeats = list(study.faults.filter(repeats=fault, archived="").values_list("code", flat=True))
    if repeats:
        raise InputError(
            f"Fault {fault} cannot be archived while it is the original of {listed(repeats, most=8)}. "
            "Archive its repeats first, or edit them to repeat another fault or none."
        )


def check_restoring(study: Study, fault: Fault) -> None:
    original = study.faults.filter(repeated_by=fault).exclude(archived="").first()
    if original:
        raise InputError(
            f"Fault {fault} repeats {original}, which is archived. "
            f"Restore {original} first, or edit {fault} to repeat another fault or none."
        )


def check_no_loss_counts_in(study: Study, environment: Environment) -> None:
    losses = [
        mission.id for mission in load_missions(study) if environment.code in mission.counts_in
    ]
    if losses:
        raise InputError(
            f"The environment {environment} cannot be deleted, because the loss on {listed(losses, most=8)} counts in "
            "it. First change where that counts, under Missions."
        )


def _stored_code(rows: Any, row: Mission | Fault | None) -> str:
    """The id by which the rest of the log knows this row now. Blank for none, or a new one."""
    if row is None:
        return ""
    return rows.filter(pk=row.pk).values_list("code", flat=True).first() or ""


def _refuse(found: list[log_rules.Breach], noun: str, code: str) -> None:
    """Each breach that this mission or fault takes part in, at the field that does."""
    problems = []
    for breach in found:
        columns = [
            place.column for place in breach.places if (place.noun, place.id) == (noun, code)
        ]
        if columns:
            problems.append(Problem(breach.message, column=columns[0]))
    if problems:
        raise InputError(problems)
