"""Changes to environments, missions and faults."""

from collections.abc import Iterable
from itertools import count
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


def code_for(name: str, taken: Iterable[str], fallback: str) -> str:
    """An id for the study folder, made from a name."""
    stem, used = (
        slugify(name, allow_unicode=True).replace("-", "_")[:60] or fallback,
        set(map(folded, taken)),
    )
    return next(
        code for n in count(1) if folded(code := stem if n == 1 else f"{stem}_{n}") not in used
    )


def save_environment(
    study: Study, actor: User, environment: Environment, name: str, brief: str, combines: list[str]
) -> None:
    with locked(study):
        others = {each.code: each for each in study.environments.exclude(pk=environment.pk)}
        if environment.revises:
            raise InputError(_FROM_A_SCENARIO)
        if len(others) >= limits.ENVIRONMENTS:
            raise InputError(f"A study may have at most {limits.ENVIRONMENTS} environments.")
        if folded(name) in {folded(other.name) for other in others.values()}:
            raise InputError(
                [Problem("Another environment has this name. Choose a new one.", column="name")]
            )
        if combines != environment.combines:
            _check_combination(study, environment, combines, others)
        code = environment.code or code_for(name, others, "environment")
        environment.study = study
        if changed := assign(environment, code=code, name=name, brief=brief, combines=combines):
            record(study, actor, f"Saved the environment {code}", **changed)


def _check_combination(
    study: Study, environment: Environment, parts: list[str], others: dict[str, Environment]
) -> None:
    def built_on_it(code: str) -> bool:
        return code not in others or any(
            map(built_on_it, filter(None, [*others[code].combines, others[code].revises]))
        )

    problem = ""
    if len(parts) == 1:
        problem = "Choose two or more environments, or none."
    elif any(map(built_on_it, parts)):
        problem = "An environment cannot be built from itself. Leave out those that take their figures from it."
    elif (
        parts
        and environment.pk
        and any(other.revises == environment.code for other in others.values())
    ):
        problem = "A scenario revises this environment. Add a new one for the combination."
    elif environment.pk and (
        study.quantities.filter(environment=environment).exists()
        or environment.group_members.exists()
        or environment.assignees.exists()
    ):
        problem = (
            "Experts have been asked about this environment. Add a new one for the combination."
        )
    if problem:
        raise InputError([Problem(problem, column="combines")])


def save_mission(study: Study, actor: User, mission: Mission, code: str, **values: Any) -> None:
    """What `values` leaves out stays as it is, but a mission that is no longer lost counts as a loss nowhere."""
    if values.get("outcome", LOST) != LOST:
        values.setdefault("counts_in", [])
    if is_total(code):
        raise InputError(
            [Problem("This would be taken for a row of totals. Choose another id.", column="code")]
        )
    with locked(study):
        _check_code(study.missions.exclude(pk=mission.pk), code, "mission")
        checks.check_mission(study, mission, code, values)
        mission.study = study
        if changed := assign(mission, code=code, **values):
            record(study, actor, f"Saved mission {code}", **changed)


def save_fault(study: Study, actor: User, fault: Fault, code: str, **values: Any) -> None:
    """What `values` leaves out stays as it is."""
    with locked(study):
        others = study.faults.exclude(pk=fault.pk)
        if others.filter(code=code).exclude(archived="").exists():
            raise InputError(
                [
                    Problem(
                        "An archived fault has this id. Restore it, or choose a new id.",
                        column="code",
                    )
                ]
            )
        _check_code(others, code, "fault")
        if others.count() >= limits.FAULTS:
            raise InputError(f"A study may have at most {limits.FAULTS:,} faults.")
        checks.check_fault(study, fault, code, values)
        fault.study = study
        changed = assign(fault, code=code, **values)
        if "code" in changed:
            study.quantities.filter(kind__in=checks.ABOUT_FAULTS, item=changed["code"][0]).update(
                item=code
            )
        if changed:
            record(study, actor, f"Saved fault {code}", **changed)


def _check_code(others: Any, code: str, noun: str) -> None:
    if others.filter(code=code).exists():
        raise InputError([Problem(f"Another {noun} has this id. Choose a new one.", column="code")])


def archive_fault(study: Study, actor: User, fault: Fault, reason: str) -> None:
    """A blank reason restores it."""
    with locked(study):
        if reason:
            checks.check_archiving(study, fault)
        else:
            checks.check_restoring(study, fault)
        if changed := assign(fault, archived=reason):
            record(
                study,
                actor,
                f"{'Archived' if reason else 'Restored'} fault {fault.code}",
                **changed,
            )


def delete_entry(study: Study, actor: User, entry: Environment | Mission) -> None:
    """Delete something entered by mistake. What anything else rests on cannot be deleted."""
    noun = entry._meta.verbose_name
    with locked(study):
        if isinstance(entry, Environment) and entry.revises:
            raise InputError(_FROM_A_SCENARIO)
        if isinstance(entry, Environment):
            checks.check_no_loss_counts_in(study, entry)
        uses = []
        if isinstance(entry, Environment) and any(
            entry.code in (*e.combines, e.revises) for e in study.environments.all()
        ):
            uses.append("other environments")
        if not isinstance(entry, Mission) and entry.assignees.exists():
            uses.append("experts' assignments")
        if not uses:
            try:
                entry.delete()
            except RestrictedError as error:
                plurals = {str(each._meta.verbose_name_plural) for each in error.restricted_objects}
                uses = sorted(
                    {"quantitys": "answers", "legs": "campaigns"}.get(each, each)
                    for each in plurals
                )
        if uses:
            raise InputError(
                f"The {noun} {entry} cannot be deleted, because {listed(uses)} rest on it."
            )
        record(study, actor, f"Deleted the {noun} {entry.code}")
