"""The settings that come from the environment. A bad one is named at start, with its remedy."""

import gc
import os
import ssl
import sys
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from email.utils import parseaddr
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import parse_qsl, urlencode, urlsplit

import dj_database_url

from riskweb import data_folder

T = TypeVar("T")
NEW_KEY = 'python3 -c "import secrets; print(secrets.token_urlsafe(50))"'


def _address(text: str) -> str:
    text = text.rstrip("/")
    parts = urlsplit(text)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError
    if parts.path or parts.query or parts.fragment or "@" in text:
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
    # Celery would cut the address there, and take the rest for another server.
    if ";" in text:
        raise ValueError
    return text


def _checking_certificates(redis_url: str, ca_file: str) -> str:
    """Celery takes any certificate from a rediss:// server unless the address says otherwise."""
    parts = urlsplit(redis_url)
    if parts.scheme != "rediss":
        return redis_url
    options = {"ssl_cert_reqs": "required", "ssl_check_hostname": "true"}
    if ca_file:
        options["ssl_ca_certs"] = ca_file
    options.update(parse_qsl(parts.query))
    return parts._replace(query=urlencode(options)).geturl()


def _authorities(text: str) -> str:
    try:
        ssl.create_default_context(cafile=text)
    except OSError:
        raise ValueError from None
    return str(Path(text).absolute())


def _secret(text: str) -> str:
    if len(text) < 50 or len(set(text)) < 5:
        raise ValueError
    return text


def _sender(text: str) -> str:
    _, address = parseaddr(text)
    if "@" not in address or not text.isprintable():
        raise ValueError
    return text


def _between(least: float, most: float, kind: Callable[[str], T]) -> Callable[[str], T]:
    def read(text: str) -> T:
        if not least <= float(text) <= most:
            raise ValueError
        return kind(text)

    return read


def _security(text: str) -> str:
    if text.lower() not in ("yes", "no", "ssl"):
        raise ValueError
    return text.lower()


def _yes_or_no(text: str) -> bool:
    if text.lower() not in ("yes", "no"):
        raise ValueError
    return text.lower() == "yes"


class Environment:
    """A bad value takes its default and goes to `problems`, so that all can be named at once."""

    def __init__(self, given: Mapping[str, str]) -> None:
        self._given = given
        self._known = {data_folder.VARIABLE}
        self.problems: list[str] = []
        self._read_site()
        self._read_jobs()
        self._read_email()
        if self.https and not self.proxies:
            self.problems.append(
                "RISKWEB_PROXIES is 0, but HTTPS needs a proxy in front of Riskweb. Leave it unset."
            )
        self._note_misspellings()

    def _read_site(self) -> None:
        self.url = self._get(
            "RISKWEB_URL",
            _address,
            default="",
            remedy="Give the address that people open, with no path: https://riskweb.example.org",
        )
        self.https = self.url.startswith("https:")
        self.proxies = self._get(
            "RISKWEB_PROXIES",
            _between(0, 9, int),
            default=1 if self.https else 0,
            remedy="Give the number of proxies in front of Riskweb.",
        )
        self.hsts_preload = self._get(
            "RISKWEB_HSTS_PRELOAD", _yes_or_no, default=False, remedy="Write yes or no."
        )
        self.secret_key = self._get(
            "RISKWEB_SECRET_KEY",
            _secret,
            default="",
            remedy=f"Use 50 random characters or more, in single quotes in .env: {NEW_KEY}",
        )
        self.database: dict[str, Any] = self._get(
            "DATABASE_URL",
            _database,
            default={},
            remedy="Write postgres://USER:PASSWORD@HOST/NAME, with any of /?#@ in it %-encoded.",
        )
        self.ca_file = self._get(
            "RISKWEB_CA_FILE",
            _authorities,
            default="",
            remedy="Name a file of PEM certificates that Riskweb can read.",
        )

    def _read_jobs(self) -> None:
        self.redis = self._get(
            "REDIS_URL",
            _redis,
            default="",
            remedy="Write redis://HOST:6379/0, with any of /?#@; in a password %-encoded.",
        )
        self.broker = _checking_certificates(self.redis, self.ca_file)
        seconds = _between(1, 86_400, float)
        remedy = "Give a number of seconds, from 1 to 86400."
        self.lease = self._get("RISKWEB_JOB_LEASE", seconds, default=20.0, remedy=remedy)
        self.time_limit = self._get(
            "RISKWEB_JOB_TIME_LIMIT", seconds, default=1800.0, remedy=remedy
        )

    def _read_email(self) -> None:
        self.email_host = self._get("EMAIL_HOST", str, default="")
        self.email_tls = self._get(
            "EMAIL_TLS",
            _security,
            default="yes",
            remedy="Write yes for STARTTLS, ssl for port 465, or no.",
        )
        self.email_port = self._get(
            "EMAIL_PORT",
            _between(1, 65_535, int),
            default=465 if self.email_tls == "ssl" else 587,
            remedy="Give a port number, such as 587.",
        )
        self.email_user = self._get("EMAIL_USER", str, default="")
        self.email_password = self._get("EMAIL_PASSWORD", str, default="")
        self.email_from = self._get(
            "EMAIL_FROM", _sender, default="riskweb@localhost", remedy="Write an email address."
        )

    def _note_misspellings(self) -> None:
        for name in self._given.keys() - self._known:
            if not name.startswith("RISKWEB_"):
                continue
            nearest = get_close_matches(name, self._known, n=1, cutoff=0.88)
            if nearest:
                self.problems.append(f"{name} is no setting. Did you mean {nearest[0]}?")

    def _get(self, name: str, read: Callable[[str], T], default: T, remedy: str = "") -> T:
        self._known.add(name)
        text = self._given.get(name, "").strip()
        if not text:
            return default
        try:
            return read(text)
        except ValueError:
            # Without the value, which may hold a password.
            self.problems.append(f"{name} cannot be used. {remedy}")
            return default


def prepare(keeps_key: bool = True) -> None:
    """Before Django starts: exit with status 2 if a setting is bad, and make the data folder.

    Gunicorn and Celery may run on several machines, where keys that they made up would differ.
    They turn `keeps_key` off, and then make no key if DATABASE_URL is set.
    """
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "riskweb.settings")
    # A study is very many small objects with no cycles.
    # At the default, scanning them doubles a page's time.
    gc.set_threshold(100_000)
    found = Environment(os.environ)
    needs_folder = not (found.secret_key and found.database)
    if needs_folder and not found.problems:
        try:
            if keeps_key or not found.database:
                data_folder.prepare()
            elif not data_folder.secret_key():
                found.problems.append(f"RISKWEB_SECRET_KEY is not set. Make one with: {NEW_KEY}")
        except OSError as error:
            found.problems.append(
                f"The data folder {data_folder.path()} cannot be used ({error.strerror}). "
                "Name another with --data."
            )
    if found.problems:
        print("\n".join(found.problems), file=sys.stderr)
        sys.exit(2)
