"""Changes to environments, missions and faults."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.db.models import RestrictedError
from django.utils.text import slugify

from elicitation.fault_log import checks
from elicitation.files.fault_log import is_total
from elicitation.inputs import LOST
from elicitation.models import Environment, Fault, Mission
from riskweb import limits
from riskweb.models import Study, User
from riskweb.problems import InputError, Problem
from riskweb.studies.history import assign, locked, record
from riskweb.tables.references import folded
from riskweb.wording import listed

_FROM_A_SCENARIO = "This environment comes from a scenario. Change it under Scenarios."
# What users know these models' rows as, by the models' own plurals.
_PLAIN_PLURALS = {"quantitys": "answers", "legs": "campaigns"}


def code_for(name: str, taken: Iterable[str], fallback: str) -> str:
    """An id for the study folder, made from a name, and numbered from 2 if it is taken."""
    slug = slugify(name, allow_unicode=True).replace("-", "_")
    stem = slug[:60] or fallback
    used = {folded(code) for code in taken}
    code = stem
    number = 1
    while folded(code) in used:
        number += 1
        code = f"{stem}_{number}"
    return code


def save_environment(
    study: Study, actor: User, environment: Environment, name: str, brief: str, combines: list[str]
) -> None:
    """Add or change an environment. A new one gets a code from its name, which never changes."""
    with locked(study):
        others = {other.code: other for other in study.environments.exclude(pk=environment.pk)}
        if environment.revises:
            raise InputError(_FROM_A_SCENARIO)
        if len(others) >= limits.ENVIRONMENTS:
            raise InputError(f"A study may have at most {limits.ENVIRONMENTS} environments.")
        if any(folded(other.name) == folded(name) for other in others.values()):
            message = "Another environment has this name. Choose a new one."
            raise InputError([Problem(message, column="name")])
        if combines != environment.combines:
            why_not = _why_not_combine(study, environment, combines, others)
            if why_not:
                raise InputError([Problem(why_not, column="combines")])

        code = environment.code or code_for(name, taken=others, fallback="environment")
        environment.study = study
        changed = assign(environment, code=code, name=name, brief=brief, combines=combines)
        if changed:
            record(study, actor, f"Saved the environment {code}", **changed)


def _why_not_combine(
    study: Study, environment: Environment, parts: list[str], others: Mapping[str, Environment]
) -> str:
    """Why the environment cannot be changed to combine these parts. Blank if it can."""
    if len(parts) == 1:
        return "Choose two or more environments, or none."
    if any(_leads_outside(part, others) for part in parts):
        return (
            "An environment cannot be built from itself. "
            "Leave out those that take their figures from it."
        )
    if not environment.pk:
        return ""
    if parts and any(other.revises == environment.code for other in others.values()):
        return "A scenario revises this environment. Add a new one for the combination."
    if (
        study.quantities.filter(environment=environment).exists()
        or environment.group_members.exists()
        or environment.assignees.exists()
    ):
        return "Experts have been asked about this environment. Add a new one for the combination."
    return ""


def _leads_outside(code: str, others: Mapping[str, Environment]) -> bool:
    """Whether this is, or takes its figures from, an environment that is not among `others`.

    The only such environment in the study is the one that is being changed.
    """
    if code not in others:
        return True
    return any(_leads_outside(source, others) for source in _sources(others[code]))


def _sources(environment: Environment) -> list[str]:
    sources = list(environment.combines)
    if environment.revises:
        sources.append(environment.revises)
    return sources


def save_mission(study: Study, actor: User, mission: Mission, code: str, **values: Any) -> None:
    """Add or change a mission. What `values` leaves out stays as it is.

    But a mission that is no longer lost counts as a loss nowhere.
    """
    if "outcome" in values and values["outcome"] != LOST:
        values.setdefault("counts_in", [])
    if is_total(code):
        message = "This would be taken for a row of totals. Choose another id."
        raise InputError([Problem(message, column="code")])
    with locked(study):
        _check_code(study.missions.exclude(pk=mission.pk), code, noun="mission")
        checks.check_mission(study, mission, code, values)
        mission.study = study
        changed = assign(mission, code=code, **values)
        if changed:
            record(study, actor, f"Saved mission {code}", **changed)


def save_fault(study: Study, actor: User, fault: Fault, code: str, **values: Any) -> None:
    """Add or change a fault. What `values` leaves out stays as it is."""
    with locked(study):
        others = study.faults.exclude(pk=fault.pk)
        if others.filter(code=code).exclude(archived="").exists():
            message = "An archived fault has this id. Restore it, or choose a new id."
            raise InputError([Problem(message, column="code")])
        _check_code(others, code, noun="fault")
        if others.count() >= limits.FAULTS:
            raise InputError(f"A study may have at most {limits.FAULTS:,} faults.")
        checks.check_fault(study, fault, code, values)

        fault.study = study
        changed = assign(fault, code=code, **values)
        if "code" in changed:
            # Quantities name their fault by its code, so its answers must follow it.
            old_code, _ = changed["code"]
            study.quantities.filter(kind__in=checks.ABOUT_FAULTS, item=old_code).update(item=code)
        if changed:
            record(study, actor, f"Saved fault {code}", **changed)


def _check_code(others: Any, code: str, noun: str) -> None:
    if others.filter(code=code).exists():
        raise InputError([Problem(f"Another {noun} has this id. Choose a new one.", column="code")])


def archive_fault(study: Study, actor: User, fault: Fault, reason: str) -> None:
    """Stop a fault from counting. A blank reason restores it."""
    with locked(study):
        if reason:
            checks.check_archiving(study, fault)
            verb = "Archived"
        else:
            checks.check_restoring(study, fault)
            verb = "Restored"
        changed = assign(fault, archived=reason)
        if changed:
            record(study, actor, f"{verb} fault {fault.code}", **changed)


def delete_entry(study: Study, actor: User, entry: Environment | Mission) -> None:
    """Delete something entered by mistake. What anything else rests on cannot be deleted."""
    noun = entry._meta.verbose_name
    with locked(study):
        if isinstance(entry, Environment):
            if entry.revises:
                raise InputError(_FROM_A_SCENARIO)
            checks.check_no_loss_counts_in(study, entry)
        uses = _unguarded_uses(study, entry)
        if not uses:
            try:
                entry.delete()
            except RestrictedError as error:
                uses = _guarded_uses(error)
        if uses:
            raise InputError(
                f"The {noun} {entry} cannot be deleted, because {listed(uses)} rest on it."
            )
        record(study, actor, f"Deleted the {noun} {entry.code}")


def _unguarded_uses(study: Study, entry: Environment | Mission) -> list[str]:
    """What rests on the entry with no foreign key to stop its deletion."""
    uses = []
    if isinstance(entry, Environment):
        environments = study.environments.all()
        if any(entry.code in _sources(environment) for environment in environments):
            uses.append("other environments")
    if not isinstance(entry, Mission) and entry.assignees.exists():
        uses.append("experts' assignments")
    return uses


def _guarded_uses(error: RestrictedError) -> list[str]:
    """The kinds of row whose foreign keys stopped a deletion."""
    plurals = {str(row._meta.verbose_name_plural) for row in error.restricted_objects}
    return sorted(_PLAIN_PLURALS.get(plural, plural) for plural in plurals)
