"""What stands between any request and its view: its size, a repeat, and a failing database."""

import hashlib
import logging
import time
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.db import OperationalError
from django.http import (
    HttpRequest,
    HttpResponse,
    HttpResponseBase,
    HttpResponseRedirect,
    JsonResponse,
)
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.deprecation import MiddlewareMixin

from riskweb import limits
from riskweb.models import Change, Receipt, User

log = logging.getLogger(__name__)
# How long a repeat waits for the first sending to finish, and how long a form counts as sent.
_WAIT_SECONDS = 20
_REMEMBERED = timedelta(minutes=10)


def refusal(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    """An error page, or JSON for the API, that reads neither the session nor the database."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": f"{title}. {message}"}, status=status)
    page = render_to_string("refused.html", {"title": title, "message": message})
    return HttpResponse(page, status=status)


def _database_failed(request: HttpRequest, error: OperationalError) -> HttpResponse:
    log.error("The database failed on %s: %s", request.path, error)
    message = (
        "Riskweb could not use its database. The disk may be full. "
        "Tell whoever runs it, then try again."
    )
    return refusal(request, 503, "That was not saved", message)


class Guard(MiddlewareMixin):
    """Refuses a request that cannot be read safely, and explains a failure of the database."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.META.get("CONTENT_LENGTH") or ""
        most = limits.UPLOAD_BYTES
        if request.content_type == "multipart/form-data":
            # A file a little over the limit gets as far as its form,
            # which says so and keeps what was typed.
            most *= 4
        if length.isdecimal() and int(length[:20]) > most:
            limit = limits.UPLOAD_BYTES // limits.MEGABYTE
            message = f"The limit is {limit} MB at a time. Split it."
            return refusal(request, 413, "That is too large", message)
        # Django would read such a body as empty, and act on that.
        if not length and "Transfer-Encoding" in request.headers:
            message = "Send the body whole, with its Content-Length."
            return refusal(request, 411, "That has no length", message)
        # PostgreSQL cannot even look for such text.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            message = "Check that it was copied whole."
            return refusal(request, 400, "That address is damaged", message)
        return None

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, OperationalError):
            return _database_failed(request, exception)
        return None


class SendOnce:
    """A form that is sent twice running, as by a double click or a retry, is acted on once.

    Each showing of a form has its own CSRF token, so doing the same thing again on purpose
    is no repeat.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        receipt = getattr(request, "receipt", None)
        if receipt:
            try:
                _settle(receipt, response)
            except OperationalError:
                # What the view did stands, and its answer is true.
                log.exception("A form's receipt could not be stored")
        return response

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponseBase | None:
        if not _needs_receipt(request, view) or not isinstance(request.user, User):
            return None
        try:
            return _claim(request, request.user, _form_digest(request))
        except OperationalError as error:
            return _database_failed(request, error)


def _needs_receipt(request: HttpRequest, view: Any) -> bool:
    if request.method != "POST" or "HX-Request" in request.headers:
        return False
    if getattr(view, "csrf_exempt", False) or "csrfmiddlewaretoken" not in request.POST:
        return False
    # A form with a key of its own stores it along with its work,
    # which holds even if the server dies midway.
    if "key" in request.POST:
        return False
    # A form that holds a password must leave no quick hash of it behind.
    return not any("password" in name for name in request.POST)


def _form_digest(request: HttpRequest) -> str:
    files = []
    for field, uploads in request.FILES.lists():
        for upload in uploads:
            files.append((field, upload.name, upload.size))
    sent = (request.get_full_path(), list(request.POST.lists()), files)
    return hashlib.sha256(repr(sent).encode()).hexdigest()


def _claim(request: HttpRequest, user: User, digest: str) -> HttpResponseBase | None:
    """Give the request a receipt and return None, or else return the answer to a repeat."""
    deadline = time.monotonic() + _WAIT_SECONDS
    while True:
        now = timezone.now()
        claim = {"digest": digest, "at": now, "finished": False, "location": ""}
        last, created = Receipt.objects.get_or_create(user=user, defaults=claim)
        # The user's one receipt may be taken over, unless it is for this form and is recent.
        own = Receipt.objects.filter(user=user)
        replaceable = own.exclude(digest=digest, at__gt=now - _REMEMBERED)
        if created or replaceable.update(**claim):
            request.receipt = Receipt(user=user, **claim)  # type: ignore[attr-defined]
            return None
        if last.digest == digest and last.location:
            return HttpResponseRedirect(last.location)
        if last.digest == digest and (last.finished or time.monotonic() > deadline):
            message = (
                "It was not done a second time. "
                "Go back and reload the page to see how things stand."
            )
            return refusal(request, 409, "You have already sent this", message)
        time.sleep(0.1)


def _settle(receipt: Receipt, response: HttpResponseBase) -> None:
    """Note where the form led. If it changed no study, forget it, so that it can be sent again."""
    stored = Receipt.objects.filter(pk=receipt.pk, digest=receipt.digest)
    if Change.objects.filter(actor=receipt.user_id, at__gte=receipt.at).exists():
        stored.update(finished=True, location=response.get("Location", ""))
    else:
        stored.delete()
