"""The settings that come from the environment. A bad one is named at start, with its remedy."""

import gc
import os
import sys
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from email.utils import parseaddr
from typing import Any, TypeVar
from urllib.parse import urlsplit

import dj_database_url

from riskweb import data_folder

T = TypeVar("T")
NEW_KEY = 'python3 -c "import secrets; print(secrets.token_urlsafe(50))"'


def _address(text: str) -> str:
    parts = urlsplit(text := text.rstrip("/"))
    if (
        parts.scheme not in ("http", "https")
        or not parts.hostname
        or parts.port == 0
        or any(parts[2:])
        or "@" in text
    ):
        raise ValueError
    return f"{parts.scheme}://{parts.netloc.lower()}"


def _database(text: str) -> dict[str, Any]:
    if urlsplit(text).scheme not in ("postgres", "postgresql", "sqlite"):
        raise ValueError
    return dict(dj_database_url.parse(text, conn_max_age=60, conn_health_checks=True))


def _redis(text: str) -> str:
    parts = urlsplit(text)
    if parts.scheme not in ("redis", "rediss") or not parts.hostname or parts.port == 0:
        raise ValueError
    return text


def _secret(text: str) -> str:
    if len(text) < 50 or len(set(text)) < 5:
        raise ValueError
    return text


def _sender(text: str) -> str:
    if "@" not in parseaddr(text)[1] or not text.isprintable():
        raise ValueError
    return text


def _between(least: float, most: float, kind: Callable[[str], T]) -> Callable[[str], T]:
    def read(text: str) -> T:
        if not least <= float(text) <= most:
            raise ValueError
        return kind(text)

    return read


def _security(text: str) -> str:
    return ("yes", "no", "ssl")[("yes", "no", "ssl").index(text.lower())]


class Environment:
    """A bad value takes its default and goes to `problems`, so that all of them can be named at once."""

    def __init__(self, given: Mapping[str, str]) -> None:
        self._given, self._known = given, {data_folder.VARIABLE}
        self.problems: list[str] = []
        self.url = self._get(
            "RISKWEB_URL",
            _address,
            "",
            "Give the address that people open, with no path: https://riskweb.example.org",
        )
        self.https = self.url.startswith("https:")
        self.proxies = self._get(
            "RISKWEB_PROXIES",
            _between(0, 9, int),
            int(self.https),
            "Give the number of proxies in front of Riskweb.",
        )
        self.secret_key = self._get(
            "RISKWEB_SECRET_KEY", _secret, "", f"Use 50 random characters or more: {NEW_KEY}"
        )
        self.database: dict[str, Any] = self._get(
            "DATABASE_URL",
            _database,
            {},
            "Write postgres://USER:PASSWORD@HOST/NAME, with any of /?#@ in it %-encoded.",
        )
        self.redis = self._get("REDIS_URL", _redis, "", "Write redis://HOST:6379/0")
        seconds = "Give a number of seconds, from 1 to 86400."
        self.lease = self._get("RISKWEB_JOB_LEASE", _between(1, 86_400, float), 20.0, seconds)
        self.time_limit = self._get(
            "RISKWEB_JOB_TIME_LIMIT", _between(1, 86_400, float), 1800.0, seconds
        )
        self.email_host = self._get("EMAIL_HOST", str, "", "")
        self.email_port = self._get(
            "EMAIL_PORT", _between(1, 65_535, int), 587, "Give a port number, such as 587."
        )
        self.email_tls = self._get(
            "EMAIL_TLS", _security, "yes", "Write yes for STARTTLS, ssl for port 465, or no."
        )
        self.email_user, self.email_password = (
            self._get(f"EMAIL_{each}", str, "", "") for each in ("USER", "PASSWORD")
        )
        self.email_from = self._get(
            "EMAIL_FROM", _sender, "riskweb@localhost", "Write an email address."
        )
        if self.https and not self.proxies:
            self.problems.append(
                "RISKWEB_PROXIES is 0, but HTTPS needs a proxy in front of Riskweb. Leave it unset."
            )
        for name in given.keys() - self._known:
            if name.startswith("RISKWEB_") and (
                near := get_close_matches(name, self._known, 1, 0.88)
            ):
                self.problems.append(f"{name} is no setting. Did you mean {near[0]}?")

    def _get(self, name: str, read: Callable[[str], T], default: T, remedy: str) -> T:
        self._known.add(name)
        try:
            return read(text) if (text := self._given.get(name, "").strip()) else default
        except ValueError:
            # Without the value, which may hold a password.
            self.problems.append(f"{name} cannot be used. {remedy}")
            return default


def prepare(keeps_key: bool = True) -> None:
    """Before Django starts: exit with status 2 if a setting is bad, and make the data folder if it is needed.

    Gunicorn and Celery may run on several machines, so a key that they made up themselves would differ.
    """
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")
    # A study is very many small objects with no cycles. At the default, scanning them doubles a page's time.
    gc.set_threshold(100_000)
    found = Environment(os.environ)
    if not found.problems and not (found.secret_key and found.database):
        try:
            if keeps_key or not found.database:
                data_folder.prepare()
            elif not data_folder.secret_key():
                found.problems.append(f"RISKWEB_SECRET_KEY is not set. Make one with: {NEW_KEY}")
        except OSError as error:
            folder = data_folder.path()
            found.problems.append(
                f"The data folder {folder} cannot be used ({error.strerror}). Name another with --data."
            )
    if found.problems:
        print("\n".join(found.problems), file=sys.stderr)
        sys.exit(2)
