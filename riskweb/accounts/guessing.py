"""Limits on guessing passwords and tokens. They are counted in the database, which a server's processes share."""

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
BY_ACCOUNT, BY_ADDRESS, EMAILS = 10, 30, 3


def address_of(request: HttpRequest) -> str:
    """Each proxy adds whom it heard from to X-Forwarded-For. What stands before that is the sender's own claim."""
    forwarded = request.headers.get("X-Forwarded-For", "").split(",")
    heard = [*forwarded, request.META.get("REMOTE_ADDR", "")]
    return heard[max(len(heard) - 1 - settings.PROXIES, 0)].strip() or heard[-1]


@dataclass(frozen=True)
class Guesses:
    """The most attempts that each key may have within the window."""

    most: dict[str, int]

    @classmethod
    def at(
        cls, what: str, request: HttpRequest, account: str = "", by_account: int = BY_ACCOUNT
    ) -> "Guesses":
        keys = {f"{what} from {address_of(request)}": BY_ADDRESS} | (
            {f"{what} as {account.casefold()}": by_account} if account else {}
        )
        # Hashed, since people type passwords into the box for their name.
        return cls(
            {
                hashlib.sha256(f"{settings.SECRET_KEY} {key}".encode()).hexdigest(): n
                for key, n in keys.items()
            }
        )

    def exhausted(self, spare: int = 0) -> bool:
        recent = Attempt.objects.filter(key__in=self.most, at__gt=timezone.now() - WINDOW)
        return any(
            count >= self.most[key] + spare
            for key, count in recent.values_list("key").annotate(Count("pk"))
        )

    def count(self) -> list[int]:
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
