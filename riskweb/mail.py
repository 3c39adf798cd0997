"""Sending one email, and saying why it did not go."""

import smtplib
import ssl
from functools import cached_property

from django.conf import settings
from django.core.mail import get_connection, send_mail
from django.core.mail.backends.smtp import EmailBackend

from riskweb.problems import InputError


class Backend(EmailBackend):
    @cached_property
    def ssl_context(self) -> ssl.SSLContext:
        context = ssl.create_default_context()
        if settings.CA_FILE:
            context.load_verify_locations(settings.CA_FILE)
        return context


class ServerError(InputError):
    """The fault is not this email's, so any other would fail too."""


def send(subject: str, body: str, address: str) -> None:
    """An error is in our own words, since it is stored and the server's may hold the address."""
    try:
        # Left to itself, send_mail leaves the connection open if signing in fails.
        with get_connection() as connection:
            send_mail(subject, body, None, recipient_list=[address], connection=connection)
    except smtplib.SMTPRecipientsRefused:
        raise InputError("The mail server refused the address. Check its spelling.") from None
    except smtplib.SMTPDataError as error:
        raise InputError(f"The mail server refused the message ({error.smtp_code}).") from None
    except OSError as error:
        raise ServerError(_explained(error)) from None
    except ValueError:
        raise InputError("The address cannot be used. Check its spelling.") from None


def _explained(error: OSError) -> str:
    if isinstance(error, smtplib.SMTPAuthenticationError):
        return "The mail server refused the account. Check EMAIL_USER and EMAIL_PASSWORD."
    if isinstance(error, smtplib.SMTPSenderRefused):
        return "The mail server refused the sender. Check EMAIL_FROM and EMAIL_USER."
    if isinstance(error, ssl.SSLCertVerificationError):
        return "The mail server's certificate is not trusted. Check EMAIL_HOST and RISKWEB_CA_FILE."
    if isinstance(error, ssl.SSLError | smtplib.SMTPNotSupportedError):
        return "The mail server does not talk as expected. Check EMAIL_TLS and EMAIL_PORT."
    return "The mail server did not answer. Check EMAIL_HOST, EMAIL_PORT and EMAIL_TLS."
