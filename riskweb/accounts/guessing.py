"""Limits on guessing passwords and tokens, counted in the database that all processes share."""

import hashlib
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.utils import timezone

from riskweb.middleware import refusal
from riskweb.models import Attempt

WINDOW = timedelta(minutes=10)
# Only failures count, and a whole room of experts may share one address.
BY_ACCOUNT = 10
BY_ADDRESS = 30
EMAILS = 3


def address_of(request: HttpRequest) -> str:
    """The sender's address, as the outermost of our own proxies saw it.

    Each proxy adds whom it heard from to X-Forwarded-For. What stands before that is the
    sender's own claim.
    """
    peer = request.META.get("REMOTE_ADDR", "")
    hops = request.headers.get("X-Forwarded-For", "").split(",")
    hops.append(peer)
    sender_position = max(len(hops) - 1 - settings.PROXIES, 0)
    return hops[sender_position].strip() or peer


def _key(text: str) -> str:
    # Hashed, since people type passwords into the box for their name.
    return hashlib.sha256(f"{settings.SECRET_KEY} {text}".encode()).hexdigest()


@dataclass(frozen=True)
class Guesses:
    """The most attempts that each key may have within the window."""

    most: dict[str, int]

    @classmethod
    def at(
        cls, what: str, request: HttpRequest, account: str = "", by_account: int = BY_ACCOUNT
    ) -> "Guesses":
        """The limits on guessing at `what`: from this address, and as `account` if one is named."""
        most = {_key(f"{what} from {address_of(request)}"): BY_ADDRESS}
        if account:
            most[_key(f"{what} as {account.casefold()}")] = by_account
        return cls(most)

    def exhausted(self, spare: int = 0) -> bool:
        """Whether any key has had its most attempts, and `spare` more."""
        recent = Attempt.objects.filter(key__in=self.most, at__gt=timezone.now() - WINDOW)
        counts = recent.values_list("key").annotate(Count("pk"))
        return any(count >= self.most[key] + spare for key, count in counts)

    def count(self) -> list[int]:
        """Count an attempt against each key, and return the attempts' ids."""
        Attempt.objects.filter(at__lt=timezone.now() - WINDOW).delete()
        return [Attempt.objects.create(key=key).pk for key in self.most]


def too_many(request: HttpRequest) -> HttpResponse:
    minutes = WINDOW.seconds // 60
    response = refusal(
        request,
        429,
        "There have been too many attempts",
        f"Wait {minutes} minutes, then try again.",
    )
    response["Retry-After"] = str(WINDOW.seconds)
    return response
