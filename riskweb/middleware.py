"""What stands between any request and its view: its size, a repeat of it, and a database that cannot be written."""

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
_WAIT_SECONDS, _REMEMBERED = 20, timedelta(minutes=10)


def refusal(request: HttpRequest, status: int, title: str, message: str) -> HttpResponse:
    """It reads neither the session nor the database."""
    if request.path.startswith("/api/"):
        return JsonResponse({"detail": f"{title}. {message}"}, status=status)
    return HttpResponse(
        render_to_string("refused.html", {"title": title, "message": message}), status=status
    )


class Guard(MiddlewareMixin):
    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.META.get("CONTENT_LENGTH") or ""
        # A file a little over the limit gets as far as its form, which says so and keeps what was typed.
        most = limits.UPLOAD_BYTES * (4 if request.content_type == "multipart/form-data" else 1)
        if length.isdecimal() and int(length[:20]) > most:
            limit = limits.UPLOAD_BYTES // limits.MEGABYTE
            return refusal(
                request, 413, "That is too large", f"The limit is {limit} MB at a time. Split it."
            )
        # Django would read such a body as empty, and act on that.
        if not length and "Transfer-Encoding" in request.headers:
            return refusal(
                request, 411, "That has no length", "Send the body whole, with its Content-Length."
            )
        # PostgreSQL cannot even look for such text.
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return refusal(
                request, 400, "That address is damaged", "Check that it was copied whole."
            )
        return None

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, OperationalError):
            return None
        log.error("The database failed on %s: %s", request.path, exception)
        message = "Riskweb could not use its database. The disk may be full. Tell whoever runs it, then try again."
        return refusal(request, 503, "That was not saved", message)


class SendOnce:
    """A form that is sent twice running, as by a double click or a browser's retry, is acted on once.

    Each showing of a form has its own CSRF token, so doing the same thing again on purpose is no repeat.
    """

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponseBase:
        response = self.get_response(request)
        if receipt := getattr(request, "receipt", None):
            try:
                own = Receipt.objects.filter(pk=receipt.pk, digest=receipt.digest)
                if Change.objects.filter(actor=receipt.user_id, at__gte=receipt.at).exists():
                    own.update(finished=True, location=response.get("Location", ""))
                else:
                    own.delete()
            except OperationalError:
                # What the view did stands, and its answer is true.
                log.exception("A form's receipt could not be stored")
        return response

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponseBase | None:
        if (
            request.method != "POST"
            or "HX-Request" in request.headers
            or getattr(view, "csrf_exempt", False)
        ):
            return None
        # A form with a key of its own stores it along with its work, which holds even if the server dies midway.
        if (
            "csrfmiddlewaretoken" not in request.POST
            or "key" in request.POST
            or not isinstance(request.user, User)
        ):
            return None
        files = [
            (name, file.name, file.size) for name, own in request.FILES.lists() for file in own
        ]
        digest = hashlib.sha256(
            repr((request.get_full_path(), list(request.POST.lists()), files)).encode()
        ).hexdigest()
        # A form that holds a password must leave no quick hash of it behind.
        if any("password" in name for name in request.POST):
            return None
        try:
            return self._claim(request, request.user, digest)
        except OperationalError as error:
            return Guard(self.get_response).process_exception(request, error)

    def _claim(self, request: HttpRequest, user: User, digest: str) -> HttpResponseBase | None:
        deadline = time.monotonic() + _WAIT_SECONDS
        while True:
            now = timezone.now()
            claim = {"digest": digest, "at": now, "finished": False, "location": ""}
            last, claimed = Receipt.objects.get_or_create(user=user, defaults=claim)
            free = Receipt.objects.filter(user=user).exclude(
                digest=digest, at__gt=now - _REMEMBERED
            )
            if claimed or free.update(**claim):
                request.receipt = Receipt(user=user, **claim)  # type: ignore[attr-defined]
                return None
            if last.digest == digest and last.location:
                return HttpResponseRedirect(last.location)
            if last.digest == digest and (last.finished or time.monotonic() > deadline):
                message = "It was not done a second time. Go back and reload the page to see how things stand."
                return refusal(request, 409, "You have already sent this", message)
            time.sleep(0.1)
