"""Issuing, finding and using secret links."""

import hashlib
import secrets
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from riskweb.models import Link, Role, Study, User
from riskweb.problems import InputError
from riskweb.studies.actions import add_role
from riskweb.studies.history import locked, record

LIFETIMES = {
    Link.Purpose.FIRST_ACCOUNT: timedelta(days=1),
    Link.Purpose.JOIN: timedelta(days=14),
    Link.Purpose.NEW_ACCOUNT: timedelta(days=14),
    Link.Purpose.RESET: timedelta(hours=2),
    # Long enough for an expert who is on a cruise.
    Link.Purpose.SIGN_IN: timedelta(days=120),
}


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def issue(purpose: Link.Purpose, **fields: Any) -> str:
    """Create a link and return its token, which is not kept."""
    token = secrets.token_urlsafe(24)
    expires = timezone.now() + LIFETIMES[purpose]
    Link.objects.create(digest=digest(token), purpose=purpose, expires=expires, **fields)
    return token


def live() -> QuerySet[Link]:
    return Link.objects.filter(expires__gt=timezone.now())


def find(token: str) -> Link | None:
    return live().filter(digest=digest(token)).select_related("study", "user").first()


@transaction.atomic
def first_account_token() -> str | None:
    """A link that creates the first account, in place of any earlier. None once there is one."""
    Link.objects.filter(purpose=Link.Purpose.FIRST_ACCOUNT).delete()
    if User.objects.filter(is_guest=False).exists():
        return None
    return issue(Link.Purpose.FIRST_ACCOUNT)


def reset_token(user: User, issuer: User | None = None) -> str:
    return issue(Link.Purpose.RESET, user=user, issuer=issuer)


def end_resets(user: User) -> None:
    user.links.filter(purpose=Link.Purpose.RESET).delete()


def invite_member(study: Study, actor: User, role: str) -> str:
    with locked(study):
        record(study, actor, f"Made an invitation for the role {role}", inputs=False)
        return issue(Link.Purpose.JOIN, study=study, role=role, issuer=actor)


def revoke_invitation(study: Study, actor: User, link: Link) -> None:
    with locked(study):
        link.delete()
        record(study, actor, f"Revoked an invitation for the role {link.role}", inputs=False)


@transaction.atomic
def accept(link: Link, user: User) -> None:
    """Use up a one-time link, and save `user`, who may be new or have a new password."""
    deleted_count, _ = live().filter(pk=link.pk).delete()
    if not deleted_count:
        raise InputError("This link has just been used. Ask for a new one.")
    if link.purpose == Link.Purpose.FIRST_ACCOUNT:
        user.is_superuser = True
    user.save()
    if link.study:
        add_role(link.study, actor=user, user=user, role=link.role)
    elif link.purpose == Link.Purpose.RESET:
        end_resets(user)
        # Whoever knew the old password may have made one.
        user.tokens.all().delete()
    elif link.purpose == Link.Purpose.FIRST_ACCOUNT:
        for example in Study.objects.filter(is_example=True):
            for role in (Role.FACILITATOR, Role.OWNER):
                add_role(example, actor=user, user=user, role=role)
