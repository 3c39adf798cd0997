"""Knowing a program by its token."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed, Throttled
from rest_framework.request import Request

from riskweb.accounts import tokens
from riskweb.accounts.guessing import WINDOW, Guesses
from riskweb.models import User


class BearerToken(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, None] | None:
        header = request.headers.get("Authorization", "")
        if not header:
            return None
        guesses = Guesses.at("token", request)
        if guesses.exhausted():
            raise Throttled(WINDOW.seconds)
        scheme, _, secret = header.partition(" ")
        if scheme.lower() in ("bearer", "token"):
            user = tokens.owner_of(secret.strip())
            if user:
                return user, None
        guesses.count()
        raise AuthenticationFailed(
            "This token is unknown or revoked. Make one under Account, and send it as Bearer."
        )

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"


class BearerTokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerToken
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}
