"""How a request's body, its Accept header and its page are read."""

from collections.abc import Iterable
from typing import Any

from rest_framework.exceptions import ParseError
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser
from rest_framework.renderers import BaseRenderer


class JSON(JSONParser):
    def parse(self, *args: Any, **kwargs: Any) -> Any:
        try:
            return super().parse(*args, **kwargs)
        except (RecursionError, LookupError):
            raise ParseError(
                "This JSON is nested too deeply, or is in an unknown encoding. Send UTF-8."
            ) from None


class Negotiation(DefaultContentNegotiation):
    """Ignores Accept, so that a program that asks for a PDF still gets its errors in JSON."""

    def select_renderer(
        self, request: Any, renderers: Iterable[BaseRenderer], *_: Any
    ) -> tuple[BaseRenderer, str]:
        first = next(iter(renderers))
        return first, first.media_type


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 5000
