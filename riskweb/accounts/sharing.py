"""Handing a link to someone: to copy, as a QR code, or by email."""

from dataclasses import dataclass
from urllib.parse import quote, urlsplit

import segno
from django.conf import settings
from django.core.mail import send_mail
from django.http import HttpRequest
from django.urls import reverse

from riskweb.problems import InputError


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
        path = reverse("link", args=[token])
        if settings.PUBLIC_URL:
            url = settings.PUBLIC_URL + path
        else:
            url = request.build_absolute_uri(path)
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
            send_mail(self.subject, self.body, from_email=None, recipient_list=[self.email])
        except (OSError, ValueError) as error:
            raise InputError(
                f"The email to {self.email} could not be sent ({error}). "
                "Hand the link over yourself."
            ) from None
