from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponseBase


class SignInRequired(LoginRequiredMiddleware):
    """Django's own reads the session and the user even for an open view, which triples the cost of a poll."""

    def process_view(
        self, request: HttpRequest, view_func: Any, *arguments: Any
    ) -> HttpResponseBase | None:
        return (
            super().process_view(request, view_func, *arguments)
            if getattr(view_func, "login_required", True)
            else None
        )
