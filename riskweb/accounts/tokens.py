"""Tokens that let a program act as its owner, through the API."""

import secrets
from datetime import timedelta

from django.utils import timezone

from riskweb.accounts.links import digest
from riskweb.models import Token, User
from riskweb.problems import InputError, Problem


def issue(user: User, name: str) -> str:
    """Make a token and return its secret, of which only the hash is kept."""
    # The prefix lets logs and secret scanners know it.
    secret = f"rw_{secrets.token_urlsafe(32)}"
    _, created = user.tokens.get_or_create(name=name, defaults={"digest": digest(secret)})
    if not created:
        message = "You have a token of this name. Revoke it, or choose another."
        raise InputError([Problem(message, column="name")])
    return secret


def owner_of(secret: str) -> User | None:
    """The open account that has this token, if any. The token's use is noted."""
    matching = Token.objects.filter(digest=digest(secret), user__is_active=True)
    token = matching.select_related("user").first()
    if token is None:
        return None
    now = timezone.now()
    # Not at every use, or each read would be a write.
    if token.used is None or token.used < now - timedelta(hours=1):
        Token.objects.filter(pk=token.pk).update(used=now)
    return token.user
