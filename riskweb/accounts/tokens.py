"""Tokens that let a program act as its owner, through the API."""

import secrets
from datetime import timedelta

from django.utils import timezone

from riskweb.accounts.links import digest
from riskweb.models import Token, User
from riskweb.problems import InputError, Problem


def issue(user: User, name: str) -> str:
    """Only its hash is kept. The prefix lets logs and secret scanners know it."""
    secret = f"rw_{secrets.token_urlsafe(32)}"
    if not user.tokens.get_or_create(name=name, defaults={"digest": digest(secret)})[1]:
        raise InputError(
            [Problem("You have a token of this name. Revoke it, or choose another.", column="name")]
        )
    return secret


def owner_of(secret: str) -> User | None:
    token = (
        Token.objects.filter(digest=digest(secret), user__is_active=True)
        .select_related("user")
        .first()
    )
    now = timezone.now()
    # Not at every use, or each read would be a write.
    if token and (token.used is None or token.used < now - timedelta(hours=1)):
        Token.objects.filter(pk=token.pk).update(used=now)
    return token.user if token else None
