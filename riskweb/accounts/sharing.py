"""Handing a link to someone: to copy, as a QR code, or by email."""

from dataclasses import dataclass
from urllib.parse import quote, urlsplit

import segno
from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

from riskweb import mail
from riskweb.problems import InputError


def site_of(request: HttpRequest) -> str:
    """How a link for other people begins."""
    return settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")


@dataclass(frozen=True)
class SharedLink:
    url: str
    label: str
    subject: str
    message: str = ""
    email: str = ""

    @classmethod
    def of(
        cls,
        request: HttpRequest,
        token: str,
        label: str,
        subject: str,
        message: str = "",
        email: str = "",
    ) -> "SharedLink":
        return cls.at(site_of(request), token, label, subject, message, email)

    @classmethod
    def at(
        cls, site: str, token: str, label: str, subject: str, message: str = "", email: str = ""
    ) -> "SharedLink":
        url = site + reverse("link", args=[token])
        one_line = " ".join(subject.split())
        return cls(url=url, label=label, subject=one_line, message=message, email=email)

    @property
    def local_only(self) -> bool:
        return urlsplit(self.url).hostname in ("localhost", "127.0.0.1", "::1")

    @property
    def qr_code(self) -> str:
        return segno.make(self.url).svg_data_uri(scale=4, light="#fff")

    @property
    def body(self) -> str:
        return f"{self.message}\n\n{self.url}\n".lstrip()

    @property
    def mailto(self) -> str:
        recipient = quote(self.email, safe="@")
        return f"mailto:{recipient}?subject={quote(self.subject)}&body={quote(self.body)}"

    def send(self) -> None:
        try:
            mail.send(self.subject, self.body, self.email)
        except InputError as error:
            raise InputError(f"The email to {self.email} could not be sent. {error}") from None
