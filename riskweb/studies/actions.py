"""Changes to a study's details and to who may open it."""

from collections.abc import Collection
from typing import Any

from django.db import transaction

from riskweb.models import Link, Role, Study, User
from riskweb.problems import InputError
from riskweb.studies.history import assign, locked, names_withdrawn, record
from riskweb.wording import listed


@transaction.atomic
def create_study(creator: User | None, **details: Any) -> Study:
    study = Study.objects.create(**details)
    if creator:
        study.memberships.create(user=creator, role=Role.FACILITATOR)
    record(study, creator, "Created the study")
    return study


def edit_study(study: Study, actor: User, **details: Any) -> None:
    with locked(study):
        changed = assign(study, **details)
        if "anonymous" in changed and study.anonymous:
            names_withdrawn.send(Study, study=study)
        if changed:
            record(study, actor, "Changed the study's settings", **changed)


def set_archived(study: Study, actor: User, archived: bool) -> None:
    with locked(study):
        changed = assign(study, archived=archived)
        if changed:
            summary = "Archived the study" if archived else "Restored the study"
            record(study, actor, summary, inputs=False)


def add_role(study: Study, actor: User, user: User, role: str) -> None:
    with locked(study):
        _, created = study.memberships.get_or_create(user=user, role=role)
        if created:
            record(study, actor, f"Gave {user.username} the role {role}", inputs=False)


def expose_links(leaver: User, **which_studies: Any) -> None:
    """Mark the experts' links wherever `leaver` is a facilitator, before they cease to be.

    All are marked, since facilitators pass links to each other.
    """
    seats = leaver.memberships.filter(role=Role.FACILITATOR, **which_studies)
    held = Link.objects.filter(purpose=Link.Purpose.SIGN_IN, study__in=seats.values("study"))
    held.update(exposed=True)


def set_roles(study: Study, actor: User, user: User, roles: Collection[str]) -> None:
    with locked(study):
        others = study.memberships.filter(role=Role.FACILITATOR).exclude(user=user)
        if Role.FACILITATOR not in roles and not others.exists():
            raise InputError("A study needs a facilitator. Give someone else that role first.")
        if Role.FACILITATOR not in roles:
            expose_links(user, study=study)
        study.memberships.filter(user=user).exclude(role__in=roles).delete()
        if Role.FACILITATOR not in roles:
            # Or they could let themselves back in.
            study.links.filter(issuer=user).delete()
        for role in roles:
            study.memberships.get_or_create(user=user, role=role)
        summary = f"Set the roles of {user.username} to {listed(roles) or 'none'}"
        record(study, actor, summary, inputs=False)
